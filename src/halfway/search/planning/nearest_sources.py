"""The few nearest of many sources, for many targets at once: two sweeps of a hierarchy with several labels a node.

A source that is not among a node's nearest few is not among those of any node that it reaches through that one. So one
sweep upwards from the sources and one downwards to the targets do, over only the nodes above either, as in RPHAST
(Delling, Goldberg and Werneck, Faster Batched Shortest Paths in Road Networks).

Paths are compared by their extra weights, not by their weights. The path of least weight ascends and then descends, so
it is among those compared, and a label is a lower bound of its extra weight. The bound is exact unless the label's own
path has a penalty, which its mark says.
"""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, Arcs, row_count
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs, extra_weight_of
from halfway.support.arrays import Bools, Int32s, Int64s, row_of_each
from halfway.support.kernels import int64, kernel, prefetch, step, unsigned

BYTES_A_LABEL = 12
_ARCS_AHEAD = 8  # Labels begin to load so long before they are read.


class Ranking(NamedTuple):
    """An extra weight packs two numbers. A cost packs the same two, with the one that decides in the high bits.

    A path without a penalty weighs `(deciding << tie_bits) + deciding + other`.
    """

    low_bits: int
    is_swapped: bool  # Whether the low number of an extra weight is the one that decides.
    tie_bits: int


class MarkedArcs(NamedTuple):
    """Endpoints, of which some arcs are marked whatever they weigh."""

    arcs: Arcs
    is_marked: Bools


class SourceLabels(NamedTuple):
    """Each row has the labels of different sources, ordered by cost and then by source. The rest cost INFINITY."""

    cost: Int64s
    tag: Int32s  # Twice the source, plus 1 if the label is marked; or twice NONE.


def nearest_sources(
    hierarchy: Hierarchy, ranking: Ranking, sources: MarkedArcs, targets: MarkedArcs, count: int, backwards: bool
) -> SourceLabels:
    """Return the labels of each target's `count` nearest sources. With `backwards`, paths lead to the sources."""
    ascending, descending = (hierarchy.down, hierarchy.up) if backwards else (hierarchy.up, hierarchy.down)
    source_ranks, target_ranks = hierarchy.rank[sources.arcs.head], hierarchy.rank[targets.arcs.head]
    above_sources, above_targets = ranks_above(ascending, source_ranks), ranks_above(descending, target_ranks)
    ranks = np.flatnonzero(above_sources | above_targets)
    row_of = np.empty(len(hierarchy.rank), np.int32)
    row_of[ranks] = np.arange(len(ranks))
    labels, found = _no_labels(len(ranks), count), _no_labels(row_count(targets.arcs), count)
    own = _no_labels(row_count(sources.arcs), 1)
    own.cost[:], own.tag[:, 0] = 0, 2 * np.arange(len(own.tag))
    _follow(ranking, sources, own, row_of_each(sources.arcs.first_out), labels, row_of[source_ranks])
    _sweep(hierarchy, ranking, ascending, np.flatnonzero(above_sources), True, row_of, labels)
    _sweep(hierarchy, ranking, descending, np.flatnonzero(above_targets), False, row_of, labels)
    _follow(ranking, targets, labels, row_of[target_ranks], found, row_of_each(targets.arcs.first_out))
    return found


def merge_into(labels: SourceLabels, rows: Int64s, others: SourceLabels) -> None:
    """Offer each of these rows one row of other labels. Of two labels of one source, the cheaper is kept."""
    nothing, each = np.zeros(len(rows), np.int64), np.arange(len(rows), dtype=np.int32)
    free = MarkedArcs(Arcs(each, each, nothing, nothing), np.zeros(len(rows), np.bool_))
    _follow(Ranking(0, False, 0), free, others, each, labels, rows.astype(np.int32))


def put_first(labels: SourceLabels, rows: Int64s, sources: Int64s) -> None:
    """Give each of these rows a marked label of no cost for its source, in place of any other label of that source."""
    own = SourceLabels(np.full((len(rows), 1), -INFINITY), (2 * sources + 1).astype(np.int32).reshape(-1, 1))
    merge_into(labels, rows, own)
    labels.cost[rows] = labels.cost[rows].clip(0)


def _no_labels(*shape: int) -> SourceLabels:
    return SourceLabels(np.full(shape, INFINITY, np.int64), np.full(shape, 2 * NONE, np.int32))


def ranks_above(arcs: UpwardArcs, ranks: Int32s) -> Bools:
    """Return for each rank whether it is one of these, or the arcs lead up to it from one."""
    is_reached = np.zeros(len(arcs.first_out) - 1, np.bool_)
    is_reached[ranks] = True
    _reach_upwards(arcs, is_reached)
    return is_reached


@kernel
def _reach_upwards(arcs: UpwardArcs, is_reached: Bools) -> None:
    for rank in range(len(is_reached) - 1, -1, -1):
        if is_reached[unsigned(rank)]:
            for arc in range(unsigned(arcs.first_out[rank]), unsigned(arcs.first_out[rank + 1])):
                is_reached[unsigned(arcs.head[arc])] = True


@kernel
def _follow(
    ranking: Ranking, ends: MarkedArcs, labels: SourceLabels, from_row: Int32s, onto: SourceLabels, to_row: Int32s
) -> None:
    """Extend the labels of one row by each arc of some endpoints, and offer them to another."""
    for arc in range(len(from_row)):
        _prefetch_row(labels, int64(from_row[min(arc + _ARCS_AHEAD, len(from_row) - 1)]))
        weight, extra_weight = ends.arcs.weight[arc], ends.arcs.extra_weight[arc]
        sign = -1 if extra_weight < 0 else 1
        cost, is_marked = _cost_of(ranking, sign * weight, sign * extra_weight)
        _extend(labels, int64(from_row[arc]), sign * cost, is_marked | ends.is_marked[arc], onto, int64(to_row[arc]))


@kernel
def _sweep(
    hierarchy: Hierarchy,
    ranking: Ranking,
    arcs: UpwardArcs,
    ranks: Int64s,
    is_upward: bool,
    row_of: Int32s,
    labels: SourceLabels,
) -> None:
    """Pass labels along the arcs of these ranks: from the lowest rank upwards, or from the highest downwards."""
    for i in range(len(ranks)):
        rank = unsigned(ranks[len(ranks) - 1 - i if is_upward else i])
        for arc in range(unsigned(arcs.first_out[rank]), unsigned(arcs.first_out[rank + 1])):
            ahead = arcs.head[unsigned(min(int64(arc) + _ARCS_AHEAD, len(arcs.head) - 1))]
            _prefetch_row(labels, int64(row_of[unsigned(ahead)]))
            low, high = int64(row_of[rank]), int64(row_of[unsigned(arcs.head[arc])])
            cost, is_marked = _cost_of(ranking, arcs.weight[arc], extra_weight_of(hierarchy, arc))
            _extend(labels, low if is_upward else high, cost, is_marked, labels, high if is_upward else low)


@step
def _prefetch_row(labels: SourceLabels, row: int) -> None:
    prefetch(labels.cost, row * labels.cost.shape[1])
    prefetch(labels.tag, row * labels.cost.shape[1])


@step
def _cost_of(ranking: Ranking, weight: int, extra_weight: int) -> tuple[int, bool]:
    """Return an arc's cost, and whether it has a penalty."""
    high, low = extra_weight >> ranking.low_bits, extra_weight & ((1 << ranking.low_bits) - 1)
    deciding, other = (low, high) if ranking.is_swapped else (high, low)
    return (deciding << ranking.low_bits) + other, weight != (deciding << ranking.tie_bits) + deciding + other


@step
def _extend(labels: SourceLabels, from_row: int, by: int, is_marked: bool, onto: SourceLabels, row: int) -> None:
    """Offer a row the labels of another, each followed by an arc."""
    from_row, row, last = unsigned(from_row), unsigned(row), unsigned(onto.cost.shape[1] - 1)
    is_empty = onto.tag[row, 0] < 0
    for i in range(unsigned(labels.cost.shape[1])):
        cost, tag = labels.cost[from_row, i] + by, labels.tag[from_row, i] | is_marked
        if tag < 0 or not _comes_before(onto, row, last, cost, tag):
            return
        if is_empty:
            onto.cost[row, i], onto.tag[row, i] = cost, tag
        else:
            _insert(onto, row, cost, tag)


@step
def _insert(labels: SourceLabels, row: int, cost: int, tag: int) -> None:
    """Put a label in its place, instead of its source's dearer one or else the last; unless that one is no dearer."""
    i, last = 0, labels.cost.shape[1] - 1
    while i < last and labels.tag[row, unsigned(i)] >= 0 and labels.tag[row, unsigned(i)] ^ tag > 1:
        i += 1
    if not _comes_before(labels, row, unsigned(i), cost, tag):
        return
    while i and _comes_before(labels, row, unsigned(i - 1), cost, tag):
        labels.cost[row, unsigned(i)] = labels.cost[row, unsigned(i - 1)]
        labels.tag[row, unsigned(i)] = labels.tag[row, unsigned(i - 1)]
        i -= 1
    labels.cost[row, unsigned(i)], labels.tag[row, unsigned(i)] = cost, tag


@step
def _comes_before(labels: SourceLabels, row: int, i: int, cost: int, tag: int) -> bool:
    return bool(cost < labels.cost[row, i] or (cost == labels.cost[row, i] and tag < labels.tag[row, i]))
