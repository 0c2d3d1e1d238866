import csv
from dataclasses import asdict
from xml.etree import ElementTree

import geopandas
import openpyxl
import pandas as pd
import pytest

import halfway
from tests.drawing import draw
from tests.store.village import HOUSE, MUSEUM, OTHER_HOUSE, village

GPX = {"": "http://www.topografix.com/GPX/1/1"}


@pytest.fixture(scope="module")
def route():
    return village().load().route(HOUSE, OTHER_HOUSE, via=[MUSEUM])


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "A.GEOJSON"])
def test_a_layer_holds_the_line_and_the_totals(route, name, tmp_path):
    route.save(tmp_path / name)
    (row,) = geopandas.read_file(tmp_path / name).itertuples()
    assert (row.destination, row.distance_m) == (route.destination.label, route.distance_m)
    assert row.geometry.equals_exact(route.geometry, 1e-7)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("a.csv", pd.read_csv),
        ("a.csv.gz", pd.read_csv),
        ("a.tsv", pd.read_table),
        ("a.xlsx", lambda path: pd.read_excel(path, engine="openpyxl")),
        ("a.parquet", pd.read_parquet),
    ],
)
def test_a_table_holds_the_steps(route, name, read, tmp_path):
    route.save(tmp_path / name)
    assert read(tmp_path / name).to_dict("records") == [pytest.approx(asdict(step)) for step in route.steps]


def test_gdal_reads_the_track_and_the_waypoints_of_gpx(route, tmp_path):
    route.save(tmp_path / "a.gpx")
    (track,) = geopandas.read_file(tmp_path / "a.gpx", layer="tracks").geometry[0].geoms
    waypoints = geopandas.read_file(tmp_path / "a.gpx", layer="waypoints")
    assert track.equals_exact(route.geometry, 1e-7)
    assert list(waypoints.name) == [place.label for place in (route.origin, *route.via, route.destination)]


def test_gpx_keeps_text_as_text_and_longitudes_in_range(tmp_path):
    town = draw("A---B", {"AB": {}}, origin=(-17.0, 179.999))
    start = halfway.Place(*town["A"], "<b>&\x07", "coordinates")
    town.load().route(start, town["B"]).save(tmp_path / "a.gpx")
    root = ElementTree.parse(tmp_path / "a.gpx")
    assert root.findtext("wpt/name", namespaces=GPX) == "<b>&\ufffd"
    assert [float(point.get("lon")) for point in root.iterfind(".//trkpt", GPX)] == [town["A"][1], town["B"][1]]


def test_a_street_name_is_no_formula_in_a_spreadsheet(tmp_path):
    route = draw("A---B", {"AB": {"name": "=1+1"}}).route("A", "B")
    route.save(tmp_path / "a.xlsx")
    route.save(tmp_path / "a.csv")
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig", newline="") as file:
        assert next(csv.DictReader(file))["name"] == "'=1+1"


@pytest.mark.parametrize("suffix", [".html", ".geojson", ".gpx", ".gpkg", ".csv"])
def test_a_route_of_no_length_can_be_saved(suffix, tmp_path):
    village().route("A", "A").save(tmp_path / f"a{suffix}")
    assert [path.name for path in tmp_path.iterdir() if path.stat().st_size] == [f"a{suffix}"]


def test_an_unknown_suffix_lists_the_known(route, tmp_path):
    with pytest.raises(halfway.InputError, match=r"\.html, \.geojson, \.gpx"):
        route.save(tmp_path / "a.kml")
