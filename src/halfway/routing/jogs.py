"""Fold steps of a few metres into their neighbours, as a person who gives directions would."""

import math
from typing import NamedTuple

from halfway.arrays import Float32s, Int32s
from halfway.routing.steps import CONTINUE, FORK, TURN, U_TURN
from halfway.routing.units import CM_MASK
from halfway.streets import Kind

_UNNOTICED_CM = 500
_GUIDED_CM = 1500  # Where the name of the next street shows the way.
_ONE_CROSSING_CM = 3500  # Of several jogs together, and of the gap between two carriageways.
_ONE_BLOCK_CM = 15_000
_STRAIGHT_DEG, _ABOUT_TURN_DEG = 30, 150
_PLAIN = (CONTINUE, TURN, FORK)


class Row(NamedTuple):
    """A step before it has words: see `cut_into_steps`."""

    piece: int
    manoeuvre: int
    detail: int
    name: int
    ref: int
    kind: int
    pushed: int
    tally: int


def without_jogs(rows: list[Row], dart: Int32s, bearing: Float32s) -> list[Row]:
    """Return the steps with each run of jogs and the step after it made into one turn, or into none."""
    kept, at = rows[:1], 1
    while at < len(rows):
        row = rows[at]
        if not row.name and at + 1 < len(rows) and _is_gap_in_the_name(kept[-1], row, rows[at + 1]):
            kept[-1] = kept[-1]._replace(tally=kept[-1].tally + row.tally + rows[at + 1].tally)
            at += 2
            continue
        if row.tally & CM_MASK <= _ONE_CROSSING_CM and (end := _end_of_jogs(rows, at)) > at:
            turn = bearing[dart[rows[end].piece]] - bearing[dart[row.piece - 1] ^ 1]
            angle = 0 if math.isnan(turn) else int(turn) % 360 - 180
            if _folds(kept[-1], rows[at:end], rows[end], angle):
                tally = sum(jog.tally for jog in rows[at : end + 1])
                kept[-1:] = _joined(kept[-1], rows[end]._replace(piece=row.piece, detail=angle, tally=tally))
                at = end + 1
                continue
        kept.append(row)
        at += 1
    return kept


def _joined(before: Row, turn: Row) -> list[Row]:
    """Return a step and the folded turn after it, which goes without saying if it stays straight on one street."""
    is_same, is_straight = _is_same_street(before, turn), abs(turn.detail) <= _STRAIGHT_DEG
    if is_same and is_straight:
        return [before._replace(tally=before.tally + turn.tally)]
    is_u_turn = is_same and abs(turn.detail) >= _ABOUT_TURN_DEG
    return [before, turn._replace(manoeuvre=U_TURN if is_u_turn else CONTINUE if is_straight else TURN)]


def _is_gap_in_the_name(before: Row, nameless: Row, after: Row) -> bool:
    is_straight = nameless.manoeuvre == after.manoeuvre == CONTINUE
    is_alike = nameless.pushed == before.pushed and nameless.kind < Kind.STEPS
    return is_straight and is_alike and nameless.tally & CM_MASK <= _ONE_BLOCK_CM and _is_same_street(before, after)


def _end_of_jogs(rows: list[Row], at: int) -> int:
    """Return the first step from `at` on that is not a short and plain one."""
    total_cm = 0
    while at + 1 < len(rows):
        row = rows[at]
        total_cm += row.tally & CM_MASK
        if total_cm > _ONE_CROSSING_CM or row.manoeuvre not in _PLAIN or row.kind >= Kind.STEPS:
            break
        if rows[at + 1].manoeuvre not in _PLAIN or row.pushed > rows[at + 1].pushed:
            break
        at += 1
    return at


def _folds(before: Row, jogs: list[Row], after: Row, angle: int) -> bool:
    if _is_same_street(before, after) and abs(angle) >= _ABOUT_TURN_DEG:
        return True
    if sum(jog.tally & CM_MASK for jog in jogs) <= _UNNOTICED_CM:
        return True
    # A driver who must take a named street, however briefly, looks for its sign.
    is_off_road = max(before.kind, after.kind) >= Kind.CYCLEWAY
    return bool(after.name) and all(jog.tally & CM_MASK <= _GUIDED_CM and (is_off_road or not jog.name) for jog in jogs)


def _is_same_street(one: Row, other: Row) -> bool:
    return one.name == other.name != 0 and one.pushed == other.pushed and max(one.kind, other.kind) < Kind.STEPS
