import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import halfway
from halfway.network.results import trips
from tests.drawing import draw
from tests.network.scattered import assert_answers, one_by_one, scattered

A, B, GOAL = (60.1703, 24.9502), (60.1676, 24.9388), (60.1662, 24.9494)
POINTS = [shapely.Point(lon, lat) for lat, lon in (A, B)]
FORMS = {
    "tuples": [A, B],
    "array": np.array([A, B]),
    "generator": (place for place in (A, B)),
    "text": ["60.1703, 24.9502", "POINT (24.9388 60.1676)"],
    "odd text": np.array(["60,1703; 24,9502", "N 60.1676 E 24.9388"]),
    "mixed": ["[60.1703, 24.9502]", POINTS[1]],
    "shapes": POINTS,
    "series of text": pd.Series(["60.1703,24.9502", "(60.1676 24.9388)"]),
    "categories": pd.Series(["60.1703,24.9502", "60.1676,24.9388"], dtype="category"),
    "series of tuples": pd.Series([A, B]),
    "bare frame": pd.DataFrame([A, B]),
    "longitude first": pd.DataFrame([A[::-1], B[::-1]], columns=["lng", "lat"]),
    "whole frame": pd.DataFrame([(1, *A), (2, *B)], columns=["n", "pickup_lat", "pickup_lon"]),
    "projected": gpd.GeoSeries(POINTS, crs=4326).to_crs(3067),
    "layer": gpd.GeoDataFrame({"n": [1, 2]}, geometry=POINTS, crs=4326),
}


@pytest.mark.parametrize("piece", [17, 1000])
def test_a_table_has_the_numbers_of_single_routes(helsinki, monkeypatch, piece):
    monkeypatch.setattr(trips, "_ROWS_A_PIECE", piece)
    origins, destinations = scattered(120, 1), scattered(120, 2)
    expected = one_by_one(helsinki, origins, destinations)
    assert {"ok", "off_map"} <= set(expected[2])
    assert_answers(helsinki.route_many(origins, destinations), expected)


def test_addresses_get_the_numbers_and_matches_of_single_routes(helsinki):
    origins = ["Kiasma", "Bulevardi 7", "Mikonkatu 5", " Bulevardi 7 ", "Nowhere Lane 1"]
    frame = helsinki.route_many(origins, "Unioninkatu 36")
    assert_answers(frame, one_by_one(helsinki, origins, ["Unioninkatu 36"] * 5))
    start = helsinki.route("Bulevardi 7", "Unioninkatu 36").origin
    assert frame.loc[1, "origin_match":"origin_snap_m"].tolist() == [start.label, "house", start.snap_m]
    assert frame.shape[1] == trips.ANSWER_COLUMN_COUNT


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_places_means_the_same(helsinki, form):
    assert_answers(helsinki.route_many(FORMS[form], GOAL), one_by_one(helsinki, [A, B], [GOAL, GOAL]))


@pytest.mark.parametrize("piece", [1, 1000])
def test_one_place_is_paired_with_all_and_the_index_is_kept(helsinki, monkeypatch, piece):
    monkeypatch.setattr(trips, "_ROWS_A_PIECE", piece)
    frame = helsinki.route_many(GOAL, pd.Series([A, B], index=["x", "y"]))
    assert_answers(frame, one_by_one(helsinki, [GOAL, GOAL], [A, B]))
    assert frame.index.tolist() == ["x", "y"]


def test_no_rows_give_the_same_columns(helsinki):
    assert helsinki.route_many([], []).dtypes.equals(helsinki.route_many([A], [B]).dtypes)


@pytest.mark.parametrize(
    ("place", "status", "words"),
    [
        (None, "bad_input", "No place is given"),
        (np.nan, "bad_input", "No place is given"),
        (" ", "bad_input", "No place is given"),
        ("#N/A", "bad_input", "No place is given"),
        ((np.nan, 24.9), "bad_input", "not numbers"),
        ((1, 2, 3), "bad_input", "Cannot use"),
        ("6672000.5,385000.5", "bad_input", "not a latitude and a longitude"),
        (shapely.box(0, 0, 1, 1), "bad_input", "one point"),
        ("LINESTRING (0 0, 1 1)", "bad_input", "not a point"),
        ("Nowhere Lane \udcff1", "not_found", "not on this map"),
        ((0, 0), "off_map", "missing position"),
        (A[::-1], "off_map", "Latitude comes first. Did you mean 60.1703,24.9502?"),
        ((60.1703, -24.9502), "off_map", "negative. Did you mean 60.1703,24.9502?"),
        ((-60.2, 24.9502), "off_map", "negative. Did you mean 60.2,24.9502?"),
        ((60.2, 24.9502), "off_map", "--max-snap"),
        ((60.6, 24.9502), "off_map", "a map that covers them"),
        ((151.2, -33.8), "off_map", "not on the globe"),
    ],
)
def test_a_bad_place_fails_its_own_row_and_says_why(helsinki, place, status, words):
    frame = helsinki.route_many(["Kiasma", place, B], GOAL)
    assert frame["status"].tolist() == ["ok", status, "ok"]
    assert frame["message"].isna().tolist() == [True, False, True]
    assert frame.loc[1, "message"].startswith("Origin: ")
    assert words in frame.loc[1, "message"]
    assert frame.loc[1, ["distance_m", "duration_s"]].isna().all()


def test_islands_and_twin_streets_have_their_own_status():
    town = draw("A-B" + " " * 20 + "C-D", {"AB": {"name": "Mill Road"}, "CD": {"name": "Mill Road"}}, metres=400)
    frame = town.load().route_many([town["A"], "Mill Road", None], [town["D"], town["D"], (0, 0)])
    assert frame["status"].tolist() == ["no_route", "ambiguous", "bad_input"]
    assert "\n" not in frame.loc[1, "message"]
    assert "Origin: No place is given. Destination: No road within" in frame.loc[2, "message"]


@pytest.mark.parametrize(
    ("origins", "message"),
    [
        ([A, B, A], "3 origins and 2 destinations"),
        (np.zeros((2, 3)), r"shape \(n, 2\)"),
        ({A, B}, "cannot be a set"),
        (None, "cannot be a NoneType"),
        (pd.DataFrame({"a": ["x"], "b": ["y"]}), "Cannot tell which"),
    ],
)
def test_places_that_cannot_be_paired_are_refused(helsinki, origins, message):
    with pytest.raises(halfway.InputError, match=message):
        helsinki.route_many(origins, [A, B])
