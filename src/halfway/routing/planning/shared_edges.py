"""The pairs of points whose snaps or fallbacks share an edge or a junction. Arrivals are wrong for those."""

import numpy as np

from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.support.arrays import Int64s, row_of_each, runs


class SharedEdges:
    """Some points, ordered by the edges and junctions that they are on."""

    def __init__(self, router: Router, points: Snaps) -> None:
        self._router = router
        rows, keys = self._keys(points)
        order = np.argsort(keys, kind="stable")
        self._rows, self._sorted_keys = rows[order], keys[order]

    def pairs_with(self, others: Snaps, enough: int) -> tuple[Int64s, Int64s]:
        """Return the rows of the others, and those of the points that they share with. A pair may be repeated.

        One of the others that is paired with `enough` different points may lack the rest of its pairs.
        """
        rows, keys = self._keys(others)
        is_shared = np.isin(keys, self._sorted_keys) if len(keys) > len(self._rows) else slice(None)
        first, stop = (np.searchsorted(self._sorted_keys, keys[is_shared], side) for side in ("left", "right"))
        first_pair, places = runs(first, np.minimum(stop - first, 2 * enough))
        return rows[is_shared][row_of_each(first_pair)], self._rows[places]

    def _keys(self, points: Snaps) -> tuple[Int64s, Int64s]:
        """Return for each snap and fallback that there is its point's row, and its key."""
        snaps = snaps_and_fallbacks(points)
        found = np.flatnonzero(snaps.found)
        return found // 2, self._router.virtual_edges.sharing_keys(snaps.take(found))


def snaps_and_fallbacks(points: Snaps) -> Snaps:
    """Return two rows for each point: its snap and its fallback."""
    return Snaps(points.edge.reshape(-1, 1), points.fraction.reshape(-1, 1), points.snap_m.reshape(-1, 1))
