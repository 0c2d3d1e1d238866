"""From the tags of a turn restriction to what it demands of a profile."""

from enum import Enum, auto
from typing import NamedTuple

from halfway.model.road_classes import Tags
from halfway.profiles.profile import Profile
from halfway.profiles.rules.tags import listed

HOUR_KEYS = ("day_on", "day_off", "hour_on", "hour_off", "time")  # The older way to tag a condition.


class RestrictionRule(NamedTuple):
    """What a turn restriction demands."""

    only: bool
    is_u_turn: bool
    is_conditional: bool  # It holds only at some times, or for some vehicles.


class NoRestriction(Enum):
    """Why a relation demands nothing."""

    EXEMPT = auto()
    UNKNOWN = auto()


def is_restriction_key(key: str) -> bool:
    """Return whether `restriction_rule` reads tags with this key."""
    return key.startswith("restriction") or key in ("type", "except", *HOUR_KEYS)


def restriction_rule(tags: Tags, profile: Profile) -> RestrictionRule | NoRestriction:
    """Return what a relation of the type `restriction` demands of a profile, or why it demands nothing."""
    classes = [key for key in profile.access_keys if key != "access"]
    if profile.turn_costs is None or tags["type"].partition(":")[2] not in ("", *classes):
        return NoRestriction.EXEMPT
    keys = [f"restriction:{name}" for name in classes]
    if set(classes).isdisjoint(listed(tags.get("except", "").replace(",", ";"))):
        keys.append("restriction")
    key = next((key for key in (*keys, *(f"{key}:conditional" for key in keys)) if key in tags), None)
    if key is None:
        return NoRestriction.EXEMPT if any(key.startswith("restriction") for key in tags) else NoRestriction.UNKNOWN
    value, at, _ = (part.strip() for part in tags[key].partition("@"))
    if value == "none" or value.endswith("_on_red"):
        return NoRestriction.EXEMPT
    is_conditional = bool(at) or key not in keys or any(hours in tags for hours in HOUR_KEYS)
    verb, _, turn = value.partition("_")
    if verb not in ("no", "only"):
        return NoRestriction.UNKNOWN
    return RestrictionRule(verb == "only", turn == "u_turn", is_conditional)
