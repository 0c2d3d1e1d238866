"""Speed limits and durations, in all the ways that mappers spell them."""

import math
import re
from functools import lru_cache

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
# Where a country or a region differs: by name and km/h, its ISO 3166 codes.
_NATIONAL_LIMITS: dict[str, dict[float, str]] = {
    "urban": {30: "be-bru", 60: "am az by ge kg kz ru tj tm uz za"},
    "nsl_restricted": {32: "gb-wls"},
    "rural": {70: "be-bru be-vlg se", 80: "ba ch cy dk fi fr ie li me mt nl no rs", 100: "at de za"},
    "trunk": {90: "by ru", 110: "cz fr hu it"},
    "motorway": {
        110: "by no ru se",
        112: "gb uk",
        130: "at cz dk fr gr hr hu it lt lu nl ro rs si sk ua",
        140: "bg pl",
        math.inf: "de",
    },
    "living_street": {7: "at de", 20: "be by ch cz fr hu pl ru sk ua"},
}
NATIONAL_LIMITS_KMH = {
    (code, name): kmh
    for name, limits in _NATIONAL_LIMITS.items()
    for kmh, codes in limits.items()
    for code in codes.split()
}

_LIMIT = re.compile(r"(?:[a-z-]+:)?(?:zone:?|urban:|rural:)?(\d{1,3}(?:\.\d+)?) *(mph|knots|km/?h|kph)?")
_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}(?:\.\d+)?)(?::(\d\d?))?")
_ISO_DURATION = re.compile(r"P(?:(\d{1,3})D)?T?(?:(\d{1,4})H)?(?:(\d{1,5})M)?(?:(\d{1,7})S)?")
_WORDED_DURATION = re.compile(  # As in `1 h 30`, `1.5 hours` and `50 min`.
    r"(?:(\d{1,3}(?:\.\d+)?) ?(?:H|STD)[A-Z]*\.? ?)?(?:(\d{1,4}(?:\.\d+)?) ?(?:M|MN|MIN[A-Z]*|')?\.?)?"
)
_DURATIONS = ((_CLOCK, (3600, 60, 1)), (_ISO_DURATION, (86_400, 3600, 60, 1)), (_WORDED_DURATION, (3600, 60)))


@lru_cache(1024)
def limit_kmh(text: str | None) -> float | None:
    """Return the speed limit in a `maxspeed` tag: the lowest of several, or None if it holds no believable one."""
    limits = [_one_limit_kmh(part.strip()) for part in re.split("[;|,]", (text or "").lower())]
    return min((limit for limit in limits if limit is not None), default=None)


def _one_limit_kmh(text: str) -> float | None:
    match = _LIMIT.fullmatch(text)
    if match is None:
        region, _, name = text.rpartition(":")
        country_kmh = NATIONAL_LIMITS_KMH.get((region.partition("-")[0], name), NAMED_LIMITS_KMH.get(name))
        return NATIONAL_LIMITS_KMH.get((region, name), country_kmh)
    kmh = float(match[1]) * KMH_PER_UNIT.get(match[2], 1)
    return kmh if BELIEVABLE_KMH[0] <= kmh <= BELIEVABLE_KMH[1] else None


def duration_s(text: str | None) -> float | None:
    """Return the time in a `duration` or `interval` tag: the shortest of several, or None if it holds none.

    It may be minutes, `hh:mm`, `hh:mm:ss`, ISO 8601, or hours and minutes in words.
    """
    parts = re.split(r";|(?<=\w) ?- ?", (text or "").upper().replace(",", "."))
    return min(filter(None, (_one_duration_s(part.strip().removeprefix("~")) for part in parts)), default=None)


def _one_duration_s(text: str) -> float | None:
    text = re.sub(r"(?<=:\d\d) ?H$", "", text)
    for pattern, units_s in _DURATIONS:
        if match := pattern.fullmatch(text):
            return sum(float(part or 0) * unit for part, unit in zip(match.groups(), units_s, strict=True))
    return None
