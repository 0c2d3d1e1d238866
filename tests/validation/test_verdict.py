import json
import math
import pickle
from itertools import product

import pytest
from hypothesis import given

import halfway
from tests.search.graphs import floyd_warshall, graphs
from tests.search.lettered import (
    SILENTLY_WRONG,
    STOPS,
    STOPS_NO_MORE,
    STOPS_ONLY_IF_DIRECTED,
    brute_counter_examples,
    lettered,
    turned,
)


@pytest.mark.parametrize(
    ("text", "outcome", "premise_holds", "costs"),
    [
        (SILENTLY_WRONG, "suboptimal", False, (8, 8, 6)),
        (STOPS, "wrong_graph", False, (None, 1, 1)),
        (STOPS_NO_MORE, "correct", False, (1, 1, 1)),
        ("sa1 at1 st2", "correct", True, (2, 2, 2)),
        ("sa1 bt1", "no_route", True, (None, None, None)),
        ("sc1 ta3 ab1 tb1", "no_route", False, (None, None, None)),
    ],
)
def test_each_outcome(text, outcome, premise_holds, costs):
    verdict = halfway.validate(*lettered(text))
    assert (verdict.outcome, verdict.premise_holds) == (outcome, premise_holds)
    assert (verdict.paper_cost, verdict.unstopped_cost, verdict.exact_cost) == costs
    assert json.loads(json.dumps(verdict.to_dict()))["outcome"] == outcome
    assert verdict.to_frame()["outcome"].tolist() == [outcome]
    assert str(pickle.loads(pickle.dumps(verdict))) == str(verdict)


def test_a_node_is_no_distance_from_itself():
    graph, _, t = lettered(STOPS)
    verdict = halfway.validate(graph, t, t)
    assert (verdict.outcome, verdict.paper_cost, verdict.unstopped_path.nodes) == ("correct", 0, [t])


@given(graphs(max_nodes=7))
def test_every_verdict_agrees_with_brute_force_and_every_witness_is_two_real_paths(edges):
    graph, exact, nodes = edges.graph(), floyd_warshall(edges), range(edges.node_count)
    from_source = [brute_counter_examples(edges, node) for node in nodes]
    from_target = [brute_counter_examples(turned(edges), node) for node in nodes]
    for source, target in product(nodes[:4], nodes[-4:]):
        verdict = halfway.validate(graph, source, target)
        assert (verdict.outcome == "no_route") == (exact[source][target] == math.inf)
        assert (verdict.outcome == "correct") == (verdict.paper_cost == exact[source][target])
        assert verdict.premise_holds == (not from_source[source] and not from_target[target])
        if witness := verdict.witness:
            fewest, cheaper = witness.fewest_hops, witness.cheaper
            rows, end = (from_source[source], source) if witness.end == "source" else (from_target[target], target)
            assert (witness.node, fewest.hops, fewest.cost, cheaper.hops, cheaper.cost) in rows
            ends = (witness.node, end) if edges.directed and witness.end == "target" else (end, witness.node)
            for path in fewest, cheaper:
                assert edges.cost_of(path.nodes) == path.cost
                assert (path.nodes[0], path.nodes[-1]) == ends


def test_the_witness_of_a_stop_is_where_it_stopped_rather_than_a_nearer_harmless_one():
    graph, s, t = lettered("st1 sa1 sb3 ab1 tc1 cd3 de1 ce1")
    witness = halfway.validate(graph, s, t).witness
    assert (witness.node, witness.end) == (3, "target")


def test_the_witness_of_a_wrong_answer_is_on_the_shortest_path():
    graph, s, t = lettered(SILENTLY_WRONG + " su1 sv3 uv1")
    verdict = halfway.validate(graph, s, t)
    assert verdict.outcome == "suboptimal"
    assert verdict.witness.node in verdict.exact_path.nodes


@pytest.mark.parametrize(
    ("case", "phrases"),
    [
        (lettered(SILENTLY_WRONG), ["wrong answer", "33.3% too long", "4 edges, cost 6, through nodes 3-2-0-1-4"]),
        (lettered(STOPS), ["between the target and node 0", "Fewest edges: 1 edge, cost 3", "so it stops"]),
        (lettered(STOPS_NO_MORE), ["not guaranteed"]),
        (lettered("st1"), ["certain to be right"]),
        (lettered(STOPS_ONLY_IF_DIRECTED, directed=True), ["true from both ends", "other search's territory"]),
        (lettered("sc1 ta3 ab1 tb1"), ["No path leads", "before it finds that out"]),
        (lettered("ab0 ac0 bs9 at5 cs0 bt0"), ["Its answer is too long"]),
    ],
)
def test_it_explains_itself(case, phrases):
    text = " ".join(str(halfway.validate(*case)).split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_a_notebook_shows_the_words():
    assert "&quot;wrong graph&quot;" in halfway.validate(*lettered(STOPS))._repr_html_()


def test_a_node_out_of_range_is_refused():
    with pytest.raises(halfway.InputError, match="target is 9"):
        halfway.validate(lettered(STOPS)[0], 0, 9)
