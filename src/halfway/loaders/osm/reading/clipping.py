"""Choose the elements that belong to a clip. What is held in memory grows with the clip, and hardly with the file.

A way that enters the clip is read whole, so that no length, ferry time or outline changes. docs/sources.md says what
else is read from outside the clip, and why.
"""

from typing import NamedTuple

import numpy as np

from halfway.loaders.clip import Bounds, Clip
from halfway.loaders.osm.reading.batches import NOWHERE, NodeBatch, RelationBatch, TagFilter, WayBatch
from halfway.loaders.osm.reading.budget import check_nodes_in_clip
from halfway.loaders.osm.reading.elements import ElementType
from halfway.loaders.osm.reading.pbf import PbfFile
from halfway.loaders.osm.reading.selection import IdSet, Selection, is_among, member_ids
from halfway.model.streets import UNITS_PER_DEGREE
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, offsets, row_of_each

PASSES = 5
NEARBY_M = 3_000  # A way with no node in the clip is seen to cross it if the stretch's two nodes are this near.
TOWNS_WITHIN_M = 10_000
SHORTEST_CROSSING_M = 50  # A shorter stretch between two nodes outside can only cut a corner.

_TOWNS: TagFilter = {"place": ("city", "town", "borough", "suburb", "village")}
_COASTS: TagFilter = {"natural": ("coastline",)}
_AREAS: TagFilter = {"type": ("multipolygon", "boundary")}
_ADMINISTRATIVE: TagFilter = {"boundary": ("administrative",)}
_FERRIES: TagFilter = {"route": ("ferry",)}
_MANDATORY_TURNS: TagFilter = {"restriction": ("only_",)}
_BOUNDARY_STRIDE = 64  # The box around a boundary is taken from one node in so many, and the ends of its ways.
_NO_IDS = np.zeros(0, np.int64)


class _Locations:
    """Gathers where some nodes are, to be looked up by id once all are added."""

    def __init__(self) -> None:
        self._parts: list[tuple[Int64s, Int32s, Int32s]] = []
        self.osm_id, self._y, self._x = _NO_IDS, np.zeros(0, np.int32), np.zeros(0, np.int32)
        self.count = 0

    def add(self, batch: NodeBatch, is_chosen: Bools) -> None:
        y, x = batch.location
        if len(rows := np.flatnonzero(is_chosen & (y != NOWHERE))):
            self._parts.append((batch.osm_id[rows], y[rows], x[rows]))
            self.count += len(rows)

    def finish(self) -> None:
        if self._parts:
            osm_id, y, x = map(np.concatenate, zip(*self._parts, strict=True))
            self._parts.clear()
            order = np.argsort(osm_id, kind="stable")
            self.osm_id, self._y, self._x = osm_id[order], y[order], x[order]

    def lat_lon(self, ids: Int64s) -> tuple[Floats, Floats]:
        """Return where these nodes are. All of them must have been added."""
        rows = np.searchsorted(self.osm_id, ids)
        return self._y[rows] / UNITS_PER_DEGREE, self._x[rows] / UNITS_PER_DEGREE


class _Groups(NamedTuple):
    """Pairs of a relation's id and the id of one of its members."""

    relation: Int64s
    member: Int64s

    @classmethod
    def of(cls, batch: RelationBatch, is_chosen: Bools, member_type: ElementType, is_role: Bools | bool) -> "_Groups":
        sizes, ids = batch.members
        members = np.repeat(is_chosen, sizes) & (batch.member_type == member_type) & is_role
        return cls(np.repeat(batch.osm_id, sizes)[members], ids[members])

    @classmethod
    def joined(cls, parts: list["_Groups"]) -> "_Groups":
        return cls(*map(np.concatenate, zip((_NO_IDS, _NO_IDS), *parts, strict=True)))


class ClipSelector:
    """Finds the elements of a clip in PASSES passes, of which only two read the nodes."""

    def __init__(self, pbf: PbfFile, wanted: TagFilter, clip: Clip) -> None:
        self._pbf, self._wanted, self._clip = pbf, wanted, clip
        self._nodes, self._ways, self._relations, self._outlines = IdSet(), IdSet(), IdSet(), IdSet()

    def select(self) -> Selection:
        inside, nearby, boundary_ways, bounds = self._scan_file()
        touching, boundary_nodes = self._scan_ways(inside, nearby, np.unique(boundary_ways.member))
        del nearby
        self._scan_relations(inside, touching, self._boundaries_around(boundary_ways, boundary_nodes))
        outlines = self._outlines.sorted()
        outlines = outlines[~is_among(outlines, self._ways.sorted()) & ~is_among(outlines, touching)]
        self._ways.add(self._outlines.sorted())
        return Selection(self._nodes.sorted(), self._ways.sorted(), self._relations.sorted(), outlines, bounds)

    def _scan_file(self) -> tuple[Int64s, _Locations, _Groups, Bounds | None]:
        """Choose nodes. Return those in the clip and near it, the ways of all boundaries, and the file's bounds."""
        near, town_area = self._clip.widened(NEARBY_M), self._clip.widened(TOWNS_WITHIN_M)
        inside, nearby, boundaries, extremes = IdSet(), _Locations(), [], []
        for batch in self._pbf.first_pass():
            if isinstance(batch, RelationBatch):
                boundaries.append(_Groups.of(batch, batch.has(_ADMINISTRATIVE), ElementType.WAY, is_role=True))
            elif isinstance(batch, NodeBatch):
                y, x = batch.location
                lat, lon = y / UNITS_PER_DEGREE, x / UNITS_PER_DEGREE
                extremes.append(_extremes(lat[y != NOWHERE], lon[y != NOWHERE]))
                if town_area.is_in_boxes(lat, lon).any():
                    is_inside = self._clip.contains(lat, lon)
                    inside.add(batch.osm_id[is_inside])
                    nearby.add(batch, is_inside | near.contains(lat, lon, where=~is_inside))
                    is_town = town_area.contains(lat, lon, where=batch.has(_TOWNS))
                    self._nodes.add(batch.osm_id[is_town | (is_inside & batch.has(self._wanted))])
                    check_nodes_in_clip(nearby.count)
        nearby.finish()
        lat, lon = np.hstack([np.zeros((2, 0)), *extremes])
        return inside.sorted(), nearby, _Groups.joined(boundaries), Bounds.around(lat, lon) if len(lat) else None

    def _scan_ways(self, inside: Int64s, nearby: _Locations, boundary_ways: Int64s) -> tuple[Int64s, _Groups]:
        """Choose ways. Return all that enter the clip, and pairs of a boundary's way and some of its nodes."""
        touching, samples = IdSet(), []
        for batch in self._pbf.scan(WayBatch):
            sizes, node = batch.members
            first = offsets(sizes)
            way = row_of_each(first)
            if (is_boundary := is_among(batch.osm_id, boundary_ways)).any():
                position = np.arange(len(node)) - first[way]
                is_sample = is_boundary[way] & ((position % _BOUNDARY_STRIDE == 0) | (position == sizes[way] - 1))
                is_sample |= is_boundary[way] & (sizes[way] <= 8)
                samples.append(_Groups(batch.osm_id[way[is_sample]], node[is_sample]))
            if not len(points := np.flatnonzero(is_among(node, nearby.osm_id))):
                continue
            is_near, enters = np.zeros((2, len(sizes)), np.bool_)
            is_near[way[points]] = True
            enters[way[points[is_among(node[points], inside)]]] = True
            starts = points[:-1][(np.diff(points) == 1) & (np.diff(way[points]) == 0) & ~enters[way[points[:-1]]]]
            ends = (*nearby.lat_lon(node[starts]), *nearby.lat_lon(node[starts + 1]))
            is_long = geo.distance_m(*ends) >= SHORTEST_CROSSING_M
            enters[way[starts[is_long][self._clip.is_crossed_by(*(end[is_long] for end in ends))]]] = True
            touching.add(batch.osm_id[enters])
            self._ways.add(batch.osm_id[(enters & batch.has(self._wanted)) | (is_near & batch.has(_COASTS))])
        return touching.sorted(), _Groups.joined(samples)

    def _boundaries_around(self, ways: _Groups, samples: _Groups) -> Int64s:
        """Return the administrative areas whose box overlaps the clip: a town's boundary may pass all round it."""
        ids, located = np.unique(samples.member), _Locations()
        for batch in self._pbf.scan(NodeBatch, ids):
            located.add(batch, is_among(batch.osm_id, ids))
        located.finish()
        is_located = is_among(samples.member, located.osm_id)
        way, corners = _boxes(samples.relation[is_located], np.array(located.lat_lon(samples.member[is_located])))
        is_located = is_among(ways.member, way)
        rows = np.searchsorted(way, ways.member[is_located])
        relation, corners = _boxes(np.tile(ways.relation[is_located], 2), np.hstack(list(corners[:, :, rows])))
        (south, west), (north, east) = corners
        return relation[self._clip.overlaps_boxes(west, south, east, north)]

    def _scan_relations(self, inside: Int64s, touching: Int64s, boundaries: Int64s) -> None:
        """Choose relations, and the members outside the clip without which they would be misread."""
        from_ways, other_ways = [], []
        for batch in self._pbf.scan(RelationBatch):
            is_chosen = _has_member(batch, ElementType.WAY, touching) | _has_member(batch, ElementType.NODE, inside)
            is_chosen = (is_chosen | is_among(batch.osm_id, boundaries)) & batch.has(self._wanted)
            self._relations.add(batch.osm_id[is_chosen])
            ways, nodes = (member_ids(batch, is_chosen, kind) for kind in (ElementType.WAY, ElementType.NODE))
            self._ways.add(ways[is_among(ways, touching)])
            self._nodes.add(nodes[is_among(nodes, inside)])
            is_area = is_chosen & batch.has(_AREAS)
            self._outlines.add(member_ids(batch, is_area, ElementType.WAY))
            self._nodes.add(member_ids(batch, is_area, ElementType.NODE))
            self._ways.add(member_ids(batch, is_chosen & batch.has(_FERRIES), ElementType.WAY))
            roles, which = batch.block.texts(batch.role)
            is_from, is_turn = (
                np.array([role == "from" for role in roles], np.bool_)[which],
                batch.has(_MANDATORY_TURNS),
            )
            from_ways.append(_Groups.of(batch, is_turn, ElementType.WAY, is_from))
            other_ways.append(_Groups.of(batch, is_turn, ElementType.WAY, ~is_from))
        if self._complete_mandatory_turns(_Groups.joined(from_ways), _Groups.joined(other_ways)):
            for batch in self._pbf.scan(RelationBatch):  # Other restrictions may lie between the roads just added.
                is_chosen = _has_member(batch, ElementType.WAY, self._ways.sorted()) & batch.has({"restriction": ()})
                self._relations.add(batch.osm_id[is_chosen])

    def _complete_mandatory_turns(self, from_ways: _Groups, other_ways: _Groups) -> bool:
        """Add the roads that traffic must turn into, or the turns that this forbids would open. Return if any was."""
        count = len(self._ways.sorted())
        while True:
            ways = self._ways.sorted()
            needed = other_ways.member[
                np.isin(other_ways.relation, from_ways.relation[is_among(from_ways.member, ways)])
            ]
            if is_among(needed, ways).all():
                return len(ways) > count
            self._ways.add(needed)


def _has_member(batch: RelationBatch, member_type: ElementType, sorted_ids: Int64s) -> Bools:
    sizes, ids = batch.members
    is_hit = (batch.member_type == member_type) & is_among(ids, sorted_ids)
    return np.bincount(row_of_each(offsets(sizes))[is_hit], minlength=len(sizes)) > 0


def _extremes(lat: Floats, lon: Floats) -> Floats:
    """Return the latitudes and longitudes of the outermost points, whether or not they span longitude 180."""
    if len(lat) == 0:
        return np.zeros((2, 0))
    axes = (lat, lon) if lon.min() * lon.max() > 0 else (lat, lon, lon % 360)
    rows = [row for axis in axes for row in (axis.argmin(), axis.argmax())]
    return np.array([lat[rows], lon[rows]])


def _boxes(group: Int64s, points: Floats) -> tuple[Int64s, Floats]:
    """Return the distinct groups, and the lowest and the highest of their points, which are columns."""
    order = np.argsort(group)
    groups, first = np.unique(group[order], return_index=True)
    return groups, np.array([extreme.reduceat(points[:, order], first, axis=1) for extreme in (np.minimum, np.maximum)])
