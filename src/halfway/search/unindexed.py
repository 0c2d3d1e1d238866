"""Jobs answered by Dijkstra's algorithm alone, for when an index would not pay."""

import numpy as np

from halfway.arrays import Int32s, Int64s
from halfway.search.dijkstra import dijkstra_path, read_off, sweep
from halfway.search.links import Links, row_count, some_rows
from halfway.search.workspace import Found, new_workspace
from halfway.threads import ScratchPool, in_parallel

PAIRS_PER_SWEEP = 3  # Searching from both ends settles about a third of a road network.
_NODES_WORTH_A_THREAD = 20_000


class Unindexed:
    """Safe to share between threads."""

    def __init__(self, forward: Links, backward: Links) -> None:
        self._forward, self._backward = forward, backward
        self._workspaces = ScratchPool(lambda: new_workspace(forward))
        self._worth_a_thread = 1 + _NODES_WORTH_A_THREAD // (row_count(forward) + 1)

    def path(self, sources: Links, targets: Links, row: int) -> Found:
        cost, _, nodes = self._search(sources, targets, row)
        return cost, nodes

    def from_one(self, sources: Links, row: int, targets: Links, *, backwards: bool = False) -> tuple[Int64s, Int64s]:
        """Return the costs and tallies between one end and all of the others."""
        cost, tally = np.empty((2, row_count(targets)), np.int64)
        with self._workspaces.lent() as space:
            sweep(self._backward if backwards else self._forward, space.ahead, sources, row)
            read_off(space.ahead, targets, cost, tally)
        return cost, tally

    def pairs(self, sources: Links, targets: Links, plan: "Plan", cost: Int64s, tally: Int64s) -> None:
        shared, others = (targets, sources) if plan.backwards else (sources, targets)

        def work(start: int, stop: int) -> None:
            for group in range(start, stop):
                rows = plan.rows[plan.first[group] : plan.first[group + 1]]
                if len(rows) >= PAIRS_PER_SWEEP:
                    ends = some_rows(others, rows)
                    cost[rows], tally[rows] = self.from_one(shared, int(rows[0]), ends, backwards=plan.backwards)
                else:
                    for row in rows.tolist():
                        cost[row], tally[row], _ = self._search(sources, targets, row)

        in_parallel(work, len(plan.first) - 1, self._worth_a_thread)

    def table(self, sources: Links, targets: Links, cost: Int64s, tally: Int64s) -> None:
        backwards = row_count(targets) < row_count(sources)
        if backwards:
            sources, targets, cost, tally = targets, sources, cost.T, tally.T

        def work(start: int, stop: int) -> None:
            for row in range(start, stop):
                cost[row], tally[row] = self.from_one(sources, row, targets, backwards=backwards)

        in_parallel(work, len(cost), self._worth_a_thread)

    def _search(self, sources: Links, targets: Links, row: int) -> tuple[int, int, Int32s]:
        with self._workspaces.lent() as space:
            cost, tally, count = dijkstra_path(
                self._forward, self._backward, space.ahead, space.behind, sources, targets, row, space.nodes
            )
            return cost, tally, space.nodes[:count].copy()


class Plan:
    """Pairs grouped by the end that they share, so that ten thousand homes and one clinic need one sweep."""

    def __init__(self, ends: Links, *, backwards: bool) -> None:
        self.backwards = backwards
        degree = np.diff(ends.first_out)
        rows = np.flatnonzero(degree)  # An end with no links has no path, and needs no search.
        # Equal ends sort together by their first link. An unequal one in between only splits a group.
        first_link = ends.first_out[rows]
        self.rows = rows[np.lexsort((ends.weight[first_link], ends.head[first_link]))]
        is_new = np.ones(len(rows) + 1, np.bool_)
        is_new[1:-1] = degree[self.rows[1:]] != degree[self.rows[:-1]]
        alike = np.flatnonzero(~is_new)
        if len(alike):
            this, last = some_rows(ends, self.rows[alike]), some_rows(ends, self.rows[alike - 1])
            differs = (this.head != last.head) | (this.weight != last.weight) | (this.tally != last.tally)
            is_new[alike] = np.logical_or.reduceat(differs, this.first_out[:-1])
        self.first = np.flatnonzero(is_new)
        self.sweeps = float(np.minimum(np.diff(self.first) / PAIRS_PER_SWEEP, 1).sum())
