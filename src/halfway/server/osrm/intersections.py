"""Write OSRM's Intersection objects: the roads that meet where a leg passes a junction."""

import math
from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph, arc_edge_key
from halfway.server.osrm.json_text import COMMA, constant, put_byte, put_location, put_text, put_whole
from halfway.support.arrays import Float32s, Int64s, UInt8s, offsets
from halfway.support.kernels import int64, routine, step

CLASSES = ("motorway", "toll", "ferry", "tunnel", "restricted")

_CLASS_NAMES = constant("".join(f'"{name}"' for name in CLASSES))
_FIRST_OF_NAME = offsets(np.array([len(name) + 2 for name in CLASSES]))
_LOCATION, _BEARINGS, _ENTRY = constant('{"location":'), constant(',"bearings":['), constant('],"entry":[')
_IN, _OUT, _CLASSES = constant(',"in":'), constant(',"out":'), constant(',"classes":[')
_TRUE, _FALSE, _END_OF_LIST, _END = constant("true"), constant("false"), constant("]"), constant("}")


class Crossings(NamedTuple):
    """What intersections are written from, with one thread's scratch."""

    graph: RoutingGraph
    bearing: Float32s  # By edge key.
    classes: UInt8s  # By edge: a bit for each of CLASSES.
    roads: Int64s  # Scratch with room for every road at a junction: its bearing, and in the low 32 bits its edge key.


@step
def is_intersection(crossings: Crossings, before: int, after: int) -> bool:
    """Return whether another road meets two consecutive directed edges, or their classes differ."""
    adjacency = crossings.graph.adjacency
    junction, roads = adjacency.starts_at[after], 0
    for slot in range(adjacency.first_out[junction], adjacency.first_out[junction + 1]):
        roads += _is_usable(crossings.graph, adjacency.edge_key[slot])
    return bool(roads > 2 or crossings.classes[before >> 1] != crossings.classes[after >> 1])


@routine
def put_intersection(
    out: UInt8s, at: int, crossings: Crossings, before: int, after: int, lon: float, lat: float
) -> int:
    """Write the junction between two directed edges, with its roads in the order of their bearings."""
    roads = crossings.roads[: _sort_roads(crossings, crossings.graph.adjacency.starts_at[after])]
    at = put_text(out, put_location(out, put_text(out, at, _LOCATION), lon, lat), _BEARINGS)
    for i in range(len(roads)):
        at = put_whole(out, put_byte(out, at, int64(COMMA)) if i else at, roads[i] >> 32)
    at, way_in, way_out = put_text(out, at, _ENTRY), 0, 0
    for i in range(len(roads)):
        key = roads[i] & 0xFFFFFFFF
        way_in, way_out = i if key == before ^ 1 else way_in, i if key == after else way_out
        may_enter = key == after or _may_turn(crossings.graph, before, key)
        at = put_text(out, put_byte(out, at, int64(COMMA)) if i else at, _TRUE if may_enter else _FALSE)
    at = put_whole(out, put_text(out, put_text(out, at, _END_OF_LIST), _IN), way_in)
    at = put_whole(out, put_text(out, at, _OUT), way_out)
    return _put_classes(out, at, int64(crossings.classes[after >> 1]))


@routine
def put_lone_road(
    out: UInt8s, at: int, lon: float, lat: float, bearing: int, arrives: bool, leaves: bool, classes: int
) -> int:
    """Write the place at which a leg departs, arrives or turns round, which has one road."""
    at = put_text(out, put_location(out, put_text(out, at, _LOCATION), lon, lat), _BEARINGS)
    at = put_text(out, put_text(out, put_text(out, put_whole(out, at, bearing), _ENTRY), _TRUE), _END_OF_LIST)
    if arrives:
        at = put_whole(out, put_text(out, at, _IN), 0)
    if leaves:
        at = put_whole(out, put_text(out, at, _OUT), 0)
    return _put_classes(out, at, classes)


@step
def whole_degrees(bearing: float) -> int:
    """Return a bearing from 0 to 359. An edge of no length has NaN, which becomes 0."""
    return int64(0) if math.isnan(bearing) else int64(bearing + 360.5) % 360


@step
def _is_usable(graph: RoutingGraph, edge_key: int) -> bool:
    return bool(graph.costs.duration_ms[edge_key] != CLOSED or graph.costs.duration_ms[edge_key ^ 1] != CLOSED)


@step
def _sort_roads(crossings: Crossings, junction: int) -> int:
    """Put a junction's roads into the scratch in order, and return how many there are."""
    adjacency, roads, count = crossings.graph.adjacency, crossings.roads, 0
    for slot in range(adjacency.first_out[junction], adjacency.first_out[junction + 1]):
        key = adjacency.edge_key[slot]
        if _is_usable(crossings.graph, key):
            road, at = whole_degrees(np.float64(crossings.bearing[key])) << 32 | key, count
            while at and roads[at - 1] > road:
                roads[at] = roads[at - 1]
                at -= 1
            roads[at] = road
            count += 1
    return count


@step
def _may_turn(graph: RoutingGraph, before: int, after: int) -> bool:
    if not graph.is_edge_based:
        return bool(graph.costs.duration_ms[after] != CLOSED and after != before ^ 1)
    node, may_turn = graph.node_after[before], False
    for arc in range(graph.first_out[node], graph.first_out[node + 1]):
        may_turn |= arc_edge_key(graph, arc) == after
    return may_turn


@routine
def _put_classes(out: UInt8s, at: int, classes: int) -> int:
    """Write the classes if there are any, and end the object."""
    for i in range(len(_FIRST_OF_NAME) - 1):
        if classes >> i & 1:
            at = put_byte(out, at, int64(COMMA)) if classes & (1 << i) - 1 else put_text(out, at, _CLASSES)
            at = put_text(out, at, _CLASS_NAMES[_FIRST_OF_NAME[i] : _FIRST_OF_NAME[i + 1]])
    return put_text(out, put_text(out, at, _END_OF_LIST) if classes else at, _END)
