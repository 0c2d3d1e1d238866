import numpy as np
import pandas as pd
import pytest

import halfway
from halfway.routing.planning import access
from tests.drawing import draw
from tests.network.awkward import SCENARIOS, awkward_town, indexed, under_scenario
from tests.network.scattered import scattered

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be placed")


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(access, "_CELLS_A_BLOCK", 300)
    monkeypatch.setattr(access, "_MOST_ROWS_A_BLOCK", 25)
    monkeypatch.setattr(access, "_LEAST_ROWS_WORTH_SWEEPING", 6)
    monkeypatch.setattr(access, "_COLUMNS_A_SWEPT_BLOCK", 50)


def assert_equals_matrix(net, origins, opportunities, minutes):
    amounts = np.arange(len(opportunities)) % 7
    found, duration_s = (
        net.access(origins, opportunities, minutes, amounts=amounts),
        net.matrix(origins, opportunities).duration_s,
    )
    is_ok = net.route_many(origins, origins).status == "ok"
    assert (found.status == "ok").tolist() == is_ok.tolist()
    for limit in minutes:
        expected = np.where(is_ok, (duration_s <= 60 * limit) @ amounts, np.nan)
        np.testing.assert_array_equal(found[f"within_{limit}"], expected)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("options", "minutes"),
    [({}, (0.1, 0.5)), ({"mode": "walk"}, (1, 3)), ({"weight": "length"}, (0.5, 9)), ({"weight": "hops"}, (0.4, 1))],
    ids=str,
)
def test_access_equals_the_matrix_among_private_one_way_and_detached_roads(small_blocks, seed, options, minutes):
    net, points = awkward_town(seed, **options)
    assert_equals_matrix(indexed(net) if seed else net, points(100), points(80), minutes)


@pytest.mark.parametrize("change", SCENARIOS)
@pytest.mark.parametrize("weight", ["time", "length"])
def test_access_equals_the_matrix_under_a_scenario(small_blocks, change, weight, tmp_path):
    net, points = awkward_town(5, weight=weight)
    what_if, origins, opportunities = under_scenario(net, change, tmp_path), points(50), points(60)
    assert not what_if.access(origins, opportunities, (0.5, 1)).equals(net.access(origins, opportunities, (0.5, 1)))
    assert_equals_matrix(indexed(what_if), origins, opportunities, (0.5, 1))


def test_access_equals_the_matrix_on_real_streets_with_far_places_left_out(small_blocks):
    helsinki = halfway.load("sample", cache=False)
    origins, opportunities = scattered(200, 1), scattered(150, 2)
    assert_equals_matrix(indexed(helsinki), origins, opportunities, (0.25, 0.5))
    router = helsinki._engine.router
    blocks = access.blocks_in_reach(router, router.snap(*origins.T), router.snap(*opportunities.T), 30)
    assert sum(len(rows) * len(columns) for rows, columns in blocks) < 0.8 * 200 * 150


def test_amounts_are_a_column_or_a_series_and_the_index_is_kept():
    town = draw("A-1-2-------3-B", {"AB": {}})
    net = town.load(mode="walk")
    places = pd.DataFrame([town["1"], town["2"], town["3"], (0, 0)], list("wxyz"), ["lat", "lon"])
    places["jobs"] = [1, None, 100, 1000]
    for amounts in ("jobs", places.jobs[::-1], places.jobs.tolist()):
        with pytest.warns(UserWarning, match="1 of the 4 opportunities"):
            found = net.access(places, places, [15, 2], amounts=amounts)
        assert list(found) == ["within_2", "within_15", "status", "message"]
        assert found.within_2.fillna(-1).to_dict() == {"w": 1, "x": 1, "y": 100, "z": -1}
    assert net.access(places[:1], [(0, 0)]).status.tolist() == ["off_map"]
    assert net.access(places[:1], places[:1], amounts=[0]).within_15.tolist() == [0]
    assert len(net.access([], places)) == 0


@pytest.mark.parametrize("amounts", [[1], [1, -1], [1, np.inf], ["many", "few"], "jobs"])
def test_bad_amounts_are_refused(helsinki, amounts):
    with pytest.raises(halfway.InputError, match="amount"):
        helsinki.access("Kiasma", ["Kiasma", "Kauppatori"], amounts=amounts)
