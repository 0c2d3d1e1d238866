"""Unpack the shortcuts of a path through a hierarchy into the nodes of the graph."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import NONE
from halfway.search.hierarchy.hierarchy import Hierarchy, arc_between, arc_of_step, is_undirected, middle_of
from halfway.search.hierarchy.upward import reverse_ranks
from halfway.support.arrays import Int32s
from halfway.support.kernels import int64, kernel, prefetch, step, unsigned

_MOST_NODES = 2**31 - 1


class PathBuffer(NamedTuple):
    """Room for one path."""

    ranks: Int32s  # Those that the path ascends and descends; and then the stack for unpacking them.
    nodes: Int32s


def new_path_buffer(capacity: int) -> PathBuffer:
    """Return room for a path of `capacity` nodes, which must be at least as many as the graph has."""
    return PathBuffer(np.empty(4 * capacity + 64, np.int32), np.empty(capacity, np.int32))


class UnpackedShortcuts(NamedTuple):
    """The inner nodes of arc a, from its lower end to its higher, are nodes[first[a] : first[a + 1]].

    Copying them is ten times as quick as following each shortcut's middle. The table is derived for many paths only.
    """

    first: Int32s
    nodes: Int32s


NOT_UNPACKED = UnpackedShortcuts(np.zeros(0, np.int32), np.zeros(0, np.int32))


def unpack_shortcuts(hierarchy: Hierarchy, budget_bytes: int) -> UnpackedShortcuts:
    """Return the inner nodes of every shortcut, or NOT_UNPACKED if they do not fit in the budget."""
    arc_count, directions = len(hierarchy.up.head), 1 if is_undirected(hierarchy) else 2
    if 12 * arc_count > budget_bytes:
        return NOT_UNPACKED
    first, halves = np.zeros(arc_count + 1, np.int32), np.empty((arc_count, 2), np.int32)
    _find_halves(hierarchy, directions, halves, first[1:])
    if first.sum() > min(budget_bytes // 4 - 3 * arc_count, _MOST_NODES - 1):
        return NOT_UNPACKED
    unpacked = UnpackedShortcuts(np.cumsum(first, out=first), np.empty(first[-1], np.int32))
    _join_halves(hierarchy, directions, halves, unpacked)
    return unpacked


@kernel
def _find_halves(hierarchy: Hierarchy, directions: int, halves: Int32s, inner_count: Int32s) -> None:
    """Write each shortcut's arcs from its middle to its lower end and to its higher end, and its inner node count."""
    for rank in range(len(hierarchy.rank) - 1, -1, -1):
        for downwards in range(directions):
            arcs, opposite = (hierarchy.down, hierarchy.up) if downwards else (hierarchy.up, hierarchy.down)
            for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
                middle = middle_of(hierarchy, int64(arc))
                if middle != NONE:
                    low, high = arc_between(opposite, middle, rank), arc_between(arcs, middle, int64(arcs.head[arc]))
                    halves[arc, 0], halves[arc, 1] = low, high
                    if min(low, high) != NONE:
                        inner_count[arc] = min(int64(inner_count[low]) + 1 + inner_count[high], _MOST_NODES)


@kernel
def _join_halves(hierarchy: Hierarchy, directions: int, halves: Int32s, unpacked: UnpackedShortcuts) -> None:
    for rank in range(len(hierarchy.rank) - 1, -1, -1):
        for downwards in range(directions):
            first_out = hierarchy.down.first_out if downwards else hierarchy.up.first_out
            for arc in range(first_out[rank], first_out[rank + 1]):
                if unpacked.first[arc] < unpacked.first[arc + 1]:
                    count = _copy(unpacked, halves[arc, 0], True, unpacked.nodes, int64(unpacked.first[arc]))
                    unpacked.nodes[count] = hierarchy.node[middle_of(hierarchy, int64(arc))]
                    _copy(unpacked, halves[arc, 1], False, unpacked.nodes, count + 1)


@step
def _copy(unpacked: UnpackedShortcuts, arc: int, downwards: bool, nodes: Int32s, count: int) -> int:
    """Append an arc's inner nodes to the first `count` nodes if they fit. Return the new count either way."""
    start, size = unpacked.first[arc], unpacked.first[arc + 1] - unpacked.first[arc]
    if count + size <= len(nodes):
        for i in range(size):
            nodes[unsigned(count + i)] = unpacked.nodes[unsigned(start + size - 1 - i if downwards else start + i)]
    return int64(count + size)


@step
def unpack(hierarchy: Hierarchy, unpacked: UnpackedShortcuts, path: PathBuffer, rank_count: int) -> int:
    """Return how many nodes the path through the first `rank_count` ranks has, and write them if they fit."""
    path.nodes[0] = hierarchy.node[path.ranks[0]]
    if len(unpacked.first):
        return _unpack_by_copying(hierarchy, unpacked, path, rank_count)
    # The stack holds the ranks still to visit, the next on top. A shortcut to that one pushes its middle.
    stack, count = path.ranks, 1
    reverse_ranks(stack, int64(0), rank_count)
    rank, top = int64(stack[rank_count - 1]), rank_count - 2
    while top >= 0:
        middle = middle_of(hierarchy, arc_of_step(hierarchy, rank, int64(stack[top])))
        if middle == NONE:
            rank, top = int64(stack[top]), top - 1
            if count < len(path.nodes):
                path.nodes[count] = hierarchy.node[rank]
            count += 1
        else:
            # The second half is looked up much later, so it has time to load.
            prefetch(hierarchy.up.head, hierarchy.up.first_out[middle])
            top += 1
            stack[top] = middle
    return count


@step
def _unpack_by_copying(hierarchy: Hierarchy, unpacked: UnpackedShortcuts, path: PathBuffer, rank_count: int) -> int:
    ranks, arcs, count = path.ranks, path.ranks[rank_count:], int64(1)
    # Loops of their own let the processor load all the arcs' offsets at once, and then all their nodes.
    for i in range(rank_count - 1):
        arcs[i] = arc_of_step(hierarchy, int64(ranks[i]), int64(ranks[i + 1]))
        prefetch(unpacked.first, arcs[i])
        prefetch(hierarchy.node, ranks[i + 1])
    for i in range(rank_count - 1):
        prefetch(unpacked.nodes, unpacked.first[arcs[i]])
    for i in range(rank_count - 1):
        count = _copy(unpacked, arcs[i], ranks[i] < ranks[i + 1], path.nodes, count)
        if count < len(path.nodes):
            path.nodes[count] = hierarchy.node[ranks[i + 1]]
        count += 1
    return count
