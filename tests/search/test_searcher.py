"""What `auto` builds, and when."""

import numpy as np
import pytest

from halfway.search import index
from halfway.search.graph import Graph
from halfway.search.hierarchy import contraction
from halfway.search.searcher import Searcher
from halfway.search.weights import Scale
from tests.search.graphs import grid

EDGES = grid(60, seed=0, directed=False)


def pairs(count, seed=0):
    return np.random.default_rng(seed).integers(EDGES.node_count, size=(2, count))


def built(graph):
    found = graph._searcher.index
    return "nothing" if found is None else "hierarchy" if found.labels is None else "labels"


def test_small_jobs_and_single_paths_build_nothing():
    graph = EDGES.graph()
    graph.costs(*pairs(50))
    graph.cost_matrix(*pairs(20))
    graph.shortest_path(0, 1000)
    assert built(graph) == "nothing"


@pytest.mark.parametrize("backwards", [False, True])
def test_many_homes_and_one_clinic_need_no_index(backwards):
    graph, ends = EDGES.graph(), [pairs(15_000)[0], np.full(15_000, 7)]
    costs = graph.costs(*(ends[::-1] if backwards else ends))
    assert built(graph) == "nothing"
    assert np.array_equal(costs, graph.cost_matrix([7], range(EDGES.node_count))[0, ends[0]])


def test_larger_jobs_earn_the_hierarchy_and_then_the_labels():
    graph = EDGES.graph()
    graph.costs(*pairs(15_000))
    assert built(graph) == "hierarchy"
    graph.costs(*pairs(15_000, seed=1))
    assert built(graph) == "labels"


@pytest.mark.parametrize("budget", [1000, 31 * 20 * EDGES.node_count])
def test_labels_over_the_budget_are_given_up_and_answers_stay_right(monkeypatch, budget):
    edges = grid(60, seed=0, directed=False, heaviest=2)._replace(edges=[(a, b, 1) for a, b, _ in EDGES.edges])
    monkeypatch.setattr(index, "_MOST_LABEL_BYTES", budget)
    graph = edges.graph()
    graph.prepare()
    assert built(graph) == "hierarchy"
    assert np.array_equal(graph.costs(*pairs(50)), edges.graph().costs(*pairs(50)))


def test_a_build_that_outlasts_its_patience_is_given_up():
    searcher = EDGES.graph()._searcher
    assert contraction.contract(searcher.forward, searcher.backward, patience_s=-1) is None


def test_a_stored_hierarchy_answers_without_the_arcs_of_the_graph():
    whole = EDGES.graph()
    hierarchy = whole._searcher.build_hierarchy().hierarchy
    graph = Graph(Searcher(EDGES.node_count, pytest.fail, hierarchy), Scale(), False)
    assert graph.shortest_path(0, 1000) == whole.shortest_path(0, 1000)
    assert np.array_equal(graph.costs(*pairs(9)), whole.costs(*pairs(9)))
    assert np.array_equal(graph.cost_matrix(*pairs(9)), whole.cost_matrix(*pairs(9)))
