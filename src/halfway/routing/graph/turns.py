"""Which turns a vehicle may make."""

from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets, TurnRestrictions
from halfway.routing.graph.components import strong_components
from halfway.routing.graph.restrictions import RestrictionAutomaton
from halfway.search.arcs import NONE
from halfway.support import geo
from halfway.support.arrays import Bools, Float32s, Int32s, offsets, take_rows

_MERGING_DEG = 60.0  # Carriageways merge at a sharper angle than this.


class Turns(NamedTuple):
    """The turns between edge-based nodes (see RestrictionAutomaton): turn i leads from tail[i] to head[i]."""

    edge_key: Int32s  # By node.
    tail: Int32s  # Ascending.
    head: Int32s


def allowed_turns(
    streets: Streets, exits: Int32s, restrictions: TurnRestrictions, is_open: Bools, bearing: Float32s, continues: Bools
) -> Turns:
    """Return the turns between open directed edges that no restriction forbids, without needless U-turns.

    `exits` are all the edge keys, ordered by the junction that they start at.
    """
    automaton = RestrictionAutomaton(restrictions, len(is_open))
    edge_key = np.concatenate(
        [np.arange(len(is_open), dtype=np.int32), np.array(automaton.further_edge_keys, np.int32)]
    )
    starts_at = streets.ends.ravel()
    exits = exits.compress(is_open.take(exits))
    first_exit = offsets(np.bincount(starts_at.compress(is_open), minlength=streets.junction_count))
    nodes = np.flatnonzero(is_open[edge_key]).astype(np.int32)
    first_turn, slots = take_rows(first_exit, starts_at[edge_key[nodes] ^ 1])
    tail, head = np.repeat(nodes, np.diff(first_turn)), exits.take(slots)
    del first_turn, slots

    is_ruled = np.zeros(len(edge_key), np.bool_)
    is_ruled[automaton.ruled_states()] = True
    ruled = np.flatnonzero(is_ruled.take(tail))
    head[ruled] = list(map(automaton.turn, tail[ruled].tolist(), head[ruled].tolist()))
    if len(later := np.flatnonzero(continues)):  # Inside a stretch there is no junction to turn round in.
        ends_inside = np.zeros(len(is_open), np.bool_)
        ends_inside[2 * later - 2] = ends_inside[2 * later + 1] = True
        inside = np.flatnonzero(ends_inside.take(edge_key).take(tail))
        head[inside[edge_key[head[inside]] == edge_key[tail[inside]] ^ 1]] = NONE
    tail, head = tail.compress(head != NONE), head.compress(head != NONE)

    before, after = edge_key.take(tail), edge_key.take(head)
    is_u_turn = (after == before ^ 1) | _doubles_back(streets, is_open, bearing, before, after)
    keep = _without_needless_u_turns(edge_key, tail, head, is_u_turn)
    return Turns(edge_key, tail.compress(keep), head.compress(keep))


def _doubles_back(streets: Streets, is_open: Bools, bearing: Float32s, before: Int32s, after: Int32s) -> Bools:
    """Return whether each turn leads from one carriageway of a road into the other, where the two merge into one."""
    starts_at, is_two_way = streets.ends.ravel(), is_open[::2] & is_open[1::2]
    is_usable = is_open[::2] | is_open[1::2]
    is_merge = (np.bincount(starts_at, np.repeat(is_usable, 2)) == 3) & (
        np.bincount(starts_at, np.repeat(is_two_way, 2)) == 1
    )
    is_carriageway = ~is_two_way & (streets.road_class <= RoadClass.STREET) & ~streets.has(EdgeFlags.ROUNDABOUT)
    found: Bools = (is_merge.take(starts_at) & np.repeat(is_carriageway, 2)).take(after)
    found[found] = is_carriageway[before[found] >> 1]
    before, after = before[found], after[found]
    is_same_road = streets.name[before >> 1] == streets.name[after >> 1]
    is_same_road &= streets.road_class[before >> 1] == streets.road_class[after >> 1]
    apart_deg = np.abs(geo.wrap((bearing[after] - bearing[before ^ 1]).astype(np.float64)))
    found[found] = is_same_road & (apart_deg <= _MERGING_DEG)
    return found


def _without_needless_u_turns(edge_key: Int32s, tail: Int32s, head: Int32s, is_u_turn: Bools) -> Bools:
    """Keep a U-turn at a dead end, and wherever no way round the block leads back, so that no place is cut off.

    Partway through a restriction of several ways, only a dead end counts: turning round is no way to dodge the
    restriction.
    """
    is_dead_end = np.bincount(tail.compress(~is_u_turn), minlength=len(edge_key)) == 0
    keep: Bools = ~is_u_turn | is_dead_end.take(edge_key).take(tail)
    component = strong_components(len(edge_key), tail.compress(keep), head.compress(keep))
    others = np.flatnonzero(~keep)
    tail, head = tail.take(others), head.take(others)
    keep[others] = (component.take(tail) != component.take(head)) & (tail == edge_key.take(tail))
    return keep
