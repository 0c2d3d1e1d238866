"""Fixtures that open pages in Chromium."""

import io
import os
from contextlib import ExitStack

import numpy as np
import pytest

from halfway.maps.document import save_page
from scripts.browser import NoBrowserError, chromium

DESKTOP, PHONE = {"width": 1200, "height": 760}, {"width": 375, "height": 700}


def _with_map(expression):
    """Return JavaScript in which `map` is Leaflet's map."""
    return f"(map => {expression})(window[document.querySelector('.folium-map').id])"


class Visit:
    """A page that is open in the browser. Every request that would leave it is noted, and refused."""

    def __init__(self, tab, path):
        self.tab, self.errors, self.requests = tab, [], []
        tab.set_default_timeout(60_000)
        tab.on("pageerror", lambda error: self.errors.append(str(error)))
        tab.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        tab.on("request", lambda request: request.url != path.as_uri() and self.requests.append(request.url))
        tab.route(lambda url: url.startswith("http"), lambda route: route.abort())
        tab.goto(path.as_uri())

    def ask(self, expression):
        return self.tab.evaluate(_with_map(expression))

    def wait_until(self, expression):
        self.tab.wait_for_function(_with_map(expression))

    def texts(self, selector):
        return self.tab.locator(selector).all_text_contents()

    def overlaps(self, selector, others):
        """Return the texts of each two elements, one of each selector, whose boxes overlap."""
        return self.tab.evaluate(
            """selectors => {
              const [ones, others] = selectors.map(selector => [...document.querySelectorAll(selector)]);
              const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
              return ones.flatMap(one => others
                .filter(other => other !== one && meet(one.getBoundingClientRect(), other.getBoundingClientRect()))
                .map(other => [one.textContent, other.textContent]));
            }""",
            [selector, others],
        )

    def pixel_of(self, lat, lon):
        return self.ask(f"(({{x, y}}) => [x, y])(map.latLngToContainerPoint([{lat}, {lon}]))")

    def tip_at(self, lat, lon):
        self.tab.mouse.move(*self.pixel_of(lat, lon))
        return self.tab.locator(".hw-tip").last.text_content()

    def colour_at(self, lat, lon):
        """Return the (red, green, blue) on screen, once tiles have faded in."""
        from PIL import Image

        self.tab.wait_for_function(
            "[...document.querySelectorAll('canvas.leaflet-tile')].every(tile => tile.style.opacity === '1')"
        )
        x, y = self.pixel_of(lat, lon)
        shot = self.tab.screenshot(clip={"x": x, "y": y, "width": 1, "height": 1})
        return np.array(Image.open(io.BytesIO(shot)).convert("RGB").getpixel((0, 0)))

    def shows_colour(self, colour, lat, lon):
        return np.abs(self.colour_at(lat, lon) - list(bytes.fromhex(colour[1:]))).max() < 24

    def assert_sound(self):
        assert self.errors == []
        assert self.requests == []


@pytest.fixture(scope="module")
def browser():
    # Playwright runs an event loop on this thread while it lives, which other modules' tests must not inherit.
    with ExitStack() as stack:
        try:
            started = stack.enter_context(chromium())
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("HALFWAY_REQUIRE_BROWSER") == "1" else pytest.skip)(str(error))
        yield started


@pytest.fixture(scope="module")
def window(browser):
    """A context with one tab that keeps its window open. A new window takes longer than a page does."""
    context = browser.new_context()
    context.new_page()
    return context


@pytest.fixture
def visit(window, tmp_path):
    """Open a folium map, or a saved page, from disk."""
    tabs = []

    def open_page(page, *, phone=False):
        if not isinstance(page, os.PathLike):
            save_page(page, tmp_path / "page.html")
            page = tmp_path / "page.html"
        tabs.append(window.new_page())
        tabs[-1].set_viewport_size(PHONE if phone else DESKTOP)
        return Visit(tabs[-1], page)

    yield open_page
    for tab in tabs:
        tab.close()
