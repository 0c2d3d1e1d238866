"""The search space of an endpoint: the hubs that its cheapest paths can peak at, with the cost to each."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, TOO_FAR, Arcs, row_count
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs, extra_weight_of
from halfway.search.hierarchy.upward import UpwardSearch, parent_of, search_to_labels
from halfway.search.labels.labels import Labels, LabelScratch, clear_scratch, label_of, merge_entry, merge_label
from halfway.search.labels.prefetching import prefetch_rows
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import int64, kernel, step, unsigned

_USUAL_SIZE = 256
_PRUNED_FROM = 12  # Listed nodes. The labels of fewer have too few needless hubs to look for them.


class SearchSpaces(NamedTuple):
    """The entries of endpoint i are first[i] .. first[i + 1] - 1, in no order. A hub is a rank."""

    first: Int64s
    hub: Int32s
    cost: Int64s
    extra_weight: Int64s


def search_spaces(
    hierarchy: Hierarchy, labels: Labels, search: UpwardSearch, scratch: LabelScratch, endpoints: Arcs, direction: int
) -> SearchSpaces:
    """Return each endpoint's search space, FORWARD or BACKWARD. There may be labels for any number of ranks."""
    count, done = row_count(endpoints), 0
    capacity = count * _USUAL_SIZE
    spaces = SearchSpaces(
        np.zeros(count + 1, np.int64), np.empty(capacity, np.int32), *np.empty((2, capacity), np.int64)
    )
    while (done := _write_spaces(hierarchy, labels, search, scratch, endpoints, direction, done, spaces)) < count:
        spaces = SearchSpaces._make([spaces.first, *(np.tile(column, 2) for column in spaces[1:])])
    return spaces


@kernel
def _write_spaces(
    hierarchy: Hierarchy,
    labels: Labels,
    search: UpwardSearch,
    scratch: LabelScratch,
    endpoints: Arcs,
    direction: int,
    done: int,
    spaces: SearchSpaces,
) -> int:
    """Write the search spaces from row `done` on, and return how many rows there was room for."""
    arcs, opposite = (hierarchy.down, hierarchy.up) if direction else (hierarchy.up, hierarchy.down)
    for row in range(done, len(spaces.first) - 1):
        prefetch_rows(arcs, hierarchy.rank, labels, direction, endpoints, row, len(spaces.first) - 1)
        listed = search_to_labels(arcs, opposite, hierarchy.rank, labels.rank_count, search, endpoints, row)
        count = _merge_listed(hierarchy, labels, direction, search, listed, endpoints, scratch)
        entry = spaces.first[row]
        if entry + count > len(spaces.hub):
            clear_scratch(scratch, count)
            return row
        # From the top down, where the list is by rank, so that one stalled node can stall the next.
        for i in range(count - 1, -1, -1):
            hub = unsigned(scratch.hubs[i])
            cost = scratch.cost[hub] + INFINITY
            if cost < TOO_FAR and not (listed >= _PRUNED_FROM and _stall(opposite, scratch.cost, hub)):
                spaces.hub[entry], spaces.cost[entry], spaces.extra_weight[entry] = hub, cost, scratch.extra_weight[hub]
                entry += 1
        spaces.first[row + 1] = entry
        clear_scratch(scratch, count)
    return len(spaces.first) - 1


@step
def _merge_listed(
    hierarchy: Hierarchy,
    labels: Labels,
    direction: int,
    search: UpwardSearch,
    listed: int,
    endpoints: Arcs,
    scratch: LabelScratch,
) -> int:
    """Merge a search's nodes and their labels into the scratch, and return the hub count. The parents are used up."""
    count, extra_weight = int64(0), search.parent
    for position in range(listed):
        if search.cost[position] >= TOO_FAR:
            continue
        parent, arc = parent_of(search, position)
        extra_weight[position] = (
            endpoints.extra_weight[arc] if parent < 0 else extra_weight[parent] + extra_weight_of(hierarchy, arc)
        )
        rank, cost = unsigned(search.rank[position]), search.cost[position]
        if rank >= labels.rank_count:
            count = merge_entry(scratch, count, rank, cost, extra_weight[position])
        elif cost - INFINITY < scratch.cost[rank]:  # Else an earlier label leads here as cheaply.
            label = label_of(labels, rank, direction)
            count = merge_label(labels, hierarchy.rule, label, cost, extra_weight[position], scratch, count)
    return count


@step
def _stall(opposite: UpwardArcs, cost: Int64s, rank: int) -> bool:
    """Return whether the way down from a higher node is cheaper, and if so record its cost."""
    before = least = cost[rank]
    for arc in range(unsigned(opposite.first_out[rank]), unsigned(opposite.first_out[rank + 1])):
        least = min(least, cost[unsigned(opposite.head[arc])] + opposite.weight[arc])
    cost[rank] = least
    return bool(least < before)
