"""Build hub labels from the top of a hierarchy down. A node's label is its higher neighbours', merged and pruned."""

import math
from functools import partial
from itertools import pairwise

import numpy as np

from halfway.search.arcs import INFINITY, TOO_FAR, predicted_extra_weight
from halfway.search.hierarchy.hierarchy import Hierarchy, extra_weight_of, is_undirected
from halfway.search.labels.labels import (
    NARROW_BYTES,
    NARROW_HUBS,
    WIDE_BYTES,
    Entries,
    Labels,
    LabelScratch,
    clear_scratch,
    empty_labels,
    entries_of,
    label_of,
    merge_label,
    new_label_scratch,
)
from halfway.support import progress
from halfway.support.kernels import int64, kernel, step, unsigned
from halfway.support.threads import ScratchPool, Span, WorkerPool, spans

_MOST_ENTRIES_PER_LABEL = 400  # On average. Longer labels do not repay their memory.
_LABELLED_SHARE = 0.8  # The nodes below are one arc from labelled ones, so labels of their own would gain little.
_RANKS_AT_ONCE = 4096
_RANKS_WORTH_A_THREAD = 64


def most_labelled(hierarchy: Hierarchy) -> int:
    """Return how many ranks ever get labels."""
    return math.ceil(len(hierarchy.rank) * _LABELLED_SHARE)


def build_labels(hierarchy: Hierarchy, budget_bytes: int, most_work: float = math.inf) -> Labels:
    """Return labels for as many of the top ranks as fit in the budget, and stop after about `most_work` merged entries.

    The budget must be under 20 GB, whose entries can be numbered in 32 bits.
    """
    rank_count, work = most_labelled(hierarchy), 0
    scratches = ScratchPool(lambda: new_label_scratch(rank_count))
    directions = 1 if is_undirected(hierarchy) else 2
    most = rank_count * directions * min(rank_count, _MOST_ENTRIES_PER_LABEL)
    # The system lends memory only as it is written to, so the unused ends of the arrays cost nothing.
    capacities = min(most, budget_bytes // NARROW_BYTES), min(most, budget_bytes // WIDE_BYTES)
    labels, done = empty_labels(rank_count, directions, *capacities), 0
    cuts = np.union1d(np.minimum(hierarchy.first_of_round, rank_count), np.arange(0, rank_count, _RANKS_AT_ONCE))
    with WorkerPool() as workers, progress.task("Building hub labels", 1) as advance:
        for start, stop in pairwise(cuts.tolist()):
            parts = [(start + a, start + b) for a, b in spans(stop - start, _RANKS_WORTH_A_THREAD)]
            made = dict(zip(parts, workers.each(partial(_make, hierarchy, labels, scratches), parts), strict=True))
            for (low, high), part in made.items():
                for whole, own in ((labels.narrow, part.narrow), (labels.wide, part.wide)):
                    whole.first[low * directions : high * directions + 1] = whole.first[low * directions] + own.first
            narrow, wide = (int(entries.first[stop * directions]) for entries in (labels.narrow, labels.wide))
            if narrow + wide > most or narrow * NARROW_BYTES + wide * WIDE_BYTES > budget_bytes:
                break
            workers.each(partial(_copy_in, labels, made), parts)
            done, work_before, work = stop, work, work + _merged_entries(hierarchy, labels, start, stop)
            advance(max(stop / rank_count, work / most_work) - max(start / rank_count, work_before / most_work))
            if work >= most_work:
                break
    return _top_of(labels, done)


def _top_of(labels: Labels, rank_count: int) -> Labels:
    """Return the labels of the top ranks, without copying."""
    last = rank_count * labels.directions
    narrow, wide = (
        Entries(first[: last + 1], hub[: first[last]], cost[: first[last]])
        for first, hub, cost in (labels.narrow, labels.wide)
    )
    return Labels(rank_count, labels.directions, narrow, wide, labels.wide_extra_weight[: len(wide.hub)])


def work_of(hierarchy: Hierarchy, labels: Labels) -> int:
    """Return how many entries were merged to build these labels."""
    cuts = [*range(0, labels.rank_count, _RANKS_AT_ONCE), labels.rank_count]
    return sum(_merged_entries(hierarchy, labels, start, stop) for start, stop in pairwise(cuts))


def _merged_entries(hierarchy: Hierarchy, labels: Labels, start: int, stop: int) -> int:
    """Return how many entries go into the labels of some ranks: their own hubs, and their neighbours' labels."""
    count = (stop - start) * labels.directions
    for direction, arcs in enumerate((hierarchy.up, hierarchy.down)[: labels.directions]):
        rows = arcs.head[arcs.first_out[start] : arcs.first_out[stop]] * labels.directions + direction
        count += sum(int((kind.first[rows + 1] - kind.first[rows]).sum()) for kind in (labels.narrow, labels.wide))
    return count


def _make(hierarchy: Hierarchy, labels: Labels, scratches: ScratchPool[LabelScratch], start: int, stop: int) -> Labels:
    """Return the labels of some ranks of one round, given those of all higher rounds."""
    capacity = _merged_entries(hierarchy, labels, start, stop)
    part = empty_labels(stop - start, labels.directions, capacity, capacity)
    with scratches.lent() as scratch:
        _merge_neighbours(hierarchy, labels, scratch, start, part)
    return _top_of(part, part.rank_count)


def _copy_in(labels: Labels, made: dict[Span, Labels], start: int, stop: int) -> None:
    part = made[start, stop]
    for whole, own in ((labels.narrow, part.narrow), (labels.wide, part.wide)):
        entries = slice(whole.first[start * labels.directions], whole.first[stop * labels.directions])
        whole.hub[entries], whole.cost[entries] = own.hub, own.cost
    labels.wide_extra_weight[entries] = part.wide_extra_weight


@kernel
def _merge_neighbours(hierarchy: Hierarchy, labels: Labels, scratch: LabelScratch, start: int, part: Labels) -> None:
    for label in range(part.rank_count * part.directions):
        rank, direction = start + label // part.directions, label % part.directions
        first_out, count = hierarchy.down.first_out if direction else hierarchy.up.first_out, int64(0)
        for arc in range(first_out[rank], first_out[rank + 1]):
            higher = label_of(labels, hierarchy.up.head[arc], direction)
            weight, extra_weight = hierarchy.up.weight[arc], extra_weight_of(hierarchy, int64(arc))
            count = merge_label(labels, hierarchy.rule, higher, weight, extra_weight, scratch, count)
        sizes = int64(part.narrow.first[label]), int64(part.wide.first[label])
        for i in range(count):
            hub = unsigned(scratch.hubs[i])
            cost = scratch.cost[hub] + INFINITY
            # Every way to a hub starts at a neighbour. So if all of those know its true cost, that is on the scratch.
            is_sure = scratch.label_count[hub] == first_out[rank + 1] - first_out[rank]
            if cost < TOO_FAR and (is_sure or not _is_dominated(labels, scratch, hub, 1 - direction)):
                sizes = _append(hierarchy, part, sizes, int64(hub), cost, scratch.extra_weight[hub])
        clear_scratch(scratch, count)
        sizes = _append(hierarchy, part, sizes, rank, int64(0), int64(0))
        part.narrow.first[label + 1], part.wide.first[label + 1] = sizes


@step
def _append(
    hierarchy: Hierarchy, part: Labels, sizes: tuple[int, int], hub: int, cost: int, extra_weight: int
) -> tuple[int, int]:
    """Write an entry after so many narrow and wide ones, and return the new counts."""
    narrow, wide = sizes
    if hub < NARROW_HUBS and extra_weight == predicted_extra_weight(hierarchy.rule, cost):
        part.narrow.hub[unsigned(narrow)], part.narrow.cost[unsigned(narrow)] = hub, cost
        return narrow + 1, wide
    part.wide.hub[wide], part.wide.cost[wide], part.wide_extra_weight[wide] = hub, cost, extra_weight
    return narrow, wide + 1


@step
def _is_dominated(labels: Labels, scratch: LabelScratch, hub: int, opposite: int) -> bool:
    """Return whether the way to a hub is cheaper over a higher one. Then no cheapest path peaks at it."""
    label, cost = label_of(labels, hub, opposite), scratch.cost[hub]
    return _has_cheaper(labels.narrow, label, scratch, cost) or _has_cheaper(labels.wide, label, scratch, cost)


@step
def _has_cheaper(entries: Entries, label: int, scratch: LabelScratch, cost: int) -> bool:
    for entry in entries_of(entries, label):
        if scratch.cost[unsigned(entries.hub[entry])] + entries.cost[entry] < cost:
            return True
    return False
