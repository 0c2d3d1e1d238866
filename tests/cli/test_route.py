import json
from dataclasses import asdict

import pytest

from halfway.cli.app import main
from tests.drawing import draw
from tests.store.village import HOUSE, MUSEUM, OTHER_HOUSE, village

TOWN = village(origin=(-33.86, -70.6))


def at(letter, town=TOWN):
    return "{},{}".format(*town[letter])


@pytest.fixture
def town(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return TOWN.write(tmp_path).name


def test_a_route_says_what_was_matched_how_far_it_is_and_where_to_turn(town, capsys):
    assert main(["route", town, HOUSE, OTHER_HOUSE, "--via", MUSEUM]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [line.split()[0] for line in lines[:5]] == ["From", "Via", "To", "Distance", "Time"]
    assert "Mill Road" in lines[0]
    assert lines[0].endswith("(50 m from the road)")
    assert lines[1].endswith("(a named place; 50 m from the road)")
    assert lines[3] == "Distance 600 m"
    assert lines[-2].endswith(". Turn right onto Küsterweg (100 m)")


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ([], {}),
        (["--mode", "walk", "--weight", "length"], {"mode": "walk", "weight": "length"}),
        (["--undirected"], {"undirected": True}),
        (["--speeds", "speeds.csv"], {"speeds": {"residential": 7}}),
    ],
)
def test_json_is_all_of_standard_output_and_has_the_fields_of_the_python_route(town, flags, options, tmp_path, capsys):
    (tmp_path / "speeds.csv").write_text("residential,7")
    assert main(["route", town, HOUSE, at("D"), "--json", "-o", "a.gpx", *flags]) == 0
    printed, route = json.loads(capsys.readouterr().out), TOWN.load(**options).route(HOUSE, TOWN["D"])
    assert printed == {
        "way_ids": route.way_ids,
        "ascent_m": None,
        "descent_m": None,
        "notes": [],
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "origin": asdict(route.origin),
        "destination": asdict(route.destination),
        "via": [],
        "steps": [asdict(step) for step in route.steps],
        "geometry": route.__geo_interface__["geometry"],
    }


@pytest.mark.parametrize("before", [[], ["--quiet"], ["--"]])
def test_negative_coordinates_are_places_wherever_they_stand(town, before, capsys):
    assert main(["route", town, "--json", "--via", at("C"), *before, at("A"), at("E")]) == 0
    assert json.loads(capsys.readouterr().out)["distance_m"] == pytest.approx(700, abs=1)


def test_every_output_is_written_and_named(town, tmp_path, capsys):
    names = [f"-1{suffix}" for suffix in (".html", ".geojson", ".gpx", ".gpkg", ".csv", ".xlsx", ".parquet")]
    assert main(["route", town, HOUSE, OTHER_HOUSE, *(word for name in names for word in ("-o", name))]) == 0
    assert {path.name for path in tmp_path.iterdir()} == {town, *names}
    assert [line for line in capsys.readouterr().err.splitlines() if "Wrote" in line] == [f"Wrote {n}" for n in names]


def test_quiet_leaves_only_the_result(town, capsys):
    assert main(["route", town, HOUSE, OTHER_HOUSE, "-o", "a.gpx", "--quiet"]) == 0
    out, err = capsys.readouterr()
    assert (out[:4], err) == ("From", "")


def test_the_papers_route_comes_with_a_warning_even_when_quiet(town, capsys):
    assert main(["route", town, at("A"), at("C"), "--solver", "paper", "--undirected", "-q"]) == 0
    assert "not guaranteed" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ([HOUSE, "Nowhere Street 3"], 1, "Nowhere Street 3"),
        ([HOUSE, "-70.6,-33.86"], 1, "Latitude comes first"),
        ([HOUSE, OTHER_HOUSE, "--max-snap", "60"], 1, "No road within 60 m"),
        ([HOUSE], 2, "Missing argument"),
        (["Mill", "Road", "1", MUSEUM], 2, "Put quotes round"),
        ([HOUSE, MUSEUM, "b.html"], 2, "Put -o before"),
        ([HOUSE, MUSEUM, "--mode", "car"], 2, "drive, bike, walk"),
        ([HOUSE, MUSEUM, "--solver", "astar"], 2, "dijkstra"),
        ([HOUSE, MUSEUM, "--max-snap", "-5"], 2, "0 or more"),
        ([HOUSE, MUSEUM, "--speeds", "missing.csv"], 2, "missing.csv"),
        ([HOUSE, MUSEUM, "--tiles", "OpenTopoMpa"], 2, "OpenTopoMap"),
        ([HOUSE, MUSEUM, "-o", "a.pdf"], 2, ".html, .geojson"),
        ([HOUSE, MUSEUM, "-o", "nowhere/a.csv"], 2, "no folder"),
    ],
)
def test_a_failure_has_its_exit_code_and_writes_nothing(town, arguments, code, message, tmp_path, capsys):
    assert main(["route", town, *arguments, "-o", "a.html"]) == code
    out, err = capsys.readouterr()
    assert out == ""
    assert message in err
    assert [path.name for path in tmp_path.iterdir()] == [town]


def test_tiles_without_a_map_are_refused(town, capsys):
    assert main(["route", town, HOUSE, MUSEUM, "--tiles", "OpenTopoMap", "-o", "a.gpx"]) == 2
    assert "Add -o FILE.html" in capsys.readouterr().err


def test_two_islands_have_no_route(tmp_path, capsys):
    islands = draw("A----B    C----D", {"AB": {}, "CD": {}}, metres=500)
    assert main(["route", str(islands.write(tmp_path)), at("A", islands), at("D", islands)]) == 1
    assert "No route from" in capsys.readouterr().err


@pytest.mark.parametrize("command", [["route", HOUSE, MUSEUM], ["geocode", HOUSE], ["info"], ["prepare"]])
@pytest.mark.parametrize("name", ["missing.osm.pbf", "page.osm.pbf", "page.halfway"])
def test_an_unusable_map_exits_with_2(command, name, tmp_path, capsys):
    if name.startswith("page"):
        (tmp_path / name).write_text("<!doctype html><title>404</title>")
    assert main([command[0], str(tmp_path / name), *command[1:]]) == 2
    assert name in capsys.readouterr().err


def test_geocode_prints_the_place_of_the_python_call(town, capsys):
    place = TOWN.load().geocode(OTHER_HOUSE)
    assert main(["geocode", town, "kuesterweg 7"]) == 0
    label, where = capsys.readouterr().out.splitlines()
    assert (label, where.split()[1]) == (place.label, "(house)")
    assert list(map(float, where.split()[0].split(","))) == pytest.approx(TOWN["k"], abs=1e-5)
    assert main(["geocode", town, OTHER_HOUSE, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == asdict(place)
    assert main(["geocode", town, "Nowhere Street 3"]) == 1


def test_imperial_units_and_notes_are_printed_and_drawn(tmp_path, capsys):
    road = draw("A-B---------C", {"AB": {}, "BC": {"toll": "yes"}})
    page = tmp_path / "route.html"
    trip = ["route", str(road.write(tmp_path)), at("A", road), at("C", road)]
    assert main([*trip, "--units", "imperial", "-o", str(page)]) == 0
    for text in (capsys.readouterr().out, page.read_text(encoding="utf-8")):
        assert all(words in text for words in ("0.4 mi", "330 ft", "The route has a toll: BC."))
    assert main([*trip, "--units", "miles"]) == 2
    assert "imperial" in capsys.readouterr().err
