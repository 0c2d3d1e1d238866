"""Build a contraction hierarchy: take out the least important nodes first, and keep costs intact with shortcuts.

Nodes go in rounds. No two nodes of a round are neighbours, so all cores can look for their shortcuts at once, and the
result does not depend on how many cores there are. A node's importance is its level (how many were stacked beneath it)
plus its growth (arcs and hops added for each one removed). Growth is costly to find, so it is found again only when a
node is about to go; a node that then proves more important than it seemed stays.
"""

import math
import os
import time
from functools import partial
from typing import NamedTuple

import numpy as np

from halfway import progress
from halfway.arrays import Bools, Float32s, Int32s, offsets
from halfway.kernels import kernel, step
from halfway.search.hierarchy import Hierarchy, assemble
from halfway.search.links import Links, row_count
from halfway.search.overlay import Overlay, add_shortcut, make_room, move_slot, new_overlay, slots_of, with_more_room
from halfway.search.witness import Round, Scout, find_shortcuts, new_scout
from halfway.threads import Crew, core_count

_SHARE = float(os.environ.get("SHARE", 0.3))
_TOP = float(os.environ.get("TOP", 0.1))
_LW = float(os.environ.get("LW", 1))
_SLACK = float(os.environ.get("SLACK", 0))
_PAIRS_WORTH_A_THREAD = 300


class Standing(NamedTuple):
    """What is known of each node."""

    level: Float32s
    growth: Float32s
    gone: Bools


def contract(forward: Links, backward: Links, patience_s: float = math.inf) -> Hierarchy | None:
    """Return the graph's hierarchy, or None if it takes longer than `patience_s`, as graphs unlike roads can."""
    node_count = row_count(forward)
    overlay = new_overlay(forward, backward)
    standing = Standing(np.zeros(node_count, np.float32), _first_growth(overlay), np.zeros(node_count, np.bool_))
    scouts = [new_scout(node_count) for _ in range(core_count())]
    in_round = np.zeros(node_count, np.bool_)
    left = np.arange(node_count, dtype=np.int32)
    rounds: list[Int32s] = []
    deadline = math.inf
    with Crew() as crew, progress.task("Building the index", math.log1p(node_count)) as advance:
        while len(left):
            importance = _LW * standing.level[left] + standing.growth[left]
            rank = int(len(left) * (_SHARE if len(left) > 5000 else _TOP))
            bar = float(np.partition(importance, rank)[rank])
            todo = _next_round(overlay, left[importance <= bar], standing, in_round)
            shares = len(scouts) if len(todo.needed) > _PAIRS_WORTH_A_THREAD else 1
            crew.each(partial(_scout_share, overlay, todo, scouts), [(share, shares) for share in range(shares)])
            in_round[todo.node] = False
            standing.growth[todo.node] = todo.growth
            goes = _LW * standing.level[todo.node] + todo.growth <= bar + _SLACK
            done = 0
            while (done := _take_out(overlay, todo, goes, standing, done)) < len(goes):
                overlay = with_more_room(overlay)
            rounds.append(todo.node[goes])
            before, left = len(left), left[~standing.gone[left]]
            advance(math.log1p(before) - math.log1p(len(left)))
            deadline = min(deadline, time.monotonic() + patience_s)  # From the first round on, after any compiling.
            if time.monotonic() > deadline:
                return None
    return assemble(overlay, rounds)


def _first_growth(overlay: Overlay) -> Float32s:
    """Guess each node's growth as if no witness would be found."""
    node_count = len(overlay.size) - overlay.flip
    leaving, entering = overlay.size[:node_count].astype(np.float32), overlay.size[overlay.flip :]
    pairs = leaving * (entering if overlay.flip else entering - 1)
    growth: Float32s = (3 * pairs / np.maximum(leaving + entering, 1)).astype(np.float32)
    return growth


def _next_round(overlay: Overlay, candidates: Int32s, standing: Standing, in_round: Bools) -> Round:
    # Ties are broken in a scrambled order, or a long street would lose only one node a round.
    scrambled = (candidates.astype(np.uint32) * np.uint32(2654435761)) / 2.0**42
    by_importance = candidates[np.argsort(_LW * standing.level[candidates] + standing.growth[candidates] + scrambled)]
    _pick_apart(overlay, by_importance, in_round)
    nodes = candidates[in_round[candidates]]
    first_pair = offsets(overlay.size[nodes].astype(np.int64) * overlay.size[nodes + overlay.flip])
    return Round(nodes, in_round, first_pair, np.empty(first_pair[-1], np.bool_), np.empty(len(nodes), np.float32))


def _scout_share(overlay: Overlay, todo: Round, scouts: list[Scout], share: int, shares: int) -> None:
    find_shortcuts(overlay, todo, scouts[share], share, shares)


@kernel
def _pick_apart(overlay: Overlay, candidates: Int32s, picked: Bools) -> None:
    """Pick each candidate in turn, unless one of its neighbours has been picked."""
    for node in candidates:
        crowded = False
        for lst in (np.int64(node), node + overlay.flip):
            for slot in slots_of(overlay, lst):
                crowded |= picked[overlay.other[slot]]
        picked[node] = not crowded


@kernel
def _take_out(overlay: Overlay, todo: Round, goes: Bools, standing: Standing, done: int) -> int:
    """Contract a round's nodes from the done-th on. Return how many are done, which is not all if the pool is full."""
    for i in range(done, len(goes)):
        if goes[i]:
            node = todo.node[i]
            if not _add_shortcuts(overlay, node, todo.needed, todo.first_pair[i]):
                return i
            standing.gone[node] = True
            for side in range(2 if overlay.flip else 1):
                for slot in slots_of(overlay, node + side * overlay.flip):
                    neighbour = overlay.other[slot]
                    standing.level[neighbour] = max(standing.level[neighbour], standing.level[node] + 1)
                    _forget(overlay, neighbour + (1 - side) * overlay.flip, node)
    return len(goes)


@step
def _add_shortcuts(overlay: Overlay, node: int, needed: Bools, pair: int) -> bool:
    """Add a node's shortcuts, or return False if the pool is full. Adding one again does no harm."""
    for entering in slots_of(overlay, node + overlay.flip):
        for leaving in slots_of(overlay, node):
            if needed[pair]:
                tail, head = overlay.other[entering], overlay.other[leaving]
                if not (make_room(overlay, np.int64(tail), 1) and make_room(overlay, head + overlay.flip, 1)):
                    return False
                add_shortcut(overlay, np.int64(tail), head, node, entering, leaving)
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
