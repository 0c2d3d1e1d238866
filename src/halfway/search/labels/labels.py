"""Hub labels: for each node, the costs to the few higher nodes (hubs) that its cheapest paths can peak at.

The cost between two nodes is the least sum over the hubs that the source's label and the target's have in common, so a
query reads two short lists and searches nothing. Only the top ranks of a hierarchy need have labels: a query from a
lower node searches upwards until it reaches them.
"""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, ExtraWeightRule, predicted_extra_weight
from halfway.search.hierarchy.hierarchy import Hierarchy, is_undirected
from halfway.support.arrays import Int32s, Int64s, Ints
from halfway.support.kernels import int64, step, unsigned

FORWARD, BACKWARD = 0, 1  # A node's label as a source, and as a target.
NARROW_HUBS = 2**16
NARROW_BYTES, WIDE_BYTES = 10, 20


class Entries(NamedTuple):
    """The entries of label i are first[i] .. first[i + 1] - 1, in no order. A hub is a rank."""

    first: Int32s
    hub: Ints
    cost: Int64s


class Labels(NamedTuple):
    """The labels of the ranks below `rank_count`. Each has some narrow entries and some wide ones.

    An entry is narrow if its hub fits 16 bits and the hierarchy's rule predicts its extra weight, as nearly all do.
    """

    rank_count: int
    directions: int  # 1 in an undirected graph, whose forward labels are its backward labels; else 2.
    narrow: Entries
    wide: Entries
    wide_extra_weight: Int64s


def empty_labels(rank_count: int, directions: int, narrow_capacity: int, wide_capacity: int) -> Labels:
    narrow, wide = (
        Entries(np.zeros(rank_count * directions + 1, np.int32), np.empty(size, dtype), np.empty(size, np.int64))
        for size, dtype in ((narrow_capacity, np.uint16), (wide_capacity, np.int32))
    )
    return Labels(rank_count, directions, narrow, wide, np.empty(wide_capacity, np.int64))


NO_LABELS = empty_labels(0, 1, 0, 0)


def label_bytes(labels: Labels) -> int:
    return len(labels.narrow.hub) * NARROW_BYTES + len(labels.wide.hub) * WIDE_BYTES


def check_labels(labels: Labels, hierarchy: Hierarchy) -> None:
    """Raise ValueError unless stored labels point only into themselves and into this hierarchy."""
    directions = 1 if is_undirected(hierarchy) else 2
    fits = all(type(number) is int for number in labels[:2]) and labels.directions == directions
    fits = fits and 0 < labels.rank_count <= len(hierarchy.rank)
    for entries, hub_type in ((labels.narrow, np.uint16), (labels.wide, np.int32)):
        fits = (
            fits
            and [array.dtype for array in entries] == [np.int32, hub_type, np.int64]
            and entries.first.shape == (labels.rank_count * directions + 1,)
            and entries.hub.shape == entries.cost.shape == (entries.first[-1],)
            and entries.first[0] == 0
            and bool((entries.first[:-1] <= entries.first[1:]).all())
            and bool(entries.hub.view(f"u{entries.hub.itemsize}").max(initial=0) < labels.rank_count)
        )
    extra_weight = labels.wide_extra_weight
    if not (fits and extra_weight.dtype == np.int64 and extra_weight.shape == labels.wide.cost.shape):
        raise ValueError("the labels")


@step
def label_of(labels: Labels, rank: int, direction: int) -> int:
    return int64(rank) * labels.directions + (direction & (labels.directions - 1))


@step
def entries_of(entries: Entries, label: int) -> range:
    return range(unsigned(entries.first[unsigned(label)]), unsigned(entries.first[unsigned(label + 1)]))


class LabelScratch(NamedTuple):
    """One thread's scratch: labels merged into arrays by hub. Only the pages that are used take memory."""

    cost: Int64s  # The cost less INFINITY; 0 between uses.
    extra_weight: Int64s
    label_count: Int32s  # How many of the merged labels have the hub; 0 between uses.
    hubs: Int32s  # A list of those that any has.


def new_label_scratch(node_count: int) -> LabelScratch:
    cost, extra_weight = np.zeros(node_count, np.int64), np.empty(node_count, np.int64)
    return LabelScratch(cost, extra_weight, np.zeros(node_count, np.int32), np.empty(node_count + 1, np.int32))


@step
def merge_label(
    labels: Labels, rule: ExtraWeightRule, label: int, cost: int, extra_weight: int, scratch: LabelScratch, count: int
) -> int:
    """Merge a label, reached at this cost and extra weight, into scratch with `count` hubs. Return the new count."""
    narrow, wide = labels.narrow, labels.wide
    for entry in entries_of(narrow, label):
        onward = extra_weight + predicted_extra_weight(rule, narrow.cost[entry])
        count = merge_entry(scratch, count, unsigned(narrow.hub[entry]), cost + narrow.cost[entry], onward)
    for entry in entries_of(wide, label):
        onward = extra_weight + labels.wide_extra_weight[entry]
        count = merge_entry(scratch, count, unsigned(wide.hub[entry]), cost + wide.cost[entry], onward)
    return count


@step
def merge_entry(scratch: LabelScratch, count: int, hub: int, cost: int, extra_weight: int) -> int:
    """Merge one entry, with no branch that the processor would have to guess."""
    known, known_extra_weight, label_count = scratch.cost[hub], scratch.extra_weight[hub], scratch.label_count[hub]
    scratch.hubs[unsigned(count)], scratch.label_count[hub] = hub, label_count + 1
    gain = (cost - INFINITY - known) >> 63  # All ones if the entry is cheaper.
    scratch.cost[hub] = min(cost - INFINITY, known)
    scratch.extra_weight[hub] = known_extra_weight ^ ((known_extra_weight ^ extra_weight) & gain)
    return count + (1 if label_count == 0 else 0)


@step
def clear_scratch(scratch: LabelScratch, count: int) -> None:
    for i in range(count):
        hub = unsigned(scratch.hubs[i])
        scratch.cost[hub], scratch.label_count[hub] = 0, 0
