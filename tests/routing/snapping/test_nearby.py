import numpy as np
import pytest

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.snapping.nearby import LEFT, RIGHT, SegmentFilter, SegmentFinder, positions
from halfway.support import geo


def slow_segments(router, lat, lon, wanted):
    """Return the distance to every segment that the filter takes, nearest first."""
    streets = router.streets
    point = np.setdiff1d(np.arange(len(streets.point_x)), streets.first_point[1:] - 1)
    edge = np.searchsorted(streets.first_point, point, side="right") - 1
    north, east = streets.lat_lon()
    xy = np.column_stack([(east - lon) * np.cos(np.radians(lat)), north - lat]) * geo.METRES_PER_DEGREE
    start, along = xy[point], xy[point + 1] - xy[point]
    length = np.hypot(*along.T)
    share = np.clip(-(start * along).sum(axis=1) / length**2, 0, 1)
    gap_m = np.hypot(*(start + share[:, None] * along).T)
    is_open = (router.roads.graph.costs.duration_ms != CLOSED).reshape(-1, 2)[edge]
    bearing = np.degrees(np.arctan2(*along.T)).round()[:, None] + (0, 180)
    to_right_m = ((start[:, 1] * along[:, 0] - start[:, 0] * along[:, 1]) / length)[:, None] * (1, -1)
    fits = is_open & (np.abs(geo.wrap(bearing - wanted.bearing)) <= wanted.bearing_range)
    fits &= (wanted.side * to_right_m >= -0.2) | ~is_open.all(axis=1, keepdims=True)
    return np.sort(gap_m[fits.any(axis=1) & (gap_m <= wanted.within_m)])


def test_the_nearest_segments_are_those_of_a_scan(helsinki):
    router, random = helsinki._engine.router, np.random.default_rng(0)
    index = router.roads.snap_index
    finder = SegmentFinder(index, router.roads.graph.costs.duration_ms, np.ones(len(index.grade), np.bool_))
    for lat, lon in random.uniform((60.16, 24.93), (60.185, 24.96), (80, 2)).tolist():
        limits = random.choice([60, np.inf]), random.integers(360), random.choice([5, 60, 180])
        wanted = SegmentFilter(*map(float, limits), int(random.choice([LEFT, 0, RIGHT])))
        found = finder.nearest(lat, lon, 7, wanted)
        assert [one.snap_m for one in found] == pytest.approx(slow_segments(router, lat, lon, wanted)[:7], abs=0.06)
        where, _ = positions(index.shapes, [one.edge for one in found], [one.fraction for one in found])
        apart_m = geo.distance_m(lat, lon, where[:, 1], where[:, 0])
        assert apart_m == pytest.approx([one.snap_m for one in found], abs=0.06, rel=1e-3)
