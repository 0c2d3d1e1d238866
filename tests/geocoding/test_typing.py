"""One house, typed in all the ways that people do."""

import pytest

from tests.geocoding.towns import Atlas, address, street

MILL_ROAD = street("Mill Road", "3", "5", city="Cambridge")


@pytest.mark.parametrize(
    "text",
    [
        "5 Mill Road",
        "Mill Road 5",
        "Mill Road, 5",
        "5, Mill Road",
        "  5   MILL   rd.  ",
        "５ Mill Road",
        "No. 5 Mill Road",
        "5 Mill Road, Apt 2",
        "5 Mill Road Apt 3",
        "5 Mill Road #3",
        "5 Mill Road 3F",
        "Flat 3, 5 Mill Road",
        "3/5 Mill Road",
        "5 Mill Road, 3rd floor",
        "5 Mill Road\nCambridge\nCB1 2AB",
        "5 Mill Road, 02139",
        "5 Mill Road, MA",
        "5 Mill Road, Cambridge, Massachusetts 02139-4307, USA",
        "5 Mill Road Cambridge United Kingdom",
        "5 Mill Road, Petersfield, Cambridge, Cambridgeshire",
        "5 Mill Road, Cambrige",
        "5 Mill Road between King St and Queen St",
        "Cambridge, Mill Road 5",
        "Acme Ltd, 5 Mill Road, Cambridge",
        "5 Mill Raod",
        "5 Mlil Road",
        "5 Mill",
    ],
)
def test_order_case_flats_and_what_the_map_lacks_do_not_matter(text):
    assert MILL_ROAD.at(text) == ("b", "house")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("North Saint Anne Street", "5 N St Anne St"),
        ("N St Anne St", "5 North Saint Anne Street"),
        ("West 41st Street", "5 W 41ST ST"),
        ("West 41st Street", "5 WEST   41 STREET"),
        ("West 41st Street", "5 West Forty-First St."),
        ("West 12th Avenue", "5 12th Ave W"),
        ("5th Avenue", "5 Fifth Ave"),
        ("Fifth Avenue", "5 5 AVENUE"),
        ("Broadway", "5 Broadway USA"),
        ("King's Road", "5 Kings Rd"),
        ("Hauptstraße", "Hauptstr. 5"),
        ("Hauptstraße", "Hauptstrasse 5"),
        ("Hauptstraße", "haupt str.5"),
        ("Austraße", "Austr. 5"),
        ("Jülicher Straße", "Juelicher Str 5"),
        ("Jülicher Straße", "Julicherstrasse 5, 3. OG links"),
        ("Avenue de la Gare", "5 av. de la Gare"),
        ("Boulevard Saint-Michel", "5, bd St Michel"),
        ("Calle de Alcalá", "C/ Alcala, 5, 3º B"),
        ("Rua de Santa Catarina", "R. Sta. Catarina, nº 5, 2º Esq."),
        ("Piazza San Marco", "P.zza S. Marco 5"),
        ("Prinsengracht", "Prinsengr. 5"),
        ("Drottninggatan", "Drottningg. 5"),
        ("Søndre gate", "Sondre gt. 5"),
        ("Töölönlahdenkatu", "Toolonlahdenkatu 5"),
        ("Töölönlahdenkatu", "töölönlahdenk. 5 A 12"),
        ("улица Ленина", "ул. Ленина 5"),
        ("улица Ленина", "Ленина ул., д. 5, кв. 3"),
        ("улица Ленина", "ulitsa Lenina 5"),
        ("Большая Садовая улица", "Садовая Б. ул., 5"),
        ("проспект Мира", "пр-т Мира, 5"),
        ("Οδός Ερμού", "ΟΔΟΣ ΕΡΜΟΥ 5"),
        ("شارع النيل", "شارع النيل ٥"),
        ("南京东路", "南京东路5号"),
    ],
)
def test_abbreviations_accents_and_scripts(name, text):
    assert street(name, "3", "5").at(text) == ("b", "house")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("West 41st Street", "W 41ST ST"),
        ("North Saint Anne Street", "N St Anne St"),
        ("Avenue de la Gare", "av. de la Gare"),
        ("Töölönlahdenkatu", "Toolonlahdenkatu"),
        ("Töölönlahdenkatu", "Toolonlahdnkatu"),
    ],
)
def test_a_street_alone_is_its_middle(name, text):
    assert street(name).at(text) == ("M", "street")


def test_a_street_answers_to_its_other_names():
    town = street("Unioninkatu", "36", road={"name:sv": "Unionsgatan", "alt_name": "Liittokatu;Yhdyskatu"})
    for text in ("Unionsgatan 36", "Liittokatu 36", "Yhdyskatu 36"):
        assert town.find(text).label == "Unioninkatu 36"


def test_a_state_in_the_maps_own_tags_is_no_street():
    town = street("Robson Street", "800", city="Vancouver", province="BC")  # Which is also short for a beco.
    assert town.at("800 Robson St, Vancouver, BC V6Z 3B7") == ("a", "house")
    assert town.at("800 Robson St, BC") == ("a", "house")


CROSSING = Atlas(
    """
      N
    W-X-Y-E
      S T
    """,
    {"WXYE": {"name": "West 34th Street"}, "NXS": {"name": "Broadway"}, "YT": {"name": "5th Avenue"}},
    nodes={"T": address("1", "5th Avenue")},
)


@pytest.mark.parametrize(
    ("text", "letter"),
    [
        ("Broadway & W 34th St", "X"),
        ("w 34 st and broadway", "X"),
        ("corner of Broadway and West 34th", "X"),
        ("Broadway / W 34th St", "X"),
        ("34th at Fifth", "Y"),
    ],
)
def test_crossings(text, letter):
    assert CROSSING.at(text) == (letter, "place")


@pytest.mark.parametrize(
    "text", ["Broadway & 5th Avenue", "Broadway & W 35th St", "Broadway & E 34th St", "Broadway E 34th St"]
)
def test_streets_that_do_not_meet_have_no_crossing(text):
    assert CROSSING.refuses(text)
