"""Find the edges that areas cover, that lines cross, or that lines run along."""

import os
from pathlib import PurePath
from typing import Any

import numpy as np
import shapely

from halfway.loaders.geometries import AREAS, read_geometries
from halfway.model.streets import UNITS_PER_DEGREE, Streets
from halfway.support import geo
from halfway.support.arrays import Bools, Int64s, row_of_each, take_rows

_ON_THE_ROAD_DEG = 5e-6  # About half a metre: a line this near to a road is that road, as exported and rounded.
_ALONG_SHARE = 0.95
_TOUCH_DEG = 10 * _ON_THE_ROAD_DEG  # A side road that only meets a line is near it for less than this.


def close_by_shapes(streets: Streets, entries: list[Any], is_closed: Bools) -> list[str]:
    """Mark the edges that these arguments of `read_geometries` close. Return words for the shapes that close none."""
    read = [read_geometries(entry, "closure") for entry in entries]
    shapes = np.concatenate(read)
    names = [_name(entry, part, len(own)) for entry, own in zip(entries, read, strict=True) for part in range(len(own))]
    edges = _edges_near(streets, shapes)
    lines, line_edge = _lines(streets, edges)
    tree = shapely.STRtree(lines)
    unmatched = []
    for shape, name in zip(shapes, names, strict=True):
        found = _in_area(tree, shape) if shapely.get_dimensions(shape) == AREAS else _at_line(tree, shape)
        is_closed[line_edge[found]] = True
        if len(found) == 0:
            lon, lat = shapely.get_coordinates(shape)[0]
            kind = "area" if shapely.get_dimensions(shape) == AREAS else "line"
            unmatched.append(f"the {kind}{name} at latitude {lat:.5f}, longitude {lon:.5f}")
    return unmatched


def _name(entry: object, part: int, count: int) -> str:
    number = f" {part + 1}" if count > 1 else ""
    is_file = isinstance(entry, str | os.PathLike) and PurePath(entry).suffix[1:].isalpha()
    return f"{number} of {PurePath(str(entry)).name}" if is_file else number


def _edges_near(streets: Streets, shapes: Any) -> Int64s:
    """Return the edges whose boxes meet the box of all the shapes."""
    west, south, east, north = shapely.total_bounds(shapes) * UNITS_PER_DEGREE
    margin, first = _TOUCH_DEG * UNITS_PER_DEGREE, streets.first_point[:-1]
    is_near = np.ones(streets.edge_count, np.bool_)
    for units, least, most in [(streets.point_y, south, north), (streets.point_x, west, east)][
        : 1 if streets.centre_lon else 2
    ]:
        is_near &= np.maximum.reduceat(units, first) >= least - margin
        is_near &= np.minimum.reduceat(units, first) <= most + margin
    return np.flatnonzero(is_near)


def _lines(streets: Streets, edges: Int64s) -> tuple[Any, Int64s]:
    """Return shapely lines and the edge of each. Near longitude 180 each edge has one on either side."""
    first, points = take_rows(streets.first_point, edges)
    lat, lon = streets.lat_lon(points)
    sides = [geo.wrap(lon, centre) for centre in (180.0, -180.0)] if streets.centre_lon else [lon]
    lines = [shapely.linestrings(side, lat, indices=row_of_each(first)) for side in sides if len(edges)]
    return np.concatenate([np.zeros(0, object), *lines]), np.tile(edges, len(sides))


def _in_area(tree: Any, area: Any) -> Int64s:
    """Return the lines that have a part inside an area. One that only ends on its outline has none."""
    found: Int64s = tree.query(area, "intersects")
    shapely.prepare(area)
    on_outline = found[~shapely.contains_properly(area, tree.geometries[found])]
    return np.setdiff1d(found, on_outline[shapely.touches(area, tree.geometries[on_outline])])


def _at_line(tree: Any, line: Any) -> Int64s:
    """Return the roads that a line runs along, if it does; else those that it crosses."""
    band = shapely.buffer(line, _ON_THE_ROAD_DEG, quad_segs=2)
    near: Int64s = tree.query(band, "intersects")
    roads = tree.geometries[near]
    shared, whole = shapely.length(shapely.intersection(roads, band)), shapely.length(roads)
    is_along = (shared >= _ALONG_SHARE * whole) | (shared >= max(_TOUCH_DEG, _ALONG_SHARE * line.length))
    is_along |= shared >= 2 * _TOUCH_DEG
    runs_along = line.length > 0 and shared[is_along].sum() >= _ALONG_SHARE * line.length
    found: Int64s = near[is_along if runs_along else shapely.intersects(roads, line)]
    return found
