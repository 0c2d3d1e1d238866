"""Turn a fully contracted preparation graph into a Hierarchy, one column at a time to keep the peak of memory low."""

import hashlib

import numpy as np

from halfway.search.arcs import NONE, Arcs, ExtraWeightRule, predicted_extra_weight
from halfway.search.hierarchy.hierarchy import Hierarchy, UpwardArcs, arc_between, arc_of_step, is_undirected, middle_of
from halfway.search.hierarchy.preparation_graph import SlotPool
from halfway.search.hierarchy.sparse import SparseColumn, sparse_column
from halfway.support.arrays import Bools, Int32s, Int64s, offsets
from halfway.support.kernels import int64, kernel, step


def assemble(pool: SlotPool, rounds: list[Int32s], forward: Arcs, rule: ExtraWeightRule) -> Hierarchy:
    """Return the hierarchy of the graph `forward`, given the nodes that each round contracted. The pool is used up."""
    node = np.concatenate([np.zeros(0, np.int32), *reversed(rounds)])
    rank = np.empty_like(node)
    rank[node] = np.arange(len(node), dtype=np.int32)
    incoming_offset = pool.graph.incoming_offset
    lists = np.concatenate([node, node + incoming_offset]) if incoming_offset else node
    first = offsets(pool.graph.size[lists]).astype(np.int32)
    arc_count = int(first[-1])

    pool.take("hops", lists[:0], 0)
    middle = _middles(pool.take("middle", lists, arc_count), rank)
    head = pool.take("neighbour", lists, arc_count)
    _renumber(head, rank)
    up = UpwardArcs(first[: len(node) + 1], head, pool.take("weight", lists, arc_count))
    down = up._replace(first_out=first[len(node) :]) if incoming_offset else up
    first_of_round = offsets(np.array([len(nodes) for nodes in reversed(rounds)], np.int64))
    none = sparse_column(np.zeros(arc_count, np.bool_), np.zeros(0, np.int64))
    hierarchy = Hierarchy(rank, node, up, down, middle, none, rule, first_of_round, not up.weight.all(), 0)
    if any(rule) or forward.extra_weight.any():
        hierarchy = hierarchy._replace(extra_weight=_unpredicted_extra_weights(hierarchy, forward))
    return hierarchy._replace(digest=_digest(hierarchy))


def _middles(middle_nodes: Int32s, rank: Int32s) -> SparseColumn:
    is_shortcut = middle_nodes != NONE
    middles = middle_nodes[is_shortcut]
    _renumber(middles, rank)
    return sparse_column(is_shortcut, middles)


@kernel
def _renumber(nodes: Int32s, rank: Int32s) -> None:
    for i in range(len(nodes)):
        nodes[i] = rank[nodes[i]]


def _unpredicted_extra_weights(hierarchy: Hierarchy, forward: Arcs) -> SparseColumn:
    extra_weight, is_unpredicted = np.empty_like(hierarchy.up.weight), np.empty(len(hierarchy.up.head), np.bool_)
    _add_up_extra_weights(hierarchy, forward, 1 if is_undirected(hierarchy) else 2, extra_weight, is_unpredicted)
    return sparse_column(is_unpredicted, extra_weight[is_unpredicted])


@kernel
def _add_up_extra_weights(
    hierarchy: Hierarchy, forward: Arcs, directions: int, extra_weight: Int64s, is_unpredicted: Bools
) -> None:
    """Write each arc's extra weight, from the bottom up, so that a shortcut's two halves come before it."""
    for rank in range(len(hierarchy.rank) - 1, -1, -1):
        for downwards in range(directions):
            first_out = hierarchy.down.first_out if downwards else hierarchy.up.first_out
            for arc in range(first_out[rank], first_out[rank + 1]):
                higher = int64(hierarchy.up.head[arc])
                start, end = (higher, rank) if downwards else (rank, higher)
                extra_weight[arc] = _extra_weight(hierarchy, forward, extra_weight, int64(arc), start, end)
                predicted = predicted_extra_weight(hierarchy.rule, hierarchy.up.weight[arc])
                is_unpredicted[arc] = extra_weight[arc] != predicted


@step
def _extra_weight(hierarchy: Hierarchy, forward: Arcs, of_lower: Int64s, arc: int, start: int, end: int) -> int:
    middle = middle_of(hierarchy, arc)
    if middle == NONE:
        return int64(forward.extra_weight[arc_between(forward, hierarchy.node[start], hierarchy.node[end])])
    return int64(of_lower[arc_of_step(hierarchy, start, middle)] + of_lower[arc_of_step(hierarchy, middle, end)])


def _digest(hierarchy: Hierarchy) -> int:
    digest = hashlib.sha256(repr(tuple(hierarchy.rule)).encode())
    for array in (hierarchy.node, *hierarchy.up, hierarchy.down.first_out, *hierarchy.extra_weight):
        digest.update(array.data)
    return int.from_bytes(digest.digest()[:8]) >> 1
