"""The profile of the mode `walk`."""

from halfway.model.road_classes import ROAD_TYPES
from halfway.profiles.profile import BACKWARD, BOTH, CLOSED, FORWARD, OPEN, Profile, Slopes
from halfway.profiles.rules import tags

FOOT = Profile(
    mode="walk",
    phrase="on foot",
    access_keys=("foot", "access"),
    access_values=tags.ACCESS_VALUES | dict.fromkeys(("dismount", "foot", "official"), OPEN),
    access_by_type=dict.fromkeys((*tags.ORDINARY_ROADS, *tags.FOOTWAYS, "track", "cycleway", "path"), OPEN),
    implied_access=(
        ("sidewalk", {"yes", "both", "left", "right"}, OPEN),
        *((f"sidewalk:{side}", {"yes"}, OPEN) for side in ("left", "right", "both")),
        ("motorroad", {"yes"}, CLOSED),
        ("designation", {"public_footpath", *tags.RIDING_RIGHTS_OF_WAY}, OPEN),
    ),
    hazards=tags.HAZARDS,
    main_road_access_values=tags.PRIVATE_MAIN_ROADS,
    crosses_squares=True,
    direction_rules=(
        ("oneway:foot", tags.ONEWAY_VALUES),
        ("oneway", {"no": BOTH}),
        ("conveying", {"forward": FORWARD, "backward": BACKWARD}),
    ),
    speed_kmh=dict.fromkeys(ROAD_TYPES, 5.0) | {"steps": 2.5} | tags.CROSSING_KMH,
    top_speeds_kmh={
        "surface": dict.fromkeys(tags.EARTH, 4.5) | dict.fromkeys(tags.SOFT, 3.5),
        "tracktype": {"grade4": 4.5, "grade5": 4.5},
        "smoothness": {"horrible": 4.5, "very_horrible": 4},
        "sac_scale": {"mountain_hiking": 3.5, "demanding_mountain_hiking": 2.5} | dict.fromkeys(tags.ALPINE, 1.5),
    },
    slopes=Slopes(),
    fastest_median_kmh=10.0,
    barrier_waits_s={
        **dict.fromkeys(tags.GATES + tags.NARROW_GATES, 5),
        **dict.fromkeys(tags.STILES, 10),
        **dict.fromkeys(tags.WALLS, None),
        "border_control": 60,
    },
    unknown_barrier_wait_s=0,
    control_waits_s={"signals": 10, "crossing_signals": 10},
    turn_costs=None,
)
