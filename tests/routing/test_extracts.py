"""Odd but real shapes of data still make a network that can be routed on."""

import re
from dataclasses import replace

import pytest

from tests.drawing import draw
from tests.routing.asking import about, agreed_path, agreed_route

pytestmark = pytest.mark.parametrize("mode", ["drive", "walk"])


def test_no_route_crosses_the_gap_of_an_absent_node(mode):
    town = draw("1 2 3 4 5", {"12345": {}}, metres=500)
    town = replace(town, xml=re.sub('<node id="3".*?</node>', "", town.xml))
    assert agreed_path(town, "1", "5", mode=mode) is None
    assert agreed_path(town, "4", "5", mode=mode) == "45"


def test_a_route_passes_two_nodes_on_one_spot(mode):
    town = draw("A B C D", {"AB": {}, "BC": {}, "CD": {}})
    town = replace(town, xml=town.xml.replace(f'lon="{town["C"][1]:.7f}"', f'lon="{town["B"][1]:.7f}"'))
    route = agreed_route(town, "A", "D", mode=mode)
    assert route.distance_m == about(300)
    assert [step.instruction for step in route.steps[:-1]] == ["Head east on AB", "Continue onto CD"]


def test_a_closed_way_is_taken_the_shorter_way_round(mode):
    town = draw("A B C\n  E F", {"AB": {}, "BCFEB": {}})
    assert agreed_path(town, "A", "C", mode=mode) == "ABC"
    assert agreed_path(town, "A", "E", mode=mode) == "ABE"
    assert agreed_path(draw("B C\nE F", {"BCFEB": {}}), "E", "B", mode=mode) == "EB"


def test_of_two_ways_between_the_same_junctions_the_better_is_taken_and_both_can_be_reached(mode):
    town = draw("1 A B 2\n  C D", {"1A": {}, "ACDB": {}, "AB": {}, "B2": {}})
    assert agreed_path(town, "1", "2", mode=mode) == "1AB2"
    assert agreed_path(town, "1", "C", mode=mode) == "1AC"
