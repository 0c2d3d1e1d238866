import math
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import halfway
from halfway.search.paper.levels import run_levels
from tests.search.graphs import floyd_warshall, graphs, grid
from tests.search.lettered import SILENTLY_WRONG, STOPS, lettered


def search(graph, source, target):
    return run_levels(graph._forward, graph._backward, source, target, int)


@pytest.mark.parametrize(("text", "cost"), [(SILENTLY_WRONG, 6), (STOPS, 1)])
def test_it_is_exact_where_the_paper_fails(text, cost):
    graph, s, t = lettered(text)
    assert graph.shortest_path(s, t, solver="levels").cost == cost


@given(graphs(max_nodes=10) | graphs(weights=st.integers(0, 1)))
def test_it_finds_a_simple_shortest_path_on_every_graph(edges):
    graph, exact = edges.graph(), floyd_warshall(edges)
    for source, target in product(range(edges.node_count), repeat=2):
        path, _ = search(graph, source, target)
        if exact[source][target] == math.inf:
            assert path is None
        else:
            assert path.cost == edges.cost_of(path.nodes) == exact[source][target]
            assert (path.nodes[0], path.nodes[-1]) == (source, target)
            assert len(set(path.nodes)) == len(path.nodes)


@pytest.mark.parametrize("directed", [False, True])
def test_it_is_exact_where_costs_fall_many_times(directed):
    edges = grid(9, seed=1, directed=directed, heaviest=1000)
    graph, exact = edges.graph(), floyd_warshall(edges)
    for source, target in product(range(0, 81, 4), range(81)):
        path, _ = search(graph, source, target)
        assert (path.cost if path else math.inf) == exact[source][target]


def test_it_scans_nothing_beyond_half_of_the_best_meeting():
    line = halfway.Graph.from_edges(range(1000), range(1, 1001), [1] * 1000)
    path, scanned = search(line, 495, 505)
    assert path.cost == 10
    assert scanned == 2 * 11 * 2  # Each side scans the 11 nodes within 5 of its end.


def test_it_gives_up_as_soon_as_one_end_is_shut_in():
    line = halfway.Graph.from_edges(range(1000), range(1, 1001), [1] * 1000, node_count=1002)
    assert search(line, 0, 1001) == (None, 1)
