"""A contraction hierarchy with what has been built on top of it, and the jobs that it answers."""

import math
import sys
from collections.abc import Callable
from functools import cached_property

import numpy as np

from halfway.search.arcs import Arcs, at_node, row_count, some_rows, span_of
from halfway.search.dijkstra.frontier import Found
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.hierarchy.queries import hierarchy_pairs, hierarchy_path
from halfway.search.hierarchy.unpacking import NOT_UNPACKED, UnpackedShortcuts, new_path_buffer
from halfway.search.hierarchy.upward import new_upward_search
from halfway.search.labels.buckets import TARGETS_AT_ONCE, Buckets, buckets_of, fill_block
from halfway.search.labels.labels import BACKWARD, FORWARD, NO_LABELS, Labels, new_label_scratch
from halfway.search.labels.queries import label_pairs, label_path
from halfway.search.labels.search_spaces import SearchSpaces, search_spaces
from halfway.search.node_lists import NodeLister, NodeObjects
from halfway.support.arrays import Int64s
from halfway.support.kernels import bound
from halfway.support.threads import ScratchPool, Span, WorkerPool, in_parallel, spans

_ENDPOINTS_AT_ONCE = 8192  # Bounds the memory for the search spaces of a table's rows, and its columns' buckets.
_ENDPOINTS_WORTH_A_THREAD = 64
_PAIRS_WORTH_ORDERING = 1000
_PAIRS_AT_ONCE = 100_000  # Bounds the memory for reordered endpoints, and the wait after Ctrl-C.


class Index:
    """It never changes, and is safe to share between threads."""

    def __init__(
        self, hierarchy: Hierarchy, labels: Labels = NO_LABELS, unpacked: UnpackedShortcuts = NOT_UNPACKED
    ) -> None:
        self.hierarchy, self.labels, self.unpacked = hierarchy, labels, unpacked
        self._is_mostly_labelled = 2 * labels.rank_count > len(hierarchy.rank)
        self._queries = ScratchPool(lambda: _QueryState(hierarchy, labels, unpacked))

    def path(self, sources: Arcs, targets: Arcs, row: int) -> Found:
        query = self._queries.take()  # A `with` block would take a tenth of the time of a whole path.
        while (found := query.path_for(sources, targets, row))[1] > len(query.nodes):
            query.make_room(found[1])
        nodes = query.nodes[: found[1]].copy()
        self._queries.give_back(query)
        return found[0], nodes

    def path_between_nodes(self, source: int, target: int) -> tuple[int, list[int]]:
        """Return what `path` does, for two valid nodes and as a list, without the cost of making endpoints."""
        query = self._queries.take()
        query.source[0], query.target[0] = source, target
        while (found := query.path_between_nodes())[1] > len(query.nodes):
            query.make_room(found[1])
        nodes = (query.first_nodes or self._start_listing(query))(found[1])
        self._queries.give_back(query)
        return found[0], nodes

    def _start_listing(self, query: "_QueryState") -> Callable[[int], list[int]]:
        """Choose how a thread's paths become lists. Shortcuts are unpacked only where there are many paths."""
        nodes = query.nodes
        if len(self.unpacked.first) and sys.maxsize > 2**32:
            query.first_nodes = NodeLister(self._node_objects, nodes).first
        else:
            query.first_nodes = lambda count: nodes[:count].tolist()
        return query.first_nodes

    @cached_property
    def _node_objects(self) -> NodeObjects:
        return NodeObjects(len(self.hierarchy.rank))

    def pairs(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        """Write the cost and the extra weight between each source and the target in the same row."""
        if self._is_mostly_labelled or len(cost) < _PAIRS_WORTH_ORDERING:
            self._pairs(sources, targets, cost, extra_weight)
            return
        order = _order_by_locality(sources, targets, len(self.hierarchy.rank))
        for start, stop in _blocks(len(order), _PAIRS_AT_ONCE):
            rows, sums = order[start:stop], np.empty((2, stop - start), np.int64)
            self._pairs(some_rows(sources, rows), some_rows(targets, rows), sums[0], sums[1])
            cost[rows], extra_weight[rows] = sums

    def _pairs(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        def work(start: int, stop: int) -> None:
            endpoints = span_of(sources, start, stop), span_of(targets, start, stop)
            job = *endpoints, cost[start:stop], extra_weight[start:stop]
            with self._queries.lent() as query:
                if self.labels.rank_count:
                    label_pairs(self.hierarchy, self.labels, query.scratch.cost, query.forward, query.backward, *job)
                else:
                    hierarchy_pairs(self.hierarchy, query.forward, query.backward, *job)

        in_parallel(work, len(cost), 1000 if self._is_mostly_labelled else 50)

    def table(self, sources: Arcs, targets: Arcs, cost: Int64s, extra_weight: Int64s) -> None:
        with WorkerPool() as workers:
            for left, right in _blocks(row_count(targets), _ENDPOINTS_AT_ONCE):
                columns = self._column_blocks(workers, span_of(targets, left, right), left)
                for top, bottom in _blocks(row_count(sources), _ENDPOINTS_AT_ONCE):
                    block = cost[top:bottom], extra_weight[top:bottom]
                    self._fill_rows(workers, span_of(sources, top, bottom), columns, *block)

    def search_spaces(self, endpoints: Arcs, direction: int) -> SearchSpaces:
        """Return each endpoint's hubs, FORWARD as a source or BACKWARD as a target."""
        with self._queries.lent() as query:
            return search_spaces(self.hierarchy, self.labels, query.forward, query.scratch, endpoints, direction)

    def _column_blocks(self, workers: WorkerPool, targets: Arcs, left: int) -> dict[int, Buckets]:
        """Return the buckets of each block of targets, by its first column."""

        def work(start: int, stop: int) -> Buckets:
            spaces = self.search_spaces(span_of(targets, start, stop), BACKWARD)
            with self._queries.lent() as query:
                return buckets_of(spaces, query.scratch.label_count)

        blocks = _blocks(row_count(targets), TARGETS_AT_ONCE)
        return {left + start: block for (start, _), block in zip(blocks, workers.each(work, blocks), strict=True)}

    def _fill_rows(
        self, workers: WorkerPool, sources: Arcs, columns: dict[int, Buckets], cost: Int64s, extra_weight: Int64s
    ) -> None:
        def work(start: int, stop: int) -> None:
            rows = self.search_spaces(span_of(sources, start, stop), FORWARD)
            with self._queries.lent() as query:
                for left, block in columns.items():
                    fill_block(rows, block, query.scratch.label_count, left, cost[start:stop], extra_weight[start:stop])

        workers.each(work, spans(len(cost), _ENDPOINTS_WORTH_A_THREAD))


def _order_by_locality(sources: Arcs, targets: Arcs, node_count: int) -> Int64s:
    """Return an order of the rows in which neighbouring rows tend to search the same nodes.

    Searches of a large hierarchy mostly wait for memory. Where nearby nodes have nearby numbers, it halves their time.
    """
    source, target = (
        endpoints.head.take(endpoints.first_out[:-1], mode="clip") if len(endpoints.head) else endpoints.first_out[:-1]
        for endpoints in (sources, targets)
    )
    nodes_per_band = 1 + 3 * node_count // math.isqrt(len(source))
    return np.argsort((source // nodes_per_band).astype(np.int64) << 32 | target.view(np.uint32))


def _blocks(count: int, size: int) -> list[Span]:
    return [(start, min(start + size, count)) for start in range(0, count, size)]


class _QueryState:
    """One thread's scratch, with the kernel for paths bound to it."""

    path: Callable[[Arcs, Arcs, int], tuple[int, int]]
    path_between_nodes: Callable[[], tuple[int, int]]  # From `source[0]` to `target[0]`.
    first_nodes: Callable[[int], list[int]] | None  # Returns so many of `nodes` as a list.
    _last: tuple[Arcs | None, Arcs | None]
    _path_of_last: Callable[[int], tuple[int, int]] | None

    def __init__(self, hierarchy: Hierarchy, labels: Labels, unpacked: UnpackedShortcuts) -> None:
        node_count = len(hierarchy.rank)
        self.forward, self.backward = new_upward_search(node_count), new_upward_search(node_count)
        self.scratch = new_label_scratch(node_count)
        self._kernel: Callable[..., tuple[int, int]] = label_path if labels.rank_count else hierarchy_path
        with_labels = (labels, self.scratch.cost) if labels.rank_count else ()
        self._arguments = (hierarchy, *with_labels, unpacked, self.forward, self.backward)
        self._endpoints = at_node(0), at_node(0)
        self.source, self.target = (endpoint.head.data for endpoint in self._endpoints)
        self.make_room(node_count)

    def path_for(self, sources: Arcs, targets: Arcs, row: int) -> tuple[int, int]:
        """Call `path`. Endpoints that come twice running are scratch of the caller's, and are bound to the kernel."""
        if sources is not self._last[0] or targets is not self._last[1]:
            self._last, self._path_of_last = (sources, targets), None
            return self.path(sources, targets, row)
        if self._path_of_last is None:
            self._path_of_last = bound(self._kernel, *self._arguments, self._buffer, sources, targets)
        return self._path_of_last(row)

    def make_room(self, node_count: int) -> None:
        """Only by going round cycles of zero weight has a path more nodes than the graph."""
        self._buffer = buffer = new_path_buffer(node_count)
        self._last, self._path_of_last = (None, None), None
        self.nodes, self.first_nodes = buffer.nodes, None
        self.path = bound(self._kernel, *self._arguments, buffer)
        self.path_between_nodes = bound(self._kernel, *self._arguments, buffer, *self._endpoints, 0)
