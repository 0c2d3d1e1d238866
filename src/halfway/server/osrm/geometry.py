"""A line as JSON, in full or simplified: an encoded polyline or GeoJSON."""

import math

import numpy as np

from halfway.server.osrm.json_text import COMMA, QUOTE, constant, in_units, put_byte, put_location, put_text
from halfway.support.arrays import Floats, UInt8s
from halfway.support.kernels import int64, kernel, routine, step

# For each value of `geometries`, a polyline's units in a degree.
GEOMETRIES = {"polyline": 1e5, "polyline6": 1e6, "geojson": 0.0}

_MOST_BYTES_A_POINT = 28
_TOLERANCE = 1 / 1500  # Of a line's extent: about a pixel when all of it is on a screen.
_BACKSLASH = ord("\\")
_GEOJSON_START, _GEOJSON_END = constant('{"type":"LineString","coordinates":['), constant("]}")


def line_json(line: Floats, units_per_degree: float) -> bytes:
    """Return an (n, 2) lon/lat line in the format of one of GEOMETRIES."""
    out = np.empty(_MOST_BYTES_A_POINT * len(line) + len(_GEOJSON_START) + 2, np.uint8)
    return out[: _write_line(line, units_per_degree, out)].tobytes()


def simplified(line: Floats) -> Floats:
    """Return the points of a line that show when all of it is in view."""
    kept, is_kept = np.empty_like(line), np.zeros(len(line), np.uint8)
    return kept[: _simplify(line, is_kept, kept)]


@kernel
def _write_line(line: Floats, units_per_degree: float, out: UInt8s) -> int:
    return put_line(out, int64(0), line, int64(0), len(line) - 1, units_per_degree)


@routine
def put_line(out: UInt8s, at: int, line: Floats, first: int, last: int, units_per_degree: float) -> int:
    """Write the points from `first` to `last`. A single one is written twice, since a line has two ends."""
    at = put_byte(out, at, int64(QUOTE)) if units_per_degree else put_text(out, at, _GEOJSON_START)
    x = y = int64(0)
    for i in range(max(last - first + 1, 2)):
        lon, lat = line[min(first + i, last), 0], line[min(first + i, last), 1]
        if units_per_degree:
            next_x, next_y = in_units(lon, units_per_degree), in_units(lat, units_per_degree)
            at = _put_polyline_number(out, _put_polyline_number(out, at, next_y - y), next_x - x)
            x, y = next_x, next_y
        else:
            at = put_location(out, put_byte(out, at, int64(COMMA)) if i else at, lon, lat)
    return put_byte(out, at, int64(QUOTE)) if units_per_degree else put_text(out, at, _GEOJSON_END)


@step
def _put_polyline_number(out: UInt8s, at: int, number: int) -> int:
    """Write five bits a character, the lowest first. The very lowest is the sign."""
    rest = number << 1 ^ number >> 63
    while True:
        character = (rest & 31) + (32 if rest >= 32 else 0) + 63
        at = put_byte(out, put_byte(out, at, character) if character == _BACKSLASH else at, character)
        rest >>= 5
        if rest == 0:
            return at


@kernel
def _simplify(line: Floats, is_kept: UInt8s, kept: Floats) -> int:
    """Write the points that Douglas and Peucker's algorithm keeps, and return how many."""
    lon_scale = math.cos(math.radians(line[0, 1]))
    west, south, east, north = line[0, 0], line[0, 1], line[0, 0], line[0, 1]
    for i in range(len(line)):
        west, east = min(west, line[i, 0]), max(east, line[i, 0])
        south, north = min(south, line[i, 1]), max(north, line[i, 1])
    tolerance = _TOLERANCE * max((east - west) * lon_scale, north - south)
    is_kept[len(line) - 1], kept[0, 0], kept[0, 1] = 1, line[0, 0], line[0, 1]
    start, count = int64(0), 1
    while start < len(line) - 1:
        end = _next_kept(is_kept, start)
        furthest = _furthest(line, start, end, lon_scale, tolerance)
        is_kept[furthest] = 1
        if furthest == end:
            kept[count, 0], kept[count, 1] = line[end, 0], line[end, 1]
            start, count = end, count + 1
    return count


@step
def _next_kept(is_kept: UInt8s, point: int) -> int:
    point += 1
    while not is_kept[point]:
        point += 1
    return point


@step
def _furthest(line: Floats, start: int, end: int, lon_scale: float, tolerance: float) -> int:
    """Return the point between two that is furthest from the segment that joins them; or `end` if all are near it."""
    run, rise = (line[end, 0] - line[start, 0]) * lon_scale, line[end, 1] - line[start, 1]
    per_square, furthest, most = 1 / (run * run + rise * rise + 1e-30), end, tolerance * tolerance
    for i in range(start + 1, end):
        east, north = (line[i, 0] - line[start, 0]) * lon_scale, line[i, 1] - line[start, 1]
        share = min(max((east * run + north * rise) * per_square, 0.0), 1.0)
        east, north = east - share * run, north - share * rise
        if east * east + north * north > most:
            furthest, most = i, east * east + north * north
    return furthest
