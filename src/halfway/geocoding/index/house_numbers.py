"""The house numbers of each street, in order."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from halfway.geocoding.index.multimap import distinct_rows
from halfway.geocoding.index.nearby import cells
from halfway.geocoding.parse.numbers import ListedNumber, is_block_and_house, listed_in, listed_in_blocks, own_numbers
from halfway.model.gazetteer import NO_HOUSE, Gazetteer
from halfway.support.arrays import Bools, Floats, Int32s, Ints, offsets, row_of_each, take_rows
from halfway.support.geo import distance_m
from halfway.support.texts import TextPool, Texts

_SAME_BUILDING_M = 50
_MISPLACED_M = 200


class Numbering(IntEnum):
    """How a street's houses are numbered."""

    SERIAL = 0
    BLOCKS = 1  # By block and house, as in Queens: 220-20. The index has that as 22020.
    CONSCRIPTION = 2  # Along the street, and a second time in the order in which they were built: 1234/5.
    AREA = 3  # Over a whole village or quarter, so that a number says nothing of where its neighbours are.


class Grade(IntEnum):
    """How surely a row shows where its number is, the best first."""

    HOUSE = 0
    SITE = 1  # A shop's address, which is more often wrong than a building's.
    IN_RANGE = 2  # Or another number that is only part of the house's.
    MISPLACED = 3  # Far from the numbers on both sides of it, which are close to each other.
    INTERPOLATED = 4


@dataclass(frozen=True, eq=False)
class HouseNumberIndex:
    """One row for each number of each house. Street i's start at `first[i]`, sorted by base and then by grade."""

    first: Ints
    numbering: Ints  # Of each street.
    base: Ints
    suffix: Ints  # Into `texts`.
    label: Ints  # Into `texts`.
    grade: Ints
    is_in_order: Bools  # Whether other numbers may be estimated from it.
    house: Ints
    texts: Texts


def index_house_numbers(gazetteer: Gazetteer, street: Int32s, context: Int32s, is_area: Bools) -> HouseNumberIndex:
    """Return the index of houses, given each one's street and context, and which streets are really areas."""
    houses, sites, pool = gazetteer.houses, gazetteer.sites, TextPool()
    numbering = _numberings(gazetteer, street, context, is_area)
    conscription, on_street = np.zeros((2, len(street)), np.int32)
    conscription[houses.conscription_numbers.owner] = houses.conscription_numbers.name
    on_street[houses.street_numbers.owner] = houses.street_numbers.name
    columns = (numbering[street], houses.number, conscription, on_street)
    examples, which = distinct_rows(*columns)
    listings = [
        _listed(Numbering(style), *(gazetteer.texts[text] for text in texts))
        for style, *texts in np.array([column[examples] for column in columns]).T.tolist()
    ]
    table = [
        (number.base, pool.number(number.suffix), pool.number(label), is_own, is_in_order)
        for listing in listings
        for number, label, is_own, is_in_order in listing
    ]
    first, rows = take_rows(offsets(np.array([len(listing) for listing in listings], np.int64)), which)
    base, suffix, label, is_own, is_in_order = np.array(table, np.int32).reshape(-1, 5)[rows].T
    house = row_of_each(first)
    is_site = np.isin(house, sites.house[(sites.house != NO_HOUSE) & (sites.radius_m == 0)])
    lat, lon, is_misplaced = houses.lat[house], houses.lon[house], np.zeros(len(house), np.bool_)
    rows = np.flatnonzero((is_in_order != 0) & (numbering[street[house]] != Numbering.AREA))
    is_misplaced[rows] = _are_misplaced(street[house[rows]], base[rows], lat[rows], lon[rows])
    conditions = [houses.is_interpolated[house], is_misplaced, is_own == 0, is_site]
    grade = np.select(conditions, [Grade.INTERPOLATED, Grade.MISPLACED, Grade.IN_RANGE, Grade.SITE]).astype(np.uint8)
    # Fifty shops in one building need only one row.
    cell = cells(lat, lon, _SAME_BUILDING_M)
    kept = distinct_rows(street[house], base, grade, suffix, context[house], *cell)[0]
    return HouseNumberIndex(
        offsets(np.bincount(street[house[kept]], minlength=len(is_area))),
        numbering,
        base[kept],
        suffix[kept],
        label[kept],
        grade[kept],
        (is_in_order[kept] != 0) & ~is_misplaced[kept],
        house[kept],
        pool.texts(),
    )


def _are_misplaced(street: Ints, base: Ints, lat: Floats, lon: Floats) -> Bools:
    """Return for each number whether it is far from the one before and the one after it, on its side of the street."""
    side = 2 * street.astype(np.int64) + base % 2
    first, which = distinct_rows(side, base)
    before, after = first[np.maximum(which - 1, 0)], first[np.minimum(which + 1, len(first) - 1)]
    is_enclosed = (side[before] == side) & (side[after] == side) & (base[before] < base) & (base < base[after])
    away_m = np.minimum(distance_m(lat, lon, lat[before], lon[before]), distance_m(lat, lon, lat[after], lon[after]))
    gap_m = distance_m(lat[before], lon[before], lat[after], lon[after])
    is_misplaced: Bools = is_enclosed & (away_m > _MISPLACED_M + gap_m)
    return is_misplaced


def _numberings(gazetteer: Gazetteer, street: Int32s, context: Int32s, is_area: Bools) -> Ints:
    """Return each street's Numbering."""
    numbers, which = np.unique(gazetteer.houses.number, return_inverse=True)
    texts = [gazetteer.texts[number] for number in numbers.tolist()]
    has_dash = np.array(["-" in text for text in texts], np.bool_)[which]
    is_sure = np.array([is_block_and_house(text) for text in texts], np.bool_)[which]
    # `87-95` alone could be a range, but not among neighbours such as `87-05`.
    is_usual = 2 * np.bincount(context, is_sure) > np.bincount(context)
    in_blocks = np.bincount(street, is_sure | (has_dash & is_usual[context]), len(is_area))
    has_two_numbers = np.bincount(street[gazetteer.houses.conscription_numbers.owner], minlength=len(is_area)) > 0
    conditions = [is_area, has_two_numbers, 2 * in_blocks > np.bincount(street, minlength=len(is_area))]
    return np.select(conditions, [Numbering.AREA, Numbering.CONSCRIPTION, Numbering.BLOCKS]).astype(np.uint8)


def _listed(numbering: Numbering, text: str, conscription_number: str, street_number: str) -> list[ListedNumber]:
    if numbering == Numbering.BLOCKS:
        return listed_in_blocks(text)
    if conscription_number or street_number:
        return [
            *(ListedNumber(number, text) for number, _label in own_numbers(street_number)),
            *(ListedNumber(number, text, False, False) for number, _label in own_numbers(conscription_number)),
            *(ListedNumber(number, text, False, False) for number, _label in own_numbers(text)),
        ]
    if numbering == Numbering.AREA:
        return [ListedNumber(number, label) for number, label in own_numbers(text)]
    return listed_in(text)
