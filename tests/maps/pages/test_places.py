from collections import Counter

import pytest

from halfway import Place
from halfway.maps.failures import Failure
from halfway.maps.pages import places
from halfway.maps.scene import BLUE
from tests.maps.towns import corner_town


@pytest.mark.parametrize("few", [2, 1], ids=["markers", "dots"])
def test_places_show_their_names_and_how_well_they_are_known(visit, monkeypatch, few):
    monkeypatch.setattr(places, "FEW_PLACES", few)
    town = corner_town()
    found = [
        ("<b>Shop", Place(*town["h"], "Mill Road 1", "house", uncertainty_m=30)),
        ("Depot", Place(*town["3"], "BC", "street", uncertainty_m=900)),
    ]
    failures = [Failure("Farm", "not_found", "No such street.", [])]
    shown = visit(places.places_map(town.load()._engine.extract, found, Counter(not_found=1), failures))
    assert shown.shows_colour(BLUE, *town["h"])
    assert shown.shows_colour("#ffffff", *town["3"])
    assert shown.tip_at(*town["h"]) == "<b>Shop\nMill Road 1"
    assert shown.tip_at(*town["3"]) == "Depot\nBC\nKnown only to within 900 m"
    assert "Farm: not_found" in shown.texts(".hw-text")
    shown.assert_sound()


def test_a_table_in_which_nothing_was_found_has_a_page(visit):
    shown = visit(places.places_map(corner_town().load()._engine.extract, [], Counter(not_found=3), []))
    assert shown.texts("h1") == ["0 places"]
    shown.assert_sound()
