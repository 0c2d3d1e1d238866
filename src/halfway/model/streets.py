"""The undirected street structure that every loader produces: facts from the source, and no costs.

An edge is a stretch of road between two junctions. Each has two directed edges, numbered by edge keys: key `2 * edge`
runs along the edge's points, and key `2 * edge + 1` runs back. So `edge_key >> 1` is the edge, `edge_key ^ 1` is the
opposite direction, and an array of shape (edges, 2) is indexed by edge key once flattened.

Prepared files store these classes field by field (see store/schema.py): only add to them.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from halfway.model.heights import Heights
from halfway.model.road_classes import EdgeFlags
from halfway.model.tag_sets import TagSets
from halfway.support import geo
from halfway.support.arrays import Bools, CompressedInts, Floats, Int32s, Int64s, Ints, UInt8s, zeros_field
from halfway.support.texts import Texts

UNITS_PER_DEGREE = 10_000_000  # OpenStreetMap's own precision: about a centimetre.


def in_units(degrees: Floats) -> Int32s:
    """Return degrees as the whole numbers that Streets hold."""
    units: Int32s = np.rint(degrees * UNITS_PER_DEGREE).astype(np.int32)
    return units


@dataclass(frozen=True, eq=False)
class TurnRestrictions:
    """Restriction i is the run of two or more consecutive directed edges `edge_key[first[i] : first[i + 1]]`.

    A route may not contain that whole run. Where `only[i]`, it is the other way round: a route that has taken all of
    the run but its last edge must take that too, or the last edge of another such run that is the same up to there.
    """

    first: Int64s = zeros_field(np.int64, 1)
    edge_key: Int32s = zeros_field(np.int32)
    only: Bools = zeros_field(np.bool_)
    tag_set: Int32s = zeros_field(np.int32)  # Whom it binds, and when. With no tags: everyone, always.

    def __len__(self) -> int:
        return len(self.only)


@dataclass(frozen=True, eq=False)
class TaggedNodes:
    """Signals, signs, barriers and the like, in the order of their points. One at a junction has a row an edge."""

    point: Int32s = zeros_field(np.int32)
    along_m: Floats = zeros_field(np.float64)  # From the first point of its edge.
    tag_set: Int32s = zeros_field(np.int32)


@dataclass(frozen=True, eq=False)
class GivenCosts:
    """What a source states itself, as an OSMnx graph does. The arrays are empty if it states nothing."""

    # (edges, 2) By edge key: inf where the source closes it, and NaN where the profile decides.
    duration_s: Floats = zeros_field(np.float64, 0, 2)
    is_restricted: Bools = zeros_field(np.bool_)  # (edges,)
    is_pushed: Bools = zeros_field(np.bool_, 0, 2)  # (edges, 2)
    is_preselected: bool = False  # The source's maker has chosen the roads for the mode, so no tag closes one.


@dataclass(frozen=True, eq=False)
class Streets:
    """The roads of one mode. Loops and parallel edges are ordinary."""

    junction_ids: CompressedInts  # See `junction_osm_id`. A barrier is one junction on each side.
    ends: Int32s  # (edges, 2) The first and the second junction.
    first_point: Int32s  # (edges + 1,) Each edge has two or more points, its two junctions included.
    point_y: Int32s  # Latitude in UNITS_PER_DEGREE.
    point_x: Int32s  # Longitude, from -180 to 180 degrees.
    length_m: Floats  # (edges,) And so are the following arrays.
    road_class: UInt8s
    flags: UInt8s  # EdgeFlags.
    name: Int32s  # Into `texts`.
    ref: Int32s  # Into `texts`: the road's number.
    osm_id: Int64s  # Of the way; 0 where the source has none. The edges of a way follow each other.
    tag_set: Int32s  # Into `tag_sets`.
    texts: Texts  # Text 0 is empty.
    tag_sets: TagSets
    has_turn_rules: bool  # Whether the source knows of turns. If not, every turn is allowed and costs nothing.
    restrictions: TurnRestrictions = field(default_factory=TurnRestrictions)
    tagged_nodes: TaggedNodes = field(default_factory=TaggedNodes)
    given: GivenCosts = field(default_factory=GivenCosts)
    inner_osm_id: CompressedInts = field(default_factory=CompressedInts)  # Of the points that are not junctions.
    heights: Heights = field(default_factory=Heights)

    @property
    def junction_count(self) -> int:
        return len(self.junction_ids)

    @cached_property
    def junction_osm_id(self) -> Int64s:
        """The id of each junction's OSM node, or 0 where the source has none."""
        return self.junction_ids.values()

    def with_junctions(self, osm_id: Int64s, ends: Int32s) -> Self:
        """Return the same edges between other junctions."""
        return replace(self, junction_ids=CompressedInts.of(osm_id), ends=ends)

    @property
    def edge_count(self) -> int:
        return len(self.ends)

    @property
    def has_tags(self) -> bool:
        """Whether profiles can be applied. A prepared file of format 1 has only the times that its profile gave."""
        return len(self.tag_sets) > 1

    def has(self, flags: EdgeFlags) -> Bools:
        """Return for each edge whether it has any of the flags."""
        found: Bools = (self.flags & int(flags)) != 0
        return found

    def lat_lon(self, points: Ints | slice = slice(None)) -> tuple[Floats, Floats]:
        """Return where these points are, in degrees; by default, all of them."""
        return self.point_y[points] / UNITS_PER_DEGREE, self.point_x[points] / UNITS_PER_DEGREE

    @cached_property
    def centre_lon(self) -> float:
        """The longitude about which the map's longitudes wrap without a jump: 180 if it crosses that, else 0."""
        is_narrow = int(self.point_x.max()) - int(self.point_x.min()) <= 180 * UNITS_PER_DEGREE
        return 0.0 if is_narrow else geo.centre_lon(self.lat_lon()[1])

    def bounds(self) -> tuple[float, float, float, float]:
        """Return west, south, east and north. Across longitude 180, west is greater than east."""
        x = self.point_x.astype(np.int64) % (360 * UNITS_PER_DEGREE) if self.centre_lon else self.point_x
        west, south, east, north = (
            int(units) / UNITS_PER_DEGREE for units in (x.min(), self.point_y.min(), x.max(), self.point_y.max())
        )
        return west, south, east if east <= 180 else geo.wrap(east), north

    def end_points(self) -> Int32s:
        """Return for each directed edge the index of the point at which it starts."""
        return np.column_stack([self.first_point[:-1], self.first_point[1:] - 1]).ravel()

    def junction_lat_lon(self) -> tuple[Floats, Floats]:
        """Return where each junction is. One that no edge touches is at NaN."""
        lat, lon = np.full((2, self.junction_count), np.nan)
        lat[self.ends.ravel()], lon[self.ends.ravel()] = self.lat_lon(self.end_points())
        return lat, lon

    def point_osm_id(self) -> Int64s:
        """Return the id of each point's OSM node, or 0 where the source has none."""
        osm_id, is_inner = np.zeros(len(self.point_x), np.int64), np.ones(len(self.point_x), np.bool_)
        ends = self.end_points()
        osm_id[ends], is_inner[ends] = self.junction_osm_id[self.ends.ravel()], False
        if len(inner := self.inner_osm_id.values()):
            osm_id[is_inner] = inner
        return osm_id
