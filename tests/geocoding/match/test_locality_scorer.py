"""Which town an address is in, and whether that is the one that was typed."""

import pytest

from tests.geocoding.towns import Atlas, address, street

PICTURE = """
    a c        b
    AB CD      EF
    """
WAYS = {"AB": {"name": "High Street"}, "CD": {"name": "Mill Road"}, "EF": {"name": "High Street"}}
TWO_TOWNS = Atlas(
    PICTURE,
    WAYS,
    nodes={
        "a": address("5", "High Street", city="Ely", postcode="11111"),
        "c": address("5", "Mill Road", city="Ely", postcode="11111", suburb="Riverside"),
        "b": address("5", "High Street", city="Soham", postcode="22222"),
    },
    metres=350,
)


def test_a_street_in_two_towns_is_ambiguous_and_lists_both():
    labels = {place.label for place in TWO_TOWNS.candidates("5 High Street")}
    assert labels == {"5 High Street, Ely 11111", "5 High Street, Soham 22222"}
    assert len(TWO_TOWNS.candidates("High Street")) == len(TWO_TOWNS.candidates("7 High Street")) == 2


@pytest.mark.parametrize(
    ("text", "letter"),
    [("5 High Street, Ely", "a"), ("5 high st soham", "b"), ("5 High Street 22222", "b"), ("11111, High St 5", "a")],
)
def test_a_town_or_a_postcode_settles_it(text, letter):
    assert TWO_TOWNS.at(text) == (letter, "house")


def test_the_town_may_come_first_without_a_comma():
    assert TWO_TOWNS.find("Soham High Street").label == "High Street, Soham"


@pytest.mark.parametrize("where", [", Soham", " Soham", ", 22222", ", London", " London", ", 33333 London"])
def test_a_street_that_is_only_in_another_town_is_only_suggested(where):
    assert TWO_TOWNS.suggestions(f"5 Mill Road{where}")[0] == "5 Mill Road, Ely 11111"
    assert TWO_TOWNS.refuses(f"Mill Road{where}")


@pytest.mark.parametrize(
    "text",
    ["5 Nowhere Lane, Ely", "Nowhere, Ely", "Nowhere 5, 11111 Ely", "Apt 2, Ely", "Ho 9, Ely", "Ho 9, 11111 Ely"],
)
def test_an_unknown_street_does_not_fall_back_to_its_town(text):
    assert TWO_TOWNS.refuses(text)


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("Soham", "Soham"),
        ("Soham, FL", "Soham"),
        ("22222", "22222, Soham"),
        ("Soham 22222, UK", "22222, Soham"),
        ("Riverside", "Riverside, Ely"),
    ],
)
def test_a_town_or_postcode_that_only_addresses_name_is_a_place(text, label):
    place = TWO_TOWNS.find(text)
    assert (place.label, place.precision) == (label, "place")


UNTAGGED = {"a": address("5", "High Street"), "b": address("5", "High Street")}


def test_the_town_comes_from_the_nearest_settlement():
    settlements = {"B": {"place": "town", "name": "Ely", "name:fr": "Élie"}, "F": {"place": "village", "name": "Soham"}}
    town = Atlas(PICTURE, WAYS, nodes=UNTAGGED | settlements, metres=500)
    assert town.find("5 High Street, Elie").label == "5 High Street, Ely"
    assert town.at("5 High Street, Soham") == ("b", "house")
    assert town.at("Ely") == ("B", "place")


def test_a_boundary_beats_the_nearest_settlement_and_tags_beat_both():
    outline = {"highway": None, "name": None}
    boundary = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": "Ely"}
    town = Atlas(
        """
        P---Q
         acd b
         A---B
        S---R
        """,
        {"AB": {"name": "High Street"}, "PQR": outline, "RSP": outline},
        nodes={
            "a": address("1", "High Street"),
            "c": {"place": "village", "name": "Soham"},
            "d": address("3", "High Street", city="Stuntney"),
            "b": address("9", "High Street"),
        },
        relations=[(boundary, [("outer", "PQR"), ("outer", "RSP")])],
        metres=400,
    )
    towns = [town.find(f"{number} High Street").label.split(", ")[1] for number in (1, 3, 9)]
    assert towns == ["Ely", "Stuntney", "Soham"]


def test_a_map_without_towns_cannot_check_one():
    assert street("Mill Road", "5").at("5 Mill Road, Cambridge") == ("a", "house")


def test_on_a_map_with_towns_a_street_outside_them_all_is_not_in_an_unknown_one():
    nodes = {"A": {"place": "village", "name": "Ely"}}
    town = Atlas(PICTURE, WAYS | {"EF": {"name": "Fen Drove"}}, nodes=nodes, metres=400)
    assert town.find("5 Fen Drove").precision == "street"
    assert town.refuses("5 Fen Drove, Berlin")


def new_york():
    """Thirty houses in a row, of which the first claims to be in Brooklyn, with a diner of that name beside it."""
    houses = [chr(0x4E00 + number) for number in range(30)]
    nodes = {
        key: address(str(2 * n), "5th Avenue", city="New York", postcode="10118") for n, key in enumerate(houses, 1)
    }
    nodes[houses[0]] = address("2", "5th Avenue", city="Brooklyn", postcode="11215")
    nodes["A"] = {"amenity": "restaurant", "name": "Albany"}
    return Atlas(
        f"{''.join(houses)}\nA{'-' * 28}B", {"AB": {"name": "5th Avenue"}}, nodes=nodes, metres=20, origin=(50, 8.004)
    )


NEW_YORK = new_york()


@pytest.mark.parametrize("number", ["50", "51"])
@pytest.mark.parametrize(
    "where", ["Brooklyn", "Brooklyn, NY 11215", "Albany", "Buffalo, New York", "Queens, New York, NY 11375"]
)
def test_a_stray_tag_a_shops_name_or_the_state_does_not_make_another_town_this_one(number, where):
    assert NEW_YORK.refuses(f"{number} 5th Ave, {where}")


def test_a_house_is_still_found_by_its_own_stray_town():
    assert NEW_YORK.find("2 5th Ave, Brooklyn").precision == "house"


@pytest.mark.parametrize("square", [{"highway": "bus_stop"}, {"place": "square"}])
def test_a_square_is_ambiguous_with_a_street_of_its_name_in_another_town(square):
    nodes = {"a": square | {"name": "Marktplatz"}, "c": {"place": "village", "name": "Au"}}
    nodes["b"] = {"place": "village", "name": "Berg"}
    town = Atlas(PICTURE, WAYS | {"EF": {"name": "Marktplatz"}}, nodes=nodes, metres=500)
    assert {place.label for place in town.candidates("Marktplatz")} == {"Marktplatz, Au", "Marktplatz, Berg"}


STALE = Atlas(
    """
    a       b
    AB      CD
    """,
    {"AB": {"name": "Via Copernico"}, "CD": {"name": "Via Copernico"}},
    nodes={
        "a": address("3", "Via Copernico", city="Milano", postcode="20125"),
        "b": address("300", "Via Copernico", city="Milano", postcode="20124"),
    },
    metres=500,
    origin=(45.48, 9.2),
)


@pytest.mark.parametrize("where", ["20124 Milano", "20124", "20199 Milano (MI)", "Milan", "99999 Milano"])
def test_a_mapped_house_beats_a_far_street_that_only_shares_the_postcode(where):
    assert STALE.at(f"Via Copernico 3, {where}") == ("a", "house")


def test_a_postcode_from_another_part_of_the_country_is_evidence_against_a_house():
    assert STALE.refuses("Via Copernico 3, 80121")


def test_a_number_between_houses_of_the_typed_postcode_beats_a_house_of_another():
    nodes = {"a": address("5", "Mill Road", city="Ely", postcode="11111")}
    nodes |= {key: address(n, "Mill Road", city="Ely", postcode="11122") for key, n in {"b": "1", "c": "9"}.items()}
    ways = {"AB": {"name": "Mill Road"}, "CD": {"name": "Mill Road"}}
    town = Atlas(f"a{' ' * 30}bxc\nAB{' ' * 29}C-D", ways, nodes=nodes, metres=100)
    assert town.at("5 Mill Road, Ely 11122") == ("x", "interpolated")
    assert town.find("5 Mill Road, Ely 11122").uncertainty_m > 3_000


QUEENS = street("Union Turnpike", "223-30", city="New York", postcode="11427", state="NY", origin=(40.73, -73.75))


@pytest.mark.parametrize("where", ["Queens, NY", "Oakland Gardens, NY 11427", "NYC", "New York, New York 11427.0"])
def test_a_borough_or_a_postal_town_does_not_lose_the_house(where):
    assert QUEENS.at(f"223-30 Union Tpke, {where}") == ("a", "house")


@pytest.mark.parametrize("where", ["Brooklyn, NY", "New York, CA", "Oakland Gardens", "Texas"])
def test_another_borough_or_state_does(where):
    assert QUEENS.refuses(f"223-30 Union Tpke, {where}")


def test_a_map_without_towns_still_knows_which_large_city_it_is_in():
    town = street("Rua das Flores", "5", origin=(41.15, -8.61))
    assert town.at("Rua das Flores 5, Porto") == town.at("Rua das Flores 5, Gondomar") == ("a", "house")
    assert town.refuses("Rua das Flores 5, Lisboa")


def test_a_zip_code_that_lost_its_zero_is_still_that_code():
    ways = {"AB": {"name": "Main Street"}, "CD": {"name": "Main Street"}}
    nodes = {"A": address("5", "Main Street", postcode="02134"), "D": address("5", "Main Street", postcode="02155")}
    assert Atlas("AB    CD", ways, nodes=nodes, metres=900).at("5 Main St, 2155") == ("D", "house")


def test_a_street_between_two_settlements_may_be_in_either():
    nodes = {"c": {"place": "city", "name": "Ashby"}, "t": {"place": "town", "name": "Corby"}}
    ways = {"AB": {"name": "Fen Road"}, "CD": {"name": "Kiln Road"}}
    town = Atlas("c" + " " * 26 + "AB" + " " * 8 + "tCD", ways, nodes=nodes, metres=250)
    assert town.find("Fen Road, Ashby").street == town.find("Fen Road, Corby").street == "Fen Road"
    assert town.refuses("Kiln Road, Ashby")
