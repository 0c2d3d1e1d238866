"""The graph that remains while a hierarchy is being contracted: lists of arcs that can grow and shrink."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import NONE, Arcs
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import step


class PreparationGraph(NamedTuple):
    """Each node has a list of the arcs that leave it and a list of those that enter it, all in one pool.

    List l is the slots start[l] .. start[l] + size[l] - 1. Node v leaves by list v and is entered by list v + flip.
    In an undirected graph flip is 0, so the two are one list. The lists of a contracted node are never changed again:
    they are its arcs in the hierarchy.
    """

    flip: int
    start: Int64s
    size: Int32s
    room: Int32s
    used: Int64s  # used[0] slots of the pool are handed out.
    other: Int32s  # By slot, from here on: the node at the arc's other end.
    weight: Int64s
    extra_weight: Int64s
    middle: Int32s  # The node that a shortcut skips, or NONE for an arc of the graph.
    hops: Int32s


_POOL = ("other", "weight", "extra_weight", "middle", "hops")


def new_preparation_graph(forward: Arcs, backward: Arcs) -> PreparationGraph:
    sides = [forward] if backward is forward else [forward, backward]
    size = np.concatenate([np.diff(side.first_out) for side in sides])
    slots = int(size.sum())
    return PreparationGraph(
        len(size) - (len(forward.first_out) - 1),
        np.cumsum(size, dtype=np.int64) - size,
        size,
        size.copy(),
        np.array([slots], np.int64),
        np.concatenate([side.head for side in sides]),
        np.concatenate([side.weight for side in sides]),
        np.concatenate([side.extra_weight for side in sides]),
        np.full(slots, NONE, np.int32),
        np.ones(slots, np.int32),
    )


def with_more_room(graph: PreparationGraph) -> PreparationGraph:
    """Return the preparation graph in a pool of twice the size."""
    grown = {}
    for name in _POOL:
        old = getattr(graph, name)
        grown[name] = np.empty(2 * len(old) + 64, old.dtype)
        grown[name][: len(old)] = old
    return graph._replace(**grown)  # type: ignore[arg-type]


@step
def slots_of(graph: PreparationGraph, lst: int) -> range:
    return range(graph.start[lst], graph.start[lst] + graph.size[lst])


@step
def move_slot(graph: PreparationGraph, old: int, new: int) -> None:
    graph.other[new], graph.weight[new] = graph.other[old], graph.weight[old]
    graph.extra_weight[new], graph.middle[new] = graph.extra_weight[old], graph.middle[old]
    graph.hops[new] = graph.hops[old]


@step
def make_room(graph: PreparationGraph, lst: int, more: int) -> bool:
    """See that a list can take `more` arcs, by moving it to the end of the pool. Return False if the pool is full."""
    needed = graph.size[lst] + more
    if needed <= graph.room[lst]:
        return True
    room = needed + needed // 2
    if graph.used[0] + room > len(graph.other):
        return False
    for i in range(graph.size[lst]):
        move_slot(graph, graph.start[lst] + i, graph.used[0] + i)
    graph.start[lst], graph.room[lst] = graph.used[0], room
    graph.used[0] += room
    return True


@step
def add_shortcut(graph: PreparationGraph, lst: int, other: int, middle: int, first: int, second: int) -> None:
    """Join the arcs in two slots into a shortcut, in a list that has room. Of two to one node, the cheaper stays."""
    weight = graph.weight[first] + graph.weight[second]
    slot, end = graph.start[lst], graph.start[lst] + graph.size[lst]
    while slot < end and graph.other[slot] != other:
        slot += 1
    if slot == end:
        graph.size[lst] += 1
    elif graph.weight[slot] <= weight:
        return
    graph.other[slot], graph.weight[slot], graph.middle[slot] = other, weight, middle
    graph.extra_weight[slot] = graph.extra_weight[first] + graph.extra_weight[second]
    graph.hops[slot] = graph.hops[first] + graph.hops[second]
