from dataclasses import replace

import pytest

from halfway.model.road_classes import ROAD_TYPES, EdgeFlags, flags_of
from halfway.model.tag_sets import is_way_key
from halfway.profiles.registry import MODES, PROFILES
from halfway.profiles.rules.ways import Refusal, way_rule


def tags_of(text):
    """Return the tags of `"primary oneway=yes"` that streets keep."""
    highway, *others = text.split(" ")
    tags = {"highway": highway} | dict(other.split("=") for other in others)
    return {key: value for key, value in tags.items() if is_way_key(key)}


def road(text, mode="drive", speeds=None):
    return way_rule(tags_of(text), replace(PROFILES[mode], user_speeds_kmh=speeds or {}))


def use(text, mode):
    """Return a letter for each direction: open (o), restricted (r), pushed (p) or closed (-)."""
    found = road(text, mode)
    if isinstance(found, Refusal):
        return "--"
    return "".join(
        "-" if not kmh else "p" if pushed else "r" if found.is_restricted else "o"
        for kmh, pushed in zip(found.speed_kmh, found.is_pushed, strict=True)
    )


USES = {
    # Tags: drive, bike, walk.
    "residential": "oo oo oo",
    "motorway": "o- -- --",
    "trunk motorroad=yes": "oo -- --",
    "track": "rr oo oo",
    "cycleway": "-- oo oo",
    "footway": "-- pp oo",
    "steps motorcar=yes": "-- pp oo",
    "construction access=yes": "-- -- --",
    "primary smoothness=impassable": "-- -- --",
    "primary construction=minor": "oo oo oo",
    "service area=yes": "-- oo oo",
    "novelty": "-- -- --",
    "novelty bicycle=yes": "-- oo --",
    "no route=ferry motor_vehicle=no": "-- oo oo",
    "no man_made=pier": "-- pp oo",
    "no route=ferry ferry=footway": "-- oo oo",
    "no route=ferry foot=yes": "-- oo oo",
    "no route=ferry foot=yes motorcar=yes": "oo oo oo",
    "no route=ferry foot=yes ferry=primary": "oo oo oo",
    "tertiary ice_road=yes motor_vehicle=yes": "rr rr rr",
    "footway winter_road=yes": "-- pp rr",
    "path sac_scale=alpine_hiking": "-- rr rr",
    "bridleway designation=public_bridleway": "-- oo oo",
    "trunk motorroad=yes sidewalk:right=yes": "oo -- oo",
    "construction bridge=movable bicycle=yes": "-- -- --",
    # One-ways.
    "residential oneway=-1 cycleway:left:oneway=yes": "-o oo oo",
    "residential oneway=-1 cycleway:left:oneway=-1": "-o po oo",
    "residential conveying=forward": "oo oo oo",
    "residential oneway=yes": "o- op oo",
    "residential oneway=-1": "-o po oo",
    "residential oneway=yes foot=no": "o- o- --",
    "primary junction=roundabout": "o- op oo",
    "primary junction=roundabout oneway=no": "oo oo oo",
    "motorway oneway=-1": "-o -- --",
    "motorway_link oneway=no": "oo -- --",
    "residential oneway=yes oneway:bicycle=no": "o- oo oo",
    "residential oneway=yes cycleway:left=opposite_lane": "o- oo oo",
    "residential oneway=yes cycleway:left:oneway=-1": "o- oo oo",
    "primary oneway=reversible": "-- pp oo",
    "primary oneway=alternating": "oo oo oo",
    "steps conveying=forward": "-- p- o-",
    # The hierarchy of access.
    "primary access=no": "-- -- --",
    "primary access=no motorcar=yes": "oo -- --",
    "primary vehicle=no": "-- -- oo",
    "primary motor_vehicle=no": "-- oo oo",
    "primary motor_vehicle:backward=no": "o- oo oo",
    "primary access=private": "rr -- --",
    "primary access=destination": "rr rr rr",
    "residential access=private": "rr rr rr",
    "residential motor_vehicle=destination": "rr oo oo",
    "residential motor_vehicle=agricultural;destination": "rr oo oo",
    "residential access=unheard_of": "oo oo oo",
    "footway access=yes": "-- pp oo",
    "footway bicycle=yes": "-- oo oo",
    "footway bicycle=no": "-- -- oo",
    "cycleway bicycle=dismount": "-- pp oo",
    "pedestrian vehicle=delivery": "rr pp oo",
    "motorway access=yes": "o- -- --",
    "motorway bicycle=yes": "o- o- --",
}


@pytest.mark.parametrize("tags", USES)
def test_who_may_go_which_way(tags):
    assert " ".join(use(tags, mode) for mode in ("drive", "bike", "walk")) == USES[tags]


@pytest.mark.parametrize("name", ROAD_TYPES)
@pytest.mark.parametrize("mode", MODES)
def test_every_type_of_road_has_a_speed_wherever_it_is_opened(name, mode):
    found = road(f"{name} motorcar=yes bicycle=yes foot=yes", mode)
    assert (name == "steps" and PROFILES[mode].is_motorised) or 1 <= found.speed_kmh[0] <= 125


def test_pushing_along_a_private_path_is_restricted_too():
    assert road("footway access=private", "bike").is_restricted


@pytest.mark.parametrize(
    ("tags", "slowest", "fastest"),
    [
        ("primary maxspeed=50|80", 30, 50),
        ("primary maxspeed=50;80", 30, 50),
        ("primary maxspeed=30mph", 31, 48),
        ("primary maxspeed=DE:urban", 30, 50),
        ("service maxspeed=walk", 4, 7),
        ("primary maxspeed=0", 30, 80),
        ("primary maxspeed=9999", 30, 80),
        ("living_street maxspeed=none", 5, 20),
        ("motorway maxspeed=none", 110, 130),
        ("primary maxspeed=100 maxspeed:forward=30", 20, 30),
        ("primary surface=sand", 5, 20),
    ],
)
def test_a_car_goes_at_a_believable_speed(tags, slowest, fastest):
    assert slowest <= road(tags).speed_kmh[0] <= fastest


def test_bikes_are_slowed_by_cobbles_and_more_by_pushing():
    smooth, cobbled, pushed = (road(tags, "bike").speed_kmh[0] for tags in ("road", "road surface=sett", "footway"))
    assert smooth > cobbled > pushed


def test_the_users_speed_goes_before_tags_but_opens_nothing_and_hurries_no_pushing():
    assert road("primary maxspeed=30 oneway=yes", speeds={"primary": 77}).speed_kmh == (77, 0)
    assert road("primary oneway=yes", "bike", {"primary": 25}).speed_kmh == (25, 4)


def test_flags():
    assert flags_of(tags_of("primary_link bridge=viaduct")) == EdgeFlags.LINK | EdgeFlags.BRIDGE
    assert flags_of(tags_of("primary tunnel=yes junction=roundabout")) == EdgeFlags.TUNNEL | EdgeFlags.ROUNDABOUT
    assert flags_of(tags_of("primary tunnel=building_passage bridge=no")) == 0
