"""A trip's two snaps as nodes of the graph, for the searches that run from one node to another."""

from itertools import pairwise

import numpy as np

from halfway.model.extract import Weight
from halfway.routing.graph.routing_graph import AVOIDED, list_arcs, node_junctions
from halfway.routing.graph.units import AVOID_PENALTY, ENTRY_PENALTY, TIE_BITS, to_weight
from halfway.routing.legs import Leg
from halfway.routing.routing_data import RoutingData
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import DirectPaths, VirtualEdges, direct_span
from halfway.search.arcs import NONE, TOO_FAR, arrange
from halfway.search.dijkstra.searches import costs_from
from halfway.search.graph import Graph
from halfway.search.paper.queues import from_root
from halfway.support.arrays import Bools, Floats, Int64s, Ints

_Piece = tuple[int, float, float, int]  # Edge key (or NONE), start, stop and extra weight, as in a Leg.


class GraphWithSnaps:
    """`graph` has the network's nodes and two more. `source` and `target` are those, or a junction that a snap is at.

    `for_paper`, its weights are plain times, lengths or hops. Roads with a penalty, such as private ones and
    forecourts, are closed where they would be a short cut; only the penalty of climbs, which most edges have, stays in
    the weights. Otherwise the weights are whole, so that a search finds the route that the other solvers do.
    """

    def __init__(
        self,
        graph: Graph,
        roads: RoutingData,
        ends: tuple[VirtualEdges, VirtualEdges],
        snaps: tuple[Snaps, Snaps],
        direct: DirectPaths,
        *,
        for_paper: bool,
    ) -> None:
        self.roads, self._snaps = roads, snaps
        self.arcs, self.node_junction = list_arcs(roads.graph), node_junctions(roads.graph)
        self._pieces: dict[tuple[int, int], tuple[int, _Piece]] = {}
        start, stop = (float(snaps.fraction[0, 0]) for snaps in snaps)
        self.source = self._add_snap(ends[0], graph.node_count, start, leaving=True)
        _, weight, extra_weight, edge_key = (column.item(0) for column in direct)
        if weight == 0 and (start == stop or not 0 < start < 1):
            self.target = self.source
        else:
            self.target = self._add_snap(ends[1], graph.node_count + 1, stop, leaving=False)
            if weight < TOO_FAR:
                self._add(
                    self.source, self.target, weight, (edge_key, *direct_span(edge_key, start, stop), extra_weight)
                )

        arcs, pairs = self.arcs, np.array(list(self._pieces), np.int32).reshape(-1, 2)
        tail, head = np.r_[arcs.tail, pairs[:, 0]], np.r_[arcs.head, pairs[:, 1]]
        weights = np.r_[arcs.weight, np.array([weight for weight, _ in self._pieces.values()], np.int64)]
        if for_paper:
            extra_weights = np.array([piece[3] for _, piece in self._pieces.values()], np.int64)
            plain = unpenalised(np.r_[arcs.extra_weight, extra_weights], roads.weight)
            costs = roads.graph.costs
            is_avoiding = (costs.marks & AVOIDED).any()
            least_penalty = AVOID_PENALTY >> costs.tie_bits if is_avoiding else ENTRY_PENALTY[roads.weight]
            penalised = weights >> costs.tie_bits
            enters = (penalised - plain + 1) // least_penalty  # An edge may weigh one hop less than `plain`.
            kept = without_short_cuts(graph.node_count + 2, self.source, tail, head, enters)
            penalised = np.maximum(penalised - enters * least_penalty, 0)
            has_slopes = roads.weight == "time" and len(costs.time_share) > 0
            if not has_slopes and (is_penalised := penalised > plain).any():
                kept &= ~is_penalised | self._on_best_path(graph.node_count + 2, tail, head, weights, graph.directed)
            tail, head, weights = tail[kept], head[kept], (penalised if has_slopes else plain)[kept]
        self.graph = graph._with_arcs(graph.node_count + 2, tail, head, weights)

    def leg(self, nodes: list[int]) -> Leg:
        """Return the way of any path in the graph along the streets."""
        pieces = [piece for piece in map(self._piece, pairwise(nodes)) if piece[0] != NONE]
        edge_key, start, stop, extra_weight = zip(*(pieces or [self._empty_piece_at(nodes[0])]), strict=True)
        return Leg(
            self.roads.snap_index.shapes,
            np.array(edge_key, np.int32),
            np.array(start),
            np.array(stop),
            np.array(extra_weight, np.int64),
        )

    def line(self, nodes: list[int]) -> Floats:
        """Return the (n, 2) lon/lat line of any path in the graph."""
        return self.leg(nodes).line()

    def _on_best_path(self, node_count: int, tail: Ints, head: Ints, weights: Int64s, directed: bool) -> Bools:
        """Return which arcs the route of the exact solvers takes, or in an undirected graph their opposites."""
        _, parent = costs_from(arrange(node_count, tail, head, weights)[0], self.source)
        is_on_path = np.zeros(node_count, np.bool_)
        is_on_path[from_root(parent, self.target)] = True
        found: Bools = is_on_path[head] & (parent[head] == tail)
        return found if directed else found | (is_on_path[tail] & (parent[tail] == head))

    def _add_snap(self, end: VirtualEdges, node: int, fraction: float, *, leaving: bool) -> int:
        count = end.arcs.first_out[1]
        if count == 1 and end.edge_key[0] == NONE:
            return int(end.arcs.head[0])
        columns = (column[:count].tolist() for column in (*end.arcs[1:], end.edge_key))
        for other, weight, extra_weight, edge_key in zip(*columns, strict=True):
            start, stop = float(edge_key & 1), float(1 - (edge_key & 1))
            if leaving:
                self._add(node, other, weight, (edge_key, fraction if 0 < fraction < 1 else start, stop, extra_weight))
            else:
                self._add(other, node, weight, (edge_key, start, fraction if 0 < fraction < 1 else stop, extra_weight))
        return node

    def _add(self, tail: int, head: int, weight: int, piece: _Piece) -> None:
        self._pieces[tail, head] = min(self._pieces.get((tail, head), (weight, piece)), (weight, piece))

    def _piece(self, arc: tuple[int, int]) -> _Piece:
        tail, head = arc
        if arc in self._pieces:
            return self._pieces[arc][1]
        if max(arc) >= len(self.node_junction):  # An undirected graph's virtual edge, the other way.
            edge_key, start, stop, extra_weight = self._pieces[head, tail][1]
            return edge_key if edge_key == NONE else edge_key ^ 1, stop, start, extra_weight
        rows = np.arange(*np.searchsorted(self.arcs.tail, np.array([tail, tail + 1], np.int32)))
        rows = rows[self.arcs.head[rows] == head]
        cheapest = rows[self.arcs.weight[rows].argmin()]
        edge_key = int(self.arcs.edge_key[cheapest])
        return edge_key, float(edge_key & 1), float(1 - (edge_key & 1)), int(self.arcs.extra_weight[cheapest])

    def _empty_piece_at(self, node: int) -> _Piece:
        node_junction = self.node_junction
        if node >= len(node_junction):
            snap = self._snaps[node - len(node_junction)]
            return 2 * int(snap.edge[0, 0]), float(snap.fraction[0, 0]), float(snap.fraction[0, 0]), 0
        edge_key = int(np.argmax(self.roads.graph.adjacency.starts_at == node_junction[node]))
        return edge_key, float(edge_key & 1), float(edge_key & 1), 0


def unpenalised(extra_weight: Int64s, weight: Weight) -> Int64s:
    """Return what arcs with these extra weights weigh without the penalty. Part of an edge is a whole hop."""
    return to_weight(extra_weight, weight, 1) >> TIE_BITS


def without_short_cuts(node_count: int, source: int, tail: Ints, head: Ints, enters: Int64s) -> Bools:
    """Return which arcs to keep so that no path from `source` enters private or avoided roads more than it must."""
    if not enters.any():
        return np.ones(len(tail), np.bool_)
    fewest, _ = costs_from(arrange(node_count, tail, head, enters)[0], source)
    kept: Bools = np.where(fewest[tail] < TOO_FAR, fewest[tail] + enters == fewest[head], enters == 0)
    return kept
