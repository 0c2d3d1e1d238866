"""How much lies within some times of each origin: sums over the rows of a matrix, a block at a time.

Origins that lie together share a block, which has only the opportunities that they could reach in a straight line.
"""

from collections.abc import Iterator

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import NONE
from halfway.search.planning.reductions import add_up_within
from halfway.support.arrays import Floats, Int64s, Ints
from halfway.support.geo import EARTH_RADIUS_M, distance_m

_CELLS_A_BLOCK = 4_000_000
_LEAST_ROWS_A_BLOCK = 2000
_MOST_ROWS_A_BLOCK = 100_000
_SHORT_EDGE_M = 20.0  # Rounding can give a shorter edge any speed.


def blocks_in_reach(
    router: Router, origins: Snaps, opportunities: Snaps, limit_s: float
) -> Iterator[tuple[Int64s, Int64s]]:
    """Yield the origins that have a snap, in groups, each with all opportunities that may be within the limit of it."""
    rows, columns = np.flatnonzero(origins.found), np.flatnonzero(opportunities.found)
    height = int(np.clip(_CELLS_A_BLOCK // max(len(columns), 1), _LEAST_ROWS_A_BLOCK, _MOST_ROWS_A_BLOCK))
    (low, high), (their_low, their_high) = _boxes(router, origins), _boxes(router, opportunities.take(columns))
    reach_m, waiting = _furthest_m(router, limit_s), [rows] if len(rows) else []
    while waiting:
        rows = waiting.pop()
        corners = low[rows]
        if len(rows) > height:
            waiting += np.array_split(rows[np.argsort(corners[:, np.ptp(corners, axis=0).argmax()])], 2)
            continue
        gaps_m = np.maximum(their_low - high[rows].max(axis=0), corners.min(axis=0) - their_high).clip(0)
        yield rows, columns[np.linalg.norm(gaps_m, axis=1) <= reach_m]


def sums_within(router: Router, origins: Snaps, opportunities: Snaps, amounts: Floats, limits_s: Floats) -> Floats:
    """Return for each origin and each limit the sum of the amounts of the opportunities that are no further."""
    sums, width = np.zeros((len(origins), len(limits_s))), max(_CELLS_A_BLOCK // len(origins), 1)
    amounts, limits_s = np.array(amounts), np.array(limits_s)  # What a cluster sends may be read-only.
    for left in range(0, len(opportunities), width):
        columns = slice(left, left + width)
        add_up_within(router.matrix(origins, opportunities.take(columns))[1], amounts[columns], limits_s, sums)
    return sums


def _furthest_m(router: Router, limit_s: float) -> float:
    """Return a distance that the straight line between two junctions cannot exceed, if the trip is within the limit."""
    streets, duration_ms = router.streets, router.roads.graph.costs.duration_ms
    edge_key = np.flatnonzero(duration_ms != CLOSED)
    chord_m = distance_m(*streets.lat_lon(streets.first_point[:-1]), *streets.lat_lon(streets.first_point[1:] - 1))
    chord_m, duration_s = chord_m[edge_key >> 1], duration_ms[edge_key] / 1000
    is_long = (chord_m > _SHORT_EDGE_M) & (duration_s > 0)
    speeds = chord_m[is_long] / duration_s[is_long] if is_long.any() else np.zeros(1)
    # A trip covers no more than its time at any one speed, plus all that the edges gain on that speed. The least
    # such bound is not the top speed's where that is one ferry's.
    return 1 + min(
        float(speed * limit_s + (chord_m - speed * duration_s).clip(0).sum())
        for speed in np.quantile(speeds, [0.99, 0.999, 1])
    )


def _boxes(router: Router, snaps: Snaps) -> tuple[Floats, Floats]:
    """Return the corners of a box in space round the junctions of each point's edge and of its fallback's."""
    first_point = router.streets.first_point
    edge = np.where(snaps.edge != NONE, snaps.edge, snaps.edge[:, :1]).clip(0)
    low, high = np.full((len(snaps), 3), np.inf), np.full((len(snaps), 3), -np.inf)
    for points in (*first_point[edge].T, *(first_point[edge + 1] - 1).T):
        position = _in_space(router, points)
        np.minimum(low, position, out=low)
        np.maximum(high, position, out=high)
    return low, high


def _in_space(router: Router, points: Ints) -> Floats:
    """Return the streets' points in metres from the centre of the globe."""
    lat, lon = np.radians(router.streets.lat_lon(points))
    on_unit_sphere: Floats = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return EARTH_RADIUS_M * on_unit_sphere
