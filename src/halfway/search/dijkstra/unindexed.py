"""Jobs answered by Dijkstra's algorithm alone, for when an index would not pay."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from halfway.search.arcs import Arcs, row_count, some_rows
from halfway.search.dijkstra.frontier import Workspace, new_workspace
from halfway.search.dijkstra.searches import dijkstra_path, one_to_all, read_targets
from halfway.support.arrays import Int32s, Int64s
from halfway.support.threads import ScratchPool, in_parallel

PAIRS_PER_SWEEP = 3  # A bidirectional search settles about a third of a road network.
_NODES_WORTH_A_THREAD = 20_000


class Workspaces:
    """The working memory of searches, which graphs of about one size can share. Safe to share between threads."""

    def __init__(self) -> None:
        self._pool: ScratchPool[tuple[Workspace, int, int] | None] = ScratchPool(lambda: None)

    @contextmanager
    def lent(self, arcs: Arcs) -> Iterator[Workspace]:
        """Lend a workspace that is large enough for a graph. If the block fails, it is dropped."""
        nodes, arc_count, kept = row_count(arcs), len(arcs.head), self._pool.take()
        if kept is None or kept[1] < nodes or kept[2] < arc_count:
            if kept is not None:
                nodes, arc_count = max(nodes, kept[1]), max(arc_count, kept[2])
            # Only the lengths of these arrays are read.
            size = arcs._replace(first_out=np.empty(nodes + 1, np.int32), head=np.empty(arc_count, np.int32))
            kept = new_workspace(size), nodes, arc_count
        yield kept[0]
        self._pool.give_back(kept)


class Unindexed:
    """Safe to share between threads."""

    def __init__(self, forward: Arcs, backward: Arcs, workspaces: Workspaces | None = None) -> None:
        self.forward, self.backward = forward, backward
        self._workspaces = workspaces or Workspaces()
        self._worth_a_thread = 1 + _NODES_WORTH_A_THREAD // (row_count(forward) + 1)

    def path(self, sources: Arcs, targets: Arcs, row: int) -> tuple[int, Int32s, int]:
        """Return the cost and the nodes of the path between one row's endpoints, and how many nodes were reached."""
        cost, _, nodes, reached = self._search(sources, targets, row)
        return cost, nodes, reached

    def from_one(self, sources: Arcs, row: int, targets: Arcs, *, backwards: bool = False) -> tuple[Int64s, Int64s]:
        """Return the costs and extra weights between one endpoint and all of the others."""
        cost, extra_weight = np.empty((2, row_count(targets)), np.int64)
        with self._workspaces.lent(self.forward) as space:
            one_to_all(self.backward if backwards else self.forward, space.forward_side, sources, row)
            read_targets(space.forward_side, targets, cost, extra_weight)
        return cost, extra_weight

    def pairs(self, sources: Arcs, targets: Arcs, groups: "PairGroups", cost: Int64s, extra_weight: Int64s) -> None:
        shared, others = (targets, sources) if groups.backwards else (sources, targets)

        def work(start: int, stop: int) -> None:
            for group in range(start, stop):
                rows = groups.rows[groups.first[group] : groups.first[group + 1]]
                if len(rows) >= PAIRS_PER_SWEEP:
                    endpoints = some_rows(others, rows)
                    cost[rows], extra_weight[rows] = self.from_one(
                        shared, int(rows[0]), endpoints, backwards=groups.backwards
                    )
                else:
                    for row in rows.tolist():
                        cost[row], extra_weight[row], _, _ = self._search(sources, targets, row)

        in_parallel(work, len(groups.first) - 1, self._worth_a_thread)

    def table(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        backwards = row_count(targets) < row_count(sources)
        if backwards:
            sources, targets, cost, extra_weight = targets, sources, cost.T, extra_weight.T

        def work(start: int, stop: int) -> None:
            for row in range(start, stop):
                cost[row], extra_weight[row] = self.from_one(sources, row, targets, backwards=backwards)

        in_parallel(work, len(cost), self._worth_a_thread)

    def _search(self, sources: Arcs, targets: Arcs, row: int) -> tuple[int, int, Int32s, int]:
        with self._workspaces.lent(self.forward) as space:
            cost, extra_weight, count = dijkstra_path(
                self.forward,
                self.backward,
                space.forward_side,
                space.backward_side,
                sources,
                targets,
                row,
                space.nodes,
            )
            reached = space.forward_side.reached_count.item() + space.backward_side.reached_count.item()
            return cost, extra_weight, space.nodes[:count].copy(), reached


class PairGroups:
    """Pairs grouped by the endpoint that they share, so that ten thousand homes and one clinic need one search."""

    def __init__(self, endpoints: Arcs, *, backwards: bool) -> None:
        self.backwards = backwards
        degree = np.diff(endpoints.first_out)
        rows = np.flatnonzero(degree)  # An endpoint with no arcs has no path, and needs no search.
        # Equal endpoints sort together by their first arc. An unequal one in between only splits a group.
        first_arc = endpoints.first_out[rows]
        self.rows = rows[np.lexsort((endpoints.weight[first_arc], endpoints.head[first_arc]))]
        is_new = np.ones(len(rows) + 1, np.bool_)
        is_new[1:-1] = degree[self.rows[1:]] != degree[self.rows[:-1]]
        alike = np.flatnonzero(~is_new)
        if len(alike):
            this, last = some_rows(endpoints, self.rows[alike]), some_rows(endpoints, self.rows[alike - 1])
            differs = (this.head != last.head) | (this.weight != last.weight) | (this.extra_weight != last.extra_weight)
            is_new[alike] = np.logical_or.reduceat(differs, this.first_out[:-1])
        self.first = np.flatnonzero(is_new)
        self.sweeps = float(np.minimum(np.diff(self.first) / PAIRS_PER_SWEEP, 1).sum())
