"""Speed limits and durations, in all the ways that mappers spell them."""

import math
import re

KMH_PER_UNIT = {"mph": 1.609344, "knots": 1.852}
BELIEVABLE_KMH = (3, 200)

# What follows the country in a limit such as `DE:urban`, at its most common value.
NAMED_LIMITS_KMH = {
    "none": math.inf,
    "walk": 7,
    "living_street": 15,
    "bicycle_road": 30,
    "urban": 50,
    "nsl_restricted": 48,
    "rural": 90,
    "nsl_single": 96,
    "trunk": 100,
    "nsl_dual": 112,
    "motorway": 120,
}

_LIMIT = re.compile(r"(?:[a-z-]+:)?(?:zone:?|urban:|rural:)?(\d{1,3}(?:\.\d+)?) *(mph|knots|km/?h|kph)?")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}(?:\.\d+)?)(?::(\d\d?))?")
_ISO_DURATION = re.compile(r"P(?:(\d{1,3})D)?T?(?:(\d{1,4})H)?(?:(\d{1,5})M)?(?:(\d{1,7})S)?")


def limit_kmh(text: str | None) -> float | None:
    """Return the speed limit in a `maxspeed` tag: the lowest of several, or None if it holds no believable one."""
    limits = [_one_limit_kmh(part.strip()) for part in re.split("[;|,]", (text or "").lower())]
    return min((limit for limit in limits if limit is not None), default=None)


def _one_limit_kmh(text: str) -> float | None:
    match = _LIMIT.fullmatch(text)
    if match is None:
        return NAMED_LIMITS_KMH.get(text.rpartition(":")[2])
    kmh = float(match[1]) * KMH_PER_UNIT.get(match[2], 1)
    return kmh if BELIEVABLE_KMH[0] <= kmh <= BELIEVABLE_KMH[1] else None


def duration_s(text: str | None) -> float | None:
    """Return the time in a `duration` tag: minutes, `hh:mm`, `hh:mm:ss` or ISO 8601. None if it holds no time."""
    for pattern, units_s in ((_CLOCK, (3600, 60, 1)), (_ISO_DURATION, (86_400, 3600, 60, 1))):
        if match := pattern.fullmatch((text or "").strip()):
            return sum(float(part or 0) * unit for part, unit in zip(match.groups(), units_s, strict=True)) or None
    return None
