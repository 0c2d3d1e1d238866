"""Check that the arrays of a file point only into each other. Kernels check no bounds, and a checksum proves no sense.

Each function raises ValueError.
"""

import numpy as np

from halfway.errors import one_of
from halfway.model.extract import WEIGHTS, Extract
from halfway.model.road_classes import RoadClass
from halfway.model.streets import UNITS_PER_DEGREE, Streets
from halfway.profiles.registry import MODES
from halfway.routing.routing_data import RoutingData
from halfway.routing.snapping.rtree import FAN
from halfway.search.arcs import NONE, Arcs
from halfway.support.arrays import Ints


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


def check_roads(roads: RoutingData, streets: Streets) -> None:
    routing_graph, tree, shapes, junctions = roads.routing_graph, roads.tree, roads.shapes, roads.junctions
    nodes, edges, edge_keys = len(routing_graph.node_junction), streets.edge_count, 2 * streets.edge_count
    for links in (routing_graph.forward, roads.backward):
        _links(links, nodes, nodes)
        _require(links.weight.min(initial=0) >= 0, "weights")
    _within(routing_graph.arc_edge_key, edge_keys, "arcs", size=len(routing_graph.forward.head))
    for ports in (routing_graph.departures, routing_graph.approaches, routing_graph.arrivals):
        _links(ports.links, edge_keys + streets.junction_count, nodes)
        _within(ports.edge_key, edge_keys, "ports", size=len(ports.links.head), least=NONE)
    _require(len(routing_graph.edge_key_extra_weight) == len(junctions.bearing) == edge_keys, "darts")
    _within(junctions.starts_at, streets.junction_count, "junctions", size=edge_keys)
    _offsets(junctions.first_exit, streets.junction_count, len(junctions.exit), "exits")
    _within(junctions.exit, edge_keys, "exits")
    by_edge = junctions.kind, junctions.flags, junctions.name, junctions.ref, tree.grade, tree.name
    _require(all(len(column) == edges for column in by_edge), "edges")
    _require(len(shapes.lat) == len(shapes.lon) == len(shapes.along), "shapes")
    _offsets(shapes.first_point, edges, len(shapes.lat), "shapes", least=2)
    _require((shapes.along[shapes.first_point[1:] - 1] == 1).all(), "shapes")
    leaves = -(-len(tree.point) // FAN)
    _require(tree.slots.shape == (len(tree.first_child) + leaves, 4, FAN), "the R-tree")
    _require((tree.first_child > np.arange(len(tree.first_child))).all(), "the R-tree")
    _within(tree.first_child, len(tree.slots), "the R-tree")
    _within(tree.point, len(shapes.lat) - 1, "the R-tree")
    _within(tree.edge, edges, "the R-tree", size=len(tree.point))


def _links(links: Arcs, rows: int, nodes: int) -> None:
    _offsets(links.first_out, rows, len(links.head), "arcs")
    _within(links.head, nodes, "arcs")
    _require(len(links.head) == len(links.weight) == len(links.extra_weight), "arcs")


def _offsets(first: Ints, rows: int, items: int, what: str, least: int = 0) -> None:
    _require(first.shape == (rows + 1,) and first[0] >= 0 and first[-1] <= items, what)
    _require(np.diff(first).min(initial=least) >= least, what)


def _within(values: Ints, count: int, what: str, size: int | None = None, least: int = 0) -> None:
    _require(values.dtype.kind in "iu" and size in (None, len(values)), what)
    _require(values.size == 0 or (values.min() >= least and values.max() < count), what)


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(what)
