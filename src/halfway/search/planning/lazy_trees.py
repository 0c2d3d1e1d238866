"""The tree of cheapest paths from or to one endpoint, worked out in a hierarchy only for the nodes that are asked for.

This is lazy RPHAST (Strasser and Zeitz, CH-Potentials): after one upward search, a node's cost is the least over the
arcs that descend to it, and the costs of those arcs' higher ends are found in the same way and remembered.
"""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, Arcs
from halfway.search.hierarchy.hierarchy import UpwardArcs
from halfway.search.hierarchy.upward import UpwardSearch, parent_of, search_to_labels
from halfway.support.arrays import Int32s, Int64s, UInt8s
from halfway.support.kernels import int64, routine, step, unsigned

_UNSEEN, _TENTATIVE, _FINAL = 0, 1, 2


class LazyTree(NamedTuple):
    """One thread's tree, with nodes numbered by rank. Only the pages that are used take memory."""

    ascending: UpwardArcs  # The arcs that lead away from the endpoint as they rise.
    descending: UpwardArcs
    state: UInt8s
    cost: Int64s
    parent: Int32s  # NONE next to the endpoint. The arc from a parent may be a shortcut.
    seen: Int32s  # The first seen_count[0] are the ranks to clear.
    seen_count: Int64s
    stack: Int32s
    next_arc: Int32s  # By place on the stack.


def new_lazy_tree(ascending: UpwardArcs, descending: UpwardArcs) -> LazyTree:
    count = len(ascending.first_out) - 1
    parent, seen, stack, next_arc = np.empty((4, count), np.int32)
    state, cost = np.zeros(count, np.uint8), np.empty(count, np.int64)
    return LazyTree(ascending, descending, state, cost, parent, seen, np.zeros(1, np.int64), stack, next_arc)


@routine
def set_root(tree: LazyTree, rank_of: Int32s, search: UpwardSearch, endpoints: Arcs) -> None:
    """Start a new tree from the first of the endpoints."""
    for i in range(tree.seen_count[0]):
        tree.state[tree.seen[i]] = _UNSEEN
    tree.seen_count[0] = 0
    for i in range(search_to_labels(tree.ascending, tree.descending, rank_of, int64(0), search, endpoints, int64(0))):
        rank = int64(search.rank[i])
        _see(tree, rank)
        if search.cost[i] < tree.cost[rank]:
            position = parent_of(search, i)[0]
            tree.cost[rank], tree.parent[rank] = search.cost[i], NONE if position < 0 else search.rank[position]


@step
def cost_at(tree: LazyTree, rank: int) -> int:
    """Return the cost between the endpoint and a rank, or INFINITY. The rank's parent is then final too."""
    if tree.state[unsigned(rank)] != _FINAL:
        _finish(tree, rank)
    return int64(tree.cost[unsigned(rank)])


@step
def has_seen(tree: LazyTree, rank: int) -> bool:
    """Return whether the upward search reached a rank, or its cost has been asked for."""
    return bool(tree.state[rank] != _UNSEEN)


@step
def _see(tree: LazyTree, rank: int) -> None:
    if tree.state[rank] == _UNSEEN:
        tree.state[rank], tree.cost[rank], tree.parent[rank] = _TENTATIVE, INFINITY, NONE
        tree.seen[tree.seen_count[0]] = rank
        tree.seen_count[0] += 1


@routine
def _finish(tree: LazyTree, wanted: int) -> None:
    """Make a rank's cost final, after those of all the ranks above it, by a depth-first search."""
    arcs, top = tree.descending, 0
    tree.stack[0], tree.next_arc[0] = wanted, arcs.first_out[wanted]
    while top >= 0:
        rank = int64(tree.stack[top])
        _see(tree, rank)
        cost, parent = tree.cost[rank], tree.parent[rank]
        for arc in range(unsigned(tree.next_arc[top]), unsigned(arcs.first_out[rank + 1])):
            higher = unsigned(arcs.head[arc])
            if tree.state[higher] != _FINAL:
                tree.cost[rank], tree.parent[rank], tree.next_arc[top] = cost, parent, arc
                top += 1
                tree.stack[top], tree.next_arc[top] = higher, arcs.first_out[higher]
                break
            if tree.cost[higher] + arcs.weight[arc] < cost:
                cost, parent = tree.cost[higher] + arcs.weight[arc], arcs.head[arc]
        else:
            tree.state[rank], tree.cost[rank], tree.parent[rank] = _FINAL, cost, parent
            top -= 1
