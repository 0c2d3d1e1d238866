"""A map's towns, districts, regions and postcodes, and the combinations of them that its points are in."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from enum import IntEnum, IntFlag

from halfway.geocoding.index.multimap import MultiMap, TextMultiMap
from halfway.geocoding.parse.words import Words
from halfway.support.arrays import Floats, Ints

# How far a settlement's name reaches, where no tag or boundary says better.
TOWN_REACH_M = {"place=city": 10_000, "place=town": 4_000, "place=village": 2_000}
DISTRICT_REACH_M = {
    "place=borough": 4_000,
    "place=suburb": 2_000,
    "place=village": 2_000,
    "place=quarter": 1_000,
    "place=neighbourhood": 1_000,
    "place=hamlet": 1_000,
}
NEIGHBOUR_REACH_M = 600  # How far the town in a house's address reaches.
TOWN_LEVELS = (8, 7)  # Of boundaries, the best first.

_ZIP_PLUS_FOUR = re.compile(r"(?<=^\d{5})-\d{4}$")


class TownSource(IntEnum):
    """How a point's town is known, the surest last."""

    NEAREST_SETTLEMENT = 0  # Or it has no town.
    NEIGHBOURS = 1
    BOUNDARY = 2
    ADDRESS = 3


class LocalityRole(IntFlag):
    """What the map uses a locality's name for."""

    TOWN = 1  # Some point is in it, or it has a boundary at the level of towns.
    STATE = 2  # Addresses give it as their state or province.
    WIDE_AREA = 4  # It has a boundary above the level of towns.
    POSTCODE = 8
    BOUNDED_TOWN = 16  # The map has its whole boundary.


@dataclass(frozen=True, eq=False)
class Contexts:
    """One row for each distinct combination of town, districts and postcode that the map's points are in."""

    town: Ints
    town_source: Ints
    tagged_town: Ints  # It differs from `town` if hardly any other address gives it.
    district: Ints
    postcode: Ints
    localities: MultiMap  # A context: all the localities that it is in.


@dataclass(frozen=True, eq=False)
class Localities:
    """A locality is a town, a district or a region, and is known by the text of its main name. So is a postcode.

    The columns have a row for each. One that no point is known to be in has a radius of 0.
    """

    name: Ints  # Ascending.
    role: Ints
    lat: Floats  # The mean of its addresses and roads.
    lon: Floats
    radius_m: Ints
    context: Ints  # One that is in it.
    by_name: MultiMap
    by_postcode: TextMultiMap  # A `postcode_key`: the postcodes.
    towns_of: MultiMap  # A postcode or a district: its towns.
    postcodes_of: MultiMap  # A town: its postcodes.
    knows_its_towns: bool  # Whether most points have one.

    def row(self, locality: int) -> int:
        """Return a locality's row of the columns."""
        return bisect_left(self.name.data, locality)

    def has_role(self, localities: list[int], role: LocalityRole) -> bool:
        """Return whether any of these localities has the role."""
        return any(self.role.item(self.row(locality)) & role.value for locality in localities)


def postcode_key(words: Words) -> str:
    """Return a postcode without spaces and dashes, and without the last four digits of a ZIP+4 code."""
    key = "".join(words)
    return _ZIP_PLUS_FOUR.sub("", key).replace("-", "") if "-" in key else key
