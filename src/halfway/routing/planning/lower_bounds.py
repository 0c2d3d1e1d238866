"""Lower bounds of the trips between many points and their few nearest facilities, from two sweeps of the hierarchy.

They are the trips as if no road had a penalty, and as if fallbacks were free to use wherever they may be needed. No
real trip is better, and most of them are the real trips.
"""

from typing import Self

import numpy as np

from halfway.routing.graph import units
from halfway.routing.planning.shared_edges import SharedEdges, snaps_and_fallbacks
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import ARRIVALS, DEPARTURES
from halfway.search.arcs import TOO_FAR, Arcs, at_node, some_rows
from halfway.search.planning.nearest_sources import (
    BYTES_A_LABEL,
    MarkedArcs,
    Ranking,
    SourceLabels,
    merge_into,
    nearest_sources,
    put_first,
)
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, take_rows
from halfway.support.kernels import kernel
from halfway.support.memory import spare_bytes

_MOST_LABELS = 64
_NODES_PER_TABLE_END = 2000  # A sweep passes over so many unwanted nodes in the time of a matrix's row or column.
_MOST_NODES_ABOVE_A_POINT = 50  # On average, in a job that is large enough for memory to matter.


class LowerBounds:
    """A row for each point, with the facilities that have the least bounds, in order. Then NONE and NaN follow."""

    def __init__(self, labels: SourceLabels, by_length: bool) -> None:
        self._labels, self._by_length = labels, by_length

    def take(self, rows: Int64s) -> Self:
        return type(self)(SourceLabels._make(column.take(rows, axis=0) for column in self._labels), self._by_length)

    def first(self, count: int) -> tuple[Int32s, Floats, Floats]:
        """Return so many columns of the facilities, the distances and the durations."""
        shape = len(self._labels.cost), count
        columns = np.empty(shape, np.int32), np.empty(shape), np.empty(shape)
        _unpack(self._labels, self._by_length, *columns)
        return columns

    def is_inexact(self, column: int) -> Bools:
        """Return for each row whether the real trip may be worse than its bound in one column."""
        found: Bools = self._labels.tag[:, column] & 1 == 1
        return found


def repays_bounds(router: Router, point_count: int, facility_count: int, count: int) -> bool:
    """Return whether so many bounds for each point can be had, and sooner than the matrix."""
    ends, nodes = point_count + facility_count, router.searcher.node_count
    if (
        router.searcher.index is None
        or count > min(_MOST_LABELS, facility_count)
        or ends * _NODES_PER_TABLE_END < nodes
    ):
        return False
    return min(nodes, ends * _MOST_NODES_ABOVE_A_POINT) * count * BYTES_A_LABEL < spare_bytes() // 2


def lower_bounds(
    router: Router, points: Snaps, facilities: Snaps, count: int, *, inbound: bool, by_length: bool
) -> LowerBounds:
    """Return the `count` least bounds of each point's trips to the facilities, or with `inbound` from them.

    They bound the time, or with `by_length` the length. The other number belongs to the same path.
    """
    index = router.searcher.index
    assert index is not None
    ranking = Ranking(units.CM_BITS, by_length, router.roads.graph.costs.tie_bits)
    of_facilities, of_points = (DEPARTURES, ARRIVALS) if inbound else (ARRIVALS, DEPARTURES)

    def nearest(sources: Snaps, targets: Snaps) -> SourceLabels:
        ends = _endpoints(router, sources, of_facilities), _endpoints(router, targets, of_points)
        return nearest_sources(index.hierarchy, ranking, *ends, count, not inbound)

    # A pair has a route if both its ends are joined to one node, and then uses no fallback. So a point on a motorway
    # is not taken to be near the facilities of the street beside it, but for those that are cut off.
    joined = np.flatnonzero(points.has_fallback)
    joined = joined[_is_joined_to_top(router, points.take(joined), of_points)]
    labels = nearest(facilities, points.without_fallbacks(joined))
    if len(joined):
        cut_off = np.flatnonzero(facilities.found & ~_is_joined_to_top(router, facilities, of_facilities))
        if len(cut_off):
            cost, tag = nearest(facilities.take(cut_off), points.take(joined))
            tag[tag >= 0] = 2 * cut_off[tag[tag >= 0] >> 1] + 1
            merge_into(labels, joined, SourceLabels(cost, tag))
    put_first(labels, *SharedEdges(router, facilities).pairs_with(points, count))
    return LowerBounds(labels, by_length)


def _is_joined_to_top(router: Router, snaps: Snaps, kind: int) -> Bools:
    """Return whether each snap's DEPARTURES lead to the hierarchy's highest node, or its ARRIVALS come from it."""
    index = router.searcher.index
    assert index is not None
    top = some_rows(at_node(int(index.hierarchy.rank.argmin())), np.zeros(len(snaps), np.int64))
    own, (cost, extra_weight) = router.virtual_edges.edges(snaps, kind).arcs, np.empty((2, len(snaps)), np.int64)
    index.pairs(*((own, top) if kind == DEPARTURES else (top, own)), cost, extra_weight)
    is_joined: Bools = cost < TOO_FAR
    return is_joined


def _endpoints(router: Router, snaps: Snaps, kind: int) -> MarkedArcs:
    """Return each point's virtual edges, and those of its fallback, which are marked."""
    arcs = router.virtual_edges.edges(snaps_and_fallbacks(snaps), kind).arcs
    used, first_out = slice(arcs.first_out[-1]), np.ascontiguousarray(arcs.first_out[::2])
    is_marked, fallbacks = np.zeros(used.stop, np.bool_), 2 * np.flatnonzero(snaps.has_fallback) + 1
    is_marked[take_rows(arcs.first_out, fallbacks)[1]] = True
    return MarkedArcs(Arcs(first_out, arcs.head[used], arcs.weight[used], arcs.extra_weight[used]), is_marked)


@kernel
def _unpack(labels: SourceLabels, by_length: bool, facility: Int32s, distance_m: Floats, duration_s: Floats) -> None:
    for row in range(facility.shape[0]):
        for i in range(facility.shape[1]):
            low, high = labels.cost[row, i] & units.CM_MASK, labels.cost[row, i] >> units.CM_BITS
            cm, ms = (high, low) if by_length else (low, high)
            facility[row, i] = labels.tag[row, i] >> 1
            distance_m[row, i], duration_s[row, i] = (np.nan, np.nan) if facility[row, i] < 0 else (cm / 100, ms / 1000)
