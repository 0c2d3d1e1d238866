"""What two legs have in common, and whether a leg meets itself or doubles back."""

import math

import numpy as np

from halfway.routing.graph.routing_graph import Adjacency
from halfway.routing.graph.shapes import Shapes, lon_lat
from halfway.routing.graph.units import CM_MASK
from halfway.routing.legs import Leg
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s
from halfway.support.kernels import bound, int64, kernel, routine, step

# A leg doubles back where a stretch of it is this many times as long as the straight line between its ends.
_DOUBLING_FACTOR = 10
_LEAST_DOUBLING_CM, _MOST_DOUBLING_CM = 150_000, 1_000_000  # The loop of a cloverleaf is shorter.
_CM_PER_DEGREE = 100 * float(geo.METRES_PER_DEGREE)


class Overlaps:
    """One thread's scratch for comparing legs. It is all zeros between uses, so only the pages used take memory."""

    def __init__(self, adjacency: Adjacency, shapes: Shapes) -> None:
        self._doubling_cm = bound(_longest_doubling_cm, shapes)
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

    def doubles_back(self, leg: Leg, best: Leg) -> bool:
        """Return whether a leg runs out and back beside itself, as on two carriageways, further than the best does."""
        own_cm = self._doubling_cm(leg.edge_key, leg.extra_weight)
        return own_cm > 0 and own_cm > self._doubling_cm(best.edge_key, best.extra_weight)


@kernel
def _longest_doubling_cm(shapes: Shapes, edge_key: Int32s, extra_weight: Int64s) -> int:
    """Return the length of the longest stretch between two junctions on which a leg doubles back, or 0."""
    longest_cm, lon_scale = 0, math.cos(math.radians(_start_of(shapes, edge_key[0])[1]))
    for first in range(1, len(edge_key)):
        (lon, lat), along_cm, due_cm = _start_of(shapes, edge_key[first]), 0, float(_LEAST_DOUBLING_CM)
        for last in range(first + 1, len(edge_key)):
            along_cm += extra_weight[last - 1] & CM_MASK
            if max(along_cm, due_cm) > _MOST_DOUBLING_CM:
                break
            if along_cm >= due_cm:
                last_lon, last_lat = _start_of(shapes, edge_key[last])
                apart_cm = math.sqrt(((last_lon - lon) * lon_scale) ** 2 + (last_lat - lat) ** 2) * _CM_PER_DEGREE
                longest_cm = max(longest_cm, along_cm) if along_cm >= _DOUBLING_FACTOR * apart_cm else longest_cm
                # Even by heading straight back, it could not have doubled back before this.
                due_cm = (along_cm + apart_cm) * _DOUBLING_FACTOR / (_DOUBLING_FACTOR + 1)
    return longest_cm


@step
def _start_of(shapes: Shapes, edge_key: int) -> tuple[float, float]:
    return lon_lat(shapes, int64(shapes.first_point[(edge_key >> 1) + (edge_key & 1)] - (edge_key & 1)))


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
