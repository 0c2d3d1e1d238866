"""The geocoder as a whole: its errors, its labels, and its part in a trip."""

import pickle
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import halfway
from halfway.geocoding.geocoder import Geocoder
from halfway.geocoding.match.matcher import AddressMatcher
from tests.drawing import draw
from tests.geocoding.towns import Atlas, address, street

MILL_ROAD = street("Mill Road", "1", "5", "20-24", city="Ely", postcode="11111")


@pytest.mark.parametrize("text", ["5 Mill Road " * 100_000, "1 " * 41], ids=["characters", "words"])
def test_overlong_text_is_refused_before_any_search(text, monkeypatch):
    monkeypatch.delattr(AddressMatcher, "matches")
    with pytest.raises(halfway.InputError, match="too long for an address") as raised:
        MILL_ROAD.find(text)
    assert len(str(raised.value)) < 250


@pytest.mark.parametrize("text", ["", "  ", ", & #", "?!"])
def test_text_without_words_is_bad_input(text):
    with pytest.raises(halfway.InputError, match="names no place"):
        MILL_ROAD.find(text)


PIECES = "5|22|8b|0|99999999999|1/2|3-|²|٥|5th|Mill|Road|Rd|Ely|11111|,|&|#|(|)|-|/|N|St|de|Apt|к|between|\0|\ud800|ß"


@given(st.lists(st.sampled_from(PIECES.split("|")), max_size=8), st.sampled_from([" ", ""]))
def test_any_text_gives_a_place_on_the_map_or_one_of_our_errors(pieces, space):
    with suppress(halfway.HalfwayError):
        place = MILL_ROAD.find(space.join(pieces))
        assert (place.lat, place.lon) == pytest.approx(MILL_ROAD.town["M"], abs=0.003)


def test_a_map_with_nothing_to_find_says_so():
    with pytest.raises(halfway.AddressNotFoundError, match=r"no addresses or names.*lat,lon"):
        Atlas("A-B", {"AB": {"name": None}}).find("5 Mill Road")


def test_every_candidates_label_can_be_typed_back_even_where_only_coordinates_tell_them_apart():
    town = Atlas("AMB      CND", {"AMB": {"name": "Mill Road"}, "CND": {"name": "Mill Road"}}, metres=300)
    with pytest.raises(halfway.AmbiguousAddressError, match=r"fits 2 places\. Type one of these") as raised:
        town.find("Mill Road")
    assert all(place.label in str(raised.value) for place in raised.value.candidates)
    assert {town.at(place.label)[0] for place in raised.value.candidates} == {"M", "N"}


def test_a_geocoder_can_be_pickled_for_a_worker():
    assert pickle.loads(pickle.dumps(MILL_ROAD.find))("5 Mill Road") == MILL_ROAD.find("5 Mill Road")


BLOCK = draw(
    """
    C---x---D
    |   h   |
    |       |
    |       |
    A---y---B
    """,
    {"AyB": {"name": "Mill Road"}, "ACxDB": {"name": "Back Lane"}},
    nodes={"h": address("5", "Mill Road"), "D": address("9", "Back Lane")},
    metres=10,
)


@pytest.mark.parametrize("mode", ["drive", "walk"])
def test_a_trip_starts_and_ends_on_the_addresss_own_street_not_on_the_lane_behind(mode):
    net = BLOCK.load(mode=mode)
    assert BLOCK.letters(net.route("5 Mill Road", BLOCK["B"])) == "yB"
    assert BLOCK.letters(net.route(BLOCK["A"], "5 mill rd")) == "Ay"
    assert BLOCK.letters(net.route(BLOCK["h"], BLOCK["D"])) == "xD"
    assert net.route_many(["5 Mill Road"], [BLOCK["B"]]).distance_m[0] == pytest.approx(40, abs=1)


def test_an_own_street_that_is_far_away_is_not_used():
    ways = {"AB": {"name": "Mill Road"}, "ACxDB": {"name": "Back Lane"}}
    town = draw("C-x-D\n  h\n\n\n\n\n\nA---B", ways, nodes={"h": address("5", "Mill Road")})
    assert town.letters(town.load().route("5 Mill Road", town["D"])) == "xD"


def test_each_distinct_address_of_many_is_looked_up_once(monkeypatch):
    asked, find = [], Geocoder.find
    monkeypatch.setattr(Geocoder, "find", lambda self, text: asked.append(text) or find(self, text))
    trips = BLOCK.load().route_many(["5 Mill Road", "Nowhere"] * 50, ["9 Back Lane", "5 Mill Road"] * 50)
    assert sorted(asked) == ["5 Mill Road", "9 Back Lane", "Nowhere"]
    assert list(trips.status) == ["ok", "not_found"] * 50


def test_a_prepared_file_holds_the_index(tmp_path, monkeypatch):
    net = BLOCK.load()
    net.save(tmp_path / "town.halfway")
    monkeypatch.setattr("halfway.geocoding.geocoder.build_index", None)
    opened = halfway.load(tmp_path / "town.halfway")
    for text in ("5 Mill Road", "5 Mill Raod", "7 Mill Road", "Mill Road & Back Lane"):
        assert opened.geocode(text) == net.geocode(text)
