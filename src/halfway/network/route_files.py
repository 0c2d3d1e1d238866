"""Write a route in the format that a file's suffix names."""

import json
import re
from dataclasses import asdict
from typing import TYPE_CHECKING
from xml.etree import ElementTree

from halfway import geo
from halfway.files import PathLike, checked_output, written_whole
from halfway.tables.suffixes import TABLE_SUFFIXES

if TYPE_CHECKING:
    from halfway.network.route import Route

ROUTE_SUFFIXES = (".html", ".geojson", ".gpx", ".gpkg", *TABLE_SUFFIXES)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def save_route(route: "Route", path: PathLike, tiles: str | None) -> None:
    target = checked_output(path, ROUTE_SUFFIXES)
    match target.suffix.lower():
        case ".html":
            from halfway.maps.page import save_page

            save_page(route.to_map(tiles=tiles), target)
        case ".geojson":
            with written_whole(target) as draft:
                collection = {"type": "FeatureCollection", "features": [route.__geo_interface__]}
                draft.write_text(json.dumps(collection) + "\n", encoding="utf-8")
        case ".gpx":
            with written_whole(target) as draft:
                _gpx(route).write(draft, encoding="utf-8", xml_declaration=True)
        case ".gpkg":
            from halfway.tables.frames import write_features

            write_features(route.to_gdf(), target)
        case _:
            import pandas as pd

            from halfway.tables.frames import write_frame

            write_frame(pd.DataFrame(map(asdict, route.steps)), target)


def _gpx(route: "Route") -> "ElementTree.ElementTree[ElementTree.Element]":
    """Return the places as waypoints and the line as a track, which devices follow as it is rather than route anew."""
    root = ElementTree.Element("gpx", version="1.1", creator="Halfway", xmlns="http://www.topografix.com/GPX/1/1")
    for place in (route.origin, *route.via, route.destination):
        _name(_point(root, "wpt", place.lon, place.lat), place.label)
    track = ElementTree.SubElement(root, "trk")
    _name(track, f"{route.origin.label} to {route.destination.label}")
    segment = ElementTree.SubElement(track, "trkseg")
    for lon, lat in route.__geo_interface__["geometry"]["coordinates"]:
        _point(segment, "trkpt", lon, lat)
    ElementTree.indent(root)
    return ElementTree.ElementTree(root)


def _point(parent: ElementTree.Element, tag: str, lon: float, lat: float) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{geo.wrap(lon):.7f}")


def _name(parent: ElementTree.Element, name: str) -> None:
    ElementTree.SubElement(parent, "name").text = _NOT_IN_XML.sub("\ufffd", name)
