"""The rules of the road, as every solver and every kind of query obeys them."""

import pytest
import shapely

from tests.drawing import draw, restriction
from tests.routing.asking import about, agreed_path, agreed_route

DIRECT, ROUND = "1BxC2", "1BEFC2"
SIGNAL = {"highway": "traffic_signals"}


def short_cut(tags=(), *, at_x=(), relations=()):
    """From 1 to 2, the way BxC saves nine tenths of the trip."""
    return draw(
        "A1BxC2D\n" + "  | |\n" * 19 + "  E-F",
        ways={"A1B": {}, "BxC": dict(tags), "C2D": {}, "BEFC": {}},
        nodes={"x": dict(at_x)},
        relations=relations,
        metres=300,
    )


def banned(value="no_straight_on", *via, to="BxC", **tags):
    return short_cut(relations=[restriction(value, "A1B", *(via or "B"), to=to, **tags)])


# Each town, and which of a car (d), a bike (b) and a walker (w) take the short cut from 1 to 2, and from 2 to 1.
# Whoever pushes a bike is a walker, so `foot=no` is there to show what riding allows.
CASES = {
    "a street": (short_cut(), "dbw", "dbw"),
    "oneway=yes": (short_cut({"oneway": "yes"}), "dbw", "bw"),
    "oneway=yes, no pushing": (short_cut({"oneway": "yes", "foot": "no"}), "db", ""),
    "oneway=-1": (short_cut({"oneway": "-1"}), "bw", "dbw"),
    "oneway:bicycle=no": (short_cut({"oneway": "yes", "oneway:bicycle": "no", "foot": "no"}), "db", "b"),
    "a roundabout": (short_cut({"junction": "roundabout"}), "dbw", "bw"),
    "a motorway": (short_cut({"highway": "motorway"}), "d", ""),
    "a two-way ramp": (short_cut({"highway": "motorway_link", "oneway": "no"}), "d", "d"),
    "a lift gate": (short_cut(at_x={"barrier": "lift_gate"}), "dbw", "dbw"),
    "a closed lift gate": (short_cut(at_x={"barrier": "lift_gate", "motor_vehicle": "no"}), "bw", "bw"),
    "a private gate": (short_cut(at_x={"barrier": "gate", "access": "private", "foot": "yes"}), "w", "w"),
    "a bollard": (short_cut(at_x={"barrier": "bollard"}), "bw", "bw"),
    "an open bollard": (short_cut(at_x={"barrier": "bollard", "motorcar": "yes"}), "dbw", "dbw"),
    "destination": (short_cut({"motor_vehicle": "destination"}), "bw", "bw"),
    "private": (short_cut({"access": "private"}), "", ""),
    "closed at some hours": (short_cut({"access:conditional": "no @ (22:00-06:00)"}), "dbw", "dbw"),
    "a ferry for walkers": (short_cut({"highway": None, "route": "ferry", "vehicle": "no"}), "w", "w"),
    "an ice road": (short_cut({"ice_road": "yes"}), "", ""),
    "an emergency exit": (short_cut(at_x={"entrance": "emergency"}), "", ""),
    "no_straight_on": (banned(), "w", "dbw"),
    "only_right_turn": (banned("only_right_turn", to="BEFC"), "w", "dbw"),
    "except=bicycle": (banned(**{"except": "psv;bicycle"}), "bw", "dbw"),
    "except=motorcar": (banned(**{"except": "motorcar"}), "dw", "dbw"),
    "a restriction through a way": (banned("no_straight_on", "BxC", to="C2D"), "w", "dbw"),
}
MODES = {"d": "drive", "b": "bike", "w": "walk"}


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("case", CASES)
def test_who_takes_the_short_cut(case, mode):
    town, there, back = CASES[case]
    assert agreed_path(town, "1", "2", mode=MODES[mode]) == (DIRECT if mode in there else ROUND)
    assert town.path("2", "1", mode=MODES[mode]) == (DIRECT if mode in back else ROUND)[::-1]


@pytest.mark.parametrize("weight", ["length", "hops"])
@pytest.mark.parametrize(
    "case", ["oneway=-1", "a bollard", "destination", "no_straight_on", "a restriction through a way"]
)
def test_the_rules_hold_whatever_is_minimised(case, weight):
    assert agreed_path(CASES[case][0], "1", "2", weight=weight) == ROUND


@pytest.mark.parametrize("case", CASES)
def test_isochrones_spread_by_the_same_rules(case):
    town, there, _ = CASES[case]
    (area,) = town.load().isochrones(town["1"], minutes=6).geometry
    assert area.contains(shapely.Point(town["2"][::-1])) == ("d" in there)


@pytest.mark.parametrize("case", ["oneway=-1", "destination", "no_straight_on"])
def test_the_undirected_model_has_no_one_ways_and_no_turn_rules(case):
    assert agreed_path(CASES[case][0], "1", "2", undirected=True) == DIRECT


@pytest.mark.parametrize(
    ("tags", "slowest", "fastest"),
    [
        ({"maxspeed": "50|80"}, 30, 50),
        ({"maxspeed": "50;80"}, 30, 50),
        ({"maxspeed": "30 mph"}, 31, 48),
        ({"maxspeed": "DE:urban"}, 30, 50),
        ({"maxspeed": "walk"}, 4, 7),
        ({"maxspeed": "0"}, 30, 80),
        ({"maxspeed": "none", "highway": "living_street"}, 5, 20),
    ],
)
def test_a_car_goes_at_a_believable_speed(tags, slowest, fastest):
    route = agreed_route(draw("A--------B", {"AB": {"highway": "primary"} | tags}), "A", "B")
    assert slowest <= 3.6 * route.distance_m / route.duration_s <= fastest


def test_the_users_speeds_change_the_time_and_the_way():
    town = short_cut({"highway": "tertiary", "maxspeed": "50"})
    assert agreed_route(town, "B", "C", speeds={"tertiary": 36}).duration_s == about(60)
    assert agreed_path(town, "1", "2", speeds={"tertiary": 1}) == ROUND


@pytest.mark.parametrize(("barrier", "path"), [("lift_gate", "ABxCD"), ("bollard", None)])
def test_a_barrier_on_the_only_bridge(barrier, path):
    ways = {"AB": {}, "BxC": {"bridge": "yes"}, "CD": {}}
    assert agreed_path(draw("A--BxC--D", ways, nodes={"x": {"barrier": barrier}}), "A", "D") == path


@pytest.mark.parametrize("access", ["destination", "private"])
@pytest.mark.parametrize("mode", MODES.values())
def test_a_home_on_a_restricted_road_is_reached_and_left_by_either_end(access, mode):
    town = short_cut({"access": access})
    assert agreed_path(town, "1", "x", mode=mode) == "1Bx"
    assert agreed_path(town, "x", "2", mode=mode) == "xC2"


def test_a_trip_between_two_private_roads_cuts_through_no_third():
    town = draw(
        """
        A1B-C2D
          | |
          | |
          E-F
        """,
        ways={"A1B": {"access": "private"}, "BEFC": {}, "C2D": {"access": "private"}, "BC": {"access": "private"}},
    )
    assert agreed_path(town, "1", "2") == "1BC2"  # All one estate, so far as the map tells.
    town = draw(
        """
        A1BG-HC2D
           | |
           | |
           E-F
        """,
        ways={"BGEFHC": {}} | {way: {"access": "private"} for way in ("A1B", "GH", "C2D")},
    )
    assert agreed_path(town, "1", "2") == "1BGEFHC2"


def test_a_ferry_takes_its_timetabled_time_and_a_wait():
    ferry = {"highway": None, "route": "ferry", "duration": "00:20"}
    town = draw("A-B------C-D", {"AB": {}, "BC": ferry, "CD": {}}, metres=500)
    assert agreed_route(town, "B", "C").duration_s == about(1200 + 600)


@pytest.mark.parametrize(("highway", "status"), [("residential", "ok"), ("primary", "no_route")])
def test_a_private_gate_admits_walkers_to_a_side_street_but_not_to_a_main_road(highway, status):
    gate = {"barrier": "gate", "access": "private"}
    town = draw("A-x-B", {"AxB": {"highway": highway}}, nodes={"x": gate}, metres=1500)
    assert town.load(mode="walk").route_many([town["A"]], [town["B"]]).status[0] == status


@pytest.mark.parametrize("service", ["parking_aisle", "driveway", "drive-through"])
def test_a_forecourt_is_no_short_cut_and_its_penalty_is_no_part_of_the_time(service):
    forecourt = {"highway": "service", "service": service}
    town = draw(
        "A--B-X\n    1\n     C\n     D", {"ABX": {}, "XCD": {}, "B1C": forecourt}, nodes={"X": SIGNAL}, metres=8
    )
    assert agreed_path(town, "A", "D") == "ABXCD"
    assert agreed_path(town, "A", "D", weight="length") == "AB1CD"
    inside = agreed_route(town, "B", "1")
    assert inside.duration_s == pytest.approx(inside.distance_m / 10 * 3.6, abs=0.01)


@pytest.mark.parametrize(("ring", "letters"), [({"RabR": {"junction": "roundabout"}}, "1MRabRM2"), ({}, "1MRM2")])
def test_no_u_turn_where_two_carriageways_merge(ring, letters):
    carriageway = {"name": "Coast Road", "oneway": "yes"}
    ways = {"LA1M": carriageway, "M2BL": carriageway, "KL": {}, "MR": {}} | ring
    town = draw("   B 2            b\nK L      M------R\n   A 1            a", ways, metres=10)
    assert agreed_path(town, "1", "2") == letters


def test_a_point_beside_a_viaduct_starts_on_the_ground_and_one_on_it_does_not():
    ways = {"AB": {}, "B1C": {"bridge": "viaduct"}, "CDE2F": {}}
    town = draw("A--B---1-------C--D\n       p\n\n    F--2----------E", ways, metres=10)
    assert (town.path("p", "E"), town.path("1", "E")) == ("2E", "1CDE")


def test_an_isochrone_leaves_the_land_beside_a_motorway_to_the_street_there():
    lines = ["A----B" + "-" * 20 + "1" + "-" * 300 + "C", "", " " * 16 + "m" + " " * 63 + "h", "", "", ""]
    motorway = {"highway": "motorway", "oneway": "no"}
    town = draw(
        "\n".join([*lines, " " * 60 + "E" + "-" * 266 + "D"]), {"AB": {}, "B1C": motorway, "CDE": {}}, metres=10
    )
    net = town.load()
    (area,) = net.isochrones(town["A"], minutes=1.5).geometry
    for letter, is_reached in (("1", True), ("m", True), ("h", False)):
        assert area.contains(shapely.Point(town[letter][::-1])) == is_reached
        assert (net.route(town["A"], town[letter]).duration_s < 90) == is_reached
    assert len(area.geoms) == 1
