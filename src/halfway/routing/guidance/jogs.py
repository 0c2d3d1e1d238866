"""Fold steps of a few metres into their neighbours, as a person who gives directions would."""

from halfway.model.road_classes import RoadClass
from halfway.routing.graph.units import CM_MASK
from halfway.routing.guidance.steps import (
    CONTINUE,
    DETAIL,
    EXTRA_WEIGHT,
    FORK,
    MANEUVER,
    NAME,
    PIECE,
    PUSHED,
    ROAD_CLASS,
    STRAIGHT_DEG,
    TURN,
    U_TURN,
    Junctions,
    turn_angle,
)
from halfway.support.arrays import Int32s, Int64s
from halfway.support.kernels import routine, step

_UNNOTICED_CM = 500
_GUIDED_CM = 1500  # Where the name of the next street shows the way.
_ONE_CROSSING_CM = 3500  # Of several jogs together, and of the gap between two carriageways.
_ONE_BLOCK_CM = 15_000
_ABOUT_TURN_DEG = 150
_CYCLEWAY, _STEPS = int(RoadClass.CYCLEWAY), int(RoadClass.STEPS)


@routine
def fold_jogs(at: Junctions, edge_key: Int32s, rows: Int64s) -> int:
    """Make each run of jogs and the step after it into one turn, or into none. Return how many rows are left."""
    # Plain numbers would make numba compile each step twice: for the literal, and for any integer.
    kept = len(rows) * 0
    first = kept + 1
    while first < len(rows):
        last, maneuver, detail = first, rows[first, MANEUVER], rows[first, DETAIL]
        end = _end_of_jogs(rows, first)
        if _is_gap_in_the_name(rows, kept, first):
            last = first + 1
        elif end > first:
            angle = turn_angle(at, edge_key[rows[first, PIECE] - 1], edge_key[rows[end, PIECE]])
            is_u_turn = abs(angle) >= _ABOUT_TURN_DEG and _is_same_street(rows, kept, end)
            if is_u_turn or _goes_unsaid(rows, kept, first, end):
                last, detail = end, angle
                maneuver = U_TURN if is_u_turn else CONTINUE if abs(angle) <= STRAIGHT_DEG else TURN
        piece, extra_weight = rows[first, PIECE], 0
        for row in range(first, last + 1):
            extra_weight += rows[row, EXTRA_WEIGHT]
        if last > first and maneuver == CONTINUE and _is_same_street(rows, kept, last):
            rows[kept, EXTRA_WEIGHT] += extra_weight
        else:
            kept += 1
            for column in range(rows.shape[1]):
                rows[kept, column] = rows[last, column]
            rows[kept, PIECE], rows[kept, EXTRA_WEIGHT] = piece, extra_weight
            rows[kept, MANEUVER], rows[kept, DETAIL] = maneuver, detail
        first = last + 1
    return kept + 1


@step
def _is_gap_in_the_name(rows: Int64s, before: int, row: int) -> bool:
    """Return whether a step is a nameless stretch, straight on, of the street before and after it."""
    if rows[row, NAME] or row + 1 == len(rows) or rows[row, EXTRA_WEIGHT] & CM_MASK > _ONE_BLOCK_CM:
        return False
    is_straight = rows[row, MANEUVER] == rows[row + 1, MANEUVER] == CONTINUE
    is_alike = rows[row, PUSHED] == rows[before, PUSHED] and rows[row, ROAD_CLASS] < _STEPS
    is_gap: bool = is_straight and is_alike and _is_same_street(rows, before, row + 1)
    return is_gap


@step
def _end_of_jogs(rows: Int64s, row: int) -> int:
    """Return the first step from this one on that is not short and plain."""
    total_cm = 0
    while row + 1 < len(rows):
        total_cm += rows[row, EXTRA_WEIGHT] & CM_MASK
        if total_cm > _ONE_CROSSING_CM or rows[row, ROAD_CLASS] >= _STEPS or rows[row, PUSHED] > rows[row + 1, PUSHED]:
            break
        if not (_is_plain(rows[row, MANEUVER]) and _is_plain(rows[row + 1, MANEUVER])):
            break
        row += 1
    return row


@step
def _is_plain(maneuver: int) -> bool:
    return maneuver in (CONTINUE, TURN, FORK)


@step
def _goes_unsaid(rows: Int64s, before: int, first: int, after: int) -> bool:
    # A driver who must take a named street, however briefly, looks for its sign.
    is_off_road = max(rows[before, ROAD_CLASS], rows[after, ROAD_CLASS]) >= _CYCLEWAY
    total_cm, is_guided = 0, rows[after, NAME] != 0
    for row in range(first, after):
        total_cm += rows[row, EXTRA_WEIGHT] & CM_MASK
        is_guided &= rows[row, EXTRA_WEIGHT] & CM_MASK <= _GUIDED_CM and (is_off_road or rows[row, NAME] == 0)
    goes_unsaid: bool = is_guided or total_cm <= _UNNOTICED_CM
    return goes_unsaid


@step
def _is_same_street(rows: Int64s, one: int, other: int) -> bool:
    is_alike = rows[one, PUSHED] == rows[other, PUSHED] and max(rows[one, ROAD_CLASS], rows[other, ROAD_CLASS]) < _STEPS
    is_same: bool = is_alike and rows[one, NAME] != 0 and rows[one, NAME] == rows[other, NAME]
    return is_same
