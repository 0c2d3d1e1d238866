import json
import math
import zipfile

import geopandas as gpd
import numpy as np
import pytest
import shapely
from geopandas.testing import assert_geodataframe_equal
from hypothesis import given, settings
from hypothesis import strategies as st

from halfway import FileError, InputError
from halfway.model.road_classes import RoadClass
from halfway.profiles.modes.car import CAR
from halfway.profiles.rules.ways import way_rule
from tests.drawing import draw
from tests.loaders.costs import all_costs, cost, load

STAR = draw(
    """
    1 N 2

    W X E

    3 S 4
    """,
    ways={},
)


def line(letters):
    return shapely.LineString([STAR[letter][::-1] for letter in letters])


def layer(**lines):
    """Return a row for each of `WXE={"bridge": "T"}`."""
    return gpd.GeoDataFrame(list(lines.values()), geometry=list(map(line, lines)), crs=4326)


def trip(source, start, end, weight="length", mode="drive"):
    return cost(load(source, mode).streets, STAR[start], STAR[end], weight)


def metres(value):
    return pytest.approx(value, abs=0.1)


def test_lines_join_where_they_share_a_vertex_and_only_there():
    assert trip(layer(WXE={}, NXS={}), "W", "S") == metres(200)
    assert trip(layer(WXE={}, XS={}), "W", "S") == metres(200)
    assert trip(layer(WXE={}, NS={}), "W", "S") == math.inf


@pytest.mark.parametrize(
    "over", [{"bridge": "T"}, {"bridge": True}, {"bridge": "viaduct"}, {"tunnel": 1}, {"layer": "-1"}, {"LAYER": 2}]
)
@pytest.mark.parametrize("upper", [["NXS"], ["NX", "XS"]])
@pytest.mark.parametrize("lower", [["WXE"], ["WX", "EX"], ["WXXE"]])
def test_a_line_at_another_level_that_merely_crosses_does_not_join(over, upper, lower):
    roads = layer(**dict.fromkeys(upper, over), **{letters: {} for letters in lower})
    assert trip(roads, "W", "S") == math.inf
    assert trip(roads, "W", "E") == metres(200)
    assert trip(roads, "N", "S") == metres(200)


@pytest.mark.parametrize(
    ("bridges", "streets"),
    [(["NX"], ["XE"]), (["NX"], ["WXE"]), (["NXS"], ["XE"]), (["NX", "X1"], ["XE", "SX"])],
    ids=["end to end", "on the middle of a street", "a ramp", "two carriageways"],
)
def test_a_bridge_joins_where_it_lands(bridges, streets):
    roads = layer(**{k: {"bridge": "T", "layer": 1} for k in bridges}, **{k: {"bridge": "F"} for k in streets})
    assert trip(roads, "N", "E") == metres(200)


def test_a_side_street_under_a_bridge_joins_the_street():
    roads = layer(NXS={"bridge": "yes"}, WXE={}, X4={})
    assert trip(roads, "W", "4") == metres(241.4)
    assert trip(roads, "N", "4") == math.inf


@settings(max_examples=30)
@given(st.lists(st.text("1N2WXE3S4", min_size=2, max_size=5), max_size=5, unique=True))
def test_lines_give_the_same_streets_as_the_same_osm_ways(tmp_path_factory, ways):
    ways = {letters: {} for letters in [*ways, "WX"]}
    town = draw("1 N 2\n\nW X E\n\n3 S 4", ways=ways)
    ours, theirs = load(layer(**ways)).streets, load(town.write(tmp_path_factory.mktemp("town"))).streets
    assert np.sort(all_costs(ours), axis=None) == pytest.approx(np.sort(all_costs(theirs), axis=None))


@pytest.mark.parametrize(
    ("value", "along", "against"),
    [
        *((value, True, False) for value in ("F", "yes", "FT", "Y", True, 1, 1.0, "True")),
        *((value, False, True) for value in ("T", "-1", -1, "TF")),
        *((value, True, True) for value in ("B", "no", "N", False, 0, None, "")),
    ],
)
def test_one_ways_in_every_spelling(value, along, against):
    (duration_s,) = load(layer(WE={"ONEWAY": value})).streets.duration_s
    assert np.isfinite(duration_s).tolist() == [along, against]


def test_letters_that_may_be_true_and_false_are_not_read_silently():
    assert any("only F and T" in note for note in load(layer(WX={"oneway": "F"}, XE={"oneway": "T"})).notes)


GEOFABRIK = layer(
    WXE={"osm_id": "41", "fclass": "primary", "name": "Töölöntie", "ref": "E12", "oneway": "F", "maxspeed": 40},
    XS={"osm_id": "42", "fclass": "residential", "name": None, "ref": None, "oneway": "B", "maxspeed": 0},
    ES={"osm_id": "43", "fclass": "footway", "name": None, "ref": None, "oneway": "B", "maxspeed": 0},
    S3={"osm_id": "44", "fclass": "track_grade5", "name": None, "ref": None, "oneway": "B", "maxspeed": 0},
)


@pytest.mark.parametrize("crs", [4326, 25832, 31467, 3857], ids=["degrees", "UTM", "northing-first", "Mercator"])
@pytest.mark.parametrize("suffix", ["", ".shp", ".gpkg", ".geojson", ".fgb", ".parquet"])
def test_geofabriks_roads_in_any_file_and_crs(tmp_path, crs, suffix):
    source = roads = GEOFABRIK.to_crs(crs)
    if suffix:
        (roads.to_parquet if suffix == ".parquet" else roads.to_file)(source := tmp_path / f"дороги 1{suffix}")
    extract = load(source)
    streets = extract.streets
    ways = [
        {"highway": "primary", "maxspeed": "40"},
        {"highway": "residential"},
        {"highway": "track", "tracktype": "grade5"},
    ]
    expected_s = sum(100 * 3.6 / way_rule(tags, CAR).speed_kmh[0] for tags in ways)
    assert cost(streets, STAR["W"], STAR["3"], "time") == pytest.approx(expected_s, abs=0.1)
    assert cost(streets, STAR["E"], STAR["S"]) == math.inf
    assert {streets.texts[text] for text in (*streets.name, *streets.ref)} == {"", "Töölöntie", "E12"}
    assert sorted(streets.osm_id) == [41, 41, 42, 44]
    assert extract.left_out == {"ways of a type that this mode does not use": 1}


def test_walkers_use_footways_and_ignore_one_ways():
    assert trip(GEOFABRIK, "E", "S", mode="walk") == metres(141.4)
    assert trip(GEOFABRIK, "E", "W", mode="walk") == metres(200)


def test_the_roads_are_picked_from_a_zip_or_a_package_of_layers(tmp_path):
    for name, lines in (("gis_osm_railways_free_1", layer(NS={"fclass": "rail"})), ("gis_osm_roads_free_1", GEOFABRIK)):
        lines.to_file(tmp_path / f"{name}.shp")
        lines.to_file(tmp_path / "region.gpkg", layer=name)
    with zipfile.ZipFile(tmp_path / "region.shp.zip", "w") as archive:
        for path in tmp_path.glob("gis_*"):
            archive.write(path, f"region/{path.name}")
    for name in ("region.gpkg", "region.shp.zip"):
        assert trip(tmp_path / name, "W", "E") == metres(200)
    GEOFABRIK.to_file(tmp_path / "region.gpkg", layer="old_roads")
    with pytest.raises(FileError, match=r"several layers.*gis_osm_roads_free_1, old_roads"):
        load(tmp_path / "region.gpkg")


def test_what_is_assumed_or_left_out_is_said():
    shapes = [line("WX"), line("XE"), line("EE"), None, shapely.Point(8, 50), shapely.LineString()]
    extract = load(gpd.GeoDataFrame({"fclass": 3, "oneway": "sometimes"}, range(6), geometry=shapes, crs=4326))
    assert extract.streets.road_class.tolist() == [RoadClass.STREET] * 2
    assert extract.left_out == {"rows that are not lines": 3, "lines that are a single point": 1}
    for words in ("no addresses", "no turn rules", "every line is residential", "sometimes", "no travel times"):
        assert any(words in note for note in extract.notes)


def test_a_stated_length_and_time_are_shared_among_a_rows_parts():
    roads = layer(WXE={"length_m": 600, "duration_s": 60, "length": 1}, XS={"speed_kmh": 36, "length": 1})
    roads.loc[0, "geometry"] = shapely.force_3d(shapely.MultiLineString([line("WXE"), line("E2")]))
    assert trip(roads, "W", "S") == metres(200 + 100)
    assert trip(roads, "S", "2", "time") == pytest.approx(10 + 40, abs=0.01)


@pytest.mark.parametrize("names", [("u", "v"), ("source", "target")])
def test_junction_columns_decide_what_joins_unless_they_do_not_fit_the_lines(names):
    def roads(*ends):
        return layer(WX=dict(zip(names, (1, 2), strict=True)), XE=dict(zip(names, ends, strict=True)))

    assert trip(roads(2, 3), "W", "E") == metres(200)
    assert trip(roads(4, 3), "W", "E") == math.inf
    for unfit in (roads(1, 2), roads(None, None), roads("x", "")):
        assert trip(unfit, "W", "E") == metres(200)
        assert any("do not match" in note for note in load(unfit).notes)


def test_lines_meet_across_longitude_180():
    lines = shapely.linestrings([[(179.999, 0), (180, 0)], [(-180, 0), (-179.999, 0)], [(180.001, 0), (180.002, 0)]])
    streets = load(gpd.GeoSeries(lines, crs=4326)).streets
    assert cost(streets, (0, 179.999), (0, -179.998)) == metres(333.6)


def test_the_frame_may_have_any_index_and_cells_and_is_left_as_it_was():
    roads = layer(WX={"name": {"a": []}, "maxspeed": [[50]]}, XE={"name": b"\xff"}).rename_geometry("shape")
    roads.index, roads[7] = ["a", "a"], 1
    before = roads.copy()
    assert trip(roads, "W", "E") == metres(200)
    assert_geodataframe_equal(roads, before)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (GEOFABRIK.set_crs(None, allow_override=True), "no coordinate reference system.*set_crs"),
        (GEOFABRIK.to_crs(3857).set_crs(4326, allow_override=True), "not on the globe.*WGS 84"),
        (GEOFABRIK[:0], "no lines"),
        (GEOFABRIK.envelope[2:3], "no lines"),
        (GEOFABRIK[2:3], "open in the mode 'drive'"),
        (layer(XX={}), "single point"),
        (layer(WX={"length_m": 1}, XE={"length_m": -5}), "length_m of row 1 is -5"),
        (gpd.GeoDataFrame({"a": [1]}), "no active geometry"),
    ],
)
def test_a_frame_that_cannot_be_used(source, words):
    with pytest.raises(InputError, match=words):
        load(source)


@pytest.mark.parametrize(("lost", "words"), [(".prj", r"\.prj"), (".dbf", r"\.dbf is missing"), (".shx", r"\.shx is")])
def test_a_shapefile_without_one_of_its_files(tmp_path, lost, words):
    GEOFABRIK.to_file(tmp_path / "roads.shp")
    (tmp_path / f"roads{lost}").unlink()
    with pytest.raises(FileError, match=words):
        load(tmp_path / "roads.shp")


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".zip", ".geojson", ".fgb", ".parquet"])
@pytest.mark.parametrize("content", [b"", b"<html></html>", b"SQLite format 3\0cut"])
def test_a_file_that_is_not_what_its_name_says(tmp_path, suffix, content):
    (tmp_path / f"roads{suffix}").write_bytes(content)
    with pytest.raises(FileError, match=f"roads{suffix}.*Export it again"):
        load(tmp_path / f"roads{suffix}")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"features": 7}, "not a GeoJSON"),
        ({"crs": {"type": "link", "properties": {"href": "roads.crs"}}}, "no coordinate reference system"),
        ({"crs": {"type": "name", "properties": {"name": "moon"}}}, "moon"),
        ({"features": []}, "no lines"),
    ],
)
def test_json_that_cannot_be_used(tmp_path, changes, words):
    (tmp_path / "roads.json").write_text(json.dumps(json.loads(GEOFABRIK.to_json()) | changes))
    with pytest.raises(FileError, match=words):
        load(tmp_path / "roads.json")
