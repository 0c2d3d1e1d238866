"""How fast each mode moves along a way, between the places where it has to wait."""

import math

from halfway.loaders.rules.quantities import limit_kmh
from halfway.loaders.rules.road_types import RoadType, Tags
from halfway.model.streets import MODES, Mode, RoadClass

SHARE_OF_LIMIT = 0.8  # Bends, parked cars and other drivers keep the mean below the limit.
LIMIT_KEYS = ("maxspeed", "maxspeed:type", "zone:maxspeed")

RIDING_KMH = 16.0
WALKING_KMH = 5.0
PUSHING_KMH = 4.0
# Bikes share paths with walkers, and make slow headway among the fastest traffic. Steps mean carrying the bike.
RIDING_KMH_BY_KIND = {
    RoadClass.TRUNK: 12.0,
    RoadClass.PRIMARY: 14.0,
    RoadClass.CYCLEWAY: 18.0,
    RoadClass.TRACK: 13.0,
    RoadClass.PATH: 13.0,
}
STEPS_KMH = {"drive": 0.0, "bike": 1.5, "walk": 2.5}

# The top speeds of a car, a bike and a walker where a way has such a tag.
_ANY = math.inf
TOP_SPEEDS_KMH: dict[str, dict[str, tuple[float, float, float]]] = {
    "surface": {
        **dict.fromkeys(("paving_stones", "compacted", "fine_gravel"), (60, 15, _ANY)),
        **dict.fromkeys(("sett", "cobblestone", "cobblestone:flattened", "bricks", "wood"), (35, 11, _ANY)),
        **dict.fromkeys(("unpaved", "gravel"), (40, 11, _ANY)),
        **dict.fromkeys(("unhewn_cobblestone", "pebblestone", "grass_paver"), (25, 8, _ANY)),
        **dict.fromkeys(("dirt", "earth", "ground", "grass"), (25, 8, 4.5)),
        **dict.fromkeys(("sand", "mud", "rock"), (12, 4, 3.5)),
    },
    "tracktype": {"grade2": (40, 12, _ANY), "grade3": (25, 10, _ANY), "grade4": (15, 8, 4.5), "grade5": (10, 6, 4.5)},
    "smoothness": {
        "bad": (40, 12, _ANY),
        "very_bad": (20, 8, _ANY),
        "horrible": (10, 5, 4.5),
        "very_horrible": (5, 4, 4),
    },
    "sac_scale": {
        "mountain_hiking": (5, 4, 3.5),
        "demanding_mountain_hiking": (5, 2, 2.5),
        **dict.fromkeys(("alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking"), (5, 1, 1.5)),
    },
    "service": dict.fromkeys(("parking_aisle", "driveway", "drive-through", "alley"), (10, 13, _ANY)),
    "junction": {"roundabout": (30, _ANY, _ANY)},
}


def speed_kmh(tags: Tags, road_type: RoadType, mode: Mode, direction: str, *, pushing: bool) -> float:
    """Return the speed in one direction, `forward` or `backward`."""
    if road_type.kind == RoadClass.FERRY:
        return road_type.usual_kmh
    if road_type.kind == RoadClass.STEPS:
        return STEPS_KMH[mode]
    if mode == "drive":
        unhindered = _driving_kmh(tags, road_type, direction)
    elif mode == "bike":
        unhindered = PUSHING_KMH if pushing else RIDING_KMH_BY_KIND.get(road_type.kind, RIDING_KMH)
    else:
        unhindered = WALKING_KMH
    column = MODES.index(mode)
    tops = [values[tags[key]][column] for key, values in TOP_SPEEDS_KMH.items() if tags.get(key) in values]
    return min([unhindered, *tops])


def _driving_kmh(tags: Tags, road_type: RoadType, direction: str) -> float:
    limits = (limit_kmh(tags[key]) for key in (f"maxspeed:{direction}", *LIMIT_KEYS) if key in tags)
    limit = next(filter(None, limits), None)
    return road_type.usual_kmh if limit is None else min(SHARE_OF_LIMIT * limit, road_type.top_kmh)
