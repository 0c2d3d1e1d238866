"""Answer pairs from hub labels: scatter the source's labels into an array by hub, then scan the target's labels.

An endpoint has several labels: one for each labelled node that its upward search reaches. The nodes that the search
passes on the way are hubs of their own.
"""

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs, predicted_extra_weight
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs
from halfway.search.hierarchy.unpacking import PathBuffer, UnpackedShortcuts, unpack
from halfway.search.hierarchy.upward import UpwardSearch, extra_weight_to, reverse_ranks, search_to_labels, write_ranks
from halfway.search.labels.labels import BACKWARD, FORWARD, Entries, Labels, entries_of, label_of
from halfway.search.labels.prefetching import prefetch_label, prefetch_rows
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import int64, kernel, prefetch, routine, step, unsigned

# From an endpoint to a hub: a position in the list of the endpoint's search, and the cost from that node onwards.
_WayToHub = tuple[int, int]


@kernel
def label_pairs(
    hierarchy: Hierarchy,
    labels: Labels,
    by_hub: Int64s,
    forward: UpwardSearch,
    backward: UpwardSearch,
    sources: Arcs,
    targets: Arcs,
    cost: Int64s,
    extra_weight: Int64s,
) -> None:
    """Write the cost and the extra weight for each row of the endpoints. `by_hub` is all zeros, before and after."""
    for row in range(len(cost)):
        prefetch_rows(hierarchy.up, hierarchy.rank, labels, int64(FORWARD), sources, row, len(cost))
        prefetch_rows(hierarchy.down, hierarchy.rank, labels, int64(BACKWARD), targets, row, len(cost))
        counts = _search_both(hierarchy, labels, forward, backward, sources, targets, row)
        cost[row], hub, up, down = _meet(labels, by_hub, forward, backward, counts)
        extra_weight[row] = 0
        if hub != NONE:
            extra_weight[row] += _extra_weight(hierarchy, labels, int64(FORWARD), forward, sources, up, hub)
            extra_weight[row] += _extra_weight(hierarchy, labels, int64(BACKWARD), backward, targets, down, hub)


@kernel
def label_path(
    hierarchy: Hierarchy,
    labels: Labels,
    by_hub: Int64s,
    unpacked: UnpackedShortcuts,
    forward: UpwardSearch,
    backward: UpwardSearch,
    path: PathBuffer,
    sources: Arcs,
    targets: Arcs,
    row: int,
) -> tuple[int, int]:
    """Write the path between one row's endpoints if it fits. Return its cost and its node count."""
    counts = _search_both(hierarchy, labels, forward, backward, sources, targets, row)
    _prefetch_listed(hierarchy.up, labels, int64(FORWARD), forward, counts[0])
    _prefetch_listed(hierarchy.down, labels, int64(BACKWARD), backward, counts[1])
    cost, hub, up, down = _meet(labels, by_hub, forward, backward, counts)
    if hub == NONE:
        return INFINITY, 0
    count = write_ranks(forward, up[0], path.ranks, int64(0))
    peak = _ascend(hierarchy.up, labels, int64(FORWARD), hub, up[1], path.ranks, count) - 1
    count = write_ranks(backward, down[0], path.ranks, peak)
    count = _ascend(hierarchy.down, labels, int64(BACKWARD), hub, down[1], path.ranks, count)
    reverse_ranks(path.ranks, peak, count)
    return cost, unpack(hierarchy, unpacked, path, count)


@step
def _search_both(
    hierarchy: Hierarchy,
    labels: Labels,
    forward: UpwardSearch,
    backward: UpwardSearch,
    sources: Arcs,
    targets: Arcs,
    row: int,
) -> tuple[int, int]:
    """Search from one row's endpoints up to labelled nodes, and return the lengths of the two lists."""
    return (
        search_to_labels(hierarchy.up, hierarchy.down, hierarchy.rank, labels.rank_count, forward, sources, row),
        search_to_labels(hierarchy.down, hierarchy.up, hierarchy.rank, labels.rank_count, backward, targets, row),
    )


@step
def _prefetch_listed(arcs: UpwardArcs, labels: Labels, direction: int, search: UpwardSearch, count: int) -> None:
    """Start loading the labels of a search's nodes, and the arcs that a path goes on by."""
    for position in range(count):
        rank = int64(search.rank[position])
        if rank < labels.rank_count and search.cost[position] < TOO_FAR:
            prefetch_label(labels, direction, rank)
            prefetch(arcs.head, arcs.first_out[rank])
            prefetch(arcs.weight, arcs.first_out[rank])


@step
def _meet(
    labels: Labels, by_hub: Int64s, forward: UpwardSearch, backward: UpwardSearch, counts: tuple[int, int]
) -> tuple[int, int, _WayToHub, _WayToHub]:
    """Return the cost between the endpoints of two searches, the hub that the path peaks at or NONE, and the ways."""
    forward_count, backward_count = counts
    for position in range(forward_count):
        rank, cost = unsigned(forward.rank[position]), forward.cost[position] - INFINITY
        if rank >= labels.rank_count:
            by_hub[rank] = min(by_hub[rank], cost)
        elif cost < by_hub[rank]:  # Else an earlier label leads here as cheaply, and so to everywhere beyond.
            label = label_of(labels, rank, int64(FORWARD))
            _scatter(labels.narrow, label, cost, by_hub)
            _scatter(labels.wide, label, cost, by_hub)
        else:
            forward.cost[position] = INFINITY

    best, hub, down = int64(TOO_FAR - INFINITY), int64(NONE), int64(NONE)
    for position in range(backward_count):
        rank, cost, before = unsigned(backward.rank[position]), backward.cost[position], best
        if rank < labels.rank_count and cost < TOO_FAR:
            label = label_of(labels, rank, int64(BACKWARD))
            best, hub = _scan(labels.narrow, label, cost, by_hub, best, hub)
            best, hub = _scan(labels.wide, label, cost, by_hub, best, hub)
        elif by_hub[rank] + cost < best:
            best, hub = by_hub[rank] + cost, int64(rank)
        down = position if best < before else down

    to_hub, up = by_hub[hub] + INFINITY if hub != NONE else 0, int64(NONE)
    for position in range(forward_count):
        rank, cost = unsigned(forward.rank[position]), forward.cost[position]
        if rank >= labels.rank_count:
            by_hub[rank] = 0
            up = position if rank == hub and cost == to_hub else up
        elif cost != INFINITY:
            label = label_of(labels, rank, int64(FORWARD))
            onward = min(_clear(labels.narrow, label, by_hub, hub), _clear(labels.wide, label, by_hub, hub))
            up = position if onward == to_hub - cost else up
    if hub == NONE or up == NONE:
        return INFINITY, NONE, (0, 0), (0, 0)
    best += INFINITY
    return best, hub, (up, to_hub - forward.cost[up]), (down, best - to_hub - backward.cost[down])


@step
def _scatter(entries: Entries, label: int, cost: int, by_hub: Int64s) -> None:
    for entry in entries_of(entries, label):
        hub = unsigned(entries.hub[entry])
        by_hub[hub] = min(by_hub[hub], cost + entries.cost[entry])


@step
def _scan(entries: Entries, label: int, cost: int, by_hub: Int64s, best: int, best_hub: int) -> tuple[int, int]:
    """Return the least sum over a label's hubs and that hub, or `best` and `best_hub` if none is less."""
    least = best - cost
    for entry in entries_of(entries, label):
        hub = unsigned(entries.hub[entry])
        total = by_hub[hub] + entries.cost[entry]
        best_hub ^= (best_hub ^ int64(hub)) & (-1 if total < least else 0)
        least = min(least, total)
    return least + cost, best_hub


@step
def _clear(entries: Entries, label: int, by_hub: Int64s, wanted: int) -> int:
    """Clear a label's hubs, and return its cost to the wanted one, or INFINITY."""
    cost = int64(INFINITY)
    for entry in entries_of(entries, label):
        hub = unsigned(entries.hub[entry])
        by_hub[hub] = 0
        if hub == wanted:
            cost = entries.cost[entry]
    return cost


@step
def _find(entries: Entries, label: int, hub: int) -> int:
    """Return a label's entry for a hub, or NONE."""
    for entry in entries_of(entries, label):
        if entries.hub[entry] == hub:
            return int64(entry)
    return NONE


@step
def _extra_weight(
    hierarchy: Hierarchy,
    labels: Labels,
    direction: int,
    search: UpwardSearch,
    endpoints: Arcs,
    way: _WayToHub,
    hub: int,
) -> int:
    """Return the extra weight of the way from an endpoint to a hub."""
    rank = search.rank[way[0]]
    entry = _find(labels.wide, label_of(labels, rank, direction), hub) if rank < labels.rank_count else NONE
    onward = predicted_extra_weight(hierarchy.rule, way[1]) if entry == NONE else labels.wide_extra_weight[entry]
    return int64(extra_weight_to(hierarchy, search, endpoints, way[0]) + onward)


@routine
def _ascend(arcs: UpwardArcs, labels: Labels, direction: int, hub: int, cost: int, ranks: Int32s, count: int) -> int:
    """Append the ranks from the last of `count` up to a hub that it reaches at this cost. Return the new count."""
    rank = ranks[count - 1]
    while rank != hub and arcs.first_out[rank] < arcs.first_out[rank + 1]:
        arc, last = int64(arcs.first_out[rank]), arcs.first_out[rank + 1] - 1
        for head in arcs.head[arc : last + 1]:
            first = labels.narrow.first[label_of(labels, head, direction)]
            prefetch(labels.narrow.hub, first)
            prefetch(labels.narrow.cost, first)
            prefetch(arcs.head, arcs.first_out[head])
            prefetch(arcs.weight, arcs.first_out[head])
        # The entry was made from a neighbour's, so if none of the others has it, the last does.
        while arc < last:
            head, rest = arcs.head[arc], cost - arcs.weight[arc]
            if head >= hub and rest >= 0 and _cost_to(labels, label_of(labels, head, direction), hub) == rest:
                break
            arc += 1
        rank, cost = arcs.head[arc], cost - arcs.weight[arc]
        ranks[count] = rank
        count += 1
    return count


@step
def _cost_to(labels: Labels, label: int, hub: int) -> int:
    entry = _find(labels.narrow, label, hub)
    if entry != NONE:
        return int64(labels.narrow.cost[entry])
    entry = _find(labels.wide, label, hub)
    return INFINITY if entry == NONE else int64(labels.wide.cost[entry])
