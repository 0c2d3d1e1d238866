"""Build a contraction hierarchy: contract the least important nodes first, and keep costs intact with shortcuts.

Nodes go in rounds. No two nodes of a round are neighbours, so all cores can look for their shortcuts at once, and the
result does not depend on how many cores there are. A node's importance is its level (the longest chain of
contracted nodes below it) plus its edge quotient.
"""

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfway.search.arcs import Arcs, ExtraWeightRule, row_count
from halfway.search.hierarchy.assembly import assemble
from halfway.search.hierarchy.edge_quotient import estimate_edge_quotient
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.preparation_graph import (
    PreparationGraph,
    SlotPool,
    add_shortcut,
    move_slot,
    reserve_slot,
    slots_of,
)
from halfway.search.hierarchy.witness import ContractionRound, WitnessSearch, find_shortcuts, new_witness_search
from halfway.support import progress
from halfway.support.arrays import Bools, Float32s, Int32s, offsets
from halfway.support.kernels import int64, kernel, step
from halfway.support.memory import require_memory
from halfway.support.threads import ScratchPool, WorkerPool, core_count, spans

_CANDIDATE_SHARE = 0.25  # Of the nodes that are left, the least important.
_REFRESH_AT_SHARE = 0.98  # In a dense graph a round takes few nodes, and is not worth new estimates of all the others.
_FREE_SHARE = 0.25
_STRAGGLER_SHARE = 0.005
_NODES_WORTH_A_THREAD = 16
# What contracting a road network takes at its peak, beside its arcs.
_BYTES_PER_ARC, _BYTES_PER_NODE, _BYTES_PER_NODE_AND_CORE = 80, 50, 16


class NodePriority(NamedTuple):
    """By node: the terms of its importance, and whether it is contracted."""

    level: Float32s
    edge_quotient: Float32s
    is_stale: Bools  # A neighbour was contracted since the edge quotient was estimated.
    is_contracted: Bools


def contract(
    build_arcs: Callable[[], tuple[Arcs, Arcs]],
    rule: ExtraWeightRule,
    *,
    patience_s: float = math.inf,
    order_of: Hierarchy | None = None,
) -> Hierarchy | None:
    """Return a graph's hierarchy, or None if that takes longer than `patience_s`, as it can for graphs unlike roads.

    Args:
        build_arcs: Returns the forward and the backward arcs. The latter are dropped at once, to save memory.
        rule: Predicts extra weights, which then need not be stored.
        patience_s: Counted from the end of the first round, after any compiling.
        order_of: A hierarchy of the same nodes, whose order is followed rather than a new one found. The arcs and
            weights may differ in any way, but the more they do, the more shortcuts there are.

    Raises:
        InputError: There is too little memory.
    """
    forward, backward = build_arcs()
    node_count = row_count(forward)
    if order_of is not None and len(order_of.rank) != node_count:
        raise ValueError(f"An order of {len(order_of.rank)} nodes cannot serve a graph of {node_count}.")
    require_memory(
        len(forward.head) * _BYTES_PER_ARC // (2 if backward is forward else 1)
        + node_count * (_BYTES_PER_NODE + _BYTES_PER_NODE_AND_CORE * core_count()),
        f"Building the index of {node_count:,} nodes",
        "Use a smaller part of the map, or prepare it on a larger machine and copy the file.",
    )
    pool = SlotPool(forward, backward)
    del backward
    rounds = _contract_in_rounds(pool, node_count, patience_s, order_of)
    return None if rounds is None else assemble(pool, rounds, forward, rule)


def _contract_in_rounds(
    pool: SlotPool, node_count: int, patience_s: float, order_of: Hierarchy | None
) -> list[Int32s] | None:
    """Contract every node, and return the nodes of each round; or None after `patience_s`."""
    level, edge_quotient = np.zeros((2, node_count), np.float32)
    priority = NodePriority(level, edge_quotient, np.ones(node_count, np.bool_), np.zeros(node_count, np.bool_))
    searches = ScratchPool(lambda: new_witness_search(node_count))
    in_round = np.zeros(node_count, np.bool_)
    left = np.arange(node_count, dtype=np.int32) if order_of is None else order_of.node[::-1].copy()
    rounds: list[Int32s] = []
    deadline = refreshed_at = math.inf
    with WorkerPool() as workers, progress.task("Building the index", math.log1p(node_count)) as advance:
        while len(left):
            if order_of is None and len(left) < _REFRESH_AT_SHARE * refreshed_at:
                _refresh(pool.graph, left[priority.is_stale[left]], priority, workers, searches)
                refreshed_at = len(left)
            candidates = _least_important(left, priority) if order_of is None else _next_in_order(left, order_of)
            batch = _next_round(pool.graph, candidates, in_round)
            _find_witnesses(pool.graph, batch, workers, searches)
            in_round[batch.node] = False
            _contract_round(pool, batch, priority)
            rounds.append(batch.node)
            before, left = len(left), left[~priority.is_contracted[left]]
            advance(math.log1p(before) - math.log1p(len(left)))
            deadline = min(deadline, time.monotonic() + patience_s)
            if time.monotonic() > deadline:
                return None
    return rounds


def _refresh(
    graph: PreparationGraph,
    stale: Int32s,
    priority: NodePriority,
    workers: WorkerPool,
    searches: ScratchPool[WitnessSearch],
) -> None:
    def work(start: int, stop: int) -> None:
        with searches.lent() as search:
            estimate_edge_quotient(graph, stale[start:stop], search, priority.edge_quotient)

    workers.each(work, spans(len(stale), _NODES_WORTH_A_THREAD, per_core=4))
    priority.is_stale[stale] = False


def _least_important(left: Int32s, priority: NodePriority) -> Int32s:
    """Return the candidates for the next round, the least important first."""
    importance = priority.level[left] + priority.edge_quotient[left]
    last = int(len(left) * _CANDIDATE_SHARE)
    is_candidate = importance <= np.partition(importance, last)[last]
    candidates = left[is_candidate]
    # Ties are broken in a scrambled order, or a long street would lose only one node a round.
    scrambled = (candidates.astype(np.uint32) * np.uint32(2654435761)) / 2.0**42
    in_order: Int32s = candidates[np.argsort(importance[is_candidate] + scrambled)]
    return in_order


def _next_in_order(left: Int32s, order_of: Hierarchy) -> Int32s:
    """Return the candidates for the next round: the lowest nodes left, up to the end of a round of the old order."""
    # Nodes that had to wait, because a new shortcut made them neighbours, are few and do not get a round of their own.
    lowest = order_of.rank[left[int(len(left) * _STRAGGLER_SHARE)]]
    first_rank = order_of.first_of_round[np.searchsorted(order_of.first_of_round, lowest, side="right") - 1]
    return left.compress(order_of.rank[left] >= first_rank)


def _next_round(graph: PreparationGraph, candidates: Int32s, in_round: Bools) -> ContractionRound:
    _pick_independent(graph, candidates, in_round)
    nodes = np.sort(candidates[in_round[candidates]])
    first_pair = offsets(graph.size[nodes].astype(np.int64) * graph.size[nodes + graph.incoming_offset])
    return ContractionRound(nodes, in_round, first_pair, np.empty(first_pair[-1], np.bool_))


def _find_witnesses(
    graph: PreparationGraph, batch: ContractionRound, workers: WorkerPool, searches: ScratchPool[WitnessSearch]
) -> None:
    def work(start: int, stop: int) -> None:
        with searches.lent() as search:
            find_shortcuts(graph, batch, search, start, stop)

    workers.each(work, spans(len(batch.node), _NODES_WORTH_A_THREAD // 4, per_core=4))


def _contract_round(pool: SlotPool, batch: ContractionRound, priority: NodePriority) -> None:
    done, free_share = 0, _FREE_SHARE
    while (stopped_at := _contract_nodes(pool.graph, batch, priority, done)) < len(batch.node):
        # A node that is interrupted starts again, so one that is interrupted twice needs more room.
        done, free_share = stopped_at, _FREE_SHARE if stopped_at > done else 2 * free_share
        pool.make_room(free_share)


@kernel
def _pick_independent(graph: PreparationGraph, candidates: Int32s, picked: Bools) -> None:
    """Pick each candidate in turn, unless one of its neighbours has been picked."""
    for node in candidates:
        is_adjacent = False
        for adjacency in (int64(node), node + graph.incoming_offset):
            for slot in slots_of(graph, adjacency):
                is_adjacent |= picked[graph.neighbour[slot]]
        picked[node] = not is_adjacent


@kernel
def _contract_nodes(graph: PreparationGraph, batch: ContractionRound, priority: NodePriority, done: int) -> int:
    """Contract a round's nodes from the done-th on. Return how many are done, which is not all if the pool is full."""
    for i in range(done, len(batch.node)):
        node = batch.node[i]
        if not _add_shortcuts(graph, node, batch.needed, batch.first_pair[i]):
            return i
        priority.is_contracted[node] = True
        for side in range(2 if graph.incoming_offset else 1):
            for slot in slots_of(graph, node + side * graph.incoming_offset):
                neighbour = graph.neighbour[slot]
                priority.level[neighbour] = max(priority.level[neighbour], priority.level[node] + 1)
                priority.is_stale[neighbour] = True
                _remove_arc(graph, neighbour + (1 - side) * graph.incoming_offset, node)
    return len(batch.node)


@step
def _add_shortcuts(graph: PreparationGraph, node: int, needed: Bools, pair: int) -> bool:
    """Add a node's shortcuts, or return False if the pool is full. Adding one again does no harm."""
    for entering in slots_of(graph, node + graph.incoming_offset):
        for leaving in slots_of(graph, node):
            if needed[pair]:
                tail, head = graph.neighbour[entering], graph.neighbour[leaving]
                if not (reserve_slot(graph, int64(tail)) and reserve_slot(graph, head + graph.incoming_offset)):
                    return False
                add_shortcut(graph, int64(tail), head, node, entering, leaving)
                add_shortcut(graph, head + graph.incoming_offset, tail, node, entering, leaving)
            pair += 1
    return True


@step
def _remove_arc(graph: PreparationGraph, adjacency: int, node: int) -> None:
    slot = graph.start[adjacency]
    while graph.neighbour[slot] != node:
        slot += 1
    graph.size[adjacency] -= 1
    move_slot(graph, graph.start[adjacency] + graph.size[adjacency], slot)
