"""Ferries: their timetables, their relations and the wait for a departure."""

import pytest

import halfway
from tests.drawing import draw

WATER = {"highway": None, "name": None}
FERRY = WATER | {"route": "ferry"}


def minutes(ways, relations=(), metres=500, start="B", end="D"):
    town = draw("A-B-C-----D-E", {"AB": {}, "DE": {}} | ways, relations=relations, metres=metres)
    return town.route(start, end, mode="walk").duration_s / 60


@pytest.mark.parametrize(("interval", "wait"), [(None, 10), ("00:06", 3), ("24:00", 30)])
def test_the_wait_is_half_the_interval_and_is_paid_once_either_way(interval, wait):
    half = FERRY | {"duration": "20", "interval": interval}
    assert minutes({"BC": half, "CD": half}) == pytest.approx(40 + wait)
    assert minutes({"BC": half, "CD": half}, start="D", end="B") == pytest.approx(40 + wait)


def test_a_short_crossing_may_be_slow_but_a_mistyped_one_is_ignored():
    assert minutes({"BD": FERRY | {"duration": "00:10"}}, metres=5) == pytest.approx(10 + 10)
    assert minutes({"BD": FERRY | {"duration": "20:00"}}) == pytest.approx(20 + 10, abs=0.01)  # 4 km at 12 km/h.


def line(**tags):
    return [({"type": "route", "route": "ferry"} | tags, [("", "BC"), ("", "CD"), ("platform", "AB")])]


@pytest.mark.parametrize("way", [FERRY, WATER])
def test_a_relations_duration_is_shared_among_its_ways(way):
    ways = {"BC": way, "CD": way}
    assert minutes(ways, line(duration="01:20")) == pytest.approx(80 + 10)
    assert minutes(ways | {"BC": way | {"duration": "5"}}, line(duration="01:20")) == pytest.approx(5 + 60 + 10)


def test_a_relation_names_its_ferry_and_says_who_may_board():
    ways = {"AB": {}, "BC": FERRY, "CD": FERRY, "DE": {}}
    town = draw("A-B-C-D-E", ways, relations=line(name="Harbour Line", motor_vehicle="no"), metres=1500)
    assert town.route("A", "E", mode="walk").notes == ["The route takes a ferry: Harbour Line."]
    with pytest.raises(halfway.NoRouteError):
        town.route("A", "E")
