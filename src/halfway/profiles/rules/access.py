"""Who may pass, and in which direction: OpenStreetMap's hierarchy of access tags, and one-way streets."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from halfway.model.road_classes import RoadClass, Tags, road_class_of
from halfway.profiles.profile import BOTH, CLOSED, NEITHER, OPEN, Access, AccessRules, Directions, Profile
from halfway.profiles.rules.tags import ONEWAY_VALUES, listed

PATH_ONLY_KEYS = ("conveying",)  # Escalators and moving walkways.
_CONDITION = re.compile(r"([^@;]+)@\s*(?:\(([^)]*)\)|([^;]+))")  # As in `no @ (Mo-Fr 07:00-09:00); yes @ Su`.


class TaggedAccess(NamedTuple):
    """What access tags say, and the key that decided, without its direction."""

    access: Access
    key: str


def tagged_access(
    tags: Tags, profile: Profile, direction: str | None = None, *, on_main_road: bool = False
) -> TaggedAccess | None:
    """Return what the tags say about a mode, if anything. `direction` is `forward` or `backward` along a way."""
    meanings, exceptions = profile.access_values, profile.main_road_access_values if on_main_road else {}
    for key in profile.access_keys:
        for text in (tags.get(f"{key}:{direction}"), tags.get(key)):
            if text and (known := [exceptions.get(part, meanings[part]) for part in listed(text) if part in meanings]):
                return TaggedAccess(min(known), key)
    return None


def first_match(tags: Tags, rules: AccessRules, default: Access) -> Access:
    """Return the access of the first rule that these tags match."""
    for key, values, access in rules:
        if tags.get(key) in values:
            return access
    return default


def directions(tags: Tags, profile: Profile) -> Directions:
    """Return the directions in which a mode may use a way, if it may use it at all."""
    forward, backward = BOTH
    for key, values in profile.direction_rules:
        if tags.get(key) in values and (key not in PATH_ONLY_KEYS or road_class_of(tags) >= RoadClass.PATH):
            forward, backward = values[tags[key]]
            break
    for key in profile.lane_direction_keys:
        lane = ONEWAY_VALUES.get(tags.get(key, ""), NEITHER)
        forward, backward = forward or lane[0], backward or lane[1]
    return forward, backward


def is_conditional_key(key: str, profile: Profile) -> bool:
    """Return whether this key gives a mode other access or directions at some times."""
    subject = key.removesuffix(":conditional")
    keys = (*profile.access_keys, *(rule[0] for rule in profile.direction_rules))
    return subject != key and subject.removesuffix(":forward").removesuffix(":backward") in keys


def conditions(text: str | None) -> list[tuple[str, str]]:
    """Return each value of a conditional tag, with the condition under which it holds."""
    return [(value.strip(), (bracketed or bare).strip()) for value, bracketed, bare in _CONDITION.findall(text or "")]


def timed_closures(tags: Tags, profile: Profile, direction: str | None) -> Iterator[tuple[str, str]]:
    """Yield what conditional tags make of a way or a barrier ("closed", "restricted" or "one-way"), and when."""
    for key in profile.access_keys:
        for value, when in conditions(tags.get(f"{key}:{direction}:conditional") or tags.get(f"{key}:conditional")):
            # A limit on weight or size is for lorries, and no matter of time.
            if (access := profile.access_values.get(value, OPEN)) != OPEN and not {"<", ">"} & set(when):
                yield "closed" if access == CLOSED else "restricted", when
        if key in tags:  # It overrides the more general keys at all times.
            break
    for key, values in profile.direction_rules if direction else ():
        for value, when in conditions(tags.get(f"{key}:conditional")):
            if not values.get(value, BOTH)[direction == "backward"]:
                yield "one-way in the other direction", when
        if tags.get(key) in values:
            break


def has_toll(tags: Tags, profile: Profile) -> bool:
    """Return whether a mode pays to use a way. On a road for cars, a plain `toll=yes` is for motor vehicles."""
    keys = [f"toll:{key}" for key in profile.access_keys]
    if "motor_vehicle" in profile.access_keys or road_class_of(tags) >= RoadClass.CYCLEWAY:
        keys.append("toll")
    return next((tags[key] for key in keys if key in tags), "no") != "no"
