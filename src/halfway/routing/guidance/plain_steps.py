"""Find the steps whose instruction is a phrase and at most one road's name, as most are. Those are worded quickly."""

from typing import NamedTuple

from halfway.routing.guidance.maneuvers import IS_SAME_NAME, MODIFIER, TOWARDS
from halfway.routing.guidance.steps import (
    CONTINUE,
    DEPART,
    DETAIL,
    MANEUVER,
    MERGE,
    OFF_RAMP,
    PUSHED,
    ROAD,
    U_TURN,
)
from halfway.search.arcs import NONE
from halfway.support.arrays import Bools, Int32s, Int64s, UInt8s
from halfway.support.kernels import int64, kernel

UNSIGNED = (DEPART, CONTINUE, MERGE, U_TURN)  # Nobody looks for a sign at these.


class PlainStep(NamedTuple):
    """All that the words of a plain step depend on, but for the name."""

    maneuver: int
    detail: int
    modifier: int
    is_same_name: int
    nameless_class: int  # The RoadClass of a road with no name or number, else NONE.
    leads_on: int  # Whether a road that has one follows such a road.

    @classmethod
    def of_number(cls, number: int) -> "PlainStep":
        return cls(
            number >> 4 & 15, number >> 17, number >> 1 & 7, number & 1, (number >> 9 & 255) - 1, number >> 8 & 1
        )


@kernel
def number_plain_steps(
    name: Int32s,
    ref: Int32s,
    road_class: UInt8s,
    tag_set: Int32s,
    is_signed: Bools,
    rows: Int64s,
    numbers: Int64s,
    count: int,
) -> None:
    """Write two rows: the number of each step's PlainStep, or NONE if it is not plain; and a road's `name << 32 | ref`.

    That is the step's own road, or if it has no name the one that it leads to.
    """
    for i in range(count):
        row, edge = rows[i], rows[i, ROAD] >> 1
        road = int64(name[edge]) << 32 | ref[edge]
        number = row[DETAIL] << 17 | row[MANEUVER] << 4 | row[MODIFIER] << 1 | row[IS_SAME_NAME]
        if not road:
            number |= int64(road_class[edge]) + 1 << 9
            if row[TOWARDS] != NONE:
                number, road = number | 1 << 8, int64(name[row[TOWARDS] >> 1]) << 32 | ref[row[TOWARDS] >> 1]
        may_have_signs = row[MANEUVER] == OFF_RAMP or (is_signed[tag_set[edge]] and row[MANEUVER] not in UNSIGNED)
        numbers[0, i], numbers[1, i] = NONE if may_have_signs or row[PUSHED] else number, road
