"""Which shortcuts the contraction of a node needs: those for which no witness, a path as cheap around it, is found."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import INFINITY, TOO_FAR
from halfway.search.dijkstra.heap import Heap, least_cost, new_heap, pop, push
from halfway.search.hierarchy.preparation_graph import PreparationGraph, slots_of
from halfway.support.arrays import Bools, Int32s, Int64s
from halfway.support.kernels import int32, kernel, step, unsigned

# A search that gives up adds a needless shortcut, which costs speed but never exactness.
_MOST_PUSHES = 1000
_NO_TARGET = -1
LONGEST_ESTIMATED_LIST = 64  # The work of estimating a priority grows with the cube of a list's length.


class WitnessSearch(NamedTuple):
    """One thread's scratch for witness searches."""

    cost: Int64s  # INFINITY between searches.
    via_cost: Int64s  # For a target with no witness yet, the cost by way of the contracted node. Else _NO_TARGET.
    last_arc: Int64s  # For the contracted node's i-th target, the weight of the cheapest other arc into it.
    reached: Int32s
    queue: Heap


class ContractionRound(NamedTuple):
    """Nodes to contract at once, no two of them neighbours."""

    node: Int32s
    is_in: Bools  # By node.
    first_pair: Int64s  # The i-th node's pairs of arcs, in times out, start at this index of `needed`.
    needed: Bools


def new_witness_search(node_count: int) -> WitnessSearch:
    return WitnessSearch(
        np.full(node_count, INFINITY, np.int64),
        np.full(node_count, _NO_TARGET, np.int64),
        np.empty(node_count, np.int64),
        np.empty(max((LONGEST_ESTIMATED_LIST + 1) ** 2, _MOST_PUSHES) + 1, np.int32),
        new_heap(_MOST_PUSHES + 1),
    )


@kernel
def find_shortcuts(
    graph: PreparationGraph, batch: ContractionRound, search: WitnessSearch, start: int, stop: int
) -> None:
    """Fill in `needed` for some of a round's nodes. The preparation graph is only read."""
    for i in range(start, stop):
        _try_contracting(graph, batch, search, batch.node[i], batch.first_pair[i])


@step
def _try_contracting(
    graph: PreparationGraph, batch: ContractionRound, search: WitnessSearch, node: int, pair: int
) -> None:
    for i, leaving in enumerate(slots_of(graph, node)):
        search.last_arc[i] = _cheapest_arc_into(graph, graph.neighbour[leaving], node)
    for entering in slots_of(graph, node + graph.incoming_offset):
        for leaving in slots_of(graph, node):
            through = graph.weight[entering] + graph.weight[leaving]
            # An undirected shortcut serves both ways, so each pair of neighbours is looked at once.
            counts = (
                graph.neighbour[leaving] != graph.neighbour[entering] if graph.incoming_offset else leaving > entering
            )
            if counts and through < TOO_FAR:
                search.via_cost[graph.neighbour[leaving]] = through
        _search_witnesses(graph, batch.is_in, search, graph.neighbour[entering], node)
        for leaving in slots_of(graph, node):
            batch.needed[pair] = search.via_cost[graph.neighbour[leaving]] != _NO_TARGET
            search.via_cost[graph.neighbour[leaving]] = _NO_TARGET
            pair += 1


@step
def _cheapest_arc_into(graph: PreparationGraph, target: int, avoided: int) -> int:
    if graph.size[target + graph.incoming_offset] > _MOST_PUSHES:
        return 0
    cheapest = INFINITY
    for slot in slots_of(graph, target + graph.incoming_offset):
        if graph.neighbour[slot] != avoided:
            cheapest = min(cheapest, graph.weight[slot])
    return cheapest


@step
def _radius(graph: PreparationGraph, search: WitnessSearch, avoided: int) -> int:
    """Return the most that the last node but one of a missing witness can cost, or -1 if none is missing."""
    radius = -1
    for i, slot in enumerate(slots_of(graph, avoided)):
        radius = max(radius, search.via_cost[unsigned(graph.neighbour[slot])] - search.last_arc[i])
    return radius


@step
def _search_witnesses(
    graph: PreparationGraph, in_round: Bools, search: WitnessSearch, source: int, avoided: int
) -> None:
    """Search from the source around one node, and clear each target that is reached cheaply enough."""
    radius = _radius(graph, search, avoided)
    search.cost[avoided] = -1
    search.cost[source], search.reached[0], pushes = 0, source, 1
    push(search.queue, source, 0)
    while least_cost(search.queue) <= radius:
        cost = least_cost(search.queue)
        node = pop(search.queue)
        if cost > search.cost[node]:
            continue
        # Two nodes of one round must not each rely on an equally cheap path through the other.
        cost += in_round[node]
        for slot in slots_of(graph, node):
            head, further = unsigned(graph.neighbour[slot]), cost + graph.weight[slot]
            if further <= search.via_cost[head]:
                search.via_cost[head] = _NO_TARGET
                radius = _radius(graph, search, avoided)
            if further <= radius and further < search.cost[head] and pushes < _MOST_PUSHES:
                search.cost[head], search.reached[pushes], pushes = further, head, pushes + 1
                push(search.queue, int32(head), further)
    for i in range(pushes):
        search.cost[search.reached[i]] = INFINITY
    search.cost[avoided] = INFINITY
    search.queue.size[0] = 0
