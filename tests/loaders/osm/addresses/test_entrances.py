"""Where a trip to an area ends."""

import pytest

from tests.geocoding.towns import Atlas, address

NO_ROAD = {"highway": None, "name": None}
SQUARE = """
    P-n-Q
    |   |
    w x |
    |   |
    S-s-R
    A---B
    """


def area(tags, nodes=None, metres=20, ways=None, **options):
    ways = {"AB": {"name": "Mill Road"}, "PnQRsSwP": NO_ROAD | tags} | (ways or {})
    return Atlas(SQUARE, ways, nodes=nodes, metres=metres, **options)


@pytest.mark.parametrize(
    ("entrances", "letter"),
    [
        ({"n": "main", "s": "yes"}, "n"),
        ({"w": "yes"}, "w"),
        ({"w": "yes", "s": "yes"}, "x"),
        ({"w": "service"}, "x"),
    ],
)
def test_a_building_is_its_main_entrance_or_its_only_one(entrances, letter):
    tags = {"building": "yes", "amenity": "clinic", "name": "Ridge Clinic"} | address("5", "Mill Road")
    town = area(tags, {key: {"entrance": kind} for key, kind in entrances.items()})
    assert town.at("Ridge Clinic")[0] == town.at("5 Mill Road")[0] == letter


PARK = {"leisure": "park", "name": "Great Park"}


def test_a_small_park_is_its_middle():
    assert area(PARK).at("Great Park") == ("x", "place")


def test_a_large_park_is_where_a_street_comes_nearest_to_its_middle():
    town = area(PARK, metres=500, ways={"SR": {"name": "Park Side"}})
    place = town.find("Great Park")
    assert town.letter(place) == "s"
    assert place.uncertainty_m > 2_000


def test_a_large_park_is_entered_by_a_gate_that_a_street_passes():
    town = area(PARK, {"R": {"barrier": "gate"}, "n": {"barrier": "gate"}}, 500, {"SR": {"name": "Park Side"}})
    assert town.at("Great Park") == ("R", "place")


def test_a_large_park_that_no_street_passes_stays_at_its_middle():
    assert area(PARK, metres=500).at("Great Park") == ("x", "place")


@pytest.mark.parametrize("text", ["XQZ", "Northfield Airport", "airport", "XQZ airport", "KXQZ"])
def test_an_airport_is_its_passenger_terminal(text):
    tags = {"aeroway": "aerodrome", "name": "Northfield International Airport", "iata": "XQZ", "icao": "KXQZ"}
    nodes = {"n": {"aeroway": "terminal", "name": "Cargo Centre"}, "s": {"aeroway": "terminal"}}
    town = area(tags, nodes, 700)
    assert town.at(text) == ("s", "place")
    assert town.find(text).uncertainty_m < 200


BOUNDARY = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": "Ashby"}


def test_a_town_is_its_node_and_not_its_outlines_middle():
    assert (
        area({"place": "town", "name": "Ashby"}, {"s": {"place": "town", "name": "Ashby"}}, 900).at("Ashby")[0] == "s"
    )


@pytest.mark.parametrize("role", ["admin_centre", "label"])
def test_a_boundary_is_its_centre(role):
    town = area({}, metres=900, relations=[(BOUNDARY, [("outer", "PnQRsSwP"), (role, "w")])])
    assert town.at("Ashby") == ("w", "place")


def test_a_boundary_with_no_centre_is_the_middle_of_its_addresses():
    picture = "P-----Q\n|    a|\n|     |\nS-----R\nA-B"
    relations = [(BOUNDARY, [("outer", "PQRSP")])]
    nodes = {"a": address("1", "Mill Road")}
    town = Atlas(picture, {"AB": {}, "PQRSP": NO_ROAD}, nodes=nodes, relations=relations, metres=900)
    place = town.find("Ashby")
    assert town.town["a"][1] - place.lon < place.lon - town.town["P"][1]
    assert place.uncertainty_m > 2_000


def test_a_town_of_which_only_a_piece_of_border_is_mapped_is_not_found():
    assert area({}, metres=900, relations=[(BOUNDARY, [("outer", "AB")])]).refuses("Ashby")


def test_a_node_and_the_outline_round_it_are_one_place():
    school = {"amenity": "school", "name": "Hill Academy"}
    assert area(school, {"P": school | {"addr:city": "Ely"}}, 300).at("Hill Academy") == ("x", "place")
