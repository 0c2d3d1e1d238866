"""The way of one trip along the streets, from a path through the routing graph."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Self

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph, arc_cost, arc_edge_key
from halfway.routing.graph.shapes import Shapes, draw
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import PairEnds, VirtualEdges, direct_span
from halfway.search.arcs import INFINITY, NONE, TOO_FAR
from halfway.search.searcher import Searcher
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.frozen import blank_of
from halfway.support.kernels import bound, int64, kernel, prefetch, step, unsigned


@dataclass(frozen=True, slots=True)
class Leg:
    """The way between two stops. Piece i runs along edge_key[i], from the fraction start[i] of its edge to stop[i]."""

    shapes: Shapes
    edge_key: Int32s
    start: Floats
    stop: Floats
    extra_weight: Int64s  # By piece: its time and length, with the turn into it.

    @classmethod
    def along_one(cls, shapes: Shapes, edge_key: int, start: float, stop: float, extra_weight: int) -> Self:
        fractions = np.array([start]), np.array([stop])
        return cls(shapes, np.array([edge_key], np.int32), *fractions, np.array([extra_weight], np.int64))

    @property
    def total(self) -> int:
        """The time and length of the whole leg, as an extra weight."""
        return int(np.add.reduce(self.extra_weight))

    def line(self) -> Floats:
        """Return the (n, 2) lon/lat line."""
        return self.drawn()[0]

    def drawn(self) -> tuple[Floats, Int64s]:
        """Return the line, and at which of its points each piece begins, and the last one ends."""
        return draw(self.shapes, self.edge_key, self.start, self.stop)


_BlankLeg = blank_of(Leg)


class LegSearch:
    """One thread's scratch for finding legs, with the kernels bound to it."""

    def __init__(self, graph: RoutingGraph, shapes: Shapes, searcher: Searcher) -> None:
        self._graph, self._shapes, self._searcher = graph, shapes, searcher
        self._make_room(16)

    def find(self, origins: Snaps, destinations: Snaps, row: int, solver: str) -> Leg | None:
        """Return the best leg between one row's snaps, or None if there is none."""
        while (joined := self._ends.join(origins, destinations, row))[0] > self._ends.room:
            self._make_room(joined[0])
        _, direct_weight, extra_weight, edge_key = joined
        weight, nodes = self._searcher.path(self._ends.sources.arcs, self._ends.targets.arcs, 0, solver)
        start, stop = origins.fraction.item(row, 0), destinations.fraction.item(row, 0)
        if direct_weight <= weight and direct_weight < TOO_FAR:
            return Leg.along_one(self._shapes, edge_key, *direct_span(edge_key, start, stop), extra_weight)
        return _leg(self._write_pieces, self._shapes, nodes, start, stop) if len(nodes) else None

    def _make_room(self, room: int) -> None:
        self._ends = PairEnds(self._graph, room)
        self._write_pieces = bound(_write_pieces, self._graph, self._ends.sources, self._ends.targets)


class PathLegs:
    """Makes the legs of paths through one graph. Safe to share between threads."""

    def __init__(self, graph: RoutingGraph, shapes: Shapes) -> None:
        self._write_pieces, self._shapes = bound(_write_pieces, graph), shapes

    def leg(self, nodes: Int32s, ends: tuple[VirtualEdges, VirtualEdges], start: float, stop: float) -> Leg:
        """Return the leg of any path between the snaps of one pair, which are at the fractions `start` and `stop`."""
        return _leg(partial(self._write_pieces, *ends), self._shapes, nodes, start, stop)


def _leg(write_pieces: Callable[..., int], shapes: Shapes, nodes: Int32s, start: float, stop: float) -> Leg:
    edge_key, extra_weight = np.empty(len(nodes) + 1, np.int32), np.empty(len(nodes) + 1, np.int64)
    fractions = np.empty((2, len(edge_key)))
    count = write_pieces(nodes, start, stop, edge_key, extra_weight, fractions)
    leg = _BlankLeg()
    leg.shapes, leg.edge_key, leg.extra_weight = shapes, edge_key[:count], extra_weight[:count]
    leg.start, leg.stop, leg.__class__ = fractions[0, :count], fractions[1, :count], Leg
    return leg  # type: ignore[no-any-return]


@kernel
def _write_pieces(
    graph: RoutingGraph,
    sources: VirtualEdges,
    targets: VirtualEdges,
    nodes: Int32s,
    start: float,
    stop: float,
    edge_key: Int32s,
    extra_weight: Int64s,
    fractions: Floats,
) -> int:
    _prefetch_arcs(graph, nodes)
    count = 0
    for i in range(len(nodes) + 1):
        if i == 0:
            key, extra_weight[count] = _cheapest_virtual_edge(sources, nodes[0])
        elif i == len(nodes):
            key, extra_weight[count] = _cheapest_virtual_edge(targets, nodes[-1])
        else:
            key, extra_weight[count] = _cheapest_arc(graph, int64(nodes[i - 1]), nodes[i])
        if key != NONE:
            edge_key[count], fractions[0, count], fractions[1, count] = key, key & 1, 1 - (key & 1)
            count += 1
    if 0 < start < 1:
        fractions[0, 0] = start
    if 0 < stop < 1:
        fractions[1, count - 1] = stop
    return count


@step
def _prefetch_arcs(graph: RoutingGraph, nodes: Int32s) -> None:
    """Start loading what a path's arcs cost. In a loop with no branches, the processor waits for many nodes at once."""
    for node in nodes if graph.is_edge_based else nodes[:0]:
        arc, key = graph.first_out[unsigned(node)], graph.node_edge_key[unsigned(node)]
        prefetch(graph.head, arc)
        prefetch(graph.turn_ms, arc)
        prefetch(graph.costs.duration_ms, key)
        prefetch(graph.costs.marks, key)
        prefetch(graph.costs.penalty, key)
        prefetch(graph.costs.length_cm, key >> 1)
        prefetch(graph.costs.is_restricted, key >> 1)


@step
def _cheapest_virtual_edge(edges: VirtualEdges, node: int) -> tuple[int, int]:
    """Return its edge key and extra weight. Both ways round a loop lead to the same junction."""
    found, weight = (NONE, 0), INFINITY
    for arc in range(edges.arcs.first_out[0], edges.arcs.first_out[1]):
        if edges.arcs.head[arc] == node and edges.arcs.weight[arc] < weight:
            found, weight = (int64(edges.edge_key[arc]), edges.arcs.extra_weight[arc]), edges.arcs.weight[arc]
    return found


@step
def _cheapest_arc(graph: RoutingGraph, tail: int, head: int) -> tuple[int, int]:
    """Return its edge key and extra weight."""
    found, least = (NONE, 0), INFINITY
    for arc in range(graph.first_out[tail], graph.first_out[tail + 1]):
        if graph.head[arc] == head and graph.costs.duration_ms[arc_edge_key(graph, arc)] != CLOSED:
            weight, extra_weight = arc_cost(graph, tail, arc)
            if weight < least:
                found, least = (arc_edge_key(graph, arc), extra_weight), weight
    return found
