"""The graph that remains while a hierarchy is being contracted: adjacency lists that can grow and shrink."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from halfway.errors import InputError
from halfway.search.arcs import NONE, Arcs, row_count
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import int64, kernel, step, unsigned

_MOST_SLOTS = 2**31 - 1
_MOST_HOPS = 2**16 - 1


class PreparationGraph(NamedTuple):
    """Each node has a list of the arcs that leave it and a list of those that enter it, all in one pool of slots.

    List l is the slots start[l] .. start[l] + size[l] - 1. Node v is left by list v and entered by list
    v + incoming_offset. In an undirected graph that offset is 0, so the two are one list. The lists of a contracted
    node are never changed again: they are its arcs in the hierarchy.
    """

    incoming_offset: int
    start: Int32s
    size: Int32s
    capacity: Int32s
    used: Int64s  # used[0] slots of the pool are handed out.
    neighbour: Int32s  # By slot, from here on: the node at the arc's other end.
    weight: Int64s
    middle: Int32s  # The node that a shortcut skips, or NONE for an arc of the graph.
    hops: NDArray[np.uint16]  # How many arcs of the graph it stands for, up to _MOST_HOPS. It only guides the order.


class SlotPool:
    """The one owner of a preparation graph's arrays, so that each is freed as soon as its successor is written."""

    def __init__(self, forward: Arcs, backward: Arcs) -> None:
        sides = [forward] if backward is forward else [forward, backward]
        size = np.concatenate([np.diff(side.first_out) for side in sides])
        slots = _countable(int(size.sum()))
        self.graph = PreparationGraph(
            len(size) - row_count(forward),
            np.cumsum(size, dtype=np.int32) - size,
            size,
            size.copy(),
            np.array([slots], np.int64),
            np.concatenate([side.head for side in sides]),
            np.concatenate([side.weight for side in sides]),
            np.full(slots, NONE, np.int32),
            np.ones(slots, np.uint16),
        )

    def make_room(self, free_share: float) -> None:
        """Close the gaps that moved and shrunken lists have left, and leave this share of the arcs in free slots."""
        size = self.graph.size
        in_use = int(size.sum())
        lists = np.arange(len(size), dtype=np.int32)
        slots = _countable(in_use + int((in_use + 4096) * free_share))
        for name in ("hops", "middle", "neighbour", "weight"):
            packed: dict[str, Any] = {name: self.take(name, lists, slots)}
            self.graph = self.graph._replace(**packed)
        self.graph.start[:] = np.cumsum(size, dtype=np.int32) - size
        self.graph.capacity[:], self.graph.used[0] = size, in_use

    def take(self, name: str, lists: Int32s, slots: int) -> NDArray[Any]:
        """Take a column out of the graph, and return its values for these lists at the start of a new array."""
        column = getattr(self.graph, name)
        packed, emptied = np.empty(slots, column.dtype), {name: np.empty(0, column.dtype)}
        _gather(self.graph.start, self.graph.size, lists, column, packed)
        self.graph = self.graph._replace(**emptied)  # type: ignore[arg-type]
        return packed


def _countable(slots: int) -> int:
    if slots > _MOST_SLOTS:
        raise InputError(f"The index of this graph would have over {_MOST_SLOTS:,} arcs. Use a part of the graph.")
    return slots


@kernel
def _gather(start: Int32s, size: Int32s, lists: Int32s, column: NDArray[Any], packed: NDArray[Any]) -> None:
    count = 0
    for adjacency in lists:
        for slot in range(start[adjacency], start[adjacency] + size[adjacency]):
            packed[count] = column[slot]
            count += 1


@step
def slots_of(graph: PreparationGraph, adjacency: int) -> range:
    start = unsigned(graph.start[unsigned(adjacency)])
    return range(start, start + unsigned(graph.size[unsigned(adjacency)]))


@step
def move_slot(graph: PreparationGraph, old: int, new: int) -> None:
    graph.neighbour[new], graph.weight[new] = graph.neighbour[old], graph.weight[old]
    graph.middle[new], graph.hops[new] = graph.middle[old], graph.hops[old]


@step
def reserve_slot(graph: PreparationGraph, adjacency: int) -> bool:
    """See that a list can take one more arc, by moving it to the end of the pool. Return False if the pool is full."""
    needed = graph.size[adjacency] + 1
    if needed <= graph.capacity[adjacency]:
        return True
    capacity = needed + needed // 2
    if graph.used[0] + capacity > len(graph.neighbour):
        return False
    for i in range(graph.size[adjacency]):
        move_slot(graph, graph.start[adjacency] + i, graph.used[0] + i)
    graph.start[adjacency], graph.capacity[adjacency] = graph.used[0], capacity
    graph.used[0] += capacity
    return True


@step
def add_shortcut(graph: PreparationGraph, adjacency: int, neighbour: int, middle: int, first: int, second: int) -> None:
    """Join the arcs in two slots into a shortcut, in a list that has room. Of two to one node, the cheaper stays."""
    weight = graph.weight[first] + graph.weight[second]
    slot, end = graph.start[adjacency], graph.start[adjacency] + graph.size[adjacency]
    while slot < end and graph.neighbour[slot] != neighbour:
        slot += 1
    if slot == end:
        graph.size[adjacency] += 1
    elif graph.weight[slot] <= weight:
        return
    graph.neighbour[slot], graph.weight[slot], graph.middle[slot] = neighbour, weight, middle
    graph.hops[slot] = min(int64(graph.hops[first]) + int64(graph.hops[second]), _MOST_HOPS)
