"""Decide which points of the lines are one node: by the junctions that a table names, or by where they are."""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from halfway.loaders.lines.shapes import RowShapes
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s, group_by, row_of_each

CELLS_PER_DEGREE = 10_000_000  # About a centimetre apart, as in OpenStreetMap.
MAX_JUNCTION_SPREAD_M = 1.0


class NamedJunctions(NamedTuple):
    """The junctions that a source names."""

    ends: Int64s  # (rows, 2)
    osm_id: Int64s  # (junctions,)


def agree(junctions: NamedJunctions, shapes: RowShapes) -> bool:
    """Return whether each row is one line, and the lines that name a junction all reach the same spot."""
    if len(shapes.row) != len(junctions.ends):
        return False
    # Where OSMnx merges a junction's nodes, it moves only one end of a loop.
    is_open = junctions.ends[:, 0] != junctions.ends[:, 1]
    ends, points = junctions.ends[is_open], shapes.end_points()[is_open]
    chosen = np.zeros(len(junctions.osm_id), np.int64)
    chosen[ends] = points
    others = chosen[ends]
    apart_m = geo.distance_m(shapes.lat[points], shapes.lon[points], shapes.lat[others], shapes.lon[others])
    return bool((apart_m <= MAX_JUNCTION_SPREAD_M).all())


def nodes_by_name(junctions: NamedJunctions, shapes: RowShapes) -> Int64s:
    """Return the node of each point. The junctions come first, in their order; every other point is a node alone."""
    node = len(junctions.osm_id) + np.arange(len(shapes.lat))
    node[shapes.end_points()] = junctions.ends
    return node


def nodes_by_place(shapes: RowShapes, level: Floats) -> Int64s:
    """Return the node of each point: one for each spot, or one for each level where lines cross at different levels."""
    y, x = (np.rint(degrees * CELLS_PER_DEGREE).astype(np.int64) for degrees in (shapes.lat, geo.wrap(shapes.lon)))
    spot: Int64s = pd.factorize((y << 32) + x)[0]
    line = row_of_each(shapes.first_point)
    point_level = level[line]

    # An arm is a stretch of line that leaves a spot. Each level needs two to pass through.
    steps = np.flatnonzero((line[1:] == line[:-1]) & (spot[1:] != spot[:-1]))
    arm_start, arm_end = np.concatenate([steps, steps + 1]), np.concatenate([steps + 1, steps])
    node_count = int(spot.max()) + 1
    first_arm, arms = group_by(spot[arm_start], node_count)
    first_visit, visits = group_by(spot, node_count)
    is_mixed = pd.Series(point_level[visits]).groupby(spot[visits]).nunique().to_numpy() > 1

    node = spot.copy()
    for here in np.flatnonzero(is_mixed & (np.diff(first_arm) >= 4)).tolist():
        start, end = (points[arms[first_arm[here] : first_arm[here + 1]]] for points in (arm_start, arm_end))
        bearing = geo.bearing_deg(shapes.lat[start], shapes.lon[start], shapes.lat[end], shapes.lon[end])
        if crossing := _crossing_levels(point_level[start[np.argsort(bearing)]].tolist()):
            points = visits[first_visit[here] : first_visit[here + 1]]
            node[points] = node_count + np.abs(point_level[points, None] - crossing).argmin(axis=1)
            node_count += len(crossing)
    return node


def _crossing_levels(around: list[float]) -> list[float]:
    """Return the levels that cross another, given the level of each arm in turn round a spot.

    Being at different levels is not enough: two carriageways of a bridge often land where two streets meet. Levels
    cross only if their arms alternate.
    """
    crossing: set[float] = set()
    for pair in combinations(set(around), 2):
        if sum(a != b for a, b in pairwise(level for level in around if level in pair)) >= 3:
            crossing.update(pair)
    return sorted(crossing)
