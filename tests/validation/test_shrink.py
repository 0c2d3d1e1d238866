from itertools import count, islice, pairwise

import pytest

import halfway
from halfway.validation.graph_files import edges_of
from tests.search.graphs import Edges, grid
from tests.search.lettered import SILENTLY_WRONG, STOPS_NO_MORE, lettered


def stopping(directed):
    return grid(20, seed=0, directed=directed).graph(), 0, 399


def silently_wrong(directed):
    """The known case with each edge cut into five, and a dead end on each of the new nodes."""
    graph, s, t = lettered(SILENTLY_WRONG)
    new_nodes, edges = count(graph.node_count), []
    for tail, head, weight in zip(*edges_of(graph), strict=True):
        inner = list(islice(new_nodes, 4))
        edges += [(a, b, 100 * weight) for a, b in pairwise([tail, *inner, head])]
        edges += [(node, next(new_nodes), 7) for node in inner]
    return Edges(next(new_nodes), edges + [(b, a, weight) for a, b, weight in edges], directed).graph(), s, t


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize(("outcome", "case"), [("wrong_graph", stopping), ("suboptimal", silently_wrong)])
def test_a_shrunk_case_is_small_fails_alike_and_needs_every_edge(tmp_path, outcome, case, directed):
    small = halfway.validate(*case(directed)).shrink()
    assert small.outcome == outcome
    assert small.graph.edge_count <= 8

    small.save_edges(tmp_path / "case.csv")
    read = halfway.Graph.read(tmp_path / "case.csv")
    assert read.directed == directed
    assert halfway.validate(read, small.source, small.target).to_dict() == small.to_dict()

    edges = list(zip(*edges_of(read), strict=True))
    for edge in edges:
        fewer = Edges(read.node_count, [other for other in edges if other != edge], directed)
        assert halfway.validate(fewer.graph(), small.source, small.target).outcome != outcome


def test_fractional_weights_shrink_to_small_whole_ones():
    graph, s, t = lettered(SILENTLY_WRONG)
    tail, head, weight = edges_of(graph)
    small = halfway.validate(halfway.Graph.from_edges(tail, head, weight * 0.137), s, t).shrink()
    assert small.outcome == "suboptimal"
    assert isinstance(small.paper_cost, int)
    assert small.paper_cost < 20


def test_saved_edges_keep_their_units_and_lone_nodes(tmp_path):
    graph = halfway.Graph.from_edges([0], [1], [0.1], node_count=3)
    halfway.validate(graph, 0, 2).save_edges(tmp_path / "case.csv")
    read = halfway.Graph.read(tmp_path / "case.csv")
    assert (read.node_count, read.shortest_path(0, 1).cost) == (3, 0.1)


def test_there_is_nothing_to_shrink_in_a_right_answer():
    with pytest.raises(halfway.InputError, match="outcome is correct"):
        halfway.validate(*lettered(STOPS_NO_MORE)).shrink()
