"""A graph's arcs as the arrays that kernels read, and the endpoints of searches."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from halfway.support.arrays import Int32s, Int64s, Ints, offsets, row_of_each, take_rows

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


_ONE_LINK, _NOTHING = np.array([0, 1], np.int32), np.zeros(1, np.int64)


class Arcs(NamedTuple):
    """Arcs with an extra weight: a number that searches do not minimise, but add up along the path that they choose.

    Routing packs time and distance into it, so that a table of trips needs no paths.

    The ends of a job are Arcs too. Row i is a node outside the graph, such as a spot in the middle of a street, and
    its links are the ways between that spot and the graph. Only these may have negative weights.
    """

    first_out: Int32s
    head: Int32s
    weight: Int64s
    extra_weight: Int64s


def row_count(links: Arcs) -> int:
    return len(links.first_out) - 1


def link_up(node_count: int, tail: Ints, head: Ints, weight: Int64s, extra_weight: Int64s) -> tuple[Arcs, Int64s]:
    """Return the Arcs of an edge list, and for each its row in the list."""
    arcs, rows = arrange(node_count, tail, head, weight)
    return Arcs(*arcs, extra_weight[rows]), rows


def backward_of(links: Arcs) -> Arcs:
    """Return the links turned round; the very same object if that changes nothing, so that one index serves both."""
    arcs, mirrored = reverse(PlainArcs(links.first_out, links.head, links.weight))
    backward = Arcs(*arcs, links.extra_weight[mirrored])
    columns: Iterable[tuple[Any, Any]] = zip(links, backward, strict=True)
    return links if all(np.array_equal(*pair) for pair in columns) else backward


def at_nodes(nodes: Int32s) -> Arcs:
    """Return ends that are simply these nodes."""
    nothing = np.zeros(len(nodes), np.int64)
    return Arcs(np.arange(len(nodes) + 1, dtype=np.int32), nodes, nothing, nothing)


def at_node(node: int) -> Arcs:
    """Return the one end that is this node, at a fifth of the cost of `at_nodes`."""
    return Arcs(_ONE_LINK, np.array((node,), np.int32), _NOTHING, _NOTHING)


def some_rows(links: Arcs, rows: Ints) -> Arcs:
    first, taken = take_rows(links.first_out, rows)
    return Arcs(first.astype(np.int32), links.head[taken], links.weight[taken], links.extra_weight[taken])


def span_of(links: Arcs, start: int, stop: int) -> Arcs:
    """Return rows start .. stop - 1, without copying."""
    return Arcs(links.first_out[start : stop + 1], links.head, links.weight, links.extra_weight)
