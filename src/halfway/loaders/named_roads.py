"""The roads and crossings of a gazetteer, from any source's named lines."""

import re

import numpy as np

from halfway.model.gazetteer import Aliases, Crossings, FixedLines, Gazetteer, NamedRoads, to_e7
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Floats, Int32s, Ints, offsets, row_of_each, take_rows
from halfway.support.geo import centre_lon, distance_m, wrap

COURSE_SPACING_M = 200.0
_MOST_COURSE_POINTS = 201
_MOST_NAMES_AT_A_CROSSING = 8
_ROUTE_NUMBER = re.compile(r"[^\W\d]\D*\d")


def gazetteer_of_streets(streets: Streets) -> Gazetteer:
    """Return the street names and crossings of a source that has no addresses."""
    refs = np.unique(streets.ref)
    ref = streets.ref * np.isin(streets.ref, refs[[is_route_number(streets.texts[text]) for text in refs.tolist()]])
    name = np.where(streets.name != 0, streets.name, ref)
    edges = np.flatnonzero((name != 0) & (streets.road_class != RoadClass.FERRY))
    first_point, points = take_rows(streets.first_point, edges)
    lat, lon = streets.lat_lon(points)
    lines = FixedLines(to_e7(lat), to_e7(lon), first_point)
    is_minor = (streets.road_class >= RoadClass.SERVICE) | streets.has(EdgeFlags.TUNNEL)
    numbered = np.flatnonzero((ref[edges] != 0) & (ref[edges] != name[edges])).astype(np.int32)
    roads = roads_along(lines, name[edges], is_minor[edges], Aliases(numbered, ref[edges][numbered]))
    road = np.repeat(np.arange(len(edges)), 2)
    crossings = crossings_of(roads, road, streets.ends[edges].ravel(), *streets.junction_lat_lon())
    return Gazetteer(streets.texts, roads=roads, crossings=crossings)


def is_route_number(ref: str) -> bool:
    """Return whether a road's `ref` can be told from a house number, as `US 22` and `B258` can but `22` cannot."""
    return _ROUTE_NUMBER.match(ref) is not None


def roads_along(lines: FixedLines, name: Int32s, is_minor: Bools, aliases: Aliases) -> NamedRoads:
    """Return a road for each line. Every line has at least one point."""
    length_m = lengths_m(lines)
    sizes = np.minimum(2 * (length_m // (2 * COURSE_SPACING_M)).astype(np.int64) + 3, _MOST_COURSE_POINTS)
    first_point = offsets(sizes)
    line = row_of_each(first_point)
    share = (np.arange(len(line)) - first_point[line]) / (sizes[line] - 1)
    course = FixedLines(*points_along(lines, line, share), first_point)
    return NamedRoads(name, length_m.astype(np.float32), is_minor, course, aliases)


def crossings_of(roads: NamedRoads, road: Ints, node: Ints, node_lat: Floats, node_lon: Floats) -> Crossings:
    """Return where different names meet, given that `road[i]` passes `node[i]`, which lies at `node_lat[node[i]]`."""
    visits = np.unique(node.astype(np.int64) << 32 | roads.name[road], return_index=True)[1]
    road, node = road[visits].astype(np.int32), node[visits]
    ones = [np.flatnonzero(node[gap:] == node[:-gap]) for gap in range(1, _MOST_NAMES_AT_A_CROSSING)]
    one, other = np.concatenate(ones), np.concatenate([rows + gap for gap, rows in enumerate(ones, 1)])
    return Crossings(to_e7(node_lat[node[one]]), to_e7(node_lon[node[one]]), road[one], road[other])


def lengths_m(lines: FixedLines) -> Floats:
    """Return the length of each line."""
    along_m = _along_m(lines)
    length_m: Floats = along_m[lines.first_point[1:] - 1] - along_m[lines.first_point[:-1]]
    return length_m


def points_along(lines: FixedLines, line: Ints, share: Floats) -> tuple[Int32s, Int32s]:
    """Return the latitude and longitude, in ten-millionths of a degree, at `share[i]` of the length of `line[i]`."""
    if len(line) == 0:
        return np.zeros(0, np.int32), np.zeros(0, np.int32)
    along_m = _along_m(lines)
    start_m, end_m = along_m[lines.first_point[line]], along_m[lines.first_point[line + 1] - 1]
    at_m = np.minimum(start_m + share * (end_m - start_m), end_m)
    lon = np.interp(at_m, along_m, wrap(lines.lon, centre_lon(lines.lon)))
    return to_e7(np.interp(at_m, along_m, lines.lat)), to_e7(wrap(lon))


def _along_m(lines: FixedLines) -> Floats:
    """Return how far each point is along all the lines, laid end to end a metre apart."""
    lat, lon = lines.lat, lines.lon
    step_m = np.zeros(len(lat))
    step_m[1:] = distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    step_m[lines.first_point[:-1]] = 1.0
    return np.cumsum(step_m)
