"""The served page in Chromium. Opening a page is slow, so each test is a user's whole visit."""

import io
from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browsing import PHONE, browser
from tests.server.page_town import MARKUP, TOWN, text_of, town_server

__all__ = ["browser", "town_server"]

DESKTOP = {"width": 860, "height": 560}  # Small, since painting takes most of the time.
TRIP = {"from": "Mill Road 1", "to": "Station Road 2"}
PICKED, STILL = ".hw-choice[aria-checked=true]", "!halfway.map._animatingZoom && !halfway.map._panAnim?._inProgress"


@pytest.fixture
def open_page(browser, town_server):
    """Open the page with a question in its URL. No script may fail, and no request may leave the server."""
    contexts, faults = [], []

    def opened(question=(), *, phone=False):
        contexts.append(browser.new_context(viewport=PHONE if phone else DESKTOP, has_touch=phone, is_mobile=phone))
        tab = contexts[-1].new_page()
        tab.on("pageerror", lambda error: faults.append(str(error)))
        tab.on("console", lambda note: note.type == "error" and "net::" not in note.text and faults.append(note.text))
        tab.on("request", lambda request: request.url.startswith(town_server.url) or faults.append(request.url))
        tab.goto(f"{town_server.url}/#{urlencode(question)}")
        wait_until(tab, "window.halfway?.map && document.querySelector('[aria-busy=false]')")
        return tab

    expect.set_options(timeout=60_000)
    yield opened
    for context in contexts:
        context.close()
    assert faults == []


def wait_until(tab, condition):
    tab.wait_for_function(f"() => {condition}", timeout=120_000)


def question_of(tab):
    return dict(parse_qsl(urlsplit(tab.evaluate("location.href")).fragment))


def pixel_of(tab, lat_lon):
    wait_until(tab, STILL)
    point, box = (
        tab.evaluate("at => halfway.map.latLngToContainerPoint(at)", lat_lon),
        tab.locator("#map").bounding_box(),
    )
    return box["x"] + point["x"], box["y"] + point["y"]


def lat_lon_in(tab, field):
    return tuple(map(float, question_of(tab)[field].split(",")))


def test_typing_two_addresses_picking_a_route_and_going_back(open_page):
    tab = open_page()
    expect(tab.locator(".hw-town")).to_have_text(["Drawnby"])
    expect(tab.locator(".leaflet-control-attribution")).to_contain_text("OpenStreetMap")
    wait_until(tab, "[...document.querySelectorAll('canvas.leaflet-tile')].every(tile => tile.style.opacity === '1')")
    screen = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    for corners, colour in ("ac", "d6e6cb"), ("eg", "bcd8e8"):
        middle = np.mean([TOWN[letter] for letter in corners], axis=0).tolist()
        assert bytes(screen.getpixel(pixel_of(tab, middle))).hex() == colour

    tab.evaluate("void halfway.map.setZoom(15, {animate: false})")
    expect(tab.locator(".hw-name", has_text="Toll Street")).to_be_attached()

    origin = tab.get_by_role("combobox", name="From")
    origin.fill("Mil")
    expect(tab.get_by_role("option")).to_have_text(["Mill Road, Drawnby", "Mill Lane, Drawnby"])
    origin.press("ArrowDown")
    expect(tab.locator(f"#{origin.get_attribute('aria-activedescendant')}")).to_have_text("Mill Road, Drawnby")
    origin.press("Enter")
    tab.keyboard.insert_text("Church Street")  # The focus has gone on to the other field.
    tab.keyboard.press("Enter")
    expect(tab.get_by_role("alert")).to_contain_text("fits several places")
    expect(tab.locator("#to")).to_have_attribute("aria-invalid", "true")
    tab.locator(".problem button", has_text="8.039").click()
    expect(tab.get_by_role("alert")).to_contain_text("No route by car")

    tab.fill("#to", "station road 2")
    tab.keyboard.press("Enter")
    expect(tab.locator(PICKED)).to_contain_text("By Toll Street")
    expect(tab.locator("#to")).to_have_value("2 Station Road, Drawnby")
    tab.locator(PICKED).press("ArrowDown")
    tab.get_by_role("button", name=f"Turn left onto {MARKUP}").click()
    expect(tab.locator(".hw-chosen")).to_have_count(1)
    assert tab.locator("main img").count() == 0

    tab.click("#more")
    tab.get_by_label("Toll roads").check()
    expect(tab.locator(".hw-choice")).to_contain_text([MARKUP])
    expect(tab.locator("#answer")).not_to_contain_text("Toll Street")
    tab.get_by_label("Walk").check()
    tab.click("#swap")
    expect(tab.locator("#answer")).to_contain_text("Arrive at Mill Road")
    assert question_of(tab) == {"from": "station road 2", "to": "Mill Road, Drawnby", "mode": "walk", "avoid": "toll"}

    tab.evaluate("history.go(-3)")
    expect(tab.locator(".hw-choice")).to_contain_text(["By Toll Street", MARKUP])
    expect(tab.locator(PICKED)).to_contain_text(MARKUP)
    expect(tab.get_by_label("Toll roads")).not_to_be_checked()
    expect(tab.locator(".hw-line")).to_have_count(4)  # The links, two previews and the picked route: none of before.


def test_keys_alone_place_and_move_points_and_only_the_last_reply_counts(open_page):
    tab = open_page({"from": "Mill Road 1", "mode": "boat", "minutes": "0.3,0.6"})
    expect(tab.locator("#notice")).to_contain_text("so this is by car")
    tab.focus("#map")
    tab.keyboard.press("ArrowRight")
    expect(tab.locator(".crosshair")).to_be_visible()
    wait_until(tab, STILL)
    tab.keyboard.press("Enter")
    centre = tab.evaluate("halfway.map.getCenter()")
    assert lat_lon_in(tab, "to") == pytest.approx((centre["lat"], centre["lng"]), abs=1e-5)
    assert centre["lng"] > TOWN["1"][1]
    expect(tab.locator("#to + .hint")).to_have_text("Near Mill Road")

    before = question_of(tab)["to"]
    tab.get_by_role("button", name="Marker B").press("Shift+ArrowRight")
    expect(tab.locator("#to")).not_to_have_value(before)
    assert lat_lon_in(tab, "to")[1] > centre["lng"] + 1e-4
    tab.locator("#map").press("Enter")
    tab.keyboard.press("ArrowUp")
    tab.keyboard.press("Enter")
    expect(tab.locator(".legend .hw-text")).to_have_text(["Within 0.3 min", "Within 0.6 min"])
    expect(tab.locator(".hw-band")).to_have_count(2)

    held = []
    tab.route("**/page/reach/**", lambda route: held.append(route))
    with tab.expect_request("**/page/reach/**"):
        tab.get_by_label("To A").check()
    tab.get_by_label("Route", exact=True).check()
    expect(tab.locator(PICKED)).to_be_visible()
    held[0].fulfill(json={"problems": [{"message": "Too late"}]})
    tab.evaluate("fetch('page/settings').then(() => null)")  # By its reply, the other would have come too.
    expect(tab.locator(".hw-band, .problem")).to_have_count(0)

    tab.route("**/page/route/**", lambda route: route.abort())
    tab.get_by_label("Walk").check()
    expect(tab.get_by_role("alert")).to_contain_text("The server does not answer")
    expect(tab.locator(".pin")).to_have_count(2)


def test_a_shared_link_on_a_phone_with_taps_and_a_drag(open_page):
    tab = open_page(TRIP | {"route": "2", "units": "imperial"}, phone=True)
    expect(tab.locator(PICKED)).to_contain_text(f"1.2 miBy {MARKUP}")
    form, map_box, results = (tab.locator(part).bounding_box() for part in ("#form", "#map", "#results"))
    assert form["height"] <= map_box["y"] < map_box["y"] + 250 < results["y"]
    assert tab.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    tab.touchscreen.tap(*pixel_of(tab, TOWN["H"]))
    tab.get_by_role("button", name="End here").tap()
    assert lat_lon_in(tab, "to") == pytest.approx(TOWN["H"], abs=3e-4)
    expect(tab.locator("#to + .hint")).to_have_text("Near South Loop")

    finger = tab.context.new_cdp_session(tab)
    for kind, letter in ("touchStart", "H"), ("touchMove", "G"), ("touchMove", "B"):
        x, y = pixel_of(tab, TOWN[letter])
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    expect(tab.locator("#notice")).to_contain_text(" ft")  # The route follows the marker before it is let go.
    finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(tab.locator(PICKED)).to_contain_text(" ft")
    assert lat_lon_in(tab, "to") == pytest.approx(TOWN["B"], abs=3e-4)

    tab.fill("#from", text_of("N"))
    tab.locator("#from + .hint + .clear").tap()
    expect(tab.locator(".pin")).to_have_text(["B"])
    tab.touchscreen.tap(*pixel_of(tab, TOWN["G"]))
    expect(tab.locator("#from + .hint")).to_contain_text("Near")
    assert lat_lon_in(tab, "from") == pytest.approx(TOWN["G"], abs=3e-4)
