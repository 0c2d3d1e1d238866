import pytest

from tests.server.page_town import TOWN, town_server

__all__ = ["town_server"]


def test_an_address_is_one_point_with_longitude_first(town_server):
    found = town_server.get("/geocode?q=mill+road+1").json
    (feature,) = found["features"]
    assert (found["type"], found["status"]) == ("FeatureCollection", "ok")
    assert feature["geometry"] == {"type": "Point", "coordinates": pytest.approx(TOWN["1"][::-1])}
    place = town_server.served.engine("drive").locate("mill road 1")
    assert feature["properties"] == {
        "label": "1 Mill Road, Drawnby",
        "precision": "house",
        "street": "Mill Road",
        "uncertainty_m": place.uncertainty_m,
    }


def test_an_ambiguous_text_gives_the_candidates_and_an_unknown_one_none(town_server):
    ambiguous, unknown = (town_server.get(f"/geocode?q={text}").json for text in ("Church+Street", "Nowhere+%FF"))
    assert (ambiguous["status"], len(ambiguous["features"])) == ("ambiguous", 2)
    assert (unknown["status"], unknown["features"]) == ("not_found", [])
    assert "is not on this map" in unknown["message"]


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("", "Give the address"),
        ("q=+", "Give the address"),
        ("q=,", "names no place"),
        ("q=" + "a" * 301, "the limit is 300 characters"),
        ("q=91,8", "not on the globe"),
        ("q=Mill+Road&limit=3", "Unknown option 'limit'"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_question_is_refused(town_server, query, words):
    reply = town_server.get(f"/geocode?{query}")
    assert reply.status == 400
    assert words in reply.json["message"]
