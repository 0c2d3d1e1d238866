"""What a route says of itself: its notes, its ways and its legs."""

import pytest

from tests.drawing import draw

FERRY = {"highway": None, "route": "ferry"}
RUSH = "no @ (Mo-Fr 07:00-09:00; Sa 10:00-12:00)"
CLOSED = "BC is closed at some times: Mo-Fr 07:00-09:00; Sa 10:00-12:00."


@pytest.mark.parametrize(
    ("mode", "tags", "notes"),
    [
        ("drive", {}, []),
        ("drive", FERRY, ["The route takes a ferry: BC."]),
        ("walk", FERRY | {"name": None}, ["The route takes a ferry."]),
        ("drive", {"toll": "yes", "ref": "A 1"}, ["The route has a toll: BC (A 1)."]),
        ("drive", {"toll": "yes", "toll:motorcar": "no"}, []),
        ("drive", {"toll:hgv": "yes"}, []),
        ("bike", {"toll": "yes"}, []),
        ("bike", {"toll:bicycle": "yes"}, ["The route has a toll: BC."]),
        ("drive", {"motor_vehicle:conditional": RUSH}, [CLOSED]),
        ("walk", {"motor_vehicle:conditional": RUSH}, []),
        ("drive", {"access:conditional": RUSH, "motorcar": "yes"}, []),
        ("drive", {"access:backward:conditional": RUSH}, []),
        ("drive", {"access:conditional": "no @ weight>7.5"}, []),
        ("drive", {"oneway:conditional": "yes @ Su"}, []),
        ("drive", {"oneway:conditional": "-1 @ Su"}, ["BC is one-way in the other direction at some times: Su."]),
    ],
)
def test_notes_on_a_road(mode, tags, notes):
    town = draw("A-B-C-D", {"AB": {}, "BC": tags, "CD": {}})
    net = town.load(mode=mode)
    assert net.route(town["A"], town["D"]).notes == notes
    assert net.route(town["A"], town["B"]).notes == []


def test_a_gate_that_closes_at_night():
    gate = {"barrier": "gate", "access:conditional": "no @ (22:00-06:00)"}
    town = draw("A-B-1-C-D", {"AB": {}, "B1C": {}, "CD": {}}, nodes={"1": gate})
    assert town.route("A", "D").notes == ["A barrier on B1C is closed at some times: 22:00-06:00."]


def test_legs_and_way_ids():
    town = draw("A-B-C\n  E D", {"ABC": {}, "CD": {}, "BE": {}})
    net = town.load()
    route = net.route(town["A"], town["E"], via=[town["D"]])
    assert route.way_ids == [6, 7, 6, 8]
    assert [leg.way_ids for leg in route.legs] == [[6, 7], [7, 6, 8]]
    assert [step for leg in route.legs for step in leg.steps] == route.steps
    assert route.legs[1].duration_s == net.route(town["D"], town["E"]).duration_s
    assert net.route(town["A"], town["A"]).way_ids == []
