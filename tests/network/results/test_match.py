"""What `Network.match` takes and gives."""

from datetime import UTC, datetime, timedelta

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import halfway
from tests.routing.matching.traces import along, blocks, every, moved

TOWN = blocks()
FIXES = along(TOWN, "FGHC", 50)
START = datetime(2027, 3, 2, 8, 15)


@pytest.fixture(scope="module")
def net():
    return TOWN.load()


def test_each_fix_has_its_place_or_its_reason_in_the_order_given(net):
    frame = pd.DataFrame(FIXES, columns=["lat", "lon"], index=list("abcdefghijkl"))
    frame.loc["b"], frame.loc["c"], frame.loc["d"] = moved(FIXES[1], 0, 7), (np.nan, np.nan), FIXES[3][::-1]
    times = np.where(frame.index == "f", np.nan, every(5, FIXES))
    points = net.match(frame, times).points
    assert list(points.index) == list(frame.index)
    assert points.status[:6].tolist() == ["ok", "ok", "bad_input", "off_map", "ok", "bad_input"]
    assert points.loc["b", ["snap_m", "along_m", "part", "way_id"]].tolist() == pytest.approx(
        [7, 50, 0, TOWN.ids["FG"]], abs=0.02
    )
    assert points.geometry["b"].coords[0][::-1] == pytest.approx(FIXES[1])
    assert points.geometry["c"] is None
    assert "Latitude comes first" in points.message["d"]
    assert "time is missing" in points.message["f"]


def test_each_part_has_its_numbers(net):
    match = net.match(FIXES, [START.replace(tzinfo=UTC) + timedelta(seconds=s) for s in every(5, FIXES)])
    (route,), (row,) = match.routes, match.to_gdf().itertuples()
    assert (row.start_time, row.end_time) == ("2027-03-02T08:15:00Z", "2027-03-02T08:15:55Z")
    assert (row.part, row.fixes, row.observed_s) == (0, 12, 55)
    assert (row.distance_m, row.duration_s, row.geometry) == (route.distance_m, route.duration_s, route.geometry)
    assert list(map(int, row.way_ids.split())) == route.way_ids == [TOWN.ids[way] for way in ("FG", "GH", "CH")]
    assert repr(match) == "<Match of 12 of 12 fixes: 1 route, 550 m>"


@pytest.mark.parametrize(
    "times",
    [
        range(0, 60, 5),
        (5 * i for i in range(12)),
        pd.date_range(START, periods=12, freq="5s"),
        pd.Series(pd.date_range(START, periods=12, freq="5s", tz="Europe/Berlin"), index=range(12, 0, -1)),
        np.datetime64(START, "s") + 5 * np.arange(12),
        pd.to_timedelta(5 * np.arange(12), "s"),
        [f"2027-03-02 08:15:{5 * i:02}" for i in range(12)],
    ],
)
def test_times_of_any_kind(net, times):
    assert net.match(FIXES, times).to_gdf().observed_s.tolist() == [55]


def test_points_of_any_kind(net):
    line = shapely.LineString(np.array(FIXES)[:, ::-1])
    projected = geopandas.GeoSeries(shapely.points(line.coords), crs=4326).to_crs(32632)
    for points in (np.array(FIXES), line, projected, [f"{lat},{lon}" for lat, lon in FIXES]):
        assert [TOWN.letters(route) for route in net.match(points).routes] == ["FGHC"]


def test_rough_fixes_match_once_their_accuracy_is_given(net):
    fixes = [moved(fix, 0, 90) for fix in along(TOWN, "AE")]
    assert set(net.match(fixes).points.status) == {"off_map"}
    assert [TOWN.letters(route) for route in net.match(fixes, accuracy_m=40).routes] == ["ABCDE"]


@pytest.mark.parametrize(("fixes", "statuses"), [([], []), (FIXES[:1], ["no_route"]), ([(0, 0)] * 2, ["off_map"] * 2)])
def test_a_trace_with_no_route_is_a_match_with_none(net, fixes, statuses, tmp_path):
    match = net.match(fixes)
    assert (match.routes, match.points.status.tolist(), len(match.to_gdf())) == ([], statuses, 0)
    for suffix in ("html", "geojson", "csv", "gpx"):
        match.save(tmp_path / f"none.{suffix}")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"times": [1, 2]}, "12 points and 2 times"),
        ({"times": "08:15"}, "times cannot be"),
        ({"times": ["soon"] * 12}, "such as 'soon'"),
        *(({"accuracy_m": value}, "accuracy_m is") for value in (0, -1, np.nan, 1e9, "5")),
    ],
)
def test_arguments_that_cannot_be_used_are_refused(net, arguments, words):
    with pytest.raises(halfway.InputError, match=words):
        net.match(FIXES, **arguments)


@pytest.mark.parametrize("suffix", ["geojson", "gpkg", "gpx"])
def test_saved_routes_open_elsewhere(net, tmp_path, suffix):
    match = net.match(FIXES)
    match.save(path := tmp_path / f"routes.{suffix}")
    saved = geopandas.read_file(path, layer="tracks" if suffix == "gpx" else None)
    np.testing.assert_allclose(saved.get_coordinates(), match.routes[0].geometry.coords, atol=1e-7, rtol=0)
