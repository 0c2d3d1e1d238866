"""Build a contraction hierarchy: take out the least important nodes first, and keep costs intact with shortcuts.

Nodes go in rounds. No two nodes of a round are neighbours, so all cores can look for their shortcuts at once, and the
result does not depend on how many cores there are. A node's importance is its level (how many were stacked beneath it)
plus its growth.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from halfway import progress
from halfway.arrays import Bools, Float32s, Int32s, offsets
from halfway.kernels import int64, kernel, step
from halfway.search.growth import estimate_growth
from halfway.search.hierarchy import Hierarchy, assemble
from halfway.search.links import Links, row_count
from halfway.search.overlay import Overlay, add_shortcut, make_room, move_slot, new_overlay, slots_of, with_more_room
from halfway.search.witness import Round, Scout, find_shortcuts, new_scout
from halfway.threads import Crew, ScratchPool, spans

_CANDIDATE_SHARE = 0.25  # Of the nodes that are left, the least important.
_REFRESH_AT_SHARE = 0.98  # In a dense graph a round takes few nodes, and is not worth new estimates of all the others.
_NODES_WORTH_A_THREAD = 16


class Standing(NamedTuple):
    """What is known of each node."""

    level: Float32s
    growth: Float32s
    is_stale: Bools  # A neighbour has gone since the growth was estimated.
    gone: Bools


def contract(forward: Links, backward: Links, patience_s: float = math.inf) -> Hierarchy | None:
    """Return the graph's hierarchy, or None if it takes longer than `patience_s`, as graphs unlike roads can."""
    node_count = row_count(forward)
    overlay = new_overlay(forward, backward)
    level, growth = np.zeros((2, node_count), np.float32)
    standing = Standing(level, growth, np.ones(node_count, np.bool_), np.zeros(node_count, np.bool_))
    scouts = ScratchPool(lambda: new_scout(node_count))
    in_round = np.zeros(node_count, np.bool_)
    left = np.arange(node_count, dtype=np.int32)
    rounds: list[Int32s] = []
    deadline = refreshed_at = math.inf
    with Crew() as crew, progress.task("Building the index", math.log1p(node_count)) as advance:
        while len(left):
            if len(left) < _REFRESH_AT_SHARE * refreshed_at:
                _refresh(overlay, left[standing.is_stale[left]], standing, crew, scouts)
                refreshed_at = len(left)
            todo = _next_round(overlay, left, standing, in_round)
            _scout(overlay, todo, crew, scouts)
            in_round[todo.node] = False
            done = 0
            while (done := _take_out(overlay, todo, standing, done)) < len(todo.node):
                overlay = with_more_room(overlay)
            rounds.append(todo.node)
            before, left = len(left), left[~standing.gone[left]]
            advance(math.log1p(before) - math.log1p(len(left)))
            deadline = min(deadline, time.monotonic() + patience_s)  # From the first round on, after any compiling.
            if time.monotonic() > deadline:
                return None
    return assemble(overlay, rounds)


def _refresh(overlay: Overlay, stale: Int32s, standing: Standing, crew: Crew, scouts: ScratchPool[Scout]) -> None:
    def work(start: int, stop: int) -> None:
        with scouts.lent() as scout:
            estimate_growth(overlay, stale[start:stop], scout, standing.growth)

    crew.each(work, spans(len(stale), _NODES_WORTH_A_THREAD, per_core=4))
    standing.is_stale[stale] = False


def _next_round(overlay: Overlay, left: Int32s, standing: Standing, in_round: Bools) -> Round:
    importance = standing.level[left] + standing.growth[left]
    last = int(len(left) * _CANDIDATE_SHARE)
    is_candidate = importance <= np.partition(importance, last)[last]
    candidates = left[is_candidate]
    # Ties are broken in a scrambled order, or a long street would lose only one node a round.
    scrambled = (candidates.astype(np.uint32) * np.uint32(2654435761)) / 2.0**42
    _pick_apart(overlay, candidates[np.argsort(importance[is_candidate] + scrambled)], in_round)
    nodes = candidates[in_round[candidates]]
    first_pair = offsets(overlay.size[nodes].astype(np.int64) * overlay.size[nodes + overlay.flip])
    return Round(nodes, in_round, first_pair, np.empty(first_pair[-1], np.bool_))


def _scout(overlay: Overlay, todo: Round, crew: Crew, scouts: ScratchPool[Scout]) -> None:
    def work(start: int, stop: int) -> None:
        with scouts.lent() as scout:
            find_shortcuts(overlay, todo, scout, start, stop)

    crew.each(work, spans(len(todo.node), _NODES_WORTH_A_THREAD // 4, per_core=4))


@kernel
def _pick_apart(overlay: Overlay, candidates: Int32s, picked: Bools) -> None:
    """Pick each candidate in turn, unless one of its neighbours has been picked."""
    for node in candidates:
        crowded = False
        for lst in (int64(node), node + overlay.flip):
            for slot in slots_of(overlay, lst):
                crowded |= picked[overlay.other[slot]]
        picked[node] = not crowded


@kernel
def _take_out(overlay: Overlay, todo: Round, standing: Standing, done: int) -> int:
    """Contract a round's nodes from the done-th on. Return how many are done, which is not all if the pool is full."""
    for i in range(done, len(todo.node)):
        node = todo.node[i]
        if not _add_shortcuts(overlay, node, todo.needed, todo.first_pair[i]):
            return i
        standing.gone[node] = True
        for side in range(2 if overlay.flip else 1):
            for slot in slots_of(overlay, node + side * overlay.flip):
                neighbour = overlay.other[slot]
                standing.level[neighbour] = max(standing.level[neighbour], standing.level[node] + 1)
                standing.is_stale[neighbour] = True
                _forget(overlay, neighbour + (1 - side) * overlay.flip, node)
    return len(todo.node)


@step
def _add_shortcuts(overlay: Overlay, node: int, needed: Bools, pair: int) -> bool:
    """Add a node's shortcuts, or return False if the pool is full. Adding one again does no harm."""
    for entering in slots_of(overlay, node + overlay.flip):
        for leaving in slots_of(overlay, node):
            if needed[pair]:
                tail, head = overlay.other[entering], overlay.other[leaving]
                if not (make_room(overlay, int64(tail), 1) and make_room(overlay, head + overlay.flip, 1)):
                    return False
                add_shortcut(overlay, int64(tail), head, node, entering, leaving)
                add_shortcut(overlay, head + overlay.flip, tail, node, entering, leaving)
            pair += 1
    return True


@step
def _forget(overlay: Overlay, lst: int, node: int) -> None:
    slot = overlay.start[lst]
    while overlay.other[slot] != node:
        slot += 1
    overlay.size[lst] -= 1
    move_slot(overlay, overlay.start[lst] + overlay.size[lst], slot)
