import math
import pickle

import numpy as np
import pytest

import halfway
from halfway.profiles.costs.slopes import riding_pace
from halfway.routing.isochrones.areas import _AreaBuilder
from halfway.routing.router import Reach
from tests.drawing import draw
from tests.terrain import climb, ramp, ridge, write_raster

ROAD = draw("A---------B---------C", {"ABC": {}}, metres=100)


def kmh_both_ways(town, **options):
    net = town.load(**options)
    routes = net.route(town["A"], town["C"]), net.route(town["C"], town["A"])
    return [3.6 * route.distance_m / route.duration_s for route in routes]


def tobler_kmh(grade):
    return 5 * math.exp(-3.5 * abs(grade + 0.05)) / math.exp(-3.5 * 0.05)


@pytest.mark.parametrize("grade", [0, 0.05, 0.2])
def test_walking_follows_toblers_function(tmp_path, grade):
    raster = write_raster(tmp_path, lambda east, _: grade * east)
    assert kmh_both_ways(ROAD, mode="walk", elevation=raster) == pytest.approx(
        [tobler_kmh(grade), tobler_kmh(-grade)], 1e-3
    )


@pytest.mark.parametrize(("grade", "watts"), [(0, 150), (0.025, 200), (0.1, 250), (-0.05, 0)])
def test_a_cyclists_power_balances_the_forces(grade, watts):
    level_ms = 22 / 3.6
    speed_ms = level_ms / riding_pace(np.array([grade]))[0]
    lifting_w = 95 * 9.81 * math.sin(math.atan(grade)) * speed_ms
    assert 105 * (speed_ms / level_ms) ** 3 + 45 * speed_ms / level_ms + lifting_w == pytest.approx(watts, abs=0.1)


@pytest.mark.parametrize(
    ("tags", "kmh"),
    [
        ({}, [6.3, 30]),
        ({"surface": "sett"}, [5.4, 30 * 11 / 16]),
        ({"highway": "footway"}, [0.8 * tobler_kmh(0.1), 0.8 * tobler_kmh(-0.1)]),
    ],
)
def test_a_bike_is_slow_uphill_and_brakes_downhill(tmp_path, tags, kmh):
    town = draw("A---------B---------C", {"ABC": tags}, metres=100)
    raster = write_raster(tmp_path, lambda east, _: east / 10)
    assert kmh_both_ways(town, mode="bike", elevation=raster) == pytest.approx(kmh, abs=0.1)


@pytest.mark.parametrize(
    ("mode", "tags"), [("drive", {}), ("walk", {"highway": "steps"}), ("walk", {"conveying": "yes"})]
)
def test_cars_steps_and_escalators_keep_their_speeds(tmp_path, mode, tags):
    town = draw("A---------B---------C", {"ABC": tags}, metres=100)
    assert kmh_both_ways(town, mode=mode, elevation=write_raster(tmp_path, ramp)) == kmh_both_ways(town, mode=mode)


def test_a_cyclist_goes_round_a_hill_even_where_that_takes_a_little_longer(tmp_path):
    town = draw("S-A---------M---------B-T\n\n\n  C-------------------D", {"SAMBT": {}, "ACDB": {}})
    raster = write_raster(
        tmp_path, lambda east, south: ridge(600, 22, 450)(east, south) * (south < 80) + 100 * (south >= 80)
    )
    net = town.load(mode="bike", elevation=raster)
    chosen, over = net.route(town["S"], town["T"]), net.route(town["S"], town["T"], via=[town["M"]])
    assert town.letters(chosen) == "SACDBT"
    assert over.duration_s < chosen.duration_s < over.duration_s + 4 * over.ascent_m
    assert town.path("S", "T", mode="bike") == town.path("S", "T", mode="drive", elevation=raster) == "SAMBT"


def test_part_of_an_edge_takes_the_time_of_its_own_slope(tmp_path):
    net = ROAD.load(mode="bike", elevation=write_raster(tmp_path, ridge(1000, 100, 1000)))
    up, down = net.route(ROAD["A"], ROAD["B"]), net.route(ROAD["B"], ROAD["A"])
    assert (3600 / up.duration_s, 3600 / down.duration_s) == pytest.approx((6.3, 30), rel=0.06)
    assert climb(up) == pytest.approx((100, 0), abs=2)


@pytest.mark.parametrize("start", [0, 0.2, 0.9])
def test_an_isochrone_ends_where_routes_run_out_of_time(tmp_path, start):
    net = ROAD.load(mode="bike", elevation=write_raster(tmp_path, ridge(1000, 100, 1000)))
    lat, lon = ROAD["A"][0], np.linspace(ROAD["A"][1], ROAD["C"][1], 101)
    origin, builder = (
        (lat, lon[round(100 * start)]),
        _AreaBuilder(net._engine.router, net._engine.extract.scenery, False),
    )
    reach = net._engine.router.reach(net._engine.snap(net._engine.locate(origin)))
    rows = np.flatnonzero(reach.start_s == 0)
    _, starts, stops = builder._within(Reach._make(column[rows] for column in reach), 200, np.ones(1, bool))
    in_time = np.flatnonzero(net.matrix([origin], [(lat, x) for x in lon]).duration_s[0] <= 200) / 100
    ends = np.concatenate([starts, stops])
    assert (ends.min(), ends.max()) == pytest.approx((in_time.min(), in_time.max()), abs=0.011)


@pytest.mark.parametrize("mode", ["walk", "bike"])
def test_every_solver_and_kind_of_query_agrees_on_hills(tmp_path, mode):
    picture = "A---B---C\n\n\nD---E---F\n\n\nG---H---I"
    town = draw(picture, {way: {} for way in ("ABC", "DEF", "GHI", "ADG", "BEH", "CFI")}, metres=100)
    net = town.load(mode=mode, elevation=write_raster(tmp_path, lambda x, y: 20 * np.sin(x / 130) * np.cos(y / 170)))
    points = [tuple(point) for point in np.random.default_rng(1).uniform(town["G"], town["C"], (7, 2))]
    plain = [[net.route(a, b, solver="dijkstra").duration_s for b in points] for a in points]
    assert net.matrix(points).duration_s.tolist() == plain
    assert [[net.route(a, b, solver="hierarchy").duration_s for b in points] for a in points] == plain


def test_heights_last_through_files_pickles_and_scenarios(tmp_path):
    net = ROAD.load(mode="walk", elevation=write_raster(tmp_path, ramp))
    net.save(tmp_path / "road.halfway")
    for other in (
        halfway.load(tmp_path / "road.halfway"),
        pickle.loads(pickle.dumps(net)),
        net.scenario(avoid=["toll"]),
    ):
        route = other.route(ROAD["A"], ROAD["B"])
        assert (route.ascent_m, 3600 / route.duration_s) == pytest.approx((50, tobler_kmh(0.05)), 1e-3)


@pytest.mark.parametrize("kind", ["prepared", "lines", "table", "graph"])
def test_any_source_takes_heights(tmp_path, kind):
    level = ROAD.load(mode="walk")
    level.save(tmp_path / "road.halfway")
    sources = {"prepared": tmp_path / "road.halfway", "table": level.to_gdf(), "graph": level.to_networkx()}
    net = halfway.load(sources.get(kind, level.to_gdf().geometry), "walk", elevation=write_raster(tmp_path, ramp))
    route = net.route(ROAD["A"], ROAD["C"])
    assert (route.ascent_m, 7200 / route.duration_s) == pytest.approx((100, tobler_kmh(0.05)), 1e-3)
