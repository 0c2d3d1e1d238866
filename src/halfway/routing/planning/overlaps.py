"""What two legs have in common, and whether a leg meets itself."""

import numpy as np

from halfway.routing.graph.routing_graph import Adjacency
from halfway.routing.legs import Leg
from halfway.support.arrays import Bools, Floats, Int32s, Int64s
from halfway.support.kernels import bound, int64, kernel, routine, step


class Overlaps:
    """One thread's scratch for comparing legs. It is all zeros between uses, so only the pages used take memory."""

    def __init__(self, adjacency: Adjacency) -> None:
        self._sums = bound(_sums_of_both, np.zeros(len(adjacency.starts_at) // 2, np.bool_))
        self._has_loop = bound(_has_loop, adjacency.starts_at, np.zeros(len(adjacency.first_out), np.int32))

    def between(self, one: Leg, other: Leg) -> tuple[int, int, int, int]:
        """Return the extra weight of one leg, and of its edges that the other uses too; then the same for the other."""
        return self._sums(one.edge_key, one.extra_weight, other.edge_key, other.extra_weight)

    def has_needless_loop(self, leg: Leg, best: Leg) -> bool:
        """Return whether a leg passes a junction more than once, and more often than the best does.

        Turn restrictions can send even the best route round a block.
        """
        return self._has_loop(leg.edge_key, leg.start, leg.stop, best.edge_key, best.start, best.stop)


@kernel
def _sums_of_both(
    is_used: Bools, edge_key: Int32s, extra_weight: Int64s, their_edge_key: Int32s, their_extra_weight: Int64s
) -> tuple[int, int, int, int]:
    total, shared = _sums(is_used, edge_key, extra_weight, their_edge_key)
    their_total, their_shared = _sums(is_used, their_edge_key, their_extra_weight, edge_key)
    return total, shared, their_total, their_shared


@routine
def _sums(is_used: Bools, edge_key: Int32s, extra_weight: Int64s, their_edge_key: Int32s) -> tuple[int, int]:
    for key in their_edge_key:
        is_used[key >> 1] = True
    total = shared = 0
    for i in range(len(edge_key)):
        total, shared = total + extra_weight[i], shared + extra_weight[i] * is_used[edge_key[i] >> 1]
    for key in their_edge_key:
        is_used[key >> 1] = False
    return total, shared


@kernel
def _has_loop(
    starts_at: Int32s,
    visits: Int32s,
    edge_key: Int32s,
    start: Floats,
    stop: Floats,
    best_edge_key: Int32s,
    best_start: Floats,
    best_stop: Floats,
) -> bool:
    own, best = _passed(edge_key, start, stop), _passed(best_edge_key, best_start, best_stop)
    has_loop = False
    for i in own:
        visits[_junction(starts_at, edge_key, i)] += 1
    for i in own:
        junction = _junction(starts_at, edge_key, i)
        if visits[junction] > 1:
            for j in best:
                visits[junction] -= _junction(starts_at, best_edge_key, j) == junction
            has_loop |= visits[junction] > 0
        visits[junction] = 0
    return has_loop


@step
def _passed(edge_key: Int32s, start: Floats, stop: Floats) -> range:
    """Return the numbers, as `_junction` takes them, of the junctions that a leg passes, starts at or ends at."""
    return range(1 if 0 < start[0] < 1 else 0, len(edge_key) + (0 if 0 < stop[len(stop) - 1] < 1 else 1))


@step
def _junction(starts_at: Int32s, edge_key: Int32s, i: int) -> int:
    """Return the junction at the start of a leg's piece i, or at the end of its last piece."""
    return int64(starts_at[edge_key[i] if i < len(edge_key) else edge_key[i - 1] ^ 1])
