"""How much lies within some times of each origin: sums over the rows of a matrix, a block at a time.

Origins that lie together share a block, which is given only the opportunities that they could reach in a straight
line. Of those it keeps the ones that are within the limit of some origin, by a lower bound of the time.
"""

from collections.abc import Iterator

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.planning.durations import DurationColumns
from halfway.routing.planning.lower_bounds import lower_bounds, repays_bounds
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import NONE
from halfway.search.planning.reductions import add_up_within
from halfway.support.arrays import Floats, Int64s, Ints
from halfway.support.geo import EARTH_RADIUS_M, distance_m
from halfway.support.threads import in_parallel

_CELLS_A_BLOCK = 4_000_000
_MOST_ROWS_A_BLOCK = 16_000
_LEAST_ROWS_WORTH_SWEEPING = 200
_COLUMNS_A_SWEPT_BLOCK = 4000
_CELLS_TO_START_A_BLOCK = 200_000
_CELLS_TO_START_A_COLUMN = 2000
_SHORT_EDGE_M = 20.0  # Rounding can give a shorter edge any speed.


def blocks_in_reach(
    router: Router, origins: Snaps, opportunities: Snaps, limit_s: float
) -> Iterator[tuple[Int64s, Int64s]]:
    """Yield the origins that have a snap, in groups, each with all opportunities that may be within the limit of it.

    Groups are halved while they are too large, or while that spares more than it costs. Each is ordered along its
    longest side, so that its parts lie together too.
    """
    (low, high), (their_low, their_high) = _box_corners(router, origins), _box_corners(router, opportunities)
    reach_m, cells_to_start = _furthest_m(router, limit_s), _CELLS_TO_START_A_BLOCK + 2 * router.searcher.node_count

    def in_reach(rows: Int64s, columns: Int64s) -> Int64s:
        gaps_m = np.maximum(their_low[columns] - high[rows].max(axis=0), low[rows].min(axis=0) - their_high[columns])
        near: Int64s = columns[np.linalg.norm(gaps_m.clip(0), axis=1) <= reach_m]
        return near

    waiting = [(np.flatnonzero(origins.found), np.flatnonzero(opportunities.found))] if origins.found.any() else []
    while waiting:
        rows, columns = waiting.pop()
        along = low[rows, np.ptp(low[rows[:: 1 + len(rows) // 1000]], axis=0).argmax()]  # The longest side.
        if len(rows) > _MOST_ROWS_A_BLOCK:
            waiting += [(half, columns) for half in np.array_split(rows[np.argpartition(along, len(rows) // 2)], 2)]
            continue
        rows, columns = rows[np.argsort(along)], in_reach(rows, columns)
        halves = [(half, in_reach(half, columns)) for half in np.array_split(rows, min(2, len(rows)))]
        if sum(_work(*half) for half in halves) + cells_to_start < _work(rows, columns):
            waiting += halves
        else:
            yield rows, columns


def _work(rows: Int64s, columns: Int64s) -> int:
    """Return roughly how long a block takes, in cells."""
    return (len(rows) + _CELLS_TO_START_A_COLUMN) * len(columns)


def sums_within(router: Router, origins: Snaps, opportunities: Snaps, amounts: Floats, limits_s: Floats) -> Floats:
    """Return for each origin and each limit the sum of the amounts of the opportunities that are no further."""
    sums = np.zeros((len(origins), len(limits_s)))
    amounts, limits_s = np.array(amounts), np.array(limits_s)  # What a cluster sends may be read-only.
    router.searcher.expect(min(len(origins), len(opportunities)), 0)
    if repays_bounds(router, len(opportunities), len(origins), 1):
        _, _, least_s = lower_bounds(router, opportunities, origins, 1, inbound=True, by_length=False).first(1)
        is_near = least_s[:, 0] <= limits_s.max()
        opportunities, amounts = opportunities.take(is_near), amounts[is_near]
    is_swept = router.searcher.index is not None and len(origins) >= _LEAST_ROWS_WORTH_SWEEPING
    width = _COLUMNS_A_SWEPT_BLOCK if is_swept else max(_CELLS_A_BLOCK // len(origins), 1)
    for left in range(0, len(opportunities), width):
        some, their_amounts = opportunities.take(slice(left, left + width)), amounts[left : left + width]
        if is_swept:
            _add_swept(DurationColumns(router, some), origins, their_amounts, limits_s, sums)
        else:
            add_up_within(router.matrix(origins, some)[1], their_amounts, limits_s, sums)
    return sums


def _add_swept(table: DurationColumns, origins: Snaps, amounts: Floats, limits_s: Floats, sums: Floats) -> None:
    def work(start: int, stop: int) -> None:
        for columns, duration_s in table.of(origins.take(slice(start, stop))):
            add_up_within(duration_s, amounts[columns], limits_s, sums[start:stop])

    in_parallel(work, len(origins), _LEAST_ROWS_WORTH_SWEEPING)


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


def _box_corners(router: Router, snaps: Snaps) -> tuple[Floats, Floats]:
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
