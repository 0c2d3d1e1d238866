"""The addresses and names of a map, as its source spells them, whatever the mode.

Every name, number and postcode is a row of `Gazetteer.texts`, where 0 means that there is none. These classes are
stored in prepared files field by field: only add to them. All that is normalised belongs in the AddressIndex.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from halfway.support.arrays import Bools, Floats, Int32s, Int64s
from halfway.support.texts import Texts

NO_HOUSE = -1
# The rank of a settlement is the position of its category here.
SETTLEMENTS = tuple(
    f"place={kind}" for kind in ("city", "town", "borough", "suburb", "village", "quarter", "neighbourhood", "hamlet")
)

_no_bools: Callable[[], Any] = partial(np.zeros, 0, np.bool_)
_no_ints: Callable[[], Any] = partial(np.zeros, 0, np.int32)
_no_floats: Callable[[], Any] = partial(np.zeros, 0, np.float64)
_no_rows: Callable[[], Any] = partial(np.zeros, 1, np.int64)


@dataclass(frozen=True, eq=False)
class Aliases:
    """Row `owner[i]` of a table is also called `name[i]`. Owners ascend."""

    owner: Int32s = field(default_factory=_no_ints)
    name: Int32s = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class Lines:
    """Line i has the points `first_point[i] .. first_point[i + 1] - 1`."""

    first_point: Int64s = field(default_factory=_no_rows)
    lat: Floats = field(default_factory=_no_floats)
    lon: Floats = field(default_factory=_no_floats)


@dataclass(frozen=True, eq=False)
class Houses:
    """One row for each thing that has an address, so a building and its shops are several."""

    lat: Floats = field(default_factory=_no_floats)
    lon: Floats = field(default_factory=_no_floats)
    number: Int32s = field(default_factory=_no_ints)
    street: Int32s = field(default_factory=_no_ints)  # Or the village or estate that is numbered as a whole.
    district: Int32s = field(default_factory=_no_ints)
    town: Int32s = field(default_factory=_no_ints)
    postcode: Int32s = field(default_factory=_no_ints)
    is_interpolated: Bools = field(default_factory=_no_bools)


@dataclass(frozen=True, eq=False)
class NamedRoads:
    """One row for each named stretch of road, open or not."""

    name: Int32s = field(default_factory=_no_ints)
    length_m: Floats = field(default_factory=_no_floats)
    is_minor: Bools = field(default_factory=_no_bools)  # A path, a driveway or a tunnel.
    course: Lines = field(default_factory=Lines)  # Evenly spaced: both ends, the middle, and more on a long road.
    aliases: Aliases = field(default_factory=Aliases)


@dataclass(frozen=True, eq=False)
class Crossings:
    """Where two roads with different names meet."""

    lat: Floats = field(default_factory=_no_floats)
    lon: Floats = field(default_factory=_no_floats)
    road: Int32s = field(default_factory=_no_ints)
    other_road: Int32s = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class Sites:
    """Everything else that has a name: towns, stations, shops, schools, parks."""

    lat: Floats = field(default_factory=_no_floats)
    lon: Floats = field(default_factory=_no_floats)
    name: Int32s = field(default_factory=_no_ints)
    category: Int32s = field(default_factory=_no_ints)  # An OSM tag, such as `tourism=museum`.
    radius_m: Floats = field(default_factory=_no_floats)
    house: Int32s = field(default_factory=_no_ints)  # Its address, or NO_HOUSE.
    aliases: Aliases = field(default_factory=Aliases)


@dataclass(frozen=True, eq=False)
class Boundaries:
    """Administrative areas. Area i is enclosed by the lines `first_line[i] .. first_line[i + 1] - 1`, in any order.

    One that the source does not hold whole has no lines.
    """

    name: Int32s = field(default_factory=_no_ints)
    level: Int32s = field(default_factory=_no_ints)  # As in OSM: 2 is a country, and 8 is usually a town.
    first_line: Int64s = field(default_factory=_no_rows)
    lines: Lines = field(default_factory=Lines)
    aliases: Aliases = field(default_factory=Aliases)


@dataclass(frozen=True, eq=False)
class Gazetteer:
    """The addresses and names of a map. Its length is 0 if there is nothing to find."""

    texts: Texts = field(default_factory=partial(Texts.of, [""]))
    houses: Houses = field(default_factory=Houses)
    roads: NamedRoads = field(default_factory=NamedRoads)
    crossings: Crossings = field(default_factory=Crossings)
    sites: Sites = field(default_factory=Sites)
    boundaries: Boundaries = field(default_factory=Boundaries)
    regions: Int32s = field(default_factory=_no_ints)  # The states and provinces that addresses mention.

    def __len__(self) -> int:
        return len(self.houses.number) + len(self.roads.name) + len(self.sites.name)


class Town(NamedTuple):
    """A settlement or a part of one, at its centre."""

    name: str
    lat: float
    lon: float
    rank: int  # 0 city, 1 town, 2 borough, 3 suburb, 4 village, 5 quarter, 6 neighbourhood, 7 hamlet.


def towns_of(gazetteer: Gazetteer) -> list[Town]:
    """Return the settlements of a map, the most important first. One that is both a node and an area occurs once."""
    sites, texts = gazetteer.sites, gazetteer.texts
    categories, which = np.unique(sites.category, return_inverse=True)
    ranks = {category: rank for rank, category in enumerate(SETTLEMENTS)}
    rank = np.array([ranks.get(texts[category], -1) for category in categories.tolist()], np.int64)[which]
    rows = np.flatnonzero(rank >= 0)
    is_area = sites.radius_m[rows] > 0
    rows = rows[~(is_area & np.isin(sites.name[rows], sites.name[rows[~is_area]]))]
    return [
        Town(texts[sites.name.item(row)], sites.lat.item(row), sites.lon.item(row), rank.item(row))
        for row in rows[np.argsort(rank[rows], kind="stable")].tolist()
    ]
