import numpy as np
import shapely
from hypothesis import given
from hypothesis import strategies as st

from halfway.maps.lines import UNIT_DEG, MapLines, within_budget

points = st.tuples(st.floats(-179, 179), st.floats(-85, 85))


@given(st.lists(st.lists(points, min_size=1, max_size=5), max_size=5))
def test_packed_lines_add_up_to_the_same_points(drawn):
    packed = MapLines.of(*drawn).packed(0.0)
    assert packed["sizes"] == [len(line) for line in drawn]
    unpacked = np.cumsum(np.reshape(packed["moves"], (-1, 2)), axis=0) * packed["unit"]
    assert np.allclose(unpacked, np.reshape([p for line in drawn for p in line], (-1, 2)), rtol=0, atol=UNIT_DEG)


def test_a_line_across_longitude_180_is_packed_unbroken():
    assert MapLines.of([(179.999, 0), (-179.999, 0)]).packed(180.0)["moves"][2] == round(0.002 / UNIT_DEG)


def test_simplifying_keeps_to_the_budget_and_near_the_line():
    x = np.linspace(0, 1, 5000)
    wave = MapLines.of(np.column_stack([x, np.sin(40 * x) / 50]))
    simple = wave.simplified(200)
    assert 100 < len(simple.points) <= 200
    assert shapely.hausdorff_distance(wave.shapes()[0], simple.shapes()[0]) < 0.001


def test_a_budget_that_cannot_be_met_still_keeps_each_line():
    lines = MapLines.between(np.zeros((10, 2)), np.ones((10, 2)))
    assert np.array_equal(lines.simplified(3).points, lines.points)


def test_the_lines_wanted_most_are_afforded_first():
    first = 2 * np.arange(6)
    assert within_budget(first, np.array([4, 2, 0, 1, 3]), most_points=7).tolist() == [4, 2, 0]
