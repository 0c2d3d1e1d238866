"""Choose a few straight lines across a polygon, so that no way between two of its corners is much of a detour.

The shortest ways are those of the visibility graph. A greedy spanner keeps only the lines that shorten a way enough.
"""

import math
from typing import NamedTuple

import numpy as np

from halfway.support.arrays import Bools, Floats, Int64s
from halfway.support.kernels import kernel, step

# A way may be so many times the shortest and so many metres more: between two entrances, and between other corners.
ENTRANCE_DETOUR, CORNER_DETOUR = (1.1, 2.0), (2.0, 20.0)
_TOUCHING_M = 0.01


class Polygon(NamedTuple):
    """Corners in metres on a plane. Side i joins the corners `side[i]`; the sides make closed rings."""

    x: Floats
    y: Floats
    side: Int64s  # (sides, 2)
    is_outer: Bools  # By side. The outer rings are roads already.


def lines_across(polygon: Polygon, is_entrance: Bools) -> Int64s:
    """Return the pairs of corners to join, in the shape (lines, 2)."""
    count = len(polygon.x)
    shortest_m, known_m = np.full((2, count, count), np.inf)
    following = np.empty((count, count), np.int64)
    _measure(polygon, shortest_m, following, known_m)

    is_end = is_entrance.copy()
    is_end[polygon.side[polygon.is_outer]] = True
    are_entrances = is_entrance[:, None] & is_entrance
    allowed_m = np.where(
        are_entrances, *(share * shortest_m + more for share, more in (ENTRANCE_DETOUR, CORNER_DETOUR))
    )
    one, other = np.nonzero(np.triu(is_end[:, None] & is_end & (known_m > allowed_m)))
    order = np.lexsort((shortest_m[one, other], ~are_entrances[one, other]))
    is_joined = np.zeros((count, count), np.bool_)
    _join(one[order], other[order], allowed_m, shortest_m, following, known_m, is_joined)
    return np.argwhere(is_joined)


@kernel
def _measure(polygon: Polygon, shortest_m: Floats, following: Int64s, known_m: Floats) -> None:
    """Find the shortest ways within the polygon with their next corners, and those along its outer rings alone."""
    x, y, count = polygon.x, polygon.y, len(polygon.x)
    for a in range(count):
        shortest_m[a, a] = known_m[a, a] = 0
        for b in range(count):
            following[a, b] = b
            if a < b and _is_visible(polygon, a, b):
                shortest_m[a, b] = shortest_m[b, a] = math.hypot(x[b] - x[a], y[b] - y[a])
    for i in range(len(polygon.side)):
        a, b = polygon.side[i, 0], polygon.side[i, 1]
        shortest_m[a, b] = shortest_m[b, a] = math.hypot(x[b] - x[a], y[b] - y[a])
        if polygon.is_outer[i]:
            known_m[a, b] = known_m[b, a] = shortest_m[a, b]
    for via in range(count):  # Floyd and Warshall's algorithm.
        for a in range(count):
            for b in range(count):
                known_m[a, b] = min(known_m[a, b], known_m[a, via] + known_m[via, b])
                if shortest_m[a, via] + shortest_m[via, b] < shortest_m[a, b]:
                    shortest_m[a, b], following[a, b] = shortest_m[a, via] + shortest_m[via, b], following[a, via]


@step
def _is_visible(polygon: Polygon, a: int, b: int) -> bool:
    """Return whether the line between two corners lies inside the polygon, and touches no other corner."""
    x, y = polygon.x, polygon.y
    east, north = x[b] - x[a], y[b] - y[a]
    length = math.hypot(east, north)
    middle_x, middle_y, is_inside = x[a] + east / 2, y[a] + north / 2, False
    for i in range(len(polygon.side)):
        c, d = polygon.side[i, 0], polygon.side[i, 1]
        c_aside, d_aside = (x[c] - x[a]) * north - (y[c] - y[a]) * east, (x[d] - x[a]) * north - (y[d] - y[a]) * east
        c_along, d_along = (x[c] - x[a]) * east + (y[c] - y[a]) * north, (x[d] - x[a]) * east + (y[d] - y[a]) * north
        if c not in (a, b):
            if abs(c_aside) <= _TOUCHING_M * length and 0 < c_along < length * length:
                return False
            is_across = d not in (a, b) and c_aside * d_aside < 0
            if is_across and 0 < c_along + (d_along - c_along) * c_aside / (c_aside - d_aside) < length * length:
                return False
        if (y[c] > middle_y) != (y[d] > middle_y):
            is_inside ^= middle_x < x[c] + (middle_y - y[c]) * (x[d] - x[c]) / (y[d] - y[c])
    return is_inside


@kernel
def _join(
    one: Int64s, other: Int64s, allowed_m: Floats, shortest_m: Floats, following: Int64s, known_m: Floats, joined: Bools
) -> None:
    """Join each pair of corners by its shortest way, unless the lines so far give it one that is short enough."""
    for pair in range(len(one)):
        a, end = one[pair], other[pair]
        if known_m[a, end] <= allowed_m[a, end]:
            continue
        while a != end:
            b = following[a, end]
            if known_m[a, b] > shortest_m[a, b] + _TOUCHING_M:
                joined[a, b] = True
                for u in range(len(known_m)):
                    to_a, to_b = known_m[u, a] + shortest_m[a, b], known_m[u, b] + shortest_m[a, b]
                    for v in range(len(known_m)):
                        known_m[u, v] = min(known_m[u, v], to_a + known_m[b, v], to_b + known_m[a, v])
            a = b
