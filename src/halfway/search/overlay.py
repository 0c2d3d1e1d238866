"""The graph that remains while a hierarchy is being contracted: lists of arcs that can grow and shrink."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Int32s, Int64s
from halfway.kernels import step
from halfway.search.arcs import NONE
from halfway.search.links import Links


class Overlay(NamedTuple):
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
    tally: Int64s
    middle: Int32s  # The node that a shortcut skips, or NONE for an arc of the graph.
    hops: Int32s


_POOL = ("other", "weight", "tally", "middle", "hops")


def new_overlay(forward: Links, backward: Links) -> Overlay:
    sides = [forward] if backward is forward else [forward, backward]
    size = np.concatenate([np.diff(side.first_out) for side in sides])
    slots = int(size.sum())
    return Overlay(
        len(size) - (len(forward.first_out) - 1),
        np.cumsum(size, dtype=np.int64) - size,
        size,
        size.copy(),
        np.array([slots], np.int64),
        np.concatenate([side.head for side in sides]),
        np.concatenate([side.weight for side in sides]),
        np.concatenate([side.tally for side in sides]),
        np.full(slots, NONE, np.int32),
        np.ones(slots, np.int32),
    )


def with_more_room(overlay: Overlay) -> Overlay:
    """Return the overlay in a pool of twice the size."""
    grown = {}
    for name in _POOL:
        old = getattr(overlay, name)
        grown[name] = np.empty(2 * len(old) + 64, old.dtype)
        grown[name][: len(old)] = old
    return overlay._replace(**grown)  # type: ignore[arg-type]


@step
def slots_of(overlay: Overlay, lst: int) -> range:
    return range(overlay.start[lst], overlay.start[lst] + overlay.size[lst])


@step
def move_slot(overlay: Overlay, old: int, new: int) -> None:
    overlay.other[new], overlay.weight[new] = overlay.other[old], overlay.weight[old]
    overlay.tally[new], overlay.middle[new] = overlay.tally[old], overlay.middle[old]
    overlay.hops[new] = overlay.hops[old]


@step
def make_room(overlay: Overlay, lst: int, more: int) -> bool:
    """See that a list can take `more` arcs, by moving it to the end of the pool. Return False if the pool is full."""
    needed = overlay.size[lst] + more
    if needed <= overlay.room[lst]:
        return True
    room = needed + needed // 2
    if overlay.used[0] + room > len(overlay.other):
        return False
    for i in range(overlay.size[lst]):
        move_slot(overlay, overlay.start[lst] + i, overlay.used[0] + i)
    overlay.start[lst], overlay.room[lst] = overlay.used[0], room
    overlay.used[0] += room
    return True


@step
def add_shortcut(overlay: Overlay, lst: int, other: int, middle: int, first: int, second: int) -> None:
    """Join the arcs in two slots into a shortcut, in a list that has room. Of two to one node, the cheaper stays."""
    weight = overlay.weight[first] + overlay.weight[second]
    slot, end = overlay.start[lst], overlay.start[lst] + overlay.size[lst]
    while slot < end and overlay.other[slot] != other:
        slot += 1
    if slot == end:
        overlay.size[lst] += 1
    elif overlay.weight[slot] <= weight:
        return
    overlay.other[slot], overlay.weight[slot], overlay.middle[slot] = other, weight, middle
    overlay.tally[slot] = overlay.tally[first] + overlay.tally[second]
    overlay.hops[slot] = overlay.hops[first] + overlay.hops[second]
