"""A vehicle's size, and the limits of height, width, length and weight that ways and barriers have."""

import math
import re
from collections.abc import Iterator, Mapping

from halfway.model.road_classes import Tags
from halfway.profiles.profile import CLOSED, OPEN, RESTRICTED, Access, Profile
from halfway.profiles.rules.access import conditions

# The keys that limit each dimension. Each may be followed by `:physical` or a class of vehicle, then by a direction.
LIMIT_KEYS = {
    "height_m": ("maxheight",),
    "width_m": ("maxwidth",),
    "length_m": ("maxlength",),
    "weight_t": ("maxweight", "maxweightrating"),
}
_ALL_LIMIT_KEYS = frozenset(key for keys in LIMIT_KEYS.values() for key in keys)
LOCAL_TRAFFIC = ("destination", "delivery", "customers", "residents", "private")  # A limit may exempt these.

_METRES_PER_UNIT = {
    **dict.fromkeys(("", "m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("'", "′", "’", "ft", "foot", "feet"), 0.3048),
    **dict.fromkeys(('"', "''", "″", "”", "in", "inch", "inches"), 0.0254),
    "mm": 0.001,
    "cm": 0.01,
    "km": 1000.0,
    "yd": 0.9144,
    "mi": 1609.344,
    "nmi": 1852.0,
}
_TONNES_PER_UNIT = {
    **dict.fromkeys(("", "t", "to", "ton", "tons", "tonne", "tonnes"), 1.0),
    **dict.fromkeys(("lb", "lbs"), 0.00045359237),
    "kg": 0.001,
    "g": 1e-6,
    "st": 0.90718474,
    "lt": 1.0160469088,
    "cwt": 0.05080234544,
}
_TERM = re.compile(r"(\d{1,7}(?:[.,]\d+)?) *([^\d\s.,-]*)[\s.-]*")
_THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3} *(?:lb|kg))")
_ROUNDING = 1e-9


def quantity(text: str, dimension: str) -> float | None:
    """Return the metres or tonnes in a text such as `3.5`, `12'6"` or `8000 lbs`, or None if it holds none."""
    units = _TONNES_PER_UNIT if dimension == "weight_t" else _METRES_PER_UNIT
    text = _THOUSANDS.sub("", text.strip().lower())
    terms = _TERM.findall(text)
    if len(terms) == 2 and units.get(terms[0][1]) == _METRES_PER_UNIT["ft"]:
        terms[1] = terms[1][0], terms[1][1] or "in"
    elif (
        len(terms) == 2 and units.get(terms[0][1]) == 1 and dimension != "weight_t" and terms[0][1] and not terms[1][1]
    ):
        terms[1] = f"0.{terms[1][0]}".replace(",", ""), "m"  # As in `3m50`.
    elif len(terms) > 1 and not all(unit and units.get(unit) != units.get(terms[0][1]) for _, unit in terms[1:]):
        return None
    if _TERM.sub("", text) or not all(unit in units for _, unit in terms):
        return None
    try:
        return sum(float(number.replace(",", ".")) * units[unit] for number, unit in terms) or None
    except ValueError:
        return None


def has_limits(tags: Tags) -> bool:
    """Return whether any of the tags limits a vehicle's size or weight."""
    return any(key.partition(":")[0] in _ALL_LIMIT_KEYS for key in tags)


def access_by_size(tags: Tags, profile: Profile, direction: str | None = None) -> Access:
    """Return how freely the limits in these tags let the profile's vehicle pass. One of exactly the limit may."""
    access = OPEN
    for key, limit, size in _limits(tags, profile, direction):
        if size > limit + _ROUNDING:
            access = max(access, RESTRICTED if _exempts_local_traffic(tags, key) else CLOSED)
    return access


def unread_limits(tags: Tags, vehicle: Mapping[str, float]) -> Iterator[str]:
    """Yield the limits on the vehicle's dimensions that have a number but cannot be read."""
    for dimension in vehicle.keys() & LIMIT_KEYS.keys():
        for key in LIMIT_KEYS[dimension]:
            if re.search("[1-9]", text := tags.get(key, "")) and _limit(text, dimension) == math.inf:
                yield f"{key}={text}"


def _limits(tags: Tags, profile: Profile, direction: str | None) -> Iterator[tuple[str, float, float]]:
    """Yield each key that applies, its limit, and the vehicle's size. A more specific key overrides a general one."""
    for dimension in profile.vehicle.keys() & LIMIT_KEYS.keys():
        for key in LIMIT_KEYS[dimension]:
            legal = [*(f"{key}:{name}" for name in (*profile.access_keys, "legal")), key, f"{key}:lanes"]
            for stems in (legal, [f"{key}:physical"]):
                forms = (form for stem in stems for form in (f"{stem}:{direction}", stem))
                if (form := next((form for form in forms if form in tags), None)) is not None:
                    yield form, _limit(tags[form], dimension), profile.vehicle[dimension]


def _limit(text: str, dimension: str) -> float:
    """Return the limit in a tag: of several lanes the highest, and of several values the lowest. `none` is inf."""
    return max(min(quantity(part, dimension) or math.inf for part in lane.split(";")) for lane in text.split("|"))


def _exempts_local_traffic(tags: Tags, key: str) -> bool:
    if ":physical" in key:
        return False
    stems = dict.fromkeys((key, key.partition(":")[0]))
    exempt = [when for stem in stems for value, when in conditions(tags.get(f"{stem}:conditional")) if value == "none"]
    return any(
        any(purpose in when for when in exempt) or any(tags.get(f"{stem}:{purpose}") == "none" for stem in stems)
        for purpose in LOCAL_TRAFFIC
    )
