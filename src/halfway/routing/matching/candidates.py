"""The positions on the roads near a fix, each of which is a state of the model, and what each costs to emit the fix."""

import math
from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.graph.shapes import Shapes, fraction_at, lon_lat
from halfway.routing.matching.model import METRES_PER_DEGREE, NEAR_SHARE, search_radius_m
from halfway.routing.snapping.grades import DETACHED, UNDERGROUND, UNUSABLE
from halfway.routing.snapping.rtree import FAN, MOST_LEVELS, RUN, SnapIndex, child_box
from halfway.support.arrays import Floats, Int32s
from halfway.support.kernels import int64, routine, step

MOST_POSITIONS = 24
MOST_CANDIDATES = 2 * MOST_POSITIONS
UNLIKELY_ROAD_COST = 1.5  # Of a fix in a tunnel, or on a small component that nothing leads to.


class Candidates(NamedTuple):
    """One thread's scratch: the positions near one fix, nearest first, and a candidate for each open direction."""

    edge: Int32s  # By position.
    segment: Int32s
    share: Floats  # Of the segment.
    distance_m: Floats
    edge_key: Int32s  # By candidate.
    along: Floats  # The share of its directed edge that lies behind it.
    emission: Floats
    stack: Int32s  # The nodes of the R-tree that are still to be visited.


def new_candidates() -> Candidates:
    ints, floats = np.empty((4, max(MOST_LEVELS * FAN, MOST_CANDIDATES)), np.int32), np.empty((4, MOST_CANDIDATES))
    return Candidates(ints[0], ints[1], floats[0], floats[1], ints[2], floats[2], floats[3], ints[3])


@step
def emission_cost(distance_m: float, accuracy_m: float) -> float:
    """Return the cost of a normal error up to two standard deviations, and beyond that of an exponential one."""
    deviations = distance_m / accuracy_m
    return deviations * deviations / 2 if deviations < 2 else 2 * deviations - 2


@step
def least_emission(found: Candidates, count: int) -> float:
    least = math.inf
    for i in range(count):
        least = min(least, found.emission[i])
    return least


@routine
def find_candidates(
    index: SnapIndex, duration_ms: Int32s, found: Candidates, lat: float, lon: float, accuracy_m: float
) -> int:
    """Write a fix's candidates, and return how many there are."""
    count = positions = int64(0)
    for share in (NEAR_SHARE, 1.0):
        if positions == 0:
            positions = _find_positions(index, found, lat, lon, share * search_radius_m(accuracy_m))
    for i in range(positions):
        edge = found.edge[i]
        fraction = fraction_at(index.shapes, int64(edge), int64(found.segment[i]), found.share[i])
        is_unlikely = index.grade[edge] == UNDERGROUND or index.grade[edge] == DETACHED
        for edge_key in range(2 * edge, 2 * edge + 2):
            if duration_ms[edge_key] != CLOSED:
                found.edge_key[count], found.along[count] = edge_key, 1 - fraction if edge_key & 1 else fraction
                found.emission[count] = (
                    emission_cost(found.distance_m[i], accuracy_m) + is_unlikely * UNLIKELY_ROAD_COST
                )
                count += 1
    return count


@step
def _find_positions(index: SnapIndex, found: Candidates, lat: float, lon: float, radius_m: float) -> int:
    """Write the nearest points within the radius at which an edge stops getting nearer. A hairpin has two."""
    tree, lon_scale = index.tree, math.cos(math.radians(lat))
    lon -= 360 * math.floor((lon - tree.lon) / 360 + 0.5)
    x, y, radius = lon - tree.lon, lat - tree.lat, radius_m / METRES_PER_DEGREE
    west, south, east, north = x - radius / lon_scale, y - radius, x + radius / lon_scale, y + radius
    found.stack[0], depth, count = 0, 1, 0
    while depth:
        depth -= 1
        node = found.stack[depth]
        run = node - len(tree.boxes)
        if run < 0:
            for slot in range(tree.first_child[node + 1] - tree.first_child[node]):
                box = child_box(tree, node, slot)
                found.stack[depth] = tree.first_child[node] + slot
                depth += (box[0] <= east) & (box[1] <= north) & (box[2] >= west) & (box[3] >= south)
        elif index.grade[tree.edge[run]] != UNUSABLE:
            edge, first = tree.edge[run], tree.point[run]
            for segment in range(first, min(first + RUN, index.shapes.first_point[edge + 1] - 1)):
                share, distance_m = _local_nearest(index.shapes, edge, segment, lat, lon, lon_scale)
                if distance_m <= radius_m:
                    count = _insert(found, count, edge, segment, share, distance_m)
    return count


@step
def _local_nearest(
    shapes: Shapes, edge: int, segment: int, lat: float, lon: float, scale: float
) -> tuple[float, float]:
    """Return the share of a segment that is nearest, and its distance: infinite if a neighbour has that or better."""
    (start_lon, start_lat), (end_lon, end_lat) = lon_lat(shapes, segment), lon_lat(shapes, segment + 1)
    east, north, run, rise = (
        (lon - start_lon) * scale,
        lat - start_lat,
        (end_lon - start_lon) * scale,
        end_lat - start_lat,
    )
    share = min((east * run + north * rise) / (run * run + rise * rise), 1.0) if run or rise else 1.0
    if share <= 0 and segment > shapes.first_point[edge]:
        return 0.0, math.inf
    if share == 1 and segment + 2 < shapes.first_point[edge + 1]:
        next_lon, next_lat = lon_lat(shapes, segment + 2)
        if (east - run) * (next_lon - end_lon) * scale + (north - rise) * (next_lat - end_lat) > 0:
            return 1.0, math.inf
    share = max(share, 0.0)
    return share, math.sqrt((east - share * run) ** 2 + (north - share * rise) ** 2) * METRES_PER_DEGREE


@step
def _insert(found: Candidates, count: int, edge: int, segment: int, share: float, distance_m: float) -> int:
    """Put a position in its place by distance. The arrays have room for one more than is kept."""
    i = count
    while i and found.distance_m[i - 1] > distance_m:
        found.edge[i], found.segment[i] = found.edge[i - 1], found.segment[i - 1]
        found.share[i], found.distance_m[i] = found.share[i - 1], found.distance_m[i - 1]
        i -= 1
    found.edge[i], found.segment[i], found.share[i], found.distance_m[i] = edge, segment, share, distance_m
    return min(count + 1, MOST_POSITIONS)
