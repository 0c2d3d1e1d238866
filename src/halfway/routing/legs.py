"""The way of one trip along the streets, from a path through the graph."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from halfway.arrays import Floats, Int32s, Int64s
from halfway.kernels import kernel, step
from halfway.routing.shapes import Shapes, draw
from halfway.routing.wiring import Ports
from halfway.search.arcs import INFINITY, NONE
from halfway.search.hierarchy import arc_between
from halfway.search.links import Links


@dataclass(frozen=True, slots=True)
class Leg:
    """One or more pieces: piece i runs along dart[i] from the fraction start[i] of its edge to the fraction stop[i]."""

    shapes: Shapes
    dart: Int32s
    start: Floats
    stop: Floats
    tally: Int64s  # By piece, with the turn into it.

    @classmethod
    def along_one(cls, shapes: Shapes, dart: int, start: float, stop: float, tally: int) -> Self:
        return cls(shapes, np.array([dart], np.int32), np.array([start]), np.array([stop]), np.array([tally], np.int64))

    @classmethod
    def of_path(
        cls, shapes: Shapes, graph: Ports, nodes: Int32s, ends: tuple[Ports, Ports], row: int, start: float, stop: float
    ) -> Self:
        """Make the leg of a path between one row's ends, whose spots are at the fractions `start` and `stop`."""
        dart, tally = np.empty(len(nodes) + 1, np.int32), np.empty(len(nodes) + 1, np.int64)
        fractions = np.empty((2, len(dart)))
        count = _write_pieces(graph, nodes, ends[0], ends[1], row, dart, tally, fractions)
        if 0 < start < 1:
            fractions[0, 0] = start
        if 0 < stop < 1:
            fractions[1, count - 1] = stop
        return cls(shapes, dart[:count], fractions[0, :count], fractions[1, :count], tally[:count])

    @property
    def total(self) -> int:
        """The tally of the whole leg."""
        return int(self.tally.sum())

    def line(self) -> Floats:
        """Return the (n, 2) lon/lat line."""
        return self.drawn()[0]

    def drawn(self) -> tuple[Floats, Int64s]:
        """Return the line, and at which of its points each piece begins, and the last one ends."""
        return draw(self.shapes, self.dart, self.start, self.stop)


@kernel
def _write_pieces(
    graph: Ports,
    nodes: Int32s,
    sources: Ports,
    targets: Ports,
    row: int,
    dart: Int32s,
    tally: Int64s,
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
        if ports.dart[link] != NONE:
            dart[count], tally[count] = ports.dart[link], ports.links.tally[link]
            fractions[0, count], fractions[1, count] = dart[count] & 1, 1 - (dart[count] & 1)
            count += 1
    return count


@step
def _cheapest_link(ends: Links, row: int, node: int) -> int:
    """Both ways round a loop lead to the same junction."""
    cheapest, weight = NONE, INFINITY
    for link in range(ends.first_out[row], ends.first_out[row + 1]):
        if ends.head[link] == node and ends.weight[link] < weight:
            cheapest, weight = link, ends.weight[link]
    return cheapest
