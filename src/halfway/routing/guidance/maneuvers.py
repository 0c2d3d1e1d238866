"""Describe a leg's steps in numbers: the kind and the direction of each maneuver, its position and its bearings."""

import math

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.routing.graph.units import CM_BITS, CM_MASK, MS_MASK
from halfway.routing.guidance.jogs import fold_jogs
from halfway.routing.guidance.steps import (
    CONTINUE,
    DEPART,
    DETAIL,
    ENTER_ROUNDABOUT,
    EXTRA_WEIGHT,
    FERRY,
    FORK,
    LEAVE_ROUNDABOUT,
    MANEUVER,
    MERGE,
    NAME,
    OFF_RAMP,
    ON_RAMP,
    PIECE,
    ROAD,
    ROAD_CLASS,
    STRAIGHT_DEG,
    TURN,
    U_TURN,
    Junctions,
    cut_into_steps,
    turn_angle,
)
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.geo import METRES_PER_DEGREE
from halfway.support.kernels import kernel, prefetch, routine, step

MODIFIERS = ("sharp left", "left", "slight left", "straight", "slight right", "right", "sharp right", "uturn")
_STRAIGHT, _U_TURN = MODIFIERS.index("straight"), MODIFIERS.index("uturn")
# The columns that follow those of steps.py. TOWARDS is the next road that has a name or a number, or NONE.
MODIFIER, IS_SAME_NAME, TOWARDS, POINT, COLUMNS = range(EXTRA_WEIGHT + 1, EXTRA_WEIGHT + 6)
# The rows of the measures, which have a column for each step.
DISTANCE_M, DURATION_S, LAT, LON, BEARING_BEFORE, BEARING_AFTER, MEASURES = range(7)

_SLIGHT_DEG, _SHARP_DEG = 50, 135
_BEARING_OVER_M = 10.0
_STEPS_IN_SIGHT = 3
_TRUNK, _LINK = int(RoadClass.TRUNK), int(EdgeFlags.LINK)


@kernel
def describe_steps(
    at: Junctions,
    spelling: Int32s,
    edge_key: Int32s,
    extra_weight: Int64s,
    line: Floats,
    first_point: Int64s,
    rows: Int64s,
    measures: Floats,
) -> int:
    """Write a row and a column of measures for each step, and return how many steps there are.

    `line` and `first_point` are what `Leg.drawn` returns. `spelling` is by text: the same number for all spellings of
    a name or a number, or 0 if that is not known yet. NONE is returned if the leg has such a name. `measures` may
    end before the bearings, which saves working them out.
    """
    for key in edge_key:
        _prefetch_junction(at, key)
    for key in edge_key:
        prefetch(at.exit, at.first_exit[at.starts_at[key]])
        name, ref = at.name[key >> 1], at.ref[key >> 1]
        if (name and not spelling[name]) or (ref and not spelling[ref]):
            return NONE
    count: int = fold_jogs(at, edge_key, rows[: cut_into_steps(at, spelling, edge_key, extra_weight, rows)])
    for i in range(count):
        row = rows[i]
        point = row[POINT] = first_point[row[PIECE]]
        end = first_point[rows[i + 1, PIECE]] if i + 1 < count else len(line) - 1
        measures[DISTANCE_M, i] = (row[EXTRA_WEIGHT] & CM_MASK) / 100
        measures[DURATION_S, i] = (row[EXTRA_WEIGHT] >> CM_BITS & MS_MASK) / 1000
        measures[LAT, i] = line[point, 1]
        measures[LON, i] = line[point, 0] - 360 if line[point, 0] > 180 else line[point, 0]
        has_bearings = len(measures) == MEASURES
        bearing = line_bearing(line, point, end) if has_bearings or row[MANEUVER] == DEPART else 0.0
        if has_bearings:
            measures[BEARING_BEFORE, i] = (line_bearing(line, point, rows[i - 1, POINT]) + 180) % 360 if i else 0
            measures[BEARING_AFTER, i] = bearing
        row[IS_SAME_NAME] = i > 0 and row[NAME] != 0 and row[NAME] == rows[i - 1, NAME]
        row[TOWARDS] = _towards(at, rows[i : min(i + 1 + _STEPS_IN_SIGHT, count)])
        if row[MANEUVER] == DEPART:
            row[MODIFIER], row[DETAIL] = _STRAIGHT, int(bearing / 45 + 0.5) % 8
            continue
        before, after = edge_key[row[PIECE] - 1], edge_key[row[PIECE]]
        row[MODIFIER] = _modifier(row[MANEUVER], row[DETAIL], turn_angle(at, before, after))
        if row[MANEUVER] != ENTER_ROUNDABOUT:
            row[DETAIL] = 0
        is_ramp = at.flags[row[ROAD] >> 1] & _LINK and row[ROAD_CLASS] <= _TRUNK < at.road_class[before >> 1]
        if is_ramp and row[MANEUVER] in (CONTINUE, TURN, FORK):
            row[MANEUVER] = ON_RAMP
    return count


@step
def _prefetch_junction(at: Junctions, key: int) -> None:
    prefetch(at.first_exit, at.starts_at[key])
    prefetch(at.bearing, key)
    prefetch(at.duration_ms, key)
    prefetch(at.is_pushed, key)
    prefetch(at.road_class, key >> 1)
    prefetch(at.flags, key >> 1)
    prefetch(at.name, key >> 1)
    prefetch(at.ref, key >> 1)


@step
def _modifier(maneuver: int, detail: int, angle: int) -> int:
    """Return the index in MODIFIERS. `angle` is the turn at the step's first junction."""
    if maneuver == U_TURN:
        return _U_TURN
    if maneuver in (FORK, OFF_RAMP):
        return _STRAIGHT + (1 if detail > 0 else -1)
    if maneuver == MERGE:  # A ramp that bends right into the carriageway lies to the right of it.
        return _STRAIGHT + (-1 if angle >= 0 else 1)
    if maneuver not in (ENTER_ROUNDABOUT, LEAVE_ROUNDABOUT, FERRY):
        angle = detail
    sharpness = int(abs(angle) > STRAIGHT_DEG) + int(abs(angle) >= _SLIGHT_DEG) + int(abs(angle) >= _SHARP_DEG)
    return _STRAIGHT + (sharpness if angle > 0 else -sharpness)


@step
def _towards(at: Junctions, rows: Int64s) -> int:
    """Return the first road with a name or a number that follows the first row's, if that has neither."""
    for i in range(len(rows)):
        road: int = rows[i, ROAD]
        if at.name[road >> 1] or at.ref[road >> 1]:
            return road if i else NONE
    return NONE


@routine
def line_bearing(line: Floats, start: int, stop: int) -> float:
    """Return the compass bearing of the first metres of the line, from one of its points towards another."""
    east, north, shrink = 0.0, 0.0, math.cos(math.radians(line[start, 1]))
    point = start
    while point != stop and math.hypot(east, north) * METRES_PER_DEGREE < _BEARING_OVER_M:
        point += 1 if stop > start else -1
        part_east, part_north = (
            (line[point, 0] - line[start, 0]) * shrink - east,
            line[point, 1] - line[start, 1] - north,
        )
        rest = _BEARING_OVER_M / METRES_PER_DEGREE - math.hypot(east, north)
        length = math.hypot(part_east, part_north)
        if length > rest:
            east, north = east + part_east * rest / length, north + part_north * rest / length
            break
        east, north = east + part_east, north + part_north
    return math.degrees(math.atan2(east, north)) % 360
