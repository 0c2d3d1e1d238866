"""Check that the arrays of a file point only into each other. Kernels check no bounds, and a checksum proves no sense.

Each function raises ValueError.
"""

import numpy as np

from halfway.arrays import Ints, row_of_each
from halfway.errors import one_of
from halfway.extract import WEIGHTS, Extract
from halfway.routing.roads import Roads
from halfway.routing.rtree import FAN
from halfway.search.arcs import NONE
from halfway.search.hierarchy import Hierarchy
from halfway.search.links import Links, row_count
from halfway.streets import MODES, Kind, Streets


def check_options(mode: str, weight: str) -> None:
    one_of("mode", mode, MODES)
    one_of("weight", weight, WEIGHTS)


def check_extract(extract: Extract) -> None:
    streets = extract.streets
    edges, points = streets.edge_count, len(streets.point_lat)
    by_edge = streets.length_m, streets.kind, streets.traits, streets.name, streets.ref, streets.osm_id
    _require(edges > 0 and all(column.shape == (edges,) for column in by_edge), "edges")
    _require(streets.ends.shape == streets.duration_s.shape == (edges, 2), "edges")
    _require((streets.duration_s >= 0).all() and (streets.length_m >= 0).all(), "costs")
    _require((np.abs(streets.point_lat) <= 90).all() and (np.abs(streets.point_lon) <= 180).all(), "coordinates")
    _require(len(streets.point_lon) == points, "coordinates")
    _offsets(streets.first_point, edges, points, "shapes", least=2)
    _within(streets.ends, streets.junction_count, "junctions")
    _within(streets.kind, len(Kind), "kinds")
    _within(streets.name, len(streets.texts), "names")
    _within(streets.ref, len(streets.texts), "names")
    _offsets(streets.bans.first, len(streets.bans), len(streets.bans.dart), "bans", least=2)
    _within(streets.bans.dart, 2 * edges, "bans")


def check_roads(roads: Roads, streets: Streets) -> None:
    wiring, tree, shapes, junctions = roads.wiring, roads.tree, roads.shapes, roads.junctions
    nodes, edges, darts = len(wiring.node_junction), streets.edge_count, 2 * streets.edge_count
    for links in (wiring.forward, roads.backward):
        _links(links, nodes, nodes)
        _require(links.weight.min(initial=0) >= 0, "weights")
    _within(wiring.arc_dart, darts, "arcs", size=len(wiring.forward.head))
    for ports in (wiring.departures, wiring.approaches, wiring.arrivals):
        _links(ports.links, darts + streets.junction_count, nodes)
        _within(ports.dart, darts, "ports", size=len(ports.links.head), least=NONE)
    _require(len(wiring.dart_tally) == len(junctions.bearing) == darts, "darts")
    _within(junctions.starts_at, streets.junction_count, "junctions", size=darts)
    _offsets(junctions.first_exit, streets.junction_count, len(junctions.exit), "exits")
    _within(junctions.exit, darts, "exits")
    by_edge = junctions.kind, junctions.traits, junctions.name, junctions.ref, tree.grade, tree.name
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


def check_hierarchy(hierarchy: Hierarchy, roads: Roads | None) -> None:
    nodes, arcs = NONE if roads is None else row_count(roads.wiring.forward), len(hierarchy.up.head)
    _within(hierarchy.rank, nodes, "ranks", size=nodes)
    _within(hierarchy.node, nodes, "ranks", size=nodes)
    _offsets(hierarchy.first_of_round, len(hierarchy.first_of_round) - 1, nodes, "rounds")
    for links in (hierarchy.up, hierarchy.down):
        _links(links, nodes, nodes)
        own = slice(links.first_out[0], links.first_out[-1])
        _require((links.head[own] < row_of_each(links.first_out)).all(), "an arc that does not climb")
    hops = hierarchy.hops
    _require(hierarchy.halves.shape == (arcs, 4) and hops.shape == (arcs,), "shortcuts")
    _require(hierarchy.up.weight.min(initial=0) >= 0 and hops.min(initial=1) >= 1, "shortcuts")
    middle, low, high, low_hops = hierarchy.halves[hops > 1].T
    _within(middle, nodes, "shortcuts")
    _require((hops[low] == low_hops).all() and (low_hops + hops[high] == hops[hops > 1]).all(), "shortcuts")


def _links(links: Links, rows: int, nodes: int) -> None:
    _offsets(links.first_out, rows, len(links.head), "arcs")
    _within(links.head, nodes, "arcs")
    _require(len(links.head) == len(links.weight) == len(links.tally), "arcs")


def _offsets(first: Ints, rows: int, items: int, what: str, least: int = 0) -> None:
    _require(first.shape == (rows + 1,) and first[0] >= 0 and first[-1] <= items, what)
    _require(np.diff(first).min(initial=least) >= least, what)


def _within(values: Ints, count: int, what: str, size: int | None = None, least: int = 0) -> None:
    _require(values.dtype.kind in "iu" and size in (None, len(values)), what)
    _require(values.size == 0 or (values.min() >= least and values.max() < count), what)


def _require(holds: object, what: str) -> None:
    if not holds:
        raise ValueError(what)
