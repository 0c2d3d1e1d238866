"""Who may pass, and in which direction: OpenStreetMap's hierarchy of access tags, and one-way streets."""

from typing import NamedTuple

from halfway.model.road_classes import Tags
from halfway.profiles.profile import BOTH, Access, Directions, Profile
from halfway.profiles.tags import listed


class TaggedAccess(NamedTuple):
    """What access tags say, and the key that decided, without its direction."""

    access: Access
    key: str


def tagged_access(tags: Tags, profile: Profile, direction: str | None = None) -> TaggedAccess | None:
    """Return what the tags say about a mode, if anything. `direction` is `forward` or `backward` along a way."""
    meanings = profile.access_values
    for key in profile.access_keys:
        for text in (tags.get(f"{key}:{direction}"), tags.get(key)):
            if text and (known := [meanings[value] for value in listed(text) if value in meanings]):
                return TaggedAccess(min(known), key)
    return None


def directions(tags: Tags, profile: Profile) -> Directions:
    """Return the directions in which a mode may use a way, if it may use it at all."""
    return next((values[tags[key]] for key, values in profile.direction_rules if tags.get(key) in values), BOTH)


def is_conditional_key(key: str, profile: Profile) -> bool:
    """Return whether this key gives a mode other access or directions at some times."""
    subject = key.removesuffix(":conditional")
    keys = (*profile.access_keys, *(rule[0] for rule in profile.direction_rules))
    return subject != key and subject.removesuffix(":forward").removesuffix(":backward") in keys
