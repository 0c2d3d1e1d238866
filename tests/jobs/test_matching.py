"""`halfway match`, from file to file."""

import gzip
import json
from types import SimpleNamespace

import geopandas
import numpy as np
import pandas as pd
import pytest

from halfway.cli.app import main
from halfway.jobs.matching import grouping, job
from tests.routing.matching.traces import along, blocks, moved

TOWN = blocks(nodes={"H": {"highway": "traffic_signals"}})
PATHS = {"a": "FGHIJ", "b": "ABCH", "c": "ONLK"}
METRES = [800, 550, 800]


def fleet(paths=PATHS, interval_s=5):
    rows = [
        (name, f"{pd.Timestamp('2027-03-02 08:15') + pd.Timedelta(seconds=interval_s * i):%Y-%m-%dT%H:%M:%SZ}", *fix)
        for name, stops in paths.items()
        for i, fix in enumerate(along(TOWN, stops, 50))
    ]
    return pd.DataFrame(rows, columns=["vehicle", "time", "lat", "lon"])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    TOWN.write(tmp_path)

    def run(table, *options, code=0):
        if isinstance(table, pd.DataFrame):
            table.to_csv("traces.csv", index=False)
            table = "traces.csv"
        assert main(["match", "town.osm", table, "-o", "routes.csv", "--points", "fixes.csv", *options]) == code
        said = "".join(capsys.readouterr())
        return (
            said
            if code > 1
            else SimpleNamespace(routes=pd.read_csv("routes.csv"), fixes=pd.read_csv("fixes.csv"), said=said)
        )

    return run


def test_shuffled_rows_give_each_trace_its_route_and_keep_their_order(run):
    table = fleet().sample(frac=1, random_state=0).reset_index(drop=True)
    result = run(table)
    routes = result.routes.set_index("vehicle").sort_index()
    assert result.routes.vehicle.tolist() == table.vehicle.unique().tolist()
    assert routes.distance_m.tolist() == pytest.approx(METRES, abs=0.1)
    assert routes.observed_s.tolist() == [80, 55, 80]
    pd.testing.assert_frame_equal(result.fixes[table.columns], table)
    np.testing.assert_allclose(result.fixes[["matched_lat", "matched_lon"]], table[["lat", "lon"]], rtol=0, atol=1e-6)


def test_bad_traces_get_a_row_with_their_reason_and_end_no_job(run):
    bad = [
        ("lone", "2027-03-02T08:15:00Z", *TOWN["A"]),
        ("far", "", 0, 0),
        ("blank", "", "x", ""),
        ("a", "soon", *TOWN["G"]),
    ]
    table = pd.concat([pd.DataFrame(bad, columns=fleet().columns), fleet()])
    result = run(table)
    assert result.routes.status.tolist() == ["no_route", "off_map", "bad_input", "ok", "ok", "ok"]
    assert result.fixes.status[:5].tolist() == ["no_route", "off_map", "bad_input", "bad_input", "ok"]
    assert "0,0 often stands" in result.routes.message[1]
    assert "6 traces: 3 ok, 1 no_route, 1 off_map, 1 bad_input" in result.said
    assert "3 of 6 traces failed" in run(table, "--strict", code=1).said


def test_a_table_with_no_rows_gives_tables_with_none(run):
    result = run(fleet()[:0], "-o", "map.html", "-o", "routes.geojson", "--observed-speeds", "speeds.csv")
    assert (len(result.routes), len(result.fixes), len(pd.read_csv("speeds.csv"))) == (0, 0, 0)


def test_small_pieces_give_what_one_piece_gives(run, monkeypatch):
    table = fleet({f"v{i}": "FGHIJ"[i % 3 :] for i in range(30)}).sample(frac=1, random_state=1)
    whole = run(table, "--observed-speeds", "whole.csv")
    monkeypatch.setattr(grouping, "PIECE_FIXES", 40)
    for module in (grouping, job):
        monkeypatch.setattr(module, "LONGEST_TRACE", 64)
    pieces = run(table, "--observed-speeds", "pieces.csv")
    pd.testing.assert_frame_equal(pieces.routes, whole.routes)
    pd.testing.assert_frame_equal(pieces.fixes, whole.fixes)
    pd.testing.assert_frame_equal(pd.read_csv("pieces.csv"), pd.read_csv("whole.csv"), atol=0.11)


def test_a_trace_too_long_to_hold_is_cut_into_parts_in_order_of_time(run, monkeypatch):
    for module in (grouping, job):
        monkeypatch.setattr(module, "LONGEST_TRACE", 200)
    monkeypatch.setattr(grouping, "_SAMPLED", 4)
    result = run(fleet({"laps": "GHCB" * 20, "a": "FG"}).sample(frac=1, random_state=0))
    laps = result.routes[result.routes.vehicle == "laps"]
    assert (laps.part.tolist(), laps.distance_m.sum()) == ([0, 1], pytest.approx(13_800, abs=30))
    assert laps.end_time.iloc[0] < laps.start_time.iloc[1]
    assert "2 traces: 2 ok" in result.said


def test_dask_gives_what_this_machine_gives(run):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        pd.testing.assert_frame_equal(
            run(fleet(), "--scheduler", cluster.scheduler_address).routes, run(fleet()).routes
        )


@pytest.mark.parametrize(
    "changed",
    [
        lambda t: t.rename(columns={"vehicle": "id", "time": "recorded_at", "lat": "Latitude", "lon": "lng"}),
        lambda t: t.assign(id=range(len(t)), name="Van", speed=5).iloc[:, ::-1],
        lambda t: t.assign(date="02.03.2027", time=t.time.str[11:19]),
        lambda t: t.assign(time=pd.to_datetime(t.time).dt.as_unit("ms").astype("int64")),
        lambda t: t.assign(
            vehicle=t.vehicle.map({"a": 1, "b": 1, "c": 2}), trip=t.vehicle.map({"a": 1, "b": 2, "c": 1})
        ),
    ],
)
def test_columns_are_recognised(run, changed):
    routes = run(changed(fleet())).routes
    assert (routes.distance_m.round().tolist(), routes.observed_s.tolist()) == (METRES, [80, 55, 80])


def test_columns_can_be_named_or_done_without(run):
    table = fleet().set_axis(["p", "q", "r", "s"], axis=1)
    assert run(table, "--from", "r,s", "--id", "p", "--time", "none").routes.observed_s.isna().tolist() == [True] * 3
    assert run(fleet({"a": "FJ"})[["lat", "lon"]]).routes.distance_m.round().tolist() == [800]


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (fleet().assign(time="soon"), [], "Cannot read the times"),
        (fleet(), ["--accuracy", "0"], "--accuracy is 0"),
        (fleet(), ["--time", "none", "--observed-speeds", "s.csv"], "needs times"),
        (fleet(), ["--observed-speeds", "routes.csv"], "two outputs"),
        (fleet(), ["--points", "traces.csv"], "over the input"),
    ],
)
def test_what_cannot_work_is_refused(run, table, options, words):
    assert words in run(table, *options, code=2)


def gpx(table):
    tracks = (
        "<trk><name>Ride</name><trkseg>"
        + "".join(
            f'<trkpt lat="{r.lat}" lon="{r.lon}"><name>x</name><time>{r.time}</time></trkpt>' for r in rows.itertuples()
        )
        + "</trkseg></trk>"
        for _, rows in table.groupby("vehicle")
    )
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="0" lon="0"/>{"".join(tracks)}</gpx>'


def test_gpx_tracks_of_one_name_stay_apart_and_routes_read_back(run, tmp_path):
    (tmp_path / "rides.gpx.gz").write_bytes(gzip.compress(gpx(fleet()).encode()))
    routes = run("rides.gpx.gz", "-o", "out.gpx").routes
    assert (routes.track.tolist(), routes.observed_s.tolist()) == (["Ride", "Ride_2", "Ride_3"], [80, 55, 80])
    assert run("out.gpx").routes.distance_m.round().tolist() == METRES


@pytest.mark.parametrize("text", [gpx(fleet())[:-30], '<!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>'])
def test_broken_gpx_is_refused(run, tmp_path, text):
    (tmp_path / "bad.gpx").write_text(text)
    assert "Cannot read bad.gpx as GPX" in run("bad.gpx", code=2)


@pytest.mark.parametrize("properties", [lambda t: {"coordTimes": t}, lambda t: {"coordinateProperties": {"times": t}}])
def test_geojson_lines_with_their_times(run, tmp_path, properties):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name} | properties(rows.time.tolist()),
            "geometry": {"type": "LineString", "coordinates": rows[["lon", "lat"]].to_numpy().tolist()},
        }
        for name, rows in fleet().groupby("vehicle")
    ]
    (tmp_path / "lines.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    routes = run("lines.geojson").routes
    assert (routes.distance_m.round().tolist(), routes.observed_s.tolist()) == (METRES, [80, 55, 80])


def test_geojson_points_in_and_layers_out(run):
    table = fleet()
    geopandas.GeoDataFrame(
        table[["vehicle", "time"]], geometry=geopandas.points_from_xy(table.lon, table.lat), crs=4326
    ).to_file("in.geojson")
    assert run("in.geojson", "-o", "r.gpkg", "--points", "p.geojson").routes.observed_s.tolist() == [80, 55, 80]
    assert geopandas.read_file("r.gpkg").to_crs(32632).length.tolist() == pytest.approx(METRES, rel=0.01)
    assert geopandas.read_file("p.geojson").geometry.y.tolist() == pytest.approx(table.lat.tolist())


def test_observed_speeds_make_routes_take_the_observed_time_in_that_direction_only(run):
    run(fleet({f"v{i}": "FJ" for i in range(20)}, interval_s=15), "--observed-speeds", "speeds.csv")
    plain = TOWN.load()
    slowed = plain.scenario(traffic="speeds.csv")
    fixes = along(TOWN, "FJ")
    assert plain.match(fixes).routes[0].duration_s < 200
    assert slowed.match(fixes).routes[0].duration_s == pytest.approx(240, rel=0.01)
    assert slowed.match(fixes[::-1]).routes[0].duration_s == plain.match(fixes[::-1]).routes[0].duration_s


def test_a_parked_vehicle_does_not_slow_its_street(run):
    fixes, spot = along(TOWN, "AE", 50), moved(TOWN["B"], 100)
    table = pd.DataFrame([*fixes[:6], *[spot] * 200, *fixes[6:]], columns=["lat", "lon"])
    run(table.assign(time=10 * table.index), "--observed-speeds", "speeds.csv")
    assert pd.read_csv("speeds.csv").speed_kmh.tolist() == pytest.approx([19], abs=2)
