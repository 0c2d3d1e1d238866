"""Estimate how much contracting a node would grow the preparation graph: the arcs and hops added for each one removed.

Only witnesses of up to three arcs are looked for. That needs no queue, so every estimate can be kept fresh, and fresh
rough estimates give a far better order than stale exact ones.
"""

from halfway.search.arcs import INFINITY
from halfway.search.hierarchy.preparation_graph import PreparationGraph, slots_of
from halfway.search.hierarchy.witness import WitnessSearch
from halfway.support.arrays import Float32s, Int32s
from halfway.support.kernels import kernel, step

_LONGEST_LIST = 64  # The work grows with the cube of a list's length.


@kernel
def estimate_edge_quotient(
    graph: PreparationGraph, nodes: Int32s, search: WitnessSearch, edge_quotient: Float32s
) -> None:
    """Write each node's edge quotient. The preparation graph is only read."""
    for node in nodes:
        leaving, entering = graph.size[node], graph.size[node + graph.flip]
        if max(leaving, entering) > _LONGEST_LIST:
            edge_quotient[node] = 3.0 * leaving * entering / (leaving + entering)  # As if no witness were found.
        else:
            edge_quotient[node] = _edge_quotient(graph, search, node)


@step
def _edge_quotient(graph: PreparationGraph, search: WitnessSearch, node: int) -> float:
    removed = removed_hops = added = added_hops = 0
    for leaving in slots_of(graph, node):
        removed, removed_hops = removed + 1, removed_hops + graph.hops[leaving]
    for entering in slots_of(graph, node + graph.flip):
        removed, removed_hops = removed + 1, removed_hops + graph.hops[entering]
        source, reached = graph.other[entering], 0
        for leaving in slots_of(graph, node):
            target = graph.other[leaving]
            if target != source if graph.flip else leaving > entering:
                if reached == 0:
                    reached = _look_two_arcs_ahead(graph, search, source, node)
                if _cost_one_arc_on(graph, search, target) > graph.weight[entering] + graph.weight[leaving]:
                    added, added_hops = added + 1, added_hops + graph.hops[entering] + graph.hops[leaving]
        for i in range(reached):
            search.cost[search.reached[i]] = INFINITY
    return (1 if graph.flip else 2) * (added / max(removed, 1) + added_hops / max(removed_hops, 1))


@step
def _look_two_arcs_ahead(graph: PreparationGraph, search: WitnessSearch, source: int, avoided: int) -> int:
    """Write the costs of the nodes within two arcs of the source, and return how many there are."""
    search.cost[source], search.reached[0], reached = 0, source, 1
    for first in _first_slots(graph, source):
        near, weight = graph.other[first], graph.weight[first]
        if near != avoided:
            reached = _note(search, reached, near, weight)
            for second in _first_slots(graph, near):
                reached = _note(search, reached, graph.other[second], weight + graph.weight[second])
    search.cost[avoided] = INFINITY
    return reached


@step
def _note(search: WitnessSearch, reached: int, node: int, cost: int) -> int:
    known = search.cost[node]
    search.reached[reached], search.cost[node] = node, min(known, cost)
    return reached + (1 if cost < known == INFINITY else 0)


@step
def _cost_one_arc_on(graph: PreparationGraph, search: WitnessSearch, target: int) -> int:
    cost: int = search.cost[target]
    for slot in _first_slots(graph, target + graph.flip):
        cost = min(cost, search.cost[graph.other[slot]] + graph.weight[slot])
    return cost


@step
def _first_slots(graph: PreparationGraph, lst: int) -> range:
    return range(graph.start[lst], graph.start[lst] + min(graph.size[lst], _LONGEST_LIST))
