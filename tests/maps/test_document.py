"""What holds for every kind of page, in a real browser."""

import base64
import hashlib
import re
from contextlib import closing

import folium
import numpy as np
import pytest

from halfway import InputError, Place
from halfway.maps.failures import Failure
from halfway.maps.page_code import LEAFLET
from halfway.maps.pages.trips import Trip, TripsDrawing
from halfway.maps.scene import BLUE, VERMILION
from tests.maps.towns import AWKWARD_TEXTS, corner_town
from tests.online.server import Server

TEXT = " ".join(AWKWARD_TEXTS)


def route_page(net, start, end):
    return net.route(start, end).to_map()


def isochrones_page(net, start, _end):
    return net.to_map(net.isochrones(start, [1, 2]))


def trips_page(net, start, end, count=1):
    drawing = TripsDrawing(net._engine.extract)
    trip = Trip("Row 1", start.label, end.label, np.array(net.route(start, end).geometry.coords), 600, 60)
    drawing.add_routed(count, np.full(net._engine.extract.streets.edge_count, count), [trip])
    drawing.add_failed({"not_found": 1}, [Failure("Row 2", "not_found", start.label, [(start.lon, start.lat)])])
    return drawing.to_map()


def flows_page(net, start, end):
    return trips_page(net, start, end, count=1000)


def verdict_page(net, start, end):
    return net.validate(start, end).to_map()


@pytest.fixture(scope="module")
def town():
    return corner_town(TEXT)


@pytest.fixture(scope="module")
def net(town):
    return town.load()


@pytest.mark.parametrize("phone", [False, True], ids=["desktop", "phone"])
@pytest.mark.parametrize("draw_page", [route_page, isochrones_page, trips_page, flows_page, verdict_page])
def test_a_page_works_from_disk_and_shows_text_as_typed(visit, town, net, draw_page, phone):
    start, end = Place(*town["h"], TEXT, "house"), Place(*town["C"], "End", "place")
    shown = visit(draw_page(net, start, end), phone=phone)
    assert any(TEXT in text for text in shown.texts(".hw-text, .hw-detail"))
    assert TEXT in shown.tip_at(*town["1" if draw_page is verdict_page else "h"])
    assert shown.ask("window.ran") is None
    assert shown.ask("document.documentElement.scrollWidth <= innerWidth")
    assert "OpenStreetMap contributors" in shown.texts(".leaflet-control-attribution")[0]
    assert shown.tab.locator(".leaflet-control-scale").is_visible()
    shown.assert_sound()


def test_the_base_map_has_streets_with_names_and_parks(visit, town, net):
    shown = visit(net.to_map())
    assert shown.tip_at(*town["2"]) == TEXT
    assert shown.tip_at(*town["4"]) == "Quiet Lane"
    assert "Quiet Lane" in shown.texts(".hw-name")
    assert shown.colour_at(*town["1"]).tolist() == [255, 255, 255]
    assert shown.colour_at(*town["p"]).tolist() == [0xD6, 0xE6, 0xCB]
    shown.assert_sound()


def test_the_title_is_text(visit, town, net):
    start = Place(*town["h"], "</title>" + TEXT, "house")
    assert visit(net.route(start, town["C"]).to_map()).tab.title().startswith(start.label)


def test_an_undecodable_label_is_saved_with_a_stand_in(town, net, tmp_path):
    net.route(Place(*town["h"], "Caf\udce9", "place"), town["C"]).save(tmp_path / "route.html")
    assert "Caf?" in (tmp_path / "route.html").read_text("utf-8")


def test_users_markers_popups_and_layer_controls_work_offline(visit, town, net):
    drawn = net.route(town["h"], town["C"]).to_map()
    folium.Marker(town["p"], popup="<b>Plain</b>").add_to(drawn)
    group = folium.FeatureGroup("Mine").add_to(drawn)
    folium.Marker(town["4"], folium.Popup("Red"), icon=folium.Icon("red", icon="home")).add_to(group)
    drawn.keep_in_front(folium.CircleMarker(town["D"]).add_to(drawn))
    folium.LayerControl(collapsed=False).add_to(drawn)
    shown = visit(drawn)

    markers = shown.tab.locator("img.leaflet-marker-icon")
    assert markers.evaluate_all("images => images.map(image => image.naturalWidth > 0)") == [True, True]
    assert "d63e2a" in markers.nth(1).get_attribute("src")
    for marker, text in zip(markers.all(), ["Plain", "Red"], strict=True):
        marker.click()
        shown.tab.locator(".leaflet-popup-content", has_text=text).wait_for()
    shown.tab.get_by_label("Mine").uncheck()
    assert markers.count() == 1
    shown.assert_sound()


def test_two_routes_share_one_map_in_different_colours(visit, town, net):
    first = net.route(town["A"], town["B"]).to_map()
    assert net.route(town["B"], town["D"]).to_map(first) is first
    shown = visit(first)
    assert shown.ask("[...document.querySelectorAll('.hw-line')].map(line => line.getAttribute('stroke'))")[1::2] == [
        BLUE,
        VERMILION,
    ]
    assert len(shown.texts(".hw-panel .hw-card")) == 2
    assert all(shown.ask(f"map.getBounds().contains({list(town[letter])})") for letter in "ABCD")
    assert np.allclose(first.get_bounds(), [(town["D"][0], town["A"][1]), town["B"]])
    shown.assert_sound()


def test_a_route_draws_onto_a_users_own_map(visit, town, net):
    own = folium.Map(tiles=None, width=700, height=500)
    own.default_js = [("leaflet", (LEAFLET / "leaflet.js").as_uri())]
    own.default_css = [("leaflet_css", (LEAFLET / "leaflet.css").as_uri())]
    shown = visit(net.route(town["h"], town["C"]).to_map(own))
    assert shown.tip_at(*town["2"]).endswith(" m")
    assert shown.tab.locator("canvas").count() == 0
    assert shown.errors == []


def test_a_notebook_shows_the_same_page(visit, town, net, tmp_path):
    (tmp_path / "notebook.html").write_text(
        f"<meta charset=utf-8>{net.route(town['h'], town['C'])._repr_html_()}", "utf-8"
    )
    shown = visit(tmp_path / "notebook.html")
    assert TEXT in shown.tab.frame_locator("iframe").locator("button.hw-row").first.text_content()
    shown.assert_sound()


def test_the_layer_control_offers_tiles_that_work_from_disk_without_requesting_them(visit, net):
    shown = visit(net.to_map())
    shown.tab.locator(".leaflet-control-layers").hover()
    assert [text.strip() for text in shown.texts(".leaflet-control-layers-base label")] == [
        "Offline map",
        "OpenTopoMap",
    ]
    shown.assert_sound()


def test_chosen_tiles_are_requested_and_the_offline_map_stays_a_choice(visit, net):
    with closing(Server()) as server:
        shown = visit(net.to_map(tiles=server.url + "/{z}/{x}/{y}.png"))
    assert shown.requests
    assert all(re.fullmatch(server.url + r"/\d+/\d+/\d+\.png", request) for request in shown.requests)
    shown.tab.locator(".leaflet-control-layers").hover()
    shown.tab.get_by_label("Offline map").check()
    assert shown.tab.locator("img.leaflet-tile").count() == 0
    assert "Quiet Lane" in shown.texts(".hw-name")


def test_other_folium_maps_keep_their_links(net):
    net.to_map().get_root().render()
    assert "leaflet.js" in folium.Map().get_root().render()


@pytest.mark.parametrize(("onto", "tiles"), [("route.html", None), (folium.Map(), "OpenTopoMap")])
def test_what_cannot_be_drawn_onto_is_refused(town, net, onto, tiles):
    with pytest.raises(InputError, match="folium"):
        net.route(town["A"], town["B"]).to_map(onto, tiles=tiles)


@pytest.mark.parametrize(
    ("name", "sha256"),
    [
        ("leaflet.js", "20nQCchB9co0qIjJZRGuk2/Z9VM+kNiyxNV1lvTlZBo="),
        ("leaflet.css", "p4NxAoJBhIIN+hmNHrzRCf9tD/miZyoHS5obTRR9BMY="),
    ],
)
def test_leaflet_is_the_published_release(name, sha256):
    assert base64.b64encode(hashlib.sha256((LEAFLET / name).read_bytes()).digest()).decode() == sha256
