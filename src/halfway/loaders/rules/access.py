"""Who may pass: OpenStreetMap's hierarchy of access tags, for ways and for nodes."""

from typing import NamedTuple

from halfway.loaders.rules.road_types import CLOSED, OPEN, PUSH, RESTRICTED, Access, Tags
from halfway.model.streets import MODES, Mode

# The most specific key first. The first one that is tagged with a known value decides.
ACCESS_KEYS: dict[Mode, tuple[str, ...]] = {
    "drive": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}

_EVERYONE, _NOBODY = (OPEN,) * 3, (CLOSED,) * 3
# What a value means for a car, a bike and a walker.
ACCESS_VALUES: dict[str, tuple[Access, ...]] = {
    **dict.fromkeys(("yes", "designated", "permissive", "public", "discouraged"), _EVERYONE),
    **dict.fromkeys(("destination", "private", "customers", "residents", "permit"), (RESTRICTED,) * 3),
    **dict.fromkeys(("no", "restricted", "use_sidepath", "agricultural", "forestry", "military"), _NOBODY),
    **dict.fromkeys(("emergency", "emergency_vehicle", "psv", "bus", "minibus", "taxi", "share_taxi", "hov"), _NOBODY),
    "delivery": (RESTRICTED, CLOSED, CLOSED),
    "dismount": (CLOSED, PUSH, OPEN),
    "foot": (CLOSED, PUSH, OPEN),
    "official": (CLOSED, OPEN, OPEN),  # A signposted path; said of cars, it means official vehicles.
}


class Tagged(NamedTuple):
    access: Access
    key: str  # The key that decided, without its direction.


def tagged_access(tags: Tags, mode: Mode, direction: str | None = None) -> Tagged | None:
    """Return what the tags say about a mode, if anything. `direction` is `forward` or `backward` along a way."""
    for key in ACCESS_KEYS[mode]:
        for text in (tags.get(f"{key}:{direction}"), tags.get(key)):
            known = [ACCESS_VALUES[value][MODES.index(mode)] for value in listed(text) if value in ACCESS_VALUES]
            if known:
                return Tagged(min(known), key)
    return None


def listed(text: str | None) -> list[str]:
    """Return the values of a tag such as `bus; taxi`."""
    return [value.strip() for value in text.split(";")] if text else []
