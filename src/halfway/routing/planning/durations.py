"""The durations of a matrix whose origins are many and lie together, a few columns at a time."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from halfway.routing.graph.units import CM_BITS, MS_MASK
from halfway.routing.planning.shared_edges import SharedEdges, snaps_and_fallbacks
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import ARRIVALS, DEPARTURES
from halfway.search.arcs import NONE, TOO_FAR
from halfway.search.labels.labels import BACKWARD
from halfway.search.planning.swept_table import TARGETS_AT_ONCE, SweptTable
from halfway.support.arrays import Floats, Int64s, offsets
from halfway.support.kernels import kernel, unsigned


class DurationColumns:
    """What `Router.matrix` gives as the durations to some destinations. The router must have its hierarchy.

    Safe to share between threads.
    """

    def __init__(self, router: Router, destinations: Snaps) -> None:
        assert router.searcher.index is not None
        self._router, self._index, self._destinations = router, router.searcher.index, destinations
        snaps, self._first_snap = _with_fallbacks(destinations)
        self._spaces = self._index.search_spaces(router.virtual_edges.edges(snaps, ARRIVALS).arcs, BACKWARD)

    def of(self, origins: Snaps) -> Iterator[tuple[slice, Floats]]:
        """Yield the columns in order, a few at a time: which they are, and a row of seconds for each origin."""
        router, destinations, first_snap = self._router, self._destinations, self._first_snap
        snaps, first_row = _with_fallbacks(origins)
        table = SweptTable(self._index.hierarchy, router.virtual_edges.edges(snaps, DEPARTURES).arcs)
        shared_edges = SharedEdges(router, origins)
        # One column is kept free, so that a snap is never parted from its fallback.
        cuts = np.flatnonzero(np.diff(first_snap[:-1] // (TARGETS_AT_ONCE - 1), prepend=NONE))
        for left, right in pairwise([*cuts.tolist(), len(destinations)]):
            sums = table.columns(self._spaces, first_snap[left], first_snap[right])
            duration_s = np.empty((len(origins), right - left))
            _write_durations(sums, first_row, first_snap[left : right + 1] - first_snap[left], duration_s)
            columns, rows = shared_edges.pairs_with(destinations.take(slice(left, right)), len(origins))
            if len(rows):
                duration_s[rows, columns] = router.pairs(
                    origins.take(rows), destinations.take(left + columns)
                ).duration_s
            yield slice(left, right), duration_s


def _with_fallbacks(snaps: Snaps) -> tuple[Snaps, Int64s]:
    """Return each snap followed by its fallback if it has one, and where each point's begin."""
    is_kept = np.column_stack([np.ones(len(snaps), np.bool_), snaps.has_fallback])
    return snaps_and_fallbacks(snaps).take(is_kept.ravel()), offsets(1 + snaps.has_fallback)


@kernel
def _write_durations(sums: Int64s, first_row: Int64s, first_column: Int64s, duration_s: Floats) -> None:
    """Write each pair's seconds: between its snaps, or between its fallbacks if those have no route; or NaN."""
    for i in range(duration_s.shape[0]):
        for j in range(duration_s.shape[1]):
            row, column = unsigned(first_row[i]), unsigned(first_column[j])
            if sums[row, column] >= TOO_FAR:
                row, column = unsigned(first_row[i + 1] - 1), unsigned(first_column[j + 1] - 1)
            seconds = (sums[row, TARGETS_AT_ONCE + column] >> CM_BITS & MS_MASK) / 1000
            duration_s[i, j] = seconds if sums[row, column] < TOO_FAR else np.nan
