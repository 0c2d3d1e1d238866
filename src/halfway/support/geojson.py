"""Geometry as RFC 7946 asks: cut at longitude 180, with outlines anticlockwise and holes clockwise."""

from itertools import pairwise
from typing import Any

import numpy as np

from halfway.support.arrays import Floats
from halfway.support.geo import wrap

_DECIMALS = 7  # About a centimetre.


def for_geojson(shapes: Any) -> Any:
    """Return an array of shapely geometries and Nones as GeoJSON needs them. They may run on beyond 180 or -180."""
    import shapely

    shapes = np.array(shapes, object)
    west, _, east, _ = shapely.bounds(shapes).T
    for row in np.flatnonzero((west < -180) | (east > 180) | (east - west > 180)):
        shapes[row] = _cut(shapes[row])
    return shapely.orient_polygons(shapes)


def line_as_geojson(line: Floats) -> dict[str, Any]:
    """Return the geometry of (n, 2) longitudes and latitudes: a LineString, or a MultiLineString if it crosses 180."""
    parts = [part.round(_DECIMALS).tolist() for part in _cut_line(line)]
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


def _cut(shape: Any) -> Any:
    import shapely
    from shapely.affinity import translate

    parts = shapely.get_parts(shape)
    if shapely.get_dimensions(shape) == 0:
        return shapely.transform(shape, lambda points: np.column_stack([wrap(points[:, 0]), points[:, 1]]))
    if shapely.get_dimensions(shape) == 1:
        lines = [line for part in parts for line in _cut_line(shapely.get_coordinates(part))]
        return shapely.LineString(lines[0]) if len(lines) == 1 else shapely.MultiLineString(lines)
    if shape.bounds[0] >= -180 and shape.bounds[2] <= 180:  # It has been cut already.
        return shape
    globe = shapely.box(-180, -90, 180, 90)
    sides = [translate(shape, shift).intersection(globe) for shift in (-360, 0, 360)]
    return shapely.MultiPolygon([part for part in shapely.get_parts(sides) if part.area > 0])


def _cut_line(line: Floats) -> list[Floats]:
    """Return the parts in their order. An overlay would also cut a route wherever it crosses itself."""
    if len(line) < 2 or (np.abs(line[:, 0]).max() <= 180 and np.ptp(line[:, 0]) <= 180):
        return [line]
    points = np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]]).tolist()
    parts: list[tuple[float, list[list[float]]]] = []  # Each with the multiple of 360 that it lies about.
    for start, end in pairwise(points):
        (west, _), (east, _) = sorted([start, end])
        meridian = 180 + 360 * ((east - 180) // 360)
        stops = [start, end]
        if west < meridian < east:
            stops.insert(1, [meridian, start[1] + (end[1] - start[1]) * (meridian - start[0]) / (end[0] - start[0])])
        for first, second in pairwise(stops):
            middle = (first[0] + second[0]) / 2
            if not parts or abs(middle - parts[-1][0]) > 180:
                parts.append((360 * round(middle / 360), [first]))
            parts[-1][1].append(second)
    return [np.array(part) - (centre, 0) for centre, part in parts]
