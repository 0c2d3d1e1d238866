"""The few cheapest of many sources, for every node at once: Dijkstra's algorithm with several labels a node.

A source that is not among a node's cheapest few is not among those of any node that it reaches through that one. So
the search costs as much as one search for each label, however many sources there are.
"""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, TOO_FAR, Arcs, row_count
from halfway.search.dijkstra.heap import Heap, least_cost, new_heap, pop, push
from halfway.support.arrays import Bools, Int32s, Int64s
from halfway.support.kernels import int64, kernel, step, unsigned

BYTES_A_LABEL = 21


class MarkedArcs(NamedTuple):
    """Arcs or endpoints, of which some are marked. A label says whether its path has a marked arc."""

    arcs: Arcs
    is_marked: Bools


class SourceLabels(NamedTuple):
    """Each row has the labels of different sources, ordered by cost and then by source. The rest cost INFINITY."""

    cost: Int64s
    extra_weight: Int64s
    source: Int32s
    is_marked: Bools


def nearest_sources(graph: MarkedArcs, sources: MarkedArcs, count: int) -> SourceLabels:
    """Return for each node the labels of its `count` cheapest sources."""
    labels = _no_labels(row_count(graph.arcs), count)
    room = count * int(np.diff(graph.arcs.first_out).max(initial=0))
    queue = new_heap(len(sources.arcs.head) + room + 1024)
    _begin(sources, labels, queue)
    while not _settle(graph, labels, queue, room):
        queue = Heap(np.tile(queue.cost, 2), np.tile(queue.node, 2), queue.size)
    return labels


def labels_at(labels: SourceLabels, targets: MarkedArcs) -> SourceLabels:
    """Return the labels of each target, from those of the nodes that it has arcs to."""
    found = _no_labels(row_count(targets.arcs), labels.cost.shape[1])
    _read_targets(labels, targets, found)
    return found


def _no_labels(*shape: int) -> SourceLabels:
    cost, source = np.full(shape, INFINITY, np.int64), np.full(shape, NONE, np.int32)
    return SourceLabels(cost, np.zeros(shape, np.int64), source, np.zeros(shape, np.bool_))


@kernel
def _begin(sources: MarkedArcs, labels: SourceLabels, queue: Heap) -> None:
    arcs = sources.arcs
    for source in range(len(arcs.first_out) - 1):
        for arc in range(arcs.first_out[source], arcs.first_out[source + 1]):
            node = int64(arcs.head[arc])
            if _offer(labels, node, arcs.weight[arc], arcs.extra_weight[arc], source, sources.is_marked[arc]):
                push(queue, node, arcs.weight[arc])


@kernel
def _settle(graph: MarkedArcs, labels: SourceLabels, queue: Heap, room: int) -> bool:
    """Relax labels until the queue is empty, and return True; or until it has too little room, and return False."""
    arcs = graph.arcs
    while queue.size[0] and queue.size[0] + room + 2 < len(queue.cost):
        cost = least_cost(queue)
        node = unsigned(pop(queue))
        while least_cost(queue) == cost and queue.node[1] == node:
            pop(queue)
        for i in range(labels.cost.shape[1]):
            if labels.cost[node, i] == cost:
                for arc in range(unsigned(arcs.first_out[node]), unsigned(arcs.first_out[node + 1])):
                    if _extend(labels, int64(node), i, graph, int64(arc), labels, int64(arcs.head[arc])):
                        push(queue, int64(arcs.head[arc]), cost + arcs.weight[arc])
    return bool(queue.size[0] == 0)


@kernel
def _read_targets(labels: SourceLabels, targets: MarkedArcs, found: SourceLabels) -> None:
    for target in range(len(found.cost)):
        for arc in range(targets.arcs.first_out[target], targets.arcs.first_out[target + 1]):
            node = int64(targets.arcs.head[arc])
            for i in range(labels.cost.shape[1]):
                if labels.cost[node, i] < TOO_FAR:
                    _extend(labels, node, i, targets, int64(arc), found, target)


@step
def _extend(labels: SourceLabels, node: int, i: int, by: MarkedArcs, arc: int, onto: SourceLabels, row: int) -> bool:
    """Offer a row the path of one of a node's labels followed by an arc."""
    cost = labels.cost[node, i] + by.arcs.weight[arc]
    extra_weight = labels.extra_weight[node, i] + by.arcs.extra_weight[arc]
    is_marked = labels.is_marked[node, i] | by.is_marked[arc]
    return _offer(onto, row, cost, extra_weight, int64(labels.source[node, i]), is_marked)


@step
def _offer(labels: SourceLabels, row: int, cost: int, extra_weight: int, source: int, is_marked: bool) -> bool:
    """Put a label in its place, instead of its source's dearer one or else the last. Return whether it has a place."""
    row, i = unsigned(row), labels.cost.shape[1] - 1
    if not _comes_before(labels, row, i, cost, source):
        return False
    for own in range(i):
        if labels.source[row, own] == source:
            if labels.cost[row, own] <= cost:
                return False
            i = own
            break
    while i and _comes_before(labels, row, i - 1, cost, source):
        labels.cost[row, i], labels.extra_weight[row, i] = labels.cost[row, i - 1], labels.extra_weight[row, i - 1]
        labels.source[row, i], labels.is_marked[row, i] = labels.source[row, i - 1], labels.is_marked[row, i - 1]
        i -= 1
    labels.cost[row, i], labels.extra_weight[row, i] = cost, extra_weight
    labels.source[row, i], labels.is_marked[row, i] = source, is_marked
    return True


@step
def _comes_before(labels: SourceLabels, row: int, i: int, cost: int, source: int) -> bool:
    return bool(cost < labels.cost[row, i] or (cost == labels.cost[row, i] and source < labels.source[row, i]))
