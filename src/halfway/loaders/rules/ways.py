"""From the tags of a way to what a mode can do on it."""

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from halfway.loaders.rules import pace
from halfway.loaders.rules.access import ACCESS_KEYS, tagged_access
from halfway.loaders.rules.directions import CONTRAFLOW, CYCLEWAY_KEYS, DIRECTION_RULES, directions
from halfway.loaders.rules.quantities import duration_s
from halfway.loaders.rules.road_types import (
    CLOSED,
    OPEN,
    OTHER_ROADS,
    PUSH,
    RESTRICTED,
    ROAD_TYPES,
    Access,
    RoadType,
    Tags,
    type_name,
)
from halfway.model.streets import EdgeFlags, Mode, RoadClass


class Road(NamedTuple):
    kind: RoadClass
    flags: EdgeFlags
    speed_kmh: tuple[float, float]  # Along the way's nodes and against them; 0 where closed.
    crossing_s: float | None = None  # The timetabled time of a whole ferry line, which goes before its speed.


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
BIKE_LANES = ("lane", "track", "shared", "shared_lane", "sharrow", "share_busway")
# These change what the type of road implies. Access tags override them.
IMPLIED_ACCESS: dict[Mode, tuple[tuple[str, set[str], Access], ...]] = {
    "drive": (
        ("area", {"yes"}, CLOSED),
        ("service", {"emergency_access"}, CLOSED),
        ("hov", {"designated"}, CLOSED),
    ),
    "bike": (
        *((key, {*BIKE_LANES, *CONTRAFLOW}, OPEN) for key in CYCLEWAY_KEYS),
        ("motorroad", {"yes"}, CLOSED),
    ),
    "walk": (("sidewalk", {"yes", "both", "left", "right"}, OPEN), ("motorroad", {"yes"}, CLOSED)),
}
FLAG_TAGS = (
    ("junction", {"roundabout", "circular"}, EdgeFlags.ROUNDABOUT),
    ("tunnel", {"yes", "culvert", "avalanche_protector"}, EdgeFlags.TUNNEL),
    ("bridge", {"yes", "viaduct", "movable", "cantilever", "covered", "trestle", "boardwalk"}, EdgeFlags.BRIDGE),
)

_RULE_KEYS = frozenset(
    {"highway", "duration", *UNUSABLE_TAGS, *pace.TOP_SPEEDS_KMH}
    | {
        rule[0]
        for rules in (OTHER_ROADS, FLAG_TAGS, *IMPLIED_ACCESS.values(), *DIRECTION_RULES.values())
        for rule in rules
    }
    | {
        key + suffix
        for keys in (pace.LIMIT_KEYS, *ACCESS_KEYS.values())
        for key in keys
        for suffix in ("", ":forward", ":backward")
    }
)


def is_rule_key(key: str) -> bool:
    """Return whether `road_of` reads tags with this key."""
    return key in _RULE_KEYS


def is_conditional_key(key: str, mode: Mode) -> bool:
    """Return whether this key gives a mode other access or directions at some times. A route has no time of day."""
    subject = key.removesuffix(":conditional")
    keys = (*ACCESS_KEYS[mode], *(rule[0] for rule in DIRECTION_RULES[mode]))
    return subject != key and subject.removesuffix(":forward").removesuffix(":backward") in keys


def road_of(tags: Tags, mode: Mode, speeds: Mapping[str, float]) -> Road | Refusal:
    """Return what a way is for a mode, or why it is nothing. `speeds` are the user's, by type of road."""
    name = type_name(tags)
    if name is None:
        return Refusal.NO_ROAD
    if any(tags.get(key) in values for key, values in UNUSABLE_TAGS.items()):
        return Refusal.UNUSABLE
    road_type = ROAD_TYPES[name]
    access = _access(tags, road_type, mode)
    speed_kmh = [0.0, 0.0]
    for side, direction in enumerate(DIRECTIONS):
        if access[side] != CLOSED:
            usual_kmh = pace.speed_kmh(tags, road_type, mode, direction, pushing=access[side] == PUSH)
            speed_kmh[side] = speeds.get(name, usual_kmh) if usual_kmh and access[side] != PUSH else usual_kmh
    if not any(speed_kmh):
        return _refusal(tags, road_type, mode)

    flags = EdgeFlags(sum(flag for key, values, flag in FLAG_TAGS if tags.get(key) in values))
    if name.endswith("_link"):
        flags |= EdgeFlags.LINK
    if min(access) == RESTRICTED or (min(access) == PUSH and min(_access(tags, road_type, "walk")) == RESTRICTED):
        flags |= EdgeFlags.RESTRICTED
    if road_type.kind != RoadClass.FERRY:
        flags |= EdgeFlags.PUSH_FORWARD * (access[0] == PUSH) | EdgeFlags.PUSH_BACKWARD * (access[1] == PUSH)
    is_timetabled = road_type.kind == RoadClass.FERRY and name not in speeds
    crossing_s = duration_s(tags.get("duration")) if is_timetabled else None
    return Road(road_type.kind, flags, (speed_kmh[0], speed_kmh[1]), crossing_s)


def _access(tags: Tags, road_type: RoadType, mode: Mode) -> list[Access]:
    """Return the access in each direction, with one-way rules applied."""
    permitted = [_permitted(tags, road_type, mode, direction) for direction in DIRECTIONS]
    access = [own if is_allowed else CLOSED for own, is_allowed in zip(permitted, directions(tags, mode), strict=True)]
    if mode == "bike" and road_type.kind != RoadClass.FERRY and tags.get("bicycle") not in ("no", "dismount"):
        # Whoever pushes a bike is a walker: on walkers' ways, and against a one-way street.
        for side, on_foot in enumerate(_access(tags, road_type, "walk")):
            if access[side] >= PUSH and (permitted[side] != CLOSED or road_type.bike == PUSH):
                access[side] = CLOSED if on_foot == CLOSED else PUSH
    return access


def _permitted(tags: Tags, road_type: RoadType, mode: Mode, direction: str) -> Access:
    implied = _implied_access(tags, road_type, mode)
    tagged = tagged_access(tags, mode, direction)
    if tagged is None:
        return implied
    # `access=yes` on a footway opens it to those it is meant for, and not to cars.
    if tagged.key == "access" and implied >= PUSH and road_type is not ROAD_TYPES["other"]:
        return max(tagged.access, implied)
    return tagged.access


def _implied_access(tags: Tags, road_type: RoadType, mode: Mode) -> Access:
    by_type: Access = getattr(road_type, mode)
    return next((access for key, values, access in IMPLIED_ACCESS[mode] if tags.get(key) in values), by_type)


def _refusal(tags: Tags, road_type: RoadType, mode: Mode) -> Refusal:
    if _implied_access(tags, road_type, mode) == CLOSED:
        return Refusal.OTHER_MODE
    return Refusal.NO_ACCESS if any(directions(tags, mode)) else Refusal.REVERSIBLE
