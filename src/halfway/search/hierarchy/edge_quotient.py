"""Estimate how much contracting a node would grow the preparation graph: the arcs and hops added for each one removed.

Only witnesses of up to three arcs are looked for. That needs no queue, so every estimate can be kept fresh, and fresh
rough estimates give a far better order than stale exact ones.
"""

from halfway.search.arcs import INFINITY
from halfway.search.hierarchy.preparation_graph import PreparationGraph, slots_of
from halfway.search.hierarchy.witness import LONGEST_ESTIMATED_LIST, WitnessSearch
from halfway.support.arrays import Float32s, Int32s
from halfway.support.kernels import int64, kernel, step, unsigned


@kernel
def estimate_edge_quotient(
    graph: PreparationGraph, nodes: Int32s, search: WitnessSearch, edge_quotient: Float32s
) -> None:
    """Write each node's edge quotient. The preparation graph is only read."""
    for node in nodes:
        leaving, entering = graph.size[node], graph.size[node + graph.incoming_offset]
        if max(leaving, entering) > LONGEST_ESTIMATED_LIST:
            edge_quotient[node] = 3.0 * leaving * entering / (leaving + entering)  # As if no witness were found.
        else:
            edge_quotient[node] = _edge_quotient(graph, search, node)


@step
def _edge_quotient(graph: PreparationGraph, search: WitnessSearch, node: int) -> float:
    removed = removed_hops = added = added_hops = 0
    for leaving in slots_of(graph, node):
        removed, removed_hops = removed + 1, removed_hops + int64(graph.hops[leaving])
    for entering in slots_of(graph, node + graph.incoming_offset):
        removed, removed_hops = removed + 1, removed_hops + int64(graph.hops[entering])
        source, reached = graph.neighbour[entering], 0
        for leaving in slots_of(graph, node):
            target = graph.neighbour[leaving]
            if target != source if graph.incoming_offset else leaving > entering:
                if reached == 0:
                    reached = _search_two_hops(graph, search, source, node)
                if _cost_with_third_hop(graph, search, target) > graph.weight[entering] + graph.weight[leaving]:
                    added, added_hops = added + 1, added_hops + int64(graph.hops[entering]) + int64(graph.hops[leaving])
        for i in range(reached):
            search.cost[unsigned(search.reached[i])] = INFINITY
    return (1 if graph.incoming_offset else 2) * (added / max(removed, 1) + added_hops / max(removed_hops, 1))


@step
def _search_two_hops(graph: PreparationGraph, search: WitnessSearch, source: int, avoided: int) -> int:
    """Write the costs of the nodes within two arcs of the source, and return how many there are."""
    search.cost[source], search.reached[0], reached = 0, source, 1
    for first in _first_slots(graph, source):
        near, weight = graph.neighbour[first], graph.weight[first]
        if near != avoided:
            reached = _reach(search, reached, near, weight)
            for second in _first_slots(graph, near):
                reached = _reach(search, reached, graph.neighbour[second], weight + graph.weight[second])
    search.cost[avoided] = INFINITY
    return reached


@step
def _reach(search: WitnessSearch, reached: int, node: int, cost: int) -> int:
    known = search.cost[unsigned(node)]
    search.reached[unsigned(reached)], search.cost[unsigned(node)] = node, min(known, cost)
    return reached + (1 if cost < known == INFINITY else 0)


@step
def _cost_with_third_hop(graph: PreparationGraph, search: WitnessSearch, target: int) -> int:
    cost: int = search.cost[target]
    for slot in _first_slots(graph, target + graph.incoming_offset):
        cost = min(cost, search.cost[unsigned(graph.neighbour[slot])] + graph.weight[slot])
    return cost


@step
def _first_slots(graph: PreparationGraph, adjacency: int) -> range:
    start = unsigned(graph.start[unsigned(adjacency)])
    return range(start, start + unsigned(min(graph.size[unsigned(adjacency)], LONGEST_ESTIMATED_LIST)))
