"""One-way streets, and who is exempt from them."""

from halfway.loaders.rules.road_types import Tags
from halfway.model.streets import Mode

Directions = tuple[bool, bool]  # Whether one may go along the way's nodes, and against them.
BOTH, FORWARD, BACKWARD, NEITHER = (True, True), (True, False), (False, True), (False, False)

ONEWAY_VALUES = {
    **dict.fromkeys(("no", "false", "0", "alternating"), BOTH),
    **dict.fromkeys(("yes", "true", "1"), FORWARD),
    **dict.fromkeys(("-1", "reverse"), BACKWARD),
    "reversible": NEITHER,  # It depends on the hour, which a route does not have.
}
CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
CONTRAFLOW = dict.fromkeys(("opposite", "opposite_lane", "opposite_track", "opposite_share_busway"), BOTH)

_VEHICLE_RULES = (
    ("oneway:vehicle", ONEWAY_VALUES),
    ("oneway", ONEWAY_VALUES),
    ("junction", {"roundabout": FORWARD, "circular": FORWARD}),
    ("highway", {"motorway": FORWARD}),
)

# The first match wins: a tag for the mode overrides a general one, which overrides what the type of road implies.
DIRECTION_RULES: dict[Mode, tuple[tuple[str, dict[str, Directions]], ...]] = {
    "drive": (("oneway:motorcar", ONEWAY_VALUES), ("oneway:motor_vehicle", ONEWAY_VALUES), *_VEHICLE_RULES),
    "bike": (
        ("oneway:bicycle", ONEWAY_VALUES),
        *((key, CONTRAFLOW) for key in CYCLEWAY_KEYS),
        *((f"{key}:oneway", {"no": BOTH, "-1": BOTH}) for key in CYCLEWAY_KEYS),
        *_VEHICLE_RULES,
    ),
    "walk": (
        ("oneway:foot", ONEWAY_VALUES),
        ("oneway", {"no": BOTH}),
        ("conveying", {"forward": FORWARD, "backward": BACKWARD}),
    ),
}


def directions(tags: Tags, mode: Mode) -> Directions:
    """Return the directions in which a mode may use a way, if it may use it at all."""
    return next((values[tags[key]] for key, values in DIRECTION_RULES[mode] if tags.get(key) in values), BOTH)
