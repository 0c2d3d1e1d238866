import pytest

from halfway.profiles.driving_side import keeps_left

LEFT = {"London": (51.5, -0.1), "Perth": (-31.95, 115.86), "Chiang Mai": (18.79, 98.98), "Nairobi": (-1.29, 36.82)}
RIGHT = {"Aachen": (50.78, 6.08), "Hanoi": (21.03, 105.85), "Gibraltar": (36.14, -5.35), "the sea": (0.0, 0.0)}


@pytest.mark.parametrize("name", [*LEFT, *RIGHT])
def test_the_side_of_the_road(name):
    assert keeps_left(*(LEFT | RIGHT)[name]) == (name in LEFT)
