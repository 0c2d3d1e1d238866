"""The nearest facilities of many origins: what the rows of their matrix would give, without working most of it out.

Lower bounds name each origin's few nearest. Those that may be inexact are routed as pairs. An origin whose answer is
still open after that gets more bounds, and at last its row of the matrix.
"""

from functools import reduce
from typing import NamedTuple, Self

import numpy as np

from halfway.routing.planning.lower_bounds import lower_bounds, repays_bounds
from halfway.routing.planning.measures import ranked_measures
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import NONE
from halfway.search.planning.reductions import keep_least
from halfway.support.arrays import Bools, Floats, Int32s, Ints

# In each round, how many more bounds than ranks. They stand in for facilities that are further than they seemed.
_SPARE_BOUNDS = (2, 8)
_CELLS_A_SWEPT_NODE = 8  # So many cells of a matrix take as long as one node of a further round.
_CELLS_A_BLOCK = 2_000_000
_LEAST_COLUMNS_A_BLOCK = 1000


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


class NearestSearch:
    """Finds the `count` nearest of some facilities, for the origins of one job, a part at a time.

    Trips lead to the facilities, or with `inbound` from them. Equal times go by distance, and then by facility.
    """

    def __init__(self, facilities: Snaps, count: int, inbound: bool) -> None:
        self._facilities, self._count, self._inbound = facilities, count, inbound

    def find(self, router: Router, origins: Snaps) -> Nearest:
        router.searcher.expect(min(len(origins), len(self._facilities)), 0)
        return self._find(router, origins, () if router.roads.weight == "hops" else _SPARE_BOUNDS)

    def _find(self, router: Router, origins: Snaps, spares: tuple[int, ...]) -> Nearest:
        count, facilities = self._count, self._facilities
        if not spares or not repays_bounds(router, len(origins), len(facilities), count + spares[0]):
            return self._from_matrix(router, origins)
        by_length, width = router.roads.weight == "length", count + spares[0]
        least = lower_bounds(router, origins, facilities, width, inbound=self._inbound, by_length=by_length)
        found = Nearest(*least.first(count))
        if len(rows := np.flatnonzero(reduce(np.logical_or, map(least.is_inexact, range(count))))):
            rows = rows[np.argsort(found.facility[rows, 0])]  # Trips that lie together find more in the caches.
            least = least.take(rows)
            is_bound = np.column_stack([least.is_inexact(column) for column in range(width)])
            routed, is_open = self._routed(router, origins.take(rows), Nearest(*least.first(width)), is_bound)
            found.put(rows, routed)
            if is_open.any():
                are_few = is_open.sum() * len(facilities) < _CELLS_A_SWEPT_NODE * router.searcher.node_count
                found.put(rows[is_open], self._find(router, origins.take(rows[is_open]), () if are_few else spares[1:]))
        return found

    def _routed(self, router: Router, origins: Snaps, bounds: Nearest, is_bound: Bools) -> tuple[Nearest, Bools]:
        """Return the nearest among the facilities with bounds, and whether another may yet be nearer.

        The numbers where `is_bound` holds are only lower bounds. Those that matter are replaced by the real ones.
        """
        measure, tie_breaker = ranked_measures(router, bounds.distance_m, bounds.duration_s)
        least_of_others, count = measure[:, -1].copy(), self._count
        for columns in (slice(count), slice(count, None)):
            is_wanted = np.zeros_like(is_bound)
            is_wanted[:, columns] = is_bound[:, columns]
            if columns.stop is None:  # A spare bound matters unless the last of the ranks is nearer.
                is_wanted &= ~(measure > reduce(np.maximum, measure.T[:count])[:, np.newaxis])
            if len(cells := np.flatnonzero(is_wanted)):
                cells = cells[np.argsort(bounds.facility.take(cells))]  # Pairs that share an end share its work.
                ends = origins.take(cells // measure.shape[1]), self._facilities.take(bounds.facility.take(cells))
                trips = router.pairs(*(ends[::-1] if self._inbound else ends))
                np.put(bounds.distance_m, cells, trips.distance_m)
                np.put(bounds.duration_s, cells, trips.duration_s)
        bounds.facility[np.isnan(measure)] = NONE
        cells = np.lexsort((bounds.facility, tie_breaker, measure))[:, :count]
        cells = cells + np.arange(0, measure.size, measure.shape[1])[:, np.newaxis]
        is_settled = np.isnan(least_of_others) | (measure.take(cells[:, -1]) < least_of_others)
        return Nearest._make(column.take(cells) for column in bounds), ~is_settled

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
