"""The upward search from one endpoint of a query.

Upward arcs form no cycle, so a node's cost is final once all lower nodes are settled. The search therefore settles
nodes in the order of their ranks rather than of their costs, as the elimination tree query of customizable hierarchies
does. It settles a sixth more nodes than Dijkstra's algorithm, but needs no heap: the queue is a bit for each rank.
"""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, TOO_FAR, Arcs
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs, extra_weight_of
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import bit, highest_bit, int64, prefetch, routine, step, unsigned

_TOP_RANKS = 64 * 64  # Those under the first word of the summary.
_SHORT_LIST = 12


class UpwardSearch(NamedTuple):
    """One thread's scratch. All zeros is its state between searches, so only the pages that are used take memory.

    A parent is `position << 32 | arc`, with the position of the arc's lower end in the list of settled nodes. For an
    arc of the endpoint itself it is `~arc`, which is negative.
    """

    state: Int64s  # For rank r, at 2r its cost less INFINITY, and at 2r + 1 its parent.
    queued: Int64s  # A bit for each rank.
    summary: Int64s  # A bit for each word of `queued` that may not be 0.
    rank: Int32s  # The list of settled nodes, from here on. A node comes after its parent.
    cost: Int64s
    parent: Int64s


def new_upward_search(node_count: int) -> UpwardSearch:
    blocks, capacity = node_count // _TOP_RANKS + 1, node_count + _SHORT_LIST
    state, queued, summary = (np.zeros(size, np.int64) for size in (2 * node_count, 64 * blocks, blocks))
    cost, parent = np.empty((2, capacity), np.int64)
    return UpwardSearch(state, queued, summary, np.empty(capacity, np.int32), cost, parent)


@step
def begin(search: UpwardSearch, rank_of: Int32s, endpoints: Arcs, row: int) -> int:
    """Queue the nodes that one endpoint has arcs to, and return the least weight of those, or INFINITY."""
    least, search.summary[0] = INFINITY, -1
    for arc in range(endpoints.first_out[row], endpoints.first_out[row + 1]):
        rank, weight = unsigned(rank_of[endpoints.head[arc]]), endpoints.weight[arc]
        _reach(search, rank, weight - INFINITY, ~int64(arc))
        search.summary[rank >> 12] |= bit(rank >> 6)
        least = min(least, weight)
    return least


@step
def _reach(search: UpwardSearch, rank: int, cost: int, parent: int) -> None:
    """Record a way to a rank and queue the rank, if the way is the cheapest so far."""
    if cost < search.state[2 * rank]:
        search.state[2 * rank], search.state[2 * rank + 1] = cost, parent
        search.queued[rank >> 6] |= bit(rank)


@routine
def settle(
    arcs: UpwardArcs,
    opposite: UpwardArcs,
    search: UpwardSearch,
    count: int,
    words: tuple[int, int],
    limit: int,
    label_count: int,
) -> int:
    """Settle the ranks in a span of the queue's words, last to first, and return the new length of the list.

    A node that costs `limit` or more, or is stalled, is listed at INFINITY. Arcs are relaxed from the others, unless
    they are among the top `label_count`.
    """
    from_word, to_word = words
    for block in range(from_word >> 6, (to_word >> 6) - 1, -1):
        while search.summary[unsigned(block)]:
            word = unsigned(64 * block + highest_bit(search.summary[unsigned(block)]))
            if word < to_word:
                return count
            while search.queued[word]:
                rank = unsigned(64 * word + highest_bit(search.queued[word]))
                search.queued[word] ^= bit(rank)
                cost, position = search.state[2 * rank], unsigned(count)
                search.rank[position], search.cost[position] = rank, INFINITY
                if cost + INFINITY < limit and not _is_stalled(opposite, search, rank, cost):
                    search.cost[position], search.parent[position] = cost + INFINITY, search.state[2 * rank + 1]
                    if rank >= label_count:
                        _relax(arcs, opposite, search, rank, cost, int64(count) << 32)
                count += 1
            search.summary[unsigned(block)] ^= bit(word)
    return count


@step
def _is_stalled(opposite: UpwardArcs, search: UpwardSearch, rank: int, cost: int) -> bool:
    """Return whether the way down from a higher node is cheaper. Then no cheapest path ascends through this one."""
    for arc in range(unsigned(opposite.first_out[rank]), unsigned(opposite.first_out[rank + 1])):
        if search.state[2 * unsigned(opposite.head[arc])] + opposite.weight[arc] < cost:
            return True
    return False


@step
def _relax(
    arcs: UpwardArcs, opposite: UpwardArcs, search: UpwardSearch, rank: int, cost: int, position_bits: int
) -> None:
    for arc in range(unsigned(arcs.first_out[rank]), unsigned(arcs.first_out[rank + 1])):
        head = unsigned(arcs.head[arc])
        _reach(search, head, cost + arcs.weight[arc], position_bits | int64(arc))
        if rank >= _TOP_RANKS:  # Above, the summary's bits are set from the start.
            search.summary[head >> 12] |= bit(head >> 6)
            for direction in (arcs, opposite):
                prefetch(direction.head, direction.first_out[head])
                prefetch(direction.weight, direction.first_out[head])


@step
def clear(search: UpwardSearch, count: int) -> None:
    """Reset the costs after the queue has run empty. The list of settled nodes stays."""
    for position in range(count):
        search.state[2 * unsigned(search.rank[position])] = 0


@step
def search_to_labels(
    arcs: UpwardArcs,
    opposite: UpwardArcs,
    rank_of: Int32s,
    label_count: int,
    search: UpwardSearch,
    endpoints: Arcs,
    row: int,
) -> int:
    """List the nodes that an endpoint reaches without passing one of the top `label_count`. Return how many."""
    count = _list_without_queue(arcs, rank_of, label_count, search, endpoints, row)
    if count > _SHORT_LIST:
        begin(search, rank_of, endpoints, row)
        count = settle(
            arcs, opposite, search, int64(0), (len(search.queued) - 1, int64(0)), int64(TOO_FAR), label_count
        )
        clear(search, count)
    return count


@step
def _list_without_queue(
    arcs: UpwardArcs, rank_of: Int32s, label_count: int, search: UpwardSearch, endpoints: Arcs, row: int
) -> int:
    """List a node once for each way to it, which is quicker for a few. Give up with a count over _SHORT_LIST."""
    count = position = 0
    if endpoints.first_out[row + 1] - endpoints.first_out[row] > _SHORT_LIST:
        return _SHORT_LIST + 1
    for arc in range(endpoints.first_out[row], endpoints.first_out[row + 1]):
        search.rank[count], search.cost[count] = rank_of[endpoints.head[arc]], endpoints.weight[arc]
        search.parent[count] = ~int64(arc)
        count += 1
    while position < count:
        rank, cost = search.rank[position], search.cost[position]
        if rank >= label_count and cost < TOO_FAR:
            if count + arcs.first_out[rank + 1] - arcs.first_out[rank] > _SHORT_LIST:
                return _SHORT_LIST + 1
            for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
                search.rank[count], search.cost[count] = arcs.head[arc], cost + arcs.weight[arc]
                search.parent[count] = position << 32 | int64(arc)
                count += 1
        position += 1
    return count


@step
def parent_of(search: UpwardSearch, position: int) -> tuple[int, int]:
    """Return the position of a listed node's parent and the hierarchy's arc from it; or -1 and the endpoint's arc."""
    parent = search.parent[position]
    return parent >> 32, ~parent if parent < 0 else parent & 0xFFFF_FFFF


@step
def extra_weight_to(hierarchy: Hierarchy, search: UpwardSearch, endpoints: Arcs, position: int) -> int:
    """Return the extra weight of the way between the endpoint and a listed node."""
    extra_weight = int64(0)
    position, arc = parent_of(search, position)
    while position >= 0:
        extra_weight += extra_weight_of(hierarchy, arc)
        position, arc = parent_of(search, position)
    return int64(extra_weight + endpoints.extra_weight[arc])


@step
def write_ranks(search: UpwardSearch, position: int, ranks: Int32s, count: int) -> int:
    """Append the ranks from the endpoint up to a listed node to the first `count`. Return the new count."""
    start = count
    while position >= 0:
        ranks[count] = search.rank[position]
        count, position = count + 1, search.parent[position] >> 32
    reverse_ranks(ranks, start, count)
    return count


@step
def reverse_ranks(ranks: Int32s, start: int, stop: int) -> None:
    for i in range((stop - start) // 2):
        ranks[start + i], ranks[stop - 1 - i] = ranks[stop - 1 - i], ranks[start + i]
