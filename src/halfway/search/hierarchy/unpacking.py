"""Spell out a path through a hierarchy as the nodes of the graph."""

from typing import NamedTuple

import numpy as np

from halfway.search.hierarchy.hierarchy import Hierarchy, arc_between
from halfway.support.arrays import Int32s
from halfway.support.kernels import int64, prefetch, step


class Trail(NamedTuple):
    """Room for one path."""

    ranks: Int32s  # Those that the path climbs and descends.
    nodes: Int32s
    shortcuts: Int32s  # A queue of rows: a shortcut, and the places in `nodes` of its low end and of its high end.


def new_trail(room: int) -> Trail:
    return Trail(np.empty(2 * room, np.int32), np.empty(room, np.int32), np.empty((room + 1, 3), np.int32))


@step
def unpack(index: Hierarchy, trail: Trail, rank_count: int) -> int:
    """Return how many nodes the path has, and write them if they fit."""
    trail.nodes[0] = index.node[trail.ranks[0]]
    place = queued = 0
    for i in range(1, rank_count):
        tail, head = trail.ranks[i - 1], trail.ranks[i]
        climbs = head < tail
        arc = arc_between(index.up, tail, head) if climbs else arc_between(index.down, head, tail)
        before, place = place, place + index.hops[arc]
        if place < len(trail.nodes):
            trail.nodes[place] = index.node[head]
            queued = _queue(index, trail, queued, arc, before if climbs else place, place if climbs else before)
    # Each node's place is known from the hops, so the order is free. Breadth first, many rows load from memory at once.
    done = 0
    while done < queued:
        arc, low, high = trail.shortcuts[done, 0], trail.shortcuts[done, 1], trail.shortcuts[done, 2]
        middle = low + (index.halves[arc, 3] if low < high else -index.halves[arc, 3])
        trail.nodes[middle] = index.halves[arc, 0]
        queued = _queue(index, trail, queued, index.halves[arc, 1], int64(middle), int64(low))
        queued = _queue(index, trail, queued, index.halves[arc, 2], int64(middle), int64(high))
        done += 1
    return place + 1


@step
def _queue(index: Hierarchy, trail: Trail, queued: int, arc: int, low: int, high: int) -> int:
    """Queue an arc if it is a shortcut, without a branch that the processor would have to guess."""
    is_shortcut = abs(high - low) > 1
    trail.shortcuts[queued, 0], trail.shortcuts[queued, 1], trail.shortcuts[queued, 2] = arc, low, high
    prefetch(index.halves, 4 * arc * is_shortcut)
    return queued + is_shortcut
