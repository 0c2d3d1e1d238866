"""A scene on a folium map that needs no network.

folium renders what its elements produce a second time as a Jinja template, and puts texts in JavaScript template
strings, so `{{ 7*7 }}` or `${x}` in a street's name would run. Our elements avoid both: they hand JSON to our own
script.
"""

import html
from functools import cache
from typing import Any

import folium
import numpy as np
from branca.element import Element, MacroElement

from halfway.errors import InputError
from halfway.maps.base import base_map
from halfway.maps.closures import with_scenario
from halfway.maps.lines import unwrapped
from halfway.maps.page_code import (
    asset,
    credit_of,
    drawing_script,
    encodable,
    leaflet_script,
    leaflet_style,
    scene_json,
)
from halfway.maps.scene import Scene
from halfway.maps.tiles import MAX_ZOOM, tile_choices
from halfway.model.extract import Extract
from halfway.support.arrays import Floats
from halfway.support.files import PathLike, written_whole
from halfway.support.geo import centre_lon, wrap


def draw_scene(
    extract: Extract | None, scene: Scene, focus: Floats, *, title: str, tiles: str | None, onto: folium.Map | None
) -> folium.Map:
    """Draw a scene on a new page or onto a map, and bring the (lon, lat) points of `focus` into view."""
    scene = scene if extract is None else with_scenario(scene, extract)
    centre = centre_lon(wrap(focus[:, 0])) if extract is None else extract.streets.centre_lon
    focus = unwrapped(focus, centre)
    bounds = [focus.min(axis=0)[::-1].tolist(), focus.max(axis=0)[::-1].tolist()]
    if onto is None:
        base = {"tiles": tile_choices(tiles)} | base_map(extract, focus, centre)
        onto = _blank_page(title, np.mean(bounds, axis=0).tolist())
        onto.add_child(_ScriptCall("drawBase", scene_json([base], centre)))
    elif not isinstance(onto, folium.Map):
        raise InputError(f"Can only draw onto a folium.Map, not a {type(onto).__name__}.")
    elif tiles is not None:
        raise InputError("A map that is drawn onto keeps its own background. Give it a folium.TileLayer instead.")
    onto.add_child(_ScriptCall("drawScene", scene_json([scene, bounds, credit_of(extract)], centre), bounds))
    return onto


def scenes_on(folium_map: folium.Map | None) -> int:
    """Return how many scenes a map already shows."""
    children = folium_map._children.values() if isinstance(folium_map, folium.Map) else ()
    return sum(isinstance(child, _ScriptCall) and child.function == "drawScene" for child in children)


def save_page(folium_map: folium.Map, path: PathLike) -> None:
    """Write the map as one HTML file, whole or not at all."""
    with written_whole(path) as draft:
        draft.write_bytes(folium_map.get_root().render().encode("utf-8"))


class _Verbatim(Element):
    """Text that folium puts in the page as it is, without rendering it as a template."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class _ScriptCall(MacroElement):
    """A call of our script, on the map that is its parent."""

    def __init__(self, function: str, arguments: str, bounds: list[Any] | None = None) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.function, self.arguments, self.bounds = function, arguments, bounds

    def _get_self_bounds(self) -> list[Any]:
        return self.bounds or super()._get_self_bounds()

    def render(self, **kwargs: Any) -> None:  # type: ignore[override]
        figure: Any = self.get_root()
        parent: Any = self._parent
        figure.header.add_child(_Verbatim(_our_code()), name="halfway")
        call = f"halfway.{self.function}({parent.get_name()}, ...{self.arguments});"
        figure.script.add_child(_Verbatim(call), name=self.get_name())


def _blank_page(title: str, location: list[float]) -> folium.Map:
    page = folium.Map(location, tiles=None, zoom_control=False, font_size="12px", zoom_snap=0.25)
    page.options["max_zoom"] = MAX_ZOOM
    # On the instance, since the class's lists are shared with every other folium map.
    page.default_js, page.default_css, page.glyphicons_css = [], [], ""
    figure: Any = page.get_root()
    figure.title = html.escape(encodable(title))
    figure.header.add_child(_Verbatim(_leaflet_code()), name="halfway_leaflet")
    return page


@cache
def _leaflet_code() -> str:
    script = leaflet_script() + asset("offline.js")
    return f'<link rel="icon" href="data:,"><style>{leaflet_style()}</style><script>{script}</script>'


@cache
def _our_code() -> str:
    return f"<style>{asset('page.css')}</style><script>{drawing_script()}</script>"
