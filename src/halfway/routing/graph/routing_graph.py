"""Compile streets into a graph, with the tables that join any snap on a street to it.

Where turns are free, a node is a junction and an arc is a directed edge. Where they cost time or are forbidden, a node
is a state (the end of a directed edge), and an arc is a turn together with the directed edge that it turns into.
"""

from typing import NamedTuple

import numpy as np

from halfway.model.extract import Weight
from halfway.model.streets import Streets
from halfway.profiles.costs import StreetCosts
from halfway.profiles.turns import turn_durations_s
from halfway.routing.graph.turns import allowed_turns
from halfway.routing.graph.units import ENTRY_PENALTY, TIE_BITS, pack_time_and_length, to_weight
from halfway.search.arcs import NONE, Arcs, link_up
from halfway.support.arrays import Bools, Float32s, Int32s, Int64s, Ints, group_by


class VirtualEdges(NamedTuple):
    """Arcs between snaps and nodes, each with the directed edge that it runs along, or NONE."""

    links: Arcs
    edge_key: Int32s


class RoutingGraph(NamedTuple):
    """The three tables of ports have a row for the start of each directed edge, and then one for each junction."""

    forward: Arcs
    arc_edge_key: Int32s
    node_junction: Int32s
    edge_key_extra_weight: Int64s  # NONE where the directed edge is closed.
    departures: VirtualEdges  # From there into the graph.
    approaches: VirtualEdges  # From the graph to there.
    # The same with fewer links, and so quicker in tables: from the edge's far end, backwards, at a negative weight.
    # That is only right for a trip that began on another edge.
    arrivals: VirtualEdges
    is_edge_based: bool


class _DirectedEdges(NamedTuple):
    """The open directed edges, and what each weighs."""

    open: Int64s
    extra_weight: Int64s  # By edge key, from here on.
    weight: Int64s
    is_restricted: Bools
    penalty: int  # For going from a public road into a restricted one.
    entry: Int64s  # The penalty for setting off from the directed edge's junction.


def build_graph(
    streets: Streets, bearing: Float32s, costs: StreetCosts, weight: Weight, undirected: bool
) -> RoutingGraph:
    duration_s = (np.repeat(costs.duration_s.min(axis=1), 2) if undirected else costs.duration_s).ravel()
    is_open = np.isfinite(duration_s)
    extra_weight = pack_time_and_length(duration_s, np.repeat(streets.length_m, 2))
    is_restricted = np.repeat(costs.is_restricted, 2)
    penalty = 0 if undirected else ENTRY_PENALTY[weight] << TIE_BITS
    starts_at = streets.ends.ravel()
    is_public = np.bincount(starts_at[~is_restricted], minlength=streets.junction_count) > 0
    entry = penalty * (is_restricted & is_public[starts_at])
    edge_keys = _DirectedEdges(
        np.flatnonzero(is_open),
        np.where(is_open, extra_weight, NONE),
        to_weight(extra_weight, weight, 1),
        is_restricted,
        penalty,
        entry,
    )
    if undirected or costs.turn_costs is None:
        return _between_junctions(streets, edge_keys)
    return _between_states(streets, edge_keys, bearing, costs, weight)


def _between_junctions(streets: Streets, edge_keys: _DirectedEdges) -> RoutingGraph:
    edge_key = edge_keys.open
    tail, head = streets.ends.ravel()[edge_key], streets.ends.ravel()[edge_key ^ 1]
    weight, extra_weight = edge_keys.weight[edge_key], edge_keys.extra_weight[edge_key]
    forward, rows = link_up(streets.junction_count, tail, head, weight + edge_keys.entry[edge_key], extra_weight)
    junction = np.arange(streets.junction_count, dtype=np.int32)
    row_count = len(edge_keys.extra_weight) + len(junction)
    at_junctions = (len(edge_keys.extra_weight) + junction, junction, 0, 0, NONE)
    departures = _ports(row_count, (edge_key, head, weight, extra_weight, edge_key), at_junctions)
    approaches = _ports(row_count, (edge_key, tail, edge_keys.entry[edge_key], 0, edge_key), at_junctions)
    return RoutingGraph(
        forward,
        edge_key[rows].astype(np.int32),
        junction,
        edge_keys.extra_weight,
        departures,
        approaches,
        approaches,
        False,
    )


def _between_states(
    streets: Streets, edge_keys: _DirectedEdges, bearing: Float32s, costs: StreetCosts, weight: Weight
) -> RoutingGraph:
    assert costs.turn_costs is not None
    turns = allowed_turns(streets, costs.restrictions, edge_keys.extra_weight != NONE)
    before, after = turns.edge_key[turns.tail], turns.edge_key[turns.head]
    turn_extra_weight = pack_time_and_length(turn_durations_s(streets, costs.turn_costs, bearing, before, after), 0.0)
    enters = edge_keys.is_restricted[after] & ~edge_keys.is_restricted[before]
    turn_weight = to_weight(turn_extra_weight, weight, 0) + edge_keys.penalty * enters

    # States of closed directed edges get no node.
    states = np.flatnonzero(edge_keys.extra_weight[turns.edge_key] != NONE)
    node_of = np.full(len(turns.edge_key), NONE, np.int32)
    node_of[states] = node = np.arange(len(states), dtype=np.int32)
    tail, head, node_edge_key = node_of[turns.tail], node_of[turns.head], turns.edge_key[states]
    forward, rows = link_up(
        len(node), tail, head, turn_weight + edge_keys.weight[after], turn_extra_weight + edge_keys.extra_weight[after]
    )

    edge_key, starts_at = edge_keys.open, streets.ends.ravel()
    first_junction_row = len(edge_keys.extra_weight)
    row_count = first_junction_row + streets.junction_count
    node_junction = starts_at[node_edge_key ^ 1]
    departures = _ports(
        row_count,
        (edge_key, node_of[edge_key], edge_keys.weight[edge_key], edge_keys.extra_weight[edge_key], edge_key),
        (
            first_junction_row + starts_at[edge_key],
            node_of[edge_key],
            (edge_keys.weight + edge_keys.entry)[edge_key],
            edge_keys.extra_weight[edge_key],
            edge_key,
        ),
    )
    at_junctions = (first_junction_row + node_junction, node, 0, 0, NONE)
    approaches = _ports(row_count, (after, tail, turn_weight, turn_extra_weight, after), at_junctions)
    arrivals = _ports(
        row_count,
        (node_edge_key, node, -edge_keys.weight[node_edge_key], -edge_keys.extra_weight[node_edge_key], NONE),
        at_junctions,
    )
    return RoutingGraph(
        forward, after[rows], node_junction, edge_keys.extra_weight, departures, approaches, arrivals, True
    )


def _ports(row_count: int, *parts: tuple[Ints, Ints, Ints | int, Ints | int, Ints | int]) -> VirtualEdges:
    """Make a table from lists of (row, node, weight, extra weight, directed edge)."""
    row, node, weight, extra_weight, edge_key = map(
        np.concatenate, zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    )
    first, order = group_by(row, row_count)
    links = Arcs(
        first.astype(np.int32),
        node[order].astype(np.int32),
        weight[order].astype(np.int64),
        extra_weight[order].astype(np.int64),
    )
    return VirtualEdges(links, edge_key[order].astype(np.int32))
