import numpy as np
import pytest
import shapely

from halfway.routing.snapping.segment_gaps import RUN, nearest_of_eight
from halfway.support.kernels import kernel


@kernel
def nearest(x, y, first, count, at):
    return nearest_of_eight(x, y, first, count, at)


@pytest.mark.parametrize("count", range(1, RUN + 1))
def test_the_vector_instructions_give_what_numpy_and_shapely_do(count):
    random = np.random.default_rng(count)
    for _ in range(50):
        x, y = random.integers(-3, 4, (2, RUN + 3), np.int32)  # So close that there are ties and empty segments.
        at = *random.integers(-5, 6, 2).astype(float), 0.75
        gap, slot = nearest(x, y, 2, count, at)
        assert (gap, slot) == nearest.py_func(x, y, 2, count, at)
        points = np.column_stack([x * 0.75, y])[2 : 3 + count]
        for line in (points, points[slot : slot + 2]):
            assert gap == pytest.approx(shapely.LineString(line).distance(shapely.Point(at[0] * 0.75, at[1])) ** 2)
