"""House numbers: mapped, missing and beyond the last."""

import pytest

from tests.geocoding.towns import Atlas, address, street

MILL_ROAD = street("Mill Road", "8", "8B", "20-24", "3;5", "70b", "42-44", "12 1/2")


@pytest.mark.parametrize(
    ("number", "letter"),
    [
        *[("8", "a"), ("8 b", "b"), ("8B", "b"), ("20", "c"), ("22", "c"), ("20-24", "c"), ("20 – 24", "c")],
        *[("3", "d"), ("5", "d"), ("70B", "e"), ("42-44", "f"), ("44", "f"), ("12½", "g"), ("8-10", "a")],
    ],
)
@pytest.mark.parametrize("form", ["{} Mill Road", "Mill Road {}"])
def test_letters_ranges_and_lists(form, number, letter):
    assert MILL_ROAD.at(form.format(number)) == (letter, "house")


def test_the_other_side_of_a_range_is_not_that_house():
    assert MILL_ROAD.find("21 Mill Road").precision == "interpolated"


def test_queens_numbers_are_no_ranges():
    town = street("Northern Boulevard", "203-02", "203-06", "204-01", "203-20")
    assert town.at("203-06 Northern Blvd") == ("b", "house")
    assert town.at("203-04 Northern Blvd")[1] == "interpolated"


def test_a_block_is_part_of_the_number():
    town = street("улица Ленина", "10", "10 к2", "10 к5")
    assert town.at("ул. Ленина, д. 10, корп. 5") == town.at("улица Ленина 10к5") == ("c", "house")


def test_a_flat_may_come_before_the_number():
    assert street("Hornby Street", "108", "777").at("108-777 Hornby St") == ("b", "house")


BOTH_SIDES = Atlas(
    """
    a x b
    A-M-B
    c  yd
    """,
    {"AMB": {"name": "Mill Road"}},
    nodes={key: address(number, "Mill Road") for key, number in {"a": "1", "b": "9", "c": "2", "d": "10"}.items()},
)


def test_a_missing_number_lies_between_its_neighbours_on_its_own_side():
    assert BOTH_SIDES.at("5 Mill Road") == ("x", "interpolated")
    assert BOTH_SIDES.at("8 Mill Road") == ("y", "interpolated")
    assert BOTH_SIDES.find("5 mill rd").label == "5 Mill Road"


def test_a_missing_letter_is_at_its_number_but_is_not_called_a_house():
    assert BOTH_SIDES.at("9a Mill Road") == ("b", "interpolated")


def test_a_number_just_past_the_last_is_near_it():
    assert BOTH_SIDES.at("14 Mill Road") == ("d", "street")
    assert BOTH_SIDES.find("14 Mill Road").label == "near 10 Mill Road"


def test_any_other_number_falls_back_to_the_street():
    assert BOTH_SIDES.at("900 Mill Road") == street("Mill Road").at("5 Mill Road") == ("M", "street")


def test_nothing_is_interpolated_across_kilometres():
    nodes = {"A": address("1", "Long Road"), "B": address("999", "Long Road")}
    assert Atlas("A-M-B", {"AMB": {"name": "Long Road"}}, nodes=nodes, metres=1000).at("501 Long Road") == (
        "M",
        "street",
    )


def test_an_estimate_does_not_claim_its_neighbours_postcode():
    town = street("Mill Road", "1", "9", city="Ely", postcode="CB7 4AA")
    assert town.find("1 Mill Road").label == "1 Mill Road, Ely CB7 4AA"
    assert town.find("5 Mill Road").label == "5 Mill Road, Ely"


def test_fifty_shops_with_one_address_on_a_street_of_many_ways_are_one_match():
    shops = [chr(0x4E00 + number) for number in range(50)]
    picture = "\n".join(["".join(shops[:25]), "".join(shops[25:]), "A-----B-----C-----D-----E"])
    nodes = {shop: address("5", "Mill Road") | {"shop": "yes", "name": f"Shop {shop}"} for shop in shops}
    town = Atlas(picture, {way: {"name": "Mill Road"} for way in ("AB", "BC", "CD", "DE")}, nodes=nodes, metres=4)
    assert town.find("5 Mill Road").precision == "house"
    assert town.find("Mill Road").precision == "street"


def test_a_building_is_believed_rather_than_a_shop_that_gives_its_address():
    nodes = {"a": address("5", "Mill Road") | {"shop": "bakery", "name": "Crumbs"}, "b": address("5", "Mill Road")}
    assert Atlas("a    b\nA----B", {"AB": {"name": "Mill Road"}}, nodes=nodes, metres=100).at("5 Mill Road")[0] == "b"


def test_a_streets_own_number_beats_that_of_a_street_with_the_same_second_name():
    ways = {"AB": {"name": "8th Avenue", "alt_name": "Abingdon Square"}, "CD": {"name": "Abingdon Square"}}
    nodes = {"a": address("11", "8th Avenue"), "b": address("11", "Abingdon Square")}
    assert Atlas("a     b\nA-B C-D", ways, nodes=nodes, metres=100).at("11 Abingdon Sq") == ("b", "house")
    del nodes["b"]
    assert Atlas("a     b\nA-B C-D", ways, nodes=nodes, metres=100).find("11 Abingdon Sq").street == "Abingdon Square"


def test_interpolation_crosses_the_180th_meridian():
    nodes = {"A": address("1", "Date Road"), "B": address("9", "Date Road")}
    town = Atlas("A-M-B", {"AMB": {"name": "Date Road"}}, nodes=nodes, origin=(-16.8, 179.9995))
    assert town.at("5 Date Road") == ("M", "interpolated")
