"""A wrong match is worse than none."""

import pytest

from tests.geocoding.towns import Atlas, address, street


@pytest.mark.parametrize("name", ["West 15th Street", "East 14th Street", "West 4th Street", "West 114th Street"])
@pytest.mark.parametrize("number", ["", "5 "])
def test_fuzziness_never_changes_a_number_or_a_direction(name, number):
    assert street(name, "5").suggestions(f"{number}West 14th Street") == [number + name]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("14th Street", "5 West 14th Street"),
        ("Park Avenue", "5 Park Avenue South"),
        ("Park Avenue", "5 Park Street"),
        ("Hill Road", "5 Mill Road"),
        ("Mill Road", "Old Mill Road"),
        ("Mill Road", "5 Old Mill Road"),
        ("Avenue B", "5 Avenue C"),
        ("Weststraße", "Oststraße 5"),
        ("Bergstraße", "Burgstraße 5"),
        ("Maxstraße", "Massstraße 5"),
        ("Pontstraße", "Neue Pontstraße 5"),
        ("Rua Dom Pedro IV", "Rua Dom Pedro V 5"),
        ("Rua Dona Maria", "Rua Dona Maria I 5"),
        ("Rua Ferreira dos Santos", "Rua Santos Ferreira 5"),
        ("Rua João Manoel", "Escadaria da Rua João Manoel"),
        ("Rua", "Rua Anchieta"),
        ("Rua", "Rua Um"),
        ("Rua", "Rua 24"),
        ("Schanz", "An der Schanz"),
        ("Boston Road", "Boston 02134"),
    ],
)
def test_another_street_is_not_taken_for_this_one(name, text):
    assert street(name, "5").refuses(text)


@pytest.mark.parametrize("typo", ["Templergraben", "Templrgraben", "Templerrgraben", "Tenplergraben", "Tepmlergraben"])
def test_one_typo_is_mended(typo):
    assert street("Templergraben", "55").at(f"{typo} 55") == ("a", "house")


def test_two_typos_are_only_suggested():
    assert street("Templergraben", "55").suggestions("Tenplergrabn 55") == ["Templergraben 55"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Handelsstraße", "Händelstraße 14"),
        ("Albert-Mays-Straße", "Albert-Maas-Straße 14"),
        ("Rua da Fonte", "Rua da Ponte"),
        ("Heumarkt", "Neumarkt"),
    ],
)
def test_a_typo_that_may_be_another_name_needs_its_house_or_its_town(name, text):
    town = street(name, "100", city="Lindau")
    assert town.refuses(text)
    assert town.find(f"{text}, Lindau").street == name


def test_a_typo_between_two_names_is_settled_only_by_a_house():
    ways = {"AB": {"name": "Ronheider Berg"}, "CD": {"name": "Ronheider Weg"}}
    nodes = {"A": address("215", "Ronheider Berg", city="Aachen"), "C": address("4", "Ronheider Weg", city="Aachen")}
    town = Atlas("A-B C-D", ways, nodes=nodes)
    assert town.at("Ronheider Beg 215") == ("A", "house")
    assert len(town.suggestions("Ronheider Beg 100, Aachen")) == 2


def test_a_name_that_is_on_the_map_is_no_typo():
    ways = {"AMB": {"name": "Friedenstraße"}, "CD": {"name": "Friesenstraße"}}
    town = Atlas("A-M-B C-D", ways, nodes={"C": address("5", "Friesenstraße")})
    assert town.at("Friedenstraße 5") == ("M", "street")


def test_a_missing_direction_is_ambiguous_even_if_only_one_of_the_houses_is_mapped():
    west, east = "West 34th Street", "East 34th Street"
    nodes = {"a": address("20", west), "b": address("10", east), "c": address("90", east)}
    town = Atlas("a   b c\nA-B---C", {"AB": {"name": west}, "BC": {"name": east}}, nodes=nodes)
    assert {place.street for place in town.candidates("20 34th St")} == {west, east}
    assert town.refuses("70 34th St")
