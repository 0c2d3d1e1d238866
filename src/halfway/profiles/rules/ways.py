"""From the tags of a way to what a profile can do on it, and how fast."""

import math
from enum import StrEnum
from typing import NamedTuple

from halfway.model.road_classes import ROAD_TYPES, RoadClass, Tags, road_type_of
from halfway.profiles.profile import CLOSED, OPEN, PUSH, RESTRICTED, Access, Profile
from halfway.profiles.rules.access import directions, first_match, tagged_access
from halfway.profiles.rules.ferries import departure_wait_s
from halfway.profiles.rules.quantities import duration_s, limit_kmh


class WayRule(NamedTuple):
    """What a profile can do on a way. Pairs are along the way's nodes and against them."""

    speed_kmh: tuple[float, float]  # 0 where closed.
    is_restricted: bool = False  # Private or for destination traffic: a trip may start or end on it.
    is_pushed: tuple[bool, bool] = (False, False)
    crossing_s: float = 0.0  # The timetabled time of a whole ferry line, which goes before its speed; or 0.
    departure_wait_s: float = 0.0
    limit_kmh: float = 0.0  # The tagged speed limit, the higher of two directions; or 0.
    built_up_kmh: float = math.inf  # The top speed in a town, if no limit is tagged or inferred.
    penalty_s_per_m: float = 0.0


CLOSED_WAY = WayRule((0.0, 0.0))


class Refusal(StrEnum):
    """Why a way is left out, in the words of `halfway info`."""

    NO_ROAD = "ways that are planned, being built or no road"
    OTHER_MODE = "ways of a type that this mode does not use"
    NO_ACCESS = "ways closed to this mode by access tags"
    UNUSABLE = "roads that are impassable, disused or closed for works"
    REVERSIBLE = "ways whose direction changes with the hour"


DIRECTIONS = ("forward", "backward")
UNUSABLE_TAGS = {
    "impassable": {"yes"},
    "status": {"impassable"},
    "smoothness": {"impassable"},
    "disused": {"yes"},
    "abandoned": {"yes"},
    "construction": {"yes"},
}
# The tags that set a road's speed and looks, and never close it.
DESCRIPTIVE_KEYS = ("highway", "route", "maxspeed", "junction", "bridge", "tunnel", "surface", "tracktype")


def way_rule(tags: Tags, profile: Profile) -> WayRule | Refusal:
    """Return what a profile can do on a way, or why it cannot use it."""
    road_type = road_type_of(tags)
    if road_type is None:
        return Refusal.NO_ROAD
    if any(tags.get(key) in values for key, values in UNUSABLE_TAGS.items()):
        return Refusal.UNUSABLE
    access, limits_kmh = _access(tags, road_type, profile), _limits_kmh(tags, profile)
    forward_kmh = backward_kmh = _speed_kmh(tags, road_type, profile, access[0], limits_kmh[0])
    if (access[0], limits_kmh[0]) != (access[1], limits_kmh[1]):
        backward_kmh = _speed_kmh(tags, road_type, profile, access[1], limits_kmh[1])
    if not (forward_kmh or backward_kmh):
        return _refusal(tags, road_type, profile)

    freest = min(access)
    if freest == PUSH and profile.pushing:
        freest = min(_access(tags, road_type, profile.pushing.walker))
    speed_kmh, is_restricted = (forward_kmh, backward_kmh), freest == RESTRICTED
    is_users = road_type in profile.user_speeds_kmh
    if ROAD_TYPES[road_type] == RoadClass.FERRY:
        crossing_s = None if is_users else duration_s(tags.get("duration"))
        return WayRule(speed_kmh, is_restricted, crossing_s=crossing_s or 0.0, departure_wait_s=departure_wait_s(tags))
    limits, limit = profile.speed_limits, max(limits_kmh)
    is_settled = limit or is_users or ROAD_TYPES[road_type] <= RoadClass.TRUNK
    return WayRule(
        speed_kmh,
        is_restricted,
        is_pushed=(access[0] == PUSH, access[1] == PUSH),
        limit_kmh=limit,
        built_up_kmh=math.inf if limits is None or is_settled else limits.share * limits.built_up_kmh,
        penalty_s_per_m=profile.penalties_s_per_m.get(tags.get("service", ""), 0.0),
    )


def descriptive_tags(tags: Tags) -> dict[str, str]:
    """Return the tags of a two-way road of the same type and surface, with none about access."""
    return {key: tags[key] for key in DESCRIPTIVE_KEYS if key in tags} | {"oneway": "no"}


def preselected_way_rule(tags: Tags, profile: Profile) -> WayRule:
    """Return the rule of a road that the source's maker has chosen for the mode: open both ways, whatever its type."""
    rule = way_rule(descriptive_tags(tags), profile)
    if isinstance(rule, Refusal):
        rule = way_rule(descriptive_tags(tags) | {"highway": "road"}, profile)
    assert isinstance(rule, WayRule)  # Every mode may use that type, and descriptive tags close nothing.
    return rule._replace(is_restricted=False)


def _access(tags: Tags, road_type: str, profile: Profile) -> list[Access]:
    """Return the access in each direction, with one-way rules applied."""
    implied, hazard = _implied_access(tags, road_type, profile), first_match(tags, profile.hazards, OPEN)
    permitted = [implied, implied]
    if any(key.startswith(profile.access_keys) for key in tags):
        permitted = [_permitted(tags, road_type, profile, direction, implied) for direction in DIRECTIONS]
    permitted = [max(own, hazard) for own in permitted]
    access = [own if allowed else CLOSED for own, allowed in zip(permitted, directions(tags, profile), strict=True)]
    is_settled = ROAD_TYPES[road_type] == RoadClass.FERRY or tags.get(profile.access_keys[0]) in ("no", "dismount")
    if profile.pushing and not is_settled and max(access) >= PUSH:
        # Whoever pushes a bike is a walker: on walkers' ways, and against a one-way street.
        for side, on_foot in enumerate(_access(tags, road_type, profile.pushing.walker)):
            if access[side] >= PUSH and (permitted[side] != CLOSED or profile.access_by_type.get(road_type) == PUSH):
                access[side] = CLOSED if on_foot == CLOSED else PUSH
    return access


def _permitted(tags: Tags, road_type: str, profile: Profile, direction: str, implied: Access) -> Access:
    tagged = tagged_access(tags, profile, direction, on_main_road=ROAD_TYPES[road_type] <= RoadClass.TERTIARY)
    if tagged is None:
        return implied
    # `access=yes` on a footway opens it to those it is meant for, and not to cars.
    if tagged.key == "access" and implied >= PUSH and road_type != "other":
        return max(tagged.access, implied)
    return tagged.access


def _implied_access(tags: Tags, road_type: str, profile: Profile) -> Access:
    rules = profile.implied_ferry_access if road_type == "ferry" else profile.implied_access
    return first_match(tags, rules, profile.access_by_type.get(road_type, CLOSED))


def _refusal(tags: Tags, road_type: str, profile: Profile) -> Refusal:
    if _implied_access(tags, road_type, profile) == CLOSED:
        return Refusal.OTHER_MODE
    return Refusal.NO_ACCESS if any(directions(tags, profile)) else Refusal.REVERSIBLE


def _speed_kmh(tags: Tags, road_type: str, profile: Profile, access: Access, limit: float) -> float:
    """Return the speed in one direction, between the places where one has to wait; 0 if it is closed."""
    kmh = profile.speed_kmh[road_type]
    if access == CLOSED or not kmh:
        return 0.0
    if access != PUSH and road_type in profile.user_speeds_kmh:
        return profile.user_speeds_kmh[road_type]
    if ROAD_TYPES[road_type] >= RoadClass.STEPS:
        return kmh
    if access == PUSH and profile.pushing:
        kmh = profile.pushing.speed_kmh
    elif (limits := profile.speed_limits) and limit:
        kmh = min(limits.share * limit, limits.top_kmh[road_type])
    return min([kmh, *(tops[tags[key]] for key, tops in profile.top_speeds_kmh.items() if tags.get(key) in tops)])


def _limits_kmh(tags: Tags, profile: Profile) -> list[float]:
    """Return the tagged speed limit in each direction, or 0 where there is none that matters to the mode."""
    limits = profile.speed_limits
    if limits is None or not any(key.startswith(limits.keys) for key in tags):
        return [0.0, 0.0]
    found = []
    for direction in DIRECTIONS:
        own = _first_limit_kmh(tags, (f"{limits.own_key}:{direction}", limits.own_key))
        general = _first_limit_kmh(tags, (f"{limits.keys[0]}:{direction}", *limits.keys))
        found.append(min(own, general) if own and general else own or general)
    return found


def _first_limit_kmh(tags: Tags, keys: tuple[str, ...]) -> float:
    for key in keys:
        if key in tags and (limit := limit_kmh(tags[key])):
            return limit
    return 0.0
