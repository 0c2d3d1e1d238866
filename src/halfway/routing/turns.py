"""Which turns a vehicle may make."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Bools, Int32s, Int64s, group_by, row_of_each, take_rows
from halfway.routing.bans import BanAutomaton
from halfway.routing.components import strong_components
from halfway.search.arcs import NONE
from halfway.streets import Streets


class Turns(NamedTuple):
    """A state is the end of a dart (see BanAutomaton). Turn i leads from state tail[i] to state head[i]."""

    dart: Int32s  # By state.
    tail: Int64s
    head: Int64s


def allowed_turns(streets: Streets, is_open: Bools) -> Turns:
    automaton = BanAutomaton(streets.bans, len(is_open))
    dart = np.concatenate([np.arange(len(is_open), dtype=np.int32), np.array(automaton.further_darts, np.int32)])
    starts_at = streets.ends.ravel()
    open_darts = np.flatnonzero(is_open)
    first_exit, by_junction = group_by(starts_at[open_darts], streets.junction_count)
    states = np.flatnonzero(is_open[dart])
    first_turn, exits = take_rows(first_exit, starts_at[dart[states] ^ 1])
    tail, head = states[row_of_each(first_turn)], open_darts[by_junction[exits]]

    is_ruled = np.zeros(len(dart), np.bool_)
    is_ruled[automaton.ruled_states()] = True
    ruled = np.flatnonzero(is_ruled[tail])
    head[ruled] = list(map(automaton.turn, tail[ruled].tolist(), head[ruled].tolist()))
    tail, head = tail[head != NONE], head[head != NONE]

    keep = _without_needless_u_turns(dart, tail, head)
    return Turns(dart, tail[keep], head[keep])


def _without_needless_u_turns(dart: Int32s, tail: Int64s, head: Int64s) -> Bools:
    """Keep a U-turn at a dead end, and wherever no way round the block leads back, so that no place is cut off.

    Partway through a ban of several ways, only a dead end counts: turning round is no way to dodge the ban.
    """
    is_u_turn = dart[head] == dart[tail] ^ 1
    is_dead_end = np.bincount(tail[~is_u_turn], minlength=len(dart)) == 0
    keep = ~is_u_turn | is_dead_end[dart[tail]]
    component = strong_components(len(dart), tail[keep], head[keep])
    kept: Bools = keep | ((component[tail] != component[head]) & (tail == dart[tail]))
    return kept
