"""What every page is made of, saved or served: Leaflet, our scripts and styles, and scenes as JSON."""

import base64
import json
import re
from dataclasses import fields, is_dataclass
from importlib.resources import files

from halfway.maps.lines import UNIT_DEG, MapLines
from halfway.model.extract import Extract

LEAFLET = files("js_lib_leaflet") / "static" / "js_lib_leaflet"
_ASSETS = files("halfway.maps") / "assets"
_DRAWING_SCRIPTS = "lines.js", "labels.js", "base.js", "layers.js", "heights.js", "choices.js", "scene.js"
_OSM_CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'


def leaflet_style() -> str:
    """Return Leaflet's style sheet with its images inlined."""

    def inlined(image: re.Match[str]) -> str:
        return f"url(data:image/png;base64,{base64.b64encode((LEAFLET / 'images' / image[1]).read_bytes()).decode()})"

    return re.sub(r"url\(images/(.+?)\)", inlined, (LEAFLET / "leaflet.css").read_text("utf-8"))


def leaflet_script() -> str:
    return (LEAFLET / "leaflet.js").read_text("utf-8").partition("//# sourceMappingURL")[0]


def drawing_script(*more: str) -> str:
    """Return the scripts that draw scenes, and then `more`, in one scope of their own."""
    script = "\n".join([*map(asset, _DRAWING_SCRIPTS), *more])
    return f'(() => {{\n"use strict";\n{script}}})();'


def asset(name: str) -> str:
    return (_ASSETS / name).read_text("utf-8")


def credit_of(extract: Extract | None) -> str:
    """Return the credit that the map's data asks for, as HTML, or ""."""
    return _OSM_CREDIT if extract is not None and extract.streets.osm_id.any() else ""


def scene_json(value: object, centre: float, unit_deg: float = UNIT_DEG) -> str:
    """Return JSON of values that may hold scenes and lines, with longitudes within 180 degrees of `centre`."""

    def plain(item: object) -> object:
        if isinstance(item, MapLines):
            return item.packed(centre, unit_deg)
        assert is_dataclass(item)
        return {field.name: getattr(item, field.name) for field in fields(item)}

    text = json.dumps(value, default=plain, ensure_ascii=False, separators=(",", ":"))
    return encodable(text).replace("<", "\\u003c")  # No text can then close the script element.


def encodable(text: str) -> str:
    """Replace the lone surrogates that stand for undecodable bytes of a command line."""
    return text.encode("utf-8", "replace").decode("utf-8")
