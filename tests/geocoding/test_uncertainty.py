"""The true spot is within a place's uncertainty, which is no larger than it need be."""

import pytest

from halfway.support.geo import distance_m
from tests.geocoding.towns import Atlas, address, street


def covers(town, text, letter):
    place = town.find(text)
    return distance_m(place.lat, place.lon, *town.town[letter]) <= place.uncertainty_m


def test_a_house_is_sure_and_an_estimate_less_so_the_wider_its_gap():
    nodes = {key: address(number, "Mill Road") for key, number in {"a": "1", "b": "5", "c": "99"}.items()}
    town = Atlas("ab" + " " * 18 + "c\nA" + "-" * 19 + "B", {"AB": {"name": "Mill Road"}}, nodes=nodes)
    house, near, far = (town.find(f"{number} Mill Road").uncertainty_m for number in (1, 3, 51))
    assert house <= 75 < near < far < 1_000


@pytest.mark.parametrize("text", ["Long Road", "50 Long Road"])
def test_a_long_street_takes_in_both_its_ends(text):
    town = Atlas("A-M-B", {"AMB": {"name": "Long Road"}}, metres=1500)
    assert 3_000 <= town.find(text).uncertainty_m <= 3_300


def test_a_number_far_beyond_the_last_may_be_beyond_the_map():
    town = street("Broadway", "100", "120", "140")
    assert town.find("5000 Broadway").uncertainty_m > 5_000 > 500 > town.find("Broadway").uncertainty_m


def test_a_house_far_from_its_neighbours_may_be_misplaced():
    nodes = {key: address(number, "Mill Road") for key, number in {"a": "1", "b": "9", "c": "5"}.items()}
    town = Atlas("axb        c\nA----------B", {"AB": {"name": "Mill Road"}}, nodes=nodes, metres=80)
    assert town.at("5 Mill Road") == ("c", "house")
    assert town.at("5a Mill Road") == ("c", "interpolated")
    assert covers(town, "5 Mill Road", "x")
    assert covers(town, "5a Mill Road", "x")
    assert town.find("3 Mill Road").uncertainty_m < 250


def test_two_spots_of_one_address_are_both_within_it():
    nodes = dict.fromkeys("ab", address("5", "Mill Road"))
    town = Atlas("a    b\nA----B", {"AB": {"name": "Mill Road"}}, nodes=nodes)
    assert covers(town, "5 Mill Road", "a")
    assert covers(town, "5 Mill Road", "b")


def test_a_street_of_that_name_in_another_town_may_have_the_number_too():
    nodes = {"A": address("5", "High Street", city="Ely"), "D": {"place": "village", "name": "Soham"}}
    town = Atlas(
        "AB        CD", {"AB": {"name": "High Street"}, "CD": {"name": "High Street"}}, nodes=nodes, metres=500
    )
    assert town.at("5 High Street") == ("A", "house")
    assert covers(town, "5 High Street", "C")
    assert town.find("5 High Street, Ely").uncertainty_m < 100


def test_the_pieces_of_a_street_in_one_town_are_one_answer_for_a_number():
    ways = {"AB": {"name": "Mill Road"}, "CD": {"name": "Mill Road"}}
    town = Atlas("AB  t  CD", ways, nodes={"t": {"place": "city", "name": "Ely"}}, metres=400)
    assert all(covers(town, "5 Mill Road, Ely", letter) for letter in "AD")


def test_a_town_is_as_uncertain_as_it_is_large():
    nodes = {"A": {"place": "city", "name": "Ashby"}, "B": {"place": "hamlet", "name": "Nook"}}
    town = Atlas("A-B", {"AB": {}}, nodes=nodes)
    assert town.find("Ashby").uncertainty_m >= 3_000 > 1_000 > town.find("Nook").uncertainty_m >= 200


def test_coordinates_are_exact():
    assert street("Mill Road").town.load().geocode("50.0, 8.0").uncertainty_m == 0
