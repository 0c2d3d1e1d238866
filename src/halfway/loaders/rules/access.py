"""Who may pass: OpenStreetMap's hierarchy of access tags, for ways and for nodes."""

from typing import NamedTuple

from halfway.loaders.rules.road_types import CLOSED, OPEN, PUSH, RESTRICTED, Access, Tags
from halfway.streets import Mode

# The most specific key first. The first one that is tagged with a known value decides.
ACCESS_KEYS: dict[Mode, tuple[str, ...]] = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}

ACCESS_VALUES = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public", "discouraged"), OPEN),
    **dict.fromkeys(("destination", "private", "customers", "delivery", "residents", "permit"), RESTRICTED),
    # Where a path beside the road is compulsory, the road is still the way to the houses on it.
    "use_sidepath": RESTRICTED,
    "dismount": PUSH,
    **dict.fromkeys(("no", "agricultural", "forestry", "emergency", "military", "restricted"), CLOSED),
    **dict.fromkeys(("psv", "bus", "taxi", "hov"), CLOSED),
}


class Tagged(NamedTuple):
    access: Access
    key: str  # The key that decided, without its direction.


def tagged_access(tags: Tags, mode: Mode, direction: str | None = None) -> Tagged | None:
    """Return what the tags say about a mode, if anything. `direction` is `forward` or `backward` along a way."""
    for key in ACCESS_KEYS[mode]:
        for text in (tags.get(f"{key}:{direction}"), tags.get(key)):
            known = [ACCESS_VALUES[value] for value in listed(text) if value in ACCESS_VALUES]
            if known:
                access = min(known)
                return Tagged(OPEN if access == PUSH and mode != "bike" else access, key)
    return None


def listed(text: str | None) -> list[str]:
    """Return the values of a tag such as `bus; taxi`."""
    return [value.strip() for value in text.split(";")] if text else []
