"""The shapes of edges: how far along its edge a point is, which way an edge sets off, and the line of a route.

Nothing is stored for each point but its coordinates. Distances along an edge are worked out when they are needed.
"""

import math
from typing import NamedTuple

import numpy as np

from halfway.model.streets import UNITS_PER_DEGREE, Streets
from halfway.support import geo
from halfway.support.arrays import Float32s, Floats, Int32s, Int64s
from halfway.support.kernels import kernel, prefetch, routine, step, unsigned

_BEARING_OVER_M = 12.0  # Far enough to see past the small kinks with which mappers join roads.
_METRES_PER_UNIT = float(geo.METRES_PER_DEGREE) / UNITS_PER_DEGREE
_RADIANS_PER_UNIT = math.radians(1 / UNITS_PER_DEGREE)


class Shapes(NamedTuple):
    """The points of the streets, as kernels read them."""

    first_point: Int32s
    y: Int32s
    x: Int32s
    crosses_180: bool  # If so, longitudes run on beyond 180, without a jump.


def shapes_of(streets: Streets) -> Shapes:
    return Shapes(streets.first_point, streets.point_y, streets.point_x, bool(streets.centre_lon))


@step
def x_y(shapes: Shapes, point: int) -> tuple[float, float]:
    """Return a point's longitude and latitude in UNITS_PER_DEGREE, which saves inner loops two divisions."""
    x = float(shapes.x[unsigned(point)])
    return x + 360.0 * UNITS_PER_DEGREE if shapes.crosses_180 and x < 0 else x, float(shapes.y[unsigned(point)])


@step
def lon_lat(shapes: Shapes, point: int) -> tuple[float, float]:
    x, y = x_y(shapes, point)
    return x / UNITS_PER_DEGREE, y / UNITS_PER_DEGREE


_Parallel = tuple[float, float, float]  # A latitude in UNITS_PER_DEGREE, its cosine and its sine.


@step
def _parallel_of(shapes: Shapes, edge: int) -> _Parallel:
    y = float(shapes.y[shapes.first_point[edge]])
    cosine = math.cos(y * _RADIANS_PER_UNIT)
    return y, cosine, math.copysign(math.sqrt(1 - cosine * cosine), y)


@step
def _segment_m(shapes: Shapes, near: _Parallel, point: int) -> float:
    """Return the distance from a point to the next. The cosine of their latitude is a series about a nearby one."""
    (x, y), (next_x, next_y) = x_y(shapes, point), x_y(shapes, point + 1)
    off = ((y + next_y) * 0.5 - near[0]) * _RADIANS_PER_UNIT
    east, north = (next_x - x) * (near[1] - off * (near[2] + off * near[1] * 0.5)), next_y - y
    return math.sqrt(east * east + north * north) * _METRES_PER_UNIT


@routine
def fraction_at(shapes: Shapes, edge: int, segment: int, share: float) -> float:
    """Return how far along its edge, from 0 to 1, a share of the segment from the point `segment` to the next is."""
    if shapes.first_point[edge + 1] - shapes.first_point[edge] == 2:
        return share
    near = _parallel_of(shapes, edge)
    before_m = after_m = total_m = 0.0
    for point in range(shapes.first_point[edge], shapes.first_point[edge + 1] - 1):
        step_m = _segment_m(shapes, near, point)
        if point == segment:
            before_m, after_m = total_m, total_m + step_m
        total_m += step_m
    return min((1 - share) * (before_m / total_m) + share * (after_m / total_m), 1.0) if total_m else 0.0


def bearings(shapes: Shapes) -> Float32s:
    """Return the compass bearing on which each directed edge sets off, or NaN if it has no length."""
    bearing = np.empty(2 * (len(shapes.first_point) - 1), np.float32)
    _write_bearings(shapes, bearing)
    return bearing


@kernel
def _write_bearings(shapes: Shapes, bearing: Float32s) -> None:
    for edge_key in range(len(bearing)):
        edge, backwards = edge_key >> 1, edge_key & 1
        near, first, last = _parallel_of(shapes, edge), shapes.first_point[edge], shapes.first_point[edge + 1] - 1
        start, end = (last, first + 0) if backwards else (first + 0, last)
        toward, metres = start, 0.0
        while toward != end and metres < _BEARING_OVER_M:
            metres += _segment_m(shapes, near, toward - backwards)
            toward += 1 - 2 * backwards
        (lon, lat), (next_lon, next_lat) = lon_lat(shapes, start), lon_lat(shapes, toward)
        east = (next_lon - lon) * math.cos(math.radians((lat + next_lat) / 2))
        bearing[edge_key] = math.degrees(math.atan2(east, next_lat - lat)) if metres else math.nan


def draw(shapes: Shapes, edge_key: Int32s, start: Floats, stop: Floats) -> tuple[Floats, Int64s]:
    """Return the lon/lat line of consecutive pieces of edges, and the index in it at which each piece begins.

    Piece i runs along edge_key[i], between two fractions of its edge, both measured from the edge's first junction.
    The indices end with that of the line's last point.
    """
    first = np.empty(len(edge_key) + 1, np.int64)
    line = np.empty((6 * len(edge_key) + 64, 2))
    while (count := _draw(*shapes, edge_key, start, stop, line, first)) > len(line):
        line = np.empty((count, 2))
    return line[:count], first


@kernel
def _draw(
    first_point: Int32s,
    y: Int32s,
    x: Int32s,
    crosses_180: bool,
    edge_key: Int32s,
    start: Floats,
    stop: Floats,
    line: Floats,
    first: Int64s,
) -> int:
    """Return how many points were written; or, if `line` may be too short, how many it needs room for."""
    shapes = Shapes(first_point, y, x, crosses_180)  # numba takes longer to look at a record than at its parts.
    most = 2
    for key in edge_key:
        most += shapes.first_point[(key >> 1) + 1] - shapes.first_point[key >> 1] - 1
        prefetch(y, first_point[key >> 1])
        prefetch(x, first_point[key >> 1])
    if most > len(line):
        return most
    first[0] = 0
    for i in range(len(edge_key)):
        # Each piece starts on the last point of the one before.
        at = first[i]
        end = _draw_part(shapes, edge_key[i] >> 1, min(start[i], stop[i]), max(start[i], stop[i]), line, at)
        for j in range((end - at + 1) // 2 if start[i] > stop[i] else 0):
            for axis in range(2):
                line[at + j, axis], line[end - j, axis] = line[end - j, axis], line[at + j, axis]
        first[i + 1] = end
    count: int = first[len(edge_key)] + 1
    return count


@step
def _draw_part(shapes: Shapes, edge: int, low: float, high: float, line: Floats, at: int) -> int:
    """Write an edge's points between two fractions from `line[at]` on, and return the index of the last."""
    first, last = shapes.first_point[edge], shapes.first_point[edge + 1] - 1
    if low == 0 and high == 1:
        for point in range(first, last + 1):
            line[at + point - first, 0], line[at + point - first, 1] = lon_lat(shapes, point)
        return int(at + last - first)
    near, total_m = _parallel_of(shapes, edge), 0.0
    for point in range(first, last):
        total_m += _segment_m(shapes, near, point)
    line[at, 0], line[at, 1] = lon_lat(shapes, last)
    metres = 0.0
    for point in range(first, last if total_m else first):
        before = metres / total_m
        metres += _segment_m(shapes, near, point)
        after = metres / total_m
        if before <= low < after:
            line[at, 0], line[at, 1] = _between(shapes, point, (low - before) / (after - before))
        if before <= high < after:
            line[at + 1, 0], line[at + 1, 1] = _between(shapes, point, (high - before) / (after - before))
            return at + 1
        if low < after < high:
            at += 1
            line[at, 0], line[at, 1] = lon_lat(shapes, point + 1)
    line[at + 1, 0], line[at + 1, 1] = lon_lat(shapes, last)
    return at + 1


@step
def _between(shapes: Shapes, point: int, share: float) -> tuple[float, float]:
    (lon, lat), (next_lon, next_lat) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
    return lon + share * (next_lon - lon), lat + share * (next_lat - lat)
