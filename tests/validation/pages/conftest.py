from tests.browsing import browser, visit, window

__all__ = ["browser", "visit", "window"]
