"""Build a contraction hierarchy: take out the least important nodes first, and keep costs intact with shortcuts.

Nodes go in rounds. No two nodes of a round are neighbours, so all cores can look for their shortcuts at once, and the
result does not depend on how many cores there are. A node's importance is its level (how many were stacked beneath it)
plus its edge quotient.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from halfway.search.arcs import Arcs, row_count
from halfway.search.hierarchy.edge_quotient import estimate_edge_quotient
from halfway.search.hierarchy.hierarchy import Hierarchy, assemble
from halfway.search.hierarchy.preparation_graph import (
    PreparationGraph,
    add_shortcut,
    make_room,
    move_slot,
    new_preparation_graph,
    slots_of,
    with_more_room,
)
from halfway.search.hierarchy.witness import Round, WitnessSearch, find_shortcuts, new_witness_search
from halfway.support import progress
from halfway.support.arrays import Bools, Float32s, Int32s, offsets
from halfway.support.kernels import int64, kernel, step
from halfway.support.threads import ScratchPool, WorkerPool, spans

_CANDIDATE_SHARE = 0.25  # Of the nodes that are left, the least important.
_REFRESH_AT_SHARE = 0.98  # In a dense graph a round takes few nodes, and is not worth new estimates of all the others.
_NODES_WORTH_A_THREAD = 16


class NodePriority(NamedTuple):
    """What is known of each node."""

    level: Float32s
    edge_quotient: Float32s
    is_stale: Bools  # A neighbour has gone since the edge quotient was estimated.
    gone: Bools


def contract(forward: Arcs, backward: Arcs, patience_s: float = math.inf) -> Hierarchy | None:
    """Return the graph's hierarchy, or None if it takes longer than `patience_s`, as graphs unlike roads can."""
    node_count = row_count(forward)
    graph = new_preparation_graph(forward, backward)
    level, edge_quotient = np.zeros((2, node_count), np.float32)
    priority = NodePriority(level, edge_quotient, np.ones(node_count, np.bool_), np.zeros(node_count, np.bool_))
    searches = ScratchPool(lambda: new_witness_search(node_count))
    in_round = np.zeros(node_count, np.bool_)
    left = np.arange(node_count, dtype=np.int32)
    rounds: list[Int32s] = []
    deadline = refreshed_at = math.inf
    with WorkerPool() as pool, progress.task("Building the index", math.log1p(node_count)) as advance:
        while len(left):
            if len(left) < _REFRESH_AT_SHARE * refreshed_at:
                _refresh(graph, left[priority.is_stale[left]], priority, pool, searches)
                refreshed_at = len(left)
            todo = _next_round(graph, left, priority, in_round)
            _find_witnesses(graph, todo, pool, searches)
            in_round[todo.node] = False
            done = 0
            while (done := _take_out(graph, todo, priority, done)) < len(todo.node):
                graph = with_more_room(graph)
            rounds.append(todo.node)
            before, left = len(left), left[~priority.gone[left]]
            advance(math.log1p(before) - math.log1p(len(left)))
            deadline = min(deadline, time.monotonic() + patience_s)  # From the first round on, after any compiling.
            if time.monotonic() > deadline:
                return None
    return assemble(graph, rounds)


def _refresh(
    graph: PreparationGraph,
    stale: Int32s,
    priority: NodePriority,
    pool: WorkerPool,
    searches: ScratchPool[WitnessSearch],
) -> None:
    def work(start: int, stop: int) -> None:
        with searches.lent() as search:
            estimate_edge_quotient(graph, stale[start:stop], search, priority.edge_quotient)

    pool.each(work, spans(len(stale), _NODES_WORTH_A_THREAD, per_core=4))
    priority.is_stale[stale] = False


def _next_round(graph: PreparationGraph, left: Int32s, priority: NodePriority, in_round: Bools) -> Round:
    importance = priority.level[left] + priority.edge_quotient[left]
    last = int(len(left) * _CANDIDATE_SHARE)
    is_candidate = importance <= np.partition(importance, last)[last]
    candidates = left[is_candidate]
    # Ties are broken in a scrambled order, or a long street would lose only one node a round.
    scrambled = (candidates.astype(np.uint32) * np.uint32(2654435761)) / 2.0**42
    _pick_apart(graph, candidates[np.argsort(importance[is_candidate] + scrambled)], in_round)
    nodes = candidates[in_round[candidates]]
    first_pair = offsets(graph.size[nodes].astype(np.int64) * graph.size[nodes + graph.flip])
    return Round(nodes, in_round, first_pair, np.empty(first_pair[-1], np.bool_))


def _find_witnesses(
    graph: PreparationGraph, todo: Round, pool: WorkerPool, searches: ScratchPool[WitnessSearch]
) -> None:
    def work(start: int, stop: int) -> None:
        with searches.lent() as search:
            find_shortcuts(graph, todo, search, start, stop)

    pool.each(work, spans(len(todo.node), _NODES_WORTH_A_THREAD // 4, per_core=4))


@kernel
def _pick_apart(graph: PreparationGraph, candidates: Int32s, picked: Bools) -> None:
    """Pick each candidate in turn, unless one of its neighbours has been picked."""
    for node in candidates:
        crowded = False
        for lst in (int64(node), node + graph.flip):
            for slot in slots_of(graph, lst):
                crowded |= picked[graph.other[slot]]
        picked[node] = not crowded


@kernel
def _take_out(graph: PreparationGraph, todo: Round, priority: NodePriority, done: int) -> int:
    """Contract a round's nodes from the done-th on. Return how many are done, which is not all if the pool is full."""
    for i in range(done, len(todo.node)):
        node = todo.node[i]
        if not _add_shortcuts(graph, node, todo.needed, todo.first_pair[i]):
            return i
        priority.gone[node] = True
        for side in range(2 if graph.flip else 1):
            for slot in slots_of(graph, node + side * graph.flip):
                neighbour = graph.other[slot]
                priority.level[neighbour] = max(priority.level[neighbour], priority.level[node] + 1)
                priority.is_stale[neighbour] = True
                _forget(graph, neighbour + (1 - side) * graph.flip, node)
    return len(todo.node)


@step
def _add_shortcuts(graph: PreparationGraph, node: int, needed: Bools, pair: int) -> bool:
    """Add a node's shortcuts, or return False if the pool is full. Adding one again does no harm."""
    for entering in slots_of(graph, node + graph.flip):
        for leaving in slots_of(graph, node):
            if needed[pair]:
                tail, head = graph.other[entering], graph.other[leaving]
                if not (make_room(graph, int64(tail), 1) and make_room(graph, head + graph.flip, 1)):
                    return False
                add_shortcut(graph, int64(tail), head, node, entering, leaving)
                add_shortcut(graph, head + graph.flip, tail, node, entering, leaving)
            pair += 1
    return True


@step
def _forget(graph: PreparationGraph, lst: int, node: int) -> None:
    slot = graph.start[lst]
    while graph.other[slot] != node:
        slot += 1
    graph.size[lst] -= 1
    move_slot(graph, graph.start[lst] + graph.size[lst], slot)
