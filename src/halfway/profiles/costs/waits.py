"""What the signals, signs and gates on the roads' nodes do to the edges that they stand on."""

from typing import NamedTuple

import numpy as np

from halfway.model.streets import Streets
from halfway.profiles.profile import BOTH, RESTRICTED
from halfway.profiles.rules.nodes import NodeRule
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, UInt8s

ONE_CROSSING_M = 40.0  # Signals that follow each other this closely turn green together.


class NodeColumns(NamedTuple):
    """The NodeRule of each row of `Streets.tagged_nodes`, as columns."""

    access: UInt8s
    wait_s: Floats
    is_signal: Bools
    facing: Bools  # (rows, 2)
    faces_junction: Bools


class _Stops(NamedTuple):
    """The places where directed edges wait, in the order in which each meets them."""

    edge_key: Int64s
    row: Int64s
    from_start_m: Floats
    to_end_m: Floats


def node_columns(rules: list[NodeRule], rule_of: Int32s) -> NodeColumns:
    return NodeColumns(
        access=np.array([rule.access for rule in rules], np.uint8)[rule_of],
        wait_s=np.array([rule.wait_s for rule in rules], np.float64)[rule_of],
        is_signal=np.array([rule.is_signal for rule in rules])[rule_of],
        facing=np.array([rule.facing or BOTH for rule in rules])[rule_of],
        faces_junction=np.array([rule.facing is None for rule in rules])[rule_of],
    )


def waits_s(streets: Streets, nodes: NodeColumns, is_open: Bools) -> Floats:
    """Return the time that each directed edge waits, in the shape (edges, 2)."""
    stops = _stops(streets, nodes, is_open)
    wait_s = nodes.wait_s[stops.row]
    signals = np.flatnonzero(nodes.is_signal[stops.row])
    wait_s[signals[_follows_a_signal(streets, _Stops._make(column[signals] for column in stops))]] = 0
    return np.bincount(stops.edge_key, wait_s, minlength=is_open.size).astype(np.float64).reshape(-1, 2)


def behind_private_gates(streets: Streets, nodes: NodeColumns, is_restricted: Bools) -> Int64s:
    """Return the fewest edges that must be restricted so that no private gate is a short cut."""
    edge_keys = edge_keys_from(streets, streets.tagged_nodes.point[nodes.access == RESTRICTED])
    gate, edge = streets.ends.ravel()[edge_keys], edge_keys >> 1
    order = np.lexsort((-streets.length_m[edge], streets.road_class[edge], is_restricted[edge], gate))
    gate, edge = gate[order], edge[order]
    # The longest of the most important public roads stays open. So does the rest of a road that a gate was put on
    # by mistake, at the mouth of a lesser one.
    first, last = np.searchsorted(gate, gate), np.searchsorted(gate, gate, side="right") - 1
    stays = (np.arange(len(gate)) == first) | (streets.road_class[edge] < streets.road_class[edge[last]])
    behind: Int64s = edge[~stays]
    return behind


def edge_keys_from(streets: Streets, points: Int32s) -> Int64s:
    """Return the directed edges that start at these points. Points inside an edge have none."""
    edge = np.searchsorted(streets.first_point, points, side="right") - 1
    is_last = points == streets.first_point[edge + 1] - 1
    edge_keys: Int64s = (2 * edge + is_last)[is_last | (points == streets.first_point[edge])]
    return edge_keys


def _stops(streets: Streets, nodes: NodeColumns, is_open: Bools) -> _Stops:
    row = np.repeat(np.flatnonzero(nodes.wait_s > 0), 2)
    point, along_m, side = streets.tagged_nodes.point[row], streets.tagged_nodes.along_m[row], np.arange(len(row)) % 2
    edge = np.searchsorted(streets.first_point, point, side="right") - 1
    rest_m = streets.length_m[edge] - along_m
    from_start_m, to_end_m = np.where(side, rest_m, along_m), np.where(side, along_m, rest_m)
    is_at_start = point == streets.first_point[edge + side] - side
    applies = ~is_at_start & nodes.facing[row, side] & is_open[edge, side]
    applies &= ~nodes.faces_junction[row] | (to_end_m <= from_start_m) | ~is_open[edge, 1 - side]
    edge_key = 2 * edge + side
    order = np.lexsort((from_start_m, edge_key))
    return _Stops._make(column[order[applies[order]]] for column in (edge_key, row, from_start_m, to_end_m))


def _follows_a_signal(streets: Streets, signals: _Stops) -> Bools:
    """Return for each signal whether those who reach it have just waited at another of the same crossing."""
    edge_key, start = signals.edge_key, streets.ends.ravel()
    ends_at_signal = np.zeros(len(start), np.bool_)
    ends_at_signal[edge_key[signals.to_end_m <= ONE_CROSSING_M]] = True
    approaches = np.bincount(start[np.flatnonzero(ends_at_signal) ^ 1], minlength=streets.junction_count)
    # A wait at the end of the opposite direction is for oncoming traffic.
    has_waited = approaches[start[edge_key]] > ends_at_signal[edge_key ^ 1]
    follows: Bools = (signals.from_start_m <= ONE_CROSSING_M) & has_waited
    follows[1:] |= (edge_key[1:] == edge_key[:-1]) & (np.diff(signals.from_start_m) <= ONE_CROSSING_M)
    return follows
