import geopandas
import numpy as np
import pandas as pd
import pytest

import halfway
from halfway.network.results import nearest as results
from halfway.routing.planning import nearest
from tests.drawing import draw
from tests.network.awkward import SCENARIOS, awkward_town, indexed, under_scenario
from tests.network.scattered import scattered

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be placed")


def assert_equals_matrix(net, origins, facilities, k, within=None, inbound=False):
    found = net.nearest(origins, facilities, k, within_minutes=within, inbound=inbound)
    matrix = net.matrix(facilities, origins) if inbound else net.matrix(origins, facilities)
    distance_m, duration_s = (cells.T if inbound else cells for cells in (matrix.distance_m, matrix.duration_s))
    order = np.lexsort((duration_s, distance_m) if net.weight == "length" else (distance_m, duration_s))[:, :k]
    distance_m, duration_s = (np.take_along_axis(cells, order, 1).ravel() for cells in (distance_m, duration_s))
    is_ok = duration_s <= 60 * (within or np.inf)
    np.testing.assert_array_equal(found.duration_s, np.where(is_ok, duration_s, np.nan))
    np.testing.assert_array_equal(found.distance_m, np.where(is_ok, distance_m, np.nan))
    np.testing.assert_array_equal(found.destination_id.fillna(-1), np.where(is_ok, order.ravel(), -1))
    np.testing.assert_array_equal(found.status == "ok", is_ok)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("options", [{}, {"mode": "walk"}, {"weight": "length"}, {"weight": "hops"}], ids=str)
def test_nearest_equals_the_matrix_among_private_one_way_and_detached_roads(seed, options):
    net, points = awkward_town(seed, **options)
    indexed(net)
    for k, inbound, facility_count in ((1, False, 12), (3, False, 40), (2, True, 20)):
        assert_equals_matrix(net, points(150), points(facility_count), k, inbound=inbound)


@pytest.mark.parametrize("change", SCENARIOS)
@pytest.mark.parametrize("options", [{}, {"weight": "length"}], ids=str)
def test_nearest_equals_the_matrix_under_a_scenario(change, options, tmp_path):
    net, points = awkward_town(5, **options)
    what_if, origins, facilities = under_scenario(net, change, tmp_path), points(150), points(20)
    assert not what_if.nearest(origins, facilities, 2).equals(net.nearest(origins, facilities, 2))
    for inbound in (False, True):
        assert_equals_matrix(indexed(what_if), origins, facilities, 2, inbound=inbound)


def test_a_crowd_of_facilities_on_the_origins_own_edge():
    town = draw("A-1-2-3-B\n|       |\nC-------D", {"AB": {"oneway": "yes"}, "BDCA": {}})
    along = np.linspace(town["1"], town["3"], 40)
    assert_equals_matrix(indexed(town.load()), along[::3], along[np.r_[:40:2, 1:40:2]], 2)


def test_from_a_motorway_only_a_facility_that_is_cut_off_is_reached_by_way_of_the_fallback():
    town = draw(
        """
        A-------m-------B
        |               |
        E-------8-F     |
        |       y-z     |
        |               |
        C-1-2-3-4-5-6-7-D
        """,
        {"AmB": {"highway": "motorway"}, "AEC1234567DB": {}, "E8F": {}, "yz": {}},
        metres=40,
    )
    net, facilities = indexed(town.load()), [town[name] for name in "123z45678"]
    assert net.nearest([town["m"]], facilities, 2).destination_id.tolist() == [3, 7]
    for inbound in (False, True):
        assert_equals_matrix(net, [town["m"]], facilities, 2, inbound=inbound)


def test_nearest_equals_the_matrix_on_real_streets(monkeypatch):
    monkeypatch.setattr(results, "_ROWS_A_PIECE", 2000)
    net = indexed(halfway.load("sample", cache=False))
    for inbound in (False, True):
        assert_equals_matrix(net, scattered(1500, 1), scattered(40, 2), 3, within=2, inbound=inbound)


def test_many_ranks_are_merged_from_blocks_of_the_matrix(helsinki, monkeypatch):
    monkeypatch.setattr(nearest, "_CELLS_A_BLOCK", 200)
    monkeypatch.setattr(nearest, "_LEAST_COLUMNS_A_BLOCK", 17)
    assert_equals_matrix(helsinki, scattered(30, 3), scattered(60, 4), 45)


def test_every_origin_has_k_rows_and_a_facility_that_is_not_placed_is_reported():
    town = draw("A-1-2---3-B", {"AB": {}})
    origins = pd.Series([town["1"], (0, 0)], ["home", "lost"])
    facilities = pd.Series([town["3"], "Nowhere Street 5", town["2"]], ["far", "typo", "near"])
    with pytest.warns(UserWarning, match="1 of the 3 facilities cannot be placed.*'typo'"):
        found = town.load().nearest(origins, facilities, 4)
    assert list(found) == ["origin_id", "destination_id", "distance_m", "duration_s", "status", "message", "rank"]
    assert found.origin_id.tolist() == ["home"] * 4 + ["lost"] * 4
    assert found.destination_id.fillna("").tolist() == ["near", "far", *[""] * 6]
    assert found["rank"].tolist() == [1, 2, 3, 4] * 2
    assert found.status.tolist() == ["ok", "ok", "no_route", "no_route", *["off_map"] * 4]
    assert found.message.notna().tolist() == (found.status != "ok").tolist()
    assert [(place["id"], place["status"]) for place in found.attrs["unplaced"]] == [("typo", "not_found")]


def test_messages_are_made_a_piece_at_a_time_since_all_may_exceed_2_gb(helsinki, monkeypatch):
    sizes, whole = [], results.nearest_columns
    monkeypatch.setattr(results, "_ROWS_A_PIECE", 10)
    monkeypatch.setattr(results, "nearest_columns", lambda *all: sizes.append(all[0].facility.size) or whole(*all))
    found = helsinki.nearest([(60.17, 24.94)] * 5, [(60.171, 24.945)], 5)
    assert sizes == [10, 10, 5]
    assert found.message.fillna("").tolist() == ["", *["No further facility can be reached."] * 4] * 5


def test_no_origins_one_place_and_no_usable_facility(helsinki):
    assert len(helsinki.nearest([], scattered(9, 1), 2)) == 0
    assert helsinki.nearest("Kiasma", "Kauppatori").duration_s[0] == helsinki.route("Kiasma", "Kauppatori").duration_s
    assert helsinki.nearest("Kiasma", [(0, 0)]).status[0] == "off_map"


def test_a_polygon_is_its_centre(helsinki):
    centres = geopandas.GeoSeries.from_xy([24.94, 24.95], [60.168, 60.17], crs=4326)
    by_area, by_centre = (helsinki.nearest(at, "Kiasma") for at in (centres.to_crs(3067).buffer(80), centres))
    np.testing.assert_allclose(by_area.distance_m, by_centre.distance_m, atol=0.1)


@pytest.mark.parametrize("options", [{"k": 0}, {"k": 1.5}, {"k": 10**9}, {"within_minutes": -1}, {"facilities": []}])
def test_bad_arguments_are_refused(helsinki, options):
    with pytest.raises(halfway.InputError):
        helsinki.nearest(**{"origins": "Kiasma", "facilities": "Kauppatori"} | options)
