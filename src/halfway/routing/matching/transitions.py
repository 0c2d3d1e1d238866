"""The cheapest way to each candidate of a fix, from any state of the fixes before it.

A path's cost is a sum over its edges and turns. So one A* search, which starts from every earlier state at that state's
own cost, does a whole step of Viterbi's algorithm: no table of paths between candidates is needed.

The search's nodes are ends of directed edges, so that it can charge for a U-turn: those of an edge-based graph, or the
edge keys of a node-based one.
"""

import math
from typing import NamedTuple

import numpy as np

from halfway.model.streets import UNITS_PER_DEGREE
from halfway.routing.graph.routing_graph import CLOSED, EdgeCosts, RoutingGraph, arc_edge_key
from halfway.routing.graph.shapes import Shapes
from halfway.routing.matching.candidates import MOST_CANDIDATES, Candidates, least_emission
from halfway.routing.matching.model import METRES_PER_DEGREE, MatchModel
from halfway.search.arcs import NONE
from halfway.search.dijkstra.heap import Heap, least_cost, new_heap, pop, push
from halfway.support.arrays import Floats, Int32s, Int64s, UInt8s
from halfway.support.kernels import int64, routine, step

MOST_SKIPPED = 5  # Observations in a row, within one part.
# An edge's time, in metres at the usual speed, is held within these multiples of its length, plus a wait.
LEAST_TIME_RATIO, MOST_TIME_RATIO, LONGEST_WAIT_S = 0.5, 3.0, 10.0
FURTHEST_BACK_IN_ACCURACIES = 6.0
_HEAP_UNITS = 2.0**24  # In a cost of 1.


class Target(NamedTuple):
    """The fix that a search leads to."""

    lat: float
    lon: float
    lon_scale: float
    reach_m: float  # No candidate is further from it.
    accuracy_m: float
    scale_m: float


class Label(NamedTuple):
    """The way from a state to somewhere."""

    cost: float
    origin: int  # Twice the state, plus 1 if the way starts by turning round.
    # The way is given up once both of these are below 0: it is then too slow for the clock, and a detour as well.
    spare_s: float
    spare_m: float


class TransitionSearch(NamedTuple):
    """One thread's scratch."""

    heap: Heap
    round: Int64s  # One number, which each search raises by 2.
    visit: Int64s  # By node: `round` if this search has reached it, and one more if it has settled it.
    cost: Floats
    origin: Int64s
    spare: Floats  # (nodes, 2)
    parent: Int32s  # NONE at the end of the edge that the way starts on.
    parent_arc: Int32s
    first_candidate: UInt8s  # By edge key: 1 more than a candidate on it, or 0.
    next_candidate: UInt8s  # By candidate: the same, for the next on its directed edge.
    arrival_cost: Floats  # By candidate, without its emission.
    arrival_origin: Int64s  # NONE if no way is cheaper than starting a new part.
    arrival_node: Int32s  # The end of its edge.
    arrival_parent: Int32s
    arrival_arc: Int32s  # Into its edge; NONE if the way never leaves that.
    best: Floats  # One number: the least cost of any candidate so far, with its emission.


def new_search(graph: RoutingGraph) -> TransitionSearch:
    key_count = len(graph.node_after)
    nodes = graph.node_count if graph.is_edge_based else key_count
    arcs = len(graph.head) if graph.is_edge_based else int((np.diff(graph.first_out).astype(np.int64) ** 2).sum())
    return TransitionSearch(
        heap=new_heap(arcs + 2 * MOST_CANDIDATES * (MOST_SKIPPED + 1)),
        round=np.zeros(1, np.int64),
        visit=np.zeros(nodes, np.int64),
        cost=np.empty(nodes),
        origin=np.empty(nodes, np.int64),
        spare=np.empty((nodes, 2)),
        parent=np.empty(nodes, np.int32),
        parent_arc=np.empty(nodes, np.int32),
        first_candidate=np.zeros(key_count, np.uint8),
        next_candidate=np.zeros(MOST_CANDIDATES, np.uint8),
        arrival_cost=np.empty(MOST_CANDIDATES),
        arrival_origin=np.empty(MOST_CANDIDATES, np.int64),
        arrival_node=np.empty(MOST_CANDIDATES, np.int32),
        arrival_parent=np.empty(MOST_CANDIDATES, np.int32),
        arrival_arc=np.empty(MOST_CANDIDATES, np.int32),
        best=np.empty(1),
    )


@step
def end_node(graph: RoutingGraph, edge_key: int) -> int:
    """Return the search's node at the end of a directed edge, for a way that starts on that edge."""
    return int64(graph.node_after[edge_key] if graph.is_edge_based else edge_key)


@step
def edge_cost_m(costs: EdgeCosts, model: MatchModel, edge_key: int) -> float:
    """Return a weighted mean of a directed edge's length and of its time, in metres at the usual speed."""
    metres, time_m = costs.length_cm[edge_key >> 1] / 100, costs.duration_ms[edge_key] / 1000 * model.usual_speed_ms
    time_m = min(
        max(time_m, LEAST_TIME_RATIO * metres), MOST_TIME_RATIO * metres + LONGEST_WAIT_S * model.usual_speed_ms
    )
    cost_m: float = metres + model.time_share * (time_m - metres)
    return cost_m


@step
def u_turn_cost(model: MatchModel, target: Target) -> float:
    return model.u_turn_cost + model.u_turn_m / target.scale_m


@step
def begin(graph: RoutingGraph, search: TransitionSearch, found: Candidates, count: int, start_cost: float) -> None:
    """Prepare a search for so many candidates, at each of which a new part could start at `start_cost`."""
    search.round[0] += 2
    search.heap.size[0], search.best[0] = 0, math.inf
    for i in range(count):
        edge_key = int64(found.edge_key[i])
        search.next_candidate[i], search.first_candidate[edge_key] = search.first_candidate[edge_key], i + 1
        search.arrival_cost[i], search.arrival_origin[i], search.arrival_arc[i] = start_cost, NONE, NONE
        search.arrival_node[i] = end_node(graph, edge_key)
        search.best[0] = min(search.best[0], start_cost + found.emission[i])


@routine
def set_off(
    graph: RoutingGraph,
    shapes: Shapes,
    model: MatchModel,
    search: TransitionSearch,
    found: Candidates,
    target: Target,
    position: tuple[int, int, float],
    label: Label,
) -> None:
    """Start a way at a position: a node, the directed edge that it ends, and the share of that which lies behind."""
    node, edge_key, along = position
    whole = edge_cost_m(graph.costs, model, edge_key) / target.scale_m
    i = int64(search.first_candidate[edge_key]) - 1
    while i >= 0:
        # A fix that is behind the one before it is taken for noise round a vehicle that stands or creeps.
        back = max(along - found.along[i], 0.0) * graph.costs.length_cm[edge_key >> 1] / 100 / target.accuracy_m
        if back <= FURTHEST_BACK_IN_ACCURACIES * (1 - (label.origin & 1)):
            cost = label.cost + abs(found.along[i] - along) * whole + back * back / 4
            _arrive(search, found, i, cost, label.origin, node, int64(NONE), int64(NONE))
        i = int64(search.next_candidate[i]) - 1
    at_end = _after(graph.costs, label, edge_key, 1 - along, whole)
    _reach(shapes, model, search, target, node, edge_key, at_end, int64(NONE), int64(NONE))


@routine
def finish(
    graph: RoutingGraph,
    shapes: Shapes,
    model: MatchModel,
    search: TransitionSearch,
    found: Candidates,
    count: int,
    target: Target,
    start_cost: float,
) -> None:
    """Search until no way could beat a new part, or come within the beam."""
    costs, slack = graph.costs, model.beam - least_emission(found, count)
    while search.heap.size[0]:
        if least_cost(search.heap) / _HEAP_UNITS > min(start_cost, search.best[0] + slack):
            break
        node = int64(pop(search.heap))
        if search.visit[node] != search.round[0]:
            continue
        search.visit[node] += 1
        before = int64(graph.node_edge_key[node] if graph.is_edge_based else node)
        tail = node if graph.is_edge_based else int64(graph.node_after[node])
        for arc in range(int64(graph.first_out[tail]), int64(graph.first_out[tail + 1])):
            edge_key = int64(arc_edge_key(graph, arc))
            if costs.duration_ms[edge_key] == CLOSED:
                continue
            head = int64(graph.head[arc] if graph.is_edge_based else edge_key)
            turn_s = graph.turn_ms[arc] / 1000 if graph.is_edge_based else 0.0
            turn = model.time_share * turn_s * model.usual_speed_ms / target.scale_m
            if edge_key == before ^ 1:
                turn = u_turn_cost(model, target)
            if costs.is_restricted[edge_key >> 1] and not costs.is_restricted[before >> 1]:
                turn += model.restricted_cost
            entered = Label(search.cost[node] + turn, search.origin[node], search.spare[node, 0], search.spare[node, 1])
            whole = edge_cost_m(costs, model, edge_key) / target.scale_m
            i = int64(search.first_candidate[edge_key]) - 1
            while i >= 0:
                there = _after(costs, entered, edge_key, found.along[i], whole)
                if there.spare_s >= 0 or there.spare_m >= 0:
                    _arrive(search, found, i, there.cost, there.origin, head, node, arc)
                i = int64(search.next_candidate[i]) - 1
            _reach(
                shapes, model, search, target, head, edge_key, _after(costs, entered, edge_key, 1.0, whole), node, arc
            )
    for i in range(count):
        search.first_candidate[found.edge_key[i]] = 0


@step
def _after(costs: EdgeCosts, label: Label, edge_key: int, share: float, whole_cost: float) -> Label:
    """Return the label after a share of a directed edge."""
    seconds, metres = share * costs.duration_ms[edge_key] / 1000, share * costs.length_cm[edge_key >> 1] / 100
    return Label(label.cost + share * whole_cost, label.origin, label.spare_s - seconds, label.spare_m - metres)


@step
def _arrive(
    search: TransitionSearch, found: Candidates, i: int, cost: float, origin: int, node: int, parent: int, arc: int
) -> None:
    if cost < search.arrival_cost[i]:
        search.arrival_cost[i], search.arrival_origin[i] = cost, origin
        search.arrival_node[i], search.arrival_parent[i], search.arrival_arc[i] = node, parent, arc
        search.best[0] = min(search.best[0], cost + found.emission[i])


@step
def _reach(
    shapes: Shapes,
    model: MatchModel,
    search: TransitionSearch,
    target: Target,
    node: int,
    edge_key: int,
    label: Label,
    parent: int,
    arc: int,
) -> None:
    visit = search.visit[node] - search.round[0]
    if visit > 0 or (visit == 0 and search.cost[node] <= label.cost) or (label.spare_s < 0 and label.spare_m < 0):
        return
    search.visit[node], search.cost[node], search.origin[node] = search.round[0], label.cost, label.origin
    search.spare[node, 0], search.spare[node, 1] = label.spare_s, label.spare_m
    search.parent[node], search.parent_arc[node] = parent, arc
    point = shapes.first_point[edge_key >> 1] if edge_key & 1 else shapes.first_point[(edge_key >> 1) + 1] - 1
    east, north = abs(shapes.x[point] / UNITS_PER_DEGREE - target.lon), shapes.y[point] / UNITS_PER_DEGREE - target.lat
    east = min(east, 360 - east) * target.lon_scale
    left_m = max(math.sqrt(east * east + north * north) * METRES_PER_DEGREE - target.reach_m, 0.0)
    least_left = left_m * (1 - model.time_share * (1 - LEAST_TIME_RATIO)) / target.scale_m
    push(search.heap, node, int64((label.cost + least_left) * _HEAP_UNITS))
