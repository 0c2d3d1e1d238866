"""Which shortcuts the contraction of a node needs: those for which no witness, a path as cheap around it, is found."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Bools, Int32s, Int64s
from halfway.kernels import kernel, step
from halfway.search.arcs import INFINITY, TOO_FAR
from halfway.search.heap import Heap, least_cost, new_heap, pop, push
from halfway.search.overlay import Overlay, slots_of

# A search that gives up adds a needless shortcut, which costs speed but never exactness.
_MOST_PUSHES = 1000
_NO_TARGET = -1


class Scout(NamedTuple):
    """One thread's scratch for witness searches."""

    cost: Int64s  # INFINITY between searches.
    to_beat: Int64s  # For a target with no witness yet, the cost by way of the contracted node. Else _NO_TARGET.
    last_arc: Int64s  # For a target, the weight of the cheapest other arc into it.
    reached: Int32s
    queue: Heap


class Round(NamedTuple):
    """Nodes to contract at once, no two of them neighbours."""

    node: Int32s
    is_in: Bools  # By node.
    first_pair: Int64s  # The i-th node's pairs of arcs, in times out, start at this index of `needed`.
    needed: Bools


def new_scout(node_count: int) -> Scout:
    return Scout(
        np.full(node_count, INFINITY, np.int64),
        np.full(node_count, _NO_TARGET, np.int64),
        np.empty(node_count, np.int64),
        np.empty(max(node_count, _MOST_PUSHES) + 1, np.int32),
        new_heap(_MOST_PUSHES + 1),
    )


@kernel
def find_shortcuts(overlay: Overlay, todo: Round, scout: Scout, start: int, stop: int) -> None:
    """Fill in `needed` for some of a round's nodes. The overlay is only read."""
    for i in range(start, stop):
        _try_contracting(overlay, todo, scout, todo.node[i], todo.first_pair[i])


@step
def _try_contracting(overlay: Overlay, todo: Round, scout: Scout, node: int, pair: int) -> None:
    for leaving in slots_of(overlay, node):
        scout.last_arc[overlay.other[leaving]] = _cheapest_arc_into(overlay, overlay.other[leaving], node)
    for entering in slots_of(overlay, node + overlay.flip):
        for leaving in slots_of(overlay, node):
            through = overlay.weight[entering] + overlay.weight[leaving]
            # An undirected shortcut serves both ways, so each pair of neighbours is looked at once.
            counts = overlay.other[leaving] != overlay.other[entering] if overlay.flip else leaving > entering
            if counts and through < TOO_FAR:
                scout.to_beat[overlay.other[leaving]] = through
        _seek_witnesses(overlay, todo.is_in, scout, overlay.other[entering], node)
        for leaving in slots_of(overlay, node):
            todo.needed[pair] = scout.to_beat[overlay.other[leaving]] != _NO_TARGET
            scout.to_beat[overlay.other[leaving]] = _NO_TARGET
            pair += 1


@step
def _cheapest_arc_into(overlay: Overlay, target: int, avoided: int) -> int:
    if overlay.size[target + overlay.flip] > _MOST_PUSHES:
        return 0
    cheapest = INFINITY
    for slot in slots_of(overlay, target + overlay.flip):
        if overlay.other[slot] != avoided:
            cheapest = min(cheapest, overlay.weight[slot])
    return cheapest


@step
def _radius(overlay: Overlay, scout: Scout, avoided: int) -> int:
    """Return the most that the last node but one of a missing witness can cost, or -1 if none is missing."""
    radius = -1
    for slot in slots_of(overlay, avoided):
        radius = max(radius, scout.to_beat[overlay.other[slot]] - scout.last_arc[overlay.other[slot]])
    return radius


@step
def _seek_witnesses(overlay: Overlay, in_round: Bools, scout: Scout, source: int, avoided: int) -> None:
    """Search from the source around one node, and strike out each target that is reached cheaply enough."""
    radius = _radius(overlay, scout, avoided)
    scout.cost[avoided] = -1
    scout.cost[source], scout.reached[0], pushes = 0, source, 1
    push(scout.queue, source, 0)
    while least_cost(scout.queue) <= radius:
        cost = least_cost(scout.queue)
        node = pop(scout.queue)
        if cost > scout.cost[node]:
            continue
        # Two nodes of one round must not each rely on an equally cheap path through the other.
        cost += in_round[node]
        for slot in slots_of(overlay, node):
            head, further = overlay.other[slot], cost + overlay.weight[slot]
            if further <= scout.to_beat[head]:
                scout.to_beat[head] = _NO_TARGET
                radius = _radius(overlay, scout, avoided)
            if further <= radius and further < scout.cost[head] and pushes < _MOST_PUSHES:
                scout.cost[head], scout.reached[pushes], pushes = further, head, pushes + 1
                push(scout.queue, head, further)
    for i in range(pushes):
        scout.cost[scout.reached[i]] = INFINITY
    scout.cost[avoided] = INFINITY
    scout.queue.size[0] = 0
