"""Private roads for the paper's algorithm, which is judged on plain times, lengths or hops.

Other solvers keep off private roads because entering one weighs more than any detour. To the paper's algorithm that
penalty would be one more cheaper path of more edges, and a graph by hops would not be unweighted.
"""

import numpy as np

from halfway.arrays import Bools, Int64s, Ints
from halfway.extract import Weight
from halfway.routing.units import ENTRY_PENALTY, TIE_BITS, to_weight
from halfway.search.arcs import TOO_FAR, arrange
from halfway.search.dijkstra import costs_from


def unpenalised(tally: Int64s, weight: Weight) -> Int64s:
    """Return what arcs with these tallies weigh without the penalty. Part of an edge is a whole hop."""
    return to_weight(tally, weight, 1) >> TIE_BITS


def without_short_cuts(node_count: int, source: int, tail: Ints, head: Ints, penalty: Int64s, weight: Weight) -> Bools:
    """Return which arcs to keep so that no path from `source` enters private roads more often than it must."""
    enters = (penalty > ENTRY_PENALTY[weight] // 2).astype(np.int64)
    if not enters.any():
        return np.ones(len(tail), np.bool_)
    fewest, _ = costs_from(arrange(node_count, tail, head, enters)[0], source)
    kept: Bools = np.where(fewest[tail] < TOO_FAR, fewest[tail] + enters == fewest[head], enters == 0)
    return kept
