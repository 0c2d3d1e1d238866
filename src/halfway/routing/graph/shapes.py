"""The shapes of edges, measured: how far along each point is, and which way each directed edge sets off."""

from typing import NamedTuple

import numpy as np

from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Float32s, Floats, Int32s, Int64s, row_of_each
from halfway.support.kernels import kernel, step

_BEARING_OVER_M = 12.0  # Far enough to see past the small kinks with which mappers join roads.


class Shapes(NamedTuple):
    first_point: Int32s
    lat: Floats
    lon: Floats  # Without a jump on a map that crosses longitude 180: there it runs on beyond 180.
    along: Floats  # By point: how far along its edge it is, from 0 to 1.


def measure(streets: Streets) -> tuple[Shapes, Float32s]:
    """Return the shapes, and the compass bearing on which each directed edge sets off (NaN if it has no length)."""
    lat, lon = streets.lat_lon()
    if centre := geo.centre_lon(lon):
        lon = geo.wrap(lon, centre)
    first, last = streets.first_point[:-1], streets.first_point[1:] - 1
    metres = np.zeros(len(lat))
    metres[1:] = geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    metres[first] = 0
    np.cumsum(metres, out=metres)
    length = metres[last] - metres[first]
    edge = row_of_each(streets.first_point)
    along = (metres - metres[first][edge]) / np.where(length > 0, length, 1)[edge]
    along[last] = 1

    ahead = np.clip(np.searchsorted(metres, metres[first] + _BEARING_OVER_M), first + 1, last)
    behind = np.clip(np.searchsorted(metres, metres[last] - _BEARING_OVER_M, "right") - 1, first, last - 1)
    start, toward = streets.end_points(), np.column_stack([ahead, behind]).ravel()
    bearing = geo.bearing_deg(lat[start], lon[start], lat[toward], lon[toward]).astype(np.float32)
    bearing[np.repeat(length == 0, 2)] = np.nan
    return Shapes(streets.first_point, lat, lon, along), bearing


def draw(shapes: Shapes, edge_key: Int32s, start: Floats, stop: Floats) -> tuple[Floats, Int64s]:
    """Return the lon/lat line of consecutive pieces of edges, and the index in it at which each piece begins.

    Piece i runs along edge_key[i], between two fractions of its edge, both measured from the edge's first junction.
    """
    line = np.empty((_count_points(shapes, edge_key) + 2, 2))
    first = np.empty(len(edge_key) + 1, np.int64)
    count = _draw(shapes, edge_key, start, stop, line, first)
    return line[:count], first


@kernel
def _count_points(shapes: Shapes, edge_keys: Int32s) -> int:
    count = 0
    for edge_key in edge_keys:
        count += shapes.first_point[(edge_key >> 1) + 1] - shapes.first_point[edge_key >> 1]
    return count


@kernel
def _draw(shapes: Shapes, edge_key: Int32s, start: Floats, stop: Floats, line: Floats, first: Int64s) -> int:
    line[0, 0], line[0, 1] = _spot(shapes, edge_key[0] >> 1, start[0])
    count = 1
    for i in range(len(edge_key)):
        first[i] = count - 1
        edge = edge_key[i] >> 1
        low, high = shapes.first_point[edge], shapes.first_point[edge + 1] - 1
        for inner in range(1, high - low):
            point = high - inner if edge_key[i] & 1 else low + inner
            if min(start[i], stop[i]) < shapes.along[point] < max(start[i], stop[i]):
                line[count, 0], line[count, 1] = shapes.lon[point], shapes.lat[point]
                count += 1
        line[count, 0], line[count, 1] = _spot(shapes, edge, stop[i])
        count += 1
    first[len(edge_key)] = count - 1
    return count


@step
def _spot(shapes: Shapes, edge: int, fraction: float) -> tuple[float, float]:
    point, last = shapes.first_point[edge], shapes.first_point[edge + 1] - 1
    if fraction >= 1:
        return shapes.lon[last], shapes.lat[last]
    while shapes.along[point + 1] <= fraction:
        point += 1
    share = (fraction - shapes.along[point]) / (shapes.along[point + 1] - shapes.along[point])
    return (
        shapes.lon[point] + share * (shapes.lon[point + 1] - shapes.lon[point]),
        shapes.lat[point] + share * (shapes.lat[point + 1] - shapes.lat[point]),
    )
