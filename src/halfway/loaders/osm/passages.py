"""Put the barriers, gates, signals and signs on the roads' nodes into the streets."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import Tags
from halfway.loaders.polylines import Cut
from halfway.loaders.rules.directions import BOTH
from halfway.loaders.rules.nodes import TRIGGER_KEYS, NodeRule, is_node_key, passage_of
from halfway.loaders.rules.road_types import CLOSED, RESTRICTED
from halfway.model.streets import EdgeFlags, Mode, Streets
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, UInt8s

ONE_CROSSING_M = 40.0  # Signals that follow each other this closely turn green together.


class NodeRules(NamedTuple):
    """The distinct NodeRules of a map as columns, and which of them each node is."""

    of_node: Int32s
    access: UInt8s
    wait_s: Floats
    is_signal: Bools
    facing: Bools  # (passages, 2)
    faces_junction: Bools

    def is_barrier(self) -> Bools:
        """Return for each node whether it stops or restricts traffic."""
        found: Bools = np.isin(self.access, (CLOSED, RESTRICTED))[self.of_node]
        return found


def read_passages(tags: Tags, node_row: Int64s, mode: Mode) -> NodeRules:
    """Return what it takes to pass the nodes in these rows."""
    tagged = np.flatnonzero(tags.has(*TRIGGER_KEYS)[node_row])
    combinations, which = tags.combinations(node_row[tagged], is_node_key)
    passages = [NodeRule(), *(passage_of(combination, mode) for combination in combinations)]
    of_node = np.zeros(len(node_row), np.int32)
    of_node[tagged] = which + 1
    return NodeRules(
        of_node,
        access=np.array([passage.access for passage in passages], np.uint8),
        wait_s=np.array([passage.wait_s for passage in passages], np.float64),
        is_signal=np.array([passage.is_signal for passage in passages]),
        facing=np.array([passage.facing or BOTH for passage in passages]),
        faces_junction=np.array([passage.facing is None for passage in passages]),
    )


def with_passages(cut: Cut, passages: NodeRules) -> Streets:
    """Return the streets with the waits added, restricted at private gates, and parted at barriers."""
    streets = cut.streets
    passage = passages.of_node[cut.point_node]
    access = passages.access[passage[streets.end_points()]]
    streets = replace(
        streets,
        duration_s=streets.duration_s + _waits_s(cut, passages, passage).reshape(-1, 2),
        flags=_restricted_at(streets, np.flatnonzero(access == RESTRICTED)),
    )
    return _parted_at(streets, np.flatnonzero(access == CLOSED))


class _Stops(NamedTuple):
    """The places where directed edges wait, in the order in which each directed edge meets them."""

    edge_key: Int64s
    passage: Int32s
    from_start_m: Floats
    to_end_m: Floats


def _waits_s(cut: Cut, passages: NodeRules, passage: Int32s) -> Floats:
    """Return the time that each directed edge waits."""
    stops = _stops(cut, passages, passage)
    wait_s = passages.wait_s[stops.passage]
    signals = np.flatnonzero(passages.is_signal[stops.passage])
    wait_s[signals[_follows_a_signal(cut.streets, _Stops._make(column[signals] for column in stops))]] = 0
    return np.bincount(stops.edge_key, wait_s, minlength=2 * cut.streets.edge_count).astype(np.float64)


def _stops(cut: Cut, passages: NodeRules, passage: Int32s) -> _Stops:
    streets = cut.streets
    point = np.repeat(np.flatnonzero(passages.wait_s[passage] > 0), 2)
    side = np.arange(len(point)) % 2
    edge = np.searchsorted(streets.first_point, point, side="right") - 1
    edge_key = 2 * edge + side
    along_m = np.cumsum(cut.step_m)
    end_points = streets.end_points()
    from_start_m, to_end_m = (np.abs(along_m[point] - along_m[end_points[end]]) for end in (edge_key, edge_key ^ 1))
    here = passage[point]
    applies = (
        (point != end_points[edge_key]) & passages.facing[here, side] & np.isfinite(streets.duration_s[edge, side])
    )
    is_one_way = np.isinf(streets.duration_s[edge, 1 - side])
    applies &= ~passages.faces_junction[here] | (to_end_m <= from_start_m) | is_one_way
    order = np.lexsort((from_start_m, edge_key))
    return _Stops._make(column[order[applies[order]]] for column in (edge_key, here, from_start_m, to_end_m))


def _follows_a_signal(streets: Streets, signals: _Stops) -> Bools:
    """Return for each signal whether those who reach it have just waited at another of the same crossing."""
    edge_key, start = signals.edge_key, streets.ends.ravel()
    ends_at_signal = np.zeros(len(start), np.bool_)
    ends_at_signal[edge_key[signals.to_end_m <= ONE_CROSSING_M]] = True
    approaches = np.bincount(start[np.flatnonzero(ends_at_signal) ^ 1], minlength=streets.junction_count)
    # A wait at the end of the opposite directed edge is for oncoming traffic.
    follows: Bools = (signals.from_start_m <= ONE_CROSSING_M) & (
        approaches[start[edge_key]] > ends_at_signal[edge_key ^ 1]
    )
    follows[1:] |= (edge_key[1:] == edge_key[:-1]) & (np.diff(signals.from_start_m) <= ONE_CROSSING_M)
    return follows


def _restricted_at(streets: Streets, edge_keys: Int64s) -> UInt8s:
    """Return the traits with as little road restricted as closes the gates that these directed edges start at."""
    gate, edge = streets.ends.ravel()[edge_keys], edge_keys >> 1
    is_restricted = streets.has(EdgeFlags.RESTRICTED)[edge]
    order = np.lexsort((-streets.length_m[edge], streets.kind[edge], is_restricted, gate))
    gate, edge = gate[order], edge[order]
    # The longest of the most important public roads stays open. So does the rest of a road that a gate was put on
    # by mistake, at the mouth of a lesser one.
    first, last = np.searchsorted(gate, gate), np.searchsorted(gate, gate, side="right") - 1
    stays = (np.arange(len(gate)) == first) | (streets.kind[edge] < streets.kind[edge[last]])
    flags = streets.flags.copy()
    flags[edge[~stays]] |= np.uint8(EdgeFlags.RESTRICTED)
    return flags


def _parted_at(streets: Streets, edge_keys: Int64s) -> Streets:
    """Return the streets with a junction of its own at the start of each of these directed edges."""
    start = streets.ends.ravel().copy()
    others = np.delete(edge_keys, np.unique(start[edge_keys], return_index=True)[1])
    osm_id = np.concatenate([streets.junction_osm_id, streets.junction_osm_id[start[others]]])
    start[others] = streets.junction_count + np.arange(len(others))
    return replace(streets, junction_osm_id=osm_id, ends=start.reshape(-1, 2))
