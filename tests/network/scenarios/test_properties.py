import numpy as np
import pytest

from halfway import NoRouteError
from tests.network.scenarios.towns import RandomTown

MODES, WEIGHTS = ("drive", "walk", "bike", "truck"), ("time", "length", "hops")


def options_of(seed):
    return {"mode": MODES[seed % 4], "weight": WEIGHTS[seed % 3], "undirected": seed % 7 == 0}


def assert_alike(nets, points):
    """Each edge is rounded to a millisecond and a centimetre, and a closed side road still cuts an edge in two."""
    one, other = (net.matrix(points) for net in nets)
    np.testing.assert_allclose(one.distance_m, other.distance_m, atol=0.1)
    if nets[0].weight != "length":  # In a grid many routes are equally long, and rounding picks one.
        np.testing.assert_allclose(one.duration_s, other.duration_s, atol=0.02)


@pytest.mark.parametrize("seed", range(48))
def test_a_closure_equals_removal(seed):
    random = RandomTown(seed)
    closed, points = random.some_ways(4), random.points(25)
    others = {
        name: value for name, value in random.changes(MODES[seed % 4]).items() if name not in ("close", "traffic")
    }
    ids = [random.town.ids[way] for way in closed]
    what_if = random.town.load(**options_of(seed)).scenario(close=ids, **others)
    removed = random.without(closed).load(**options_of(seed)).scenario(**others)
    assert_alike([what_if, removed], points)
    assert what_if.to_gdf().length_m.sum() == pytest.approx(removed.to_gdf().length_m.sum())


@pytest.mark.parametrize("seed", range(12))
def test_a_road_that_only_a_condition_opens_changes_nothing_without_the_hour(seed):
    random = RandomTown(seed)
    dormant, points = random.some_ways(4), random.points(25)
    random.ways |= {way: {"access": "no", "access:conditional": "yes @ (07:00-09:00)"} for way in dormant}
    assert_alike([random.without(ways).load(**options_of(seed)) for ways in ([], dormant)], points)


@pytest.mark.parametrize("seed", range(24))
def test_all_solvers_agree_under_random_scenarios(seed):
    random = RandomTown(100 + seed)
    base, points = random.town.load(**options_of(seed)), random.points(6)
    if seed % 2:
        base.prepare()  # Then the scenario is contracted in its order.
    net = base.scenario(**random.changes(base.mode))
    swept = net.matrix(points)
    for solver in ("dijkstra", "levels", "hierarchy"):
        for row, column in np.ndindex(len(points), len(points)):
            try:
                route = net.route(points[row], points[column], solver=solver)
                found = route.distance_m, route.duration_s
            except NoRouteError:
                found = np.nan, np.nan
            np.testing.assert_allclose(found, (swept.distance_m[row, column], swept.duration_s[row, column]))
    net.prepare()
    np.testing.assert_array_equal(net.matrix(points).duration_s, swept.duration_s)
    np.testing.assert_array_equal(
        net.route_many(points, points[::-1]).duration_s, np.fliplr(swept.duration_s).diagonal()
    )


@pytest.mark.parametrize("seed", range(16))
def test_an_avoided_road_is_used_only_if_closing_it_leaves_no_way(seed):
    random = RandomTown(200 + seed)
    random.nodes, random.turns = {}, []
    tolled = random.some_ways(6)
    random.ways = {way: {"toll": "yes"} if way in tolled else {} for way in random.ways}
    town = random.without([])
    net = town.load(weight=WEIGHTS[seed % 2], undirected=seed % 3 == 0)
    toll_ids = {town.ids[way] for way in tolled}
    avoiding, closed = net.scenario(avoid="toll"), net.scenario(close=toll_ids)
    letters = sorted({letter for way in random.ways if way not in tolled for letter in way})
    for start, end in random.random.choice(letters, (12, 2)):
        route = avoiding.route(town[start], town[end])
        other_way = closed.route_many([town[start]], [town[end]]).iloc[0]
        has_other_way = other_way.status == "ok" and other_way.origin_snap_m + other_way.destination_snap_m < 1
        assert toll_ids.isdisjoint(route.way_ids) == (has_other_way or start == end)
        assert toll_ids.isdisjoint(route.way_ids) != any("no other way" in note for note in route.notes)
