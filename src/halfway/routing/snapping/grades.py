"""How good a place each edge is to start or end a trip on."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.routing.graph.components import strong_components
from halfway.routing.graph.routing_graph import RoutingGraph
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int32s, UInt8s, row_of_each

GOOD = 0
AWKWARD = 1  # A motorway or a ferry; or a small component that can be entered and not left, or the other way round.
UNDERGROUND = 2  # Even a point right over it means the surface, which is what a map shows and where a GPS works.
DETACHED = 3  # A small component with no link to a larger network, such as a car park whose entrance is not mapped.

_SMALL_COMPONENT_SHARE = (
    0.25  # Of the largest part's length. So a tiny map has no small components, whatever its one-ways.
)
_ISLAND_M = 2500.0  # A detached part with this much road is a real island, and no small component.


def grade_edges(streets: Streets, routing_graph: RoutingGraph) -> UInt8s:
    roaming_m = _roaming_m(streets, routing_graph)
    is_small_component = roaming_m < _SMALL_COMPONENT_SHARE * roaming_m.max()
    piece = pieces_of(streets)
    best_m = np.zeros(streets.junction_count)
    np.maximum.at(best_m, piece, roaming_m)
    is_detached = best_m[piece] < _SMALL_COMPONENT_SHARE * roaming_m.max()
    is_island = is_detached & (best_m[piece] >= _ISLAND_M)
    is_small_component &= ~is_island | (roaming_m < _SMALL_COMPONENT_SHARE * best_m[piece])

    no_place_to_stop = np.isin(streets.road_class, (RoadClass.MOTORWAY, RoadClass.FERRY))
    grade = np.where(is_small_component | no_place_to_stop, AWKWARD, GOOD).astype(np.uint8)
    grade[streets.has(EdgeFlags.TUNNEL)] = UNDERGROUND
    grade[is_detached & ~is_island] = DETACHED
    return grade


def pieces_of(streets: Streets) -> Int32s:
    """Return a number for each edge, the same for all that are joined, whatever the one-ways and restrictions."""
    ends = streets.ends
    piece: Int32s = strong_components(streets.junction_count, ends.ravel(), ends[:, ::-1].ravel())[ends[:, 0]]
    return piece


def _roaming_m(streets: Streets, routing_graph: RoutingGraph) -> Floats:
    """Return for each edge the length of all the roads that a round trip from it can take in."""
    graph = routing_graph.forward
    component = strong_components(len(graph.first_out) - 1, row_of_each(graph.first_out), graph.head)
    departures, approaches = routing_graph.departures.links, routing_graph.approaches.links
    edge_key_links = approaches.first_out[len(routing_graph.edge_key_extra_weight)]
    edge_key = routing_graph.approaches.edge_key[:edge_key_links]
    onward = component[departures.head[departures.first_out[edge_key]]]
    on_round_trip = component[approaches.head[:edge_key_links]] == onward
    edge_component = np.full(streets.edge_count, NONE)
    edge_component[edge_key[on_round_trip] >> 1] = onward[on_round_trip]
    length_m = np.bincount(edge_component + 1, streets.length_m)
    length_m[0] = 0
    roaming_m: Floats = length_m[edge_component + 1].astype(np.float64)
    return roaming_m
