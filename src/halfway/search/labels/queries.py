"""Answer pairs from hub labels: scatter the source's labels into an array by hub, then scan the target's labels.

An endpoint has several labels: one for each labelled node that its upward search reaches. The nodes that the search
passes on the way are hubs of their own.
"""

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs, predicted_extra_weight
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs
from halfway.search.hierarchy.unpacking import PathBuffer, UnpackedShortcuts, unpack
from halfway.search.hierarchy.upward import UpwardSearch, extra_weight_to, reverse_ranks, search_to_labels, write_ranks
from halfway.search.labels.labels import BACKWARD, FORWARD, Entries, Labels, entries_of, label_of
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
        _prefetch_rows(hierarchy.up, hierarchy.rank, labels, int64(FORWARD), sources, row, len(cost))
        _prefetch_rows(hierarchy.down, hierarchy.rank, labels, int64(BACKWARD), targets, row, len(cost))
        cost[row], hub, up, down = _meet(hierarchy, labels, by_hub, forward, backward, sources, targets, row)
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
    cost, hub, up, down = _meet(hierarchy, labels, by_hub, forward, backward, sources, targets, row)
    if hub == NONE:
        return INFINITY, 0
    count = write_ranks(forward, up[0], path.ranks, int64(0))
    peak = _ascend(hierarchy.up, labels, int64(FORWARD), hub, up[1], path.ranks, count) - 1
    count = write_ranks(backward, down[0], path.ranks, peak)
    count = _ascend(hierarchy.down, labels, int64(BACKWARD), hub, down[1], path.ranks, count)
    reverse_ranks(path.ranks, peak, count)
    return cost, unpack(hierarchy, unpacked, path, count)


@step
def _meet(
    hierarchy: Hierarchy,
    labels: Labels,
    by_hub: Int64s,
    forward: UpwardSearch,
    backward: UpwardSearch,
    sources: Arcs,
    targets: Arcs,
    row: int,
) -> tuple[int, int, _WayToHub, _WayToHub]:
    """Return the cost between one row's endpoints, the hub that the path peaks at or NONE, and the ways to that."""
    forward_count = search_to_labels(
        hierarchy.up, hierarchy.down, hierarchy.rank, labels.rank_count, forward, sources, row
    )
    backward_count = search_to_labels(
        hierarchy.down, hierarchy.up, hierarchy.rank, labels.rank_count, backward, targets, row
    )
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
    while rank != hub:
        for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
            first = labels.narrow.first[label_of(labels, arcs.head[arc], direction)]
            prefetch(labels.narrow.hub, first)
            prefetch(labels.narrow.cost, first)
        # The entry was made from the first neighbour's that is as cheap.
        for arc in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
            head, rest = arcs.head[arc], cost - arcs.weight[arc]
            if head >= hub and rest >= 0 and _cost_to(labels, label_of(labels, head, direction), hub) == rest:
                ranks[count], rank, cost, count = head, head, rest, count + 1
                break
        else:
            break
    return count


@step
def _cost_to(labels: Labels, label: int, hub: int) -> int:
    entry = _find(labels.narrow, label, hub)
    if entry != NONE:
        return int64(labels.narrow.cost[entry])
    entry = _find(labels.wide, label, hub)
    return INFINITY if entry == NONE else int64(labels.wide.cost[entry])


@step
def _prefetch_rows(
    arcs: UpwardArcs, rank_of: Int32s, labels: Labels, direction: int, endpoints: Arcs, row: int, row_count: int
) -> None:
    """Start loading what the next rows need, one level of indirection a row. Loading takes longer than using it."""
    if row + 4 >= row_count:
        return
    first = endpoints.first_out
    for arc in range(first[row + 4], first[row + 5]):
        prefetch(rank_of, endpoints.head[arc])
    for arc in range(first[row + 3], first[row + 4]):
        _prefetch_offsets(labels, direction, int64(rank_of[endpoints.head[arc]]))
        prefetch(arcs.first_out, rank_of[endpoints.head[arc]])
    for arc in range(first[row + 2], first[row + 3]):
        first_arc = arcs.first_out[rank_of[endpoints.head[arc]]]
        if rank_of[endpoints.head[arc]] >= labels.rank_count:
            prefetch(arcs.head, first_arc)
            prefetch(arcs.weight, first_arc)
    for arc in range(first[row + 1], first[row + 2]):
        rank = int64(rank_of[endpoints.head[arc]])
        if rank < labels.rank_count:
            _prefetch_label(labels, direction, rank)
        else:
            for upward in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
                if arcs.head[upward] < labels.rank_count:
                    _prefetch_label(labels, direction, int64(arcs.head[upward]))


@step
def _prefetch_offsets(labels: Labels, direction: int, rank: int) -> None:
    prefetch(labels.narrow.first, label_of(labels, rank, direction))
    prefetch(labels.wide.first, label_of(labels, rank, direction))


@step
def _prefetch_label(labels: Labels, direction: int, rank: int) -> None:
    label = unsigned(label_of(labels, rank, direction))
    for entry in range(labels.narrow.first[label], labels.narrow.first[label + 1] + 7, 8):
        prefetch(labels.narrow.hub, entry)
        prefetch(labels.narrow.cost, entry)
    prefetch(labels.wide.hub, labels.wide.first[label])
    prefetch(labels.wide.cost, labels.wide.first[label])
