"""Conditional tags, such as `access:conditional=no @ (Mo-Fr 07:00-09:00)`, read for one time and one vehicle."""

import operator
import re
from collections.abc import Iterator
from datetime import datetime, tzinfo
from functools import lru_cache
from itertools import islice, product

from halfway.model.road_classes import Tags
from halfway.profiles.profile import Moment, Profile
from halfway.profiles.rules.access import conditions, is_conditional_key
from halfway.profiles.rules.restrictions import HOUR_KEYS
from halfway.profiles.rules.vehicle import LOCAL_TRAFFIC, has_limits, quantity

SUFFIX = ":conditional"
_MOST_VARIANTS = 64
_MOST_CHARACTERS = 255  # OpenStreetMap's own limit for a value.
_AND = re.compile(r"\s+AND\s+", re.IGNORECASE)
_COMPARISON = re.compile(r"(?:max)?(height|width|length|weight)(?:rating)?\s*([<>]=?|=)\s*(.+)")
_OPERATORS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq}
_NEEDS_PLACE = re.compile("PH|sunrise|sunset|dawn|dusk")  # Finding the country and the time zone takes 0.7 s, once.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# Common departures from the syntax of opening hours, and what mends each.
_REPAIRS = (
    (
        r"(?i)\b(?:mon?|tu(?:es?)?|wed?(?:nes)?|th(?:ur?s?)?|fri?|sat?(?:ur)?|sun?)(?:day)?\b",
        lambda d: d[0][:2].title(),
    ),
    (r"\b(\d{4})-(0[1-9]|1[0-2])-(\d\d)\b", lambda date: f"{date[1]} {_MONTHS[int(date[2]) - 1]} {date[3]}"),
    (r"\s*[-–]\s*", lambda _dash: "-"),
    (r"\b(\d\d?)[.h](\d\d)\b", lambda time: f"{time[1]}:{time[2]}"),
    (r"(^|Mo |Tu |We |Th |Fr |Sa |Su )(\d\d?)-(\d\d?)h?(?![\d:])", lambda span: f"{span[1]}{span[2]}:00-{span[3]}:00"),
    (r"(:\d\d) +(?=Mo|Tu|We|Th|Fr|Sa|Su)", lambda gap: f"{gap[1]}, "),
)


class _UnreadableError(Exception):
    """A condition is neither opening hours nor a comparison of the vehicle's size."""


def resolved(tags: Tags, profile: Profile) -> Tags:
    """Return the tags with each conditional value that holds in place of the plain one. The last that holds wins.

    A condition that cannot be read, or that asks for a time or a size that the profile lacks, does not hold.
    """
    if not (profile.at or profile.vehicle):
        return tags
    tags = _in_modern_form(tags)
    holding = {
        key.removesuffix(SUFFIX): value
        for key in tags
        if key.endswith(SUFFIX) and _matters(key, profile)
        for value, when in conditions(tags[key])
        if _verdict(when, profile)
    }
    return {**tags, **holding} if holding else tags


def unread_conditions(tags: Tags, profile: Profile) -> Iterator[str]:
    """Yield the conditions that matter to the profile and cannot be read."""
    for key, text in _in_modern_form(tags).items():
        if key.endswith(SUFFIX) and _matters(key, profile):
            for _, when in conditions(text) or [("", "")]:
                is_exemption = has_limits({key: text}) and any(purpose in when for purpose in LOCAL_TRAFFIC)
                if not is_exemption and _verdict(when, profile) is None:
                    yield when or text


def variants(tags: Tags, profile: Profile) -> Iterator[Tags]:
    """Yield the tags as each choice of their conditional access and one-way values makes them, the plain ones first."""
    choices = [
        [{}, *({key.removesuffix(SUFFIX): value} for value in dict(conditions(text)))]
        for key, text in tags.items()
        if key.endswith(SUFFIX) and is_conditional_key(key, profile)
    ]
    for chosen in islice(product(*choices), _MOST_VARIANTS):
        yield {**tags, **{key: value for tag in chosen for key, value in tag.items()}}


def local_time(moment: datetime, lat: float, lon: float) -> datetime:
    """Return what clocks at a place show at a moment that has a time zone."""
    return moment.astimezone(time_zone(lat, lon) or moment.tzinfo).replace(tzinfo=None)


def time_zone(lat: float, lon: float) -> tzinfo | None:
    """Return the time zone of a place. The library of opening hours knows it, and gives it with any time."""
    from opening_hours import OpeningHours

    change = OpeningHours("00:00-12:00", coords=(lat, lon)).next_change(datetime(2000, 1, 1))
    return change.tzinfo if change else None


def _matters(key: str, profile: Profile) -> bool:
    subject, *qualifiers = key.removesuffix(SUFFIX).split(":")
    is_for_mode = set(qualifiers) <= {"forward", "backward", *profile.access_keys}
    if subject == "maxspeed":
        return is_for_mode and profile.speed_limits is not None
    if has_limits({key: ""}):
        return is_for_mode and bool(profile.vehicle)
    return is_conditional_key(key, profile) or (is_for_mode and subject in ("restriction", "toll"))


def _in_modern_form(tags: Tags) -> Tags:
    """Return a turn restriction's tags with its hours in a conditional tag, if they are given in an older way."""
    keys = [key for key in tags if key.startswith("restriction") and not key.endswith(SUFFIX)] if "type" in tags else []
    if not any("@" in tags[key] for key in keys) and not (keys and any(key in tags for key in HOUR_KEYS)):
        return tags
    days = "-".join(tags[key] for key in ("day_on", "day_off") if key in tags)
    on, off = ([hour.strip() for hour in tags.get(key, "").split(";")] for key in ("hour_on", "hour_off"))
    spans = ["-".join(h if ":" in h else f"{h}:00" for h in span) for span in zip(on, off, strict=False) if any(span)]
    when = f"{days} {','.join(spans) or tags.get('time', '').replace(';', ',')}".strip()
    modern = {key + SUFFIX: tags[key] if "@" in tags[key] else f"{tags[key]} @ ({when})" for key in keys}
    return {key: value for key, value in tags.items() if key not in (*keys, *HOUR_KEYS)} | modern


def _verdict(when: str, profile: Profile) -> bool | None:
    """Return whether a condition holds, or None if that depends on a part that cannot be read."""
    verdict: bool | None = True
    for part in _AND.split(when):
        try:
            if not _holds(part.strip(), profile):
                return False
        except _UnreadableError:
            verdict = None
    return verdict


def _holds(part: str, profile: Profile) -> bool:
    if comparison := _COMPARISON.fullmatch(part):
        dimension = "weight_t" if comparison[1] == "weight" else f"{comparison[1]}_m"
        if (bound := quantity(comparison[3], dimension)) is None:
            raise _UnreadableError
        return dimension in profile.vehicle and _OPERATORS[comparison[2]](profile.vehicle[dimension], bound)
    return profile.at is not None and _is_within_hours(part, profile.at)


@lru_cache(4096)
def _is_within_hours(hours: str, at: Moment) -> bool:
    from opening_hours import OpeningHours, validate

    # A comment in quotes is valid syntax, but says that a person must decide. School holidays are in no calendar.
    if not 0 < len(hours) <= _MOST_CHARACTERS or '"' in hours or "SH" in hours:
        raise _UnreadableError
    if not validate(hours):
        for pattern, repair in _REPAIRS:
            hours = re.sub(pattern, repair, hours)
        if not validate(hours):
            raise _UnreadableError
    place = (at.lat, at.lon) if _NEEDS_PLACE.search(hours) else None
    return bool(OpeningHours(hours, coords=place).is_open(at.local_time))
