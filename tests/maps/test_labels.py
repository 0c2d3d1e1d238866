"""The names of towns and streets on the base map."""

import pytest

from tests.drawing import draw
from tests.maps.towns import AWKWARD_TEXTS

PICTURE = """
    A-----------------B
    | 1  3  4  5  6   |
    |  c2             |
    | 7  8     h    t |
    C-----------------D
    """
PLACES = {"c": ("city", "Capital"), "2": ("hamlet", "Hamlet by the Capital"), "t": ("town", AWKWARD_TEXTS[3])}
PLACES |= {"h": ("hamlet", "Farmstead")} | {digit: ("village", f"Village {digit}") for digit in "1345678"}


@pytest.fixture(scope="module")
def town():
    nodes = {letter: {"place": kind, "name": name} for letter, (kind, name) in PLACES.items()}
    ways = {"AB": {"highway": "primary", "name": "High Road"}, "ACDB": {"name": "Back Lane"}}
    return draw(PICTURE, ways, nodes=nodes, metres=1500)


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_towns_are_named_by_rank_and_cover_nothing(visit, town, phone):
    shown = visit(town.route("A", "D").to_map(), phone=phone)
    names = shown.texts(".hw-town")
    assert names[:2] == ["Capital", AWKWARD_TEXTS[3]]
    assert "Hamlet by the Capital" not in names
    assert shown.overlaps(".hw-town", ".hw-town, .hw-name, .hw-marker .hw-symbol, .leaflet-control") == []
    shown.assert_sound()


def test_small_places_and_then_streets_are_named_as_one_zooms_in(visit, town):
    shown = visit(town.load().to_map())

    def names_at(letter, zoom):
        shown.ask(f"void map.setView({list(town[letter])}, {zoom}, {{animate: false}})")
        return set(shown.texts(".hw-town, .hw-name"))

    assert {"Farmstead", "High Road"} & names_at("c", 11.5) == set()
    assert "Farmstead" in names_at("h", 13)
    assert {"High Road", "Back Lane"} & names_at("B", 13) == {"High Road"}
    assert names_at("B", 16) == {"High Road", "Back Lane"}
