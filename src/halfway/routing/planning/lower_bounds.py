"""Lower bounds of the trips between many points and their few nearest facilities, from two sweeps of the hierarchy.

They are the trips as if no road had a penalty and every snap's fallback were free to use. No real trip is better, and
most of them are the real trips.
"""

from typing import NamedTuple

import numpy as np

from halfway.routing.graph import units
from halfway.routing.planning.shared_edges import SharedEdges, snaps_and_fallbacks
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import ARRIVALS, DEPARTURES
from halfway.search.arcs import Arcs
from halfway.search.planning.nearest_sources import BYTES_A_LABEL, MarkedArcs, Ranking, nearest_sources, put_first
from halfway.support.arrays import Bools, Floats, Int32s, take_rows
from halfway.support.memory import spare_bytes

_MOST_LABELS = 64
_NODES_PER_TABLE_END = 2000  # A sweep passes over so many unwanted nodes in the time of a matrix's row or column.
_MOST_NODES_ABOVE_A_POINT = 50  # On average, in a job that is large enough for memory to matter.


class LowerBounds(NamedTuple):
    """A row for each point, with the facilities that have the least bounds, in order. Then NONE and NaN follow."""

    facility: Int32s
    distance_m: Floats
    duration_s: Floats
    is_inexact: Bools  # Whether the real trip may be worse.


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
    assert router.searcher.index is not None
    ranking = Ranking(units.CM_BITS, by_length, router.roads.graph.costs.tie_bits)
    sources = _endpoints(router, facilities, DEPARTURES if inbound else ARRIVALS)
    targets = _endpoints(router, points, ARRIVALS if inbound else DEPARTURES)
    labels = nearest_sources(router.searcher.index.hierarchy, ranking, sources, targets, count, not inbound)
    put_first(labels, *SharedEdges(router, facilities).pairs_with(points, count))
    low, high = labels.cost & units.CM_MASK, labels.cost >> units.CM_BITS
    cm, ms = (high, low) if by_length else (low, high)
    found = LowerBounds(labels.tag >> 1, cm / 100, ms / 1000, (labels.tag & 1).astype(np.bool_))
    is_missing = labels.tag < 0
    found.distance_m[is_missing] = found.duration_s[is_missing] = np.nan
    return found


def _endpoints(router: Router, snaps: Snaps, kind: int) -> MarkedArcs:
    """Return each point's virtual edges, and those of its fallback, which are marked."""
    arcs = router.virtual_edges.edges(snaps_and_fallbacks(snaps), kind).arcs
    used, first_out = slice(arcs.first_out[-1]), np.ascontiguousarray(arcs.first_out[::2])
    is_marked, fallbacks = np.zeros(used.stop, np.bool_), 2 * np.flatnonzero(snaps.has_fallback) + 1
    is_marked[take_rows(arcs.first_out, fallbacks)[1]] = True
    return MarkedArcs(Arcs(first_out, arcs.head[used], arcs.weight[used], arcs.extra_weight[used]), is_marked)
