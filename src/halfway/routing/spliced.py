"""A trip's two spots as nodes of the graph, for the searches that run from one node to another."""

from itertools import pairwise

import numpy as np

from halfway.arrays import Floats, row_of_each
from halfway.routing.ends import stretch_span
from halfway.routing.gates import unpenalised, without_short_cuts
from halfway.routing.legs import Leg
from halfway.routing.roads import Roads
from halfway.routing.snapping import Snaps
from halfway.routing.units import TIE_BITS
from halfway.routing.wiring import Ports
from halfway.search.arcs import NONE, TOO_FAR
from halfway.search.graph import Graph

_Piece = tuple[int, float, float, int]  # Dart (or NONE), start, stop and tally, as in a Leg.


class Spliced:
    """`graph` has the network's nodes and two more. `source` and `target` are those, or a junction that a spot is at.

    `for_paper`, its weights are plain times, lengths or hops, and private roads are closed where they would be a short
    cut. Otherwise they keep their penalties and tie bits, so that a search finds the route that the other solvers do.
    """

    def __init__(
        self,
        graph: Graph,
        roads: Roads,
        ends: tuple[Ports, Ports],
        spots: tuple[Snaps, Snaps],
        stretch: list[int],
        *,
        for_paper: bool,
    ) -> None:
        self.roads, self._spots = roads, spots
        self._pieces: dict[tuple[int, int], tuple[int, _Piece]] = {}
        start, stop = (float(snaps.fraction[0, 0]) for snaps in spots)
        self.source = self._splice(ends[0], graph.node_count, start, leaving=True)
        _, weight, tally, dart = stretch
        if weight == 0 and (start == stop or not 0 < start < 1):
            self.target = self.source
        else:
            self.target = self._splice(ends[1], graph.node_count + 1, stop, leaving=False)
            if weight < TOO_FAR:
                self._add(self.source, self.target, weight, (dart, *stretch_span(dart, start, stop), tally))

        arcs, pairs = roads.wiring.forward, np.array(list(self._pieces), np.int32).reshape(-1, 2)
        tail, head = np.r_[row_of_each(arcs.first_out), pairs[:, 0]], np.r_[arcs.head, pairs[:, 1]]
        weights = np.r_[arcs.weight, np.array([weight for weight, _ in self._pieces.values()], np.int64)]
        if for_paper:
            tallies = np.array([piece[3] for _, piece in self._pieces.values()], np.int64)
            plain = unpenalised(np.r_[arcs.tally, tallies], roads.weight)
            penalty = (weights >> TIE_BITS) - plain
            kept = without_short_cuts(graph.node_count + 2, self.source, tail, head, penalty, roads.weight)
            tail, head, weights = tail[kept], head[kept], plain[kept]
        self.graph = graph._with_arcs(graph.node_count + 2, tail, head, weights)

    def leg(self, nodes: list[int]) -> Leg:
        """Return the way of any path in the graph along the streets."""
        pieces = [piece for piece in map(self._piece, pairwise(nodes)) if piece[0] != NONE]
        dart, start, stop, tally = zip(*(pieces or [self._standing_at(nodes[0])]), strict=True)
        return Leg(
            self.roads.shapes, np.array(dart, np.int32), np.array(start), np.array(stop), np.array(tally, np.int64)
        )

    def line(self, nodes: list[int]) -> Floats:
        """Return the (n, 2) lon/lat line of any path in the graph."""
        return self.leg(nodes).line()

    def _splice(self, end: Ports, node: int, fraction: float, *, leaving: bool) -> int:
        count = end.links.first_out[1]
        if count == 1 and end.dart[0] == NONE:
            return int(end.links.head[0])
        columns = (column[:count].tolist() for column in (*end.links[1:], end.dart))
        for other, weight, tally, dart in zip(*columns, strict=True):
            start, stop = float(dart & 1), float(1 - (dart & 1))
            if leaving:
                self._add(node, other, weight, (dart, fraction if 0 < fraction < 1 else start, stop, tally))
            else:
                self._add(other, node, weight, (dart, start, fraction if 0 < fraction < 1 else stop, tally))
        return node

    def _add(self, tail: int, head: int, weight: int, piece: _Piece) -> None:
        self._pieces[tail, head] = min(self._pieces.get((tail, head), (weight, piece)), (weight, piece))

    def _piece(self, arc: tuple[int, int]) -> _Piece:
        tail, head = arc
        if arc in self._pieces:
            return self._pieces[arc][1]
        if max(arc) >= len(self.roads.wiring.node_junction):  # An undirected graph's spliced arc, the other way.
            dart, start, stop, tally = self._pieces[head, tail][1]
            return dart if dart == NONE else dart ^ 1, stop, start, tally
        links = self.roads.wiring.forward
        first = links.first_out[tail]
        found = first + np.searchsorted(links.head[first : links.first_out[tail + 1]], head)
        dart = int(self.roads.wiring.arc_dart[found])
        return dart, float(dart & 1), float(1 - (dart & 1)), int(links.tally[found])

    def _standing_at(self, node: int) -> _Piece:
        node_junction = self.roads.wiring.node_junction
        if node >= len(node_junction):
            spot = self._spots[node - len(node_junction)]
            return 2 * int(spot.edge[0, 0]), float(spot.fraction[0, 0]), float(spot.fraction[0, 0]), 0
        dart = int(np.argmax(self.roads.junctions.starts_at == node_junction[node]))
        return dart, float(dart & 1), float(dart & 1), 0
