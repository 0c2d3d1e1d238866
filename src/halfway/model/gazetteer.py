"""The addresses and names of a map, as its source spells them, whatever the mode.

Every name, number and postcode is a row of `Gazetteer.texts`, where 0 means that there is none. These classes are
stored in prepared files field by field: only add to them. All that is normalised belongs in the AddressIndex.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from halfway.support.arrays import Bools, Float32s, Floats, Int32s, Int64s, UInt8s
from halfway.support.texts import Texts

NO_HOUSE = -1
E7 = 10_000_000  # Coordinates are stored as whole numbers of this many to a degree, as in OSM.
# The rank of a settlement is the position of its category here.
SETTLEMENTS = tuple(
    f"place={kind}" for kind in ("city", "town", "borough", "suburb", "village", "quarter", "neighbourhood", "hamlet")
)

_no_bools: Callable[[], Any] = partial(np.zeros, 0, np.bool_)
_no_ints: Callable[[], Any] = partial(np.zeros, 0, np.int32)
_no_floats: Callable[[], Any] = partial(np.zeros, 0, np.float32)
_no_rows: Callable[[], Any] = partial(np.zeros, 1, np.int64)


def to_e7(degrees: Floats) -> Int32s:
    """Return degrees as whole ten-millionths."""
    return np.rint(degrees * E7).astype(np.int32)


@dataclass(frozen=True, eq=False)
class FixedPoints:
    """The coordinate columns of a table, in ten-millionths of a degree."""

    lat_e7: Int32s = field(default_factory=_no_ints)
    lon_e7: Int32s = field(default_factory=_no_ints)

    def __post_init__(self) -> None:
        for name in ("lat_e7", "lon_e7"):
            if getattr(self, name).dtype.kind == "f":  # Files of format 1 hold degrees.
                object.__setattr__(self, name, to_e7(getattr(self, name)))

    @property
    def lat(self) -> Floats:
        """Every row's latitude in degrees, as a new array."""
        return self.lat_e7 / E7

    @property
    def lon(self) -> Floats:
        """Every row's longitude in degrees, as a new array."""
        return self.lon_e7 / E7

    def lat_lon(self, row: int) -> tuple[float, float]:
        """Return one row's coordinates in degrees."""
        return self.lat_e7.item(row) / E7, self.lon_e7.item(row) / E7


@dataclass(frozen=True, eq=False)
class Aliases:
    """Row `owner[i]` of a table is also called `name[i]`. Owners ascend."""

    owner: Int32s = field(default_factory=_no_ints)
    name: Int32s = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class FixedLines(FixedPoints):
    """Line i has the points `first_point[i] .. first_point[i + 1] - 1`."""

    first_point: Int64s = field(default_factory=_no_rows)


@dataclass(frozen=True, eq=False)
class Houses(FixedPoints):
    """One row for each feature that has an address, so a building and its shops are several."""

    number: Int32s = field(default_factory=_no_ints)
    street: Int32s = field(default_factory=_no_ints)  # Or the village or estate that is numbered as a whole.
    district: Int32s = field(default_factory=_no_ints)
    town: Int32s = field(default_factory=_no_ints)
    postcode: Int32s = field(default_factory=_no_ints)
    is_interpolated: Bools = field(default_factory=_no_bools)
    radius_m: UInt8s = field(default_factory=_no_ints)  # Of its building, up to 255. Empty in files of format 1.
    # In Czechia and Slovakia, house `1234/5` is the 1234th of its district and number 5 of its street.
    conscription_numbers: Aliases = field(default_factory=Aliases)
    street_numbers: Aliases = field(default_factory=Aliases)


@dataclass(frozen=True, eq=False)
class NamedRoads:
    """One row for each stretch of road that has a name or a route number, open or not."""

    name: Int32s = field(default_factory=_no_ints)
    length_m: Float32s = field(default_factory=_no_floats)
    is_minor: Bools = field(default_factory=_no_bools)  # A path, a driveway or a tunnel.
    # Evenly spaced points: both ends, the middle, and more on a long road.
    course: FixedLines = field(default_factory=FixedLines)
    aliases: Aliases = field(default_factory=Aliases)


@dataclass(frozen=True, eq=False)
class Crossings(FixedPoints):
    """Where two roads with different names meet."""

    road: Int32s = field(default_factory=_no_ints)
    other_road: Int32s = field(default_factory=_no_ints)


@dataclass(frozen=True, eq=False)
class Sites(FixedPoints):
    """Everything else that has a name: towns, stations, shops, schools, parks. Each is where a trip to it ends."""

    name: Int32s = field(default_factory=_no_ints)
    category: Int32s = field(default_factory=_no_ints)  # An OSM tag, such as `tourism=museum`.
    radius_m: Float32s = field(default_factory=_no_floats)  # How far it extends from its point; 0 for a node.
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
    lines: FixedLines = field(default_factory=FixedLines)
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
    """Return the settlements of a map, the most important first. An outline with no known centre is left out."""
    sites, texts = gazetteer.sites, gazetteer.texts
    categories, which = np.unique(sites.category, return_inverse=True)
    ranks = {category: rank for rank, category in enumerate(SETTLEMENTS)}
    rank = np.array([ranks.get(texts[category], -1) for category in categories.tolist()], np.int64)[which]
    rows = np.flatnonzero((rank >= 0) & (sites.radius_m == 0))
    # An outline that has a centre is stored at that node, which is a settlement too.
    points = np.array([sites.name[rows], sites.lat_e7[rows], sites.lon_e7[rows]])
    rows = rows[np.sort(np.unique(points, axis=1, return_index=True)[1])]
    return [
        Town(texts[sites.name.item(row)], *sites.lat_lon(row), rank.item(row))
        for row in rows[np.argsort(rank[rows], kind="stable")].tolist()
    ]
