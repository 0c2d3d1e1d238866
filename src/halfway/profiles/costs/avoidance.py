"""Which edges are of the kinds that a user can avoid."""

from collections.abc import Collection

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass, Tags
from halfway.model.streets import Streets
from halfway.profiles.profile import Profile
from halfway.profiles.rules.access import has_toll
from halfway.profiles.rules.circumstances import sets_with_key
from halfway.profiles.rules.conditions import resolved
from halfway.profiles.rules.tags import listed
from halfway.support.arrays import Bools, Ints

_ROAD_CLASSES = {"motorway": RoadClass.MOTORWAY, "ferry": RoadClass.FERRY, "steps": RoadClass.STEPS}
UNPAVED_SURFACES = {
    *("unpaved", "compacted", "fine_gravel", "gravel", "shells", "rock", "pebblestone", "ground", "dirt", "earth"),
    *("grass", "mud", "sand", "woodchips", "snow", "ice", "salt", "clay", "laterite", "soil"),
}


def is_of_kinds(streets: Streets, profile: Profile, kinds: Collection[str], edges: Ints | slice = slice(None)) -> Bools:
    """Return for each edge, or each of these, whether it is of any of these kinds, which are keys of AVOIDABLE."""
    found = np.isin(streets.road_class[edges], [_ROAD_CLASSES[kind] for kind in kinds if kind in _ROAD_CLASSES])
    if "tunnel" in kinds:
        found |= streets.flags[edges] & int(EdgeFlags.TUNNEL) != 0
    if "toll" in kinds or "unpaved" in kinds:
        tag_set, is_avoided = streets.tag_set[edges], np.zeros(len(streets.tag_sets), np.bool_)
        keys = ("toll",) * ("toll" in kinds) + ("surface", "tracktype", "highway") * ("unpaved" in kinds)
        is_candidate = sets_with_key(streets.tag_sets, lambda key: key.startswith(keys))
        for number in np.flatnonzero(np.bincount(tag_set, minlength=len(is_candidate)) * is_candidate).tolist():
            tags = streets.tag_sets[number]
            is_avoided[number] = ("unpaved" in kinds and is_unpaved(tags)) or (
                "toll" in kinds and has_toll(resolved(tags, profile), profile)
            )
        found |= is_avoided[tag_set]
    return found


def is_unpaved(tags: Tags) -> bool:
    """Return whether a way is unpaved. A track is, unless its surface or its grade says otherwise."""
    if "surface" in tags:
        return not UNPAVED_SURFACES.isdisjoint(listed(tags["surface"]))
    return tags["tracktype"] != "grade1" if "tracktype" in tags else tags.get("highway") == "track"
