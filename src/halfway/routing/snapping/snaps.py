"""Snapping: choose the position on an edge at which a trip to or from a point starts or ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from halfway.routing.graph.shapes import Shapes, fraction_at, lon_lat
from halfway.routing.snapping.grades import DETACHED, GOOD, UNDERGROUND
from halfway.routing.snapping.rtree import (
    ANY_EDGE,
    ANY_GOOD_EDGE,
    SnapIndex,
    Stack,
    nearest_segment,
    new_stack,
    spatial_order,
)
from halfway.search.arcs import NONE
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, Ints, UInt8s
from halfway.support.kernels import bound, int64, kernel, prefetch, routine, step
from halfway.support.threads import ScratchPool, in_parallel

# What a point's `street` can be, other than the number of its street's name.
COORDINATES = -2
ANY_STREET = -1  # An address or a name, with no street of its own on this map.

_ON_THE_ROAD_M = 1.0  # Coordinates this close to a road mean that road, unless it is underground.
_FURTHER_FOR_GOOD_M = 75.0  # How much further than an awkward edge a good one may be, and still be preferred.
_FURTHER_FOR_OWN_STREET_M = 75.0
_FURTHER_FROM_DETACHED_M = 200.0  # Beyond this, there may well be water between a small component and the network.
_AT_THE_JUNCTION_M = 0.05
_POINTS_WORTH_SORTING = 500
_METRES_PER_DEGREE = float(geo.METRES_PER_DEGREE)


@dataclass(frozen=True, slots=True)
class Snaps:
    """A position on an edge for each point. Each array has a second column for the point's fallback.

    A point whose snap is awkward has a fallback snap on a good edge, if one is near. A pair that has no route is tried
    again from its fallbacks, so what a pair gets never depends on the other pairs of its job.
    """

    edge: Int32s  # NONE where there is no such snap.
    fraction: Floats  # Along the edge; exactly 0 or 1 at its junctions.
    snap_m: Floats
    # The directions in which a trip may not pass a snap: bit 0 is along its edge, and bit 1 back. None if all are free.
    # A snap that has any lies inside its edge.
    barred: UInt8s | None = None

    def __len__(self) -> int:
        return len(self.edge)

    @property
    def found(self) -> Bools:
        """Whether each point is near enough to a road."""
        found: Bools = self.edge[:, 0] != NONE
        return found

    @property
    def has_fallback(self) -> Bools:
        found: Bools = self.edge[:, 1] != NONE
        return found

    def take(self, rows: Ints | Bools | slice) -> Self:
        own = np.ascontiguousarray
        barred = None if self.barred is None else self.barred[rows]
        if isinstance(rows, np.ndarray) and rows.dtype.kind == "i":  # Several times as quick as indexing.
            return type(self)(self.edge.take(rows, 0), self.fraction.take(rows, 0), self.snap_m.take(rows, 0), barred)
        return type(self)(own(self.edge[rows]), own(self.fraction[rows]), own(self.snap_m[rows]), barred)

    def at_fallbacks(self, moves: Bools | bool = True) -> Self:
        """Return these snaps with the points that have a fallback, and for which `moves` holds, moved to it."""
        rows = self.has_fallback & moves
        columns = self.edge.copy(), self.fraction.copy(), self.snap_m.copy()
        barred = None if self.barred is None else self.barred.copy()
        for column in columns if barred is None else (*columns, barred):
            column[rows, 0] = column[rows, 1]
        columns[0][rows, 1] = NONE
        return type(self)(*columns, barred)

    def without_fallbacks(self, rows: Ints | slice = slice(None)) -> Self:
        edge = self.edge.copy()
        edge[rows, 1] = NONE
        return type(self)(edge, self.fraction, self.snap_m, self.barred)


class Snapper:
    """Snaps points to the edges of one routing graph. Safe to share between threads."""

    def __init__(self, index: SnapIndex) -> None:
        self.index = index
        self._kernels = ScratchPool(lambda: bound(_snap, index, new_stack()))

    def snap(self, lat: Floats, lon: Floats, street: Int32s, max_snap_m: float) -> Snaps:
        """Return each point's snap. One that is NaN, out of range or too far from every road is not `found`."""
        snaps = Snaps(np.empty((len(lat), 2), np.int32), np.empty((len(lat), 2)), np.empty((len(lat), 2)))

        order = np.arange(len(lat)) if len(lat) < _POINTS_WORTH_SORTING else spatial_order(self.index.tree, lat, lon)

        def work(start: int, stop: int) -> None:
            write_snaps = self._kernels.take()
            write_snaps(order[start:stop], lat, lon, street, max_snap_m, snaps.edge, snaps.fraction, snaps.snap_m)
            self._kernels.give_back(write_snaps)

        in_parallel(work, len(lat), 800)
        return snaps

    def writing_to(
        self, snaps: Snaps, lat: Floats, lon: Floats, street: Int32s, max_snap_m: float
    ) -> Callable[[], None]:
        """Return a function for one thread that fills `snaps` from whatever these arrays hold when it is called."""
        points = np.arange(len(lat)), lat, lon, street
        return bound(_snap, self.index, new_stack(), *points, max_snap_m, snaps.edge, snaps.fraction, snaps.snap_m)


@kernel
def _snap(
    index: SnapIndex,
    stack: Stack,
    rows: Int64s,
    lat: Floats,
    lon: Floats,
    street: Int32s,
    limit_m: float,
    edge: Int32s,
    fraction: Floats,
    snap_m: Floats,
) -> None:
    for position, i in enumerate(rows):
        later = rows[min(position + 4, len(rows) - 1)]  # The rows are in the order of their places, not of memory.
        prefetch(lat, later)
        prefetch(lon, later)
        prefetch(street, later)
        prefetch(edge, 2 * later)
        prefetch(fraction, 2 * later)
        prefetch(snap_m, 2 * later)
        best = fallback = (NONE, math.nan, math.nan)
        if abs(lat[i]) <= 90 and abs(lon[i]) <= 360:
            best = _nearest(index, stack, lat[i], lon[i], limit_m, int64(ANY_EDGE))
        if best[0] != NONE and index.grade[best[0]] != GOOD:
            within_m = min(limit_m, best[2] + _FURTHER_FROM_DETACHED_M) if index.grade[best[0]] == DETACHED else limit_m
            fallback = _nearest_again(index, stack, lat[i], lon[i], within_m, int64(ANY_GOOD_EDGE))
            is_meant = street[i] == COORDINATES and best[2] <= _ON_THE_ROAD_M and index.grade[best[0]] != UNDERGROUND
            if fallback[2] <= best[2] + (_AT_THE_JUNCTION_M if is_meant else _FURTHER_FOR_GOOD_M):
                best, fallback = fallback, (NONE, math.nan, math.nan)
        if best[0] != NONE and street[i] >= 0 and index.name[best[0]] != street[i]:
            within_m = min(limit_m, best[2] + _FURTHER_FOR_OWN_STREET_M)
            own = _nearest_again(index, stack, lat[i], lon[i], within_m, int64(street[i]))
            if own[0] != NONE:
                best, fallback = own, (NONE, math.nan, math.nan)
        edge[i, 0], fraction[i, 0], snap_m[i, 0] = best
        edge[i, 1], fraction[i, 1], snap_m[i, 1] = fallback


@routine
def _nearest_again(
    index: SnapIndex, stack: Stack, lat: float, lon: float, within_m: float, wanted: int
) -> tuple[int, float, float]:
    """Call `_nearest`. Only a point's first search is inlined, which spares it passing the whole index on the stack."""
    return _nearest(index, stack, lat, lon, within_m, wanted)


@step
def _nearest(
    index: SnapIndex, stack: Stack, lat: float, lon: float, within_m: float, wanted: int
) -> tuple[int, float, float]:
    """Return the edge of the nearest position, the fraction of the edge at which it is, and its distance in metres."""
    lon -= 360 * math.floor((lon - index.tree.lon) / 360 + 0.5)
    lon_scale = math.cos(math.radians(lat))
    radius = min((within_m + 1) / _METRES_PER_DEGREE, 1000.0)
    edge, point = nearest_segment(index, stack, lon, lat, lon_scale, radius, wanted)
    if edge == NONE:
        return NONE, math.nan, math.nan
    share, gap_m = projection(index.shapes, point, lat, lon, lon_scale)
    if gap_m > within_m:
        return NONE, math.nan, math.nan
    return edge, fraction_at(index.shapes, edge, point, share), math.floor(gap_m * 100 + 0.5) / 100


@step
def projection(shapes: Shapes, point: int, lat: float, lon: float, lon_scale: float) -> tuple[float, float]:
    """Return the share of the segment from a point to the next at which it is nearest, and the distance in metres."""
    (start_lon, start_lat), (end_lon, end_lat) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
    east, north = (lon - start_lon) * lon_scale, lat - start_lat
    run, rise = (end_lon - start_lon) * lon_scale, end_lat - start_lat
    length = math.sqrt(run * run + rise * rise)
    ahead = (east * run + north * rise) / length if length else 0.0
    close = min(_AT_THE_JUNCTION_M / _METRES_PER_DEGREE, length / 2)
    share = 0.0 if ahead <= close else 1.0 if ahead >= length - close else ahead / length
    return share, math.sqrt((east - share * run) ** 2 + (north - share * rise) ** 2) * _METRES_PER_DEGREE
