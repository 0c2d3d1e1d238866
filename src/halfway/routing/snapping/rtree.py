"""A packed R-tree over short runs of the streets' segments, and the search for the segment nearest to a point.

The tree depends on the streets alone. What may be snapped to is decided while searching.
"""

import math
from typing import NamedTuple

import numpy as np

from halfway.model.streets import UNITS_PER_DEGREE
from halfway.routing.graph.shapes import Shapes, x_y
from halfway.routing.snapping.box_keys import FAN as FAN
from halfway.routing.snapping.box_keys import take_least, write_box_keys
from halfway.routing.snapping.grades import GOOD, UNUSABLE
from halfway.routing.snapping.segment_gaps import RUN as RUN
from halfway.routing.snapping.segment_gaps import nearest_of_eight
from halfway.search.arcs import NONE
from halfway.support.arrays import Float32s, Floats, Int32s, Int64s, UInt8s, offsets, row_of_each
from halfway.support.kernels import float32, int32, int64, kernel, prefetch, step, unsigned

MOST_LEVELS = 10  # No tree that fits in memory is ten levels deep.
ANY_EDGE = -2
ANY_GOOD_EDGE = -1
_STEPS = 255  # A node's width and height, in the units of its children's boxes.


class RTree(NamedTuple):
    """Node 0 is the root. A node's children are consecutive, and the runs are numbered on from the last node."""

    lon: float  # Frames are in degrees from here, so that 32 bits hold them to well under a metre.
    lat: float
    frames: Float32s  # frames[node] is the node's west and south, and the width and height of one step.
    # boxes[node] has the rows west, south, east and north, with a column for each child. They are in steps from the
    # node's own west and south, rounded outwards, so a node's boxes fill one cache line.
    boxes: UInt8s
    first_child: Int32s  # (nodes + 1,) Node v has the children first_child[v] .. first_child[v + 1] - 1.
    edge: Int32s  # By run.
    point: Int32s  # By run: the first point of its first segment.


class SnapIndex(NamedTuple):
    """All that snapping reads."""

    tree: RTree
    shapes: Shapes
    grade: UInt8s  # By edge.
    name: Int32s  # By edge.


class Stack(NamedTuple):
    """One thread's scratch: a row for each node on the way down from the root."""

    first_child: Int32s
    # For each child, the bits of its squared distance as a 32-bit float, with its slot in the lowest four. These order
    # as the distances do, so that one minimum of whole numbers, which processors take eight at a time, picks the next.
    keys: Int32s


def new_stack() -> Stack:
    return Stack(np.empty(MOST_LEVELS, np.int32), np.empty((MOST_LEVELS, FAN), np.int32))


def first_children(run_count: int) -> Int32s:
    """Return `first_child` of the tree over so many runs."""
    sizes = [-(-run_count // FAN)]
    while sizes[0] > 1:
        sizes.insert(0, -(-sizes[0] // FAN))
    levels = [start + FAN * np.arange(size) for start, size in zip(np.cumsum(sizes), sizes, strict=True)]
    return np.concatenate([*levels, [sum(sizes) + run_count]]).astype(np.int32)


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
    level = degrees - np.array([lon, lat, lon, lat])[:, None]
    # The margin covers the rounding of both the boxes and the point that is searched from.
    level += (8 * float(np.spacing(np.float32(level.max()))) + 1e-12) * np.array([-1, -1, 1, 1])[:, None]

    order = _hilbert_order((level[0] + level[2]) * np.cos(np.radians(lat)), level[1] + level[3])
    level = level[:, order]
    frames: list[Float32s] = []
    boxes: list[UInt8s] = []
    while not frames or level.shape[1] > 1:
        groups = np.arange(0, level.shape[1], FAN)
        low, high = np.minimum.reduceat(level[:2], groups, 1), np.maximum.reduceat(level[2:], groups, 1)
        size = (high - low) / _STEPS
        node = np.arange(level.shape[1]) // FAN
        steps = [
            rounded((side - low[:, node]) / size[:, node])
            for rounded, side in ((np.floor, level[:2]), (np.ceil, level[2:]))
        ]
        padded = np.pad(np.minimum(np.concatenate(steps), _STEPS).astype(np.uint8), ((0, 0), (0, -len(node) % FAN)))
        boxes.insert(0, padded.reshape(4, -1, FAN).transpose(1, 0, 2))
        frames.insert(0, np.concatenate([low, size]).T.astype(np.float32))
        level = np.concatenate([low, high])
    nodes = (np.ascontiguousarray(np.concatenate(frames)), np.ascontiguousarray(np.concatenate(boxes)))
    return RTree(lon, lat, *nodes, first_children(len(edge)), edge[order], point[order])


def spatial_order(tree: RTree, lat: Floats, lon: Floats) -> Int64s:
    """Return an order of points, by the cells of a grid over the tree, in which searches find much in the caches."""
    west, south = tree.frames[0, :2].tolist()  # The tree's middle is at 0, 0.
    cell = np.zeros(len(lat), np.uint16)
    for degrees, middle, low in ((lat, tree.lat, south), (lon, tree.lon, west)):
        row = (degrees - (middle + low)) * (128 / max(-low, 1e-9))
        cell = cell << 8 | np.fmin(np.fmax(row, 0), 255).astype(np.uint16)
    return np.argsort(cell, kind="stable")


def _hilbert_order(east: Floats, north: Floats) -> Int64s:
    """Return the order of points along a Hilbert curve. Points that are close in it are close on the map."""
    scale = (2**20 - 1) / max(float(np.ptp(east)), float(np.ptp(north)), 1e-9)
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
    at = lon * UNITS_PER_DEGREE, lat * UNITS_PER_DEGREE
    best_edge, best_point = NONE, NONE
    least_tie = most_tie = (radius * UNITS_PER_DEGREE) ** 2  # Squared distances between these tie with the best.
    most_key, level, node = _key(float32(radius * radius)) | FAN - 1, -1, 0
    while True:
        run = node - len(tree.boxes)
        if run < 0:
            level += 1
            stack.first_child[level] = tree.first_child[unsigned(node)]
            _prefetch_runs(tree, int64(node))
            _write_keys(tree, int64(node), x, y, float32(lon_scale), stack.keys, int64(level))
        elif _fits(index, _edge_of(index, run), wanted):
            edge = tree.edge[run]
            gap, point = _nearest_in_run(index.shapes, edge, tree.point[run], at, lon_scale)
            if gap < least_tie or (gap <= most_tie and edge < best_edge):
                best_edge, best_point = edge, point
                rounding = gap * 1e-6 + 1e-8
                least_tie, most_tie = gap - rounding, gap + rounding
                most_key = _key(float32(most_tie * UNITS_PER_DEGREE**-2.0)) | FAN - 1
        key = take_least(stack.keys, level)
        while key > most_key:
            if level == 0:
                return best_edge, best_point
            level -= 1
            key = take_least(stack.keys, level)
        node = stack.first_child[unsigned(level)] + (key & FAN - 1)


@step
def _prefetch_runs(tree: RTree, node: int) -> None:
    """Start loading a node's runs, if its children are runs."""
    first = max(int64(tree.first_child[unsigned(node)]) - len(tree.boxes), 0)
    for run in (first, first + FAN - 1):
        prefetch(tree.edge, run)
        prefetch(tree.point, run)


@step
def _edge_of(index: SnapIndex, run: int) -> int:
    """Return a run's edge, and start loading its points."""
    edge, point = index.tree.edge[unsigned(run)], index.tree.point[unsigned(run)]
    prefetch(index.shapes.first_point, edge + 1)
    prefetch(index.shapes.x, point)
    prefetch(index.shapes.y, point)
    return int64(edge)


@step
def _fits(index: SnapIndex, edge: int, wanted: int) -> bool:
    if wanted == ANY_EDGE:
        return bool(index.grade[edge] != UNUSABLE)
    fits: bool = index.grade[edge] == GOOD and (wanted == ANY_GOOD_EDGE or index.name[edge] == wanted)
    return fits


@step
def _key(gap: float) -> int:
    return int32(np.float32(gap).view(np.int32))


@step
def _write_keys(tree: RTree, node: int, x: float, y: float, lon_scale: float, keys: Int32s, level: int) -> None:
    frame = tree.frames[unsigned(node)]
    child_count = int32(tree.first_child[unsigned(node + 1)] - tree.first_child[unsigned(node)])
    write_box_keys(
        tree.boxes, node, (x - frame[0], y - frame[1], frame[2], frame[3], lon_scale), child_count, keys, level
    )


@step
def child_box(tree: RTree, node: int, slot: int) -> tuple[float, float, float, float]:
    """Return the west, south, east and north of one of a node's children, in degrees from the tree's middle."""
    west, south, width, height = tree.frames[node, 0], tree.frames[node, 1], tree.frames[node, 2], tree.frames[node, 3]
    box = tree.boxes[node]
    return (
        west + box[0, slot] * width,
        south + box[1, slot] * height,
        west + box[2, slot] * width,
        south + box[3, slot] * height,
    )


@step
def _nearest_in_run(
    shapes: Shapes, edge: int, first: int, at: tuple[float, float], lon_scale: float
) -> tuple[float, int]:
    """Return the squared distance, in UNITS_PER_DEGREE, to the nearest segment of a run, and its first point."""
    stop = min(first + RUN, shapes.first_point[edge + 1] - 1)
    if first + RUN < len(shapes.x) and not shapes.crosses_180:
        gap, slot = nearest_of_eight(shapes.x, shapes.y, first, stop - first, (at[0], at[1], lon_scale))
        return gap, first + slot
    least, nearest = math.inf, int64(first)
    x, y = x_y(shapes, int64(first))
    for point in range(first, stop):
        next_x, next_y = x_y(shapes, point + 1)
        east, north, run, rise = (at[0] - x) * lon_scale, at[1] - y, (next_x - x) * lon_scale, next_y - y
        share = min(max((east * run + north * rise) / (run * run + rise * rise + 1e-30), 0.0), 1.0)
        east, north = east - share * run, north - share * rise
        gap = east * east + north * north
        least, nearest, x, y = min(least, gap), point if gap < least else nearest, next_x, next_y
    return least, nearest
