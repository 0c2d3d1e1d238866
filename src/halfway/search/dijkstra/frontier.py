"""The state of one Dijkstra search, and its steps. It is reused, and clearing it costs only what the search touched."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, NONE, Arcs, row_count
from halfway.search.dijkstra.heap import Heap, least_cost, new_heap, pop, push
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import step


class Frontier(NamedTuple):
    """The state of one of Dijkstra's searches: each node's cost so far, and the queue."""

    cost: Int64s  # INFINITY until reached. A node's extra weight and parent mean something only from then on.
    extra_weight: Int64s
    parent: Int32s  # NONE where the search began.
    reached: Int32s  # The first reached_count[0] are the nodes to clear.
    reached_count: Int32s
    queue: Heap


def new_frontier(arcs: Arcs) -> Frontier:
    nodes = len(arcs.first_out) - 1
    return Frontier(
        np.full(nodes, INFINITY, np.int64),
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int32),
        np.empty(nodes, np.int32),
        np.zeros(1, np.int32),
        # Each arc is relaxed at most once, and an endpoint has at most a few arcs for each arc or node.
        new_heap(3 * len(arcs.head) + 2 * nodes + 16),
    )


@step
def clear(side: Frontier) -> None:
    for i in range(side.reached_count[0]):
        side.cost[side.reached[i]] = INFINITY
    side.reached_count[0] = 0
    side.queue.size[0] = 0


@step
def reach(side: Frontier, node: int, cost: int, extra_weight: int, parent: int) -> None:
    """Record a way to the node, if it is cheaper than the best so far."""
    if cost < side.cost[node]:
        if side.cost[node] == INFINITY:
            side.reached[side.reached_count[0]] = node
            side.reached_count[0] += 1
        side.cost[node], side.extra_weight[node], side.parent[node] = cost, extra_weight, parent
        push(side.queue, node, cost)


@step
def begin(side: Frontier, endpoints: Arcs, row: int) -> None:
    """Start a new search from one of the endpoints."""
    clear(side)
    for arc in range(endpoints.first_out[row], endpoints.first_out[row + 1]):
        reach(side, endpoints.head[arc], endpoints.weight[arc], endpoints.extra_weight[arc], NONE)


@step
def take_cheapest(side: Frontier) -> int:
    """Take the cheapest node off the queue, or return NONE for an outdated entry."""
    # Weights are never negative, so the cheapest node's cost is final.
    cost = least_cost(side.queue)
    node = pop(side.queue)
    return node if cost == side.cost[node] else NONE


@step
def relax(arcs: Arcs, side: Frontier, node: int) -> None:
    cost, extra_weight = side.cost[node], side.extra_weight[node]
    for arc in range(arcs.first_out[node], arcs.first_out[node + 1]):
        reach(side, arcs.head[arc], cost + arcs.weight[arc], extra_weight + arcs.extra_weight[arc], node)


@step
def trace(forward_side: Frontier, backward_side: Frontier, meeting: int, nodes: Int32s) -> int:
    """Write the path on which the two searches met into `nodes`, and return how many there are."""
    count, node = 0, meeting
    while node != NONE:
        count, node = count + 1, forward_side.parent[node]
    node = meeting
    for i in range(count - 1, -1, -1):
        nodes[i], node = node, forward_side.parent[node]
    node = backward_side.parent[meeting]
    while node != NONE:
        nodes[count] = node
        count, node = count + 1, backward_side.parent[node]
    return count


Found = tuple[int, Int32s]  # A path's cost and nodes. There are no nodes where there is no path.


class Workspace(NamedTuple):
    """One thread's scratch for a search from both ends."""

    forward_side: Frontier
    backward_side: Frontier
    nodes: Int32s


def new_workspace(arcs: Arcs) -> Workspace:
    return Workspace(new_frontier(arcs), new_frontier(arcs), np.empty(2 * row_count(arcs), np.int32))
