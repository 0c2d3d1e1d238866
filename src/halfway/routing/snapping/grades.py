"""How suitable each edge is for the start or the end of a trip."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.routing.graph.components import joined_components, strong_components
from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph, arc_edge_keys
from halfway.search.arcs import NONE
from halfway.support.arrays import Bools, Floats, Int32s, UInt8s, row_of_each

GOOD = 0
AWKWARD = 1  # A road with no roadside; or a small component that can be entered and not left, or the other way round.
UNDERGROUND = 2  # Even a point right over it means the surface, which is what a map shows and where a GPS works.
DETACHED = 3  # A small component with no link to a larger network, such as a car park whose entrance is not mapped.
UNUSABLE = 4  # Closed in both directions. Nothing snaps to it.

# Of the largest component's length. So a tiny map has no small components, whatever its one-ways.
_SMALL_COMPONENT_SHARE = 0.25
_ISLAND_M = 2500.0  # A detached part with this much road is a real island, and no small component.


def grade_edges(streets: Streets, graph: RoutingGraph, is_usable: Bools) -> UInt8s:
    round_trip_m = _round_trip_m(streets, graph)
    is_small_component = round_trip_m < _SMALL_COMPONENT_SHARE * round_trip_m.max()
    weak_component = weak_components(streets, is_usable)
    best_m = np.zeros(streets.junction_count)
    np.maximum.at(best_m, weak_component, round_trip_m)
    is_detached = best_m[weak_component] < _SMALL_COMPONENT_SHARE * round_trip_m.max()
    is_island = is_detached & (best_m[weak_component] >= _ISLAND_M)
    is_small_component &= ~is_island | (round_trip_m < _SMALL_COMPONENT_SHARE * best_m[weak_component])

    grade = np.where(is_small_component | has_no_roadside(streets), AWKWARD, GOOD).astype(np.uint8)
    grade[streets.has(EdgeFlags.TUNNEL)] = UNDERGROUND
    grade[is_detached & ~is_island] = DETACHED
    grade[~is_usable] = UNUSABLE
    return grade


def has_no_roadside(streets: Streets) -> Bools:
    """Return for each edge whether it is a motorway, a ferry or a road bridge, where nobody gets out."""
    is_road_bridge = streets.has(EdgeFlags.BRIDGE) & (streets.road_class <= RoadClass.STREET)
    found: Bools = is_road_bridge | np.isin(streets.road_class, (RoadClass.MOTORWAY, RoadClass.FERRY))
    return found


def weak_components(streets: Streets, is_usable: Bools) -> Int32s:
    """Return a number for each edge, the same for all that usable edges join, whatever the one-ways and turn rules."""
    of_junction = joined_components(streets.junction_count, streets.ends.compress(is_usable, axis=0))
    weak_component: Int32s = of_junction[streets.ends[:, 0]]
    return weak_component


def _round_trip_m(streets: Streets, graph: RoutingGraph) -> Floats:
    """Return for each edge the length of all the roads that a round trip from it can take in."""
    edge_key, tail, head = arc_edge_keys(graph), row_of_each(graph.first_out), graph.head
    is_open = graph.costs.duration_ms[edge_key] != CLOSED
    edge_key, tail, head = edge_key[is_open], tail[is_open], head[is_open]
    component = strong_components(graph.node_count, tail, head)
    onward = component[graph.node_after[edge_key]]
    on_round_trip = component[tail] == onward
    of_edge_key = np.full(2 * streets.edge_count, NONE, np.int32)
    of_edge_key[edge_key[on_round_trip]] = onward[on_round_trip]
    edge_component = np.where(of_edge_key[1::2] != NONE, of_edge_key[1::2], of_edge_key[::2])
    length_m = np.bincount(edge_component + 1, streets.length_m)
    length_m[0] = 0
    round_trip_m: Floats = length_m[edge_component + 1].astype(np.float64)
    return round_trip_m
