"""The undirected street structure that every loader produces.

An edge is a stretch of road between two junctions. Each has two *directed edges*, numbered by *edge keys*: key
`2 * edge` runs along its points, and key `2 * edge + 1` runs back. So `edge_key >> 1` is the edge,
`edge_key ^ 1` is the opposite directed edge, and the arrays of shape (edges, 2) are indexed by edge key once flattened.

These classes are stored in prepared files field by field, and so are the numbers of the enums: only add to them.
"""

from dataclasses import dataclass, field
from enum import IntEnum, IntFlag
from typing import Literal

import numpy as np

from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, UInt8s
from halfway.support.texts import Texts

Mode = Literal["drive", "bike", "walk"]
MODES: tuple[Mode, ...] = ("drive", "bike", "walk")


class RoadClass(IntEnum):
    """Classes of road, the most important first. A ramp has the kind of its road and the trait LINK."""

    MOTORWAY = 0
    TRUNK = 1
    PRIMARY = 2
    SECONDARY = 3
    TERTIARY = 4
    STREET = 5  # Residential, unclassified and living streets, and roads of unknown class.
    SERVICE = 6
    TRACK = 7
    CYCLEWAY = 8
    PATH = 9  # Footways, pedestrian streets, piers and platforms too.
    STEPS = 10
    FERRY = 11  # Shuttle trains too.


class EdgeFlags(IntFlag):
    """What else an edge is."""

    LINK = 1
    ROUNDABOUT = 2
    TUNNEL = 4
    BRIDGE = 8
    RESTRICTED = 16  # Private or for destination traffic: a trip may start or end on it, but it is no short cut.
    PUSH_FORWARD = 32  # A bike is pushed along the edge's points.
    PUSH_BACKWARD = 64


@dataclass(frozen=True, eq=False)
class TurnRestrictions:
    """Ban i is the run of two or more consecutive directed edges `edge_key[first[i] : first[i + 1]]`.

    A route may not contain that whole run. Where `only[i]`, it is the other way round: a route that has taken all of
    the run but its last directed edge must take that too, or the last directed edge of another such run that is the
    same up to there.
    """

    first: Int64s = field(default_factory=lambda: np.zeros(1, np.int64))
    edge_key: Int32s = field(default_factory=lambda: np.zeros(0, np.int32))
    only: Bools = field(default_factory=lambda: np.zeros(0, np.bool_))

    def __len__(self) -> int:
        return len(self.only)


@dataclass(frozen=True, eq=False)
class Streets:
    """The roads of one mode. Loops and parallel edges are ordinary; every edge is open in at least one direction."""

    junction_osm_id: Int64s  # (junctions,) 0 where the source has none. A barrier is one junction on each side.
    ends: Int32s  # (edges, 2) The first and the second junction.
    first_point: Int64s  # (edges + 1,) Each edge has two or more points, its two junctions included.
    point_lat: Floats
    point_lon: Floats  # From -180 to 180.
    length_m: Floats  # (edges,)
    duration_s: (
        Floats  # (edges, 2) By edge key, with the waits at signals and gates on it or at its end; inf if closed.
    )
    kind: UInt8s  # (edges,) A RoadClass.
    flags: UInt8s  # (edges,) Traits.
    name: Int32s  # (edges,) Into `texts`.
    ref: Int32s  # (edges,) Into `texts`: the road's number.
    osm_id: Int64s  # (edges,) Of the way; 0 where the source has none.
    texts: Texts  # Text 0 is empty.
    has_turn_rules: bool  # Whether turns cost time and can be banned. Else a route may turn as it likes, for free.
    restrictions: TurnRestrictions = field(default_factory=TurnRestrictions)

    @property
    def junction_count(self) -> int:
        return len(self.junction_osm_id)

    @property
    def edge_count(self) -> int:
        return len(self.ends)

    def has(self, flag: EdgeFlags) -> Bools:
        """Return for each edge whether it has the trait."""
        found: Bools = (self.flags & int(flag)) != 0
        return found

    def bounds(self) -> tuple[float, float, float, float]:
        """Return west, south, east and north. Across longitude 180, west is greater than east."""
        lon = geo.wrap(self.point_lon, centre) if (centre := geo.centre_lon(self.point_lon)) else self.point_lon
        west, east = float(lon.min()), float(lon.max())
        return west, float(self.point_lat.min()), east if east <= 180 else geo.wrap(east), float(self.point_lat.max())

    def end_points(self) -> Int64s:
        """Return for each directed edge the index of the point at which it starts."""
        return np.column_stack([self.first_point[:-1], self.first_point[1:] - 1]).ravel()

    def junction_lat_lon(self) -> tuple[Floats, Floats]:
        """Return where each junction is. One that no edge touches is at NaN."""
        lat, lon = np.full((2, self.junction_count), np.nan)
        points = self.end_points()
        lat[self.ends.ravel()], lon[self.ends.ravel()] = self.point_lat[points], self.point_lon[points]
        return lat, lon
