import numpy as np
import pytest

from halfway import Place
from halfway.maps.scene import BLUE
from tests.drawing import draw
from tests.maps.towns import corner_town


@pytest.mark.parametrize("origin", [(50.0, 8.0), (-16.8, 179.997), (78.2, 15.6)], ids=["plain", "at 180", "polar"])
def test_the_line_is_drawn_along_its_streets_with_its_direction(visit, origin):
    town = corner_town(origin=origin)
    shown = visit(town.route("h", "C").to_map())
    at = {letter: (lat, lon % 360) for letter, (lat, lon) in town.points.items()}
    assert shown.shows_colour(BLUE, *at["B"])
    assert not shown.shows_colour(BLUE, *at["4"])
    assert shown.tip_at(*at["4"]) == "Quiet Lane"
    turns = shown.ask("[...document.querySelectorAll('.hw-arrow')].map(a => a.style.transform.match(/\\((.*)rad/)[1])")
    angles = [round(np.degrees(float(turn.rpartition("(")[2]))) for turn in turns]
    assert list(dict.fromkeys(angles)) == [0, 90]  # East, then south.
    shown.assert_sound()


def test_each_stop_has_a_marker_and_a_dashed_link_to_its_street(visit):
    town = corner_town()
    shown = visit(town.load().route(town["h"], town["D"], via=[town["3"]]).to_map())
    assert shown.texts(".hw-marker") == ["A", "1", "B"]
    link = shown.tab.locator(".hw-line[stroke-dasharray]").get_attribute("d").split("M")[1]
    start, end = (list(map(int, corner.split())) for corner in link.split("L"))
    assert np.allclose(
        np.subtract(end, start), np.subtract(shown.pixel_of(*town["1"]), shown.pixel_of(*town["h"])), atol=2
    )


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
def test_clicking_a_step_shows_it_clear_of_the_panel(visit, phone):
    town = corner_town(metres=300)
    route = town.route("h", "C")
    shown = visit(route.to_map(), phone=phone)
    assert shown.texts("button.hw-row .hw-text") == [step.instruction for step in route.steps]
    if phone:
        shown.tab.locator("summary").click()
    whole = shown.ask("map.getZoom()")
    step = shown.tab.get_by_role("button", name="Turn right onto BC")

    step.click()
    shown.wait_until(f"map.getZoom() > {whole} && !document.querySelector('.leaflet-zoom-anim')")
    assert shown.shows_colour("#f0e442", *town["3"])
    step.click()
    assert shown.tab.locator(".hw-chosen").count() == 0
    shown.assert_sound()


@pytest.mark.parametrize(("start", "end", "sign"), [("h", "C", 1), ("C", "h", -1)], ids=["right", "left"])
def test_each_step_has_an_icon_that_points_its_way(visit, start, end, sign):
    route = corner_town().route(start, end)
    shown = visit(route.to_map())
    icons = shown.tab.locator("button.hw-row svg path:last-child")
    assert icons.count() == len(route.steps) == 3
    # The path starts at the foot of the arrow, and ends at its head.
    rightwards = icons.nth(1).evaluate("path => path.getPointAtLength(99).x - path.getPointAtLength(0).x")
    assert sign * rightwards > 5
    shown.assert_sound()


def test_notes_and_a_roughly_known_place_are_shown(visit):
    town = draw("A-B-C", {"AB": {}, "BC": {"toll": "yes"}})
    route = town.load().route(Place(*town["A"], "AB", "street", uncertainty_m=800), town["C"])
    shown = visit(route.to_map())
    assert route.notes
    assert set(route.notes) <= set(shown.texts(".hw-card > .hw-row:has(svg) .hw-text"))
    assert shown.texts(".hw-marker .hw-rough") == ["A"]
    assert shown.texts(".hw-detail") == ["Known only to within 800 m"]


def test_a_route_of_no_length_has_a_page(visit):
    shown = visit(corner_town().route("2", "2").to_map())
    assert shown.texts("h1") == ["0 s"]
    shown.tab.locator("button.hw-row").click()
    shown.assert_sound()
