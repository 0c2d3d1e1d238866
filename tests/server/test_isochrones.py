import pytest
import shapely

from halfway.network.results.isochrones import isochrones
from tests.server.page_town import TOWN, town_server

__all__ = ["town_server"]

A, K = ("{1},{0}".format(*TOWN[letter]) for letter in "AK")


def areas_of(reply):
    return [shapely.geometry.shape(feature["geometry"]) for feature in reply.json["features"]]


@pytest.mark.parametrize("inbound", [False, True])
def test_the_areas_are_those_of_the_library(town_server, inbound):
    reply = town_server.get(f"/isochrones/foot/{A};{K}?minutes=3,1.5,3&inbound={str(inbound).lower()}")
    expected = isochrones(town_server.served.engine("walk"), [TOWN["A"], TOWN["K"]], [1.5, 3], inbound)
    assert [feature["properties"] for feature in reply.json["features"]] == [{"minutes": 1.5}, {"minutes": 3}]
    assert areas_of(reply) == list(expected.geometry)


def test_an_excluded_road_is_not_reached(town_server):
    on_the_toll_road = shapely.Point(TOWN["B"][1] + 0.002, TOWN["B"][0])
    (plain,), (excluded,) = (
        areas_of(town_server.get(f"/isochrones/car/{A}?minutes=2{more}")) for more in ("", "&exclude=toll")
    )
    assert plain.contains(on_the_toll_road)
    assert not excluded.contains(on_the_toll_road)


@pytest.mark.parametrize(
    ("rest", "code", "words"),
    [
        (f"car/{A}", "InvalidOptions", "minutes are missing"),
        *((f"car/{A}?minutes={bad}", "InvalidOptions", "above 0") for bad in ("0", "-1", "nan", "inf", "five", ",")),
        (f"car/{A}?minutes=121", "TooBig", "at most 120 minutes"),
        (f"car/{A}?minutes=1,2,3,4,5,6,7", "TooBig", "at most 6 times"),
        (f"car/{';'.join([A] * 11)}?minutes=1", "TooBig", "at most 10"),
        (f"car/{A}?minutes=1&inbound=yes", "InvalidOptions", "true or false"),
        (f"car/{A}?minutes=1&exclude=hills", "InvalidValue", "hills"),
        (f"car/{A}?minutes=1&metres=5", "InvalidQuery", "metres"),
        (f"car/{A};50,8?minutes=1", "NoSegment", "coordinate 1, 50.0,8.0. Longitude comes first"),
        (f"boat/{A}?minutes=1", "InvalidValue", "boat"),
    ],
)
def test_a_bad_question_is_refused(town_server, rest, code, words):
    reply = town_server.get(f"/isochrones/{rest}")
    assert (reply.status, reply.json["code"]) == (400, code)
    assert words in reply.json["message"]
