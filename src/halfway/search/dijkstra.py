"""Dijkstra's algorithm: from both ends for a pair, and from one end for many targets. It needs no index."""

import numpy as np

from halfway.arrays import Int32s, Int64s
from halfway.kernels import kernel, step
from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs
from halfway.search.frontier import Frontier, begin, new_frontier, relax, take_cheapest, trace
from halfway.search.heap import least_cost
from halfway.search.links import Links, at_node


@step
def _settle_next(links: Links, side: Frontier) -> int:
    node = take_cheapest(side)
    if node != NONE:
        relax(links, side, node)
    return node


@kernel
def dijkstra_path(
    forward: Links,
    backward: Links,
    ahead: Frontier,
    behind: Frontier,
    sources: Links,
    targets: Links,
    row: int,
    nodes: Int32s,
) -> tuple[int, int, int]:
    """Search between one row's ends. Write the path into `nodes`; return its cost, its tally and its node count."""
    begin(ahead, sources, row)
    begin(behind, targets, row)
    best, meeting = TOO_FAR, NONE
    # A path that neither side has settled a node of costs at least the two queues' least costs together.
    while ahead.queue.size[0] and behind.queue.size[0] and least_cost(ahead.queue) + least_cost(behind.queue) < best:
        # Growing the shorter queue keeps the searches small, and ends them soon when one is shut in.
        if ahead.queue.size[0] <= behind.queue.size[0]:
            node = _settle_next(forward, ahead)
        else:
            node = _settle_next(backward, behind)
        if node != NONE and ahead.cost[node] + behind.cost[node] < best:
            best, meeting = ahead.cost[node] + behind.cost[node], node
    if meeting == NONE:
        return INFINITY, 0, 0
    return best, ahead.tally[meeting] + behind.tally[meeting], trace(ahead, behind, meeting, nodes)


@kernel
def sweep(links: Links, side: Frontier, sources: Links, row: int) -> None:
    """Search from one row's end until every node that it reaches is settled."""
    begin(side, sources, row)
    while side.queue.size[0]:
        _settle_next(links, side)


@kernel
def read_off(side: Frontier, targets: Links, cost: Int64s, tally: Int64s) -> None:
    """After a sweep, write the cost and the tally of the way to each target."""
    for row in range(len(cost)):
        cost[row], tally[row] = TOO_FAR, 0
        for link in range(targets.first_out[row], targets.first_out[row + 1]):
            node = targets.head[link]
            if side.cost[node] + targets.weight[link] < cost[row]:
                cost[row], tally[row] = side.cost[node] + targets.weight[link], side.tally[node] + targets.tally[link]


def costs_from(arcs: Arcs, source: int) -> tuple[Int64s, Int32s]:
    """Return each node's cost from the source (or INFINITY), and its parent on a cheapest path (or NONE)."""
    links = Links(*arcs, np.zeros(len(arcs.head), np.int64))
    side = new_frontier(links)
    side.parent.fill(NONE)
    sweep(links, side, at_node(source), 0)
    return side.cost, side.parent
