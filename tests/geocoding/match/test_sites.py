"""Named places."""

import pytest

from tests.geocoding.towns import Atlas, address

NAMES = {"alt_name": "Nykytaide", "official_name": "Museum of Now", "short_name": "MoN", "name:ru": "Киасма"}
TOWN = Atlas(
    """
    k  s  t  e  h  r  c  o
    A--------------------B
    l  q  m  p  f  u  x  n
    C--------------------D
    """,
    {"AB": {"name": "Mill Road"}, "CD": {"name": "High Street"}},
    nodes={
        "k": {"tourism": "museum", "name": "Kiasma"} | NAMES,
        "s": {"highway": "bus_stop", "name": "Kiasma"},
        "t": {"place": "city", "name": "Aachen"},
        "e": {"tourism": "attraction", "name": "Empire State Building"},
        "h": {"tourism": "hotel", "name": "Hotel Berlin"},
        "r": {"amenity": "townhall", "name": "Aachener Rathaus"},
        "c": {"amenity": "school", "name": "St. Mary's School"},
        "o": {"shop": "supermarket", "name": "Lidl"} | address("9", "Mill Road"),
        "l": {"shop": "supermarket", "name": "Lidl"} | address("2", "High Street"),
        "q": {"railway": "station", "name": "Aachen"},
        "m": {"shop": "bakery", "name": "Crumbs"},
        "p": {"leisure": "park", "name": "Stadtgarten"},
        "f": {"place": "country", "name": "Ruritania"},
        "u": {"amenity": "restaurant", "name": "Aachener Hof"},
        "x": {"railway": "station", "name": "Rothe Erde"},
    },
)


@pytest.mark.parametrize(
    ("text", "letter"),
    [
        *[(text, "k") for text in ("Kiasma", "kiasam", "Kiasma, Aachen", "Aachen Kiasma", *NAMES.values())],
        *[("saint marys school", "c"), ("Stadtgarten", "p"), ("Rothe Erde", "x"), ("Aachen", "t")],
        ("Crumbs, Aachen", "m"),  # And not the station called Aachen, which is near Crumbs.
    ],
)
def test_places_are_found_by_any_of_their_names(text, letter):
    assert TOWN.at(text) == (letter, "place")


@pytest.mark.parametrize(
    ("text", "letter"),
    [
        *[("Kiasma museum", "k"), ("Rothe Erde station", "x"), ("Aachen Bahnhof", "q"), ("Berlin Hotel", "h")],
        *[("empire state", "e"), ("Rathaus", "r"), ("rathaus aachen", "r")],
    ],
)
def test_what_a_place_is_and_its_town_may_be_added_or_left_out(text, letter):
    assert TOWN.at(text) == (letter, "place")


@pytest.mark.parametrize(
    "text",
    [
        "Berlin",
        "Kiasma hotel",
        "Hof",
        "museum",
        "Kölner Rathaus",
        "Rathaus, Köln",
        "Kiasma Espoo",
        "Ruritania",
        "Crumbs 153a",
    ],
)
def test_part_of_a_name_another_kind_another_town_or_a_country_is_no_match(text):
    assert TOWN.refuses(text)


def test_a_chain_is_ambiguous_until_its_street_is_given():
    labels = {place.label for place in TOWN.candidates("Lidl")}
    assert labels == {"Lidl, 9 Mill Road, Aachen", "Lidl, 2 High Street, Aachen"}
    assert TOWN.at("lidl mill rd") == TOWN.at("Lidl, 9 Mill Road") == ("o", "place")


@pytest.mark.parametrize(
    ("text", "label"), [("Kiasma", "Kiasma"), ("Kauppatori", "Kauppatori"), ("Senate Square", "Senaatintori")]
)
def test_the_samples_sights(helsinki, text, label):
    assert helsinki.geocode(text).label == f"{label}, Helsinki"


SIGHTS = Atlas(
    """
    g  p  c  b  r  h  t
    A-----------------B
    """,
    {"AB": {"name": "High Street"}},
    nodes={
        "g": {"tourism": "museum", "name": "Solomon R. Guggenheim Museum"},
        "p": {"amenity": "restaurant", "name": "Parisi"},
        "c": {"amenity": "restaurant", "name": "Canton"},
        "b": {"tourism": "attraction", "name": "Berlin"},
        "r": {"leisure": "park", "name": "Mill Road Gardens"},
        "h": {"amenity": "hospital", "name": "Fenland General Hospital (FGH)"},
        "t": {"place": "town", "name": "Sesto San Giovanni"},
    },
)


@pytest.mark.parametrize(
    ("text", "letter"),
    [
        ("Guggenheim", "g"),
        ("Gugenheim", "g"),
        ("Guggenheim Museum", "g"),
        ("Fenland Hospital", "h"),
        ("FGH", "h"),
        ("Sesto", "t"),
    ],
)
def test_a_distinctive_part_of_a_name_is_enough(text, letter):
    assert SIGHTS.at(text) == (letter, "place")


@pytest.mark.parametrize("text", ["Paris", "Canton, OH", "Canton, China", "Berlin", "Mill Road", "General", "Fenland"])
def test_a_town_or_a_street_elsewhere_is_not_taken_for_a_site_here(text):
    assert SIGHTS.refuses(text)


def test_a_site_that_has_a_citys_name_is_suggested_and_found_with_its_town():
    assert SIGHTS.at(SIGHTS.suggestions("Berlin")[0]) == ("b", "place")
    assert SIGHTS.at("Canton") == ("c", "place")
