"""Turn restrictions, U-turns and the time that turns take."""

import pytest

from tests.drawing import draw, restriction
from tests.routing.asking import agreed_path, agreed_route

CROSSROADS = """
      N--P
      |  |
    W-X--E
      |
      |
      S
    """
ARMS = {"SX": {}, "XN": {}, "XW": {}, "XE": {}, "NPE": {}}


@pytest.mark.parametrize("relation", [("no_left_turn", "XW"), ("only_straight_on", "XN")])
def test_a_forbidden_turn_is_made_by_going_round_the_block(relation):
    ways = ARMS | {"XN": {"oneway": "yes"}}
    town = draw(CROSSROADS, ways, relations=[restriction(relation[0], "SX", "X", to=relation[1])])
    assert agreed_path(town, "S", "W") == "SXNPEXW"
    assert agreed_path(town, "W", "S") == "WXS"


def test_two_restrictions_that_share_a_connector_bind_only_their_own_traffic():
    town = draw(
        """
        A-B-C--G
          |    |
        D-E-F--H
        """,
        ways={"AB": {}, "BC": {}, "DE": {}, "EF": {}, "BE": {}, "CGHF": {}},
        relations=[restriction("no_u_turn", "AB", "BE", to="DE"), restriction("no_u_turn", "BC", "BE", to="EF")],
    )
    assert agreed_path(town, "A", "D") == "ABCGHFED"
    assert agreed_path(town, "A", "F") == "ABEF"
    assert agreed_path(town, "C", "D") == "CBED"
    assert agreed_path(town, "C", "F", weight="length") == "CGHF"
    assert agreed_path(town, "D", "A") == "DEBA"


def test_a_trip_may_start_or_end_inside_a_restriction_through_a_way():
    town = draw(
        "A-B-1-C-D", {"AB": {}, "B1C": {}, "CD": {}}, relations=[restriction("no_straight_on", "AB", "B1C", to="CD")]
    )
    assert agreed_path(town, "A", "1") == "AB1"
    assert agreed_path(town, "1", "D") == "1CD"


def test_a_car_makes_no_u_turn_where_there_is_a_block_to_go_round():
    town = draw(
        """
          W
          |
        S-X-Y-------P
            |       |
            R-------Q
        """,
        ways={"SX": {}, "XW": {}, "XY": {}, "YPQRY": {"oneway": "yes"}},
        relations=[restriction("no_left_turn", "SX", "X", to="XW")],
    )
    assert agreed_path(town, "S", "W") == "SXYPQRYXW"


def test_a_car_turns_round_at_a_dead_end_and_pays_for_it():
    ways = {"SX": {}, "XW": {}, "XN": {}}
    town = draw(CROSSROADS, ways, relations=[restriction("no_left_turn", "SX", "X", to="XW")])
    route = agreed_route(town, "S", "W")
    assert town.letters(route) == "SXNXW"
    assert route.duration_s > town.route("S", "N").duration_s + town.route("N", "W").duration_s + 10


def test_a_car_turns_round_where_the_only_way_on_never_leads_back():
    ways = {"SX": {}, "XW": {}, "XN": {}, "NP": {"oneway": "yes"}}
    town = draw(CROSSROADS, ways, relations=[restriction("no_left_turn", "SX", "X", to="XW")])
    assert agreed_path(town, "S", "W") == "SXNXW"


def test_via_places_are_visited_in_order_and_the_legs_add_up():
    town = draw(CROSSROADS, ARMS)
    net = town.load()
    route = net.route(town["S"], town["W"], via=[town["P"], town["E"]])
    legs = [net.route(town[start], town[end]) for start, end in ("SP", "PE", "EW")]
    assert town.letters(route).endswith("PEXW")
    assert route.distance_m == pytest.approx(sum(leg.distance_m for leg in legs))
    assert route.duration_s == pytest.approx(sum(leg.duration_s for leg in legs))
    assert [(place.lat, place.lon) for place in route.via] == [town["P"], town["E"]]


STAR = """
      N

    W X E

      S
    """


def delay_s(start, end, tags=(), nodes=None, mode="drive"):
    """Return how much longer a trip across X takes than its two halves."""
    town = draw(STAR, {"SXN": {}, "WXE": dict(tags)}, nodes=nodes)
    net = town.load(mode=mode)
    whole, *halves = (net.route(town[a], town[b]).duration_s for a, b in (start + end, start + "X", "X" + end))
    return whole - sum(halves)


def test_a_turn_takes_longer_than_going_straight_on():
    assert 0 < delay_s("S", "N") < 2 < delay_s("S", "E") < 10
    assert delay_s("S", "E", mode="walk") == pytest.approx(0)


def test_the_lesser_road_gives_way():
    main = {"highway": "primary"}
    assert delay_s("S", "N", main) > delay_s("W", "E", main) + 2


def test_a_signal_is_worth_a_small_detour():
    ways = {"AxB": {}, "ACDB": {}}
    picture = "A---x---B\nC-------D"
    assert agreed_path(draw(picture, ways, metres=20), "A", "B") == "AxB"
    assert agreed_path(draw(picture, ways, nodes={"x": {"highway": "traffic_signals"}}, metres=20), "A", "B") == "ACDB"
