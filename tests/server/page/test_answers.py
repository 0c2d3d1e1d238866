from urllib.parse import urlencode

import pytest

from halfway.network.results.alternatives import alternatives
from halfway.network.results.route import Route
from halfway.server.maps import ServedMap
from halfway.server.page import answers
from halfway.server.page.endpoints import warm_up
from halfway.support.geo import in_words_miles, in_words_s
from tests.drawing import draw
from tests.server.page_town import text_of, town_server

__all__ = ["town_server"]


def route(server, origin, destination, **options):
    return server.get("/page/route/drive?" + urlencode({"from": origin, "to": destination} | options)).json


def test_routes_have_the_numbers_steps_and_notes_of_the_library(town_server):
    choices = route(town_server, "Mill Road 1", "Station Road 2", units="imperial")["scene"]["choices"]
    expected = list(map(Route, alternatives(town_server.served.engine("drive"), "Mill Road 1", "Station Road 2", 3)))
    assert len(expected) > 1
    for choice, own in zip(choices, expected, strict=True):
        assert choice["row"]["text"] == f"{in_words_s(own.duration_s)}, {in_words_miles(own.distance_m)}"
        assert [row["text"] for row in choice["rows"]] == own.notes
        assert [row["text"] for row in choice["sections"][0]["rows"]] == [step.instruction for step in own.steps]


@pytest.mark.parametrize(
    ("destination", "field", "words", "choice_count"),
    [
        ("Church Street", "to", "fits several places", 2),
        ("Nowhere", "to", "is not on this map", 0),
        ("50.02,8", "to", "Move its marker nearer", 0),
        ("8,50", "to", "Did you mean 50,8?", 0),
        ("95,8", "to", "not on the globe", 0),
        ("x" * 301, "to", "too long", 0),
        (text_of("N"), "", "No route by car", 0),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_problem_names_its_field_and_leaves_the_other_place(town_server, destination, field, words, choice_count):
    answer = route(town_server, "Mill Road 1", destination)
    (problem,) = answer["problems"]
    assert (problem["field"], len(problem["choices"])) == (field, choice_count)
    assert words in problem["message"]
    assert answer["places"]["from"]["label"] == "1 Mill Road, Drawnby"
    assert "scene" not in answer


@pytest.mark.parametrize(
    "path",
    [
        "route/drive?count=4",
        "route/drive?units=feet",
        "route/drive?avoid=hills",
        "route/boat",
        "reach/drive?from=Mill+Road&minutes=500",
        "suggestions/drive?q=" + "a" * 301,
        *(f"tiles/drive/{tile}" for tile in ("15/0/0", "3/16/0", "3/0/8", "-1/0/0", "a/b/c", "3/%C2%B2/0", "1.5/0/0")),
        "tiles/drive/3/0/" + "9" * 5000,
        "../page/assets/app.js",
        "app.js",
    ],
    ids=lambda path: path[:40],
)
def test_a_bad_request_is_refused(town_server, path):
    reply = town_server.get(f"/page/{path}")
    assert 400 <= reply.status < 500
    assert reply.json["message"]


def test_a_large_map_is_not_contracted_for_a_route_that_avoids_roads(town_server, monkeypatch):
    monkeypatch.setattr(answers, "_MOST_EDGES_TO_CONTRACT", 1)
    answer = route(town_server, "Mill Road 1", "Station Road 2", avoid="toll,tunnel")
    assert len(answer["scene"]["choices"]) == len(answer["notes"]) == 1
    assert not town_server.served.engine("drive", "toll,tunnel").has_hierarchy


def test_the_page_may_load_nothing_from_elsewhere_and_run_no_inline_script(town_server):
    reply = town_server.get("/?utm_source=mail")
    sources = {word for part in reply.headers["content-security-policy"].split(";") for word in part.split()[1:]}
    assert (reply.status, reply.headers["content-type"]) == (200, "text/html; charset=utf-8")
    assert reply.headers["content-security-policy"].startswith("default-src 'none';")
    assert sources == {"'none'", "'self'", "data:"}


def test_each_mode_offers_what_it_can_avoid(town_server):
    drive, walk = town_server.get("/page/settings").json["modes"]
    assert list(drive["avoidable"]) == ["toll", "motorway", "ferry", "unpaved", "tunnel"]
    assert list(walk["avoidable"]) == ["ferry", "unpaved", "tunnel", "steps"]


@pytest.mark.parametrize("tags", [{"name": "Mill Road"}, {"name": None, "oneway": "yes"}], ids=["named", "bare"])
def test_warming_up_builds_the_address_index_of_any_map(tags):
    engine = draw("A---B", {"AB": tags}).load()._engine
    warm_up(ServedMap([engine]))
    assert engine.prepared().addresses is not None
