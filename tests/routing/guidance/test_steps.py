"""Steps that a person can follow."""

import numpy as np
import pytest

import halfway
from tests.drawing import draw, restriction

NAMELESS = {"name": None}
FOOTWAY = {"highway": "footway", "name": None}
SIDEWALK = FOOTWAY | {"footway": "sidewalk"}


def told(town, start, end, **options):
    """Return the instructions between setting off and arriving."""
    return [step.instruction for step in town.route(start, end, **options).steps[1:-1]]


STAR = """
    A   B   C



    D   X   E



     F     G
        S
    """


@pytest.mark.parametrize(
    ("end", "words"),
    [("B", "Continue"), ("C", "Bear right"), ("D", "Turn left"), ("E", "Turn right"), ("F", "Turn sharp left")],
)
def test_a_turn_is_told_by_its_angle(end, words):
    town = draw(STAR, {f"X{letter}": {} for letter in "ABCDEFGS"})
    assert told(town, "S", end) == [f"{words} onto X{end}"]


@pytest.mark.parametrize("origin", [(50.0, 8.0), (-16.8, 179.999), (78.2, 15.6)])
def test_each_step_has_its_street_and_its_stretch(origin):
    route = draw("A---B\n    |\n    C", {"AB": {}, "BC": {}}, origin=origin).route("A", "C")
    assert [(step.name, step.instruction, round(step.distance_m)) for step in route.steps] == [
        ("AB", "Head east on AB", 200),
        ("BC", "Turn right onto BC", 100),
        ("BC", f"Arrive at {route.destination.label}", 0),
    ]


@pytest.mark.parametrize(
    ("tags", "name", "words"),
    [
        ({"name": "Mill Road", "ref": "B 1"}, "Mill Road", "Turn right onto Mill Road (B 1)"),
        ({"name": None, "ref": "B 1;E 40"}, "B 1;E 40", "Turn right onto B 1, E 40"),
        ({"name": "{side} <b>"}, "{side} <b>", "Turn right onto {side} <b>"),
        ({"name": None, "highway": "service"}, "", "Turn right onto the service road"),
        (NAMELESS, "", "Turn right"),
    ],
)
def test_a_road_goes_by_its_name_its_number_or_its_kind(tags, name, words):
    step = draw("A-B\n  C", {"AB": {}, "BC": tags}).route("A", "C").steps[1]
    assert (step.name, step.instruction) == (name, words)


def test_following_one_street_takes_no_words_but_where_it_turns_off():
    mill = {"name": "Mill Road"}
    town = draw("A-B-C-D\n  E F\n    G-H", {"AB": mill, "BC": mill, "CFGH": mill, "BE": {}, "CD": {}})
    assert told(town, "A", "H") == ["Turn right to stay on Mill Road"]


def test_a_fork_says_which_side_to_keep():
    town = draw("            C\nA-----B\n            D", {"AB": {}, "BC": {}, "BD": {}})
    assert told(town, "A", "C") + told(town, "A", "D") == ["Keep left onto BC", "Keep right onto BD"]


def test_a_nameless_ramp_says_where_it_leads():
    town = draw(
        """
        A-----B---------C
                   D
        E---------------F------G
        """,
        ways={
            "ABC": {"highway": "motorway"},
            "BDF": {"highway": "motorway_link", "oneway": "yes"} | NAMELESS,
            "EFG": {"highway": "motorway", "ref": "A 4"} | NAMELESS,
        },
    )
    assert told(town, "A", "G") == ["Take the exit on the right towards A 4", "Merge onto A 4"]


ROUNDABOUT = """
        N
        c
         x y
    W d   b E

        a
        S
    """


@pytest.mark.parametrize(("end", "exit_taken"), [("E", "1st"), ("N", "2nd"), ("W", "3rd"), ("y", "2nd")])
@pytest.mark.parametrize("ring", [["abxcda"], ["ab", "bxc", "cda"]])
def test_roundabout_exits_are_counted_without_the_driveways(ring, end, exit_taken):
    arms = {"Sa": {}, "bE": {}, "cN": {}, "dW": {}, "xy": {"highway": "service"}}
    town = draw(ROUNDABOUT, arms | {way: {"junction": "roundabout"} for way in ring}, metres=10)
    (arm,) = (way for way in arms if end in way)
    assert told(town, "S", end) == [f"Enter the roundabout and take the {exit_taken} exit onto {arm}"]
    step = town.route("S", end).steps[1]
    assert (step.name, step.maneuver, (step.lat, step.lon)) == (arm, "roundabout", pytest.approx(town["a"]))


def test_a_road_that_only_enters_a_roundabout_is_no_exit():
    ways = {"Sa": {}, "Eb": {"oneway": "yes"}, "cN": {}, "abxcda": {"junction": "roundabout"}}
    town = draw(ROUNDABOUT, ways, metres=10)
    assert told(town, "S", "N")[0] == "Enter the roundabout and take the 1st exit onto cN"
    assert told(town, "S", "d") == ["Enter the roundabout"]
    assert told(town, "S", "x") == ["Enter the roundabout"]
    assert told(town, "b", "N") == ["Leave the roundabout onto cN"]


def test_a_u_turn_at_a_dead_end():
    relation = restriction("no_left_turn", "SX", "X", to="XD")
    town = draw(STAR, {"SX": {}, "XB": {}, "XD": {}}, relations=[relation])
    assert told(town, "S", "D") == ["Continue onto XB", "Make a U-turn on XB", "Turn right onto XD"]


@pytest.mark.parametrize(
    ("metres", "words"),
    [(15, ["Make a U-turn on Park Avenue"]), (80, ["Turn left onto BC", "Turn left onto Park Avenue"])],
)
def test_crossing_to_the_other_carriageway_is_a_u_turn(metres, words):
    avenue = {"name": "Park Avenue", "oneway": "yes"}
    assert told(draw("D-----C\nA-----B", {"AB": avenue, "BC": {}, "CD": avenue}, metres=metres), "A", "D") == words


STAGGERED = "A---------B\n          C---------D"


@pytest.mark.parametrize(
    ("link", "metres", "words"),
    [
        ({}, 4, ["Continue onto CD"]),
        (NAMELESS, 12, ["Continue onto CD"]),
        ({}, 12, ["Turn right onto BC", "Turn left onto CD"]),
        (NAMELESS, 25, ["Turn right", "Turn left onto CD"]),
    ],
)
def test_a_jog_of_a_few_metres_is_no_step(link, metres, words):
    assert told(draw(STAGGERED, {"AB": {}, "BC": link, "CD": {}}, metres=metres), "A", "D") == words


def test_steps_and_pushing_are_told_however_short():
    town = draw(STAGGERED, {"AB": {}, "BC": FOOTWAY | {"highway": "steps"}, "CD": {}}, metres=4)
    assert told(town, "A", "D", mode="walk") == ["Turn right onto the steps", "Turn left onto CD"]
    town = draw(STAGGERED, {"AB": {}, "BC": FOOTWAY, "CD": {}}, metres=4)
    assert told(town, "A", "D", mode="bike") == ["Turn right onto the path, pushing the bike", "Turn left onto CD"]


@pytest.mark.parametrize(("metres", "words"), [(50, []), (100, ["Continue straight on", "Continue onto Mill Road"])])
def test_a_short_gap_in_a_streets_name_goes_without_saying(metres, words):
    mill = {"name": "Mill Road"}
    assert told(draw("A-B-C-D", {"AB": mill, "BC": NAMELESS, "CD": mill}, metres=metres), "A", "D") == words


def test_a_ferry_is_told():
    ferry = {"highway": None, "route": "ferry", "name": "Harbour Line"}
    town = draw("A-B---C-D", {"AB": {}, "BC": ferry, "CD": {}})
    assert told(town, "A", "D") == ["Take the ferry on Harbour Line", "Continue onto CD"]


@pytest.mark.parametrize("origin", [(50.0, 8.0), (-16.8, 179.999), (78.2, 15.6)])
@pytest.mark.parametrize("street", [{}, {"foot": "use_sidepath"}])
def test_sidewalks_and_crossings_go_by_the_street_beside_them(street, origin):
    town = draw(
        """
        A-----------X-----------B
        a----------b|c
                    ||
                    ||
                    ||
                    ||
                    Yd----------e
        """,
        ways={"AXB": street, "XY": street, "ab": SIDEWALK, "bc": FOOTWAY | {"footway": "crossing"}, "cd": SIDEWALK}
        | {"de": SIDEWALK},
        metres=10,
        origin=origin,
    )
    steps = town.route("a", "e", mode="walk").steps[:-1]
    assert [step.instruction for step in steps] == ["Head east on AXB", "Turn right onto XY", "Turn left onto the path"]


def test_a_sidewalk_on_a_map_with_no_named_street_stays_nameless():
    route = draw("A---B\na---b", {"AB": NAMELESS, "ab": SIDEWALK}, metres=10).route("a", "b", mode="walk")
    assert route.steps[0].instruction == "Head east on the path"


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_real_steps_add_up_to_their_route(mode):
    net = halfway.load("sample", mode=mode, cache=False)
    for origin, via, destination in np.random.default_rng(0).uniform((60.166, 24.937), (60.174, 24.952), (40, 3, 2)):
        route = net.route(origin, destination, via=[via])
        assert sum(step.distance_m for step in route.steps) == pytest.approx(route.distance_m)
        assert sum(step.duration_s for step in route.steps) == pytest.approx(route.duration_s)
        assert sum(step.instruction.startswith("Arrive") for step in route.steps) == 2
        for leg in route._itinerary.leg_steps():
            points = [tuple(leg.line[point]) for point in leg.first_points()]
            assert points == [(step.lon, step.lat) for step in leg.steps]


@pytest.mark.parametrize(
    ("end", "maneuver", "modifier"),
    [
        ("B", "new name", "straight"),
        ("C", "turn", "slight right"),
        ("D", "turn", "left"),
        ("E", "turn", "right"),
        ("F", "turn", "sharp left"),
    ],
)
def test_steps_have_osrms_words_and_their_positions(end, maneuver, modifier):
    town = draw(STAR, {f"X{letter}": {} for letter in "ABCDEFGS"}, origin=(-16.8, 179.999))
    steps = town.route("S", end).steps
    assert [(step.maneuver, step.modifier) for step in steps] == [
        ("depart", "straight"),
        (maneuver, modifier),
        ("arrive", "straight"),
    ]
    assert np.allclose([(step.lat, step.lon) for step in steps], [town["S"], town["X"], town[end]], rtol=0, atol=1e-7)


@pytest.mark.parametrize(("start", "end", "compass"), [("1", "2", "east"), ("2", "D", "south"), ("2", "A", "north")])
def test_the_first_step_names_the_direction_in_which_the_trip_sets_off(start, end, compass):
    town = draw("B-1-C\n|   2\nA   D", {"ABCD": {}})
    assert town.route(start, end).steps[0].instruction == f"Head {compass} on ABCD"


@pytest.mark.parametrize(
    ("one", "other", "is_same"),
    [
        ("Hauptstraße", "Hauptstr.", True),
        ("North Main Street", "N Main St", True),
        ("Auto-Estrada do Norte", "Autoestrada do Norte", True),
        ("Rua de São João", "Rua Sao Joao", True),
        ("North Main Street", "South Main Street", False),
        ("West 14th Street", "West 15th Street", False),
        ("Park Lane", "Park Road", False),
    ],
)
def test_a_new_spelling_is_no_step(one, other, is_same):
    town = draw("A-B-C", {"AB": {"name": one}, "BC": {"name": other}})
    assert told(town, "A", "C") == ([] if is_same else [f"Continue onto {other}"])


@pytest.mark.parametrize(
    ("ramp", "junction", "words"),
    [
        ({"destination": "Köln;Bonn", "destination:ref": "A 4"}, {}, "the exit on the right towards A 4: Köln, Bonn"),
        ({"destination:street": "Mill Road"}, {"ref": "12a"}, "exit 12a on the right towards Mill Road"),
        ({"junction:ref": "7"}, {"ref": "7;8", "exit_to": "Bonn"}, "exit 7 on the right towards Bonn"),
        ({"destination:backward": "Aachen"}, {}, "the exit on the right towards EFG"),
    ],
)
def test_an_exit_is_told_by_its_signs(ramp, junction, words):
    motorway, link = {"highway": "motorway"}, {"highway": "motorway_link", "oneway": "yes"} | NAMELESS
    town = draw(
        "A-----B---------C\n           D\nE---------------F------G",
        ways={"ABC": motorway, "BDF": link | ramp, "EFG": motorway},
        nodes={"B": {"highway": "motorway_junction"} | junction},
    )
    route = town.route("A", "G")
    assert route.steps[1].instruction == f"Take {words}"
    assert [(step.maneuver, step.modifier) for step in route.steps[1:-1]] == [
        ("off ramp", "slight right"),
        ("merge", "slight right"),
    ]


def test_a_ramp_onto_a_motorway():
    link = {"highway": "motorway_link", "destination": "Bonn"} | NAMELESS
    town = draw("A-B-C\n  D---E", {"ABC": {}, "BD": link, "DE": {"highway": "motorway"}})
    step = town.route("A", "E").steps[1]
    assert (step.maneuver, step.instruction) == ("on ramp", "Take the ramp on the right towards Bonn")


@pytest.mark.parametrize(("end", "side"), [("L", "left"), ("R", "right"), ("Z", "straight"), ("B", "straight")])
def test_the_arrival_says_on_which_side_the_place_lies(end, side):
    assert draw("  L\nA---B Z\n  R", {"AB": {}}).route("A", end).steps[-1].modifier == side


@pytest.mark.parametrize(
    ("highway", "one", "other", "words"),
    [
        ("primary", (None, "IP1"), (None, "IP 1"), []),
        ("primary", ("Mill Road", "B 1"), (None, "B 1"), []),
        ("primary", (None, "B 1"), ("Mill Road", "B 1"), ["Continue onto Mill Road (B 1)"]),
        ("motorway", (None, "A 4"), ("Rhine Bridge", "A 4"), []),
        ("motorway", (None, "A 4"), (None, "A 44"), ["Continue onto A 44"]),
    ],
)
def test_following_a_numbered_road(highway, one, other, words):
    ways = {way: {"highway": highway, "name": name, "ref": ref} for way, (name, ref) in (("AB", one), ("BC", other))}
    assert told(draw("A-B-C", ways), "A", "C") == words
