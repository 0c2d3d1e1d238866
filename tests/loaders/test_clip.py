"""Clips as a user meets them, for every kind of source."""

import numpy as np
import pytest
import shapely

import halfway
from halfway.cli.app import main
from halfway.loaders.geometries import read_clip
from halfway.loaders.source import read_source
from halfway.network.loading import load_engine, source_path
from halfway.profiles.registry import PROFILES
from tests.drawing import draw, restriction

NO_ROAD = {"highway": None, "name": None}
ROW = draw("A   B   C   D   E", ways={"AB": {}, "BC": {}, "CD": {}, "DE": {}})


def around(town, letters, margin=1e-4):
    lat, lon = np.array([town[letter] for letter in letters]).T
    return lon[0] - margin, lat.min() - margin, lon[-1] + margin, lat.max() + margin


def names(net):
    return set(net.to_gdf()["name"])


def extract_of(town, folder, clip):
    return read_source(town.write(folder), PROFILES["drive"], read_clip(clip))


@pytest.fixture(params=["osm", "frame", "graph", "gpkg", "shp", "geojson"])
def row_source(request, tmp_path):
    if request.param == "osm":
        return ROW.write(tmp_path)
    if request.param == "graph":
        return ROW.load().to_networkx()
    frame = ROW.load().to_gdf().to_crs(25832)
    if request.param == "frame":
        return frame
    frame.to_file(path := tmp_path / f"roads.{request.param}")
    return path


def test_roads_that_enter_the_clip_are_kept_whole(row_source):
    net = halfway.load(row_source, clip=around(ROW, "C"))
    assert names(net) == {"BC", "CD"}
    assert net.route(ROW["B"], ROW["D"]).distance_m == pytest.approx(400, abs=1)


def test_a_road_that_crosses_the_clip_between_two_nodes_is_kept(row_source):
    middle = shapely.Point(np.mean([ROW["A"], ROW["B"]], axis=0)[::-1])
    assert names(halfway.load(row_source, clip=middle.buffer(1e-4))) == {"AB"}


def test_a_clip_with_no_road_gives_the_bounds_and_sees_swapped_coordinates(row_source):
    with pytest.raises(halfway.HalfwayError, match=r"holds no road. The map covers (8|7\.9).*mean 7.9,49.9,8.1,50.1"):
        halfway.load(row_source, clip=(49.9, 7.9, 50.1, 8.1))
    with pytest.raises(halfway.HalfwayError, match=r"holds no road.*takes in some"):
        halfway.load(row_source, clip=(8.1, 50.1, 8.2, 50.2))


@pytest.mark.parametrize("as_lines", [False, True])
def test_a_box_across_longitude_180(tmp_path, as_lines):
    town = draw("A B C D E F", ways={"AB": {}, "BC": {}, "CD": {}, "DE": {}, "EF": {}}, origin=(-16.8, 179.9977))
    box = around(town, "CD")
    assert box[0] > 0 > box[2]
    if as_lines:
        town.load().to_gdf().to_crs(3460).to_file(tmp_path / "roads.gpkg")
    net = halfway.load(tmp_path / "roads.gpkg" if as_lines else town.write(tmp_path), clip=box)
    assert names(net) == {"BC", "CD", "DE"}


def test_each_clip_has_its_own_cache_entry_and_info_shows_it(tmp_path, capsys):
    path = ROW.write(tmp_path)
    clips = around(ROW, "A"), None, around(ROW, "B"), shapely.box(*around(ROW, "B"))
    entries = [load_engine(path, clip=clip).cache_entry for clip in clips]
    assert entries[0] != entries[1] != entries[2] == entries[3] != entries[0]
    assert main(["info", str(path), "--clip", "-1,49,8.001,51"]) == 0
    assert "Clipped to the box -1,49,8.001,51." in capsys.readouterr().out


def test_a_prepared_file_says_to_clip_its_source(tmp_path):
    ROW.load().save(tmp_path / "row.halfway")
    with pytest.raises(halfway.InputError, match="Clip the map that it was made from"):
        halfway.load(tmp_path / "row.halfway", clip=around(ROW, "B"))


@pytest.mark.parametrize("rule", [("no_right_turn", "BE"), ("only_straight_on", "BC")])
def test_a_turn_restriction_just_outside_the_clip_still_binds(rule):
    town = draw(
        """
        A   B   C

        D   E
        """,
        ways={"AB": {"oneway": "yes"}, "BC": {"oneway": "yes"}, "BE": {}, "ED": {}, "AD": {"maxspeed": "5"}},
        relations=[restriction(rule[0], "AB", "B", to=rule[1])],
    )
    clip = shapely.MultiPoint([town[letter][::-1] for letter in "ADE"]).buffer(1e-4)
    assert town.path("A", "E", clip=clip) == town.path("A", "E") == "ADE"


def test_addresses_outside_are_left_out_but_a_town_nearby_is_known():
    house = {"addr:street": "AB"}
    nodes = {"1": house | {"addr:housenumber": "1"}, "2": house | {"addr:housenumber": "2"}}
    nodes["T"] = {"place": "town", "name": "Nearby"}
    town = draw("A   B   2     T\n  1", ways={"AB": {}}, nodes=nodes)
    net = town.load(clip=around(town, "A1B"))
    assert len(net._engine.extract.gazetteer.houses.number) == 1
    assert net.geocode("Nearby").lon == pytest.approx(town["T"][1])


def test_a_boundary_all_round_the_clip_is_kept_but_not_the_roads_that_it_follows(tmp_path):
    def boundary(name, *ways):
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": name}
        return tags, [("outer", way) for way in ways]

    town = draw(
        "P     Q X Y\n\n  A B\n\nS     R Z",
        ways={"AB": {}, "PQR": {}, "RSP": NO_ROAD, "XYZX": NO_ROAD},
        relations=[boundary("Around", "PQR", "RSP"), boundary("Beside", "XYZX")],
        metres=5000,
    )
    extract = extract_of(town, tmp_path, around(town, "AB"))
    boundaries = extract.gazetteer.boundaries
    assert [extract.gazetteer.texts[name] for name in boundaries.name] == ["Around"]
    assert len(boundaries.lines.lat) == 6
    assert extract.streets.edge_count == 1


def test_a_lake_that_enters_the_clip_is_whole(tmp_path):
    lake = {"type": "multipolygon", "natural": "water"}, [("outer", "PQ"), ("outer", "QRSP")]
    town = draw("A B P     Q\n\n    S     R", ways={"AB": {}, "PQ": NO_ROAD, "QRSP": NO_ROAD}, relations=[lake])
    clip = shapely.MultiPoint([town[letter][::-1] for letter in "BR"]).buffer(1e-4)
    assert len(extract_of(town, tmp_path, clip).scenery.point_lat) == 5


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_a_clip_of_the_sample_has_the_ways_that_shapely_finds_in_it(mode):
    circle = shapely.Point(24.945, 60.170).buffer(0.004)
    whole, part = (halfway.load("sample", mode, clip=clip, cache=False).to_gdf() for clip in (None, circle))
    assert set(whole["osm_id"][whole.intersects(circle.buffer(-2e-4))]) <= set(part["osm_id"])
    assert part["osm_id"].isin(whole["osm_id"][whole.intersects(circle)]).mean() > 0.95
    assert len(part) < len(whole) / 2


def test_a_clip_round_the_whole_map_changes_nothing():
    whole, part = (
        read_source(source_path("sample"), PROFILES["drive"], c) for c in (None, read_clip((-180, -90, 180, 90)))
    )
    assert np.array_equal(whole.streets.point_x, part.streets.point_x)
    assert np.array_equal(whole.streets.restrictions.edge_key, part.streets.restrictions.edge_key)
    assert np.array_equal(whole.gazetteer.houses.lat, part.gazetteer.houses.lat)
    assert np.array_equal(whole.scenery.point_lat, part.scenery.point_lat)
