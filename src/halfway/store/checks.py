"""Check that the arrays of a file point only into each other. Kernels check no bounds, and a checksum proves no sense.

Each function raises ValueError.
"""

import numpy as np

from halfway.errors import one_of
from halfway.model.extract import WEIGHTS, Extract
from halfway.model.streets import MODES, RoadClass, Streets
from halfway.routing.routing_data import RoutingData
from halfway.routing.snapping.rtree import FAN
from halfway.search.arcs import NONE, Arcs
from halfway.support.arrays import Ints


def check_options(mode: str, weight: str) -> None:
    one_of("mode", mode, MODES)
    one_of("weight", weight, WEIGHTS)


def check_extract(extract: Extract) -> None:
    streets = extract.streets
    edges, points = streets.edge_count, len(streets.point_lat)
    by_edge = streets.length_m, streets.kind, streets.flags, streets.name, streets.ref, streets.osm_id
    _require(edges > 0 and all(column.shape == (edges,) for column in by_edge), "edges")
    _require(streets.ends.shape == streets.duration_s.shape == (edges, 2), "edges")
    _require((streets.duration_s >= 0).all() and (streets.length_m >= 0).all(), "costs")
    _require((np.abs(streets.point_lat) <= 90).all() and (np.abs(streets.point_lon) <= 180).all(), "coordinates")
    _require(len(streets.point_lon) == points, "coordinates")
    _offsets(streets.first_point, edges, points, "shapes", least=2)
    _within(streets.ends, streets.junction_count, "junctions")
    _within(streets.kind, len(RoadClass), "kinds")
    _within(streets.name, len(streets.texts), "names")
    _within(streets.ref, len(streets.texts), "names")
    _offsets(streets.restrictions.first, len(streets.restrictions), len(streets.restrictions.edge_key), "bans", least=2)
    _within(streets.restrictions.edge_key, 2 * edges, "bans")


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
