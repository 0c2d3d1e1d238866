"""Alternative paths by the plateau method, in a contraction hierarchy.

The via path of a node is the cheapest path to it, followed by the cheapest path on from it. Its plateau is the part
that lies in the trees of both endpoints, on which every node has the same via path. Each stretch of a via path that is
shorter than its plateau is itself a cheapest path, so a long plateau rules out pointless detours (Abraham, Delling,
Goldberg and Werneck, Alternative Routes in Road Networks).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from halfway.search.arcs import NONE, TOO_FAR, Arcs
from halfway.search.hierarchy.hierarchy import Hierarchy, arc_of_step, middle_of
from halfway.search.hierarchy.unpacking import PathBuffer, UnpackedShortcuts, new_path_buffer, unpack
from halfway.search.hierarchy.upward import UpwardSearch, new_upward_search, reverse_ranks
from halfway.search.planning.lazy_trees import LazyTree, cost_at, has_seen, new_lazy_tree, set_root
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import bound, int64, kernel, routine, step


class Neighbours(NamedTuple):
    """The nodes that node v has arcs to are head[first_out[v] : first_out[v + 1]]. Closed arcs may be among them."""

    first_out: Int32s
    head: Int32s
    is_edge_based: bool  # Then a node stands for the edge that leads to it, and no arc leaving a plateau is part of it.


class Limits(NamedTuple):
    """Which via paths are wanted."""

    slack: int  # How much more than the cheapest path they may cost.
    least_plateau: int
    # How many nodes to try outwards from the source. The others that are tried are those that the upward searches
    # from both endpoints reach, which is enough for long paths.
    nearby: int


class _Trees(NamedTuple):
    hierarchy: Hierarchy
    forward: LazyTree
    backward: LazyTree
    visit: Int64s  # By rank: the number of the last pass that came by.
    passes: Int64s  # One number: how many there have been.


class PlateauSearch:
    """Finds via paths in one hierarchy. Use it on one thread at a time."""

    def __init__(self, hierarchy: Hierarchy, neighbours: Neighbours) -> None:
        count, up, down = len(hierarchy.rank), hierarchy.up, hierarchy.down
        marks = np.zeros(count, np.int64), np.zeros(1, np.int64)
        trees = _Trees(hierarchy, new_lazy_tree(up, down), new_lazy_tree(down, up), *marks)
        self._via, self._via_cost = np.empty(count, np.int32), np.empty(count, np.int64)
        self._path, self._node, self._candidates = new_path_buffer(2 * count), hierarchy.node, self._via[:0]
        self._list = bound(_list_candidates, trees, neighbours, new_upward_search(count), self._via, self._via_cost)
        self._next = bound(_next_via_path, trees, neighbours.is_edge_based, self._path)

    def via_paths(
        self, source: Arcs, target: Arcs, known: Int32s, limits: Limits, unpacked: UnpackedShortcuts
    ) -> Iterator[Int32s]:
        """Yield the nodes of via paths between two endpoints, the cheapest first. No via node is among the `known`."""
        count, best = self._list(source, target, known, limits.slack, limits.nearby)
        candidates = self._candidates = self._via.take(self._via_cost[:count].argsort(kind="stable"))
        while (node_count := self._next(unpacked, candidates, best, limits.least_plateau)) > 0:
            yield self._path.nodes[:node_count].copy()

    def nodes_tried(self) -> Int32s:
        """Return the nodes that the last search found within its slack, those with the cheapest via paths first."""
        return self._node[self._candidates]


@kernel
def _list_candidates(
    trees: _Trees,
    neighbours: Neighbours,
    search: UpwardSearch,
    via: Int32s,
    via_cost: Int64s,
    source: Arcs,
    target: Arcs,
    known: Int32s,
    slack: int,
    nearby: int,
) -> tuple[int, int]:
    """Write ranks whose via paths are within the slack, and their costs. Return how many, and the least cost."""
    set_root(trees.forward, trees.hierarchy.rank, search, source)
    set_root(trees.backward, trees.hierarchy.rank, search, target)
    best, count = int64(TOO_FAR), int64(0)
    for rank in trees.forward.seen[: trees.forward.seen_count[0]]:
        if has_seen(trees.backward, int64(rank)):
            via[count], count = rank, count + 1
            best = min(best, trees.forward.cost[rank] + trees.backward.cost[rank])
    if best == TOO_FAR:
        return 0, best
    trees.passes[0] += 1
    met, count = count, int64(0)
    for i in range(met):
        count = _add_candidate(trees, int64(via[i]), best + slack, via, count)
    if nearby:
        for node in source.head[source.first_out[0] : source.first_out[1]]:
            count = _add_candidate(trees, int64(trees.hierarchy.rank[node]), best + slack, via, count)
    for i in range(nearby):
        if i < count:
            tail = trees.hierarchy.node[via[i]]
            for node in neighbours.head[neighbours.first_out[tail] : neighbours.first_out[tail + 1]]:
                count = _add_candidate(trees, int64(trees.hierarchy.rank[node]), best + slack, via, count)
    for i in range(count):
        via_cost[i] = _via_cost(trees, int64(via[i]))
    trees.passes[0] += 1
    _mark(trees, known)
    return count, best


@step
def _add_candidate(trees: _Trees, rank: int, limit: int, via: Int32s, count: int) -> int:
    if trees.visit[rank] == trees.passes[0] or _via_cost(trees, rank) > limit:
        return count
    trees.visit[rank], via[count] = trees.passes[0], rank
    return count + 1


@step
def _mark(trees: _Trees, nodes: Int32s) -> None:
    for node in nodes:
        trees.visit[trees.hierarchy.rank[node]] = trees.passes[0]


@kernel
def _next_via_path(
    trees: _Trees,
    is_edge_based: bool,
    path: PathBuffer,
    unpacked: UnpackedShortcuts,
    candidates: Int32s,
    best: int,
    least_plateau: int,
) -> int:
    """Write the via path of the first new candidate with a long plateau. Return its node count, or 0 if none has."""
    for rank in candidates:
        via = int64(rank)
        if trees.visit[via] != trees.passes[0] and _has_plateau(trees, via, best, least_plateau, is_edge_based):
            count = _append_ancestors(trees.forward, via, path.ranks, int64(0))
            reverse_ranks(path.ranks, int64(0), count)
            count = _append_ancestors(trees.backward, via, path.ranks, count - 1)
            count = unpack(trees.hierarchy, unpacked, path, count)
            if count <= len(path.nodes):
                _mark(trees, path.nodes[:count])
                return count
    return 0


@routine
def _via_cost(trees: _Trees, rank: int) -> int:
    return cost_at(trees.forward, rank) + cost_at(trees.backward, rank)


@step
def _has_plateau(trees: _Trees, via: int, best: int, least: int, is_edge_based: bool) -> bool:
    """Return whether a rank's plateau weighs at least so much."""
    first, before = _last_on_plateau(trees, trees.forward, via)
    last, after = _last_on_plateau(trees, trees.backward, via)
    total = _via_cost(trees, via)
    # The plateau ends inside a shortcut on each side. The heavier is split until the answer no longer depends on them.
    can_split_before, can_split_after = before != NONE, after != NONE
    while True:
        weight = trees.forward.cost[last] - trees.forward.cost[first]
        gap_before = trees.forward.cost[first] - _cost_to_end(trees.forward, before)
        gap_after = trees.backward.cost[last] - _cost_to_end(trees.backward, after)
        if weight >= least or gap_before + weight + gap_after < least:
            return bool(weight >= least)
        if not (can_split_before or can_split_after):
            break
        is_before = can_split_before and (gap_before > gap_after or not can_split_after)
        start, end = (before, first) if is_before else (last, after)
        middle = middle_of(trees.hierarchy, arc_of_step(trees.hierarchy, start, end))
        if middle == NONE:
            can_split_before, can_split_after = can_split_before and not is_before, can_split_after and is_before
        elif _via_cost(trees, middle) == total:
            trees.visit[middle] = trees.passes[0]
            first, last = (middle, last) if is_before else (first, middle)
        else:
            before, after = (middle, after) if is_before else (before, middle)
    weight += _part_of_next_arc(trees, trees.forward, first, before, best)
    if not is_edge_based:
        weight += _part_of_next_arc(trees, trees.backward, last, after, best)
    return bool(weight >= least)


@step
def _cost_to_end(tree: LazyTree, rank: int) -> int:
    return 0 if rank == NONE else int64(tree.cost[rank])


@routine
def _last_on_plateau(trees: _Trees, tree: LazyTree, rank: int) -> tuple[int, int]:
    """Follow a tree's parents. Return the last rank on the plateau, and the first beyond it or NONE."""
    total = _via_cost(trees, rank)
    while True:
        trees.visit[rank] = trees.passes[0]
        parent = int64(tree.parent[rank])
        if parent == NONE or _via_cost(trees, parent) != total:
            return rank, parent
        rank = parent


@step
def _part_of_next_arc(trees: _Trees, tree: LazyTree, on: int, off: int, best: int) -> int:
    """Return how far a plateau reaches into the arc that leaves it: up to where it is cheaper to turn round."""
    saving = _via_cost(trees, on) - (best if off == NONE else _via_cost(trees, off))
    return max(_cost_to_end(tree, on) - _cost_to_end(tree, off) - saving // 2, 0)


@step
def _append_ancestors(tree: LazyTree, rank: int, ranks: Int32s, count: int) -> int:
    while rank != NONE:
        ranks[count] = rank
        count, rank = count + 1, int64(tree.parent[rank])
    return count
