"""Cut a failing case down, by trying one simplification after another and keeping those that fail in the same way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from halfway.search.graph import Graph
from halfway.search.paper.algorithm import NOBODY
from halfway.support.arrays import Bools
from halfway.validation.graph_files import InternalEdges, edges_of
from halfway.validation.trial import Trial, try_pair

_SMALL_WEIGHT = 20  # Only these are lowered one at a time, which bounds the number of tries.


class Case(NamedTuple):
    """A pair in an edge list. Its nodes keep their order, since the paper's result can depend on it."""

    edges: InternalEdges
    source: int
    target: int

    def built(self, directed: bool) -> tuple[Graph, int, int]:
        """Return the graph with its nodes numbered from 0 without gaps, the source and the target."""
        _, nodes = np.unique(np.r_[self.source, self.target, self.edges.tail, self.edges.head], return_inverse=True)
        tail, head = nodes[2:].reshape(2, -1)
        return Graph.from_edges(tail, head, self.edges.weight, directed=directed), nodes.item(0), nodes.item(1)


# Given a case and some of its edges, return a simpler case, or an equal one.
Change = Callable[[Case, slice], Case]


def shrink(graph: Graph, source: int, target: int, trial: Trial) -> tuple[Graph, int, int]:
    """Return a small graph with small whole weights, and a pair in it, that has the outcome of this failed trial."""

    def still_fails(case: Case) -> bool:
        has_ends = np.isin([case.source, case.target], np.r_[case.edges.tail, case.edges.head]).all()
        return bool(has_ends) and try_pair(*case.built(graph.directed)).outcome == trial.outcome

    def sweep(case: Case, change: Change, span: int = 1) -> Case:
        start = 0
        while start < len(case.edges.weight):
            changed = change(case, slice(start, start + span))
            if _is_simpler(changed, case) and still_fails(changed):
                case = changed
            else:
                start += span
        return case

    case = Case(edges_of(graph), source, target)
    # What the search never reached matters only in that a route exists.
    matters = trial.run.marks.owner != NOBODY
    matters[trial.exact.nodes if trial.exact else []] = True
    case = _keeping(case, matters[case.edges.tail] & matters[case.edges.head])
    while True:
        before = case
        for power in reversed(range(len(case.edges.weight).bit_length())):
            case = sweep(case, _without, 2**power)
        case = sweep(sweep(case, _head_merged), _tail_merged)
        case = sweep(case, _halved, len(case.edges.weight))
        case = sweep(sweep(case, _halved), _lowered)
        if case is before:
            return case.built(graph.directed)


def _is_simpler(changed: Case, case: Case) -> bool:
    fewer = len(changed.edges.weight) < len(case.edges.weight)
    return fewer or bool((changed.edges.weight < case.edges.weight).any())


def _keeping(case: Case, kept: Bools) -> Case:
    tail, head, weight = case.edges
    return case._replace(edges=InternalEdges(tail[kept], head[kept], weight[kept]))


def _without(case: Case, edges: slice) -> Case:
    kept = np.ones(len(case.edges.weight), np.bool_)
    kept[edges] = False
    return _keeping(case, kept)


def _head_merged(case: Case, edge: slice) -> Case:
    return _merged(case, edge, gone=case.edges.head.item(edge.start), into=case.edges.tail.item(edge.start))


def _tail_merged(case: Case, edge: slice) -> Case:
    return _merged(case, edge, gone=case.edges.tail.item(edge.start), into=case.edges.head.item(edge.start))


def _merged(case: Case, edge: slice, gone: int, into: int) -> Case:
    """Merge an edge's two nodes. The other edges of the node that goes take on the weight, so paths keep their cost."""
    tail, head, weight = case.edges
    weight = weight + weight[edge] * ((tail == gone) | (head == gone))
    tail, head, ends = (np.where(nodes == gone, into, nodes) for nodes in (tail, head, np.array(case[1:])))
    return _keeping(Case(InternalEdges(tail, head, weight), *ends.tolist()), tail != head)


def _halved(case: Case, edges: slice) -> Case:
    weight = case.edges.weight.copy()
    weight[edges] -= weight[edges] // 2
    return case._replace(edges=case.edges._replace(weight=weight))


def _lowered(case: Case, edges: slice) -> Case:
    weight = case.edges.weight.copy()
    weight[edges] -= (weight[edges] > 1) & (weight[edges] <= _SMALL_WEIGHT)
    return case._replace(edges=case.edges._replace(weight=weight))
