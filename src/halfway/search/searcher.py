"""The exact searches of one graph, and the choice between them: an index is built only for work that repays it.

Work is counted in sweeps, which are Dijkstra searches of the whole graph, and in the pairs that an index answers. The
work done so far counts too, so that many small jobs or a loop of single paths earn an index as one large job would.
"""

import math
import threading
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from halfway.errors import InputError
from halfway.search.arcs import INFINITY, Arcs, ExtraWeightRule, at_node, row_count
from halfway.search.dijkstra.frontier import Found
from halfway.search.dijkstra.unindexed import PAIRS_PER_SWEEP, PairGroups, Unindexed, Workspaces
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.unpacking import unpack_shortcuts
from halfway.search.index import Index
from halfway.search.labels.supply import LabelSupply
from halfway.support.arrays import Int64s
from halfway.support.kernels import expect_many_calls
from halfway.support.memory import memory_bytes, spare_bytes

# Rough costs on road networks, which only have to be right to a factor of two or so.
_SWEEP_S_PER_NODE = 1e-7
_SWEEP_S_TO_START = 5e-5
_SWEEPS_PER_HIERARCHY = 200
_LEAST_S_WORTH_AN_INDEX = 1.0
_NODES_PER_UNPACKED_PATH = 200  # Unpacking the shortcuts of this many takes as long as that saves on one path.
_PATHS_BETWEEN_REVIEWS = 250


class Searcher:
    """Costs come back as summed: TOO_FAR or more means that there is no path. Safe to share between threads."""

    def __init__(
        self,
        node_count: int,
        build_arcs: Callable[[], tuple[Arcs, Arcs]],
        hierarchy: Hierarchy | None = None,
        rule: ExtraWeightRule = ExtraWeightRule(),  # noqa: B008
    ) -> None:
        """`build_arcs` returns the forward and the backward arcs: one object twice if the graph is undirected.

        It is called only when a search needs them, which no search of a hierarchy does.
        """
        self.node_count, self._build_arcs, self._rule = node_count, build_arcs, rule
        self.index = None if hierarchy is None else Index(hierarchy)
        self.on_new_hierarchy: Callable[[], None] | None = None
        self.label_supply = LabelSupply()
        self.workspaces = Workspaces()
        self.find_order: Callable[[], Hierarchy | None] = lambda: None  # Gives `order_of`, as `contract` takes it.
        self._unindexed: Unindexed | None = None
        self._building, self._building_arcs = threading.Lock(), threading.Lock()
        self._sweeps_done, self._pairs_done, self._paths_done = 0.0, 0, 0
        self._sweep_s = _SWEEP_S_TO_START + _SWEEP_S_PER_NODE * node_count
        self._sweeps_to_repay = max(_SWEEPS_PER_HIERARCHY, _LEAST_S_WORTH_AN_INDEX / self._sweep_s)
        self._has_unpacked = False

    @property
    def unindexed(self) -> Unindexed:
        """The searches that need no index. The first use builds the graph's arcs."""
        with self._building_arcs:
            self._unindexed = self._unindexed or Unindexed(*self._build_arcs(), self.workspaces)
            return self._unindexed

    @property
    def forward(self) -> Arcs:
        return self.unindexed.forward

    @property
    def backward(self) -> Arcs:
        return self.unindexed.backward

    def has_zero_weights(self) -> bool:
        return not self.forward.weight.all() if self.index is None else self.index.hierarchy.has_zero_weights

    def build_hierarchy(self, patience_s: float = math.inf) -> Index | None:
        """Return the index, built now if need be; or None if building it takes longer than `patience_s`."""
        from halfway.search.hierarchy.contraction import contract

        if self.index is None:
            with self._building:
                if self.index is None:
                    hierarchy = contract(self._arcs, self._rule, patience_s=patience_s, order_of=self.find_order())
                    self.index = None if hierarchy is None else Index(hierarchy)
                    if hierarchy is not None and self.on_new_hierarchy is not None:
                        self.on_new_hierarchy()
        return self.index

    def prepare(self, pairs: float = math.inf) -> None:
        """Build the hierarchy, and as much on top of it as fits and so many pairs repay. No query builds any more."""
        self.build_hierarchy()
        self._add_labels(pairs)
        self.label_supply.close()
        self._unpack_shortcuts()
        expect_many_calls()

    def expect(self, sweeps: float, pairs: int) -> None:
        """Build the hierarchy or the labels if a job of so many sweeps, or so many pairs with an index, repays them."""
        sweeps += self._sweeps_done
        is_due = self.index is None and sweeps > self._sweeps_to_repay
        if is_due and self.build_hierarchy(patience_s=2 * sweeps * self._sweep_s) is None:
            self._sweeps_to_repay = 4 * sweeps
        self._add_labels(self._pairs_done + pairs)

    def path(self, sources: Arcs, targets: Arcs, row: int = 0, solver: str = "auto") -> Found:
        """Return the path between one row's endpoints."""
        index = self._index_for_path(solver)
        if index is not None:
            return index.path(sources, targets, row)
        cost, nodes, reached = self.unindexed.path(sources, targets, row)
        if solver == "auto":
            self._sweeps_done += reached * _SWEEP_S_PER_NODE / self._sweep_s
        return cost, nodes

    def path_between_nodes(self, source: int, target: int, solver: str) -> tuple[int, list[int]]:
        """Return the cost and the nodes of the path between two valid nodes."""
        index = self.index
        if index is not None and solver != "dijkstra" and (self._paths_done + 1) % _PATHS_BETWEEN_REVIEWS:
            self._paths_done += 1
            return index.path_between_nodes(source, target)
        if index is not None and (index := self._index_for_path(solver)) is not None:
            return index.path_between_nodes(source, target)
        cost, nodes = self.path(at_node(source), at_node(target), 0, solver)
        return cost, nodes.tolist()

    def pairs(self, sources: Arcs, targets: Arcs) -> tuple[Int64s, Int64s]:
        """Return the cost and the extra weight between each source and the target in the same row."""
        count = row_count(sources)
        cost, extra_weight = np.full(count, INFINITY, np.int64), np.zeros(count, np.int64)
        if self.index is None:
            by_endpoint = PairGroups(sources, backwards=False), PairGroups(targets, backwards=True)
            groups = min(by_endpoint, key=lambda groups: groups.sweeps)
            if self._index_for(groups.sweeps, count) is None:
                self.unindexed.pairs(sources, targets, groups, cost, extra_weight)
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
        # One sweep costs about as much as the upward searches from one node in a hundred.
        few_sweeps = min(shape) * self.node_count < 100 * sum(shape) and min(shape) < 4
        index = self._index_for(min(shape), 0 if few_sweeps else sum(shape) // 2)
        solver = self.unindexed if index is None or few_sweeps else index
        extra_weight = np.empty(shape if with_extra_weight or solver is not index else (len(cost), 0), np.int64)
        solver.table(sources, targets, cost, extra_weight)
        return cost, extra_weight

    def _arcs(self) -> tuple[Arcs, Arcs]:
        """Return the graph's arcs, without keeping them."""
        return self._build_arcs() if self._unindexed is None else (self._unindexed.forward, self._unindexed.backward)

    def _index_for(self, sweeps: float, pairs: int) -> Index | None:
        self.expect(sweeps, pairs)
        self._sweeps_done += sweeps
        self._pairs_done += pairs
        return self.index

    def _index_for_path(self, solver: str) -> Index | None:
        """Return the index for one path. `auto` builds what earlier paths have repaid, and waits for no thread."""
        if solver == "dijkstra":
            return None
        if self.index is not None:
            self._paths_done += 1
            if self._paths_done % _PATHS_BETWEEN_REVIEWS == 0 and not self._building.locked():
                if self._paths_done * _NODES_PER_UNPACKED_PATH > self.node_count:
                    self._unpack_shortcuts()
                if solver == "auto":
                    self._index_for(0, _PATHS_BETWEEN_REVIEWS)
        elif solver == "hierarchy":
            self.build_hierarchy()
        elif self._sweeps_done > self._sweeps_to_repay and not self._building.locked():
            with suppress(InputError):  # With too little memory, Dijkstra's algorithm goes on answering.
                self.expect(0, 0)
            self._sweeps_to_repay = 4 * self._sweeps_done
        return self.index

    def _unpack_shortcuts(self) -> None:
        with self._building:
            if (index := self.index) is not None and not self._has_unpacked:
                unpacked = unpack_shortcuts(index.hierarchy, min(memory_bytes() // 16, spare_bytes() // 2))
                self.index, self._has_unpacked = Index(index.hierarchy, index.labels, unpacked), True

    def _add_labels(self, pairs: float) -> None:
        """Fetch or build the labels that so many pairs repay."""
        if self.index is not None and self.label_supply.is_due(self.index.hierarchy, pairs):
            with self._building:
                index = self.index
                labels = self.label_supply.labels_for(index.hierarchy, index.labels, pairs)
                if labels is not index.labels:
                    self.index = Index(index.hierarchy, labels, index.unpacked)
