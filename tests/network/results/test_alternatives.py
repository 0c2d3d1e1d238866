from itertools import combinations, pairwise

import numpy as np
import pytest
import shapely

import halfway
from tests.drawing import draw


def paths(town, start, end, count=3, **options):
    return [town.letters(route) for route in town.load(**options).alternatives(town[start], town[end], count)]


def ring(**others):
    picture = """
          C----------------D
        A1B                E2F
          |                |
          G----------------H
        """
    return draw(picture, {"AB": {}, "BCDE": {}, "BGHE": {}, "EF": {}} | others)


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_the_other_side_of_a_ring_is_an_alternative(mode):
    assert paths(ring(), "1", "2", mode=mode) == ["1BCDE2", "1BGHE2"]
    assert paths(ring(), "B", "E", mode=mode) == ["BCDE", "BGHE"]
    assert paths(ring(), "1", "2", count=1, mode=mode) == ["1BCDE2"]


@pytest.mark.parametrize("tags", [{"maxspeed": "10"}, {"access": "private"}, {"oneway": "-1"}])
def test_a_slow_private_or_forbidden_road_is_none(tags):
    assert paths(ring(BGHE=tags), "1", "2") == ["1BCDE2"]


def test_an_equally_quick_road_is_one():
    town = draw(
        """
          C---I---D
        A-B       E-F
          G---J---H
        """,
        {"AB": {}, "BCI": {}, "IDE": {}, "BGJ": {}, "JHE": {}, "EF": {}},
    )
    assert sorted(paths(town, "A", "F", mode="walk")) == ["ABCIDEF", "ABGJHEF"]


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_a_dead_end_or_a_turn_round_one_block_is_none(mode):
    town = draw(
        """
                  G       H-I
        A---------B-------C-D---------E
        """,
        {"ABCDE": {}, "BG": {}, "CHID": {}},
    )
    assert paths(town, "A", "E", mode=mode) == ["ABCDE"]


@pytest.mark.parametrize(("spur", "count"), [(4, 2), (20, 1)])
def test_a_long_way_out_and_back_on_two_carriageways_is_none(spur, count):
    rows = ["A" + "-" * 199 + "B", "C" + "-" * 99 + "DG" + "-" * 98 + "H", *[""] * (spur - 1), " " * 100 + "EF"]
    ways = {"AB": {}, "ACD": {}, "DEFG": {"oneway": "yes"}, "GHB": {}, "Dd": {}, "Gg": {}}
    town = draw("\n".join([*rows[:2], " " * 99 + "d  g", *rows[3:]]), ways)
    assert len(town.load().alternatives(town["A"], town["B"])) == count


def test_the_same_place_twice_has_one_route_and_a_bad_count_is_refused():
    town = ring()
    net = town.load()
    assert [route.distance_m for route in net.alternatives(town["1"], town["1"])] == [0]
    for count in (0, 2.5, "3", True, 101):
        with pytest.raises(halfway.InputError, match="whole number from 1 to 100"):
            net.alternatives(town["1"], town["2"], count)


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_alternatives_on_real_streets_keep_the_rules(mode):
    net, found = halfway.load("sample", mode=mode, cache=False), 0
    for origin, destination in np.random.default_rng(1).normal([60.170, 24.945], [0.003, 0.005], (40, 2, 2)):
        try:
            best = net.route(origin, destination)
        except halfway.NoAnswerError:
            continue
        routes = net.alternatives(origin, destination)
        found += len(routes) - 1
        assert (routes[0].distance_m, routes[0].duration_s) == (best.distance_m, best.duration_s)
        for one, other in combinations(routes, 2):
            shared = sum(map(np.linalg.norm, _segments(one, other)))
            assert shared <= 0.82 * min(sum(map(np.linalg.norm, _segments(route, route))) for route in (one, other))
        for route in routes[1:]:
            assert route.duration_s <= 1.3 * best.duration_s
            assert sum(step.duration_s for step in route.steps) == pytest.approx(route.duration_s)
            if mode == "walk":  # There, no turn rule makes a stretch depend on how it is entered.
                _assert_no_detour(net, route)
    assert found > 10


def _segments(route, other):
    """Return the metres east and north of each segment that both routes have."""
    shared = set(pairwise(route.geometry.coords)) & set(pairwise(other.geometry.coords))
    return [np.subtract(end, start) * (55_300, 111_200) for start, end in shared]


def _assert_no_detour(net, route):
    """Check that stretches of a tenth of the way are not far from the best between their own ends."""
    line = shapely.transform(route.geometry, lambda points: points * (55_300, 111_200))
    along = np.linspace(0, line.length, 11)
    points = shapely.get_coordinates(shapely.line_interpolate_point(line, along))[:, ::-1] / (111_200, 55_300)
    shortest_m = net.route_many(points[:-1], points[1:]).distance_m
    assert shortest_m.sum() >= 0.9 * route.distance_m
