import pytest

from tests.drawing import draw
from tests.loaders.osm.drawn import Loaded

SIGNAL = {"highway": "traffic_signals"}
PRIVATE_GATE = {"barrier": "gate", "access": "private"}


def waits_s(picture, ways, nodes, *trips):
    """Return how much longer each trip, a string of directed edges, takes for the tags on the nodes."""
    plain, tagged = (Loaded(draw(picture, ways, nodes=tags, metres=10)) for tags in ({}, nodes))
    return [round(tagged.duration_s(*trip.split()) - plain.duration_s(*trip.split()), 6) for trip in trips]


def test_a_bollard_parts_the_road_for_cars_but_not_for_bikes():
    town = draw("A B C", ways={"ABC": {}}, nodes={"B": {"barrier": "bollard"}})
    streets = Loaded(town).streets
    assert len(set(streets.ends.ravel())) == 4
    assert streets.junction_osm_id[streets.ends].tolist() == [[1, 2], [2, 3]]
    assert Loaded(town, "bike").edges == ["ABC"]


def test_a_barrier_on_a_junction_parts_every_road_there():
    town = draw("A B C\n  D", ways={"ABC": {}, "BD": {}}, nodes={"B": {"barrier": "block"}})
    assert Loaded(town).streets.junction_count == 6


def test_a_lift_gate_costs_time_once_in_each_direction():
    gate = {"B": {"barrier": "lift_gate"}}
    assert waits_s("A B C", {"ABC": {}}, gate, "ABC", "CBA") == [15, 15]
    assert waits_s("A B C", {"AB": {}, "BC": {}}, gate, "AB BC", "CB BA") == [15, 15]


def test_a_private_gate_restricts_the_shorter_side():
    assert Loaded(draw("A     B C", ways={"ABC": {}}, nodes={"B": PRIVATE_GATE})).restricted == {"BC"}


def test_a_private_gate_to_a_private_road_restricts_nothing_more():
    town = draw("A B     C", ways={"AB": {}, "BC": {"access": "private"}}, nodes={"B": PRIVATE_GATE})
    assert Loaded(town).restricted == {"BC"}


def test_a_private_gate_at_the_mouth_of_a_driveway_leaves_the_street_open():
    town = draw("A B C\n\n\n  D", ways={"ABC": {}, "BD": {"highway": "service"}}, nodes={"B": PRIVATE_GATE})
    assert Loaded(town).restricted == {"BD"}


@pytest.mark.parametrize(("direction", "expected"), [("forward", [12, 0]), ("backward", [0, 12]), (None, [12, 12])])
def test_a_signal_holds_up_those_whom_it_faces(direction, expected):
    signal = {"B": SIGNAL | {"traffic_signals:direction": direction}}
    assert waits_s("A      B      C", {"ABC": {}}, signal, "ABC", "CBA") == expected


def test_a_stop_sign_without_a_direction_faces_the_nearer_junction():
    assert waits_s("A      B C", {"ABC": {}}, {"B": {"highway": "stop"}}, "ABC", "CBA") == [5, 0]


def test_the_signals_on_every_side_of_a_crossing_are_one_wait():
    picture = "A      1 B 2      C\n         3\n         D"
    trips = "A1B B2C", "C2B B1A", "A1B B3D"
    assert waits_s(picture, {"A1B2C": {}, "B3D": {}}, dict.fromkeys("123B", SIGNAL), *trips) == [12, 12, 12]


def test_crossing_a_dual_carriageway_is_one_wait_and_the_next_crossing_another():
    picture = "A      B C        D\n       E F"
    ways = {"ABCD": {}, "BE": {}, "CF": {}}
    assert waits_s(picture, ways, dict.fromkeys("BCD", SIGNAL), "AB BC", "AB BC CD") == [12, 24]


def test_a_signal_beside_a_junction_holds_up_both_directions():
    assert waits_s("A      B 1      C", {"AB": {}, "B1C": {}}, {"1": SIGNAL}, "AB B1C", "C1B BA") == [12, 12]
