"""Estimate how much contracting a node would grow the overlay: the arcs and hops added for each one removed.

Only witnesses of up to three arcs are looked for. That needs no queue, so every estimate can be kept fresh, and fresh
rough estimates give a far better order than stale exact ones.
"""

from halfway.arrays import Float32s, Int32s
from halfway.kernels import kernel, step
from halfway.search.arcs import INFINITY
from halfway.search.overlay import Overlay, slots_of
from halfway.search.witness import Scout

_LONGEST_LIST = 64  # The work grows with the cube of a list's length.


@kernel
def estimate_growth(overlay: Overlay, nodes: Int32s, scout: Scout, growth: Float32s) -> None:
    """Write each node's growth. The overlay is only read."""
    for node in nodes:
        leaving, entering = overlay.size[node], overlay.size[node + overlay.flip]
        if max(leaving, entering) > _LONGEST_LIST:
            growth[node] = 3.0 * leaving * entering / (leaving + entering)  # As if no witness were found.
        else:
            growth[node] = _growth(overlay, scout, node)


@step
def _growth(overlay: Overlay, scout: Scout, node: int) -> float:
    removed = removed_hops = added = added_hops = 0
    for leaving in slots_of(overlay, node):
        removed, removed_hops = removed + 1, removed_hops + overlay.hops[leaving]
    for entering in slots_of(overlay, node + overlay.flip):
        removed, removed_hops = removed + 1, removed_hops + overlay.hops[entering]
        source, reached = overlay.other[entering], 0
        for leaving in slots_of(overlay, node):
            target = overlay.other[leaving]
            if target != source if overlay.flip else leaving > entering:
                if reached == 0:
                    reached = _look_two_arcs_ahead(overlay, scout, source, node)
                if _cost_one_arc_on(overlay, scout, target) > overlay.weight[entering] + overlay.weight[leaving]:
                    added, added_hops = added + 1, added_hops + overlay.hops[entering] + overlay.hops[leaving]
        for i in range(reached):
            scout.cost[scout.reached[i]] = INFINITY
    return (1 if overlay.flip else 2) * (added / max(removed, 1) + added_hops / max(removed_hops, 1))


@step
def _look_two_arcs_ahead(overlay: Overlay, scout: Scout, source: int, avoided: int) -> int:
    """Write the costs of the nodes within two arcs of the source, and return how many there are."""
    scout.cost[source], scout.reached[0], reached = 0, source, 1
    for first in _first_slots(overlay, source):
        near, weight = overlay.other[first], overlay.weight[first]
        if near != avoided:
            reached = _note(scout, reached, near, weight)
            for second in _first_slots(overlay, near):
                reached = _note(scout, reached, overlay.other[second], weight + overlay.weight[second])
    scout.cost[avoided] = INFINITY
    return reached


@step
def _note(scout: Scout, reached: int, node: int, cost: int) -> int:
    known = scout.cost[node]
    scout.reached[reached], scout.cost[node] = node, min(known, cost)
    return reached + (1 if cost < known == INFINITY else 0)


@step
def _cost_one_arc_on(overlay: Overlay, scout: Scout, target: int) -> int:
    cost: int = scout.cost[target]
    for slot in _first_slots(overlay, target + overlay.flip):
        cost = min(cost, scout.cost[overlay.other[slot]] + overlay.weight[slot])
    return cost


@step
def _first_slots(overlay: Overlay, lst: int) -> range:
    return range(overlay.start[lst], overlay.start[lst] + min(overlay.size[lst], _LONGEST_LIST))
