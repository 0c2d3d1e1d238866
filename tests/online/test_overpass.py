import re

import osmium
import osmnx
import pytest
import shapely

from halfway import InputError, ServiceError
from halfway.online.areas import box_area, place_area
from halfway.online.overpass import FORMATS, Overpass, query
from tests.drawing import draw, restriction
from tests.online.server import FAILURES, HTML, Reply

TOWN = draw(
    """
    A-B-C
      | 1
      D
    """,
    ways={"AB": {}, "BC": {}, "BD": {}},
    nodes={"1": {"addr:housenumber": "1", "addr:street": "BC"}},
    relations=[restriction("no_right_turn", "AB", "B", to="BD")],
)
XML = TOWN.xml.replace("<node", '<note>From OpenStreetMap.</note><meta osm_base="2026-01-01T00:00:00Z"/><node', 1)
BOX = "7.99,49.99,8.01,50.01"
ISLANDS = shapely.box(8.0, 50.0, 8.02, 50.01) | shapely.box(8.5, 50.0, 8.51, 50.01)


def found(shape, importance=0.5):
    west, south, east, north = shape.bounds
    place = {"display_name": "Twin Isles, Atlantis", "lat": "50", "lon": "8", "importance": importance}
    return place | {"boundingbox": [south, north, west, east], "geojson": shapely.geometry.mapping(shape)}


def download(server, target):
    Overpass(f"{server.url}/api").download(box_area(BOX), target)


@pytest.mark.parametrize("suffix", [*FORMATS, ".OSM.PBF"])
def test_a_box_is_saved_as_an_ordinary_osm_file(server, tmp_path, suffix):
    server.on("/api/interpreter", XML)
    target = tmp_path / f"town{suffix}"
    download(server, target)
    assert list(tmp_path.iterdir()) == [target]
    elements = osmium.FileProcessor(target.rename(tmp_path / target.name.lower()))
    assert "".join(element.type_str() for element in elements) == "nnnnnwwwr"
    (request,) = server.requests
    for wanted in ("way[highway](49.9900000,7.9900000,50.0100000,8.0100000);", "^restriction", "addr:housenumber"):
        assert wanted in request.params["data"]


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        *(pytest.param(*failure, id=name) for name, failure in FAILURES.items()),
        pytest.param(HTML, "other than a map.*Down for repairs", id="unlabelled page"),
        pytest.param(XML[:-20], "cut short", id="whole reply of half a file"),
    ],
)
def test_no_failure_leaves_a_file(server, tmp_path, reply, words):
    server.on("/api/interpreter", reply)
    with pytest.raises(ServiceError, match=words):
        download(server, tmp_path / "town.osm")
    assert len(server.requests) == 3
    assert list(tmp_path.iterdir()) == []


def test_a_lake_comes_with_only_its_ways_in_the_area():
    before, after = query(box_area(BOX)).split("(._; >;);")
    (lakes,) = re.findall(r"\(\n[^\n]*natural=water[^\n]*\n\)->\.lakes;", before)
    rest = before.replace(lakes, "")
    assert re.findall(r".*(?:lakes|natural=water).*", rest) == [f"  way(r.lakes){box_area(BOX).filters[0]};"]
    assert after.split() == ["(._;", ".lakes;);", "out", "body;"]


def test_a_second_try_does_not_keep_the_start_of_the_first(server, tmp_path):
    server.on("/api/interpreter", Reply(XML + " " * 200_000, cut_at=100_000), XML)
    download(server, tmp_path / "town.osm")
    assert (tmp_path / "town.osm").read_text() == XML


def test_a_time_out_that_comes_as_a_remark_after_some_data(server, tmp_path):
    server.on("/api/interpreter", XML.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>"))
    with pytest.raises(ServiceError, match=r'"runtime error: Query timed out".*smaller area'):
        download(server, tmp_path / "town.osm.pbf")
    assert len(server.requests) == 1
    assert list(tmp_path.iterdir()) == []


def test_an_area_without_roads(server, tmp_path):
    server.on("/api/interpreter", '<osm version="0.6"></osm>')
    with pytest.raises(InputError, match=r"no roads.*longitude comes first"):
        download(server, tmp_path / "town.osm")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("box", "words"),
    [
        ("1,2,3", "four numbers"),
        ("1,2,3,4);out;", "four numbers"),
        ("8.1,50,8,50.1", "inside out"),
        ("8,50.1,8.1,50", "inside out"),
        ("8,50,8,50.1", "empty"),
        ("37.8,-122.3,37.9,-122.2", "longitude first"),
        ("nan,0,1,1", "off the globe"),
        ("5,47,15,55", "km².*download its region"),
    ],
)
def test_a_bad_box(box, words):
    with pytest.raises(InputError, match=words):
        box_area(box)


def test_a_box_across_longitude_180_is_two():
    parts = [tuple(map(float, part.strip("()").split(","))) for part in box_area("179.9,-17,-179.9,-16.9").filters]
    assert parts == [(-17, 179.9, -16.9, 180), (-17, -180, -16.9, -179.9)]


def test_a_place_is_its_boundary_with_a_margin(server):
    server.on("/search", [found(shapely.Point(8, 50), 0.9), found(ISLANDS)])
    area = place_area("Twin Isles", server.url)
    numbers = [list(map(float, re.findall(r"[\d.]+", part))) for part in area.filters]
    asked = shapely.MultiPolygon([shapely.Polygon(zip(n[1::2], n[::2], strict=True)) for n in numbers])
    assert area.label == "Twin Isles, Atlantis"
    assert asked.contains(ISLANDS.buffer(0.003))
    assert ISLANDS.buffer(0.01).contains(asked)


def test_osmnx_asks_once_in_our_name_and_leaves_no_trace(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = dict(vars(osmnx.settings))
    server.on("/search", [found(ISLANDS)])
    assert place_area("Twin Isles", f"{server.url}?key=k") == place_area("Twin Isles", f"{server.url}?key=k")
    (request,) = server.requests
    assert request.headers["User-Agent"].startswith("Halfway/")
    assert request.params["key"] == "k"
    assert vars(osmnx.settings) == settings
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("reply", "error", "words"),
    [
        ([], InputError, "no place with a boundary"),
        ([found(shapely.Point(8, 50))], InputError, "no place with a boundary"),
        ([found(shapely.box(5, 47, 15, 55))], InputError, "download its region"),
        (FAILURES["429"][0], ServiceError, "too many requests"),
        ("", ServiceError, "other than a list of places"),
    ],
)
def test_a_place_that_cannot_be_had(server, monkeypatch, reply, error, words):
    monkeypatch.setattr("time.sleep", lambda _seconds: None)  # OSMnx waits a second before each request.
    server.on("/search", reply)
    with pytest.raises(error, match=words):
        place_area("Twin Isles", server.url)
    assert len(server.requests) <= 3
