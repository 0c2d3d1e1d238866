"""Find the steps whose instruction is just a phrase and a road's name, as most are. Those are worded quickly."""

from halfway.routing.guidance.maneuvers import IS_SAME_NAME, MODIFIER
from halfway.routing.guidance.steps import DETAIL, ENTER_ROUNDABOUT, MANEUVER, OFF_RAMP, PUSHED, ROAD
from halfway.search.arcs import NONE
from halfway.support.arrays import Bools, Int32s, Int64s
from halfway.support.kernels import int64, kernel


def phrase_parts(phrase: int) -> tuple[int, int, int, int]:
    """Return the maneuver, the detail, the modifier and `is_same_name` of a phrase's number."""
    return phrase >> 4 & 15, phrase >> 8, phrase >> 1 & 7, phrase & 1


@kernel
def number_plain_steps(
    name: Int32s, ref: Int32s, tag_set: Int32s, is_signed: Bools, rows: Int64s, numbers: Int64s, count: int
) -> None:
    """Write two rows of numbers: each step's phrase, or NONE if it is not plain; and its road's `name << 32 | ref`."""
    for i in range(count):
        row, edge = rows[i], rows[i, ROAD] >> 1
        road = numbers[1, i] = int64(name[edge]) << 32 | ref[edge]
        may_have_signs = is_signed[tag_set[edge]] or row[MANEUVER] == OFF_RAMP
        if not road or may_have_signs or row[PUSHED] or (row[MANEUVER] == ENTER_ROUNDABOUT and not row[DETAIL]):
            numbers[0, i] = NONE
        else:
            numbers[0, i] = row[DETAIL] << 8 | row[MANEUVER] << 4 | row[MODIFIER] << 1 | row[IS_SAME_NAME]
