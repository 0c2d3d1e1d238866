"""The routing graph: the streets under one profile, as nodes and arcs, and what each edge and turn weighs.

Where turns are free, the graph is node-based: a node is a junction, and an arc is a directed edge. Where they cost time
or can be forbidden, it is edge-based: a node is the end of a directed edge, and an arc is a turn together with the edge
that it turns into. So no search knows of turns.

Only milliseconds and centimetres are stored. The 64-bit weights that searches add up are made from them when needed.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from halfway.model.extract import Weight
from halfway.model.streets import Streets
from halfway.profiles.costs.turns import turn_durations_s
from halfway.routing.graph.turns import allowed_turns
from halfway.routing.graph.units import (
    AVOID_FACTOR,
    AVOID_PENALTY,
    AVOIDING_ENTRY_PENALTY,
    AVOIDING_TIE_BITS,
    CM_BITS,
    ENTRY_PENALTY,
    TIE_BITS,
    in_centimetres,
    in_milliseconds,
)
from halfway.search.arcs import NONE, Arcs, arcs_from_edges
from halfway.support.arrays import Bools, Float32s, Int32s, Int64s, UInt8s, UInt16s, group_by, offsets, row_of_each
from halfway.support.kernels import int64, kernel, step

if TYPE_CHECKING:  # Kernels are compiled again when a module that is imported here changes.
    from halfway.profiles.costs.street_costs import StreetCosts

CLOSED = NONE  # The duration of a directed edge that may not be used.
# The bits of `EdgeCosts.marks`.
AVOIDED = 1
LEAVES_FREE_ROADS = 2  # It is avoided, and a road that is not meets its start.
NO_HOP = 4  # It carries on the edge before it, past a closed side road.

Cost = tuple[int, int]  # A weight and an extra weight.


class Adjacency(NamedTuple):
    """The directed edges that leave junction j, open or not, are `edge_key[first_out[j] : first_out[j + 1]]`."""

    first_out: Int32s
    edge_key: Int32s
    starts_at: Int32s  # By edge key: its junction.


class EdgeCosts(NamedTuple):
    """The costs of directed edges, and which of them is minimised."""

    duration_ms: Int32s  # By edge key; or CLOSED.
    length_cm: Int32s  # By edge.
    penalty: Int32s  # By edge key, in the unit of what is minimised; or empty. It is in no time or length.
    is_restricted: Bools  # By edge. An unusable one counts as restricted, since it is no public road.
    entry_penalty: int  # The weight of going from a public road into a restricted one.
    # 1 for what is minimised, else 0. A hop counts as soon as its edge is entered.
    by_time: int
    by_length: int
    by_hops: int
    tie_bits: int
    marks: UInt8s  # By edge key.
    first_sample: Int32s  # By edge, as in Heights.
    time_share: Float32s  # That of SlopeCosts, flattened; or empty if time is spread evenly along every edge.


class RoutingGraph(NamedTuple):
    """The arcs leaving node v are first_out[v] .. first_out[v + 1] - 1. Loops are among them.

    In a node-based graph they are the rows of the Adjacency, closed ones included, and the last four arrays are empty.
    """

    is_edge_based: bool
    adjacency: Adjacency
    costs: EdgeCosts
    first_out: Int32s
    head: Int32s
    node_after: Int32s  # By edge key: the node at its end, or NONE if it is closed and the graph is edge-based.
    turn_ms: UInt16s  # By arc.
    node_edge_key: Int32s  # By node: the directed edge that it is the end of.
    # A directed edge inside a restriction through ways has further nodes. These are they, ordered by that edge's key.
    via_edge_key: Int32s
    via_node: Int32s

    @property
    def node_count(self) -> int:
        return len(self.first_out) - 1


class ArcList(NamedTuple):
    """The open arcs of a routing graph, ordered by tail, with loops and parallel arcs."""

    tail: Int32s
    head: Int32s
    edge_key: Int32s
    weight: Int64s
    extra_weight: Int64s


def adjacency_of(streets: Streets) -> Adjacency:
    starts_at = streets.ends.ravel()
    first_out, edge_key = group_by(starts_at, streets.junction_count)
    return Adjacency(first_out.astype(np.int32), edge_key.astype(np.int32), starts_at)


def build_graph(
    streets: Streets, adjacency: Adjacency, bearing: Float32s, costs: "StreetCosts", weight: Weight, undirected: bool
) -> RoutingGraph:
    """Return the graph of the streets. `undirected` opens each edge both ways, and drops turn rules and penalties."""
    duration_s = (np.repeat(costs.duration_s.min(axis=1), 2) if undirected else costs.duration_s).ravel()
    is_open = np.isfinite(duration_s)
    is_avoiding = bool(costs.is_avoided.any())
    entry_weight = AVOIDING_ENTRY_PENALTY if is_avoiding else ENTRY_PENALTY[weight] << TIE_BITS
    edge_costs = EdgeCosts(
        np.where(is_open, in_milliseconds(duration_s), np.int32(CLOSED)),
        in_centimetres(streets.length_m),
        in_milliseconds(costs.penalty_s.ravel() if weight == "time" and not undirected else np.zeros(0)),
        costs.is_restricted | ~costs.is_usable,
        0 if undirected else entry_weight,
        *(int(weight == "time"), int(weight == "length"), int(weight == "hops")),
        AVOIDING_TIE_BITS[weight] if is_avoiding else TIE_BITS,
        _marks(streets, costs, undirected),
        streets.heights.first,
        np.zeros(0, np.float32) if undirected else costs.time_share.ravel(),
    )
    if undirected or costs.turn_costs is None:
        node_after, none = streets.ends[:, ::-1].ravel(), np.zeros(0, np.int32)
        arcs = adjacency.first_out, node_after[adjacency.edge_key]
        return RoutingGraph(False, adjacency, edge_costs, *arcs, node_after, np.zeros(0, np.uint16), none, none, none)

    turns = allowed_turns(streets, adjacency.edge_key, costs.restrictions, is_open, bearing, costs.continues)
    before, after = turns.edge_key.take(turns.tail), turns.edge_key.take(turns.head)
    turn_ms = in_milliseconds(turn_durations_s(streets, costs.turn_costs, costs.is_usable, bearing, before, after))
    if turn_ms.max(initial=0) > np.iinfo(np.uint16).max:
        raise ValueError("A profile's turns may take at most 65 s.")
    # The ends of closed directed edges get no node.
    is_node = is_open[turns.edge_key]
    node_of = np.where(is_node, np.cumsum(is_node, dtype=np.int32) - 1, np.int32(NONE))
    node_edge_key = turns.edge_key[is_node]
    via_node = node_of[len(is_open) :][is_node[len(is_open) :]]
    via_node = via_node[np.argsort(node_edge_key[via_node], kind="stable")]
    first_out = offsets(np.bincount(node_of[turns.tail], minlength=len(node_edge_key))).astype(np.int32)
    return RoutingGraph(
        *(True, adjacency, edge_costs, first_out, node_of[turns.head], node_of[: len(is_open)]),
        *(turn_ms.astype(np.uint16), node_edge_key, node_edge_key[via_node], via_node),
    )


def _marks(streets: Streets, costs: "StreetCosts", undirected: bool) -> UInt8s:
    marks = np.zeros((streets.edge_count, 2), np.uint8)
    if costs.is_avoided.any():
        meets_free_road = np.zeros(streets.junction_count, np.bool_)
        meets_free_road[streets.ends[costs.is_usable & ~costs.is_avoided]] = True
        leaves = meets_free_road[streets.ends[costs.is_avoided]]
        marks[costs.is_avoided] = AVOIDED + LEAVES_FREE_ROADS * (leaves | (leaves[:, ::-1] & undirected))
    later = np.flatnonzero(costs.continues)
    marks[later, 0] |= NO_HOP
    marks[later if undirected else later - 1, 1] |= NO_HOP
    return marks.ravel()


def arc_edge_keys(graph: RoutingGraph) -> Int32s:
    """Return the directed edge that each arc runs along."""
    return graph.node_edge_key[graph.head] if graph.is_edge_based else graph.adjacency.edge_key


def node_junctions(graph: RoutingGraph) -> Int32s:
    """Return the junction that each node is at."""
    if graph.is_edge_based:
        return graph.adjacency.starts_at.take(graph.node_edge_key ^ 1)
    return np.arange(graph.node_count, dtype=np.int32)


def list_arcs(graph: RoutingGraph, *, turns_only: bool = False) -> ArcList:
    """Return the open arcs with their weights; with `turns_only`, those of their turns alone."""
    weight, extra_weight = np.empty(len(graph.head), np.int64), np.empty(len(graph.head), np.int64)
    _weigh_arcs(graph, turns_only, weight, extra_weight)
    arcs = ArcList(row_of_each(graph.first_out), graph.head, arc_edge_keys(graph), weight, extra_weight)
    is_open = graph.costs.duration_ms[arcs.edge_key] != CLOSED
    return arcs if is_open.all() else ArcList._make(column[is_open] for column in arcs)


def search_arcs(graph: RoutingGraph) -> Arcs:
    """Return the arcs as searches take them: without loops, and of parallel ones only the cheapest."""
    arcs = list_arcs(graph)
    return arcs_from_edges(graph.node_count, arcs.tail, arcs.head, arcs.weight, arcs.extra_weight)[0]


@kernel
def _weigh_arcs(graph: RoutingGraph, turns_only: bool, weight: Int64s, extra_weight: Int64s) -> None:
    for tail in range(len(graph.first_out) - 1):
        for arc in range(graph.first_out[tail], graph.first_out[tail + 1]):
            weight[arc], extra_weight[arc] = turn_cost(graph, tail, arc) if turns_only else arc_cost(graph, tail, arc)


@step
def _weighed(costs: EdgeCosts, ms: int, cm: int, hops: int) -> Cost:
    minimised = costs.by_time * ms + costs.by_length * cm + costs.by_hops * hops
    return (minimised << costs.tie_bits) + ms + cm, (ms << CM_BITS) + cm


@step
def _share_of_time(costs: EdgeCosts, edge_key: int, fraction: float) -> float:
    """Return the share of a directed edge's time that is spent between its edge's first point and a fraction of it."""
    if len(costs.time_share) == 0 or not 0 < fraction < 1:
        return fraction
    first = costs.first_sample[edge_key >> 1]
    links = costs.first_sample[(edge_key >> 1) + 1] - first - 1
    link = min(int(fraction * links), links - 1)
    at = 2 * (first + link) + (edge_key & 1)
    before, after = np.float64(costs.time_share[at]), np.float64(costs.time_share[at + 2])
    return float(before + (after - before) * (fraction * links - link))


@step
def cost_up_to(costs: EdgeCosts, edge_key: int, fraction: float) -> Cost:
    """Return the cost from the start of an open directed edge to a fraction of its edge."""
    whole_ms, whole_cm = costs.duration_ms[edge_key], costs.length_cm[edge_key >> 1]
    time_share = _share_of_time(costs, edge_key, fraction)
    ms, cm = int(whole_ms * time_share + 0.5), int(whole_cm * fraction + 0.5)
    if edge_key & 1:
        ms, cm = whole_ms - ms, whole_cm - cm
    marks = costs.marks[edge_key]
    weight, extra_weight = _weighed(costs, ms, cm, int64(marks & NO_HOP == 0))
    if len(costs.penalty):
        part = int(costs.penalty[edge_key] * time_share + 0.5)
        weight += (costs.penalty[edge_key] - part if edge_key & 1 else part) << costs.tie_bits
    if marks & AVOIDED:
        weight = weight * AVOID_FACTOR + (AVOID_PENALTY if marks & LEAVES_FREE_ROADS else 0)
    return weight, extra_weight


@step
def edge_cost(costs: EdgeCosts, edge_key: int) -> Cost:
    """Return the cost of the whole of an open directed edge."""
    return cost_up_to(costs, edge_key, 1.0 - (edge_key & 1))


@step
def entry_penalty(graph: RoutingGraph, edge_key: int) -> int:
    """Return the penalty for setting off along a directed edge from its junction, having come by no other."""
    if graph.costs.is_restricted[edge_key >> 1]:
        junction = graph.adjacency.starts_at[edge_key]
        for slot in range(graph.adjacency.first_out[junction], graph.adjacency.first_out[junction + 1]):
            if not graph.costs.is_restricted[graph.adjacency.edge_key[slot] >> 1]:
                return graph.costs.entry_penalty
    return 0


@step
def arc_edge_key(graph: RoutingGraph, arc: int) -> int:
    return int(graph.node_edge_key[graph.head[arc]] if graph.is_edge_based else graph.adjacency.edge_key[arc])


@step
def turn_cost(graph: RoutingGraph, tail: int, arc: int) -> Cost:
    """Return the cost from a node to the start of the edge of one of its arcs."""
    edge_key, is_restricted = arc_edge_key(graph, arc), graph.costs.is_restricted
    if not graph.is_edge_based:
        return entry_penalty(graph, edge_key), 0
    weight, extra_weight = _weighed(graph.costs, int64(graph.turn_ms[arc]), 0, 0)
    enters = is_restricted[edge_key >> 1] and not is_restricted[graph.node_edge_key[tail] >> 1]
    return weight + enters * graph.costs.entry_penalty, extra_weight


@step
def arc_cost(graph: RoutingGraph, tail: int, arc: int) -> Cost:
    turn, edge = turn_cost(graph, tail, arc), edge_cost(graph.costs, arc_edge_key(graph, arc))
    return turn[0] + edge[0], turn[1] + edge[1]
