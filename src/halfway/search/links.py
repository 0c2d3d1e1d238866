"""Arcs that carry a second number, and the ends of searches."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from halfway.arrays import Int32s, Int64s, Ints, take_rows
from halfway.search.arcs import Arcs, arrange, reverse

_ONE_LINK, _NOTHING = np.array([0, 1], np.int32), np.zeros(1, np.int64)


class Links(NamedTuple):
    """Arcs with a tally: a number that searches do not minimise, but add up along the path that they choose.

    Routing packs time and distance into it, so that a table of trips needs no paths.

    The ends of a job are Links too. Row i is a node outside the graph, such as a spot in the middle of a street, and
    its links are the ways between that spot and the graph. Only these may have negative weights.
    """

    first_out: Int32s
    head: Int32s
    weight: Int64s
    tally: Int64s


def row_count(links: Links) -> int:
    return len(links.first_out) - 1


def link_up(node_count: int, tail: Ints, head: Ints, weight: Int64s, tally: Int64s) -> tuple[Links, Int64s]:
    """Return the Links of an edge list, and for each its row in the list."""
    arcs, rows = arrange(node_count, tail, head, weight)
    return Links(*arcs, tally[rows]), rows


def backward_of(links: Links) -> Links:
    """Return the links turned round; the very same object if that changes nothing, so that one index serves both."""
    arcs, mirrored = reverse(Arcs(links.first_out, links.head, links.weight))
    backward = Links(*arcs, links.tally[mirrored])
    columns: Iterable[tuple[Any, Any]] = zip(links, backward, strict=True)
    return links if all(np.array_equal(*pair) for pair in columns) else backward


def at_nodes(nodes: Int32s) -> Links:
    """Return ends that are simply these nodes."""
    nothing = np.zeros(len(nodes), np.int64)
    return Links(np.arange(len(nodes) + 1, dtype=np.int32), nodes, nothing, nothing)


def at_node(node: int) -> Links:
    """Return the one end that is this node, at a fifth of the cost of `at_nodes`."""
    return Links(_ONE_LINK, np.array((node,), np.int32), _NOTHING, _NOTHING)


def some_rows(links: Links, rows: Ints) -> Links:
    first, taken = take_rows(links.first_out, rows)
    return Links(first.astype(np.int32), links.head[taken], links.weight[taken], links.tally[taken])


def span_of(links: Links, start: int, stop: int) -> Links:
    """Return rows start .. stop - 1, without copying."""
    return Links(links.first_out[start : stop + 1], links.head, links.weight, links.tally)
