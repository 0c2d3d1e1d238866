"""Join lines into a network: which points are one node, and which rows are the two directions of one street."""

from itertools import combinations, pairwise
from math import isclose
from typing import NamedTuple

import numpy as np
import pandas as pd

from halfway.loaders.lines.roads import RowRoads
from halfway.loaders.lines.shapes import RowShapes
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s, group_by, row_of_each

CELLS_PER_DEGREE = 10_000_000  # About a centimetre apart, as in OpenStreetMap.
MAX_JUNCTION_SPREAD_M = 1.0


class NamedJunctions(NamedTuple):
    """The junctions that a source names."""

    ends: Int64s  # (rows, 2)
    osm_id: Int64s  # (junctions,)


def junctions_fit(junctions: NamedJunctions, shapes: RowShapes) -> bool:
    """Return whether each row is one line, and the lines that name a junction all reach the same position."""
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


def nodes_by_location(shapes: RowShapes, level: Floats) -> Int64s:
    """Return the node of each point: one for each position, or for each level where lines cross without meeting."""
    y, x = (np.rint(degrees * CELLS_PER_DEGREE).astype(np.int64) for degrees in (shapes.lat, geo.wrap(shapes.lon)))
    position: Int64s = pd.factorize((y << 32) + x)[0]
    line = row_of_each(shapes.first_point)
    point_level = level[line]

    # An arm is a stretch of line that leaves a position. Each level needs two to pass through.
    steps = np.flatnonzero((line[1:] == line[:-1]) & (position[1:] != position[:-1]))
    arm_start, arm_end = np.concatenate([steps, steps + 1]), np.concatenate([steps + 1, steps])
    node_count = int(position.max()) + 1
    first_arm, arms = group_by(position[arm_start], node_count)
    first_visit, visits = group_by(position, node_count)
    is_mixed = pd.Series(point_level[visits]).groupby(position[visits]).nunique().to_numpy() > 1

    node = position.copy()
    for here in np.flatnonzero(is_mixed & (np.diff(first_arm) >= 4)).tolist():
        start, end = (points[arms[first_arm[here] : first_arm[here + 1]]] for points in (arm_start, arm_end))
        bearing = geo.bearing_deg(shapes.lat[start], shapes.lon[start], shapes.lat[end], shapes.lon[end])
        if crossing := _crossing_levels(point_level[start[np.argsort(bearing)]].tolist()):
            points = visits[first_visit[here] : first_visit[here + 1]]
            node[points] = node_count + np.abs(point_level[points, None] - crossing).argmin(axis=1)
            node_count += len(crossing)
    return node


def _crossing_levels(around: list[float]) -> list[float]:
    """Return the levels that cross another, given the level of each arm in turn round a position.

    Being at different levels is not enough: two carriageways of a bridge often land where two streets meet. Levels
    cross only if their arms alternate.
    """
    crossing: set[float] = set()
    for pair in combinations(set(around), 2):
        if sum(a != b for a, b in pairwise(level for level in around if level in pair)) >= 3:
            crossing.update(pair)
    return sorted(crossing)


def merge_opposite_rows(roads: RowRoads, shapes: RowShapes, junctions: NamedJunctions) -> None:
    """Make one street of each two opposite edges: the first gets both directions, and the second is closed.

    Each row must be one line.
    """
    points = np.rint(np.column_stack([shapes.lat, shapes.lon]) * CELLS_PER_DEGREE).astype(np.int32)
    lengths_m, classes = roads.length_m.tolist(), roads.road_class.tolist()
    waiting: dict[tuple[int, int, int, bytes], list[int]] = {}
    pairs = []
    for row, ((tail, head), (start, stop)) in enumerate(
        zip(junctions.ends.tolist(), pairwise(shapes.first_point.tolist()), strict=True)
    ):
        opposites = waiting.get((head, tail, classes[row], points[start:stop][::-1].tobytes()), [])
        # A street has one length, so edges whose lengths were set apart stay apart.
        twin = next((other for other in opposites if isclose(lengths_m[other], lengths_m[row])), None)
        if twin is None:
            waiting.setdefault((tail, head, classes[row], points[start:stop].tobytes()), []).append(row)
        else:
            opposites.remove(twin)
            pairs.append((twin, row))
    first, second = np.array(pairs, np.int64).reshape(-1, 2).T
    # An edge has one set of tags. Where the way back had another speed, its time is kept as given.
    differs = np.isnan(roads.duration_s[second, 0]) & (roads.speed_kmh[second, 0] != roads.speed_kmh[first, 0])
    with np.errstate(divide="ignore", invalid="ignore"):
        back_s = roads.length_m[first] / (roads.speed_kmh[second, 0] / geo.KMH_PER_MS)
    roads.speed_kmh[first, 1] = roads.speed_kmh[second, 0]
    roads.duration_s[first, 1] = np.where(differs, back_s, roads.duration_s[second, 0])
    roads.speed_kmh[second] = 0
