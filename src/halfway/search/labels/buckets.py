"""A table from labels: sort the targets' entries into a bucket for each hub, then run each source past them."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, Arcs
from halfway.search.dijkstra.frontier import Frontier
from halfway.search.hierarchy.queries import begin_upward, settle_upward
from halfway.search.labels.labels import Labels
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import kernel, step

# A hub of at least one target in this many gets a slot for every target, which the processor scans eight at a time.
_FULL_FROM = 6


class Buckets(NamedTuple):
    """The bucket of hub h is the slots first[b] .. first[b + 1] - 1, where b is bucket[h], or none if that is NONE.

    A bucket with as many slots as there are targets has them in order.
    """

    bucket: Int32s
    first: Int64s
    target: Int32s
    cost: Int64s
    extra_weight: Int64s


def fill_buckets(targets: Labels, node_count: int) -> Buckets:
    target_count = len(targets.first) - 1
    sizes = np.bincount(targets.hub[: targets.first[-1]], minlength=node_count)
    hubs = np.flatnonzero(sizes)
    bucket = np.full(node_count, NONE, np.int32)
    bucket[hubs] = np.arange(len(hubs), dtype=np.int32)
    first = np.zeros(len(hubs) + 1, np.int64)
    np.cumsum(np.where(sizes[hubs] * _FULL_FROM >= target_count, target_count, sizes[hubs]), out=first[1:])
    slots = first[-1]
    buckets = Buckets(
        bucket, first, np.empty(slots, np.int32), np.full(slots, INFINITY, np.int64), np.zeros(slots, np.int64)
    )
    _sort_in(targets, buckets, first[:-1].copy())
    return buckets


@kernel
def _sort_in(targets: Labels, buckets: Buckets, next_slot: Int64s) -> None:
    target_count = len(targets.first) - 1
    for target in range(target_count):
        for entry in range(targets.first[target], targets.first[target + 1]):
            bucket = buckets.bucket[targets.hub[entry]]
            is_full = buckets.first[bucket + 1] - buckets.first[bucket] == target_count
            slot = buckets.first[bucket] + target if is_full else next_slot[bucket]
            next_slot[bucket] += 1
            buckets.target[slot], buckets.cost[slot], buckets.extra_weight[slot] = (
                target,
                targets.cost[entry],
                targets.extra_weight[entry],
            )


@kernel
def scan_buckets(sources: Labels, buckets: Buckets, cost: Int64s, extra_weight: Int64s) -> None:
    """Write a row of costs for each source, and one of extra weights unless `extra_weight` has no columns."""
    for row in range(len(cost)):
        costs, extra_weights = cost[row], extra_weight[row]
        for target in range(len(costs)):
            costs[target] = INFINITY
        for target in range(len(extra_weights)):
            extra_weights[target] = 0
        for entry in range(sources.first[row], sources.first[row + 1]):
            bucket = buckets.bucket[sources.hub[entry]]
            if bucket != NONE:
                start, stop = buckets.first[bucket], buckets.first[bucket + 1]
                if len(extra_weights):
                    _scan(buckets, start, stop, sources.cost[entry], sources.extra_weight[entry], costs, extra_weights)
                else:
                    _scan_costs(buckets, start, stop, sources.cost[entry], costs)


@step
def _scan(
    buckets: Buckets, start: int, stop: int, to_hub: int, extra_weight: int, costs: Int64s, extra_weights: Int64s
) -> None:
    onward, onward_extra_weight = buckets.cost[start:stop], buckets.extra_weight[start:stop]
    if len(onward) == len(costs):
        for target in range(len(costs)):
            total, best = to_hub + onward[target], costs[target]
            new, old = extra_weight + onward_extra_weight[target], extra_weights[target]
            costs[target], extra_weights[target] = min(total, best), new if total < best else old
    else:
        for i, target in enumerate(buckets.target[start:stop]):
            if to_hub + onward[i] < costs[target]:
                costs[target], extra_weights[target] = to_hub + onward[i], extra_weight + onward_extra_weight[i]


@step
def _scan_costs(buckets: Buckets, start: int, stop: int, to_hub: int, costs: Int64s) -> None:
    """The same without extra weights, which halves the memory that is read and written."""
    onward = buckets.cost[start:stop]
    if len(onward) == len(costs):
        for target in range(len(costs)):
            costs[target] = min(costs[target], to_hub + onward[target])
    else:
        for i, target in enumerate(buckets.target[start:stop]):
            costs[target] = min(costs[target], to_hub + onward[i])


@kernel
def search_spaces(links: Arcs, opposite: Arcs, rank: Int32s, side: Frontier, ends: Arcs, out: Labels) -> int:
    """Write the nodes that the search from each end settles, as its label. Return how many ends there was room for."""
    entry = 0
    for row in range(len(ends.first_out) - 1):
        begin_upward(side, rank, ends, row)
        while side.queue.size[0]:
            node = settle_upward(links, opposite, side)
            if node != NONE:
                if entry == len(out.hub):
                    return row
                out.hub[entry], out.cost[entry], out.extra_weight[entry] = (
                    node,
                    side.cost[node],
                    side.extra_weight[node],
                )
                entry += 1
        out.first[row + 1] = entry
    return len(ends.first_out) - 1
