"""Searches in a contraction hierarchy. Both sides only climb, so each settles a few hundred nodes at most."""

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs
from halfway.search.dijkstra.frontier import Frontier, clear, reach, relax, take_cheapest, trace
from halfway.search.dijkstra.heap import least_cost
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.unpacking import Trail, unpack
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import hot_kernel, kernel, step


@step
def begin_upward(side: Frontier, rank: Int32s, ends: Arcs, row: int) -> None:
    clear(side)
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        reach(side, rank[ends.head[link]], ends.weight[link], ends.extra_weight[link], NONE)


@step
def settle_upward(links: Arcs, opposite: Arcs, side: Frontier) -> int:
    """Settle the next node and return it; or NONE if it is stalled, since a way down from a higher node is cheaper."""
    node = take_cheapest(side)
    if node == NONE:
        return NONE
    from_above = INFINITY
    for arc in range(opposite.first_out[node], opposite.first_out[node + 1]):
        from_above = min(from_above, side.cost[opposite.head[arc]] + opposite.weight[arc])
    if from_above < side.cost[node]:
        return NONE
    relax(links, side, node)
    return node


@step
def _meet(
    index: Hierarchy, forward_side: Frontier, backward_side: Frontier, sources: Arcs, targets: Arcs, row: int
) -> tuple[int, int, int]:
    """Return the cost and the extra weight of a cheapest path between one row's ends, and its highest node or NONE."""
    begin_upward(forward_side, index.rank, sources, row)
    begin_upward(backward_side, index.rank, targets, row)
    # What the other side adds to a cost is at least what its end begins with, which may be negative.
    forward_floor, backward_floor = least_cost(forward_side.queue), least_cost(backward_side.queue)
    best, meeting = TOO_FAR, NONE
    while True:
        next_forward, next_backward = (
            least_cost(forward_side.queue) + backward_floor,
            least_cost(backward_side.queue) + forward_floor,
        )
        if min(next_forward, next_backward) >= best:
            break
        node = (
            settle_upward(index.up, index.down, forward_side)
            if next_forward <= next_backward
            else settle_upward(index.down, index.up, backward_side)
        )
        if node != NONE and forward_side.cost[node] + backward_side.cost[node] < best:
            best, meeting = forward_side.cost[node] + backward_side.cost[node], node
    if meeting == NONE:
        return INFINITY, 0, NONE
    return best, forward_side.extra_weight[meeting] + backward_side.extra_weight[meeting], meeting


@kernel
def hierarchy_pairs(
    index: Hierarchy,
    forward_side: Frontier,
    backward_side: Frontier,
    sources: Arcs,
    targets: Arcs,
    cost: Int64s,
    extra_weight: Int64s,
) -> None:
    """Write the cost and the extra weight for each row of the ends."""
    for row in range(len(cost)):
        cost[row], extra_weight[row], _ = _meet(index, forward_side, backward_side, sources, targets, row)


@hot_kernel
def hierarchy_path(
    index: Hierarchy,
    forward_side: Frontier,
    backward_side: Frontier,
    sources: Arcs,
    targets: Arcs,
    row: int,
    trail: Trail,
) -> tuple[int, int]:
    """Write the path between one row's ends into the trail if it fits. Return its cost and its node count."""
    cost, _, meeting = _meet(index, forward_side, backward_side, sources, targets, row)
    return cost, 0 if meeting == NONE else unpack(
        index, trail, trace(forward_side, backward_side, meeting, trail.ranks)
    )
