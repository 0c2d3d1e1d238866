import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

import halfway
from halfway.search import index
from halfway.search.labels.building import build_labels
from halfway.support import threads
from tests.search.graphs import Edges, floyd_warshall, graphs, grid

STAGES = ("bare", "hierarchy", "top labels", "labels")


def at_stage(edges, stage):
    graph = edges.graph()
    if stage == "hierarchy":
        graph.shortest_path(0, 0, "hierarchy")
    elif stage == "labels":
        graph.prepare()
        assert graph._searcher.index.labels.rank_count
    elif stage == "top labels":
        hierarchy = graph._searcher.build_hierarchy().hierarchy
        graph._searcher.index = index.Index(hierarchy, build_labels(hierarchy, 1 << 30, edges.node_count))
    return graph


def by_scipy(edges):
    arcs = edges.cheapest_arcs()
    return dijkstra(csr_array((list(arcs.values()), tuple(np.array(list(arcs)).T)), (edges.node_count,) * 2, float))


def check_path(graph, edges, source, target, solver, cost):
    if cost == math.inf:
        with pytest.raises(halfway.NoRouteError, match=f"from node {source} to node {target}"):
            graph.shortest_path(source, target, solver)
        return
    path = graph.shortest_path(source, target, solver)
    assert path.cost == cost == edges.cost_of(path.nodes)
    assert (path.nodes[0], path.nodes[-1]) == (source, target)
    assert len(set(path.nodes)) == path.hops + 1


@pytest.mark.parametrize("stage", STAGES)
@given(graphs(max_nodes=10))
def test_every_query_matches_floyd_warshall(stage, edges):
    graph, expected = at_stage(edges, stage), floyd_warshall(edges)
    nodes = range(edges.node_count)
    sources, targets = np.indices((edges.node_count,) * 2).reshape(2, -1)
    assert graph.cost_matrix(nodes, nodes).tolist() == expected
    assert graph.costs(sources, targets).reshape(len(nodes), -1).tolist() == expected
    for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
        check_path(graph, edges, source, target, "auto", expected[source][target])


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("heaviest", [1, 20])
def test_every_query_matches_scipy_where_the_hierarchy_is_deep(stage, directed, heaviest):
    edges = grid(24, seed=heaviest, directed=directed, heaviest=heaviest)
    graph, expected = at_stage(edges, stage), by_scipy(edges)
    sources, targets = np.random.default_rng(0).integers(edges.node_count, size=(2, 3000))
    assert np.array_equal(graph.costs(sources, targets), expected[sources, targets])
    for rows, columns in ((300, 400), (1, 400), (400, 2), (5, 5)):
        block = sources[:rows], targets[:columns]
        assert np.array_equal(graph.cost_matrix(*block), expected[np.ix_(*block)])
    for source, target in zip(sources[:40].tolist(), targets.tolist(), strict=False):
        for solver in ("auto", "dijkstra"):
            check_path(graph, edges, source, target, solver, expected[source, target])


SHAPES = {
    "star": [(0, node, node % 7) for node in range(1, 300)],
    "complete": [(a, b, 50 + a * b % 97) for a in range(80) for b in range(80)],
    "chain": [(node, node + 1, 1) for node in range(299)],
    "free ring": [(node, (node + step) % 60, 0) for node in range(60) for step in (1, 7)],
    "two hubs": [(hub, node, 1 + node % 3) for hub in (0, 1) for node in range(2, 1500)],
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("directed", [False, True])
def test_graphs_unlike_roads_are_indexed_exactly(shape, directed):
    arcs = SHAPES[shape] + [(head, tail, 2 * weight) for tail, head, weight in SHAPES[shape]]
    edges = Edges(1 + max(max(arc[:2]) for arc in arcs), arcs, directed)
    graph, expected = at_stage(edges, "labels"), by_scipy(edges)
    nodes = np.arange(0, edges.node_count, 1 + edges.node_count // 100)
    assert np.array_equal(graph.cost_matrix(nodes, nodes), expected[np.ix_(nodes, nodes)])
    check_path(graph, edges, 3, edges.node_count - 1, "auto", expected[3, -1])


@pytest.mark.parametrize("stage", STAGES)
@given(graphs(weights=st.floats(0, 1e6)))
def test_fractional_weights_are_right_to_fifteen_digits_of_the_largest(stage, edges):
    largest = max((weight for *_, weight in edges.edges), default=0)
    costs = at_stage(edges, stage).cost_matrix(range(edges.node_count), range(edges.node_count))
    assert np.allclose(costs, floyd_warshall(edges), rtol=1e-14, atol=max(1e-13 * largest, 1e-299))


@pytest.mark.parametrize("stage", STAGES)
def test_whole_weights_beyond_a_float_stay_exact(stage):
    graph = at_stage(Edges(3, [(0, 1, 2**58), (1, 2, 1), (0, 2, 2**58 + 2)], directed=False), stage)
    assert graph.shortest_path(0, 2) == halfway.Path([0, 1, 2], 2**58 + 1)
    with pytest.raises(halfway.InputError, match="too large for an array of floats"):
        graph.costs([0], [2])


@pytest.mark.parametrize(
    ("tails", "heads", "weights", "message"),
    [
        ([0, 1], [1, 2], [1, -2], r"weights\[1\] is negative"),
        ([0], [1], [math.nan], r"weights\[0\] is NaN"),
        ([0], [1], [math.inf], r"weights\[0\] is infinite"),
        ([0, 1], [1, 2], [2**60, 2**60], "could overflow"),
        ([0], [1], [2**70], "could overflow"),
        ([0, -1], [1, 2], [1, 1], r"tails\[1\] is -1"),
        ([0], [1.5], [1], r"heads\[0\] is 1.5"),
        ([0], [10**12], [1], "Number larger ids from 0"),
        (["a"], ["b"], [1], "tails must be a flat list of numbers"),
        ([0, 1], [1], [1, 1], "2 tails, 1 heads and 2 weights"),
    ],
)
def test_bad_edges_are_refused_by_name(tails, heads, weights, message):
    with pytest.raises(halfway.InputError, match=message):
        halfway.Graph.from_edges(tails, heads, weights)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda graph: graph.shortest_path(0, 3), "target is 3, but nodes are the whole numbers from 0 to 2"),
        (lambda graph: graph.shortest_path(-1, 0), "source is -1"),
        (lambda graph: graph.shortest_path(0.5, 0), "source is 0.5"),
        (lambda graph: graph.shortest_path(0, 1, "astar"), "astar.*dijkstra"),
        (lambda graph: graph.costs([0, 9], [1, 1]), r"sources\[1\] is 9"),
        (lambda graph: graph.costs([0, 1], [0, 1, 2]), "2 sources and 3 targets"),
        (lambda graph: graph.cost_matrix([0], [math.nan]), r"targets\[0\] is nan"),
        (lambda graph: graph.cost_matrix(*np.zeros((2, 10**6), int)), "do not fit in memory"),
    ],
)
def test_bad_questions_are_refused_by_name(ask, message):
    with pytest.raises(halfway.InputError, match=message):
        ask(halfway.Graph.from_edges([0, 1], [1, 2], [1, 1]))


@pytest.mark.parametrize("stage", STAGES)
def test_one_node_is_paired_with_all_and_none_with_none(stage):
    graph = at_stage(Edges(3, [(0, 1, 1), (1, 2, 2)], directed=True), stage)
    assert graph.costs(0, [2, 1]).tolist() == [3, 1]
    assert graph.costs([2, 0], 1).tolist() == [math.inf, 1]
    assert graph.costs([], []).shape == (0,)
    assert graph.cost_matrix([], [1, 2]).shape == (0, 2)


def test_a_graph_of_no_nodes_can_be_prepared():
    graph = halfway.Graph.from_edges([], [], [])
    graph.prepare()
    assert (graph.node_count, graph.edge_count, graph.cost_matrix([], []).shape) == (0, 0, (0, 0))


def test_a_matrix_in_blocks_equals_one_in_a_piece(monkeypatch):
    monkeypatch.setattr(index, "_ENDPOINTS_AT_ONCE", 7)
    monkeypatch.setattr(index, "TARGETS_AT_ONCE", 3)
    edges = grid(6, seed=1, directed=True)
    assert at_stage(edges, "labels").cost_matrix(range(36), range(36)).tolist() == floyd_warshall(edges)


def test_the_hierarchy_is_the_same_on_any_number_of_cores(monkeypatch):
    built = []
    for cores in (1, 5):
        monkeypatch.setattr(threads, "core_count", lambda cores=cores: cores)
        built.append(at_stage(grid(30, seed=2, directed=True), "hierarchy")._searcher.index.hierarchy)
    assert np.array_equal(built[0].rank, built[1].rank)
    assert built[0].digest == built[1].digest


def test_threads_get_right_answers_while_another_builds_the_index():
    edges = grid(20, seed=3, directed=True)
    graph, expected = edges.graph(), by_scipy(edges)

    def ask(source):
        if source == 20:
            graph.prepare()
        check_path(graph, edges, source, 399 - source, "auto", expected[source, 399 - source])
        return graph.costs(np.full(400, source), range(400))

    with ThreadPoolExecutor(6) as pool:
        assert np.array_equal(list(pool.map(ask, range(100))), expected[:100])


def test_a_pickled_graph_keeps_its_hierarchy():
    edges = grid(5, seed=4, directed=True)
    copy = pickle.loads(pickle.dumps(at_stage(edges, "labels")))
    assert copy._searcher.index is not None
    assert copy.cost_matrix(range(25), range(25)).tolist() == floyd_warshall(edges)
