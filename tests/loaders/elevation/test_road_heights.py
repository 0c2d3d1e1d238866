"""The heights of roads are those of the ground, less all that would invent a climb."""

import numpy as np
import pytest
from scipy.optimize import minimize

from halfway.loaders.elevation.denoising import SMOOTH_GRADE, denoised
from halfway.loaders.elevation.samples import SampleGraph
from halfway.network.results.summary import summary
from tests.drawing import draw
from tests.terrain import climb, ramp, ridge, write_raster

ROAD = draw("A---------B---------C", {"ABC": {}}, metres=100)
CROSSING = "A----B--C-D-E--F----G"
TUNNEL, BRIDGE = {"tunnel": "yes"}, {"bridge": "yes"}


def climb_over(town, folder, height, start="A", end="C", mode="drive", **raster):
    return climb(town.route(start, end, mode=mode, elevation=write_raster(folder, height, **raster)))


def noise(metres, seed=0):
    return lambda east, _: np.random.default_rng(seed).normal(0, metres, east.shape)


def test_a_clean_slope_is_kept_exactly(tmp_path):
    assert climb_over(ROAD, tmp_path, ramp) == pytest.approx((100, 0), abs=0.05)
    assert climb_over(ROAD, tmp_path, ramp, "C", "A") == pytest.approx((0, 100), abs=0.05)


def test_a_hill_between_two_nodes_counts(tmp_path):
    assert climb_over(ROAD, tmp_path, ridge(500, 40, 400)) == pytest.approx((40, 40), abs=1.5)


@pytest.mark.parametrize("cell", [10, 30, 90])
@pytest.mark.parametrize("seed", range(3))
def test_noise_is_no_climb_and_hides_none(tmp_path, cell, seed):
    rough = noise(2, seed)
    assert max(climb_over(ROAD, tmp_path, lambda *at: 100 + rough(*at), cell=cell)) < 4
    ascent_m, descent_m = climb_over(ROAD, tmp_path, lambda *at: ramp(*at) + rough(*at), cell=cell)
    assert 85 < ascent_m < 103
    assert descent_m < 1


@pytest.mark.parametrize(("void", "nodata"), [(-9999, -9999), (0, 0), (-32768, None), (np.nan, None), (3e38, None)])
def test_a_void_is_bridged(tmp_path, void, nodata):
    def height(east, south):
        return np.where(np.abs(east - 1000) < 150, void, ramp(east, south))

    assert climb_over(ROAD, tmp_path, height, nodata=nodata) == pytest.approx((100, 0), abs=0.1)


def test_a_spike_is_no_hill(tmp_path):
    def height(east, south):
        return np.where((np.abs(east - 1005) < 15) & (np.abs(south - 15) < 15), 400, 100)

    assert climb_over(ROAD, tmp_path, height, cell=30) == (0, 0)


def test_a_large_void_stays_unknown(tmp_path):
    raster = write_raster(tmp_path, lambda east, _: np.select([east < 400, east > 1600], [100, 300], np.nan))
    route = ROAD.route("A", "C", elevation=raster)
    assert climb(route) == (0, 0)
    assert route.notes == ["No heights are known for 1.2 km of this route, which count as level."]


def test_the_edge_of_a_raster_is_no_cliff(tmp_path):
    net = ROAD.load(mode="walk", elevation=write_raster(tmp_path, ramp, east=(-300, 800)))
    assert climb(net.route(ROAD["A"], ROAD["C"])) == pytest.approx((40, 0), abs=1.5)
    beyond = net.route(ROAD["B"], ROAD["C"])
    assert climb(beyond) == (None, None)
    assert beyond.duration_s == pytest.approx(720, abs=0.5)
    assert beyond.notes == ["No heights are known along this route, so it counts as level."]
    assert summary(net._engine)["heights"]["covered_share"] == pytest.approx(0.4, abs=0.02)


@pytest.mark.parametrize(
    ("middle", "height"),
    [
        ({"BCDEF": TUNNEL}, 200),
        ({"BCDEF": {"tunnel": "building_passage"}}, 20),
        ({"BCDEF": {"bridge": "suspension"}}, -80),
        ({"BC": BRIDGE, "DC": BRIDGE, "DE": {"bridge": "viaduct"}, "EF": BRIDGE}, -80),
        ({"BCD": TUNNEL, "DEF": BRIDGE}, 200),
        ({"BCDEF": {"highway": None, "route": "ferry", "motorcar": "yes"}}, -80),
    ],
)
def test_bridges_tunnels_and_ferries_do_not_follow_the_ground(tmp_path, middle, height):
    town = draw(CROSSING, {"AB": {}, "FG": {}} | middle, metres=100)
    assert climb_over(town, tmp_path, ridge(1000, height, 500), "A", "G", cell=30) == pytest.approx((0, 0), abs=0.1)


def test_a_tunnel_climbs_evenly_between_its_portals(tmp_path):
    town = draw(CROSSING, {"AB": {}, "BCD": TUNNEL, "DEF": TUNNEL, "FG": {}}, metres=100)
    raster = write_raster(tmp_path, lambda *at: ramp(*at) + ridge(1000, 200, 480)(*at))
    assert climb(town.route("A", "G", elevation=raster)) == pytest.approx((100, 0), abs=0.1)


def test_a_ferry_does_not_climb_from_one_quay_to_the_other(tmp_path):
    town = draw(CROSSING, {"AB": {}, "BF": {"highway": None, "route": "ferry", "foot": "yes"}, "FG": {}}, metres=100)
    route = town.route("A", "G", mode="walk", elevation=write_raster(tmp_path, lambda east, _: 2 + 20 * (east > 1000)))
    assert climb(route) == pytest.approx((0, 0), abs=0.1)
    assert route.duration_s == pytest.approx(town.route("A", "G", mode="walk").duration_s, abs=0.5)


def test_a_tunnel_with_no_road_beyond_it_goes_by_its_ends(tmp_path):
    town = draw("A---------B---------C", {"ABC": TUNNEL}, metres=100)
    assert climb_over(town, tmp_path, ridge(1000, 200, 500)) == pytest.approx((0, 0), abs=0.01)


@pytest.mark.parametrize("side", ["steps", "path"])
def test_a_way_down_from_a_bridge_does_not_pull_it_down(tmp_path, side):
    picture = "A----B----D----F----G\n          H\n          I"
    town = draw(picture, {"AB": {}, "BDF": BRIDGE, "FG": {}, "DH": {"highway": side}, "HI": {}}, metres=100)
    net = town.load(mode="walk", elevation=write_raster(tmp_path, ridge(1000, -30, 450)))
    assert max(climb(net.route(town["A"], town["G"]))) < 1
    assert climb(net.route(town["I"], town["G"])) == pytest.approx((30, 0), abs=1)


def test_a_street_that_shares_a_node_with_a_tunnel_below_it_keeps_its_own_height(tmp_path):
    picture = "          H\nA----B----D----F----G\n\n          I"
    town = draw(picture, {"AB": {}, "BDF": TUNNEL, "FG": {}, "HDI": {}}, metres=100)
    net = town.load(elevation=write_raster(tmp_path, ridge(1000, 80, 450)))
    assert climb(net.route(town["A"], town["G"])) == climb(net.route(town["H"], town["I"])) == (0, 0)
    assert climb(net.route(town["A"], town["I"])) == pytest.approx((80, 0), abs=1)


@pytest.mark.parametrize("seed", range(4))
def test_denoising_finds_the_minimum_that_a_general_solver_does(seed):
    random = np.random.default_rng(seed)
    tail, head = np.array([[0, 1, 2, 3, 4, 1, 2], [1, 2, 3, 4, 5, 4, 2]], np.int32)
    length_m, strength, raster_m = random.uniform(5, 30, 7), random.choice([0.1, 1], 7), random.normal(0, 8, 6)
    road_m = np.bincount(tail, length_m / 2, 6) + np.bincount(head, length_m / 2, 6)

    def cost(height_m):
        rise_m = height_m[head] - height_m[tail]
        links = np.hypot(rise_m, 1e-4) + rise_m**2 / (2 * length_m * SMOOTH_GRADE)
        return (road_m * (height_m - raster_m) ** 2).sum() / (2 * 40) + (strength * links).sum()

    found = denoised(SampleGraph(None, None, 6, tail, head, None, length_m, 6), raster_m, np.full(6, 40.0), strength)
    assert found == pytest.approx(minimize(cost, raster_m).x, abs=0.01)
