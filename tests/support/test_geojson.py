import json

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from halfway.support.geojson import for_geojson, line_as_geojson
from tests.drawing import draw


@given(st.lists(st.tuples(st.integers(177, 183), st.integers(0, 3)), min_size=2, max_size=8), st.sampled_from([1, -1]))
def test_a_cut_line_is_on_the_globe_and_as_long_as_before(points, sign):
    line = np.array(points, float) * (sign, 1)
    cut = shapely.geometry.shape(line_as_geojson(line))
    assert np.abs(shapely.get_coordinates(cut)[:, 0]).max() <= 180
    assert cut.length == pytest.approx(shapely.LineString(line).length)
    assert for_geojson([shapely.LineString(line)])[0].equals_exact(cut, 1e-6)


def test_outlines_run_anticlockwise_and_holes_clockwise_on_both_sides_of_180():
    area = shapely.box(178, 0, 183, 5, ccw=False).difference(shapely.box(181, 1, 182, 2))
    cut, nothing, point = for_geojson([area, None, shapely.Point(181, 0)])
    assert sorted(part.bounds for part in cut.geoms) == [(-180, 0, -177, 5), (178, 0, 180, 5)]
    assert [part.exterior.is_ccw for part in cut.geoms] == [True, True]
    assert [hole.is_ccw for part in cut.geoms for hole in part.interiors] == [False]
    assert (cut.area, nothing, point.x) == (area.area, None, -179)


def test_a_route_across_180_is_saved_in_two_parts(tmp_path):
    town = draw("A-------B", {"AB": {}}, origin=(-16.8, 179.999))
    town.load().route(town["A"], town["B"]).save(tmp_path / "a.geojson")
    west, east = json.loads((tmp_path / "a.geojson").read_text())["features"][0]["geometry"]["coordinates"]
    assert (west[-1][0], east[0][0]) == (180, -180)
