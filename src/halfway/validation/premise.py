"""The paper's premise, and its counter-examples.

The premise holds from a node when, for every other, some cheapest path to it has the fewest edges possible.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from halfway.errors import InputError
from halfway.search.arcs import INFINITY, NONE, PlainArcs, tails
from halfway.search.dijkstra.searches import costs_from
from halfway.search.graph import Graph
from halfway.support.arrays import Bools, Int32s, Int64s, offsets
from halfway.support.kernels import kernel

if TYPE_CHECKING:
    import pandas as pd


class HopTree(NamedTuple):
    """For each node, the cheapest among the paths of fewest edges from a root."""

    hops: Int32s  # NONE where there is no path.
    cost: Int64s
    parent: Int32s


class PathComparison(NamedTuple):
    """Two paths from one root to each node: the best one of fewest edges, and the cheapest of all."""

    fewest_hops: HopTree
    cheapest: HopTree  # Where several paths are cheapest, the one of fewest edges.

    def is_counter_example(self) -> Bools:
        return self.cheapest.cost < self.fewest_hops.cost


def counter_examples(graph: Graph, source: int) -> pd.DataFrame:
    """Return every node that a path of more edges reaches from `source` more cheaply than any path of fewest edges.

    The table is empty exactly when the paper's premise holds from `source`, which is decided in O(|E|).

    Returns:
        One row a node, in ascending order: `node`; `fewest_hops` and `fewest_hops_cost`, of the best path of fewest
        edges; `cheaper_hops` and `cheaper_cost`, of the cheapest path (the one of fewest edges, if several tie).
    """
    import pandas as pd

    comparison = compare(checked_graph(graph)._forward, graph._node(source, "source"))
    nodes = np.flatnonzero(comparison.is_counter_example())
    return pd.DataFrame(
        {
            "node": nodes,
            "fewest_hops": comparison.fewest_hops.hops[nodes].astype(np.int64),
            "fewest_hops_cost": graph._cost(comparison.fewest_hops.cost[nodes]),
            "cheaper_hops": comparison.cheapest.hops[nodes].astype(np.int64),
            "cheaper_cost": graph._cost(comparison.cheapest.cost[nodes]),
        }
    )


def checked_graph(graph: object) -> Graph:
    """Return the Graph, or raise InputError for anything else, such as a Network or a file name."""
    if not isinstance(graph, Graph):
        raise InputError(
            f"Expected a halfway.Graph, not a {type(graph).__name__}. "
            "Pass a network's `net.graph`, `Graph.read(path)` or `Graph.from_edges(tails, heads, weights)`."
        )
    return graph


def holds_from_both_ends(graph: Graph, source: int, target: int) -> bool:
    """Decide the premise for a pair. From the target it is about paths to the target, so arcs run backwards."""
    return all(
        _hop_tree(arcs, root, whole=False)[1] for arcs, root in ((graph._forward, source), (graph._backward, target))
    )


def compare(arcs: PlainArcs, root: int) -> PathComparison:
    """Find both paths to each node. Only where the premise fails does this take a search with a heap."""
    fewest_hops, holds = _hop_tree(arcs, root, whole=True)
    if holds:
        return PathComparison(fewest_hops, fewest_hops)
    return PathComparison(fewest_hops, _hop_tree(_on_cheapest_paths(arcs, root), root, whole=True)[0])


def _on_cheapest_paths(arcs: PlainArcs, root: int) -> PlainArcs:
    cost, _ = costs_from(arcs, root)
    tail = tails(arcs)
    kept = cost[tail] + arcs.weight == cost[arcs.head]
    first_out = offsets(np.bincount(tail[kept], minlength=len(cost)))
    return PlainArcs(first_out.astype(np.int32), arcs.head[kept], arcs.weight[kept])


def _hop_tree(arcs: PlainArcs, root: int, *, whole: bool) -> tuple[HopTree, bool]:
    """Return the tree and whether the premise holds. Unless `whole`, the tree ends at the first sign that it fails."""
    count = len(arcs.first_out) - 1
    tree = HopTree(np.full(count, NONE, np.int32), np.full(count, INFINITY, np.int64), np.full(count, NONE, np.int32))
    return tree, _breadth_first(arcs, root, tree, np.empty(count, np.int32), whole)


@kernel
def _breadth_first(arcs: PlainArcs, root: int, tree: HopTree, queue: Int32s, whole: bool) -> bool:
    """Search breadth first. Costs that no arc can lower are the cheapest, so the same pass decides the premise."""
    tree.hops[root], tree.cost[root], queue[0] = 0, 0, root
    scanned, reached = 0, 1
    holds = True
    while scanned < reached and (holds or whole):
        node = queue[scanned]
        scanned += 1
        for arc in range(arcs.first_out[node], arcs.first_out[node + 1]):
            head = arcs.head[arc]
            if tree.hops[head] == NONE:
                tree.hops[head] = tree.hops[node] + 1
                queue[reached] = head
                reached += 1
            cost = tree.cost[node] + arcs.weight[arc]
            if cost < tree.cost[head]:
                if tree.hops[head] > tree.hops[node]:
                    tree.cost[head], tree.parent[head] = cost, node
                else:  # The level before `head` is done, so its cost is final, and yet more edges beat it.
                    holds = False
    return holds
