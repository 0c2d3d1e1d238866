"""Streets: the roads and houses that share a name and hang together, with their numbers and crossings."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from halfway.geocoding.index.localities import Localities, Located
from halfway.geocoding.index.lookup import Lookup, distinct_rows, paired
from halfway.geocoding.index.names import key_of, shape_of, spellings_of
from halfway.geocoding.index.nearby import cells, components, neighbours
from halfway.geocoding.parse.numbers import listed_in
from halfway.geocoding.parse.words import words_of
from halfway.model.gazetteer import NO_HOUSE, Gazetteer
from halfway.support.arrays import (
    Bools,
    Floats,
    Int32s,
    Int64s,
    Ints,
    UInt8s,
    group_by,
    offsets,
    row_of_each,
    take_rows,
)
from halfway.support.geo import centre_lon, distance_m, wrap
from halfway.support.texts import TextPool, Texts

# Points of one name are one street if their cells touch. The cells are this large:
ACROSS_TOWNS_M = 30
WITH_NO_TOWN_M = 250
WITHIN_A_TOWN_M = 500


class Grade(IntEnum):
    """How surely a row shows where its number is, the best first."""

    HOUSE = 0
    SITE = 1  # A shop's address, which is more often wrong than a building's.
    IN_RANGE = 2
    INTERPOLATED = 3


@dataclass(frozen=True, eq=False)
class Doors:
    """One row for each number of each house, sorted by `key` and then by grade."""

    key: Int64s  # The street paired with the number's base.
    suffix: Int32s  # Into `texts`.
    label: Int32s  # Into `texts`.
    grade: UInt8s
    house: Int32s
    texts: Texts


@dataclass(frozen=True, eq=False)
class Spots:
    """One point for each setting that a street has, the one that best stands for the street first."""

    first: Int64s
    lat: Floats
    lon: Floats
    setting: Int32s


@dataclass(frozen=True, eq=False)
class StreetIndex:
    by_name: Lookup
    by_locality: Lookup  # Postcodes too.
    name: Int32s  # As its road spells it, if it has one.
    of_house: Int32s
    is_minor: Bools
    length_m: Floats
    spots: Spots
    doors: Doors
    crossings: Lookup  # The lower street paired with the higher.


def index_streets(gazetteer: Gazetteer, localities: Localities, located: Located) -> StreetIndex:
    """Return the streets of a gazetteer, whose houses and then the points of whose roads have been located."""
    houses, roads, crossings = gazetteer.houses, gazetteer.roads, gazetteer.crossings
    road = row_of_each(roads.course.first_point)
    lat, lon = np.hstack([[part.lat, part.lon] for part in (houses, roads.course)])
    setting, is_road = located.setting[: len(lat)], np.arange(len(lat)) >= len(houses.lat)
    spelling = np.concatenate([houses.street, roads.name[road]])
    name = _road_names(gazetteer)[spelling]
    on_one_road = len(houses.lat) + np.flatnonzero(np.diff(road) == 0)
    street = _streets(name, located.surrounding_town[: len(lat)], lat, wrap(lon, centre_lon(lon)), on_one_road)
    road_street = street[is_road][roads.course.first_point[:-1]]
    count = street.max(initial=-1) + 1

    is_minor = np.concatenate([np.zeros(len(houses.lat), np.bool_), roads.is_minor[road]])
    is_end = np.isin(
        np.arange(len(lat)) - len(houses.lat), [roads.course.first_point[:-1], roads.course.first_point[1:] - 1]
    )
    weight = np.concatenate([np.ones(len(houses.lat)), (roads.length_m / np.diff(roads.course.first_point))[road] + 1])
    spots = _spots(street, setting, localities.town[setting], lat, lon, weight, 4 * ~is_road + 2 * is_minor + is_end)
    one, other = road_street[crossings.road], road_street[crossings.other_road]
    return StreetIndex(
        Lookup.of(np.append(spelling, roads.aliases.name), np.append(street, road_street[roads.aliases.owner])),
        _by_locality(spots, localities),
        name[np.unique(street, return_index=True)[1]],
        street[~is_road].astype(np.int32),
        np.bincount(street[~is_minor], minlength=count) == 0,
        np.bincount(road_street, roads.length_m, minlength=count).astype(np.float64),
        spots,
        _doors(gazetteer, street[~is_road], setting[~is_road]),
        Lookup.of(paired(np.minimum(one, other), np.maximum(one, other)), np.arange(len(one))),
    )


def _road_names(gazetteer: Gazetteer) -> Int32s:
    """Return for each text that an address gives as its street the name of that road, or else the text itself."""
    roads, texts = gazetteer.roads, gazetteer.texts
    name = np.arange(len(texts), dtype=np.int32)
    strangers = np.setdiff1d(gazetteer.houses.street, roads.name).tolist()
    if not strangers:
        return name
    by_key: dict[object, int] = {}
    own, counts = np.unique(roads.name, return_counts=True)
    own = own[np.argsort(-counts, kind="stable")]
    names = np.array([np.append(own, roads.aliases.name), np.append(own, roads.name[roads.aliases.owner])])
    for text, road_name in dict.fromkeys(map(tuple, names.T.tolist())):
        for key in _likenesses(texts[text]):
            by_key.setdefault(key, road_name)
    for text in strangers:
        keys = _likenesses(texts[text])
        name[text] = next((by_key[key] for key in keys if key in by_key), text)
        by_key |= {key: name[text] for key in keys if key not in by_key}
    return name


def _likenesses(name: str) -> list[object]:
    spellings = list(spellings_of(words_of(name), is_typed=False))
    shapes = [shape for shape in map(shape_of, spellings) if shape.core]
    return [*map(key_of, spellings), *((*shape.kinds, shape.direction, *shape.core) for shape in shapes)]


def _streets(name: Int32s, town: Int32s, lat: Floats, lon: Floats, joined_to_next: Int64s) -> Int64s:
    pairs = [np.array([joined_to_next, joined_to_next + 1]), neighbours(name, lat, lon, ACROSS_TOWNS_M)]
    for rows, size_m in ((np.flatnonzero(town == 0), WITH_NO_TOWN_M), (np.flatnonzero(town), WITHIN_A_TOWN_M)):
        pairs.append(rows[neighbours(paired(name[rows], town[rows]), lat[rows], lon[rows], size_m)])
    return components(len(name), np.hstack(pairs))


def _spots(street: Ints, setting: Int32s, town: Int32s, lat: Floats, lon: Floats, weight: Floats, flaw: Ints) -> Spots:
    """Order each street's points: its main town's first, then the least flawed, then the nearest to the middle."""
    first, part = distinct_rows(street, town)
    total = np.bincount(part, weight)
    lon_there = lon[first][part] + wrap(lon - lon[first][part])
    middle_lat, middle_lon = ((np.bincount(part, weight * degrees) / total)[part] for degrees in (lat, lon_there))
    order = np.lexsort((distance_m(lat, lon, middle_lat, middle_lon), flaw, part, -total[part], town == 0, street))
    order = order[np.sort(distinct_rows(street[order], setting[order])[0])]
    return Spots(offsets(np.bincount(street[order])), lat[order], lon[order], setting[order])


def _by_locality(spots: Spots, localities: Localities) -> Lookup:
    street, around = row_of_each(spots.first), localities.around
    first, rows = take_rows(group_by(around.key, len(localities.town))[0], spots.setting)
    keys = np.append(around.value[rows], localities.postcode[spots.setting])
    return Lookup.of(keys, np.append(street[row_of_each(first)], street))


def _doors(gazetteer: Gazetteer, street: Int64s, setting: Int32s) -> Doors:
    houses, pool = gazetteer.houses, TextPool()
    numbers, which = np.unique(houses.number, return_inverse=True)
    listings = [listed_in(gazetteer.texts[number]) for number in numbers.tolist()]
    table = [
        (number.base, pool.number(number.suffix), pool.number(label), is_own)
        for listing in listings
        for number, label, is_own in listing
    ]
    first, rows = take_rows(offsets(np.array([len(listing) for listing in listings], np.int64)), which)
    base, suffix, label, is_own = np.array(table, np.int32).reshape(-1, 4)[rows].T
    house = row_of_each(first)
    is_site = np.isin(
        house, gazetteer.sites.house[(gazetteer.sites.house != NO_HOUSE) & (gazetteer.sites.radius_m == 0)]
    )
    conditions = [houses.is_interpolated[house], is_own == 0, is_site]
    grade = np.select(conditions, [Grade.INTERPOLATED, Grade.IN_RANGE, Grade.SITE]).astype(np.uint8)
    key = paired(street[house], base)
    # Fifty shops in one building need only one row.
    kept = distinct_rows(key, grade, suffix, setting[house], *cells(houses.lat[house], houses.lon[house], 50))[0]
    return Doors(key[kept], suffix[kept], label[kept], grade[kept], house[kept], pool.texts())
