"""A graph's arcs as the arrays that kernels read."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Int32s, Int64s, Ints, offsets, row_of_each

# The cost of what cannot be reached. Real costs stay below half of it, and two of it add up without overflow.
INFINITY = 2**62 - 1
TOO_FAR = 2**61  # Half of that: what a sum with one INFINITY in it exceeds, even if another part is negative.
NONE = -1  # No node, or no arc.


class Arcs(NamedTuple):
    """The arcs leaving node v are first_out[v] .. first_out[v + 1] - 1.

    Their heads ascend and differ: of parallel arcs only the cheapest is kept, and loops are left out.
    """

    first_out: Int32s
    head: Int32s
    weight: Int64s  # Never negative.


def arrange(node_count: int, tail: Ints, head: Ints, weight: Int64s) -> tuple[Arcs, Int64s]:
    """Return the Arcs of an edge list, and for each arc its row in the list."""
    pair = tail.astype(np.int64) * node_count + head
    rows = np.argsort(pair, kind="stable")
    pair = pair[rows]
    repeats = np.zeros(len(rows), np.bool_)
    repeats[1:] = pair[1:] == pair[:-1]
    parallel = np.flatnonzero(repeats | np.roll(repeats, -1))
    rows[parallel] = rows[parallel][np.lexsort((weight[rows[parallel]], pair[parallel]))]
    rows = rows[~repeats & (tail != head)[rows]]
    first_out = offsets(np.bincount(tail[rows], minlength=node_count))
    return Arcs(first_out.astype(np.int32), head[rows].astype(np.int32), weight[rows]), rows


def tails(arcs: Arcs) -> Int32s:
    """Return the node that each arc leaves."""
    return row_of_each(arcs.first_out)


def reverse(arcs: Arcs) -> tuple[Arcs, Int64s]:
    """Return the same arcs turned round, and for each the arc that it mirrors."""
    return arrange(len(arcs.first_out) - 1, arcs.head, tails(arcs), arcs.weight)
