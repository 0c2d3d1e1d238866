"""Dijkstra's algorithm: bidirectional for a pair, and one-to-all for many targets. It needs no index."""

import numpy as np

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs, PlainArcs, at_node
from halfway.search.dijkstra.frontier import Frontier, begin, new_frontier, relax, take_cheapest, trace
from halfway.search.dijkstra.heap import least_cost
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import kernel, step


@step
def _settle_next(arcs: Arcs, side: Frontier) -> int:
    node = take_cheapest(side)
    if node != NONE:
        relax(arcs, side, node)
    return node


@kernel
def dijkstra_path(
    forward: Arcs,
    backward: Arcs,
    forward_side: Frontier,
    backward_side: Frontier,
    sources: Arcs,
    targets: Arcs,
    row: int,
    nodes: Int32s,
) -> tuple[int, int, int]:
    """Search between one row's endpoints. Write the path into `nodes`; return its cost, extra weight and size."""
    begin(forward_side, sources, row)
    begin(backward_side, targets, row)
    best, meeting = TOO_FAR, NONE
    # A path that neither side has settled a node of costs at least the two queues' least costs together.
    while (
        forward_side.queue.size[0]
        and backward_side.queue.size[0]
        and least_cost(forward_side.queue) + least_cost(backward_side.queue) < best
    ):
        # Growing the shorter queue keeps the searches small, and stops them soon when one is shut in.
        if forward_side.queue.size[0] <= backward_side.queue.size[0]:
            node = _settle_next(forward, forward_side)
        else:
            node = _settle_next(backward, backward_side)
        if node != NONE and forward_side.cost[node] + backward_side.cost[node] < best:
            best, meeting = forward_side.cost[node] + backward_side.cost[node], node
    if meeting == NONE:
        return INFINITY, 0, 0
    return (
        best,
        forward_side.extra_weight[meeting] + backward_side.extra_weight[meeting],
        trace(forward_side, backward_side, meeting, nodes),
    )


@kernel
def one_to_all(arcs: Arcs, side: Frontier, sources: Arcs, row: int) -> None:
    """Search from one row's endpoint until every node that it reaches is settled."""
    begin(side, sources, row)
    while side.queue.size[0]:
        _settle_next(arcs, side)


@kernel
def read_targets(side: Frontier, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
    """After a one-to-all search, write the cost and the extra weight of the way to each target."""
    for row in range(len(cost)):
        cost[row], extra_weight[row] = TOO_FAR, 0
        for arc in range(targets.first_out[row], targets.first_out[row + 1]):
            node = targets.head[arc]
            if side.cost[node] + targets.weight[arc] < cost[row]:
                cost[row], extra_weight[row] = (
                    side.cost[node] + targets.weight[arc],
                    side.extra_weight[node] + targets.extra_weight[arc],
                )


def costs_from(arcs: PlainArcs, source: int) -> tuple[Int64s, Int32s]:
    """Return each node's cost from the source (or INFINITY), and its parent on a cheapest path (or NONE)."""
    with_extra_weight = Arcs(*arcs, np.zeros(len(arcs.head), np.int64))
    side = new_frontier(with_extra_weight)
    side.parent.fill(NONE)
    one_to_all(with_extra_weight, side, at_node(source), 0)
    return side.cost, side.parent
