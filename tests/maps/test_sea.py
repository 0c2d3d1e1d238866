import numpy as np
import pytest
import shapely

from halfway.maps.lines import Lines
from halfway.maps.sea import sea_of

CORNERS = np.array([(0.0, 0.0), (10.0, 10.0)])


def is_sea(coast, lon, lat):
    """Fill the rings as a canvas does: by how often they wind round the point."""
    rings = sea_of(Lines.of(*coast).shapes(), CORNERS).rings
    return (
        sum((1 if ring.is_ccw else -1) for ring in rings if shapely.Polygon(ring).contains(shapely.Point(lon, lat)))
        != 0
    )


@pytest.mark.parametrize(
    "coast",
    [[[(5, -3), (5, 13)]], [[(5, 1), (5, 9)]], [[(5, 5), (5, 9)], [(5, 1), (5, 5)]]],
    ids=["beyond the frame", "cut short", "in two ways"],
)
def test_the_sea_is_on_the_right_of_the_coast(coast):
    assert is_sea(coast, 8, 5)
    assert not is_sea(coast, 2, 5)


def test_an_island_is_a_hole_in_the_sea():
    island = [[(4, 4), (6, 4), (6, 6), (4, 6), (4, 4)]]
    assert is_sea(island, 1, 1)
    assert not is_sea(island, 5, 5)


def test_a_scrap_of_coast_that_divides_nothing_floods_nothing():
    scrap = [[(1, 4), (2, 4)]]
    assert not is_sea(scrap, 5, 5)


def test_the_coast_is_guessed_only_beyond_its_loose_ends():
    (guess,) = sea_of(Lines.of([(5, -3), (5, 9)]).shapes(), CORNERS).guessed
    assert guess.coords[0] == (5, 9)
    assert guess.coords[-1][1] > 10
