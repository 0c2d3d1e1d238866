"""The paper's search made exact, still level by level with plain queues.

Each side has its own costs and queues a node again whenever its cost falls. It does not scan a node that costs more
than half of the best meeting so far: every node of a shortest path is within half its cost of one end or the other.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, PlainArcs
from halfway.search.paper.queues import Queues, begin_level, empty_queues, enqueue, from_root, has_level
from halfway.search.path import Path
from halfway.support.arrays import Bools, Int32s, Int64s
from halfway.support.kernels import kernel, step


class Side(NamedTuple):
    """The search from one end."""

    arcs: PlainArcs
    queues: Queues
    waiting: Bools  # In either queue, and not yet scanned there.
    cost: Int64s
    parent: Int32s


class Meeting(NamedTuple):
    """The node through which the cheapest path found so far leads. Each array holds one number."""

    node: Int32s
    cost: Int64s


def levels_path(
    forward: PlainArcs, backward: PlainArcs, source: int, target: int, cost: Callable[[int], float]
) -> Path | None:
    """Return a shortest path, or None."""
    return run_levels(forward, backward, source, target, cost)[0]


def run_levels(
    forward: PlainArcs, backward: PlainArcs, source: int, target: int, cost: Callable[[int], float]
) -> tuple[Path | None, int]:
    """Return a shortest path or None, and how many arcs were scanned."""
    from_source, from_target = _fresh_side(forward), _fresh_side(backward)
    meeting = Meeting(np.full(1, NONE, np.int32), np.full(1, INFINITY, np.int64))
    scanned = _search(from_source, from_target, source, target, meeting)
    node = meeting.node.item()
    if node == NONE:
        return None, scanned
    nodes = from_root(from_source.parent, node)[:-1] + from_root(from_target.parent, node)[::-1]
    return Path(nodes, cost(meeting.cost.item())), scanned


def _fresh_side(arcs: PlainArcs) -> Side:
    count = len(arcs.first_out) - 1
    return Side(
        arcs,
        empty_queues(count),
        waiting=np.zeros(count, np.bool_),
        cost=np.full(count, INFINITY, np.int64),
        parent=np.full(count, NONE, np.int32),
    )


@kernel
def _search(from_source: Side, from_target: Side, source: int, target: int, meeting: Meeting) -> int:
    _lower(from_source, from_target, meeting, source, 0, NONE)
    _lower(from_target, from_source, meeting, target, 0, NONE)
    scanned = 0
    while has_level(from_source.queues) or has_level(from_target.queues):
        scanned += _scan_level(from_source, from_target, meeting)
        scanned += _scan_level(from_target, from_source, meeting)
        if meeting.node[0] == NONE and not (has_level(from_source.queues) and has_level(from_target.queues)):
            break  # One side has seen all that it can reach, and the other end was not there.
    return scanned


@step
def _scan_level(side: Side, other: Side, meeting: Meeting) -> int:
    """Scan one level of one side, and return the number of arcs."""
    arcs = side.arcs
    scanned = 0
    for node in side.queues.current[: begin_level(side.queues)]:
        side.waiting[node] = False
        if 2 * side.cost[node] > meeting.cost[0]:
            continue
        for arc in range(arcs.first_out[node], arcs.first_out[node + 1]):
            scanned += 1
            cost = side.cost[node] + arcs.weight[arc]
            if cost < side.cost[arcs.head[arc]]:
                _lower(side, other, meeting, arcs.head[arc], cost, node)
    return scanned


@step
def _lower(side: Side, other: Side, meeting: Meeting, node: int, cost: int, parent: int) -> None:
    """Give a node a lower cost, have it scanned again, and see whether the sides now meet more cheaply there."""
    side.cost[node] = cost
    side.parent[node] = parent
    if not side.waiting[node]:
        side.waiting[node] = True
        enqueue(side.queues, node)
    if cost + other.cost[node] < meeting.cost[0]:
        meeting.node[0] = node
        meeting.cost[0] = cost + other.cost[node]
