"""Of all the counter-examples from both ends of a pair, the one that explains its outcome best."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from halfway.search.graph import Graph
from halfway.search.paper.algorithm import SOURCE_SIDE, TARGET_SIDE, as_travelled
from halfway.search.paper.queues import from_root
from halfway.search.path import Path
from halfway.support.arrays import Bools
from halfway.validation.premise import HopTree, PathComparison, compare
from halfway.validation.trial import Trial


@dataclass(frozen=True, slots=True)
class Witness:
    """A counter-example to the paper's premise: a node to which more edges are cheaper than the fewest.

    Both paths lead from the pair's `end` to `node`. On a directed graph they follow the arcs, so for the target they
    lead from `node` to it.

    Attributes:
        node: The node.
        end: `source` or `target`: the end of the pair from which the premise fails.
        fewest_hops: The cheapest among the paths of fewest edges.
        cheaper: The cheapest of all paths. It has more edges and costs less.
    """

    node: int
    end: Literal["source", "target"]
    fewest_hops: Path
    cheaper: Path


def find_witness(graph: Graph, source: int, target: int, trial: Trial) -> Witness | None:
    """Return the counter-example that explains the outcome best, or None if the premise holds from both ends."""
    comparisons = {SOURCE_SIDE: compare(graph._forward, source), TARGET_SIDE: compare(graph._backward, target)}
    # Among equals, the nearest to its end is where the trouble began, and the easiest to follow.
    ranked = [
        (rank, comparison.cheapest.hops.item(node), side, node)
        for side, comparison in comparisons.items()
        for rank, candidates in enumerate(_candidates(trial, side, comparison))
        if (node := _nearest_counter_example(comparison, candidates)) is not None
    ]
    if not ranked:
        return None
    *_, side, node = min(ranked)

    def path(tree: HopTree) -> Path:
        return Path(as_travelled(from_root(tree.parent, node), side, graph.directed), graph._cost(tree.cost.item(node)))

    fewest_hops, cheapest = comparisons[side]
    return Witness(node, "source" if side == SOURCE_SIDE else "target", path(fewest_hops), path(cheapest))


def _candidates(trial: Trial, side: int, comparison: PathComparison) -> Iterator[Bools]:
    """Yield sets of nodes, from those that would explain most to those that would explain least."""
    marks, stop = trial.unstopped_run.marks, trial.stop
    every_node = np.arange(len(marks.owner))
    owned = marks.owner == side
    on_shortest_path = np.isin(every_node, trial.exact.nodes if trial.exact else [])
    if stop is not None:
        yield owned & (every_node == stop.node)
        yield owned & np.isin(every_node, stop.finished.nodes + stop.cheaper.nodes)
    yield owned & on_shortest_path & (marks.cost > comparison.cheapest.cost)
    yield on_shortest_path
    yield np.ones_like(owned)


def _nearest_counter_example(comparison: PathComparison, candidates: Bools) -> int | None:
    nodes = np.flatnonzero(candidates & comparison.is_counter_example())
    return int(nodes[comparison.cheapest.hops[nodes].argmin()]) if len(nodes) else None
