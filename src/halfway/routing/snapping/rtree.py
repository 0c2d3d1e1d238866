"""A packed R-tree over short runs of the streets' segments, and the search for the segment nearest to a point.

The tree depends on the streets alone. What may be snapped to is decided while searching.
"""

from typing import NamedTuple

import numpy as np

from halfway.model.streets import UNITS_PER_DEGREE
from halfway.routing.graph.shapes import Shapes, lon_lat
from halfway.routing.snapping.grades import GOOD, UNUSABLE
from halfway.search.arcs import NONE
from halfway.support.arrays import Float32s, Int32s, Int64s, UInt8s, offsets, row_of_each
from halfway.support.kernels import float32, int64, kernel, step

FAN = 16
RUN = 8  # The most segments in a run. Most edges are one run.
STACK_SIZE = 10 * FAN  # No tree that fits in memory is ten levels deep.
ANY_EDGE = -2
ANY_GOOD_EDGE = -1
_NOWHERE = 1e6  # Where the unused slots of a node are, in degrees.


class RTree(NamedTuple):
    """Node 0 is the root. A node's children are consecutive, and the runs are numbered on from the last node."""

    lon: float  # Boxes are in degrees from here, rounded outwards to 32 bits.
    lat: float
    boxes: Float32s  # boxes[node] has the rows west, south, east and north, with a column for each child.
    first_child: Int32s
    edge: Int32s  # By run.
    point: Int32s  # By run: the first point of its first segment.


class SnapIndex(NamedTuple):
    """All that snapping reads."""

    tree: RTree
    shapes: Shapes
    grade: UInt8s  # By edge.
    name: Int32s  # By edge.


class Stack(NamedTuple):
    """One thread's scratch: the nodes still to visit, with their squared distances."""

    node: Int32s
    gap: Float32s
    child_gap: Float32s


def new_stack() -> Stack:
    return Stack(np.empty(STACK_SIZE, np.int32), np.empty(STACK_SIZE, np.float32), np.empty(FAN, np.float32))


def first_children(run_count: int) -> Int32s:
    """Return `first_child` of the tree over so many runs."""
    sizes = [-(-run_count // FAN)]
    while sizes[0] > 1:
        sizes.insert(0, -(-sizes[0] // FAN))
    levels = [start + FAN * np.arange(size) for start, size in zip(np.cumsum(sizes), sizes, strict=True)]
    return np.concatenate(levels).astype(np.int32)


def build_tree(shapes: Shapes) -> RTree:
    first_run = offsets(-(-(np.diff(shapes.first_point) - 1) // RUN))
    edge = row_of_each(first_run)
    point = (shapes.first_point[edge] + RUN * (np.arange(len(edge)) - first_run[edge])).astype(np.int32)
    last = np.minimum(point + RUN, shapes.first_point[edge + 1] - 1)
    x = shapes.x.astype(np.int64) % (360 * UNITS_PER_DEGREE) if shapes.crosses_180 else shapes.x
    corners = [
        pick(pick.reduceat(units, point), units[last]) for pick in (np.minimum, np.maximum) for units in (x, shapes.y)
    ]
    degrees = np.stack(corners) / UNITS_PER_DEGREE
    lon, lat = ((degrees[:2].min(axis=1) + degrees[2:].max(axis=1)) / 2).tolist()
    level = (degrees - np.array([lon, lat, lon, lat])[:, None]).astype(np.float32)
    # The margin covers the rounding of both the box and the point that is searched from.
    level += 3 * np.abs(np.spacing(level)) * np.array([-1, -1, 1, 1], np.float32)[:, None]

    order = _hilbert_order((level[0] + level[2]) * np.float32(np.cos(np.radians(lat))), level[1] + level[3])
    level = level[:, order]
    levels: list[Float32s] = []
    while not levels or level.shape[1] > 1:
        padded = np.pad(level, ((0, 0), (0, -level.shape[1] % FAN)), constant_values=_NOWHERE)
        levels.insert(0, padded.reshape(4, -1, FAN).transpose(1, 0, 2))
        groups = np.arange(0, level.shape[1], FAN)
        level = np.concatenate([np.minimum.reduceat(level[:2], groups, 1), np.maximum.reduceat(level[2:], groups, 1)])
    boxes = np.ascontiguousarray(np.concatenate(levels))
    return RTree(lon, lat, boxes, first_children(len(edge)), edge[order], point[order])


def _hilbert_order(east: Float32s, north: Float32s) -> Int64s:
    """Return the order of points along a Hilbert curve. Points that are close in it are close on the map."""
    scale = np.float32((2**20 - 1) / max(float(np.ptp(east)), float(np.ptp(north)), 1e-9))
    place = np.empty(len(east), np.int64)
    xs, ys = (((axis - axis.min()) * scale).astype(np.int32) for axis in (east, north))
    _hilbert_places(xs, ys, place)
    return np.argsort(place, kind="stable")


@kernel
def _hilbert_places(xs: Int32s, ys: Int32s, place: Int64s) -> None:
    for i in range(len(place)):
        x, y, along = int64(xs[i]), int64(ys[i]), 0
        for bit in range(19, -1, -1):
            right, upper = x >> bit & 1, y >> bit & 1
            along = along << 2 | (3 * right ^ upper)
            # The lower quarters hold the curve mirrored in a diagonal.
            mirror, swap = -(right & (upper ^ 1)), (x ^ y) & (upper - 1)
            x, y = x ^ swap ^ mirror, y ^ swap ^ mirror
        place[i] = along


@step
def nearest_segment(
    index: SnapIndex, stack: Stack, lon: float, lat: float, lon_scale: float, radius: float, wanted: int
) -> tuple[int, int]:
    """Return the edge and the first point of the nearest segment within a radius in degrees of latitude, or NONE.

    `lon_scale` is the width of a degree of longitude there. `wanted` is ANY_EDGE, ANY_GOOD_EDGE or a good edge's name.
    Of edges that are equally near, as overlapping ways are, the first is taken, whatever the shape of the tree.
    """
    tree = index.tree
    x, y = float32(lon - tree.lon), float32(lat - tree.lat)
    best_edge, best_point = NONE, NONE
    least_tie = most_tie = radius * radius  # Squared distances between these tie with the best.
    stack.node[0], stack.gap[0], depth = 0, 0, 1
    while depth:
        depth -= 1
        node = stack.node[depth]
        run = node - len(tree.first_child)
        if stack.gap[depth] > most_tie or run >= len(tree.edge):
            continue
        if run < 0:
            _gaps_to_boxes(tree.boxes[node], x, y, float32(lon_scale), stack.child_gap)
            depth = _push_children(stack, depth, tree.first_child[node], float32(most_tie))
        elif _fits(index, tree.edge[run], wanted):
            edge, first = tree.edge[run], tree.point[run]
            for point in range(first, min(first + RUN, index.shapes.first_point[edge + 1] - 1)):
                gap = _gap_to_segment(index.shapes, point, lon, lat, lon_scale)
                if gap < least_tie or (gap <= most_tie and edge < best_edge):
                    best_edge, best_point = edge, point
                    rounding = gap * 1e-6 + 1e-22
                    least_tie, most_tie = gap - rounding, gap + rounding
    return best_edge, best_point


@step
def _fits(index: SnapIndex, edge: int, wanted: int) -> bool:
    if wanted == ANY_EDGE:
        return bool(index.grade[edge] != UNUSABLE)
    fits: bool = index.grade[edge] == GOOD and (wanted == ANY_GOOD_EDGE or index.name[edge] == wanted)
    return fits


@step
def _push_children(stack: Stack, depth: int, first_child: int, best_gap: float) -> int:
    """Push the children that could hold something nearer, the nearest of them last."""
    nearest, nearest_gap, bottom = depth, best_gap, depth
    for slot in range(FAN):
        gap = stack.child_gap[slot]
        stack.node[depth], stack.gap[depth] = first_child + slot, gap
        nearest, nearest_gap = depth if gap < nearest_gap else nearest, min(gap, nearest_gap)
        depth += gap < best_gap
    if depth > bottom:
        stack.node[nearest], stack.node[depth - 1] = stack.node[depth - 1], stack.node[nearest]
        stack.gap[nearest], stack.gap[depth - 1] = stack.gap[depth - 1], stack.gap[nearest]
    return depth


@step
def _gaps_to_boxes(boxes: Float32s, x: float, y: float, lon_scale: float, gap: Float32s) -> None:
    """Write the squared distances."""
    for slot in range(len(gap)):
        east = max(max(boxes[0, slot] - x, x - boxes[2, slot]), float32(0)) * lon_scale
        north = max(max(boxes[1, slot] - y, y - boxes[3, slot]), float32(0))
        gap[slot] = east * east + north * north


@step
def _gap_to_segment(shapes: Shapes, point: int, lon: float, lat: float, lon_scale: float) -> float:
    """Return the squared distance."""
    (start_lon, start_lat), (end_lon, end_lat) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
    east, north = (lon - start_lon) * lon_scale, lat - start_lat
    run, rise = (end_lon - start_lon) * lon_scale, end_lat - start_lat
    share = min(max((east * run + north * rise) / (run * run + rise * rise + 1e-30), 0.0), 1.0)
    return (east - share * run) ** 2 + (north - share * rise) ** 2
