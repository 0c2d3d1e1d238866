"""Join snaps to the routing graph with virtual edges, each of which costs only its part of the real edge.

The graph itself never changes: the virtual edges are the endpoints of one search.
"""

from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import (
    CLOSED,
    Cost,
    RoutingGraph,
    arc_edge_key,
    cost_up_to,
    edge_cost,
    entry_penalty,
    turn_cost,
)
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import INFINITY, NONE, Arcs
from halfway.support.arrays import Floats, Int32s, Int64s, UInt8s, row_of_each
from halfway.support.kernels import bound, int64, kernel, prefetch, routine, step
from halfway.support.threads import in_parallel

DEPARTURES = 0  # From the snap to the nodes at the ends of its edge.
APPROACHES = 1  # From each node that can turn into the snap's edge, to the snap.
# Fewer than approaches, and so quicker in tables: from the nodes at the ends of the edge, backwards, at a negative
# weight. They are right only for a trip that began on another edge.
ARRIVALS = 2

_SNAPS_WORTH_A_THREAD = 4000


class VirtualEdges(NamedTuple):
    """Row i of `arcs` joins snap i to nodes. Each arc runs along a directed edge, or NONE if it has no length."""

    arcs: Arcs
    edge_key: Int32s


class DirectPaths(NamedTuple):
    """For each pair of snaps, the way from one to the other that passes no node. Its weight is INFINITY if none does.

    A pair has one if both are on one edge, or if the origin is at a junction of the destination's edge.
    """

    is_shared: Int64s  # 1 where the two have the same edge or junction, so that arrivals are wrong.
    weight: Int64s
    extra_weight: Int64s
    edge_key: Int64s


class VirtualEdgeBuilder:
    """Makes the virtual edges and the direct paths of snaps on one graph. Safe to share between threads."""

    def __init__(self, graph: RoutingGraph) -> None:
        self._graph = graph
        self._write_edges = bound(_write_virtual_edges, graph)
        self._write_direct = bound(_write_direct_paths, graph)

    def edges(self, snaps: Snaps, kind: int) -> VirtualEdges:
        """Return the DEPARTURES, APPROACHES or ARRIVALS of each snap."""
        first_out, capacity = np.empty(len(snaps) + 1, np.int32), 3 * len(snaps) + 16
        while True:
            numbers, costs = np.empty((2, capacity), np.int32), np.empty((2, capacity), np.int64)
            count = self._write_edges(snaps.edge, snaps.fraction, kind, first_out, numbers, costs)
            if count <= capacity:
                edges = VirtualEdges(Arcs(first_out, numbers[0], costs[0], costs[1]), numbers[1])
                return edges if snaps.barred is None else self._unbarred(edges, snaps.barred[:, 0], kind)
            capacity = count

    def both_ends(self, origins: Snaps, destinations: Snaps, kind: int) -> tuple[VirtualEdges, VirtualEdges]:
        """Return the origins' departures, and the destinations' APPROACHES or ARRIVALS."""
        sides = (origins, DEPARTURES), (destinations, kind)
        if len(origins) < _SNAPS_WORTH_A_THREAD:
            return self.edges(*sides[0]), self.edges(*sides[1])
        parts = in_parallel(lambda start, stop: [self.edges(*side) for side in sides[start:stop]], 2, 1)
        sources, targets = (edges for part in parts for edges in part)
        return sources, targets

    def direct_paths(self, origins: Snaps, destinations: Snaps) -> DirectPaths:
        out = np.empty((len(DirectPaths._fields), len(origins)), np.int64)
        self._write_direct(origins.edge, origins.fraction, destinations.edge, destinations.fraction, out)
        paths = DirectPaths(out[0], out[1], out[2], out[3])
        if bars := [snaps.barred[:, 0] for snaps in (origins, destinations) if snaps.barred is not None]:
            barred, is_one_spot = bars[0] | bars[-1], origins.fraction[:, 0] == destinations.fraction[:, 0]
            paths.edge_key[is_one_spot] |= barred[is_one_spot] & 1
            is_barred = (barred >> (paths.edge_key & 1) & 1 == 1) & (paths.weight != INFINITY)
            paths.weight[is_barred] = INFINITY
            for row in np.flatnonzero(is_barred & (paths.is_shared == 0)).tolist():
                self._other_way_round(paths, row, origins, destinations)
        return paths

    def sharing_keys(self, snaps: Snaps) -> Int64s:
        """Return numbers that are equal for snaps that share their edge or junction, and NONE for no snap."""
        edge, fraction, starts_at = (
            snaps.edge[:, 0].astype(np.int64),
            snaps.fraction[:, 0],
            self._graph.adjacency.starts_at,
        )
        junction = len(starts_at) + starts_at[2 * edge + (fraction == 1)].astype(np.int64)
        return np.where((fraction == 0) | (fraction == 1), junction, edge)

    def _other_way_round(self, paths: DirectPaths, row: int, origins: Snaps, destinations: Snaps) -> None:
        """Replace a barred direct path from a junction with the opposite one, which there is if its edge is a loop."""
        key = paths.edge_key[row] ^ 1
        whole, rest = (self.edges(snaps.take(slice(row, row + 1)), DEPARTURES) for snaps in (origins, destinations))
        arcs = (np.flatnonzero(edges.edge_key[: edges.arcs.first_out[1]] == key) for edges in (whole, rest))
        for of_whole, of_rest in zip(*arcs, strict=False):
            paths.weight[row] = whole.arcs.weight[of_whole] - rest.arcs.weight[of_rest]
            paths.extra_weight[row] = whole.arcs.extra_weight[of_whole] - rest.arcs.extra_weight[of_rest]
            paths.edge_key[row] = key

    def _unbarred(self, edges: VirtualEdges, barred: UInt8s, kind: int) -> VirtualEdges:
        """Return the virtual edges but for those in a direction that is barred at their snap."""
        arcs, row = edges.arcs, row_of_each(edges.arcs.first_out)
        edge_key = edges.edge_key[: len(row)]
        if kind == ARRIVALS and self._graph.is_edge_based:
            edge_key = self._graph.node_edge_key[arcs.head[: len(row)]]
        kept = np.flatnonzero(barred[row] >> (edge_key & 1) & 1 == 0)
        first_out = np.searchsorted(kept, arcs.first_out).astype(np.int32)
        arcs = Arcs(first_out, arcs.head[kept], arcs.weight[kept], arcs.extra_weight[kept])
        return VirtualEdges(arcs, edges.edge_key[kept])


class PairEnds:
    """One thread's scratch for the departures and approaches of one pair."""

    def __init__(self, graph: RoutingGraph, room: int) -> None:
        first_out = np.empty((2, 2), np.int32)
        numbers, costs = np.empty((2, 2, room), np.int32), np.empty((2, 2, room), np.int64)
        self.room, self._direct = room, np.empty((len(DirectPaths._fields), 1), np.int64)
        self.sources, self.targets = (
            VirtualEdges(Arcs(first_out[end], numbers[end, 0], costs[end, 0], costs[end, 1]), numbers[end, 1])
            for end in range(2)
        )
        self._write = bound(_write_pair, graph, first_out, numbers, costs, self._direct)

    def join(self, origins: Snaps, destinations: Snaps, row: int) -> tuple[int, int, int, int]:
        """Write one row's virtual edges if they fit.

        Returns the room that they need, and the weight, extra weight and edge key of the direct path.
        """
        return self._write(origins.edge, origins.fraction, destinations.edge, destinations.fraction, row)


def direct_span(edge_key: int, start: float, stop: float) -> tuple[float, float]:
    """Return the fractions of its edge that a direct path joins. A snap at a junction may be on another edge."""
    if not 0 < stop < 1:
        return start, start
    return start if 0 < start < 1 else float(edge_key & 1), stop


class _Output(NamedTuple):
    """The arrays into which virtual edges are written."""

    numbers: Int32s  # Two rows: the node and the edge key.
    costs: Int64s  # Two rows: the weight and the extra weight.


@kernel
def _write_virtual_edges(
    graph: RoutingGraph, edge: Int32s, fraction: Floats, kind: int, first_out: Int32s, numbers: Int32s, costs: Int64s
) -> int:
    """Write as many virtual edges as there is room for, and return how many there are."""
    out = _Output(numbers, costs)
    count = first_out[0] = int64(0)
    for i in range(len(edge)):
        later = int64(edge[min(i + 8, len(edge) - 1), 0])
        prefetch(graph.costs.duration_ms, 2 * later)
        prefetch(graph.costs.marks, 2 * later)
        prefetch(graph.costs.penalty, 2 * later)
        prefetch(graph.costs.length_cm, later)
        prefetch(graph.adjacency.starts_at, 2 * later)
        prefetch(graph.node_after, 2 * later)
        junction = _junction_at(graph, edge[i, 0], fraction[i, 0])
        if junction != NONE:
            count = _join_junction(graph, junction, kind, out, count)
        elif edge[i, 0] != NONE:
            for edge_key in range(2 * edge[i, 0], 2 * edge[i, 0] + 2):
                if graph.costs.duration_ms[edge_key] != CLOSED:
                    count = _join_edge(graph, edge_key, fraction[i, 0], kind, out, count)
        first_out[i + 1] = count
    return count


@kernel
def _write_pair(
    graph: RoutingGraph,
    first_out: Int32s,
    numbers: Int32s,
    costs: Int64s,
    direct: Int64s,
    edge: Int32s,
    start: Floats,
    last_edge: Int32s,
    stop: Floats,
    row: int,
) -> tuple[int, int, int, int]:
    edge, start, last_edge, stop = (
        edge[row : row + 1],
        start[row : row + 1],
        last_edge[row : row + 1],
        stop[row : row + 1],
    )
    leaving = _write_virtual_edges(graph, edge, start, int64(DEPARTURES), first_out[0], numbers[0], costs[0])
    arriving = _write_virtual_edges(graph, last_edge, stop, int64(APPROACHES), first_out[1], numbers[1], costs[1])
    _write_direct_paths(graph, edge, start, last_edge, stop, direct)
    return max(leaving, arriving), direct[1, 0], direct[2, 0], direct[3, 0]


@step
def _junction_at(graph: RoutingGraph, edge: int, fraction: float) -> int:
    """Return the junction that a snap is at, or NONE."""
    if edge == NONE or 0 < fraction < 1:
        return NONE
    return int64(graph.adjacency.starts_at[2 * edge + (fraction == 1)])


@step
def _add(out: _Output, count: int, node: int, edge_key: int, cost: Cost) -> int:
    if count < out.numbers.shape[1]:
        out.numbers[0, count], out.numbers[1, count] = node, edge_key
        out.costs[0, count], out.costs[1, count] = cost
    return count + 1


@step
def _exits(graph: RoutingGraph, junction: int) -> range:
    return range(graph.adjacency.first_out[junction], graph.adjacency.first_out[junction + 1])


@step
def _join_junction(graph: RoutingGraph, junction: int, kind: int, out: _Output, count: int) -> int:
    no_edge, no_cost = int64(NONE), (int64(0), int64(0))
    if not graph.is_edge_based:
        return _add(out, count, junction, no_edge, no_cost)
    for slot in _exits(graph, junction):
        edge_key = int64(graph.adjacency.edge_key[slot])
        if kind != DEPARTURES:
            first, stop = _nodes_after(graph, edge_key ^ 1)
            for i in range(first, stop):
                count = _add(out, count, _node_after(graph, edge_key ^ 1, first, i), no_edge, no_cost)
        elif graph.costs.duration_ms[edge_key] != CLOSED:
            weight, extra_weight = edge_cost(graph.costs, edge_key)
            cost = weight + entry_penalty(graph, edge_key), extra_weight
            count = _add(out, count, int64(graph.node_after[edge_key]), edge_key, cost)
    return count


@step
def _join_edge(graph: RoutingGraph, edge_key: int, fraction: float, kind: int, out: _Output, count: int) -> int:
    """Add the virtual edges of a snap inside an edge, for one open direction."""
    part, whole = cost_up_to(graph.costs, edge_key, fraction), edge_cost(graph.costs, edge_key)
    junction = int64(graph.adjacency.starts_at[edge_key])
    if kind == DEPARTURES:
        return _add(out, count, int64(graph.node_after[edge_key]), edge_key, (whole[0] - part[0], whole[1] - part[1]))
    if not graph.is_edge_based:
        return _add(out, count, junction, edge_key, (entry_penalty(graph, edge_key) + part[0], part[1]))
    if kind == APPROACHES:
        return _add_approaches(graph, junction, edge_key, part, out, count)
    first, stop = _nodes_after(graph, edge_key)
    for i in range(first, stop):
        node = _node_after(graph, edge_key, first, i)
        count = _add(out, count, node, int64(NONE), (part[0] - whole[0], part[1] - whole[1]))
    return count


@routine
def _add_approaches(graph: RoutingGraph, junction: int, edge_key: int, part: Cost, out: _Output, count: int) -> int:
    for slot in _exits(graph, junction):
        incoming = int64(graph.adjacency.edge_key[slot]) ^ 1
        first, stop = _nodes_after(graph, incoming)
        for i in range(first, stop):
            node = _node_after(graph, incoming, first, i)
            for arc in range(graph.first_out[node], graph.first_out[node + 1]):
                if arc_edge_key(graph, arc) == edge_key:
                    turn = turn_cost(graph, node, arc)
                    count = _add(out, count, node, edge_key, (turn[0] + part[0], turn[1] + part[1]))
    return count


@step
def _nodes_after(graph: RoutingGraph, edge_key: int) -> tuple[int, int]:
    """Return a range with a number for each node at the end of a directed edge, which `_node_after` turns into it."""
    if graph.costs.duration_ms[edge_key] == CLOSED:
        return 0, 0
    low, high = 0, len(graph.via_edge_key)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if graph.via_edge_key[middle] < edge_key else (low, middle)
    while high < len(graph.via_edge_key) and graph.via_edge_key[high] == edge_key:
        high += 1
    return low - 1, high


@step
def _node_after(graph: RoutingGraph, edge_key: int, first: int, i: int) -> int:
    return int64(graph.node_after[edge_key] if i == first else graph.via_node[i])


@kernel
def _write_direct_paths(
    graph: RoutingGraph, edge: Int32s, start: Floats, last_edge: Int32s, stop: Floats, out: Int64s
) -> None:
    for i in range(len(edge)):
        junction = _junction_at(graph, edge[i, 0], start[i, 0])
        shared = junction == _junction_at(graph, last_edge[i, 0], stop[i, 0])
        shared &= junction != NONE or (edge[i, 0] == last_edge[i, 0] and edge[i, 0] != NONE)
        weight, extra_weight, edge_key = INFINITY, 0, 2 * edge[i, 0] + (stop[i, 0] < start[i, 0])
        if shared and (junction != NONE or start[i, 0] == stop[i, 0]):
            weight = 0
        elif shared and graph.costs.duration_ms[edge_key] != CLOSED:
            before, after = (
                cost_up_to(graph.costs, edge_key, start[i, 0]),
                cost_up_to(graph.costs, edge_key, stop[i, 0]),
            )
            weight, extra_weight = after[0] - before[0], after[1] - before[1]
        elif junction != NONE and 0 < stop[i, 0] < 1 and graph.is_edge_based:
            # From a junction into one of its own edges. Tables find this way by their arrivals.
            for key in range(2 * last_edge[i, 0], 2 * last_edge[i, 0] + 2):
                if graph.adjacency.starts_at[key] == junction and graph.costs.duration_ms[key] != CLOSED:
                    part = cost_up_to(graph.costs, key, stop[i, 0])
                    if entry_penalty(graph, key) + part[0] < weight:
                        weight, extra_weight, edge_key = entry_penalty(graph, key) + part[0], part[1], key
        out[0, i], out[1, i], out[2, i], out[3, i] = shared, weight, extra_weight, edge_key
