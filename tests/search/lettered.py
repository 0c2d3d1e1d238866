"""Small graphs written with letters, and what brute force says of the paper's premise."""

import math

from hypothesis import strategies as st

from tests.search.graphs import Edges

SILENTLY_WRONG = "ab2 ac2 bs9 at5 cs1 bt1"
STOPS = "st1 ta3 ab1 tb1"
STOPS_NO_MORE = "st1 tb3 ab1 ta1"  # The same with a and b swapped.
# The premise holds from both ends, but the best way to v is through t, which the source's side may not enter.
STOPS_ONLY_IF_DIRECTED = "st0 tv0 sa1 av5 aw1 wv1"


def lettered(text, directed=False):
    """Return the graph of "ab2 bc3", with its nodes numbered in alphabetical order, and the nodes s and t."""
    number = sorted(set(filter(str.isalpha, text))).index
    edges = [(number(edge[0]), number(edge[1]), int(edge[2:])) for edge in text.split()]
    node_count = 1 + max(max(edge[:2]) for edge in edges)
    return Edges(node_count, edges, directed).graph(), number("s"), number("t")


@st.composite
def with_pair(draw, graphs):
    edges = draw(graphs)
    node = st.integers(0, edges.node_count - 1)
    return edges, draw(node), draw(node)


def turned(edges):
    return edges._replace(edges=[(head, tail, weight) for tail, head, weight in edges.edges])


def brute_counter_examples(edges, source):
    """Walk every simple path. Return rows of (node, fewest hops, their best cost, hops of the cheapest, its cost)."""
    arcs = edges.cheapest_arcs()
    ways = {}

    def walk(nodes, cost):
        ways.setdefault(nodes[-1], []).append((len(nodes) - 1, cost))
        for node in range(edges.node_count):
            if node not in nodes and (weight := arcs.get((nodes[-1], node), math.inf)) < math.inf:
                walk([*nodes, node], cost + weight)

    walk([source], 0)
    rows = [(node, *min(found), *min(found, key=lambda way: way[::-1])) for node, found in sorted(ways.items())]
    return [row for row in rows if row[4] < row[2]]


def brute_premise(edges, source, target):
    return not brute_counter_examples(edges, source) and not brute_counter_examples(turned(edges), target)
