"""Everything that routing derives from the streets, short of the index."""

from dataclasses import dataclass

from halfway import progress
from halfway.extract import Weight
from halfway.routing.grades import grade_edges
from halfway.routing.rtree import Tree, build_tree
from halfway.routing.shapes import Shapes, measure
from halfway.routing.steps import Junctions, junctions_of
from halfway.routing.wiring import Wiring, wire
from halfway.search.links import Links, backward_of
from halfway.streets import Mode, Streets


@dataclass(frozen=True, eq=False)
class Roads:
    weight: Weight
    undirected: bool
    shapes: Shapes
    wiring: Wiring
    backward: Links
    tree: Tree
    junctions: Junctions


def compile_roads(streets: Streets, mode: Mode, weight: Weight, undirected: bool) -> Roads:
    with progress.task("Joining up the streets"):
        shapes, bearing = measure(streets)
        wiring = wire(streets, bearing, mode, weight, undirected)
        tree = build_tree(shapes, grade_edges(streets, wiring), streets.name)
        junctions = junctions_of(streets, bearing, wiring.dart_tally)
        return Roads(weight, undirected, shapes, wiring, backward_of(wiring.forward), tree, junctions)
