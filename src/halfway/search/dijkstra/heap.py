"""A binary heap of nodes by cost. A node whose cost falls is pushed again, and its old entry is skipped when popped."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import step


class Heap(NamedTuple):
    """Entries 1 .. size[0] are in use, and the children of entry i are 2i and 2i + 1."""

    cost: Int64s
    node: Int32s
    size: Int32s


def new_heap(capacity: int) -> Heap:
    heap = Heap(np.empty(capacity + 2, np.int64), np.empty(capacity + 2, np.int32), np.zeros(1, np.int32))
    heap.cost[0] = -INFINITY  # Stops every climb at the root.
    return heap


@step
def least_cost(heap: Heap) -> int:
    """Return the least cost in the heap, or INFINITY if it is empty."""
    cost: int = heap.cost[1] if heap.size[0] else INFINITY
    return cost


@step
def push(heap: Heap, node: int, cost: int) -> None:
    heap.size[0] += 1
    _climb(heap, heap.size[0], node, cost)


@step
def pop(heap: Heap) -> int:
    """Remove the cheapest entry and return its node."""
    cheapest: int = heap.node[1]
    last = heap.size[0]
    heap.size[0] = last - 1
    # Sinking the hole to a leaf needs no unpredictable branch, and the last entry seldom climbs far from there.
    hole = 1
    while 2 * hole < last:
        child = 2 * hole + (heap.cost[2 * hole + 1] < heap.cost[2 * hole])
        heap.cost[hole], heap.node[hole] = heap.cost[child], heap.node[child]
        hole = child
    _climb(heap, hole, heap.node[last], heap.cost[last])
    return cheapest


@step
def _climb(heap: Heap, hole: int, node: int, cost: int) -> None:
    while cost < heap.cost[hole >> 1]:
        heap.cost[hole], heap.node[hole] = heap.cost[hole >> 1], heap.node[hole >> 1]
        hole >>= 1
    heap.cost[hole], heap.node[hole] = cost, node
