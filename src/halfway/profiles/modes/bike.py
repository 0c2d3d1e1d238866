"""The profile of the mode `bike`."""

from halfway.model.road_classes import ROAD_TYPES, RoadClass
from halfway.profiles.modes.foot import FOOT
from halfway.profiles.profile import BOTH, CLOSED, OPEN, PUSH, Profile, Pushing, Slopes, TurnCosts
from halfway.profiles.rules import tags

_CYCLEWAY_KEYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
_BIKE_LANES = ("lane", "track", "shared", "shared_lane", "sharrow", "share_busway")
_CONTRAFLOW = dict.fromkeys(("opposite", "opposite_lane", "opposite_track", "opposite_share_busway"), BOTH)

_RIDING_KMH = 16.0
# Bikes share paths with walkers, and make slow headway among the fastest traffic. Steps mean carrying the bike.
_KMH_BY_CLASS = {
    RoadClass.TRUNK: 12.0,
    RoadClass.PRIMARY: 14.0,
    RoadClass.CYCLEWAY: 18.0,
    RoadClass.TRACK: 13.0,
    RoadClass.PATH: 13.0,
    RoadClass.STEPS: 1.5,
}

BIKE = Profile(
    mode="bike",
    phrase="by bike",
    access_keys=("bicycle", "vehicle", "access"),
    access_values=tags.ACCESS_VALUES | {"dismount": PUSH, "foot": PUSH, "official": OPEN},
    access_by_type={
        **dict.fromkeys((*tags.ORDINARY_ROADS, "track", "cycleway", "path"), OPEN),
        **dict.fromkeys((*tags.FOOTWAYS, "bridleway"), PUSH),
    },
    implied_access=(
        *((key, {*_BIKE_LANES, *_CONTRAFLOW}, OPEN) for key in _CYCLEWAY_KEYS),
        ("motorroad", {"yes"}, CLOSED),
        ("designation", tags.RIDING_RIGHTS_OF_WAY, OPEN),
    ),
    hazards=tags.HAZARDS,
    main_road_access_values=tags.PRIVATE_MAIN_ROADS,
    crosses_squares=True,
    direction_rules=(
        ("oneway:bicycle", tags.ONEWAY_VALUES),
        *((key, _CONTRAFLOW) for key in _CYCLEWAY_KEYS),
        *tags.VEHICLE_DIRECTION_RULES,
    ),
    lane_direction_keys=tuple(f"{key}:oneway" for key in _CYCLEWAY_KEYS),
    pushing=Pushing(FOOT, speed_kmh=4.0),
    speed_kmh={name: _KMH_BY_CLASS.get(of_class, _RIDING_KMH) for name, of_class in ROAD_TYPES.items()}
    | tags.CROSSING_KMH,
    top_speeds_kmh={
        "surface": {
            **dict.fromkeys(tags.FIRM, 15),
            **dict.fromkeys(tags.COBBLED + tags.GRAVEL, 11),
            **dict.fromkeys(tags.STONY + tags.EARTH, 8),
            **dict.fromkeys(tags.SOFT, 4),
        },
        "tracktype": {"grade2": 12, "grade3": 10, "grade4": 8, "grade5": 6},
        "smoothness": {"bad": 12, "very_bad": 8, "horrible": 5, "very_horrible": 4},
        "sac_scale": {"mountain_hiking": 4, "demanding_mountain_hiking": 2} | dict.fromkeys(tags.ALPINE, 1),
        "service": dict.fromkeys(tags.MINOR_SERVICE, 13),
    },
    slopes=Slopes(_RIDING_KMH, top_riding_kmh=30.0, penalty_s_per_m=4.0),
    fastest_median_kmh=25.0,
    barrier_waits_s={
        **dict.fromkeys(tags.OPENINGS + tags.BOLLARDS, 0),
        **dict.fromkeys(tags.GATES + tags.CHICANES, 10),
        **dict.fromkeys(tags.BOOMS, 5),
        **dict.fromkeys(tags.NARROW_GATES, 20),
        **dict.fromkeys(tags.STILES + tags.WALLS, None),
        "border_control": 60,
    },
    unknown_barrier_wait_s=5,
    control_waits_s={
        "signals": 15,
        "crossing_signals": 6,
        "stop": 3,
        "give_way": 1,
        "mini_roundabout": 1,
        "level_crossing": 4,
    },
    turn_costs=TurnCosts(junction_s=0.0, right_angle_s=2.0, give_way_s=2.0, u_turn_s=6.0),
)
