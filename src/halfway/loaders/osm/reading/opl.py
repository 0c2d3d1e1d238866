"""Scan OPL, libosmium's format of one element a line, into columns.

pyosmium makes a Python object of each element and each of its nodes, which is many times slower than letting its C++
side write OPL and scanning that. The text is always libosmium's own, so it is well formed:

    n7 v1 dV Tbarrier=gate x24.95 y60.17
    w8 v3 dV Thighway=service,name=Mill%20%Road Nn7xy,n9x24.96y60.17
    r2 v1 dD Ttype=restriction Mw8@from,n7@via
"""

import re
from typing import NamedTuple

import numpy as np

from halfway.model.streets import UNITS_PER_DEGREE
from halfway.support.arrays import Bools, Int32s, Int64s, UInt8s
from halfway.support.kernels import kernel, step

NOWHERE = np.iinfo(np.int32).max  # The coordinate of a node that has none.

_SPACE, _COMMA, _MINUS, _POINT, _AT, _ZERO, _NINE = b" ,-.@09"
_VERSION, _STATE, _DELETED, _TAGS, _X, _Y = b"vdDTxy"
_ESCAPE = re.compile("%([0-9a-f]+)%")


class Lines(NamedTuple):
    """One row an element, but for the last four: one row a member, which for a way is one of its nodes."""

    type: UInt8s
    osm_id: Int64s
    version: Int32s
    is_deleted: Bools
    y: Int32s
    x: Int32s
    tag_count: Int32s
    member_count: Int32s
    member_type: UInt8s
    member_id: Int64s
    member_y: Int32s  # NOWHERE, unless the file gives locations in the ways themselves.
    member_x: Int32s


def scan(opl: bytes) -> tuple[Lines, list[bytes], list[bytes]]:
    """Return the elements, their tags as `key=value`, and the roles of the relations' members, all in order."""
    text = np.frombuffer(opl, np.uint8)
    count = np.count_nonzero(text == ord("\n"))
    most_members = count + np.count_nonzero(text == _COMMA)
    by_line = [np.zeros(count, dtype) for dtype in ("u1", "i8", "i4", "bool", "i4", "i4", "i4", "i4")]
    by_member = [np.empty(most_members, dtype) for dtype in ("u1", "i8", "i4", "i4")]
    tags, roles = np.empty((2, len(text)), np.uint8)
    members, tags_end, roles_end = _scan(text, Lines._make(by_line + by_member), tags, roles)
    lines = Lines._make(by_line + [column[:members] for column in by_member])
    return lines, tags[:tags_end].tobytes().split(b",")[:-1], roles[:roles_end].tobytes().split(b",")[:-1]


def unescaped(text: bytes) -> str:
    """Return a key, a value or a role as it was in the file."""
    return _ESCAPE.sub(_character, text.decode("utf-8", "replace"))


def _character(escape: re.Match[str]) -> str:
    code = int(escape[1], 16)
    return chr(code) if code < 0xD800 or 0xE000 <= code <= 0x10FFFF else "\N{REPLACEMENT CHARACTER}"


@kernel
def _scan(text: UInt8s, lines: Lines, tags: UInt8s, roles: UInt8s) -> tuple[int, int, int]:
    # Plain zeros would make numba compile each step twice: for the literal, and for any integer.
    at = member = tags_end = roles_end = len(text) * 0
    for line in range(len(lines.type)):
        lines.type[line] = text[at]
        lines.osm_id[line], at = _integer(text, at + 1)
        while text[at] == _SPACE:
            field = text[at + 1]
            at += 2
            if field == _VERSION:
                lines.version[line], at = _integer(text, at)
            elif field == _STATE:
                lines.is_deleted[line] = text[at] == _DELETED
                at += 1
            elif field == _X:
                lines.x[line], at = _coordinate(text, at)
            elif field == _Y:
                lines.y[line], at = _coordinate(text, at)
            elif field == _TAGS:
                while text[at] > _SPACE:
                    at, tags_end = _copy_item(text, at, tags, tags_end)
                    lines.tag_count[line] += 1
            else:
                while text[at] > _SPACE:
                    lines.member_type[member] = text[at]
                    lines.member_id[member], at = _integer(text, at + 1)
                    if text[at] == _AT:
                        lines.member_x[member] = lines.member_y[member] = NOWHERE
                        at, roles_end = _copy_item(text, at + 1, roles, roles_end)
                    else:
                        lines.member_x[member], at = _coordinate(text, at + 1)
                        lines.member_y[member], at = _coordinate(text, at + 1)
                    at += text[at] == _COMMA
                    member += 1
                    lines.member_count[line] += 1
        at += 1
    return member, tags_end, roles_end


@step
def _is_digit(byte: int) -> bool:
    return _ZERO <= byte <= _NINE


@step
def _integer(text: UInt8s, at: int) -> tuple[int, int]:
    """Return the number at `at`, and where it ends."""
    sign = 1
    if text[at] == _MINUS:
        sign, at = -1, at + 1
    number = 0
    while _is_digit(text[at]):
        number = 10 * number + (text[at] - _ZERO)
        at += 1
    return sign * number, at


@step
def _coordinate(text: UInt8s, at: int) -> tuple[int, int]:
    """Return the degrees at `at` in UNITS_PER_DEGREE, and where they end."""
    if text[at] != _MINUS and not _is_digit(text[at]):
        return NOWHERE, at
    sign = -1 if text[at] == _MINUS else 1
    degrees, at = _integer(text, at)
    units, worth = sign * degrees * UNITS_PER_DEGREE, UNITS_PER_DEGREE
    at += text[at] == _POINT
    while _is_digit(text[at]):
        worth //= 10
        units += worth * (text[at] - _ZERO)
        at += 1
    return sign * units, at


@step
def _copy_item(text: UInt8s, at: int, items: UInt8s, end: int) -> tuple[int, int]:
    """Append the list item at `at`, and a comma, to `items[:end]`. Return where the next starts, and the new end."""
    while text[at] > _SPACE and text[at] != _COMMA:
        items[end] = text[at]
        at += 1
        end += 1
    items[end] = _COMMA
    return at + (text[at] == _COMMA), end + 1
