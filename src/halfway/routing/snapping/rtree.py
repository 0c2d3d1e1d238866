"""A packed R-tree of the streets' straight segments, and the search for the one nearest to a point."""

from typing import NamedTuple

import numpy as np

from halfway.routing.graph.shapes import Shapes
from halfway.routing.snapping.grades import GOOD
from halfway.search.arcs import NONE
from halfway.support.arrays import Float32s, Int32s, Int64s, UInt8s, row_of_each
from halfway.support.kernels import float32, int64, kernel, step

FAN = 16
STACK_SIZE = 10 * FAN  # No tree that fits in memory is ten levels deep.
ANY_EDGE = -2
ANY_GOOD_EDGE = -1
_NOWHERE = 1e6  # Where the unused slots of a node are, in degrees.


class Tree(NamedTuple):
    """Node 0 is the root. Coordinates are degrees from (lon, lat), so that 32 bits hold them to well under a metre."""

    lon: float
    lat: float
    # slots[node] has the rows x1, y1, x2, y2, with a column for each child: its box, or in a leaf a segment's ends.
    slots: Float32s
    first_child: Int32s  # By inner node. The leaves come after those.
    point: Int32s  # By segment, in the leaves' order: its first point.
    edge: Int32s
    grade: UInt8s  # By edge, from here on.
    name: Int32s


class Stack(NamedTuple):
    node: Int32s
    gap: Float32s
    child_gap: Float32s


def new_stack() -> Stack:
    return Stack(np.empty(STACK_SIZE, np.int32), np.empty(STACK_SIZE, np.float32), np.empty(FAN, np.float32))


def build_tree(shapes: Shapes, grade: UInt8s, name: Int32s) -> Tree:
    lon, lat = float(shapes.lon.min() + shapes.lon.max()) / 2, float(shapes.lat.min() + shapes.lat.max()) / 2
    x, y = (shapes.lon - lon).astype(np.float32), (shapes.lat - lat).astype(np.float32)
    point = np.delete(np.arange(len(x), dtype=np.int32), shapes.first_point[1:] - 1)
    east, north = (x[point] + x[point + 1]) * np.float32(np.cos(np.radians(lat))), y[point] + y[point + 1]
    scale = np.float32((2**20 - 1) / max(np.ptp(east), np.ptp(north), 1e-9))
    place = np.empty(len(point), np.int64)
    _hilbert_places(
        ((east - east.min()) * scale).astype(np.int32), ((north - north.min()) * scale).astype(np.int32), place
    )
    point = point[np.argsort(place)]

    level = np.stack([x[point], y[point], x[point + 1], y[point + 1]])
    levels: list[Float32s] = []
    while not levels or level.shape[1] > 1:
        padded = np.pad(level, ((0, 0), (0, -level.shape[1] % FAN)), constant_values=_NOWHERE)
        levels.append(padded.reshape(4, -1, FAN).transpose(1, 0, 2))
        groups = np.arange(0, level.shape[1], FAN)
        low = np.minimum.reduceat(np.minimum(level[:2], level[2:]), groups, axis=1)
        level = np.concatenate([low, np.maximum.reduceat(np.maximum(level[:2], level[2:]), groups, axis=1)])
    levels.reverse()
    next_level = np.cumsum([len(nodes) for nodes in levels])
    first_child = [start + FAN * np.arange(len(nodes)) for start, nodes in zip(next_level, levels[:-1], strict=False)]
    return Tree(
        lon,
        lat,
        np.ascontiguousarray(np.concatenate(levels)),
        np.concatenate([np.zeros(0, np.int64), *first_child]).astype(np.int32),
        point,
        row_of_each(shapes.first_point)[point],
        grade,
        name,
    )


@kernel
def _hilbert_places(xs: Int32s, ys: Int32s, place: Int64s) -> None:
    """Write how far along a Hilbert curve each cell is. Cells that are close on the curve are close on the map."""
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
def nearest_segment(tree: Tree, stack: Stack, x: float, y: float, squeeze: float, radius: float, wanted: int) -> int:
    """Return the nearest segment within a radius, in degrees of latitude, or NONE.

    `squeeze` is the width of a degree of longitude there. `wanted` is ANY_EDGE, ANY_GOOD_EDGE or a good edge's name.
    """
    best, best_gap = NONE, float32(radius * radius)
    stack.node[0], stack.gap[0], depth = 0, 0, 1
    while depth:
        depth -= 1
        node = stack.node[depth]
        if stack.gap[depth] >= best_gap:
            continue
        if node < len(tree.first_child):
            _gaps_to_boxes(tree.slots[node], float32(x), float32(y), float32(squeeze), stack.child_gap)
            depth = _push_children(stack, depth, tree.first_child[node], best_gap)
            continue
        _gaps_to_segments(tree.slots[node], float32(x), float32(y), float32(squeeze), stack.child_gap)
        for slot in range(FAN):
            segment = (node - len(tree.first_child)) * FAN + slot
            if stack.child_gap[slot] < best_gap and (wanted == ANY_EDGE or _fits(tree, tree.edge[segment], wanted)):
                best, best_gap = segment, stack.child_gap[slot]
    return best


@step
def _fits(tree: Tree, edge: int, wanted: int) -> bool:
    fits: bool = tree.grade[edge] == GOOD and (wanted == ANY_GOOD_EDGE or tree.name[edge] == wanted)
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
def _gaps_to_boxes(slots: Float32s, x: float, y: float, squeeze: float, gap: Float32s) -> None:
    """Write the squared distances."""
    for slot in range(len(gap)):
        east = max(max(slots[0, slot] - x, x - slots[2, slot]), float32(0)) * squeeze
        north = max(max(slots[1, slot] - y, y - slots[3, slot]), float32(0))
        gap[slot] = east * east + north * north


@step
def _gaps_to_segments(slots: Float32s, x: float, y: float, squeeze: float, gap: Float32s) -> None:
    """Write the squared distances."""
    for slot in range(len(gap)):
        east, north = (x - slots[0, slot]) * squeeze, y - slots[1, slot]
        run, rise = (slots[2, slot] - slots[0, slot]) * squeeze, slots[3, slot] - slots[1, slot]
        share = (east * run + north * rise) / (run * run + rise * rise + float32(1e-30))
        share = min(max(share, float32(0)), float32(1))
        east, north = east - share * run, north - share * rise
        gap[slot] = east * east + north * north
