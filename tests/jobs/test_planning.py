import json
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest

from halfway.cli.app import main

DATA = Path(__file__).parents[2] / "data"
HOMES, PLACES = DATA / "homes.csv", DATA / "places.csv"
WITH_A_FAULT = PLACES.read_text("utf-8") + "<b>Atlantis</b>,10,10\n"


def test_nearest_writes_what_python_gives_and_reports_a_lost_facility(run, helsinki, capsys, visit):
    Path("places.csv").write_text(WITH_A_FAULT, "utf-8")
    assert run("nearest", HOMES, "places.csv", "-k", 2, "-q", "-o", "a.csv", "-o", "a.gpkg", "-o", "a.html") == 0
    assert "1 of the 7 facilities cannot be placed" in capsys.readouterr().err
    expected = helsinki.nearest(pd.read_csv(HOMES, index_col=0), pd.read_csv(PLACES, index_col=0), 2)
    pd.testing.assert_frame_equal(pd.read_csv("a.csv").drop(columns="message"), expected.drop(columns="message"))
    assert geopandas.read_file("a.gpkg").geometry.y.tolist() == pd.read_csv(HOMES).lat.repeat(2).tolist()
    assert run("nearest", HOMES, "places.csv", "--strict") == 1
    shown = visit(Path("a.html").resolve())
    assert shown.tip_at(60.1671, 24.9403).endswith(
        f"to {expected.set_index('origin_id').destination_id['H08'].iloc[0]}"
    )
    assert "places.csv, <b>Atlantis</b>: off_map" in shown.texts(".hw-text")
    shown.assert_sound()


def test_access_keeps_the_origins_columns_and_polygons(run, helsinki, visit):
    homes = pd.read_csv(HOMES)
    centres = geopandas.GeoSeries.from_xy(homes.lon, homes.lat, crs=4326)
    zones = geopandas.GeoDataFrame(
        homes[["id", "people"]], geometry=centres.to_crs(3067).buffer(70, cap_style="square")
    )
    zones.to_file("zones.gpkg")
    options = "--minutes", "1,3", "--amount", "people", "-o", "a.geojson", "-o", "a.html"
    assert run("access", Path("zones.gpkg"), HOMES, *options) == 0
    found, expected = geopandas.read_file("a.geojson"), helsinki.access(zones, homes, [1, 3], amounts="people")
    assert list(found) == ["id", "people", "within_1", "within_3", "status", "message", "geometry"]
    np.testing.assert_array_equal(found.within_3, expected.within_3)
    assert set(found.geom_type) <= {"Polygon", "MultiPolygon"}
    shown = visit(Path("a.html").resolve())
    assert shown.tip_at(60.1671, 24.9403) == f"H08\n{expected.within_1[7]:,.0f} within 1 min"
    shown.tab.get_by_role("radio", name="Within 3 min").click()
    assert shown.tip_at(60.1671, 24.9403) == f"H08\n{expected.within_3[7]:,.0f} within 3 min"
    shown.assert_sound()


def test_a_tour_keeps_the_tables_rows_in_the_order_of_the_visit(run, helsinki, visit):
    assert run("tour", WITH_A_FAULT, "--start", "Bulevardi 7", "-o", "a.csv", "-o", "a.gpx", "-o", "a.html") == 0
    places, found = pd.read_csv(PLACES), pd.read_csv("a.csv")
    tour = helsinki.tour(places[["lat", "lon"]], start="Bulevardi 7")
    assert found.name.tolist() == [*places.name[tour.order], "<b>Atlantis</b>"]
    assert found.status.tolist() == ["ok"] * 6 + ["off_map"]
    np.testing.assert_allclose(found.duration_s[:6], np.cumsum([leg.duration_s for leg in tour.legs[:6]]))
    assert "Kauppatori" in Path("a.gpx").read_text("utf-8")
    shown = visit(Path("a.html").resolve())
    assert shown.texts(".hw-marker .hw-disc") == ["A", *"123456"]
    shown.assert_sound()


def test_a_tour_does_not_begin_at_another_stop_in_silence(run, capsys):
    assert run("tour", "name,lat,lon\nDepot,10,10\nKiasma,60.172,24.9367\n") == 1
    assert "first stop, Depot" in capsys.readouterr().err


def test_each_row_of_a_table_has_its_own_isochrones(run, helsinki):
    assert run("isochrones", WITH_A_FAULT, "--minutes", "1,2", "--inbound", "-o", "a.gpkg", "-o", "a.html") == 0
    found = geopandas.read_file("a.gpkg")
    assert found.minutes.tolist() == [1, 2] * 7
    assert found.status.tolist() == ["ok"] * 12 + ["off_map"] * 2
    expected = helsinki.isochrones((60.1674, 24.9525), [1, 2], inbound=True)
    assert found[found.id == "Kauppatori"].geometry.geom_equals_exact(expected.geometry, 1e-6, align=False).all()
    assert run("isochrones", PLACES, "Kiasma") == 2


def test_alternatives_are_all_saved_and_the_page_lets_one_pick(tmp_path, capsys, visit):
    paths = [tmp_path / f"a.{suffix}" for suffix in ("html", "geojson", "gpkg", "csv", "gpx")]
    command = ["route", "sample", "Kiasma", "Kauppatori", "--mode", "walk", "--alternatives", "2"]
    assert main([*command, "--json", *(f"--output={path}" for path in paths)]) == 0
    best = json.loads(capsys.readouterr().out)
    (other,) = best["alternatives"]
    for path in paths[1:3]:
        assert geopandas.read_file(path).distance_m.tolist() == pytest.approx([best["distance_m"], other["distance_m"]])
    assert pd.read_csv(paths[3])["rank"].tolist() == [1] * len(best["steps"]) + [2] * len(other["steps"])
    assert paths[4].read_text("utf-8").count("<trk>") == 2
    assert main([*command, "--via", "Ateneum"]) == 2
    shown = visit(paths[0])
    for number, route in ((1, other), (0, best)):
        shown.tab.get_by_role("radio").nth(number).click()
        assert shown.texts("details .hw-text") == [step["instruction"] for step in route["steps"]]
        assert shown.tab.locator(".hw-line[stroke='#0072b2']").count() == 1
    shown.assert_sound()
