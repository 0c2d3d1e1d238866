import json
from statistics import median

import pytest
from scipy.stats import binomtest

import halfway
from tests.search.graphs import grid
from tests.search.lettered import SILENTLY_WRONG, lettered


@pytest.fixture(scope="module")
def mixed():
    """A graph on which every outcome occurs."""
    return lettered(SILENTLY_WRONG + " xy1")[0]


def test_it_adds_up_the_verdicts_of_its_pairs(mixed):
    survey = halfway.survey(mixed, sample=230)
    pairs = survey.to_frame()
    verdicts = [halfway.validate(mixed, *pair) for pair in zip(pairs.source, pairs.target, strict=True)]
    assert pairs.outcome.tolist() == [verdict.outcome for verdict in verdicts]
    assert {name: share.count for name, share in survey.outcomes.items()} == pairs.outcome.value_counts().to_dict()
    assert survey.premise_holds.count == sum(verdict.premise_holds for verdict in verdicts)
    excesses = [verdict.unstopped_cost / verdict.exact_cost - 1 for verdict in verdicts if verdict.exact_cost]
    assert survey.unstopped_correct.count == excesses.count(0)
    assert (survey.median_excess, survey.max_excess) == pytest.approx((median(excesses), max(excesses)))
    assert survey.edges_scanned < survey.unstopped_edges_scanned <= 2 * survey.edge_count


@pytest.mark.parametrize("text", ["st1", SILENTLY_WRONG])
def test_the_intervals_are_wilsons(text):
    for share in halfway.survey(lettered(text)[0], sample=40).outcomes.values():
        assert (share.low, share.high) == pytest.approx(binomtest(share.count, 40).proportion_ci(method="wilson"))
        assert 0 <= share.low <= share.share <= share.high <= 1


def test_the_seed_decides_the_pairs():
    graph = grid(6, seed=0, directed=True).graph()
    first, again, other = (halfway.survey(graph, sample=60, seed=seed).to_frame() for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_pairs_are_two_different_nodes_that_have_edges():
    pairs = halfway.survey(halfway.Graph.from_edges([5], [900], [1], directed=True), sample=30).to_frame()
    assert set(zip(pairs.source, pairs.target, pairs.outcome, strict=True)) == {
        (5, 900, "correct"),
        (900, 5, "no_route"),
    }


def test_it_reads_well_as_text_and_as_json(mixed):
    survey = halfway.survey(mixed, sample=50, seed=3)
    assert "50 random pairs (seed 3)" in str(survey)
    data = json.loads(json.dumps(survey.to_dict(), allow_nan=False))
    assert data["outcomes"]["correct"]["share"] == survey.outcomes["correct"].share
    assert not any(name.startswith("_") for name in data)


@pytest.mark.parametrize("options", [{"sample": 0}, {"sample": 2.5}, {"sample": 10**12}, {"seed": -1}, {"seed": "a"}])
def test_a_bad_option_is_refused_by_name(mixed, options):
    with pytest.raises(halfway.InputError, match=f"The {next(iter(options))} must be a whole number"):
        halfway.survey(mixed, **options)


def test_a_graph_without_edges_is_refused():
    with pytest.raises(halfway.InputError, match="no pairs to survey"):
        halfway.survey(halfway.Graph.from_edges([0], [0], [1]))
