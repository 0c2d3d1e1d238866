"""Strongly connected components: the sets of nodes that can all reach each other."""

import numpy as np

from halfway.search.arcs import NONE
from halfway.support.arrays import Int32s, Ints, group_by
from halfway.support.kernels import kernel


def strong_components(node_count: int, tail: Ints, head: Ints) -> Int32s:
    """Return each node's component, named after one of its nodes."""
    first_out, order = group_by(tail, node_count)
    component, number, low, parent, waiting = np.full((5, node_count), NONE, np.int32)
    first_out32 = first_out.astype(np.int32)
    _tarjan(first_out32, head[order].astype(np.int32), first_out32.copy(), number, low, parent, waiting, component)
    return np.array(component)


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
