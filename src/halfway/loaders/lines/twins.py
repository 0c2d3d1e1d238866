"""Make one street of the two opposite edges that OSMnx has for it."""

from itertools import pairwise
from math import isclose

import numpy as np

from halfway.loaders.lines.joining import CELLS_PER_DEGREE, NamedJunctions
from halfway.loaders.lines.roads import RowRoads
from halfway.loaders.lines.shapes import RowShapes
from halfway.support.geo import KMH_PER_MS


def merge_twins(roads: RowRoads, shapes: RowShapes, junctions: NamedJunctions) -> None:
    """Give the first of each pair the way back of the second, and close the second. Each row must be one line."""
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
        back_s = roads.length_m[first] / (roads.speed_kmh[second, 0] / KMH_PER_MS)
    roads.speed_kmh[first, 1] = roads.speed_kmh[second, 0]
    roads.duration_s[first, 1] = np.where(differs, back_s, roads.duration_s[second, 0])
    roads.speed_kmh[second] = 0
