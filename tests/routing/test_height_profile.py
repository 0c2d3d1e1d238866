import json
from xml.etree import ElementTree

import numpy as np
import pytest

from halfway.cli.app import main
from tests.drawing import draw
from tests.terrain import climb, ramp, ridge, write_raster

ROAD = draw("A--1--2---B----3----C", {"AB": {}, "CB": {}}, metres=100)


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [("1", "2", (15, 0)), ("2", "1", (0, 15)), ("1", "3", (60, 0)), ("C", "2", (0, 70)), ("1", "1", (0, 0))],
)
def test_only_the_part_of_an_edge_that_is_used_counts(tmp_path, start, end, expected):
    assert climb(ROAD.route(start, end, elevation=write_raster(tmp_path, ramp))) == pytest.approx(expected, abs=0.05)


def test_each_leg_has_its_own_climb(tmp_path):
    route = ROAD.load(mode="walk", elevation=write_raster(tmp_path, ramp)).route(ROAD["A"], ROAD["2"], via=[ROAD["3"]])
    assert np.allclose([climb(route), *map(climb, route.legs)], [(75, 45), (75, 0), (0, 45)], atol=0.05)
    assert route.to_gdf().loc[0, ["ascent_m", "descent_m"]].tolist() == list(climb(route))


def track_heights(route, path):
    route.save(path)
    points = ElementTree.parse(path).iterfind(".//{*}trkpt")
    return np.array([(point.get("lon"), point.findtext("{*}ele", "nan")) for point in points], float).T


def test_a_gpx_track_has_heights_also_between_the_lines_points(tmp_path):
    route = ROAD.route("C", "A", elevation=write_raster(tmp_path, ridge(500, 40, 400)))
    lon, height_m = track_heights(route, tmp_path / "a.gpx")
    assert (np.diff(lon) < 0).all()
    assert height_m == pytest.approx(ridge(500, 40, 400)(2000 * (lon - 8) / (ROAD["C"][1] - 8), 0), abs=1)
    assert height_m.max() > 138


def test_a_gpx_track_has_no_height_where_none_is_known(tmp_path):
    route = ROAD.route("A", "C", elevation=write_raster(tmp_path, ramp, east=(-300, 1200)))
    height_m = track_heights(route, tmp_path / "a.gpx")[1]
    assert height_m[0] == 100
    assert np.isnan(height_m[-1])
    assert np.isnan(track_heights(ROAD.route("A", "C"), tmp_path / "a.gpx")[1]).all()


def test_the_commands_show_the_climb_and_the_cover(tmp_path, capsys):
    def printed(command, *arguments):
        assert main([command, str(ROAD.write(tmp_path)), *map(str, arguments)]) == 0
        return capsys.readouterr().out

    west = write_raster(tmp_path, ramp, "west.tif", east=(-300, 1010))
    both = "--elevation", west, "--elevation", write_raster(tmp_path, ramp, east=(1010, 2300))
    ends = ["{},{}".format(*ROAD[letter]) for letter in "AC"]
    assert "Climb    100 m up, 0 m down" in printed("route", *ends, *both)
    assert "Climb    328 ft up" in printed("route", *ends, *both, "--units", "imperial")
    assert json.loads(printed("route", *ends, *both, "--json"))["ascent_m"] == pytest.approx(100, abs=0.05)
    assert json.loads(printed("route", *ends, "--json"))["descent_m"] is None
    assert "known for 50.0% of the roads (1.0 km), from 100 to 150 m" in printed("info", "--elevation", west)
