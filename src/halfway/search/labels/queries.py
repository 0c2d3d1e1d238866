"""Answer pairs from hub labels: scatter one endpoint's labels into an array by hub, then scan the other's labels.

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
    search: UpwardSearch,
    other: UpwardSearch,
    sources: Arcs,
    targets: Arcs,
    cost: Int64s,
    extra_weight: Int64s,
) -> None:
    """Write the cost and the extra weight for each row of the endpoints. `by_hub` is all zeros, before and after.

    An endpoint that is the same in consecutive rows is scattered once. So the side with more repeats is scattered.
    """
    rows = len(cost)
    direction = int64(BACKWARD if _repeat_count(targets, rows) > _repeat_count(sources, rows) else FORWARD)
    arcs, opposite = (hierarchy.down, hierarchy.up) if direction else (hierarchy.up, hierarchy.down)
    scattered, scanned = (targets, sources) if direction else (sources, targets)
    count, is_kept = int64(0), False
    for row in range(rows):
        prefetch_rows(opposite, hierarchy.rank, labels, 1 - direction, scanned, row, rows)
        was_kept, is_kept = is_kept, _is_repeated(scattered, row, rows)
        if not is_kept:
            prefetch_rows(arcs, hierarchy.rank, labels, direction, scattered, row, rows)
        if not was_kept:
            count = search_to_labels(arcs, opposite, hierarchy.rank, labels.rank_count, search, scattered, row)
            for rank in search.rank[:count]:  # These load during the other search.
                prefetch(by_hub, rank)
        listed = search_to_labels(opposite, arcs, hierarchy.rank, labels.rank_count, other, scanned, row)
        if not was_kept:
            _scatter_listed(labels, direction, search, count, by_hub)
        cost[row], hub, up, down = _meet(labels, direction, by_hub, search, other, (count, listed), is_kept)
        extra_weight[row] = 0
        if hub != NONE:
            extra_weight[row] += _extra_weight(hierarchy, labels, direction, search, scattered, up, hub)
            extra_weight[row] += _extra_weight(hierarchy, labels, 1 - direction, other, scanned, down, hub)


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
    counts = (
        search_to_labels(hierarchy.up, hierarchy.down, hierarchy.rank, labels.rank_count, forward, sources, row),
        search_to_labels(hierarchy.down, hierarchy.up, hierarchy.rank, labels.rank_count, backward, targets, row),
    )
    _prefetch_listed(hierarchy.up, labels, int64(FORWARD), forward, counts[0])
    _prefetch_listed(hierarchy.down, labels, int64(BACKWARD), backward, counts[1])
    _scatter_listed(labels, int64(FORWARD), forward, counts[0], by_hub)
    cost, hub, up, down = _meet(labels, int64(FORWARD), by_hub, forward, backward, counts, False)
    if hub == NONE:
        return INFINITY, 0
    count = write_ranks(forward, up[0], path.ranks, int64(0))
    peak = _ascend(hierarchy.up, labels, int64(FORWARD), hub, up[1], path.ranks, count) - 1
    count = write_ranks(backward, down[0], path.ranks, peak)
    count = _ascend(hierarchy.down, labels, int64(BACKWARD), hub, down[1], path.ranks, count)
    reverse_ranks(path.ranks, peak, count)
    return cost, unpack(hierarchy, unpacked, path, count)


@step
def _repeat_count(endpoints: Arcs, row_count: int) -> int:
    count = int64(0)
    for row in range(row_count):
        count += _is_repeated(endpoints, row, row_count)
    return count


@step
def _is_repeated(endpoints: Arcs, row: int, row_count: int) -> bool:
    """Return whether there is a next row, with the same arcs."""
    if row + 1 >= row_count:
        return False
    start, stop = endpoints.first_out[row], endpoints.first_out[row + 1]
    is_same = bool(endpoints.first_out[row + 2] - stop == stop - start)
    for arc in range(start, stop if is_same else start):
        other = arc + stop - start
        is_same &= endpoints.head[arc] == endpoints.head[other] and endpoints.weight[arc] == endpoints.weight[other]
        is_same &= endpoints.extra_weight[arc] == endpoints.extra_weight[other]
    return is_same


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
def _scatter_listed(labels: Labels, direction: int, search: UpwardSearch, count: int, by_hub: Int64s) -> None:
    """Write the cost to each hub of a search's nodes, less INFINITY."""
    for position in range(count):
        rank, cost = unsigned(search.rank[position]), search.cost[position] - INFINITY
        if rank >= labels.rank_count:
            by_hub[rank] = min(by_hub[rank], cost)
        elif cost < by_hub[rank]:  # Else an earlier label leads here as cheaply, and so to everywhere beyond.
            label = label_of(labels, rank, direction)
            _scatter(labels.narrow, label, cost, by_hub)
            _scatter(labels.wide, label, cost, by_hub)
        else:
            search.cost[position] = INFINITY


@step
def _meet(
    labels: Labels,
    direction: int,
    by_hub: Int64s,
    scattered: UpwardSearch,
    scanned: UpwardSearch,
    counts: tuple[int, int],
    is_kept: bool,
) -> tuple[int, int, _WayToHub, _WayToHub]:
    """Return the cost between the endpoints of two searches, the hub that the path peaks at or NONE, and the ways.

    `direction` is that of the scattered search. Its hubs are cleared, unless it is kept for another pair.
    """
    best, hub, down = int64(TOO_FAR - INFINITY), int64(NONE), int64(NONE)
    for position in range(counts[1]):
        rank, cost, before = unsigned(scanned.rank[position]), scanned.cost[position], best
        if rank < labels.rank_count and cost < TOO_FAR:
            label = label_of(labels, rank, 1 - direction)
            best, hub = _scan(labels.narrow, label, cost, by_hub, best, hub)
            best, hub = _scan(labels.wide, label, cost, by_hub, best, hub)
        elif by_hub[rank] + cost < best:
            best, hub = by_hub[rank] + cost, int64(rank)
        down = position if best < before else down

    to_hub, up = by_hub[hub] + INFINITY if hub != NONE else 0, int64(NONE)
    for position in range(counts[0]):
        rank, cost = unsigned(scattered.rank[position]), scattered.cost[position]
        if rank >= labels.rank_count:
            by_hub[rank] *= is_kept
            up = position if rank == hub and cost == to_hub else up
        elif cost != INFINITY:
            label = label_of(labels, rank, direction)
            if is_kept:
                onward = _cost_to(labels, label, hub) if up == NONE else INFINITY
            else:
                onward = min(_clear(labels.narrow, label, by_hub, hub), _clear(labels.wide, label, by_hub, hub))
            up = position if onward == to_hub - cost else up
    if hub == NONE or up == NONE:
        return INFINITY, NONE, (0, 0), (0, 0)
    best += INFINITY
    return best, hub, (up, to_hub - scattered.cost[up]), (down, best - to_hub - scanned.cost[down])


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
