import numpy as np
import pytest
import shapely

from halfway.loaders.osm.shores import lake_of, sea_of

CORNERS = np.array([(0.0, 0.0), (10.0, 10.0)])


NO_STREETS = np.zeros((0, 2))


def lines(shores):
    return np.array([shapely.LineString(shore) for shore in shores], object)


def streets_in(west, south, east, north):
    return np.mgrid[west:east:12j, south:north:12j].reshape(2, -1).T


def is_sea(coast, lon, lat, land=NO_STREETS):
    """Fill the rings as a canvas does: by how often they wind round the point."""
    rings = sea_of(lines(coast), CORNERS, land).rings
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
    assert not is_sea(scrap, 5, 5, streets_in(0.5, 0.5, 9.5, 9.5))


def test_the_coast_is_guessed_only_beyond_its_loose_ends():
    (guess,) = sea_of(lines([[(5, -3), (5, 9)]]), CORNERS, NO_STREETS).guessed
    assert guess.coords[0] == (5, 9)
    assert guess.coords[-1][1] > 10


def test_a_gap_in_the_coast_is_bridged():
    coast = [[(4, 0.5), (4, 4.9)], [(4, 5.1), (4, 9.5)]]
    assert [is_sea(coast, lon, 5) for lon in (2, 8)] == [False, True]


def test_the_coast_is_not_continued_across_the_streets():
    coast, land = [[(3, 0.5), (3, 6)]], streets_in(0.5, 1, 2.9, 9)
    assert is_sea(coast, 6, 3, land)
    assert not any(is_sea(coast, lon, lat, land) for lon, lat in land[::7])


def test_the_sea_does_not_cover_a_town():
    assert not is_sea([[(1, 1), (2, 1), (2, 2), (1, 1)]], 5, 5, streets_in(4, 4, 6, 6))


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("shores", "land", "wet", "dry"),
    [
        ([[(1, 5), (5, 5), (5, 1)]], (5.5, 1, 9, 9), (2, 2), (7, 7)),
        ([[(1, 3), (7, 3), (7, 7), (1, 7)]], (1, 3.5, 6.5, 6.5), (9, 5), (4, 5)),
        ([[(1, 4), (3, 6), (5, 4), (7, 6), (9, 4)]], (1, 6.5, 9, 9), (5, 1), (5, 4.5)),
        ([[(1, 4), (9, 4)], [(1, 6), (9, 6)]], (1, 1, 9, 3.5), (5, 5), (5, 8)),
    ],
    ids=["corner", "peninsula", "winding shore", "two banks"],
)
def test_a_cut_lake_lies_on_the_side_of_its_shore_that_has_no_streets(shores, land, wet, dry, step):
    found = lake_of(lines([shores[0][::step], *shores[1:]]), lines([]), CORNERS, streets_in(*land))
    assert shapely.contains_xy(shapely.union_all(found), [wet, dry]).tolist() == [True, False]


def test_a_map_of_an_island_has_the_lake_all_round():
    (lake,) = lake_of(lines([]), np.array([shapely.box(3, 3, 7, 7)]), CORNERS, streets_in(4, 4, 6, 6))
    assert lake.area == 100 - 16


@pytest.mark.parametrize("land", [NO_STREETS, streets_in(1, 1, 9, 9)], ids=["neither", "both"])
def test_streets_on_neither_side_or_both_do_not_tell_where_the_water_is(land):
    assert lake_of(lines([[(5, 1), (5, 9)]]), lines([]), CORNERS, land) is None
