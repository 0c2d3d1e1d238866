"""Compile streets into a graph, with the tables that join any spot on a street to it.

Where turns are free, a node is a junction and an arc is a dart. Where they cost time or are banned, a node is a state
(the end of a dart), and an arc is a turn together with the dart that it turns into.
"""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Bools, Float32s, Int32s, Int64s, Ints, group_by
from halfway.extract import Weight
from halfway.routing.delays import turn_delays_s
from halfway.routing.turns import allowed_turns
from halfway.routing.units import ENTRY_PENALTY, TIE_BITS, to_tally, to_weight
from halfway.search.arcs import NONE
from halfway.search.links import Links, link_up
from halfway.streets import Mode, Streets, Trait


class Ports(NamedTuple):
    """Links between spots and nodes, each with the dart that it runs along, or NONE."""

    links: Links
    dart: Int32s


class Wiring(NamedTuple):
    """The three tables of ports have a row for the start of each dart, and then one for each junction."""

    forward: Links
    arc_dart: Int32s
    node_junction: Int32s
    dart_tally: Int64s  # NONE where the dart is closed.
    departures: Ports  # From there into the graph.
    approaches: Ports  # From the graph to there.
    # The same with fewer links, and so quicker in tables: from the dart's own end, backwards, at a negative weight.
    # That is only right for a trip that began on another edge.
    arrivals: Ports


class _Darts(NamedTuple):
    """The open darts, and what each weighs."""

    open: Int64s
    tally: Int64s  # By dart, from here on.
    weight: Int64s
    is_restricted: Bools
    penalty: int  # For going from a public road into a restricted one.
    entry: Int64s  # The penalty for setting off from the dart's junction.


def wire(streets: Streets, bearing: Float32s, mode: Mode, weight: Weight, undirected: bool) -> Wiring:
    duration_s = (np.repeat(streets.duration_s.min(axis=1), 2) if undirected else streets.duration_s).ravel()
    is_open = np.isfinite(duration_s)
    tally = to_tally(duration_s, np.repeat(streets.length_m, 2))
    is_restricted = np.repeat(streets.has(Trait.RESTRICTED), 2)
    penalty = 0 if undirected else ENTRY_PENALTY[weight] << TIE_BITS
    starts_at = streets.ends.ravel()
    is_public = np.bincount(starts_at[~is_restricted], minlength=streets.junction_count) > 0
    entry = penalty * (is_restricted & is_public[starts_at])
    darts = _Darts(
        np.flatnonzero(is_open),
        np.where(is_open, tally, NONE),
        to_weight(tally, weight, 1),
        is_restricted,
        penalty,
        entry,
    )
    if undirected or not streets.has_turn_rules:
        return _between_junctions(streets, darts)
    return _between_states(streets, darts, bearing, mode, weight)


def _between_junctions(streets: Streets, darts: _Darts) -> Wiring:
    dart = darts.open
    tail, head = streets.ends.ravel()[dart], streets.ends.ravel()[dart ^ 1]
    weight, tally = darts.weight[dart], darts.tally[dart]
    forward, rows = link_up(streets.junction_count, tail, head, weight + darts.entry[dart], tally)
    junction = np.arange(streets.junction_count, dtype=np.int32)
    row_count = len(darts.tally) + len(junction)
    at_junctions = (len(darts.tally) + junction, junction, 0, 0, NONE)
    departures = _ports(row_count, (dart, head, weight, tally, dart), at_junctions)
    approaches = _ports(row_count, (dart, tail, darts.entry[dart], 0, dart), at_junctions)
    return Wiring(forward, dart[rows].astype(np.int32), junction, darts.tally, departures, approaches, approaches)


def _between_states(streets: Streets, darts: _Darts, bearing: Float32s, mode: Mode, weight: Weight) -> Wiring:
    turns = allowed_turns(streets, darts.tally != NONE)
    before, after = turns.dart[turns.tail], turns.dart[turns.head]
    turn_tally = to_tally(turn_delays_s(streets, mode, bearing, before, after), 0.0)
    enters = darts.is_restricted[after] & ~darts.is_restricted[before]
    turn_weight = to_weight(turn_tally, weight, 0) + darts.penalty * enters

    # States of closed darts get no node.
    states = np.flatnonzero(darts.tally[turns.dart] != NONE)
    node_of = np.full(len(turns.dart), NONE, np.int32)
    node_of[states] = node = np.arange(len(states), dtype=np.int32)
    tail, head, node_dart = node_of[turns.tail], node_of[turns.head], turns.dart[states]
    forward, rows = link_up(len(node), tail, head, turn_weight + darts.weight[after], turn_tally + darts.tally[after])

    dart, starts_at = darts.open, streets.ends.ravel()
    first_junction_row = len(darts.tally)
    row_count = first_junction_row + streets.junction_count
    node_junction = starts_at[node_dart ^ 1]
    departures = _ports(
        row_count,
        (dart, node_of[dart], darts.weight[dart], darts.tally[dart], dart),
        (
            first_junction_row + starts_at[dart],
            node_of[dart],
            (darts.weight + darts.entry)[dart],
            darts.tally[dart],
            dart,
        ),
    )
    at_junctions = (first_junction_row + node_junction, node, 0, 0, NONE)
    approaches = _ports(row_count, (after, tail, turn_weight, turn_tally, after), at_junctions)
    arrivals = _ports(
        row_count, (node_dart, node, -darts.weight[node_dart], -darts.tally[node_dart], NONE), at_junctions
    )
    return Wiring(forward, after[rows], node_junction, darts.tally, departures, approaches, arrivals)


def _ports(row_count: int, *parts: tuple[Ints, Ints, Ints | int, Ints | int, Ints | int]) -> Ports:
    """Make a table from lists of (row, node, weight, tally, dart)."""
    row, node, weight, tally, dart = map(
        np.concatenate, zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    )
    first, order = group_by(row, row_count)
    links = Links(
        first.astype(np.int32),
        node[order].astype(np.int32),
        weight[order].astype(np.int64),
        tally[order].astype(np.int64),
    )
    return Ports(links, dart[order].astype(np.int32))
