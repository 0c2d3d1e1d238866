"""Random graphs, and oracles too simple to be wrong."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import halfway


class Edges(NamedTuple):
    node_count: int
    edges: list  # Of (tail, head, weight).
    directed: bool

    def graph(self):
        tails, heads, weights = zip(*self.edges, strict=True) if self.edges else ((), (), ())
        return halfway.Graph.from_edges(tails, heads, weights, self.directed, node_count=self.node_count)

    def cheapest_arcs(self):
        """Return {(tail, head): weight}."""
        arcs = {}
        for tail, head, weight in self.edges:
            for pair in [(tail, head)] if self.directed else [(tail, head), (head, tail)]:
                arcs[pair] = min(weight, arcs.get(pair, math.inf))
        return arcs

    def cost_of(self, nodes):
        """Return what a path costs. It raises KeyError if the path uses an edge that is not there."""
        arcs = self.cheapest_arcs()
        return sum(arcs[pair] for pair in pairwise(nodes))


@st.composite
def graphs(draw, max_nodes=8, weights=st.integers(0, 9), directed=st.booleans()):  # noqa: B008
    """Few nodes, so loops, parallel arcs, zero weights, ties and islands come up often."""
    node_count = draw(st.integers(1, max_nodes))
    node = st.integers(0, node_count - 1)
    size = draw(st.integers(0, 3 * node_count))
    edges = draw(st.lists(st.tuples(node, node, weights), min_size=size, max_size=size))
    return Edges(node_count, edges, draw(directed))


def grid(side, seed, *, directed, heaviest=20):
    """Return a grid with random weights and a tenth of its arcs missing: large enough for a deep hierarchy."""
    random = np.random.default_rng(seed)
    node = np.arange(side * side).reshape(side, side)
    pairs = [*zip(node[:, :-1].flat, node[:, 1:].flat, strict=True), *zip(node[:-1].flat, node[1:].flat, strict=True)]
    if directed:
        pairs += [(head, tail) for tail, head in pairs]
    edges = [(int(a), int(b), int(random.integers(0, heaviest + 1))) for a, b in pairs if random.random() > 0.1]
    return Edges(side * side, edges, directed)


def floyd_warshall(edges):
    """Return costs[source][target], with inf where there is no path."""
    nodes = range(edges.node_count)
    arcs = edges.cheapest_arcs()
    costs = [[0 if a == b else arcs.get((a, b), math.inf) for b in nodes] for a in nodes]
    for via in nodes:
        for a in nodes:
            for b in nodes:
                costs[a][b] = min(costs[a][b], costs[a][via] + costs[via][b])
    return costs
