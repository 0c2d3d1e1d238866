"""Connected components: strong ones, whose nodes can all reach each other, and weak ones, which ignore direction."""

import numpy as np

from halfway.search.arcs import NONE
from halfway.support.arrays import Int32s, Ints, offsets
from halfway.support.kernels import kernel, step


def strong_components(node_count: int, tail: Ints, head: Ints) -> Int32s:
    """Return each node's component, named after one of its nodes."""
    if (tail[1:] < tail[:-1]).any():
        head = head[np.argsort(tail, kind="stable")]
    first_out = offsets(np.bincount(tail, minlength=node_count))
    component, number, low, parent, waiting = np.full((5, node_count), NONE, np.int32)
    first_out32 = first_out.astype(np.int32)
    _tarjan(first_out32, head.astype(np.int32), first_out32.copy(), number, low, parent, waiting, component)
    return np.array(component)


def joined_components(node_count: int, ends: Int32s) -> Int32s:
    """Return each node's weak component, named after its lowest node. `ends` has a row of two nodes for each edge."""
    component = np.arange(node_count, dtype=np.int32)
    _unite(np.array(ends, np.int32, order="C"), component)
    return component


@kernel
def _unite(ends: Int32s, parent: Int32s) -> None:
    """Union-find. A node's parent is never above it, so one pass upwards then points each at its root."""
    for edge in range(len(ends)):
        one, other = _root(parent, ends[edge, 0]), _root(parent, ends[edge, 1])
        parent[max(one, other)] = min(one, other)
    for node in range(len(parent)):
        parent[node] = parent[parent[node]]


@step
def _root(parent: Int32s, node: int) -> int:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


@kernel
def _tarjan(
    first_out: Int32s,
    head: Int32s,
    next_arc: Int32s,
    number: Int32s,
    low: Int32s,
    parent: Int32s,
    waiting: Int32s,
    component: Int32s,
) -> None:
    """Tarjan's depth-first search, with `parent` and `next_arc` in place of recursion."""
    numbered = waiting_count = 0
    for root in range(len(component)):
        node = root if number[root] == NONE else NONE
        while node != NONE:
            if number[node] == NONE:
                number[node] = low[node] = numbered
                waiting[waiting_count] = node
                numbered, waiting_count = numbered + 1, waiting_count + 1
            if next_arc[node] < first_out[node + 1]:
                other = head[next_arc[node]]
                if number[other] == NONE:  # The arc is looked at again on the way back.
                    parent[other], node = node, other
                    continue
                if component[other] == NONE:
                    low[node] = min(low[node], low[other])
                next_arc[node] += 1
                continue
            while low[node] == number[node] and component[node] == NONE:
                waiting_count -= 1
                component[waiting[waiting_count]] = node
            node = parent[node]
