"""Choose the snap on a street at which a trip to or from a point starts or ends."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from halfway.routing.graph.shapes import Shapes
from halfway.routing.snapping.grades import DETACHED, GOOD, UNDERGROUND
from halfway.routing.snapping.rtree import ANY_EDGE, ANY_GOOD_EDGE, Stack, Tree, nearest_segment, new_stack
from halfway.search.arcs import NONE
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Ints
from halfway.support.kernels import int64, kernel, routine
from halfway.support.threads import in_parallel

# What a point's `street` can be, other than the number of its street's name.
COORDINATES = -2
ANY_STREET = -1  # An address or a name, with no street of its own on this map.

_ON_THE_ROAD_M = 1.0  # Coordinates this close to a road mean that road, unless it is underground.
_FURTHER_FOR_GOOD_M = 75.0  # How much further than an awkward edge a good one may be, and still be preferred.
_FURTHER_FOR_OWN_STREET_M = 75.0
_FURTHER_FROM_DETACHED_M = 200.0  # Beyond this, there may well be water between a small component and the network.
_AT_THE_JUNCTION_M = 0.05
_METRES_PER_DEGREE = float(geo.METRES_PER_DEGREE)


@dataclass(frozen=True, slots=True)
class Snaps:
    """Snaps on streets, one for each point. Each array has a second column for the point's fallback.

    A point whose snap is awkward has a fallback snap on a good edge, if one is near. A pair that has no route is tried
    again from its fallbacks, so what a pair gets never depends on the other pairs of its job.
    """

    edge: Int32s  # NONE where there is no such snap.
    fraction: Floats  # Along the edge; exactly 0 or 1 at its junctions.
    snap_m: Floats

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
        return type(self)(own(self.edge[rows]), own(self.fraction[rows]), own(self.snap_m[rows]))

    def at_fallbacks(self, moves: Bools | bool = True) -> Self:
        """Return these snaps with the points that have a fallback, and for which `moves` holds, moved to it."""
        rows = self.has_fallback & moves
        columns = self.edge.copy(), self.fraction.copy(), self.snap_m.copy()
        for column in columns:
            column[rows, 0] = column[rows, 1]
        columns[0][rows, 1] = NONE
        return type(self)(*columns)


def snap(tree: Tree, shapes: Shapes, lat: Floats, lon: Floats, street: Int32s, max_snap_m: float) -> Snaps:
    snaps = Snaps(np.empty((len(lat), 2), np.int32), np.empty((len(lat), 2)), np.empty((len(lat), 2)))

    def work(start: int, stop: int) -> None:
        points = lat[start:stop], lon[start:stop], street[start:stop]
        out = snaps.edge[start:stop], snaps.fraction[start:stop], snaps.snap_m[start:stop]
        _snap(tree, shapes, new_stack(), *points, max_snap_m, *out)

    in_parallel(work, len(lat), 800)
    return snaps


@kernel
def _snap(
    tree: Tree,
    shapes: Shapes,
    stack: Stack,
    lat: Floats,
    lon: Floats,
    street: Int32s,
    limit_m: float,
    edge: Int32s,
    fraction: Floats,
    snap_m: Floats,
) -> None:
    for i in range(len(lat)):
        spot = fallback = (NONE, math.nan, math.nan)
        if abs(lat[i]) <= 90 and abs(lon[i]) <= 360:
            spot = _nearest(tree, shapes, stack, lat[i], lon[i], limit_m, int64(ANY_EDGE))
        if spot[0] != NONE and tree.grade[spot[0]] != GOOD:
            within_m = min(limit_m, spot[2] + _FURTHER_FROM_DETACHED_M) if tree.grade[spot[0]] == DETACHED else limit_m
            fallback = _nearest(tree, shapes, stack, lat[i], lon[i], within_m, int64(ANY_GOOD_EDGE))
            is_meant = street[i] == COORDINATES and spot[2] <= _ON_THE_ROAD_M and tree.grade[spot[0]] != UNDERGROUND
            if fallback[2] <= spot[2] + (_AT_THE_JUNCTION_M if is_meant else _FURTHER_FOR_GOOD_M):
                spot, fallback = fallback, (NONE, math.nan, math.nan)
        if spot[0] != NONE and street[i] >= 0 and tree.name[spot[0]] != street[i]:
            within_m = min(limit_m, spot[2] + _FURTHER_FOR_OWN_STREET_M)
            own = _nearest(tree, shapes, stack, lat[i], lon[i], within_m, int64(street[i]))
            if own[0] != NONE:
                spot, fallback = own, (NONE, math.nan, math.nan)
        edge[i, 0], fraction[i, 0], snap_m[i, 0] = spot
        edge[i, 1], fraction[i, 1], snap_m[i, 1] = fallback


@routine
def _nearest(
    tree: Tree, shapes: Shapes, stack: Stack, lat: float, lon: float, within_m: float, wanted: int
) -> tuple[int, float, float]:
    """Return the edge of the nearest snap, how far along it the snap is, and its distance in metres."""
    x = lon - tree.lon
    x -= 360 * math.floor(x / 360 + 0.5)
    squeeze = math.cos(math.radians(lat))
    # The margin covers the tree's rounding; the snap itself is then worked out in full precision.
    radius = min((within_m + 1) / _METRES_PER_DEGREE, 1000.0)
    segment = nearest_segment(tree, stack, x, lat - tree.lat, squeeze, radius, wanted)
    if segment == NONE:
        return NONE, math.nan, math.nan
    point = tree.point[segment]
    east, north = (x + tree.lon - shapes.lon[point]) * squeeze, lat - shapes.lat[point]
    run, rise = (shapes.lon[point + 1] - shapes.lon[point]) * squeeze, shapes.lat[point + 1] - shapes.lat[point]
    length = math.sqrt(run * run + rise * rise)
    ahead = (east * run + north * rise) / length if length else 0.0
    close = min(_AT_THE_JUNCTION_M / _METRES_PER_DEGREE, length / 2)
    share = 0.0 if ahead <= close else 1.0 if ahead >= length - close else ahead / length
    gap_m = math.sqrt((east - share * run) ** 2 + (north - share * rise) ** 2) * _METRES_PER_DEGREE
    if gap_m > within_m:
        return NONE, math.nan, math.nan
    fraction = (1 - share) * shapes.along[point] + share * shapes.along[point + 1]
    return int(tree.edge[segment]), min(fraction, 1.0), math.floor(gap_m * 100 + 0.5) / 100
