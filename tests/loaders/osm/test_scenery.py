import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely

from halfway.model.extract import Cover
from tests.drawing import draw
from tests.loaders.osm.drawn import Loaded

PICTURE = """
    A    B    C
      E F
      G H
    D         I
    Y         Z
    """
BARE = {"highway": None, "name": None}
LAKE = {"type": "multipolygon", "natural": "water"}


def shapes(town):
    """Return each shape's cover, its letters in alphabetical order, and whether it is closed and a hole."""
    found = Loaded(town).extract.scenery
    letters = [
        min(town.points, key=lambda letter: abs(town[letter][0] - lat) + abs(town[letter][1] - lon))
        for lat, lon in zip(found.point_lat, found.point_lon, strict=True)
    ]
    return [
        (cover, "".join(sorted(set(letters[a:b]))), letters[a] == letters[b - 1], is_hole)
        for (a, b), cover, is_hole in zip(pairwise(found.first_point), found.cover, found.is_hole, strict=True)
    ]


def test_areas_and_lines_lose_the_points_that_add_nothing():
    ways = {"YZ": {}, "ABCIDA": BARE | {"leisure": "park"}, "EFH": BARE | {"waterway": "river"}}
    assert shapes(draw(PICTURE, ways)) == [(Cover.PARK, "ACDI", True, False), (Cover.RIVER, "EFH", False, False)]


def test_a_multipolygon_is_joined_and_its_hole_follows_it():
    ways = {"YZ": {}, "ABC": BARE, "ADI": BARE, "IC": BARE, "EFHGE": BARE}
    members = [("inner", "EFHGE"), ("outer", "IC"), ("outer", "ABC"), ("outer", "ADI")]
    town = draw(PICTURE, ways, relations=[(LAKE, members)])
    assert shapes(town) == [(Cover.WATER, "ACDI", True, False), (Cover.WATER, "EFGH", True, True)]


def water_at(town, letters):
    """Return the letters that lie in water."""
    found = Loaded(town).extract.scenery
    points = np.column_stack([found.point_lon % 360, found.point_lat])
    rings = [shapely.Polygon(points[a:b]) for a, b in pairwise(found.first_point)]
    at = {letter: (town[letter][1] % 360, town[letter][0]) for letter in letters}
    return "".join(letter for letter in letters if sum(shapely.contains_xy(rings, *at[letter])) % 2)


def test_the_two_banks_of_a_clipped_river_make_one_area():
    ways = {"YZ": {}, "ABC": BARE, "DI": BARE, "EF": {"bridge": "yes"}, "BZ": {"bridge": "yes"}}
    town = draw(PICTURE, ways, relations=[(LAKE, [("outer", "ABC"), ("outer", "DI")])])
    assert water_at(town, "EHYZ") == "EH"


def test_a_park_with_a_corner_outside_the_extract_is_closed_without_it():
    town = draw(PICTURE, {"YZ": {}, "ACIDA": BARE | {"leisure": "park"}})
    clipped = replace(town, xml=re.sub('<node id="1".*', "", town.xml))
    assert shapes(clipped) == [(Cover.PARK, "CDI", True, False)]


@pytest.mark.parametrize("origin", [(50.0, 8.0), (-16.8, 179.997)], ids=["plain", "at 180"])
def test_a_clipped_lake_lies_round_a_peninsula_and_not_on_it(origin):
    picture = """
        P-----------Q
           1     2
          A-------C
        3 | E---F | 4
          | G---H |
          D       I
        """
    ways = {"PQ": {"bridge": "yes"}, "EF": {}, "GH": {}, "DACI": BARE}
    town = draw(picture, ways, relations=[(LAKE, [("outer", "DACI")])], origin=origin)
    assert water_at(town, "1234EFGH") == "1234"
