"""A graph's arcs as the arrays that kernels read, and the endpoints of searches."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from halfway.support.arrays import Int32s, Int64s, Ints, offsets, row_of_each, take_rows
from halfway.support.kernels import kernel, step

# The cost of what cannot be reached. Real costs stay below half of it, and two of it add up without overflow.
INFINITY = 2**62 - 1
TOO_FAR = 2**61  # Half of that: what a sum with one INFINITY in it exceeds, even if another part is negative.
NONE = -1  # No node, or no arc.


class PlainArcs(NamedTuple):
    """The arcs leaving node v are first_out[v] .. first_out[v + 1] - 1.

    Their heads ascend and differ: of parallel arcs only the cheapest is kept, and loops are left out.
    """

    first_out: Int32s
    head: Int32s
    weight: Int64s  # Never negative.


def arrange(node_count: int, tail: Ints, head: Ints, weight: Int64s) -> tuple[PlainArcs, Int64s]:
    """Return the PlainArcs of an edge list, and for each arc its row in the list."""
    pair = tail.astype(np.int64) * node_count + head
    rows = np.argsort(pair, kind="stable")
    pair = pair[rows]
    repeats = np.zeros(len(rows), np.bool_)
    repeats[1:] = pair[1:] == pair[:-1]
    parallel = np.flatnonzero(repeats | np.roll(repeats, -1))
    rows[parallel] = rows[parallel][np.lexsort((weight[rows[parallel]], pair[parallel]))]
    rows = rows[~repeats & (tail != head)[rows]]
    first_out = offsets(np.bincount(tail[rows], minlength=node_count))
    return PlainArcs(first_out.astype(np.int32), head[rows].astype(np.int32), weight[rows]), rows


def tails(arcs: PlainArcs) -> Int32s:
    """Return the node that each arc leaves."""
    return row_of_each(arcs.first_out)


def reverse(arcs: PlainArcs) -> tuple[PlainArcs, Int64s]:
    """Return the same arcs turned round, and for each the arc that it mirrors."""
    return arrange(len(arcs.first_out) - 1, arcs.head, tails(arcs), arcs.weight)


_ONE_ARC, _NOTHING = np.array([0, 1], np.int32), np.zeros(1, np.int64)


class Arcs(NamedTuple):
    """Arcs with an extra weight: a number that searches do not minimise, but add up along the path that they choose.

    Routing packs time and distance into it, so that a table of trips needs no paths.

    The endpoints of searches are Arcs too. Row i is a node outside the graph, such as a point in the middle of a
    street, and its arcs join that point to the graph. Only these may have negative weights.
    """

    first_out: Int32s
    head: Int32s
    weight: Int64s
    extra_weight: Int64s


class ExtraWeightRule(NamedTuple):
    """Predicts an extra weight from a weight w, as `w * per_weight + (w >> shift) * per_shifted`, modulo 2 ** 64.

    Indexes store only the extra weights that the rule gets wrong, so any rule is exact and a good one saves space.
    """

    per_weight: int = 0
    shift: int = 0
    per_shifted: int = 0


@step
def predicted_extra_weight(rule: ExtraWeightRule, weight: int) -> int:
    return weight * rule.per_weight + (weight >> rule.shift) * rule.per_shifted


def row_count(arcs: Arcs) -> int:
    return len(arcs.first_out) - 1


def arcs_from_edges(
    node_count: int, tail: Ints, head: Ints, weight: Int64s, extra_weight: Int64s
) -> tuple[Arcs, Int64s]:
    """Return the Arcs of an edge list, and for each its row in the list."""
    arcs, rows = arrange(node_count, tail, head, weight)
    return Arcs(*arcs, extra_weight[rows]), rows


def backward_of(arcs: Arcs) -> Arcs:
    """Return the arcs turned round; the very same object if that changes nothing, so that one index serves both."""
    backward = Arcs._make(map(np.zeros_like, arcs))
    _turn_round(arcs, backward)
    columns: Iterable[tuple[Any, Any]] = zip(arcs, backward, strict=True)
    return arcs if all(np.array_equal(*pair) for pair in columns) else backward


@kernel
def _turn_round(arcs: Arcs, backward: Arcs) -> None:
    """Sort the arcs by head, by counting. Each row is filled from its end, which leaves its offset at its start."""
    first = backward.first_out
    for head in arcs.head:
        first[head] += 1
    for node in range(1, len(first)):
        first[node] += first[node - 1]
    for tail in range(len(first) - 2, -1, -1):
        for arc in range(arcs.first_out[tail], arcs.first_out[tail + 1]):
            slot = first[arcs.head[arc]] = first[arcs.head[arc]] - 1
            backward.head[slot], backward.weight[slot] = tail, arcs.weight[arc]
            backward.extra_weight[slot] = arcs.extra_weight[arc]


def at_nodes(nodes: Int32s) -> Arcs:
    """Return endpoints that are simply these nodes."""
    nothing = np.zeros(len(nodes), np.int64)
    return Arcs(np.arange(len(nodes) + 1, dtype=np.int32), nodes, nothing, nothing)


def at_node(node: int) -> Arcs:
    """Return the one endpoint that is this node, at a fifth of the cost of `at_nodes`."""
    return Arcs(_ONE_ARC, np.array((node,), np.int32), _NOTHING, _NOTHING)


def some_rows(arcs: Arcs, rows: Ints) -> Arcs:
    first, taken = take_rows(arcs.first_out, rows)
    return Arcs(first.astype(np.int32), arcs.head[taken], arcs.weight[taken], arcs.extra_weight[taken])


def span_of(arcs: Arcs, start: int, stop: int) -> Arcs:
    """Return rows start .. stop - 1, without copying."""
    return Arcs(arcs.first_out[start : stop + 1], arcs.head, arcs.weight, arcs.extra_weight)
