import math
import pickle
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import halfway
from halfway.search.paper.algorithm import run_paper
from tests.search.graphs import floyd_warshall, graphs, grid
from tests.search.lettered import (
    SILENTLY_WRONG,
    STOPS,
    STOPS_NO_MORE,
    STOPS_ONLY_IF_DIRECTED,
    brute_counter_examples,
    lettered,
    turned,
)


def answer(graph, source, target):
    try:
        return graph.shortest_path(source, target, solver="paper").cost
    except halfway.WrongGraphError as stop:
        return ("wrong graph", stop.node)
    except halfway.NoRouteError:
        return math.inf


def as_documented(edges, source, target, may_stop=True):
    """The weighted algorithm as docs/algorithm.md reads it, with sets and lists."""
    arcs = [sorted(edges.cheapest_arcs().items()), sorted(turned(edges).cheapest_arcs().items())]
    owner, cost, red = {source: 0, target: 1}, {source: 0, target: 0}, set()
    levels, side, best = [[source], [target]], 0, math.inf
    while any(levels):
        following = []
        for u in levels[side]:
            if u in following:
                continue
            for v, reached in [(head, cost[u] + weight) for (tail, head), weight in arcs[side] if tail == u]:
                if owner.setdefault(v, side) != side:
                    best = min(best, reached + cost[v] if v in red else math.inf)
                elif reached < cost.get(v, math.inf) and v not in red:
                    cost[v] = reached
                    following += [v] * (v not in following)
                elif reached < cost[v] and may_stop:
                    return ("wrong graph", v)
            red.add(u)
        levels[side], side = following, 1 - side
    return best


def test_it_can_return_a_wrong_answer_without_a_word():
    graph, s, t = lettered(SILENTLY_WRONG)
    assert graph.shortest_path(s, t, solver="paper").cost == 8
    assert graph.shortest_path(s, t).cost == 6


def test_it_can_stop_although_the_ends_are_neighbours_and_says_which_paths_did_it():
    graph, s, t = lettered(STOPS)
    with pytest.raises(halfway.WrongGraphError, match=r"wrong graph.*from the target") as caught:
        graph.shortest_path(s, t, solver="paper")
    stop = pickle.loads(pickle.dumps(caught.value))
    a, b = 0, 1
    assert (stop.node, stop.finished, stop.cheaper) == (a, halfway.Path([t, a], 3), halfway.Path([t, b, a], 2))


def test_the_stop_depends_on_the_order_of_neighbours():
    assert answer(*lettered(STOPS_NO_MORE)) == 1


def test_on_a_directed_graph_it_can_stop_although_the_premise_holds():
    graph, s, t = lettered(STOPS_ONLY_IF_DIRECTED, directed=True)
    verdict = halfway.validate(graph, s, t)
    assert (verdict.outcome, verdict.premise_holds) == ("wrong_graph", True)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("may_stop", [True, False])
def test_it_follows_the_documented_reading(directed, may_stop):
    for seed in range(12):
        edges = grid(4, seed, directed=directed, heaviest=9)
        edges = edges._replace(edges=[*edges.edges, (0, 5, 9), (5, 2, 1), (6, 11, 7), (9, 14, 3), (13, 10, 8)])
        graph = edges.graph()
        for source, target in product(range(0, 16, 2), range(1, 16, 2)):
            run = run_paper(graph._forward, graph._backward, source, target, int, may_stop=may_stop)
            stop, path = may_stop and run.stop(), run.path()
            found = ("wrong graph", stop.node) if stop else path.cost if path else math.inf
            assert found == as_documented(edges, source, target, may_stop)


@given(graphs(max_nodes=7))
def test_it_is_exact_where_the_premise_holds_from_both_ends(edges):
    graph, exact, nodes = edges.graph(), floyd_warshall(edges), range(edges.node_count)
    sources = [node for node in nodes if not brute_counter_examples(edges, node)]
    targets = [node for node in nodes if not brute_counter_examples(turned(edges), node)]
    for source, target in product(sources, targets):
        found = answer(graph, source, target)
        if edges.directed and isinstance(found, tuple):  # It may stop there, but only needlessly.
            path = run_paper(graph._forward, graph._backward, source, target, int, may_stop=False).path()
            found = path.cost if path else math.inf
        assert found == exact[source][target]


@given(graphs(max_nodes=10), st.sampled_from([0, 1, 7]))
def test_it_is_always_exact_by_hops(edges, weight):
    edges = edges._replace(edges=[(tail, head, weight) for tail, head, _ in edges.edges])
    graph, nodes = edges.graph(), range(edges.node_count)
    assert [[answer(graph, source, target) for target in nodes] for source in nodes] == floyd_warshall(edges)


def test_the_unweighted_variant_ends_at_first_contact_and_the_weighted_scans_each_arc_once():
    def scanned(weights):
        line = halfway.Graph.from_edges(range(100), range(1, 101), weights)
        return run_paper(line._forward, line._backward, 50, 52, int, may_stop=True).arcs_scanned

    assert scanned([3] * 100) == 3
    assert scanned([3] * 99 + [4]) == 200


@given(graphs())
def test_its_answers_and_the_paths_of_its_stops_are_real(edges):
    graph = edges.graph()
    for source, target in product(range(edges.node_count), repeat=2):
        try:
            paths = [graph.shortest_path(source, target, solver="paper")]
            assert (paths[0].nodes[0], paths[0].nodes[-1]) == (source, target)
        except halfway.WrongGraphError as stop:
            finished, cheaper = paths = [stop.finished, stop.cheaper]
            assert cheaper.cost < finished.cost
            assert cheaper.hops > finished.hops
            assert (cheaper.nodes[0], cheaper.nodes[-1]) == (finished.nodes[0], finished.nodes[-1])
        except halfway.NoRouteError:
            paths = []
        assert [edges.cost_of(path.nodes) for path in paths] == [path.cost for path in paths]
