"""From the tags of a turn restriction to what it demands of a mode."""

from enum import Enum, auto
from typing import NamedTuple

from halfway.loaders.rules.access import ACCESS_KEYS, listed
from halfway.loaders.rules.road_types import Tags
from halfway.model.streets import Mode

# The most specific first. Turn restrictions do not bind walkers.
VEHICLE_CLASSES = {mode: [key for key in keys if key not in ("access", "foot")] for mode, keys in ACCESS_KEYS.items()}
HOUR_KEYS = ("day_on", "day_off", "hour_on", "hour_off", "time")  # The older way to tag a condition.


class Demand(NamedTuple):
    only: bool
    is_u_turn: bool


class NoDemand(Enum):
    EXEMPT = auto()
    CONDITIONAL = auto()
    UNKNOWN = auto()


def demand_of(tags: Tags, mode: Mode) -> Demand | NoDemand:
    """Return what a relation of the type `restriction` demands of a mode, or why it demands nothing."""
    classes = VEHICLE_CLASSES[mode]
    if not classes or tags["type"].partition(":")[2] not in ("", *classes):
        return NoDemand.EXEMPT
    keys = [f"restriction:{name}" for name in classes]
    if set(classes).isdisjoint(listed(tags.get("except", "").replace(",", ";"))):
        keys.append("restriction")
    value = next((tags[key] for key in keys if key in tags), None)
    if value is None:
        if any(f"{key}:conditional" in tags for key in keys):
            return NoDemand.CONDITIONAL
        return NoDemand.EXEMPT if any(key.startswith("restriction") for key in tags) else NoDemand.UNKNOWN
    if value == "none" or value.endswith("_on_red"):
        return NoDemand.EXEMPT
    if "@" in value or any(key in tags for key in HOUR_KEYS):
        return NoDemand.CONDITIONAL
    verb, _, turn = value.partition("_")
    return Demand(verb == "only", turn == "u_turn") if verb in ("no", "only") else NoDemand.UNKNOWN
