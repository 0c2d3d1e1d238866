from itertools import count

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from halfway.cli.app import main
from halfway.maps.bundles import distinct_colours
from halfway.maps.failures import MOST_FAILURES, Failure
from halfway.maps.pages import trips
from halfway.maps.pages.trips import FEW_TRIPS, Trip, TripsDrawing
from tests.maps.towns import corner_town


@pytest.fixture(scope="module")
def town():
    return corner_town()


@pytest.fixture
def extract(town):
    return town.load()._engine.extract


def flows_by_name(extract, by_name):
    return np.array([by_name.get(extract.streets.texts[name], 0) for name in extract.streets.name])


def test_few_trips_are_single_routes(visit, town, extract):
    drawing = TripsDrawing(extract)
    for row, letters in enumerate(["AB", "CD", "AA"], 1):
        line = np.array([town[letter][::-1] for letter in letters])
        drawing.add_routed(1, flows_by_name(extract, {}), [Trip(f"Row {row}", *letters, line, 100 * row, 10 * row)])
    shown = visit(drawing.to_map())
    assert shown.texts("h1") == ["3 trips"]
    assert shown.tip_at(*town["4"]) == "Row 2: 20 s, 200 m\nC\nto D"
    shown.assert_sound()


def line_along(town, letters):
    return np.array([town[letter][::-1] for letter in letters])


def test_routes_that_share_a_street_all_show_in_colours_of_their_own(visit, town, extract):
    paths = ["ABC", "1BC", "CBA", "AB", "1B3", "B1", "AB"]
    drawing = TripsDrawing(extract)
    routes = [Trip(f"T{number}", "a", "b", line_along(town, path), 1, 1) for number, path in enumerate(paths)]
    drawing.add_routed(len(routes), flows_by_name(extract, {}), routes)
    shown = visit(drawing.to_map())
    x, y = shown.pixel_of(*town["2"])
    across = shown.ask(
        f"[...Array(41).keys()].map(i => document.elementFromPoint({x}, {y} - 20 + i).getAttribute('stroke'))"
    )
    assert len(set(across) - {None}) == len(paths)
    assert shown.texts("details .hw-text") == [f"{trip.name}: 1 s, 1 m" for trip in routes]
    shown.assert_sound()


def test_a_hundred_routes_have_a_hundred_colours():
    assert len(set(distinct_colours(FEW_TRIPS))) == FEW_TRIPS


def test_a_roughly_known_end_is_hollow_and_has_its_circle(visit, town, extract):
    drawing = TripsDrawing(extract)
    drawing.add_routed(1, flows_by_name(extract, {}), [Trip("T", "a", "b", line_along(town, "AB"), 1, 1, (40, 1200))])
    shown = visit(drawing.to_map())
    assert shown.tab.locator(".hw-marker .hw-rough").count() == shown.tab.locator(".hw-circle").count() == 1
    assert shown.tip_at(*town["B"]) == "End of T\nb\nKnown only to within 1.2 km"


def test_amounts_weight_the_flows_of_even_a_few_trips(visit, town, extract):
    drawing = TripsDrawing(extract, "tonnes")
    drawing.add_routed(2, flows_by_name(extract, {"Mill Road": 0.75, "BC": 0.02}), map(pytest.fail, ["read"]), rough=1)
    shown = visit(drawing.to_map())
    assert [shown.tip_at(*town[letter]) for letter in "23"] == ["Mill Road\ntonnes: 0.75", "BC\ntonnes: 0.02"]
    assert list(filter(None, shown.texts(".hw-text"))) == ["0.3 to 0.75", "0.1 to 0.3", "0.03 to 0.1", "0.02 to 0.03"]
    assert "A place is only roughly known in 1 trip" in shown.texts(".hw-detail")


def test_many_trips_are_added_up_on_each_street(visit, town, extract):
    drawing = TripsDrawing(extract)
    for _chunk in range(2):
        drawing.add_routed(1000, flows_by_name(extract, {"Mill Road": 1000, "BC": 2}), map(pytest.fail, ["was read"]))
    shown = visit(drawing.to_map())
    assert shown.shows_colour("#0a2f66", *town["2"])
    assert [shown.tip_at(*town[letter]) for letter in "234"] == ["Mill Road\n2,000 trips", "BC\n4 trips", "Quiet Lane"]
    assert "1,000 to 2,000" in shown.texts(".hw-text")
    shown.assert_sound()


def test_flows_beyond_the_budget_leave_out_the_quietest_and_say_so(extract, monkeypatch):
    monkeypatch.setattr(trips, "_MOST_POINTS", 4)
    drawing = TripsDrawing(extract)
    drawing.add_routed(FEW_TRIPS + 1, flows_by_name(extract, {"Mill Road": 90, "BC": 7, "Quiet Lane": 50}), [])
    page = drawing.to_map().get_root().render()
    assert "90 trips" in page
    assert "7 trips" not in page
    assert "Not drawn: 1 quieter street section" in page


def test_failed_rows_are_counted_and_the_first_are_marked_with_their_reason(visit, town, extract):
    drawing = TripsDrawing(extract)
    ends = {1: [town["2"][::-1], (np.nan, np.nan)], 2: [(0.0, 0.0)], 3: [(40.0, -170.0)]}
    failures = (Failure(f"Row {row}", "off_map", f"Reason {row}", ends.get(row, [])) for row in count(1))
    drawing.add_failed({"off_map": 9000, "not_found": 5}, failures)
    shown = visit(drawing.to_map())
    assert "9,000 off_map, 5 not_found" in shown.texts(".hw-detail")
    assert len(shown.texts("details .hw-row")) == MOST_FAILURES
    assert len(shown.texts(".hw-marker")) == 2
    assert shown.tip_at(*town["2"]) == "Row 1: off_map\nReason 1"
    shown.assert_sound()


def test_the_command_marks_only_the_end_that_is_at_fault(visit, town, tmp_path):
    beyond = town["B"][0] + 0.02, town["B"][1]
    rows = [(*town["A"], *town["C"]), (*town["4"], *beyond)]
    np.savetxt(tmp_path / "trips.csv", rows, "%.7f", ",", header="from_lat,from_lon,to_lat,to_lon", comments="")
    assert (
        main(["batch", str(town.write(tmp_path)), str(tmp_path / "trips.csv"), "-o", str(tmp_path / "trips.html")]) == 0
    )
    shown = visit(tmp_path / "trips.html")
    assert shown.texts(".hw-marker").count("!") == 1
    assert shown.tip_at(*town["4"]) == "Quiet Lane"
    assert shown.tip_at(*town["2"]).startswith("Row 1: ")
    shown.assert_sound()


@given(st.lists(st.integers(1, 10**7) | st.floats(1e-9, 1e12), min_size=2, max_size=2).map(sorted))
def test_classes_of_flow_ascend_from_the_least_and_fit_the_styles(extremes):
    floors = trips.class_floors(*extremes)
    assert floors == sorted(set(floors))
    assert floors[0] == extremes[0]
    assert floors[-1] <= extremes[1]
    assert len(floors) <= len(trips._FLOW_STYLES)
