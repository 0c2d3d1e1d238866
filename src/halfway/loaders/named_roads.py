"""The roads and crossings of a gazetteer, from any source's named lines."""

import numpy as np

from halfway.model.gazetteer import Aliases, Crossings, Gazetteer, Lines, NamedRoads
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Floats, Int32s, Ints, offsets, row_of_each, take_rows
from halfway.support.geo import centre_lon, distance_m, wrap

COURSE_SPACING_M = 200.0
_MOST_COURSE_POINTS = 201
_MOST_NAMES_AT_A_CROSSING = 8


def gazetteer_of_streets(streets: Streets) -> Gazetteer:
    """Return the street names and crossings of a source that has no addresses."""
    edges = np.flatnonzero((streets.name != 0) & (streets.road_class != RoadClass.FERRY))
    first_point, points = take_rows(streets.first_point, edges)
    lines = Lines(first_point, *streets.lat_lon(points))
    is_minor = (streets.road_class >= RoadClass.SERVICE) | streets.has(EdgeFlags.TUNNEL)
    roads = roads_along(lines, streets.name[edges], is_minor[edges], Aliases())
    road = np.repeat(np.arange(len(edges)), 2)
    crossings = crossings_of(roads, road, streets.ends[edges].ravel(), *streets.junction_lat_lon())
    return Gazetteer(streets.texts, roads=roads, crossings=crossings)


def roads_along(lines: Lines, name: Int32s, is_minor: Bools, aliases: Aliases) -> NamedRoads:
    """Return a road for each line. Every line has at least one point."""
    length_m = lengths_m(lines)
    sizes = np.minimum(2 * (length_m // (2 * COURSE_SPACING_M)).astype(np.int64) + 3, _MOST_COURSE_POINTS)
    first_point = offsets(sizes)
    line = row_of_each(first_point)
    share = (np.arange(len(line)) - first_point[line]) / (sizes[line] - 1)
    return NamedRoads(name, length_m, is_minor, Lines(first_point, *points_along(lines, line, share)), aliases)


def crossings_of(roads: NamedRoads, road: Ints, node: Ints, node_lat: Floats, node_lon: Floats) -> Crossings:
    """Return where different names meet, given that `road[i]` passes `node[i]`, which lies at `node_lat[node[i]]`."""
    visits = np.unique(node.astype(np.int64) << 32 | roads.name[road], return_index=True)[1]
    road, node = road[visits].astype(np.int32), node[visits]
    ones = [np.flatnonzero(node[gap:] == node[:-gap]) for gap in range(1, _MOST_NAMES_AT_A_CROSSING)]
    one, other = np.concatenate(ones), np.concatenate([rows + gap for gap, rows in enumerate(ones, 1)])
    return Crossings(node_lat[node[one]], node_lon[node[one]], road[one], road[other])


def lengths_m(lines: Lines) -> Floats:
    along_m = _along_m(lines)
    length_m: Floats = along_m[lines.first_point[1:] - 1] - along_m[lines.first_point[:-1]]
    return length_m


def points_along(lines: Lines, line: Ints, share: Floats) -> tuple[Floats, Floats]:
    """Return the latitude and longitude at `share[i]` of the length of `line[i]`."""
    if len(line) == 0:
        return np.zeros(0), np.zeros(0)
    along_m = _along_m(lines)
    start_m, end_m = along_m[lines.first_point[line]], along_m[lines.first_point[line + 1] - 1]
    at_m = np.minimum(start_m + share * (end_m - start_m), end_m)
    lon = np.interp(at_m, along_m, wrap(lines.lon, centre_lon(lines.lon)))
    return np.interp(at_m, along_m, lines.lat).round(7), wrap(lon).round(7)


def _along_m(lines: Lines) -> Floats:
    """Return how far each point is along all the lines, laid end to end a metre apart."""
    step_m = np.zeros(len(lines.lat))
    step_m[1:] = distance_m(lines.lat[:-1], lines.lon[:-1], lines.lat[1:], lines.lon[1:])
    step_m[lines.first_point[:-1]] = 1.0
    return np.cumsum(step_m)
