"""Walkers and cyclists cross squares."""

import math

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import floyd_warshall

from halfway.loaders.osm.visibility import CORNER_DETOUR, ENTRANCE_DETOUR, Polygon, lines_across
from tests.drawing import draw

PICTURE = """
    1-A---------B

         a   b



         d   c


      D---------C-2
    """
PATHS = {"1A": {"highway": "footway"}, "C2": {"highway": "footway"}}
OUTLINE = {"highway": None, "name": None}


@pytest.mark.parametrize(
    ("mode", "tags", "is_crossed"),
    [
        ("walk", {"highway": "pedestrian", "area": "yes"}, True),
        ("bike", {"highway": "pedestrian", "area": "yes"}, True),
        ("walk", {"highway": "pedestrian"}, False),
    ],
)
def test_a_closed_way_is_crossed_if_it_is_an_area(mode, tags, is_crossed):
    town = draw(PICTURE, PATHS | {"ABCDA": tags}, metres=10)
    route = town.route("1", "2", mode=mode)
    assert route.distance_m == pytest.approx(40 + (math.hypot(100, 90) if is_crossed else 190), abs=0.1)
    assert (route.steps[1].name, len(route.way_ids)) == ("ABCDA", 3)


def test_the_hole_of_a_multipolygon_is_skirted():
    tags = {"type": "multipolygon", "highway": "pedestrian", "name": "Market"}
    square = tags, [("outer", "ABC"), ("outer", "ADC"), ("inner", "abcda")]
    town = draw(PICTURE, PATHS | dict.fromkeys(("ABC", "ADC", "abcda"), OUTLINE), relations=[square], metres=10)
    route = town.route("1", "2", mode="walk")
    assert town.letters(route) == "1AdC2"
    assert route.steps[1].name == "Market"


@pytest.mark.parametrize("seed", range(25))
def test_lines_stay_inside_and_leave_no_long_detour(seed):
    random = np.random.default_rng(seed)
    cells = [shapely.box(x, y, x + 30, y + 30) for x in range(0, 180, 30) for y in range(0, 180, 30)]
    parts = shapely.get_parts(shapely.union_all(random.choice(cells, 27, replace=False)))
    area = max(parts, key=lambda part: part.area)
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(area)]
    ends = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    corners, side = np.unique(ends.reshape(-1, 2), axis=0, return_inverse=True)
    side, is_outer = side.reshape(-1, 2), np.arange(len(ends)) < len(rings[0]) - 1
    is_entrance = random.random(len(corners)) < 0.3
    lines = lines_across(Polygon(*corners.T.copy(), side, is_outer), is_entrance)

    def distances(pairs):
        lengths = np.zeros((len(corners), len(corners)))
        lengths[tuple(pairs.T)] = shapely.length(shapely.linestrings(corners[pairs]))
        return floyd_warshall(lengths, directed=False)

    pairs = np.column_stack(np.triu_indices(len(corners), 1))
    shortest = distances(pairs[area.covers(shapely.linestrings(corners[pairs]))])
    found = distances(np.concatenate([lines, side[is_outer]]))
    assert area.covers(shapely.linestrings(corners[lines])).all()
    for among, (share, more) in ((np.flatnonzero(is_entrance), ENTRANCE_DETOUR), (side[is_outer, 0], CORNER_DETOUR)):
        assert (found <= share * shortest + more + 0.1)[np.ix_(among, among)].all()
