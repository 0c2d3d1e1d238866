"""Background tiles from the web. A page asks for none until the user chooses them."""

import html
import re
from difflib import get_close_matches
from typing import Any

import xyzservices

from halfway.errors import InputError

MAX_ZOOM = 19
_OFFERED = ("OpenStreetMap.Mapnik", "OpenTopoMap")  # Open, and need no key.
_PLACEHOLDERS = {"z", "x", "y", "-y", "s", "r"}


def checked_tiles(tiles: str | None) -> xyzservices.TileProvider | None:
    """Return the provider of an xyzservices name or of a URL, or refuse it."""
    if tiles is None:
        return None
    if not isinstance(tiles, str):
        raise InputError(f"tiles must be a name such as 'OpenTopoMap' or a URL, not a {type(tiles).__name__}.")
    provider = _from_url(tiles) if "/" in tiles else _from_name(tiles)
    if provider.requires_token():
        raise InputError(f"The tiles {provider.name} need a key. Give their URL with your key in it: {provider.url}")
    return provider


def tile_choices(tiles: str | None) -> list[dict[str, Any]]:
    """Return the entries of the layer control, for assets/base.js. Leaflet reads names and credits as HTML."""
    chosen = checked_tiles(tiles)
    providers = {provider.name: provider for provider in (*map(_from_name, _OFFERED), chosen) if provider}
    return [
        {
            "name": html.escape(name.removesuffix(".Mapnik")),
            "url": provider.url if provider.url == tiles else provider.build_url(fill_subdomain=False),
            "options": {
                "attribution": provider.get("html_attribution", html.escape(provider.attribution)),
                "subdomains": provider.get("subdomains", "abc"),
                "tms": provider.get("tms", False),
                "maxNativeZoom": provider.get("max_zoom", MAX_ZOOM),
                "maxZoom": MAX_ZOOM,
            },
            # OpenStreetMap's servers refuse a page that was opened from disk, since it sends no Referer.
            "needsReferer": name == _OFFERED[0],
            "shown": provider is chosen,
        }
        for name, provider in providers.items()
    ]


def _from_name(name: str) -> xyzservices.TileProvider:
    try:
        return xyzservices.providers.query_name(_OFFERED[0] if name.lower() == "openstreetmap" else name)
    except ValueError:
        known = {known.lower(): known for known in xyzservices.providers.flatten()}
        near = [known[match] for match in get_close_matches(name.lower(), known)]
        hint = (
            f"Did you mean {' or '.join(near)}?" if near else "Give an xyzservices name such as OpenTopoMap, or a URL."
        )
        raise InputError(f"Unknown tiles {name!r}. {hint}") from None


def _from_url(url: str) -> xyzservices.TileProvider:
    host = re.match(r"https?://(?:[^/@]*@)?(?:\{s\}\.)?([^/?#]+)", url)
    used = set(re.findall(r"\{([^{}]*)\}", url))
    if not (host and {"z", "x"} <= used <= _PLACEHOLDERS and used & {"y", "-y"}):
        raise InputError(
            f"Cannot use {url!r} for tiles. Give an http or https URL with {{z}}, {{x}} and {{y}} in it and any key "
            "filled in, such as https://tiles.example.org/{z}/{x}/{y}.png."
        )
    return xyzservices.TileProvider(name=host[1], url=url, attribution=f"Tiles: {host[1]}")
