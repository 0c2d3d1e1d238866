"""Hub labels: for each node, the costs to the few higher nodes (hubs) that its cheapest paths can peak at.

The cost between two nodes is the least sum over the hubs that the source's label and the target's have in common, so a
query reads two short lists and searches nothing. A node's label is the merger of its higher neighbours' labels.
"""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs, row_count, span_of
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.support import progress
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import kernel, step
from halfway.support.threads import ScratchPool, WorkerPool, spans

_ENTRY_BYTES = 20
_LABEL_SIZES = (30, 400)  # Entries a node: less than any large road network has, and more than repays the memory.
_NODES_AT_ONCE = 8192
_NODES_WORTH_A_THREAD = 64


class Labels(NamedTuple):
    """Label i is the entries first[i] .. first[i + 1] - 1, in no order. A hub is a rank."""

    first: Int64s
    hub: Int32s
    cost: Int64s
    extra_weight: Int64s


class LabelScratch(NamedTuple):
    """One thread's scratch: a label spread out by hub."""

    cost: Int64s  # INFINITY between uses.
    extra_weight: Int64s
    votes: Int32s  # How many of the labels on the scratch have the hub; 0 between uses.
    hubs: Int32s


def new_label_scratch(node_count: int) -> LabelScratch:
    cost, extra_weight = np.full(node_count, INFINITY, np.int64), np.empty(node_count, np.int64)
    return LabelScratch(cost, extra_weight, np.zeros(node_count, np.int32), np.empty(node_count + 1, np.int32))


def empty_labels(count: int, capacity: int) -> Labels:
    return Labels(np.zeros(count + 1, np.int64), np.empty(capacity, np.int32), *np.empty((2, capacity), np.int64))


def build_labels(
    index: Hierarchy, scratches: ScratchPool[LabelScratch], budget_bytes: int
) -> tuple[Labels, Labels] | None:
    """Return each rank's labels as a source and as a target, or None if they would not fit in the budget."""
    node_count = len(index.rank)
    directions = [index.up] if index.down.first_out is index.up.first_out else [index.up, index.down]
    capacity = budget_bytes // _ENTRY_BYTES // len(directions)
    if capacity < node_count * min(node_count, _LABEL_SIZES[0]):
        return None
    # The system lends memory only as it is written to, so the unused end of these costs nothing.
    capacity = min(capacity, node_count * min(node_count, _LABEL_SIZES[1]))
    sides = [empty_labels(node_count, capacity) for _ in directions]
    cuts = np.union1d(index.first_of_round, np.arange(0, node_count, _NODES_AT_ONCE)).tolist()
    with WorkerPool() as pool, progress.task("Building hub labels", node_count) as advance:
        for start, stop in pairwise(cuts):
            parts = [(start + a, start + b) for a, b in spans(stop - start, _NODES_WORTH_A_THREAD)]
            for links, labels, opposite in zip(directions, sides, reversed(sides), strict=True):
                made = pool.each(partial(_labels_of_ranks, links, labels, opposite, scratches), parts)
                for (low, high), part in zip(parts, made, strict=True):
                    labels.first[low + 1 : high + 1] = labels.first[low] + part.first[1:]
                # Labels grow on the way down the hierarchy, so the mean so far foretells an overrun early.
                if int(labels.first[stop]) * node_count > capacity * stop:
                    return None
                pool.each(partial(_copy_in, labels, dict(zip(parts, made, strict=True))), parts)
            advance(stop - start)
    trimmed = [_trimmed(side) for side in sides]
    return trimmed[0], trimmed[-1]


def _trimmed(labels: Labels) -> Labels:
    count = labels.first[-1]
    return Labels(labels.first, labels.hub[:count], labels.cost[:count], labels.extra_weight[:count])


def _labels_of_ranks(
    links: Arcs, labels: Labels, opposite: Labels, scratches: ScratchPool[LabelScratch], start: int, stop: int
) -> Labels:
    with scratches.lent() as scratch:
        return _merged(span_of(links, start, stop), labels, opposite, scratch, start)


def _copy_in(labels: Labels, made: dict[tuple[int, int], Labels], start: int, stop: int) -> None:
    part, entries = _trimmed(made[start, stop]), slice(labels.first[start], labels.first[stop])
    labels.hub[entries], labels.cost[entries], labels.extra_weight[entries] = part.hub, part.cost, part.extra_weight


def labels_of_ends(ends: Arcs, rank: Int32s, labels: Labels, scratch: LabelScratch) -> Labels:
    """Return a label for each end."""
    # Beyond the last end, the links may have spare room that holds anything.
    return _merged(ends._replace(head=rank.take(ends.head, mode="clip")), labels, labels, scratch, NONE)


def _merged(rows: Arcs, labels: Labels, opposite: Labels, scratch: LabelScratch, first_rank: int) -> Labels:
    heads = rows.head[rows.first_out[0] : rows.first_out[-1]]
    out = empty_labels(row_count(rows), int((labels.first[heads + 1] - labels.first[heads]).sum()) + row_count(rows))
    _merge(rows, labels, opposite, scratch, first_rank, out)
    return out


@kernel
def _merge(rows: Arcs, labels: Labels, opposite: Labels, scratch: LabelScratch, first_rank: int, out: Labels) -> None:
    """Merge the labels that each row links to. Rows that are ranks, from `first_rank` on, are hubs of their own."""
    entry = 0
    for row in range(len(rows.first_out) - 1):
        count = _spread(rows, row, labels, scratch)
        # Every way to a hub starts at a neighbour. So if all of those know its true cost, that is on the scratch.
        sure_from = 0 if first_rank == NONE else rows.first_out[row + 1] - rows.first_out[row]
        for hub in scratch.hubs[:count]:
            if scratch.votes[hub] >= sure_from or not _is_beaten(opposite, scratch, hub):
                out.hub[entry], out.cost[entry], out.extra_weight[entry] = (
                    hub,
                    scratch.cost[hub],
                    scratch.extra_weight[hub],
                )
                entry += scratch.cost[hub] < TOO_FAR
        for hub in scratch.hubs[:count]:
            scratch.cost[hub], scratch.votes[hub] = INFINITY, 0
        if first_rank != NONE:
            out.hub[entry], out.cost[entry], out.extra_weight[entry] = first_rank + row, 0, 0
            entry += 1
        out.first[row + 1] = entry


@step
def _spread(rows: Arcs, row: int, labels: Labels, scratch: LabelScratch) -> int:
    """Put the cheapest way to each hub of a row's neighbours on the scratch, and return how many hubs there are."""
    count = 0
    for link in range(rows.first_out[row], rows.first_out[row + 1]):
        weight, extra_weight = rows.weight[link], rows.extra_weight[link]
        for entry in range(labels.first[rows.head[link]], labels.first[rows.head[link] + 1]):
            hub, cost = labels.hub[entry], weight + labels.cost[entry]
            best, votes = scratch.cost[hub], scratch.votes[hub]
            scratch.hubs[count], scratch.votes[hub] = hub, votes + 1
            count += votes == 0
            new, old = extra_weight + labels.extra_weight[entry], scratch.extra_weight[hub]
            scratch.cost[hub], scratch.extra_weight[hub] = min(cost, best), new if cost < best else old
    return count


@step
def _is_beaten(opposite: Labels, scratch: LabelScratch, hub: int) -> bool:
    """Return whether the way to a hub is cheaper over a higher one. Then no cheapest path peaks at it."""
    cost = scratch.cost[hub]
    for entry in range(opposite.first[hub], opposite.first[hub + 1]):
        if scratch.cost[opposite.hub[entry]] + opposite.cost[entry] < cost:
            return True
    return False
