"""A table from labels: sort the targets' entries into a bucket for each hub, then run each source past them."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Int32s, Int64s
from halfway.kernels import kernel, step
from halfway.search.arcs import INFINITY, NONE
from halfway.search.labels import Labels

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
    tally: Int64s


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
            buckets.target[slot], buckets.cost[slot], buckets.tally[slot] = (
                target,
                targets.cost[entry],
                targets.tally[entry],
            )


@kernel
def scan_buckets(sources: Labels, buckets: Buckets, cost: Int64s, tally: Int64s) -> None:
    """Write a row of costs for each source, and one of tallies unless `tally` has no columns."""
    for row in range(len(cost)):
        costs, tallies = cost[row], tally[row]
        for target in range(len(costs)):
            costs[target] = INFINITY
        for target in range(len(tallies)):
            tallies[target] = 0
        for entry in range(sources.first[row], sources.first[row + 1]):
            bucket = buckets.bucket[sources.hub[entry]]
            if bucket != NONE:
                start, stop = buckets.first[bucket], buckets.first[bucket + 1]
                if len(tallies):
                    _scan(buckets, start, stop, sources.cost[entry], sources.tally[entry], costs, tallies)
                else:
                    _scan_costs(buckets, start, stop, sources.cost[entry], costs)


@step
def _scan(buckets: Buckets, start: int, stop: int, to_hub: int, tally: int, costs: Int64s, tallies: Int64s) -> None:
    onward, onward_tally = buckets.cost[start:stop], buckets.tally[start:stop]
    if len(onward) == len(costs):
        for target in range(len(costs)):
            total, best = to_hub + onward[target], costs[target]
            new, old = tally + onward_tally[target], tallies[target]
            costs[target], tallies[target] = min(total, best), new if total < best else old
    else:
        for i, target in enumerate(buckets.target[start:stop]):
            if to_hub + onward[i] < costs[target]:
                costs[target], tallies[target] = to_hub + onward[i], tally + onward_tally[i]


@step
def _scan_costs(buckets: Buckets, start: int, stop: int, to_hub: int, costs: Int64s) -> None:
    """The same without tallies, which halves the memory that is read and written."""
    onward = buckets.cost[start:stop]
    if len(onward) == len(costs):
        for target in range(len(costs)):
            costs[target] = min(costs[target], to_hub + onward[target])
    else:
        for i, target in enumerate(buckets.target[start:stop]):
            costs[target] = min(costs[target], to_hub + onward[i])
