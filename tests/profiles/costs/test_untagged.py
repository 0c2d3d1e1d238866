"""A stretch without a speed limit takes after the street on both sides of it."""

import pytest

from tests.drawing import draw

ROAD = {"highway": "primary", "name": "Coast Road"}


def kmh(before, after, metres=100):
    ways = {"AB": ROAD | before, "BC": ROAD, "C12D": ROAD, "DE": ROAD | after}
    route = draw("A-B-C12D-E", ways, metres=metres).route("1", "2")
    return route.distance_m / route.duration_s * 3.6


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        ({"maxspeed": "30"}, {"maxspeed": "30"}, 24),
        ({"maxspeed": "30"}, {"maxspeed": "100"}, 80),
        ({"maxspeed": "none"}, {"maxspeed": "none"}, 90),
        ({"maxspeed": "30"}, {}, 60),
        ({"maxspeed": "30"}, {"maxspeed": "30", "name": "Mill Road"}, 60),
        ({"maxspeed": "30"}, {"maxspeed": "30", "highway": "tertiary"}, 60),
    ],
)
def test_a_short_stretch(before, after, expected):
    assert kmh(before, after) == pytest.approx(expected, rel=1e-3)


def test_the_open_road_between_two_villages_keeps_its_own_speed():
    assert kmh({"maxspeed": "30"}, {"maxspeed": "30"}, metres=400) == pytest.approx(60, rel=1e-3)
