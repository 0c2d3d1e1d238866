"""Steps by which kernels write JSON, which is many times quicker than building the same in Python objects.

Each takes the position in `out` at which to write and returns the next. What does not fit is only counted.
"""

import math

import numpy as np

from halfway.support.arrays import UInt8s
from halfway.support.kernels import int64, routine, step

COMMA, QUOTE, OPEN, CLOSE = b',"[]'
_MINUS, _POINT, _ZERO = b"-.0"


def constant(text: str) -> UInt8s:
    """Return a text as `put_text` takes it."""
    return np.frombuffer(text.encode(), np.uint8)


@step
def put_byte(out: UInt8s, at: int, byte: int) -> int:
    if at < len(out):
        out[at] = byte
    return at + 1


@routine
def put_text(out: UInt8s, at: int, text: UInt8s) -> int:
    if at + len(text) <= len(out):
        for i in range(len(text)):
            out[at + i] = text[i]
    return at + len(text)


@routine
def put_decimal(out: UInt8s, at: int, units: int, decimals: int) -> int:
    """Write `units / 10 ** decimals`, with no zeros at the end of its fraction."""
    if units < 0:
        at, units = put_byte(out, at, int64(_MINUS)), -units
    while decimals and units % 10 == 0:
        units, decimals = units // 10, decimals - 1
    digits, bound = 1, 10
    while bound <= units:
        digits, bound = digits + 1, bound * 10
    digits = max(digits, decimals + 1)
    end = position = at + digits + (decimals > 0)
    for digit in range(digits if end <= len(out) else 0):
        position -= 1
        if digit == decimals and decimals:
            out[position] = _POINT
            position -= 1
        out[position] = _ZERO + units % 10
        units //= 10
    return end


@step
def put_whole(out: UInt8s, at: int, number: int) -> int:
    return put_decimal(out, at, int64(number), int64(0))


@step
def in_units(degrees: float, units_per_degree: float) -> int:
    """Return a longitude or a latitude as a whole number. Lines run on beyond longitude 180, but OSRM's do not."""
    return int64(math.floor((degrees - 360 if degrees > 180 else degrees) * units_per_degree + 0.5))


@routine
def put_location(out: UInt8s, at: int, lon: float, lat: float) -> int:
    at = put_decimal(out, put_byte(out, at, int64(OPEN)), in_units(lon, 1e6), int64(6))
    at = put_decimal(out, put_byte(out, at, int64(COMMA)), in_units(lat, 1e6), int64(6))
    return put_byte(out, at, int64(CLOSE))
