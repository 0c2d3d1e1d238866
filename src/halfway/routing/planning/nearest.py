"""The nearest facilities of many origins: what the rows of their matrix would give, without working most of it out.

One search from all the facilities finds each origin's few nearest as if no road had a penalty and every snap's fallback
were free to use. No real trip is better than those, and nearly all of them are real trips. The others are routed as
pairs. An origin whose answer is still open after that gets its row of the matrix.
"""

from typing import NamedTuple, Self

import numpy as np

from halfway.routing.graph import units
from halfway.routing.planning.measures import plain_weight, ranked_measures
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import ARRIVALS, DEPARTURES
from halfway.search.arcs import NONE, Arcs
from halfway.search.planning.nearest_sources import BYTES_A_LABEL, MarkedArcs, SourceLabels, labels_at, nearest_sources
from halfway.search.planning.reductions import keep_least
from halfway.support.arrays import Bools, Floats, Int32s, Ints
from halfway.support.memory import spare_bytes

_SPARE_LABELS = 2  # They stand in for facilities that turn out to be further than they seemed.
_MOST_LABELS = 40
_CELLS_A_BLOCK = 2_000_000
_LEAST_COLUMNS_A_BLOCK = 1000
# Rough costs, in cells of a matrix.
_CELLS_A_LABEL = 25
_CELLS_A_ROW = 500


class Nearest(NamedTuple):
    """A row for each origin, with its facilities from the nearest on. Where there are no more, NONE and NaN follow."""

    facility: Int32s
    distance_m: Floats
    duration_s: Floats

    @classmethod
    def empty(cls, *shape: int) -> Self:
        return cls(np.full(shape, NONE, np.int32), np.full(shape, np.nan), np.full(shape, np.nan))

    def put(self, where: Ints | tuple[Ints, Ints], others: "Nearest") -> None:
        self.facility[where], self.distance_m[where], self.duration_s[where] = others

    def take(self, where: Ints | Bools) -> "Nearest":
        return Nearest(self.facility[where], self.distance_m[where], self.duration_s[where])


class NearestSearch:
    """Finds the `count` nearest of some facilities, for the origins of one job, a part at a time.

    Trips lead to the facilities, or with `inbound` from them. Equal times go by distance, and then by facility.
    """

    def __init__(self, facilities: Snaps, count: int, inbound: bool, origin_count: int) -> None:
        self._facilities, self._count, self._inbound, self._origin_count = facilities, count, inbound, origin_count
        self._labels: SourceLabels | None = None

    def find(self, router: Router, origins: Snaps) -> Nearest:
        if self._labels is None and self._repays_labels(router):
            graph = router.searcher.forward if self._inbound else router.searcher.backward
            sources = _endpoints(router, self._facilities, DEPARTURES if self._inbound else ARRIVALS)
            self._labels = nearest_sources(_without_penalties(router, graph), sources, self._count + _SPARE_LABELS)
        if self._labels is None:
            return self._from_matrix(router, origins)
        labels = labels_at(self._labels, _endpoints(router, origins, ARRIVALS if self._inbound else DEPARTURES))
        bounds = Nearest(labels.source, *units.unpacked(labels.cost, labels.extra_weight))
        found = Nearest._make(column[:, : self._count].copy() for column in bounds)
        is_open = self._shares_an_edge(router, origins)
        rows = np.flatnonzero(labels.is_marked[:, : self._count].any(axis=1) & ~is_open)
        if len(rows):
            routed, is_open[rows] = self._routed(router, origins.take(rows), bounds.take(rows), labels.is_marked[rows])
            found.put(rows, routed)
        if len(rows := np.flatnonzero(is_open)):
            found.put(rows, self._from_matrix(router, origins.take(rows)))
        return found

    def _repays_labels(self, router: Router) -> bool:
        each, rows, columns = self._count + _SPARE_LABELS, self._origin_count, len(self._facilities)
        labels = each * router.searcher.node_count
        if router.roads.weight == "hops" or each > _MOST_LABELS or min(rows, columns) <= each:
            return False
        is_quicker = router.searcher.index is None or labels * _CELLS_A_LABEL < rows * (columns + _CELLS_A_ROW)
        return is_quicker and labels * BYTES_A_LABEL < spare_bytes() // 2

    def _shares_an_edge(self, router: Router, origins: Snaps) -> Bools:
        """Return whether each origin has a facility on its own edge or junction, for which arrivals are wrong."""
        own, theirs = (router.virtual_edges.sharing_keys(_both_snaps(snaps)) for snaps in (origins, self._facilities))
        is_shared = np.isin(own, theirs[theirs != NONE])
        shares: Bools = is_shared[::2] | is_shared[1::2]
        return shares

    def _routed(self, router: Router, origins: Snaps, bounds: Nearest, is_bound: Bools) -> tuple[Nearest, Bools]:
        """Return the nearest among the labels' facilities, and whether one without a label may yet be nearer.

        The numbers where `is_bound` holds are only lower bounds. Those that matter are replaced by the real ones.
        """
        measure, tie_breaker = ranked_measures(router, bounds.distance_m, bounds.duration_s)
        least_of_others, count = measure[:, -1].copy(), self._count
        for columns in (slice(count), slice(count, None)):
            furthest = np.nan_to_num(measure[:, :count].max(axis=1, keepdims=True), nan=np.inf)
            is_wanted = np.zeros_like(is_bound)
            is_wanted[:, columns] = (is_bound & (measure <= furthest))[:, columns]
            if is_wanted.any():
                ends = origins.take(is_wanted.nonzero()[0]), self._facilities.take(bounds.facility[is_wanted])
                trips = router.pairs(*(ends[::-1] if self._inbound else ends))
                bounds.distance_m[is_wanted], bounds.duration_s[is_wanted] = trips.distance_m, trips.duration_s
        bounds.facility[np.isnan(measure)] = NONE
        order = np.lexsort((bounds.facility, tie_breaker, measure))[:, :count]
        is_settled = np.isnan(least_of_others) | (np.take_along_axis(measure, order, 1)[:, -1] < least_of_others)
        return Nearest._make(np.take_along_axis(column, order, 1) for column in bounds), ~is_settled

    def _from_matrix(self, router: Router, origins: Snaps) -> Nearest:
        found, facilities = Nearest.empty(len(origins), self._count), self._facilities
        router.expect(rows=len(origins), columns=len(facilities))
        width = min(max(_CELLS_A_BLOCK // max(len(origins), 1), _LEAST_COLUMNS_A_BLOCK), max(len(facilities), 1))
        height = max(_CELLS_A_BLOCK // width, 1)
        for top in range(0, len(origins), height):
            rows = slice(top, top + height)
            best = ranked_measures(router, found.distance_m[rows], found.duration_s[rows])
            for left in range(0, len(facilities), width):
                ends = origins.take(rows), facilities.take(slice(left, left + width))
                cells = router.matrix(*(ends[::-1] if self._inbound else ends))
                distance_m, duration_s = (np.ascontiguousarray(block.T if self._inbound else block) for block in cells)
                keep_least(*ranked_measures(router, distance_m, duration_s), left, found.facility[rows], *best)
        return found


def _both_snaps(snaps: Snaps) -> Snaps:
    """Return two rows for each point: its snap and its fallback."""
    return Snaps(snaps.edge.reshape(-1, 1), snaps.fraction.reshape(-1, 1), snaps.snap_m.reshape(-1, 1))


def _endpoints(router: Router, snaps: Snaps, kind: int) -> MarkedArcs:
    """Return each point's virtual edges without penalties, and those of its fallback, which are all marked."""
    arcs = router.virtual_edges.edges(_both_snaps(snaps), kind).arcs
    used = slice(arcs.first_out[-1])
    first_out = np.ascontiguousarray(arcs.first_out[::2])
    found = _without_penalties(router, Arcs(first_out, arcs.head[used], arcs.weight[used], arcs.extra_weight[used]))
    found.is_marked[np.repeat(np.tile([False, True], len(snaps)), np.diff(arcs.first_out))] = True
    return found


def _without_penalties(router: Router, arcs: Arcs) -> MarkedArcs:
    """Return the arcs with the weights of their bare times and lengths, and those marked that had a penalty."""
    weight = np.sign(arcs.extra_weight) * plain_weight(router, np.abs(arcs.extra_weight))
    return MarkedArcs(arcs._replace(weight=weight), weight != arcs.weight)
