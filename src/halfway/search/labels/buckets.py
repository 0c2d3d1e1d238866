"""A table from search spaces: sort the targets' entries into a bucket for each hub, then scan each source's hubs."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY
from halfway.search.labels.search_spaces import SearchSpaces
from halfway.support.arrays import Int32s, Int64s, offsets
from halfway.support.kernels import int64, kernel, step, unsigned, use_widest_vectors

TARGETS_AT_ONCE = 512  # Their buckets stay in the processor's cache.
# A hub of at least one target in this many gets a slot for every target, which the processor scans several at a time.
_DENSE_FROM = 16


class Buckets(NamedTuple):
    """Bucket b is the slots first[b] .. first[b + 1] - 1. Bucket 0 is empty.

    A dense bucket, which has as many slots as there are targets, has them in order.
    """

    target_count: int
    first: Int64s
    hub: Int32s  # By bucket.
    target: Int32s  # By slot, from here on.
    cost: Int64s
    extra_weight: Int64s


def buckets_of(targets: SearchSpaces, bucket_of: Int32s) -> Buckets:
    """Sort some targets' entries into buckets. `bucket_of` is scratch by rank, and is all zeros before and after."""
    target_count, entry_count = len(targets.first) - 1, int(targets.first[-1])
    hub, size = np.zeros((2, entry_count + 1), np.int32)
    count = _number_hubs(targets.hub[:entry_count], bucket_of, hub, size)
    first = offsets(np.where(size[:count] * _DENSE_FROM >= target_count, target_count, size[:count]))
    slots = np.empty(first[-1], np.int32), np.full(first[-1], INFINITY, np.int64), np.zeros(first[-1], np.int64)
    buckets = Buckets(target_count, first, hub[:count].copy(), *slots)
    _fill_buckets(targets, bucket_of, first[:-1].copy(), buckets)
    bucket_of[buckets.hub[1:]] = 0
    return buckets


def fill_block(
    sources: SearchSpaces, buckets: Buckets, bucket_of: Int32s, left: int, cost: Int64s, extra_weight: Int64s
) -> None:
    """Write the columns of a table from `left` on, and their extra weights unless `extra_weight` has no columns.

    `bucket_of` is scratch by rank, and is all zeros before and after.
    """
    bucket_of[buckets.hub[1:]] = np.arange(1, len(buckets.hub))
    _scan_buckets(sources, bucket_of, buckets, left, cost, extra_weight)
    bucket_of[buckets.hub[1:]] = 0


@kernel
def _number_hubs(hubs: Int32s, bucket_of: Int32s, hub_of: Int32s, size: Int32s) -> int:
    """Give each hub a bucket, count the entries of each, and return how many buckets there are."""
    count = 1
    for hub in hubs:
        if bucket_of[hub] == 0:
            bucket_of[hub], hub_of[count], count = count, hub, count + 1
        size[bucket_of[hub]] += 1
    return count


@kernel
def _fill_buckets(targets: SearchSpaces, bucket_of: Int32s, next_slot: Int64s, buckets: Buckets) -> None:
    for target in range(buckets.target_count):
        for entry in range(targets.first[target], targets.first[target + 1]):
            bucket = bucket_of[targets.hub[entry]]
            is_dense = buckets.first[bucket + 1] - buckets.first[bucket] == buckets.target_count
            slot = buckets.first[bucket] + target if is_dense else next_slot[bucket]
            next_slot[bucket] += 1
            buckets.target[slot], buckets.cost[slot] = target, targets.cost[entry]
            buckets.extra_weight[slot] = targets.extra_weight[entry]


@kernel
def _scan_buckets(
    sources: SearchSpaces, bucket_of: Int32s, buckets: Buckets, left: int, cost: Int64s, extra_weight: Int64s
) -> None:
    use_widest_vectors()
    right = left + buckets.target_count
    for row in range(len(cost)):
        costs, extra_weights = cost[row][left:right], extra_weight[row][left:right]
        for target in range(len(costs)):
            costs[target] = INFINITY
        for target in range(len(extra_weights)):
            extra_weights[target] = 0
        # Dense buckets are scanned four at a time, which spares three of four reads and writes of the row.
        waiting, dense = 0, (int64(0), int64(0), int64(0), int64(0))
        for entry in range(sources.first[row], sources.first[row + 1]):
            bucket = unsigned(bucket_of[unsigned(sources.hub[entry])])
            start, stop = buckets.first[bucket], buckets.first[bucket + 1]
            if stop - start == len(costs):
                dense = (entry, dense[0], dense[1], dense[2]) if waiting else (entry, entry, entry, entry)
                waiting += 1
            else:
                _scan_sparse(sources, entry, buckets, start, stop, costs, extra_weights)
            if waiting == 4 or (waiting and entry + 1 == sources.first[row + 1]):
                _scan_dense(sources, dense, bucket_of, buckets, costs, extra_weights)
                waiting = 0


@step
def _scan_sparse(
    sources: SearchSpaces, entry: int, buckets: Buckets, start: int, stop: int, costs: Int64s, extra_weights: Int64s
) -> None:
    to_hub, extra_weight = sources.cost[entry], sources.extra_weight[entry]
    for slot in range(unsigned(start), unsigned(stop)):
        target, total = unsigned(buckets.target[slot]), to_hub + buckets.cost[slot]
        best = costs[target]
        costs[target] = min(total, best)
        if len(extra_weights):
            known = extra_weights[target]
            extra_weights[target] ^= (known ^ (extra_weight + buckets.extra_weight[slot])) & ((total - best) >> 63)


@step
def _scan_dense(
    sources: SearchSpaces,
    entries: tuple[int, int, int, int],
    bucket_of: Int32s,
    buckets: Buckets,
    costs: Int64s,
    extra_weights: Int64s,
) -> None:
    a, b = _via(sources, entries[0], bucket_of, buckets), _via(sources, entries[1], bucket_of, buckets)
    c, d = _via(sources, entries[2], bucket_of, buckets), _via(sources, entries[3], bucket_of, buckets)
    if len(extra_weights):
        for target in range(len(costs)):
            best = _cheaper(_cheaper(_sums(a, target), _sums(b, target)), _cheaper(_sums(c, target), _sums(d, target)))
            costs[target], extra_weights[target] = _cheaper((costs[target], extra_weights[target]), best)
    else:
        for target in range(len(costs)):
            least = min(min(_sums(a, target)[0], _sums(b, target)[0]), min(_sums(c, target)[0], _sums(d, target)[0]))
            costs[target] = min(costs[target], least)


_Via = tuple[int, int, Int64s, Int64s]  # The cost and the extra weight to a hub, and those from it to each target.


@step
def _via(sources: SearchSpaces, entry: int, bucket_of: Int32s, buckets: Buckets) -> _Via:
    start = buckets.first[bucket_of[sources.hub[entry]]]
    return sources.cost[entry], sources.extra_weight[entry], buckets.cost[start:], buckets.extra_weight[start:]


@step
def _sums(via: _Via, target: int) -> tuple[int, int]:
    return via[0] + via[2][target], via[1] + via[3][target]


@step
def _cheaper(one: tuple[int, int], other: tuple[int, int]) -> tuple[int, int]:
    return min(one[0], other[0]), other[1] if other[0] < one[0] else one[1]
