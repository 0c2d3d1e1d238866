import pytest
from hypothesis import given

import halfway
from halfway.validation.premise import holds_from_both_ends
from tests.search.graphs import graphs
from tests.search.lettered import brute_counter_examples, brute_premise, with_pair

COLUMNS = ["node", "fewest_hops", "fewest_hops_cost", "cheaper_hops", "cheaper_cost"]


@given(graphs(max_nodes=7))
def test_counter_examples_equal_brute_force(edges):
    graph = edges.graph()
    for source in range(edges.node_count):
        table = halfway.counter_examples(graph, source)
        assert list(table.columns) == COLUMNS
        assert list(table.itertuples(index=False, name=None)) == brute_counter_examples(edges, source)


@given(with_pair(graphs(max_nodes=7)))
def test_the_premise_of_a_pair_equals_brute_force(case):
    edges, source, target = case
    assert holds_from_both_ends(edges.graph(), source, target) == brute_premise(edges, source, target)


def test_a_tie_is_no_counter_example_even_in_decimals():
    assert halfway.counter_examples(halfway.Graph.from_edges([0, 1, 0], [1, 2, 2], [0.1, 0.7, 0.8]), 0).empty


def test_costs_are_in_the_graphs_units():
    table = halfway.counter_examples(halfway.Graph.from_edges([0, 1, 0], [1, 2, 2], [0.25, 0.5, 1.5]), 0)
    assert table.to_numpy().tolist() == [[2, 1, 1.5, 2, 0.75]]


def test_a_bad_source_or_graph_is_refused():
    with pytest.raises(halfway.InputError, match="source is 2"):
        halfway.counter_examples(halfway.Graph.from_edges([0], [1], [1]), 2)
    with pytest.raises(halfway.InputError, match=r"not a str.*Graph\.read"):
        halfway.counter_examples("edges.csv", 0)
