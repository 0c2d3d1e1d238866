"""The page's document, script and style sheet. They come from this fixed table, so no request names a file."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files

from halfway.maps.page_code import asset, drawing_script, leaflet_script, leaflet_style
from halfway.server.maps import Endpoint
from halfway.server.messages import Reply

_OWN = files("halfway.server.page") / "assets"
_SCRIPTS = "requests.js", "tiles.js", "fields.js", "markers.js", "results.js", "form.js", "app.js"
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}


def _own(name: str) -> str:
    return (_OWN / name).read_text("utf-8")


def _file(media_type: str, read: Callable[[], str]) -> Endpoint:
    """Return an endpoint that sends a text. It ignores any options, since mail programs add their own to links."""
    body = cache(lambda: read().encode())
    return lambda _served, _query: Reply(body(), f"{media_type}; charset=utf-8", _HEADERS)


FILES = {
    "/": _file("text/html", lambda: _own("index.html")),
    "/page/style.css": _file("text/css", lambda: leaflet_style() + asset("page.css") + _own("style.css")),
    "/page/script.js": _file("text/javascript", lambda: f"{leaflet_script()}\n{drawing_script(*map(_own, _SCRIPTS))}"),
}
