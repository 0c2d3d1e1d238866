"""A contraction hierarchy as it is stored and searched, and the steps that read one of its arcs."""

from typing import NamedTuple

from halfway.search.arcs import NONE, Arcs, ExtraWeightRule, predicted_extra_weight
from halfway.search.hierarchy.sparse import SparseColumn, value_at
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import int64, step


class UpwardArcs(NamedTuple):
    """The arcs between rank r and more important ranks are first_out[r] .. first_out[r + 1] - 1, in no order."""

    first_out: Int32s
    head: Int32s  # The more important end, whichever way the arc leads.
    weight: Int64s


class Hierarchy(NamedTuple):
    """Between any two nodes, some cheapest path first only ascends in importance and then only descends.

    Inside, nodes are numbered by rank, and rank 0 is the top. `up` holds the arcs that leave each node for a higher
    one, and `down` those that enter it from a higher one. They share `head` and `weight`, so an arc has one number.
    In an undirected graph they are the same arcs.
    """

    rank: Int32s  # By node.
    node: Int32s  # By rank.
    up: UpwardArcs
    down: UpwardArcs
    middle: SparseColumn  # By arc: the rank that a shortcut skips. An arc of the graph has none.
    extra_weight: SparseColumn  # By arc: only where the rule predicts another.
    rule: ExtraWeightRule
    first_of_round: Int64s  # The ranks of one round of contraction have no arcs between them.
    has_zero_weights: bool
    digest: int  # Of all the rest: it names what is derived from this hierarchy.


def is_undirected(hierarchy: Hierarchy) -> bool:
    return hierarchy.down.first_out is hierarchy.up.first_out


@step
def arc_between(arcs: Arcs | UpwardArcs, tail: int, head: int) -> int:
    """Return the arc of row `tail` that has this head, or NONE."""
    for arc in range(arcs.first_out[tail], arcs.first_out[tail + 1]):
        if arcs.head[arc] == head:
            return int64(arc)
    return NONE


@step
def arc_of_step(hierarchy: Hierarchy, start: int, end: int) -> int:
    """Return the arc that leads from one rank to another, upwards or downwards; or NONE."""
    if end < start:
        return arc_between(hierarchy.up, start, end)
    return arc_between(hierarchy.down, end, start)


@step
def middle_of(hierarchy: Hierarchy, arc: int) -> int:
    """Return the rank that a shortcut skips, or NONE for an arc of the graph."""
    return NONE if arc == NONE else value_at(hierarchy.middle, arc, int64(NONE))


@step
def extra_weight_of(hierarchy: Hierarchy, arc: int) -> int:
    return value_at(hierarchy.extra_weight, arc, predicted_extra_weight(hierarchy.rule, hierarchy.up.weight[arc]))
