"""Each kind of bad trace, on drawn maps."""

import numpy as np
import pytest

from halfway.network.matching.traces import match_rows
from halfway.network.results.match import part_itinerary
from tests.drawing import draw, restriction
from tests.routing.matching.traces import along, blocks, every, moved

TOWN = blocks()
MODES = ["drive", "truck", "bike", "walk"]


@pytest.fixture(scope="module")
def net():
    return TOWN.load()


def paths(town, match):
    return [town.letters(route) for route in match.routes]


def lengths(match):
    return [route.distance_m for route in match.routes]


@pytest.mark.parametrize("options", [*({"mode": mode} for mode in MODES), {"undirected": True}, {"weight": "hops"}])
def test_an_exact_trace_of_a_route_gives_that_route(options):
    net = TOWN.load(**options)
    route = net.route(moved(TOWN["F"], 70), moved(TOWN["J"], -30))
    (found,) = net.match(along(TOWN, [moved(TOWN["F"], 70), moved(TOWN["J"], -30)])).routes
    assert (found.distance_m, found.duration_s) == pytest.approx((route.distance_m, route.duration_s), abs=0.03)
    assert found.way_ids == route.way_ids


@pytest.mark.parametrize(("mode", "speed_ms"), [("drive", 8), ("bike", 4), ("walk", 1.4)])
@pytest.mark.parametrize("step_m", [3, 40, 110])
def test_noise_invents_no_loop_on_a_way_that_no_router_would_choose(mode, speed_ms, step_m):
    net = TOWN.load(mode=mode)
    for seed in range(5):
        fixes = along(TOWN, [moved(TOWN["F"], 100), *"GBCHIN", moved(TOWN["O"], -100)], step_m, 8, seed)
        match = net.match(fixes, every(step_m / speed_ms, fixes))
        assert paths(TOWN, match) == ["GBCHIN"]
        assert lengths(match) == pytest.approx([1050], abs=40)


@pytest.mark.parametrize("mode", ["drive", "walk"])
@pytest.mark.parametrize("before_m", [0, 10, 100])
def test_standing_at_lights_adds_no_distance(mode, before_m):
    net, lights = TOWN.load(mode=mode), moved(TOWN["H"], -before_m)
    for seed in range(5):
        standing = [moved(lights, *noise) for noise in np.random.default_rng(seed).normal(0, 8, (100, 2))]
        fixes = [*along(TOWN, ["F", lights], 10), *standing, *along(TOWN, [lights, "J"], 10)]
        match = net.match(fixes, every(1, fixes))
        assert lengths(match) == pytest.approx([800], abs=1)
        assert set(match.points.status) == {"ok"}
        assert match.points.along_m.is_monotonic_increasing


def test_a_vehicle_that_never_moves_has_a_route_of_next_to_nothing(net):
    spot = moved(TOWN["G"], 100)
    assert lengths(net.match([spot] * 5, range(5))) == [0]
    fixes = [moved(spot, *noise) for noise in np.random.default_rng(1).normal(0, 8, (500, 2))]
    assert lengths(net.match(fixes, every(5, fixes))) == pytest.approx([0], abs=30)


@pytest.mark.parametrize("interval_s", [None, 4, 15])
@pytest.mark.parametrize(("north_m", "status"), [(150, "outlier"), (-150, "outlier"), (5000, "off_map")])
def test_a_jump_is_left_out(net, interval_s, north_m, status):
    fixes = along(TOWN, "FJ")
    fixes[6] = moved(fixes[6], 0, north_m)
    match = net.match(fixes, interval_s and every(interval_s, fixes))
    assert paths(TOWN, match) == ["FGHIJ"]
    assert match.points.status.tolist() == ["ok"] * 6 + [status] + ["ok"] * 14
    assert match.routes[0].distance_m == pytest.approx(800, abs=1)


def test_jumps_in_a_row_and_at_the_ends_are_left_out(net):
    fixes = along(TOWN, "FJ")
    fixes[0], fixes[9], fixes[10], fixes[-1] = TOWN["O"], TOWN["A"], TOWN["E"], TOWN["K"]
    match = net.match(fixes, every(4, fixes))
    assert paths(TOWN, match) == ["GHI"]
    assert np.flatnonzero(match.points.status != "ok").tolist() == [0, 9, 10, 20]


@pytest.mark.parametrize("clock", [lambda s: s // 8 * 8, lambda s: s // 60 * 60, lambda s: 0 * s])
def test_repeated_times_keep_their_order(net, clock):
    fixes = along(TOWN, "FGBCDE")
    assert paths(TOWN, net.match(fixes, clock(every(4, fixes)))) == ["FGBCDE"]


def test_fixes_out_of_order_are_put_in_order_of_time(net):
    fixes = np.array(along(TOWN, "FGBCDE"))
    order = np.random.default_rng(0).permutation(len(fixes))
    match = net.match(fixes[order], every(4, fixes)[order])
    assert paths(TOWN, match) == ["FGBCDE"]
    assert match.points.along_m.argsort().tolist() == order.argsort().tolist()


def test_a_tunnel_without_fixes_is_bridged_and_lowers_the_confidence():
    town = draw("A-B-------------------C-D", {"AB": {}, "BC": {"tunnel": "yes"}, "CD": {}}, metres=100)
    fixes = np.array(along(town, "AD"))
    outside = np.r_[:6, 55:61]
    whole, bridged = town.load().match(fixes, every(4, fixes)), town.load().match(fixes[outside], 4.0 * outside)
    assert paths(town, bridged) == paths(town, whole) == ["ABCD"]
    assert bridged.to_gdf().confidence[0] < 0.6 < 0.95 < whole.to_gdf().confidence[0]


def test_a_long_silence_splits_the_trace(net):
    first, second = along(TOWN, "FGH"), along(TOWN, "IJE")
    match = net.match(first + second, [*every(4, first), *(3600 + every(4, second))])
    assert paths(TOWN, match) == ["FGH", "IJE"]
    assert match.points.part.tolist() == [0] * len(first) + [1] * len(second)


def test_a_leap_that_the_clock_rules_out_splits_the_trace(net):
    fixes = along(TOWN, "AB", 20) + along(TOWN, "NO", 20)
    assert paths(TOWN, net.match(fixes, every(2, fixes))) == ["AB", "NO"]


@pytest.mark.parametrize("mode", MODES)
def test_turning_round_in_the_street_is_followed(mode):
    fixes = along(TOWN, ["F", moved(TOWN["G"], 120), "F"])
    (route,) = TOWN.load(mode=mode).match(fixes, every(10, fixes)).routes
    assert (TOWN.letters(route), route.distance_m) == ("FGF", pytest.approx(640, abs=1))
    assert [step.modifier for step in route.steps].count("uturn") == 1
    assert sum(step.distance_m for step in route.steps) == pytest.approx(route.distance_m)


def test_a_visit_to_a_dead_end_and_a_lap_of_a_block_are_kept(net):
    for letters in ("FGHXHIJ", "FGHCBGHIJ"):
        fixes = along(TOWN, letters, 25)
        assert paths(TOWN, net.match(fixes, every(4, fixes))) == [letters]


def test_leaving_the_map_and_coming_back_gives_two_parts(net):
    fixes = along(TOWN, ["A", "B", moved(TOWN["B"], 0, 600), moved(TOWN["D"], 0, 600), "D", "E"])
    match = net.match(fixes, every(4, fixes))
    assert lengths(match) == pytest.approx([200, 200], abs=1)
    assert (match.points.status == "off_map").sum() > 30


@pytest.mark.parametrize("step_m", [5, 40])
def test_the_wrong_way_along_a_one_way_street_is_left_out_with_no_detour(step_m):
    town = blocks({"GH": {"oneway": "-1"}})
    fixes = along(town, "FJ", step_m)
    match = town.load().match(fixes, every(step_m / 10, fixes))
    assert lengths(match) == pytest.approx([200, 400], abs=1)
    assert set(match.points.status[round(280 / step_m) : round(320 / step_m) + 1]) == {"no_route"}
    assert paths(town, town.load(mode="walk").match(fixes)) == ["FGHIJ"]


def test_a_road_that_a_scenario_closes_is_not_used(net):
    fixes = along(TOWN, "FJ")
    match = net.scenario(close=[TOWN.ids["GH"]]).match(fixes, every(4, fixes))
    assert paths(TOWN, match) == ["FG", "HIJ"]


@pytest.mark.parametrize(
    "ban", [restriction("no_left_turn", "GH", "H", to="CH"), restriction("no_left_turn", "FG", "GH", to="CH")]
)
def test_between_sparse_fixes_the_route_obeys_turn_restrictions(ban):
    town = blocks({"BG": {"oneway": "yes"}}, relations=[ban])
    fixes = [moved(town["F"], 70), moved(town["C"], 0, -75)]
    assert paths(town, blocks({"BG": {"oneway": "yes"}}).load().match(fixes, [0, 170])) == ["GH"]
    (route,) = town.load().match(fixes, [0, 170]).routes
    assert route.distance_m > 550


def test_both_sides_of_a_hairpin_are_candidates():
    town = draw("A-------------------B\nD-------------------C", {"ABCD": {"oneway": "yes"}}, metres=15)
    fixes = along(town, "ABCD", 30)
    fixes[3] = moved(fixes[3], 0, -12)
    match = town.load().match(fixes, every(3, fixes))
    assert (paths(town, match), match.points.snap_m[3]) == (["ABCD"], pytest.approx(12, abs=0.1))


@pytest.mark.parametrize("origin", [(-17.0, 179.996), (78.2, 15.6)])
def test_across_longitude_180_and_far_north(origin):
    town = blocks(origin=origin)
    fixes = along(town, "FGHCDE")
    match = town.load().match(fixes, every(4, fixes))
    assert paths(town, match) == ["FGHCDE"]
    assert np.allclose(match.points[["matched_lat", "matched_lon"]], fixes, rtol=0, atol=1e-6)


def test_a_trace_gets_the_same_alone_and_among_others(net):
    traces = [along(TOWN, letters, 30, 12, seed) for seed, letters in enumerate(["FGHXHIJ", "AB", "KLGBCD"])]
    traces.insert(1, [(0.0, 0.0)])
    trace = np.repeat(np.arange(len(traces)), list(map(len, traces)))
    lat, lon = np.concatenate(traces).T
    together = match_rows(net._engine.router, "drive", trace, lat, lon, every(4, lat), 10.0).outcomes
    for number, fixes in enumerate(traces):
        alone = net.match(fixes, every(4, fixes)).points
        np.testing.assert_allclose(together["along_m"][trace == number], alone.along_m, atol=0.01)


def test_a_part_cut_at_its_fixes_has_legs_that_add_up(net):
    standing = [moved(TOWN["H"], east) for east in (-60, -75, -50, -80)]
    lat, lon = np.array([*along(TOWN, "FG"), *standing, *along(TOWN, "HXHI", 25, 4)]).T
    matched = match_rows(net._engine.router, "drive", 0 * lat.astype(int), lat, lon, every(6, lat), 10.0).matched
    legs = part_itinerary(net._engine, matched, 0, matched.fixes_of(0)).legs
    assert len(legs) == len(lat) - 1
    assert sum(leg.total for leg in legs) == matched.leg(0).total
    assert [(leg.total & 2**31 - 1) / 100 for leg in legs] == pytest.approx(np.diff(matched.along_m), abs=0.011)
