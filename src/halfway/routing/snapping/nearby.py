"""The segments nearest to a point, also by their bearing or the point's side of them; and where snaps are."""

import math
from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.graph.shapes import Shapes, fraction_at, lon_lat
from halfway.routing.snapping.rtree import FAN, MOST_LEVELS, RUN, SnapIndex, child_box
from halfway.routing.snapping.snaps import projection
from halfway.search.arcs import NONE
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s
from halfway.support.kernels import bound, int64, kernel, routine, step

LEFT, RIGHT = -1, 1
BOTH_BARRED = 3

_METRES_PER_DEGREE = float(geo.METRES_PER_DEGREE)
_ON_THE_ROAD_M = 0.2  # Six decimals of a degree put a point this far beside the road that it is on.


class SegmentFilter(NamedTuple):
    """Which segments are wanted, and in which directions."""

    within_m: float = math.inf
    bearing: float = 0.0  # Of travel, in degrees clockwise from north.
    bearing_range: float = 180.0  # To either side.
    side: int = 0  # LEFT or RIGHT: where the point must lie for a traveller on a two-way road.
    edge: int = NONE  # If given, no other edge is.


class NearbySegment(NamedTuple):
    """The position on one segment that is nearest to a point."""

    edge: int
    point: int  # The segment's first.
    barred: int  # The directions that the filter rules out, as in `Snaps.barred`.
    fraction: float  # Of the edge.
    snap_m: float


class SegmentFinder:
    """Searches the edges that are `is_allowed`. Safe to share between threads."""

    def __init__(self, index: SnapIndex, duration_ms: Int32s, is_allowed: Bools) -> None:
        self._find = bound(_find_segments, index, duration_ms, is_allowed)

    def nearest(self, lat: float, lon: float, count: int, wanted: SegmentFilter) -> list[NearbySegment]:
        """Return up to `count` segments, the nearest first."""
        numbers, measures = np.empty((count + 1, 3), np.int64), np.empty((count + 1, 2))
        stack = np.empty((MOST_LEVELS * FAN, 2))
        found = self._find(lat, lon, wanted, stack, numbers, measures)
        rows = zip(numbers[:found].tolist(), measures[:found].tolist(), strict=True)
        return [
            NearbySegment(edge, point, barred, at, round(metres, 2)) for (edge, point, barred), (at, metres) in rows
        ]


def positions(shapes: Shapes, edge: Int32s, fraction: Floats) -> tuple[Floats, Int64s]:
    """Return the (n, 2) lon/lat at fractions of edges, and the first point of the segment that each is on."""
    lon_lats, points = np.empty((len(edge), 2)), np.empty(len(edge), np.int64)
    _write_positions(*shapes, np.array(edge, np.int32), np.array(fraction, np.float64), lon_lats, points)
    return lon_lats, points


@kernel
def _write_positions(
    first_point: Int32s,
    y: Int32s,
    x: Int32s,
    crosses_180: bool,
    edge: Int32s,
    fraction: Floats,
    lon_lats: Floats,
    points: Int64s,
) -> None:
    shapes = Shapes(first_point, y, x, crosses_180)
    for i in range(len(edge)):
        low, high = int64(first_point[edge[i]]), int64(first_point[edge[i] + 1] - 2)
        before, after = 0.0, 1.0
        while low < high:
            middle = (low + high) // 2
            reached = fraction_at(shapes, int64(edge[i]), middle, 1.0)
            if reached <= fraction[i]:
                low, before = middle + 1, reached
            else:
                high, after = middle, reached
        share = (fraction[i] - before) / (after - before) if after > before else 0.0
        (lon, lat), (next_lon, next_lat) = lon_lat(shapes, low), lon_lat(shapes, low + 1)
        lon += share * (next_lon - lon)
        lon_lats[i, 0], lon_lats[i, 1], points[i] = lon - 360 * (lon > 180), lat + share * (next_lat - lat), low


@kernel
def _find_segments(
    index: SnapIndex,
    duration_ms: Int32s,
    is_allowed: Bools,
    lat: float,
    lon: float,
    wanted: SegmentFilter,
    stack: Floats,
    numbers: Int64s,
    measures: Floats,
) -> int:
    """Write the nearest segments in order, and return how many. The last row of the outputs is scratch.

    A row of the stack is a node of the R-tree and its distance.
    """
    tree, shapes, lon_scale = index.tree, index.shapes, math.cos(math.radians(lat))
    lon -= 360 * math.floor((lon - tree.lon) / 360 + 0.5)
    stack[0, 0] = stack[0, 1] = 0
    depth, count, within_m = int64(1), int64(0), wanted.within_m
    while depth:
        depth -= 1
        node = int64(stack[depth, 0])
        run = node - len(tree.boxes)
        if stack[depth, 1] > within_m:
            continue
        if run < 0:
            depth = _push_children(index, node, lon - tree.lon, lat - tree.lat, lon_scale, stack, depth)
            continue
        edge = int64(tree.edge[run])
        if not is_allowed[edge] or (wanted.edge != NONE and wanted.edge != edge):
            continue
        closed = int64(duration_ms[2 * edge] == CLOSED) + 2 * int64(duration_ms[2 * edge + 1] == CLOSED)
        for point in range(tree.point[run], min(tree.point[run] + RUN, shapes.first_point[edge + 1] - 1)):
            share, gap_m = projection(shapes, int64(point), lat, lon, lon_scale)
            barred = (
                _barred(shapes, point, lat, lon, lon_scale, wanted, closed == 0) if gap_m <= within_m else BOTH_BARRED
            )
            if barred | closed != BOTH_BARRED:
                count = _insert(numbers, measures, count, (edge, point, barred & ~closed), share, gap_m)
                within_m = measures[count - 1, 1] if count == len(numbers) - 1 else within_m
    for i in range(count):
        measures[i, 0] = fraction_at(shapes, numbers[i, 0], numbers[i, 1], measures[i, 0])
    return count


@step
def _push_children(index: SnapIndex, node: int, x: float, y: float, lon_scale: float, stack: Floats, depth: int) -> int:
    """Push a node's children so that the nearest is on top, and return the new depth."""
    first = index.tree.first_child[node]
    for slot in range(index.tree.first_child[node + 1] - first):
        west, south, east, north = child_box(index.tree, node, slot)
        gap_m = (
            math.hypot(max(west - x, x - east, 0.0) * lon_scale, max(south - y, y - north, 0.0)) * _METRES_PER_DEGREE
        )
        at = depth
        while at > depth - slot and stack[at - 1, 1] < gap_m:
            stack[at, 0], stack[at, 1] = stack[at - 1, 0], stack[at - 1, 1]
            at -= 1
        stack[at, 0], stack[at, 1] = first + slot, gap_m
        depth += 1
    return depth


@routine
def _barred(
    shapes: Shapes, point: int, lat: float, lon: float, lon_scale: float, wanted: SegmentFilter, is_two_way: bool
) -> int:
    """Return the directions of a segment that have another bearing, or the point on their other side."""
    (start_lon, start_lat), (end_lon, end_lat) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
    run, rise = (end_lon - start_lon) * lon_scale, end_lat - start_lat
    within_deg, side = wanted.bearing_range, wanted.side * is_two_way
    if run == 0 and rise == 0:
        return BOTH_BARRED if within_deg < 180 or side else 0
    off_deg = abs((math.floor(math.degrees(math.atan2(run, rise)) + 0.5) - wanted.bearing + 180) % 360 - 180)
    rightwards = ((lon - start_lon) * lon_scale * rise - (lat - start_lat) * run) / math.hypot(run, rise)
    on_side_m = side * rightwards * _METRES_PER_DEGREE
    bars_along = off_deg > within_deg or on_side_m < -_ON_THE_ROAD_M
    bars_back = 180 - off_deg > within_deg or on_side_m > _ON_THE_ROAD_M
    return bars_along + 2 * bars_back


@step
def _insert(
    numbers: Int64s, measures: Floats, count: int, row: tuple[int, int, int], share: float, gap_m: float
) -> int:
    """Put a segment in its place by distance, and of equal ones by point. Return how many are kept."""
    at = count
    while at and (measures[at - 1, 1] > gap_m or (measures[at - 1, 1] == gap_m and numbers[at - 1, 1] > row[1])):
        numbers[at, 0], numbers[at, 1], numbers[at, 2] = numbers[at - 1, 0], numbers[at - 1, 1], numbers[at - 1, 2]
        measures[at, 0], measures[at, 1] = measures[at - 1, 0], measures[at - 1, 1]
        at -= 1
    numbers[at, 0], numbers[at, 1], numbers[at, 2] = row
    measures[at, 0], measures[at, 1] = share, gap_m
    return min(count + 1, len(numbers) - 1)
