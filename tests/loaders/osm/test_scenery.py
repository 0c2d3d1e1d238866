import re
from dataclasses import replace
from itertools import pairwise

from halfway.loaders.osm import scenery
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
    assert shapes(draw(PICTURE, ways)) == [(Cover.RIVER, "EFH", False, False), (Cover.PARK, "ACDI", True, False)]


def test_a_multipolygon_is_joined_and_its_hole_follows_it():
    ways = {"YZ": {}, "ABC": BARE, "ADI": BARE, "IC": BARE, "EFHGE": BARE}
    members = [("inner", "EFHGE"), ("outer", "IC"), ("outer", "ABC"), ("outer", "ADI")]
    town = draw(PICTURE, ways, relations=[(LAKE, members)])
    assert shapes(town) == [(Cover.WATER, "ACDI", True, False), (Cover.WATER, "EFGH", True, True)]


def test_the_two_banks_of_a_clipped_river_make_one_area():
    town = draw(PICTURE, {"YZ": {}, "ABC": BARE, "DI": BARE}, relations=[(LAKE, [("outer", "ABC"), ("outer", "DI")])])
    assert shapes(town) == [(Cover.WATER, "ACDI", True, False)]


def test_a_park_with_a_corner_outside_the_extract_is_closed_without_it():
    town = draw(PICTURE, {"YZ": {}, "ACIDA": BARE | {"leisure": "park"}})
    clipped = replace(town, xml=re.sub('<node id="1".*', "", town.xml))
    assert shapes(clipped) == [(Cover.PARK, "CDI", True, False)]


def test_a_clipped_lake_does_not_flood_the_streets_on_its_shore(monkeypatch):
    monkeypatch.setattr(scenery, "MOST_FLOODED_EDGES", 1)
    town = draw(PICTURE, {"EF": {}, "GH": {}, "DACI": BARE}, relations=[(LAKE, [("outer", "DACI")])])
    assert shapes(town) == []
