"""A contraction hierarchy with, once they are built, hub labels on top, and the jobs that it answers."""

import numpy as np

from halfway.search.arcs import Arcs, row_count, span_of
from halfway.search.dijkstra.frontier import Found, new_workspace
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.queries import hierarchy_pairs, hierarchy_path
from halfway.search.hierarchy.unpacking import Trail, new_trail
from halfway.search.labels.buckets import fill_buckets, scan_buckets, search_spaces
from halfway.search.labels.labels import Labels, build_labels, empty_labels, labels_of_ends, new_label_scratch
from halfway.search.labels.queries import label_pairs, label_path
from halfway.support.arrays import Int64s
from halfway.support.memory import memory_bytes
from halfway.support.threads import ScratchPool, in_parallel

_MOST_LABEL_BYTES = 4 << 30
_ENDS_AT_ONCE = 16_384  # Bounds the memory for the labels and buckets of a table's ends.
_CELLS_WORTH_A_THREAD = 50_000


class Index:
    """Safe to share between threads, but only one at a time may add labels."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self.labels: tuple[Labels, Labels] | None = None
        self.labels_tried = False
        self._workspaces = ScratchPool(lambda: new_workspace(hierarchy.up))
        self._trails = ScratchPool(lambda: new_trail(len(hierarchy.rank)))
        self._label_scratches = ScratchPool(lambda: new_label_scratch(len(hierarchy.rank)))

    def add_labels(self) -> None:
        """Build the labels if they fit in a quarter of the memory, and in 4 GiB."""
        if not self.labels_tried:
            self.labels = build_labels(
                self.hierarchy, self._label_scratches, min(memory_bytes() // 4, _MOST_LABEL_BYTES)
            )
            self.labels_tried = True

    def path(self, sources: Arcs, targets: Arcs, row: int) -> Found:
        trail = self._trails.take()
        while (found := self._trace(sources, targets, row, trail))[1] > len(trail.nodes):
            trail = new_trail(found[1])  # Only by going round cycles of zero weight is a path longer than the graph.
        nodes = trail.nodes[: found[1]].copy()
        self._trails.give_back(trail)
        return found[0], nodes

    def _trace(self, sources: Arcs, targets: Arcs, row: int, trail: Trail) -> tuple[int, int]:
        # A `with` block would take a tenth of the time of a whole path.
        if self.labels is None:
            space = self._workspaces.take()
            found = hierarchy_path(
                self.hierarchy, space.forward_side, space.backward_side, sources, targets, row, trail
            )
            self._workspaces.give_back(space)
        else:
            scratch = self._label_scratches.take()
            found = label_path(self.hierarchy, *self.labels, scratch.cost, sources, targets, row, trail)
            self._label_scratches.give_back(scratch)
        return found

    def pairs(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        labels = self.labels

        def work(start: int, stop: int) -> None:
            job = (
                span_of(sources, start, stop),
                span_of(targets, start, stop),
                cost[start:stop],
                extra_weight[start:stop],
            )
            if labels is None:
                with self._workspaces.lent() as space:
                    hierarchy_pairs(self.hierarchy, space.forward_side, space.backward_side, *job)
            else:
                with self._label_scratches.lent() as scratch:
                    label_pairs(labels[0], labels[1], self.hierarchy.rank, scratch.cost, *job)

        in_parallel(work, len(cost), 50 if labels is None else 1000)

    def table(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        if row_count(targets) <= _ENDS_AT_ONCE:
            self._narrow_table(sources, targets, cost, extra_weight)
            return
        for left in range(0, row_count(targets), _ENDS_AT_ONCE):
            right = min(left + _ENDS_AT_ONCE, row_count(targets))
            block = [np.empty_like(sums[:, left:right]) for sums in (cost, extra_weight)]
            self._narrow_table(sources, span_of(targets, left, right), *block)
            cost[:, left:right], extra_weight[:, left:right] = block

    def _narrow_table(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        buckets = fill_buckets(self._labels_of(targets, as_targets=True), len(self.hierarchy.rank))

        def work(start: int, stop: int) -> None:
            for top in range(start, stop, _ENDS_AT_ONCE):
                bottom = min(top + _ENDS_AT_ONCE, stop)
                labels = self._labels_of(span_of(sources, top, bottom), as_targets=False)
                scan_buckets(labels, buckets, cost[top:bottom], extra_weight[top:bottom])

        in_parallel(work, len(cost), 1 + _CELLS_WORTH_A_THREAD // (row_count(targets) + 500))

    def _labels_of(self, ends: Arcs, *, as_targets: bool) -> Labels:
        """Return a label for each end: merged from the nodes' labels, or else found by climbing the hierarchy."""
        index = self.hierarchy
        if self.labels is not None:
            with self._label_scratches.lent() as scratch:
                return labels_of_ends(ends, index.rank, self.labels[as_targets], scratch)
        links, opposite = (index.down, index.up) if as_targets else (index.up, index.down)
        size = 256
        with self._workspaces.lent() as space:
            while True:
                out = empty_labels(row_count(ends), row_count(ends) * size)
                if search_spaces(links, opposite, index.rank, space.forward_side, ends, out) == row_count(ends):
                    return out
                size *= 4
