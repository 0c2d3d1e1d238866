"""The profile of the mode `truck`: a rigid lorry with three axles, unless the user gives another size."""

from dataclasses import replace

from halfway.profiles.modes.car import CAR
from halfway.profiles.profile import CLOSED, TurnCosts
from halfway.profiles.rules import tags

# By type of road: the speed between junctions where no limit is tagged, and the top speed however high the limit.
# The types that are not listed are as for cars.
_SPEEDS_KMH = {
    "motorway": (80, 85),
    "motorway_link": (40, 50),
    "trunk": (70, 80),
    "trunk_link": (35, 50),
    "primary": (52, 65),
    "primary_link": (27, 40),
    "secondary": (44, 60),
    "secondary_link": (22, 35),
    "tertiary": (35, 50),
    "tertiary_link": (18, 30),
    "unclassified": (24, 40),
    "residential": (18, 22),
    "living_street": (6, 8),
    "service": (10, 15),
    "track": (8, 12),
}
assert CAR.speed_limits is not None

TRUCK = replace(
    CAR,
    mode="truck",
    phrase="by truck",
    vehicle={"height_m": 4.0, "width_m": 2.55, "length_m": 12.0, "weight_t": 26.0, "max_speed_kmh": 90.0},
    # The sign that `motorcar=no` stands for bans every motor vehicle with more than two wheels.
    access_keys=("hgv", "goods", *CAR.access_keys),
    implied_access=(*CAR.implied_access, ("service", {"drive-through"}, CLOSED)),
    direction_rules=(("oneway:hgv", tags.ONEWAY_VALUES), *CAR.direction_rules),
    speed_kmh={**CAR.speed_kmh, **{road_type: usual for road_type, (usual, _) in _SPEEDS_KMH.items()}},
    speed_limits=CAR.speed_limits._replace(
        own_key="maxspeed:hgv",
        top_kmh={**CAR.speed_limits.top_kmh, **{road_type: top for road_type, (_, top) in _SPEEDS_KMH.items()}},
    ),
    top_speeds_kmh={
        key: {value: 0.75 * kmh for value, kmh in tops.items()} for key, tops in CAR.top_speeds_kmh.items()
    },
    control_waits_s={control: wait_s + 3 for control, wait_s in CAR.control_waits_s.items()},
    turn_costs=TurnCosts(junction_s=0.5, right_angle_s=10.0, give_way_s=11.0, u_turn_s=60.0),
)
