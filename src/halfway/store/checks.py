"""Check that the arrays of a file point only into each other. Kernels check no bounds, and a checksum proves no sense.

Each function raises ValueError.
"""

from datetime import datetime

import numpy as np

from halfway.errors import one_of
from halfway.model.extract import WEIGHTS, Extract
from halfway.model.road_classes import RoadClass
from halfway.model.scenario import AVOIDABLE, VEHICLE_KEYS, Scenario
from halfway.model.streets import UNITS_PER_DEGREE, Streets
from halfway.profiles.registry import MODES
from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph
from halfway.routing.graph.units import TIE_BITS
from halfway.routing.routing_data import RoutingData
from halfway.routing.snapping.rtree import FAN, first_children
from halfway.search.arcs import NONE
from halfway.support.arrays import Ints

_ITEMS_AT_ONCE = 1 << 17  # So many are still in the processor's cache when they are read again.


def check_options(mode: str, weight: str) -> None:
    one_of("mode", mode, MODES)
    one_of("weight", weight, WEIGHTS)


def check_extract(extract: Extract) -> None:
    streets = extract.streets
    edges, points, given = streets.edge_count, len(streets.point_y), streets.given
    by_edge = streets.length_m, streets.road_class, streets.flags, streets.name, streets.ref, streets.osm_id
    _require(edges > 0 and all(column.shape == (edges,) for column in by_edge), "edges")
    _require(streets.ends.shape == (edges, 2) and (streets.length_m >= 0).all(), "edges")
    _require(given.duration_s.shape == given.is_pushed.shape == (len(given.is_restricted), 2), "costs")
    _require(len(given.duration_s) in (0, edges) and not (given.duration_s < 0).any(), "costs")
    for units, degrees in ((streets.point_y, 90), (streets.point_x, 180)):
        _within(units, degrees * UNITS_PER_DEGREE + 1, "coordinates", size=points, least=-degrees * UNITS_PER_DEGREE)
    _offsets(streets.first_point, edges, points, "shapes", least=2)
    heights = streets.heights
    _offsets(heights.first, edges if heights else 0, len(heights.height_m), "heights", least=2)
    _require(heights.first[0] == 0 and heights.height_m.shape == (heights.first[-1],), "heights")
    _require(not np.isinf(heights.height_m).any(), "heights")
    _within(streets.ends, streets.junction_count, "junctions")
    _within(streets.road_class, len(RoadClass), "classes of road")
    _within(streets.name, len(streets.texts), "names")
    _within(streets.ref, len(streets.texts), "names")
    restrictions, nodes, tag_sets = streets.restrictions, streets.tagged_nodes, streets.tag_sets
    _offsets(restrictions.first, len(restrictions), len(restrictions.edge_key), "turn restrictions", least=2)
    _within(restrictions.edge_key, 2 * edges, "turn restrictions")
    _within(nodes.point, points, "tagged nodes", size=len(nodes.along_m))
    _offsets(tag_sets.first, len(tag_sets), len(tag_sets.key), "tags")
    for numbers in (tag_sets.key, tag_sets.value):
        _within(numbers, len(tag_sets.texts), "tags", size=len(tag_sets.key))
    for owner, count in ((streets, edges), (restrictions, len(restrictions)), (nodes, len(nodes.point))):
        _within(owner.tag_set, len(tag_sets), "tags", size=count)
    _check_scenario(extract.scenario, streets)


def _check_scenario(scenario: Scenario, streets: Streets) -> None:
    segment_key, speed_kmh = scenario.traffic_segment_key, scenario.traffic_speed_kmh
    _within(scenario.closed_edge, streets.edge_count, "closures")
    _within(segment_key, 2 * int(streets.first_point[-1]), "traffic", size=len(speed_kmh))
    end = (segment_key >> 1) + 1  # A segment cannot end at the first point of the next edge.
    is_in_one_edge = streets.first_point[streets.first_point.searchsorted(end.astype(streets.first_point.dtype))] != end
    _require((speed_kmh >= 0).all() and is_in_one_edge.all(), "traffic")
    _require(set(scenario.avoid) <= AVOIDABLE.keys(), "roads to avoid")
    _require(all(key in VEHICLE_KEYS and value > 0 for key, value in scenario.vehicle.items()), "the vehicle")
    _require(not scenario.at or datetime.fromisoformat(scenario.at).tzinfo is None, "the hour")


def check_roads(roads: RoutingData, streets: Streets) -> None:
    edges, edge_keys = streets.edge_count, 2 * streets.edge_count
    _check_graph(roads.graph, streets)
    tree, shapes, grade, name = roads.snap_index
    own = zip((*shapes[:3], name), (streets.first_point, streets.point_y, streets.point_x, streets.name), strict=True)
    _require(all(array is of_streets for array, of_streets in own) and grade.shape == (edges,), "shapes")
    _require(np.array_equal(tree.first_child, first_children(len(tree.edge))), "the R-tree")
    nodes = len(tree.first_child) - 1
    _require(tree.boxes.shape == (nodes, 4, FAN) and tree.frames.shape == (nodes, 4), "the R-tree")
    _within(tree.point, len(shapes.x) - 1, "the R-tree")
    _within(tree.edge, edges, "the R-tree", size=len(tree.point))
    junctions = roads.junctions
    shared = zip(junctions, (*roads.graph.adjacency, roads.graph.costs.duration_ms), strict=False)
    _require(all(array is of_graph for array, of_graph in shared), "junctions")
    _require(len(junctions.bearing) == len(junctions.is_pushed) == edge_keys, "directed edges")
    _require(all(len(column) == edges for column in junctions[-4:]), "edges")


def _check_graph(graph: RoutingGraph, streets: Streets) -> None:
    nodes, edge_keys, adjacency, costs = graph.node_count, 2 * streets.edge_count, graph.adjacency, graph.costs
    junctions = max(len(adjacency.first_out) - 1, streets.junction_count)  # A closed barrier adds one.
    _offsets(adjacency.first_out, junctions, edge_keys, "junctions")
    _within(adjacency.edge_key, edge_keys, "junctions", size=edge_keys)
    _within(adjacency.starts_at, junctions, "junctions", size=edge_keys)
    _within(costs.duration_ms, 2**31, "costs", size=edge_keys, least=CLOSED)
    _within(costs.length_cm, 2**31, "costs", size=streets.edge_count)
    _within(costs.penalty, 2**31, "costs", size=edge_keys if len(costs.penalty) else 0)
    _require(len(costs.is_restricted) == streets.edge_count and costs.entry_penalty >= 0, "costs")
    _require(costs.marks.shape == (edge_keys,) and 0 <= costs.tie_bits <= TIE_BITS, "costs")
    if len(share := costs.time_share):
        _require(costs.first_sample is streets.heights.first and len(share) == 2 * costs.first_sample[-1], "slopes")
        _require(share.min() >= 0 and share.max() <= 1, "slopes")
    _offsets(graph.first_out, nodes, len(graph.head), "arcs")
    _within(graph.head, nodes, "arcs", size=len(graph.turn_ms) if graph.is_edge_based else edge_keys)
    _within(graph.node_after, nodes, "nodes", size=edge_keys, least=NONE)
    _require(((graph.node_after != NONE) | (costs.duration_ms == CLOSED)).all(), "nodes")
    _within(graph.node_edge_key, edge_keys, "nodes", size=nodes if graph.is_edge_based else 0)
    _within(graph.via_node, nodes, "nodes", size=len(graph.via_edge_key))
    _require(graph.is_edge_based or nodes == junctions, "nodes")


def _offsets(first: Ints, rows: int, items: int, what: str, least: int = 0) -> None:
    _require(first.shape == (rows + 1,) and first[0] >= 0 and first[-1] <= items, what)
    for start in range(0, rows, _ITEMS_AT_ONCE):
        part = first[start : start + _ITEMS_AT_ONCE + 1]
        _require((part[1:] - part[:-1]).min() >= least, what)


def _within(values: Ints, count: int, what: str, size: int | None = None, least: int = 0) -> None:
    _require(values.dtype.kind in "iu" and size in (None, len(values)), what)
    flat = values.reshape(-1)
    for start in range(0, len(flat), _ITEMS_AT_ONCE):
        part = flat[start : start + _ITEMS_AT_ONCE]
        _require(int(part.min()) >= least and int(part.max()) < count, what)


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(what)
