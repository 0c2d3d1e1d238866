"""Headless Chromium, for the tests of pages and for screenshots."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, Error, sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge")


class NoBrowserError(Exception):
    """Chromium is not installed, or does not start."""


@contextmanager
def chromium() -> Iterator[Browser]:
    """Start the browser that HALFWAY_BROWSER names, else one on PATH, else Playwright's own."""
    path = os.environ.get("HALFWAY_BROWSER") or next(filter(None, map(shutil.which, NAMES)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])
        except Error as error:
            raise NoBrowserError(
                "No Chromium: install it, run `playwright install chromium`, or set HALFWAY_BROWSER to its path. "
                f"({error.message.splitlines()[0]})"
            ) from error
        yield browser
        browser.close()
