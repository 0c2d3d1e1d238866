"""Answer pairs from hub labels: spread the source's label on a board, and run the target's past it."""

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.unpacking import Trail, unpack
from halfway.search.labels.labels import Labels
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import hot_kernel, kernel, prefetch, step

_Way = tuple[int, int]  # From an end to a hub: the end's link, and the entry in the label of that link's node.


@kernel
def label_pairs(
    leaving: Labels,
    arriving: Labels,
    rank: Int32s,
    scratch: Int64s,
    sources: Arcs,
    targets: Arcs,
    cost: Int64s,
    extra_weight: Int64s,
) -> None:
    """Write the cost and the extra weight for each row of the ends."""
    for row in range(len(cost)):
        if row + 1 < len(cost):
            _fetch(leaving, rank, sources, row + 1)
            _fetch(arriving, rank, targets, row + 1)
        cost[row], up, down = _meet(leaving, arriving, rank, scratch, sources, targets, row)
        extra_weight[row] = 0
        if cost[row] < TOO_FAR:
            extra_weight[row] = (
                sources.extra_weight[up[0]]
                + leaving.extra_weight[up[1]]
                + arriving.extra_weight[down[1]]
                + targets.extra_weight[down[0]]
            )


@hot_kernel
def label_path(
    index: Hierarchy,
    leaving: Labels,
    arriving: Labels,
    scratch: Int64s,
    sources: Arcs,
    targets: Arcs,
    row: int,
    trail: Trail,
) -> tuple[int, int]:
    """Write the path between one row's ends into the trail if it fits. Return its cost and its node count."""
    cost, up, down = _meet(leaving, arriving, index.rank, scratch, sources, targets, row)
    if cost >= TOO_FAR:
        return INFINITY, 0
    peak = _climb(index.up, leaving, index.rank[sources.head[up[0]]], up[1], trail.ranks, 0)
    end = _climb(index.down, arriving, index.rank[targets.head[down[0]]], down[1], trail.ranks, peak)
    for i in range((end - peak + 1) // 2):
        trail.ranks[peak + i], trail.ranks[end - i] = trail.ranks[end - i], trail.ranks[peak + i]
    return cost, unpack(index, trail, end + 1)


@step
def _meet(
    leaving: Labels, arriving: Labels, rank: Int32s, scratch: Int64s, sources: Arcs, targets: Arcs, row: int
) -> tuple[int, _Way, _Way]:
    """Return the cost between one row's ends, or TOO_FAR, and the ways of both to the hub that the path peaks at."""
    for link in range(sources.first_out[row], sources.first_out[row + 1]):
        node, weight = rank[sources.head[link]], sources.weight[link]
        for entry in range(leaving.first[node], leaving.first[node + 1]):
            scratch[leaving.hub[entry]] = min(scratch[leaving.hub[entry]], weight + leaving.cost[entry])
    best, up, down = TOO_FAR, (NONE, NONE), (NONE, NONE)
    for link in range(targets.first_out[row], targets.first_out[row + 1]):
        node, weight = rank[targets.head[link]], targets.weight[link]
        for entry in range(arriving.first[node], arriving.first[node + 1]):
            total = scratch[arriving.hub[entry]] + arriving.cost[entry] + weight
            if total < best:
                best, down = total, (link, entry)
    peak = NONE if best == TOO_FAR else arriving.hub[down[1]]
    to_peak = INFINITY if best == TOO_FAR else scratch[peak]
    for link in range(sources.first_out[row], sources.first_out[row + 1]):
        node = rank[sources.head[link]]
        for entry in range(leaving.first[node], leaving.first[node + 1]):
            scratch[leaving.hub[entry]] = INFINITY
            if leaving.hub[entry] == peak and sources.weight[link] + leaving.cost[entry] == to_peak:
                up = link, entry
    return best, up, down


@step
def _climb(links: Arcs, labels: Labels, node: int, entry: int, ranks: Int32s, place: int) -> int:
    """Write the ranks from a node up to the hub of one of its entries, from `place` on. Return the hub's place."""
    hub, cost = labels.hub[entry], labels.cost[entry]
    ranks[place] = node
    while node != hub:
        for arc in range(links.first_out[node], links.first_out[node + 1]):
            prefetch(labels.hub, labels.first[links.head[arc]])
        # The entry was made from a neighbour's, so this ends.
        arc = links.first_out[node]
        while links.head[arc] < hub or not _has(labels, links.head[arc], hub, cost - links.weight[arc]):
            arc += 1
        node, cost, place = links.head[arc], cost - links.weight[arc], place + 1
        ranks[place] = node
    return place


@step
def _has(labels: Labels, node: int, hub: int, cost: int) -> bool:
    if cost >= 0:
        for entry in range(labels.first[node], labels.first[node + 1]):
            if labels.hub[entry] == hub:
                return bool(labels.cost[entry] == cost)
    return False


@step
def _fetch(labels: Labels, rank: Int32s, ends: Arcs, row: int) -> None:
    """Start loading an end's labels from memory, which takes longer than using them."""
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        node = rank[ends.head[link]]
        for entry in range(labels.first[node], labels.first[node + 1], 8):
            prefetch(labels.hub, entry)
            prefetch(labels.cost, entry)
