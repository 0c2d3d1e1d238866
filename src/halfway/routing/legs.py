"""The way of one trip along the streets, from a path through the graph."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from halfway.routing.graph.routing_graph import VirtualEdges
from halfway.routing.graph.shapes import Shapes, draw
from halfway.search.arcs import INFINITY, NONE, Arcs
from halfway.search.hierarchy.hierarchy import arc_between
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.kernels import kernel, step


@dataclass(frozen=True, slots=True)
class Leg:
    """The way between two stops. Piece i runs along edge_key[i], from the fraction start[i] of its edge to stop[i]."""

    shapes: Shapes
    edge_key: Int32s
    start: Floats
    stop: Floats
    extra_weight: Int64s  # By piece, with the turn into it.

    @classmethod
    def along_one(cls, shapes: Shapes, edge_key: int, start: float, stop: float, extra_weight: int) -> Self:
        return cls(
            shapes,
            np.array([edge_key], np.int32),
            np.array([start]),
            np.array([stop]),
            np.array([extra_weight], np.int64),
        )

    @classmethod
    def of_path(
        cls,
        shapes: Shapes,
        graph: VirtualEdges,
        nodes: Int32s,
        ends: tuple[VirtualEdges, VirtualEdges],
        row: int,
        start: float,
        stop: float,
    ) -> Self:
        """Make the leg of a path between one row's ends, whose snaps are at the fractions `start` and `stop`."""
        edge_key, extra_weight = np.empty(len(nodes) + 1, np.int32), np.empty(len(nodes) + 1, np.int64)
        fractions = np.empty((2, len(edge_key)))
        count = _write_pieces(graph, nodes, ends[0], ends[1], row, edge_key, extra_weight, fractions)
        if 0 < start < 1:
            fractions[0, 0] = start
        if 0 < stop < 1:
            fractions[1, count - 1] = stop
        return cls(shapes, edge_key[:count], fractions[0, :count], fractions[1, :count], extra_weight[:count])

    @property
    def total(self) -> int:
        """The extra weight of the whole leg."""
        return int(self.extra_weight.sum())

    def line(self) -> Floats:
        """Return the (n, 2) lon/lat line."""
        return self.drawn()[0]

    def drawn(self) -> tuple[Floats, Int64s]:
        """Return the line, and at which of its points each piece begins, and the last one ends."""
        return draw(self.shapes, self.edge_key, self.start, self.stop)


@kernel
def _write_pieces(
    graph: VirtualEdges,
    nodes: Int32s,
    sources: VirtualEdges,
    targets: VirtualEdges,
    row: int,
    edge_key: Int32s,
    extra_weight: Int64s,
    fractions: Floats,
) -> int:
    count = 0
    for i in range(len(nodes) + 1):
        if i == 0:
            ports, link = sources, _cheapest_link(sources.links, row, nodes[0])
        elif i == len(nodes):
            ports, link = targets, _cheapest_link(targets.links, row, nodes[-1])
        else:
            ports, link = graph, arc_between(graph.links, nodes[i - 1], nodes[i])
        if ports.edge_key[link] != NONE:
            edge_key[count], extra_weight[count] = ports.edge_key[link], ports.links.extra_weight[link]
            fractions[0, count], fractions[1, count] = edge_key[count] & 1, 1 - (edge_key[count] & 1)
            count += 1
    return count


@step
def _cheapest_link(ends: Arcs, row: int, node: int) -> int:
    """Both ways round a loop lead to the same junction."""
    cheapest, weight = NONE, INFINITY
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        if ends.head[link] == node and ends.weight[link] < weight:
            cheapest, weight = link, ends.weight[link]
    return cheapest
