"""Everything that routing derives from the streets, short of the index."""

from dataclasses import dataclass

from halfway.model.extract import Weight
from halfway.model.streets import Streets
from halfway.profiles.costs import street_costs
from halfway.profiles.profile import Profile
from halfway.routing.graph.routing_graph import RoutingGraph, build_graph
from halfway.routing.graph.shapes import Shapes, measure
from halfway.routing.guidance.steps import Junctions, junctions_of
from halfway.routing.snapping.grades import grade_edges
from halfway.routing.snapping.rtree import Tree, build_tree
from halfway.search.arcs import Arcs, backward_of
from halfway.support import progress


@dataclass(frozen=True, eq=False)
class RoutingData:
    weight: Weight
    undirected: bool
    shapes: Shapes
    routing_graph: RoutingGraph
    backward: Arcs
    tree: Tree
    junctions: Junctions


def build_routing_data(streets: Streets, profile: Profile, weight: Weight, undirected: bool) -> RoutingData:
    with progress.task("Joining up the streets"):
        costs = street_costs(streets, profile)
        shapes, bearing = measure(streets)
        routing_graph = build_graph(streets, bearing, costs, weight, undirected)
        tree = build_tree(shapes, grade_edges(streets, routing_graph), streets.name)
        junctions = junctions_of(streets, bearing, costs.is_pushed, routing_graph.edge_key_extra_weight)
        return RoutingData(
            weight, undirected, shapes, routing_graph, backward_of(routing_graph.forward), tree, junctions
        )
