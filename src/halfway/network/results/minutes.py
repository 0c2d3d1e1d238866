"""Limits of travel time, as users give them."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

from halfway.errors import InputError

MOST_TIMES = 100


def checked_minutes(minutes: Any) -> list[float]:
    """Return the distinct times in ascending order. Whole numbers stay whole."""
    given = list(minutes) if isinstance(minutes, Iterable) and not isinstance(minutes, str | bytes) else [minutes]
    for value in given:
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < math.inf:
            raise InputError(f"Cannot use {value!r} as minutes. Give numbers above 0, such as 5, 10 and 15.")
    limits = sorted(set(map(float, given)))
    if not 0 < len(limits) <= MOST_TIMES:
        raise InputError(f"Got {len(limits):,} different times. Give from 1 to {MOST_TIMES}, such as 5, 10 and 15.")
    return [int(limit) if limit.is_integer() and limit < 2**53 else limit for limit in limits]


def minutes_in(text: str) -> list[float]:
    """Return the checked times of the option --minutes."""
    try:
        numbers = [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"Cannot read --minutes {text.strip()!r}. Give numbers with commas between: 5,10,15."
        ) from None
    return checked_minutes(numbers)
