"""How good a place each edge is to start or end a trip on."""

import numpy as np

from halfway.arrays import Floats, Int32s, UInt8s, row_of_each
from halfway.routing.components import strong_components
from halfway.routing.wiring import Wiring
from halfway.search.arcs import NONE
from halfway.streets import Kind, Streets, Trait

GOOD = 0
AWKWARD = 1  # A motorway or a ferry; or a scrap that can be entered and not left, or the other way round.
UNDERGROUND = 2  # Even a point right over it means the surface, which is what a map shows and where a GPS works.
DETACHED = 3  # A scrap with no link to a larger network, such as a car park whose entrance is not mapped.

_SCRAP_SHARE = 0.25  # Of the largest part's length. So a tiny map has no scraps, whatever its one-ways.
_ISLAND_M = 2500.0  # A detached part with this much road is a real island, and no scrap.


def grade_edges(streets: Streets, wiring: Wiring) -> UInt8s:
    roaming_m = _roaming_m(streets, wiring)
    is_scrap = roaming_m < _SCRAP_SHARE * roaming_m.max()
    piece = pieces_of(streets)
    best_m = np.zeros(streets.junction_count)
    np.maximum.at(best_m, piece, roaming_m)
    is_detached = best_m[piece] < _SCRAP_SHARE * roaming_m.max()
    is_island = is_detached & (best_m[piece] >= _ISLAND_M)
    is_scrap &= ~is_island | (roaming_m < _SCRAP_SHARE * best_m[piece])

    no_place_to_stop = np.isin(streets.kind, (Kind.MOTORWAY, Kind.FERRY))
    grade = np.where(is_scrap | no_place_to_stop, AWKWARD, GOOD).astype(np.uint8)
    grade[streets.has(Trait.TUNNEL)] = UNDERGROUND
    grade[is_detached & ~is_island] = DETACHED
    return grade


def pieces_of(streets: Streets) -> Int32s:
    """Return a number for each edge, the same for all that are joined when one-ways and turn bans are disregarded."""
    ends = streets.ends
    piece: Int32s = strong_components(streets.junction_count, ends.ravel(), ends[:, ::-1].ravel())[ends[:, 0]]
    return piece


def _roaming_m(streets: Streets, wiring: Wiring) -> Floats:
    """Return for each edge the length of all the roads that a round trip from it can take in."""
    graph = wiring.forward
    component = strong_components(len(graph.first_out) - 1, row_of_each(graph.first_out), graph.head)
    departures, approaches = wiring.departures.links, wiring.approaches.links
    dart_links = approaches.first_out[len(wiring.dart_tally)]
    dart = wiring.approaches.dart[:dart_links]
    onward = component[departures.head[departures.first_out[dart]]]
    on_round_trip = component[approaches.head[:dart_links]] == onward
    edge_component = np.full(streets.edge_count, NONE)
    edge_component[dart[on_round_trip] >> 1] = onward[on_round_trip]
    length_m = np.bincount(edge_component + 1, streets.length_m)
    length_m[0] = 0
    roaming_m: Floats = length_m[edge_component + 1].astype(np.float64)
    return roaming_m
