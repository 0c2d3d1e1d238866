"""What `auto` builds, and when."""

import numpy as np
import pytest

import halfway
from halfway.search import searcher
from halfway.search.graph import Graph
from halfway.search.labels import supply
from halfway.search.labels.labels import label_bytes
from halfway.search.searcher import Searcher
from halfway.search.weights import Scale
from halfway.support import memory
from tests.search.graphs import grid

EDGES = grid(60, seed=0, directed=False)
BUILD_HIERARCHY = Searcher.build_hierarchy


def pairs(count, seed=0):
    return np.random.default_rng(seed).integers(EDGES.node_count, size=(2, count))


def built(graph):
    found = graph._searcher.index
    return "nothing" if found is None else "labels" if found.labels.rank_count else "hierarchy"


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


def test_labels_grow_with_the_work_that_is_asked(monkeypatch):
    monkeypatch.setattr(supply, "_LEAST_PAIRS_WORTH_BUILDING", 0)
    graph, counts = EDGES.graph(), []
    graph.shortest_path(0, 0, "hierarchy")
    for count in (20, 5, 200, 30_000):
        graph.costs(*pairs(count))
        counts.append(graph._searcher.index.labels.rank_count)
    assert 0 < counts[0] == counts[1] < counts[2] < counts[3] == 0.8 * EDGES.node_count


@pytest.mark.parametrize("budget", [5, 1000, 300_000])
def test_a_budget_gives_labels_to_as_many_nodes_as_fit(monkeypatch, budget):
    monkeypatch.setattr(supply, "_MOST_BYTES", budget)
    graph = EDGES.graph()
    graph.prepare()
    assert budget // 2 - 5 <= label_bytes(graph._searcher.index.labels) <= budget
    assert np.array_equal(graph.costs(*pairs(50)), EDGES.graph().costs(*pairs(50)))


@pytest.fixture
def impatient(monkeypatch):
    """Let a graph of a few thousand nodes earn its index as a large one does."""
    monkeypatch.setattr(searcher, "_LEAST_S_WORTH_AN_INDEX", 0)
    monkeypatch.setattr(searcher, "_SWEEP_S_TO_START", 0)
    monkeypatch.setattr(searcher.Searcher, "build_hierarchy", lambda self, patience_s=0: BUILD_HIERARCHY(self))
    monkeypatch.setattr(supply, "_LEAST_PAIRS_WORTH_BUILDING", 1000)


def test_a_loop_of_paths_earns_the_hierarchy_and_then_the_labels(impatient):
    graph, stages = EDGES.graph(), []
    sources, targets = pairs(2500)
    for source, target, cost in zip(sources, targets, EDGES.graph().costs(sources, targets), strict=True):
        assert cost == np.inf or graph.shortest_path(source, target).cost == cost
        stages.append(built(graph))
    assert (stages[100], stages[1000], stages[-1]) == ("nothing", "hierarchy", "labels")


def test_short_paths_and_named_solvers_earn_nothing(impatient):
    graph = EDGES.graph()
    for source in range(1000):
        graph.shortest_path(source, source)
        graph.shortest_path(0, 3599, "dijkstra")
    assert built(graph) == "nothing"


def test_with_too_little_memory_a_build_is_refused_and_a_loop_goes_on(impatient, monkeypatch):
    graph = EDGES.graph()
    monkeypatch.setattr(memory, "spare_bytes", lambda: 1000)
    with pytest.raises(halfway.InputError, match=r"index of 3,600 nodes needs about 1 MB .* smaller part of the map"):
        graph.prepare()
    for _ in range(1000):
        graph.shortest_path(0, 3599)
    assert built(graph) == "nothing"


def test_a_build_that_outlasts_its_patience_is_given_up():
    assert EDGES.graph()._searcher.build_hierarchy(patience_s=-1) is None


def test_a_stored_hierarchy_answers_without_the_arcs_of_the_graph():
    whole = EDGES.graph()
    hierarchy = whole._searcher.build_hierarchy().hierarchy
    graph = Graph(Searcher(EDGES.node_count, pytest.fail, hierarchy), Scale(), False)
    assert graph.shortest_path(0, 1000) == whole.shortest_path(0, 1000)
    assert np.array_equal(graph.costs(*pairs(9)), whole.costs(*pairs(9)))
    assert np.array_equal(graph.cost_matrix(*pairs(9)), whole.cost_matrix(*pairs(9)))
