"""Everything that routing derives from the streets and a profile, short of the hierarchy."""

from dataclasses import dataclass

from halfway.model.extract import Weight
from halfway.model.streets import Streets
from halfway.profiles.costs import street_costs
from halfway.profiles.profile import Profile
from halfway.routing.graph.routing_graph import RoutingGraph, adjacency_of, build_graph
from halfway.routing.graph.shapes import bearings, shapes_of
from halfway.routing.guidance.steps import Junctions, junctions_of
from halfway.routing.snapping.grades import grade_edges
from halfway.routing.snapping.rtree import SnapIndex, build_tree
from halfway.support import progress


@dataclass(frozen=True, eq=False)
class RoutingData:
    """The routing graph, with what snapping and instructions read. It shares the streets' own arrays."""

    weight: Weight
    undirected: bool
    graph: RoutingGraph
    snap_index: SnapIndex
    junctions: Junctions


def build_routing_data(streets: Streets, profile: Profile, weight: Weight, undirected: bool) -> RoutingData:
    with progress.task("Joining up the streets"):
        costs, shapes = street_costs(streets, profile), shapes_of(streets)
        bearing = bearings(shapes)
        graph = build_graph(streets, adjacency_of(streets), bearing, costs, weight, undirected)
        snap_index = SnapIndex(build_tree(shapes), shapes, grade_edges(streets, graph), streets.name)
        junctions = junctions_of(streets, graph, bearing, costs.is_pushed)
        return RoutingData(weight, undirected, graph, snap_index, junctions)
