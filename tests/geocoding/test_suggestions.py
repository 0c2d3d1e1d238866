"""Suggestions for a text that is still being typed."""

import pytest

from tests.geocoding.towns import Atlas, address

TOWN = Atlas(
    """
    a b k  s  m
    A---------B
    C---------D
    """,
    {"AB": {"name": "Mill Road"}, "CD": {"name": "West Milton Street"}},
    nodes={
        "a": address("5", "Mill Road", city="Ely"),
        "b": address("7", "Mill Road", city="Ely"),
        "k": {"tourism": "museum", "name": "Millennium Gallery"},
        "s": {"shop": "bakery", "name": "Millie's"},
        "m": {"shop": "bakery", "name": "Crumbs"},
    },
)


def titles(text, count=5):
    return [place.label.split(",")[0] for place in TOWN.geocoder.suggest(text, count)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mil", ["Millennium Gallery", "Mill Road", "Millie's", "West Milton Street"]),
        ("5 mill r", ["5 Mill Road"]),
        ("mill r 7", ["7 Mill Road"]),
        ("w milton", ["West Milton Street"]),
        ("gall", ["Millennium Gallery"]),
        ("5 Mill Road, E", ["5 Mill Road"]),
        ("5 Mill Raod", ["5 Mill Road"]),
    ],
)
def test_the_start_of_a_name_or_of_any_of_its_words_is_enough(text, expected):
    assert titles(text) == expected


@pytest.mark.parametrize("text", ["", ",", ", mil", "zzz", "5 mill r, Soh", "9" * 400, "99999999 zz"])
def test_nothing_is_suggested_for_nothing(text):
    assert titles(text) == []


def test_suggestions_are_limited_and_lead_back_to_themselves():
    places = TOWN.geocoder.suggest("mil", 2)
    assert [TOWN.find(place.label) for place in places] == places
    assert len(places) == 2
