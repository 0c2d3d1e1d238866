"""The exact searches of one graph, and the choice between them: an index is built only for work that repays it."""

import math
import threading
from collections.abc import Callable

import numpy as np

from halfway.search.arcs import INFINITY, Arcs, row_count
from halfway.search.dijkstra.frontier import Found
from halfway.search.dijkstra.unindexed import PAIRS_PER_SWEEP, Plan, Unindexed
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.index import Index
from halfway.support.arrays import Int64s

# Rough costs on road networks, which only have to be right to a factor of two or so.
_SWEEP_S_PER_NODE = 1e-7
_SWEEP_S_TO_START = 5e-5
_SWEEPS_PER_HIERARCHY = 200
_LEAST_S_WORTH_AN_INDEX = 1.0
_NODES_PER_LABELLED_PAIR = 4  # Labels for this many nodes take as long to build as labels save on one pair.
_LEAST_PAIRS_WORTH_LABELS = 20_000


class Searcher:
    """Costs come back as summed: TOO_FAR or more means that there is no path. Safe to share between threads."""

    def __init__(
        self, node_count: int, build_arcs: Callable[[], tuple[Arcs, Arcs]], hierarchy: Hierarchy | None = None
    ) -> None:
        """`build_arcs` returns the forward and the backward arcs: one object twice if the graph is undirected.

        It is called only when a search needs them, which no search of a hierarchy does.
        """
        self.node_count, self._build_arcs = node_count, build_arcs
        self._unindexed: Unindexed | None = None
        self._building_arcs = threading.Lock()
        self.index = None if hierarchy is None else Index(hierarchy)
        self.on_new_hierarchy: Callable[[], None] | None = None
        self._building = threading.Lock()
        # Work done so far, so that many small jobs earn an index as one large job would.
        self._sweeps_done = 0.0
        self._pairs_done = 0
        self._sweep_s = _SWEEP_S_TO_START + _SWEEP_S_PER_NODE * node_count
        self._sweeps_to_repay = max(_SWEEPS_PER_HIERARCHY, _LEAST_S_WORTH_AN_INDEX / self._sweep_s)
        self._pairs_to_repay = max(node_count / _NODES_PER_LABELLED_PAIR, _LEAST_PAIRS_WORTH_LABELS)

    @property
    def unindexed(self) -> Unindexed:
        """The searches that need no index. The first use builds the graph's arcs."""
        if self._unindexed is None:
            with self._building_arcs:
                self._unindexed = self._unindexed or Unindexed(*self._build_arcs())
        return self._unindexed

    @property
    def forward(self) -> Arcs:
        return self.unindexed.forward

    @property
    def backward(self) -> Arcs:
        return self.unindexed.backward

    def has_zero_weights(self) -> bool:
        return not (self.forward if self.index is None else self.index.hierarchy.up).weight.all()

    def build_hierarchy(self, patience_s: float = math.inf) -> Index | None:
        """Return the index, built now if need be; or None if building it takes longer than `patience_s`."""
        from halfway.search.hierarchy.contraction import contract

        with self._building:
            if self.index is None and (hierarchy := contract(self.forward, self.backward, patience_s)) is not None:
                self.index = Index(hierarchy)
                if self.on_new_hierarchy is not None:
                    self.on_new_hierarchy()
        return self.index

    def prepare(self) -> None:
        """Build the hierarchy, and the labels if they fit."""
        self.build_hierarchy()
        self._add_labels()

    def expect(self, sweeps: float, pairs: int) -> None:
        """Build what is repaid by a job that would take so many sweeps with no index, or so many queries with one."""
        sweeps += self._sweeps_done
        is_due = self.index is None and sweeps > self._sweeps_to_repay
        if is_due and self.build_hierarchy(patience_s=2 * sweeps * self._sweep_s) is None:
            self._sweeps_to_repay = 4 * sweeps
        if self._pairs_done + pairs > self._pairs_to_repay:
            self._add_labels()

    def path(self, sources: Arcs, targets: Arcs, row: int = 0, solver: str = "auto") -> Found:
        """Return the path between one row's ends. Only the solver `hierarchy` ever waits for an index."""
        index = self.index
        if index is None and solver == "hierarchy":
            index = self.build_hierarchy()
        return (self.unindexed if index is None or solver == "dijkstra" else index).path(sources, targets, row)

    def pairs(self, sources: Arcs, targets: Arcs) -> tuple[Int64s, Int64s]:
        """Return the cost and the extra weight between each source and the target in the same row."""
        count = row_count(sources)
        cost, extra_weight = np.full(count, INFINITY, np.int64), np.zeros(count, np.int64)
        if self.index is None:
            plan = min(Plan(sources, backwards=False), Plan(targets, backwards=True), key=lambda plan: plan.sweeps)
            if self._index_for(plan.sweeps, count) is None:
                self.unindexed.pairs(sources, targets, plan, cost, extra_weight)
                return cost, extra_weight
        else:
            self._index_for(count / PAIRS_PER_SWEEP, count)
        assert self.index is not None
        self.index.pairs(sources, targets, cost, extra_weight)
        return cost, extra_weight

    def table(self, sources: Arcs, targets: Arcs, *, with_extra_weight: bool = True) -> tuple[Int64s, Int64s]:
        """Return the cost and the extra weight between every source and every target. The latter may be left out."""
        shape = row_count(sources), row_count(targets)
        cost = np.empty(shape, np.int64)
        if not cost.size:
            return cost, np.empty_like(cost)
        index = self._index_for(min(shape), sum(shape) // 2)
        # One sweep costs about as much as climbing the hierarchy from one node in a hundred.
        few_sweeps = min(shape) * self.node_count < 100 * sum(shape) and min(shape) < 4
        solver = self.unindexed if index is None or few_sweeps else index
        extra_weight = np.empty(shape if with_extra_weight or solver is not index else (len(cost), 0), np.int64)
        solver.table(sources, targets, cost, extra_weight)
        return cost, extra_weight

    def _index_for(self, sweeps: float, pairs: int) -> Index | None:
        self.expect(sweeps, pairs)
        self._sweeps_done += sweeps
        self._pairs_done += pairs
        return self.index

    def _add_labels(self) -> None:
        if self.index is not None and not self.index.labels_tried:
            with self._building:
                self.index.add_labels()
