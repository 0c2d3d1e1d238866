"""Searches in a contraction hierarchy. Both sides only climb, so each settles a few hundred nodes at most."""

from halfway.arrays import Int32s, Int64s
from halfway.kernels import hot_kernel, kernel, step
from halfway.search.arcs import INFINITY, NONE, TOO_FAR
from halfway.search.frontier import Frontier, clear, reach, relax, take_cheapest, trace
from halfway.search.heap import least_cost
from halfway.search.hierarchy import Hierarchy
from halfway.search.labels import Labels
from halfway.search.links import Links
from halfway.search.unpacking import Trail, unpack


@step
def _begin(side: Frontier, rank: Int32s, ends: Links, row: int) -> None:
    clear(side)
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        reach(side, rank[ends.head[link]], ends.weight[link], ends.tally[link], NONE)


@step
def _climb(links: Links, opposite: Links, side: Frontier) -> int:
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
    index: Hierarchy, ahead: Frontier, behind: Frontier, sources: Links, targets: Links, row: int
) -> tuple[int, int, int]:
    """Return the cost and the tally of a cheapest path between one row's ends, and its highest node or NONE."""
    _begin(ahead, index.rank, sources, row)
    _begin(behind, index.rank, targets, row)
    # What the other side adds to a cost is at least what its end begins with, which may be negative.
    floor_ahead, floor_behind = least_cost(ahead.queue), least_cost(behind.queue)
    best, meeting = TOO_FAR, NONE
    while True:
        next_ahead, next_behind = least_cost(ahead.queue) + floor_behind, least_cost(behind.queue) + floor_ahead
        if min(next_ahead, next_behind) >= best:
            break
        node = (
            _climb(index.up, index.down, ahead) if next_ahead <= next_behind else _climb(index.down, index.up, behind)
        )
        if node != NONE and ahead.cost[node] + behind.cost[node] < best:
            best, meeting = ahead.cost[node] + behind.cost[node], node
    if meeting == NONE:
        return INFINITY, 0, NONE
    return best, ahead.tally[meeting] + behind.tally[meeting], meeting


@kernel
def hierarchy_pairs(
    index: Hierarchy, ahead: Frontier, behind: Frontier, sources: Links, targets: Links, cost: Int64s, tally: Int64s
) -> None:
    """Write the cost and the tally for each row of the ends."""
    for row in range(len(cost)):
        cost[row], tally[row], _ = _meet(index, ahead, behind, sources, targets, row)


@hot_kernel
def hierarchy_path(
    index: Hierarchy, ahead: Frontier, behind: Frontier, sources: Links, targets: Links, row: int, trail: Trail
) -> tuple[int, int]:
    """Write the path between one row's ends into the trail if it fits. Return its cost and its node count."""
    cost, _, meeting = _meet(index, ahead, behind, sources, targets, row)
    return cost, 0 if meeting == NONE else unpack(index, trail, trace(ahead, behind, meeting, trail.ranks))


@kernel
def search_spaces(links: Links, opposite: Links, rank: Int32s, side: Frontier, ends: Links, out: Labels) -> int:
    """Write the nodes that the search from each end settles, as its label. Return how many ends there was room for."""
    entry = 0
    for row in range(len(ends.first_out) - 1):
        _begin(side, rank, ends, row)
        while side.queue.size[0]:
            node = _climb(links, opposite, side)
            if node != NONE:
                if entry == len(out.hub):
                    return row
                out.hub[entry], out.cost[entry], out.tally[entry] = node, side.cost[node], side.tally[node]
                entry += 1
        out.first[row + 1] = entry
    return len(ends.first_out) - 1
