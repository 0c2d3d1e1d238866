"""Water, parks, rivers and coasts, simplified for base maps."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from halfway.loaders.osm.reading.elements import MISSING, Elements, Nodes, TagTable
from halfway.loaders.osm.rings import Ring, present_runs, relation_rings, rings_of
from halfway.loaders.osm.shores import MOST_FLOODED_POINTS, frame_round, lake_of, land_points, street_corners
from halfway.model.extract import Cover, Scenery
from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, UInt8s, offsets, row_of_each

# The first match wins.
COVER_TAGS = (
    ("natural", ("water",), Cover.WATER),
    ("waterway", ("riverbank", "dock"), Cover.WATER),
    ("landuse", ("reservoir", "basin"), Cover.WATER),
    ("leisure", ("park", "garden", "golf_course", "common"), Cover.PARK),
    ("landuse", ("forest", "recreation_ground", "village_green", "cemetery"), Cover.PARK),
    ("natural", ("wood",), Cover.PARK),
    ("waterway", ("river", "canal"), Cover.RIVER),
    ("natural", ("coastline",), Cover.COAST),
)
TOLERANCE_M = 2.0
SMALLEST_AREA_M = 25.0  # Across.
LONGEST_CHORD_M = 100.0  # A longer gap in a shore is not simply closed with a straight line.

_NO_COVER = 255
_LINES = (Cover.RIVER, Cover.COAST)


class _Outline(NamedTuple):
    """One shape of the scenery, before it is simplified."""

    points: Floats  # (lon, lat)
    cover: Cover
    is_hole: bool = False


def read_scenery(elements: Elements, streets: Streets) -> Scenery:
    """Return the scenery of a file. The streets tell land from water where the extract cuts through a lake."""
    outlines = list(_OutlineBuilder(elements, streets).outlines())
    if not outlines:
        return Scenery()
    first, lat, lon = _simplified([outline.points for outline in outlines])
    cover = np.array([outline.cover for outline in outlines], np.uint8)
    is_hole = np.array([outline.is_hole for outline in outlines])
    return Scenery(first, lat.astype(np.float32), geo.wrap(lon).astype(np.float32), cover, is_hole)


class _OutlineBuilder:
    """Turns the tagged ways and multipolygons of one file into outlines."""

    def __init__(self, elements: Elements, streets: Streets) -> None:
        self._elements, self._streets = elements, streets

    def outlines(self) -> Iterator[_Outline]:
        elements, areas = self._elements, []
        ways, covers = _covered(elements.ways.tags)
        is_plain, plain = self._plain_ways(ways, covers)
        yield from plain
        for way, cover in zip(ways[~is_plain].tolist(), map(Cover, covers[~is_plain]), strict=True):
            if cover in _LINES:
                yield from (_Outline(self._points(run), cover) for run in present_runs(elements, way))
            else:
                areas.append((rings_of(elements, [way]), cover))
        is_multipolygon = elements.relations.tags.has_value("type", "multipolygon")
        relations, covers = _covered(elements.relations.tags)
        for relation, cover in zip(relations.tolist(), map(Cover, covers), strict=True):
            if is_multipolygon[relation] and cover in (Cover.WATER, Cover.PARK):
                areas.append((relation_rings(elements, relation), cover))
        for rings, cover in areas:
            rings = [ring for ring in rings if _is_visible(ring, elements.nodes)]
            lake = self._cut_lake(rings) if cover == Cover.WATER else None
            if lake is not None:
                yield from lake
                rings = [ring for ring in rings if ring.is_whole]
            yield from self._area(rings, cover)

    def _plain_ways(self, ways: Int64s, covers: UInt8s) -> tuple[Bools, list[_Outline]]:
        """Return which ways are whole lines or rings, as nearly all are, and the outlines of those."""
        first, node = self._elements.ways.nodes_of(ways)
        sizes, is_line = np.diff(first), np.isin(covers, _LINES)
        is_plain = (sizes > np.where(is_line, 1, 3)) & ~np.isin(
            np.arange(len(ways)), row_of_each(first)[node == MISSING]
        )
        is_plain[is_plain] = is_line[is_plain] | (node[first[:-1][is_plain]] == node[first[1:][is_plain] - 1])
        first, node = self._elements.ways.nodes_of(ways[is_plain])
        points = self._points(node)
        low, high = (extreme.reduceat(points, first[:-1]) for extreme in (np.minimum, np.maximum))
        is_shown = is_line[is_plain] | (geo.distance_m(*low.T[::-1], *high.T[::-1]) >= SMALLEST_AREA_M)
        shown = np.column_stack([first[:-1], first[1:], covers[is_plain]])[is_shown].tolist()
        return is_plain, [_Outline(points[start:stop], Cover(cover)) for start, stop, cover in shown]

    def _area(self, rings: list[Ring], cover: Cover) -> Iterator[_Outline]:
        """Yield each outer ring followed by its holes. Straight lines stand for what the extract lacks."""
        holes = [self._points(ring.node) for ring in rings if ring.is_hole]
        on_holes = np.array([hole[len(hole) // 2] for hole in holes])
        for ring in (ring for ring in rings if not ring.is_hole):
            outer = self._points(ring.node)
            is_inside = shapely.intersects_xy(shapely.Polygon(outer), on_holes) if holes else []
            inside = [holes[row] for row in np.flatnonzero(is_inside)]
            if cover != Cover.WATER or ring.is_whole or not self._floods(shapely.Polygon(outer, inside)):
                yield _Outline(outer, cover)
                yield from (_Outline(hole, cover, is_hole=True) for hole in inside)

    def _cut_lake(self, rings: list[Ring]) -> list[_Outline] | None:
        """Return water whose outer shore leaves the extract, continued to beyond the streets; None if unsure."""
        outers = [ring for ring in rings if not ring.is_hole]
        if not rings or (outers and max(map(self._longest_gap_m, outers)) <= LONGEST_CHORD_M):
            return None
        shores = np.array([shapely.LineString(self._points(piece)) for ring in rings for piece in ring.pieces], object)
        islands = [shapely.Polygon(self._points(ring.node)) for ring in rings if ring.is_hole and ring.is_whole]
        frame = self._frame
        if outers:
            own = frame_round(shapely.total_bounds(shores).reshape(2, 2), 1.0)
            frame = np.array([np.maximum(own[0], frame[0]), np.minimum(own[1], frame[1])])
        polygons = (
            lake_of(shores, np.array(islands, object), frame, self._land_between(*frame[:, 0]))
            if (frame[0] < frame[1]).all()
            else None
        )
        if polygons is None:
            return None
        return [
            _Outline(shapely.get_coordinates(ring), Cover.WATER, is_hole=number > 0)
            for polygon in polygons
            for number, ring in enumerate(shapely.get_rings(polygon))
        ]

    def _longest_gap_m(self, ring: Ring) -> float:
        if ring.is_whole:
            return 0.0
        starts, ends = np.array([piece[[0, -1]] for piece in ring.pieces]).T
        nodes = self._elements.nodes
        return float(geo.distance_m(*nodes.lat_lon(ends), *nodes.lat_lon(np.roll(starts, -1))).max())

    def _floods(self, water: shapely.Polygon) -> bool:
        return bool(shapely.contains_xy(water, self._land_between(*water.bounds[::2])).sum() > MOST_FLOODED_POINTS)

    def _land_between(self, west: float, east: float) -> Floats:
        start, stop = np.searchsorted(self._land[:, 0], (west, east))
        return self._land[start:stop]

    def _points(self, node: Int32s) -> Floats:
        lat, lon = self._elements.nodes.lat_lon(node)
        return np.column_stack([geo.wrap(lon, self._streets.centre_lon), lat])

    @cached_property
    def _land(self) -> Floats:
        land = land_points(self._streets)
        return np.asfortranarray(land[np.argsort(land[:, 0])])  # By longitude, which is then one contiguous column.

    @cached_property
    def _frame(self) -> Floats:
        return frame_round(street_corners(self._streets))


def _covered(tags: TagTable) -> tuple[Int64s, UInt8s]:
    """Return the rows of the elements that are scenery, and the Cover of each."""
    cover = np.full(tags.element_count, _NO_COVER, np.uint8)
    for key, values, found in reversed(COVER_TAGS):
        cover[tags.has_value(key, *values)] = found
    cover[tags.has_value("tunnel", "yes", "culvert", "flooded")] = _NO_COVER
    rows = np.flatnonzero(cover != _NO_COVER)
    return rows, cover[rows]


def _is_visible(ring: Ring, nodes: Nodes) -> bool:
    lat, lon = nodes.lat_lon(ring.node)
    return bool(geo.distance_m(lat.min(), lon.min(), lat.max(), lon.max()) >= SMALLEST_AREA_M)


def _simplified(lines: list[Floats]) -> tuple[Int64s, Floats, Floats]:
    """Return the offsets and the points of these lines, thinned. Each keeps its ends, and a ring stays a ring."""
    line = row_of_each(offsets(np.array([len(points) for points in lines])))
    whole = shapely.linestrings(np.concatenate(lines), indices=line)
    thin = shapely.simplify(whole, TOLERANCE_M / geo.METRES_PER_DEGREE, preserve_topology=False)
    has_collapsed = shapely.is_closed(whole) & (shapely.get_num_points(thin) < 4)
    thin[has_collapsed] = whole[has_collapsed]
    lon, lat = shapely.get_coordinates(thin).T
    return offsets(shapely.get_num_points(thin)), lat, lon
