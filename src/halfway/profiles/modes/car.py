"""The profile of the mode `drive`."""

import math

from halfway.profiles.profile import CLOSED, OPEN, RESTRICTED, Profile, SpeedLimits, TurnCosts
from halfway.profiles.rules import tags

# By type of road: the speed between junctions where no limit is tagged, and the top speed however high the limit.
_SPEEDS_KMH = {
    "motorway": (90, 120),
    "motorway_link": (45, 60),
    "trunk": (80, 105),
    "trunk_link": (40, 60),
    "primary": (60, 90),
    "primary_link": (30, 50),
    "secondary": (50, 80),
    "secondary_link": (25, 45),
    "tertiary": (40, 65),
    "tertiary_link": (20, 40),
    "unclassified": (28, 50),
    "residential": (25, 30),
    "busway": (25, 40),
    "service": (20, 20),
    "track": (12, 20),
    "other": (10, 20),
    "steps": (0, 0),
    **dict.fromkeys(("road", "winter_road", "ice_road"), (20, 40)),
    **dict.fromkeys(("living_street", "cycleway"), (10, 15)),
    **dict.fromkeys(("path", "bridleway", "pedestrian", "footway", "pier"), (8, 10)),
    **dict.fromkeys(("corridor", "elevator", "platform"), (5, 5)),
}

CAR = Profile(
    mode="drive",
    phrase="by car",
    access_keys=("motorcar", "motor_vehicle", "vehicle", "access"),
    access_values=tags.ACCESS_VALUES | {"delivery": RESTRICTED},
    access_by_type={
        **dict.fromkeys((*tags.ORDINARY_ROADS, "motorway", "motorway_link", "shuttle_train"), OPEN),
        **dict.fromkeys(("track", "winter_road", "ice_road"), RESTRICTED),
    },
    implied_access=(
        ("area", {"yes"}, CLOSED),
        ("service", {"emergency_access"}, CLOSED),
        ("hov", {"designated"}, CLOSED),
    ),
    # `ferry` names the type of road that a ferry continues. One that admits walkers and is silent on cars takes none.
    implied_ferry_access=(
        ("ferry", {*tags.FOOTWAYS, "path", "cycleway"}, CLOSED),
        ("ferry", {*tags.ORDINARY_ROADS, "motorway", "track"}, OPEN),
        ("access", {"yes", "permissive", "customers"}, OPEN),
        ("foot", {"yes", "designated"}, CLOSED),
    ),
    hazards=tags.HAZARDS,
    direction_rules=(
        ("oneway:motorcar", tags.ONEWAY_VALUES),
        ("oneway:motor_vehicle", tags.ONEWAY_VALUES),
        *tags.VEHICLE_DIRECTION_RULES,
    ),
    speed_kmh={road_type: usual for road_type, (usual, _) in _SPEEDS_KMH.items()} | tags.CROSSING_KMH,
    speed_limits=SpeedLimits(
        keys=("maxspeed", "maxspeed:type", "zone:maxspeed", "zone:traffic"),
        share=0.8,
        top_kmh={road_type: top for road_type, (_, top) in _SPEEDS_KMH.items()},
        built_up_kmh=60,
    ),
    top_speeds_kmh={
        "surface": {
            **dict.fromkeys(tags.FIRM, 60),
            **dict.fromkeys(tags.COBBLED, 35),
            **dict.fromkeys(tags.GRAVEL, 40),
            **dict.fromkeys(tags.STONY + tags.EARTH, 25),
            **dict.fromkeys(tags.SOFT, 12),
        },
        "tracktype": {"grade2": 40, "grade3": 25, "grade4": 15, "grade5": 10},
        "smoothness": {"bad": 40, "very_bad": 20, "horrible": 10, "very_horrible": 5},
        "sac_scale": dict.fromkeys(("mountain_hiking", "demanding_mountain_hiking", *tags.ALPINE), 5),
        "service": dict.fromkeys(tags.MINOR_SERVICE, 10),
        "junction": {"roundabout": 30},
    },
    fastest_median_kmh=math.inf,
    penalties_s_per_m=dict.fromkeys(("parking_aisle", "driveway", "drive-through"), 1.0),
    barrier_waits_s={
        **dict.fromkeys(tags.OPENINGS, 0),
        **dict.fromkeys(tags.GATES, 20),
        **dict.fromkeys(tags.BOOMS, 15),
        "border_control": 60,
    },
    unknown_barrier_wait_s=None,
    control_waits_s={
        "signals": 12,
        "crossing_signals": 6,
        "stop": 5,
        "give_way": 2,
        "mini_roundabout": 3,
        "level_crossing": 4,
        "traffic_calming": 3,
    },
    turn_costs=TurnCosts(junction_s=0.5, right_angle_s=5.0, give_way_s=8.0, u_turn_s=25.0),
)
