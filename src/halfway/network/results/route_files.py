"""Write a route's line as GeoJSON or GPX."""

import json
import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from halfway.model.place import Place
from halfway.support import geo
from halfway.support.arrays import Floats
from halfway.support.files import written_whole
from halfway.tables.suffixes import TABLE_SUFFIXES

ROUTE_SUFFIXES = (".html", ".geojson", ".gpx", ".gpkg", *TABLE_SUFFIXES)
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_geojson(features: list[dict[str, Any]], target: Path) -> None:
    with written_whole(target) as draft:
        draft.write_text(json.dumps({"type": "FeatureCollection", "features": features}) + "\n", encoding="utf-8")


def write_gpx(places: list[Place], line: Floats, target: Path, others: Sequence[Floats] = ()) -> None:
    """Write the places as waypoints and the line as a track, which devices follow as it is rather than route anew.

    The line has the columns longitude, latitude, and perhaps height. Each of the `others` is an alternative track.
    """
    root = ElementTree.Element("gpx", version="1.1", creator="Halfway", xmlns="http://www.topografix.com/GPX/1/1")
    for place in places:
        _name(_point(root, "wpt", place.lon, place.lat), place.label)
    for rank, points in enumerate([line, *others], 1):
        _add_track(root, f"{places[0].label} to {places[-1].label}" + f" ({rank})" * (rank > 1), points)
    ElementTree.indent(root)
    with written_whole(target) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)


def _add_track(root: ElementTree.Element, name: str, line: Floats) -> None:
    track = ElementTree.SubElement(root, "trk")
    _name(track, name)
    segment = ElementTree.SubElement(track, "trkseg")
    for lon, lat, *height_m in line.round(7).tolist():
        point = _point(segment, "trkpt", lon, lat)
        if height_m and not math.isnan(height_m[0]):
            ElementTree.SubElement(point, "ele").text = f"{height_m[0]:z.1f}"


@contextmanager
def gpx_track_writer(target: Path) -> Iterator[Callable[[str, Floats], None]]:
    """Yield a function that adds a named line to a GPX file as a track. Only one is in memory at a time."""
    with written_whole(target) as draft, draft.open("w", encoding="utf-8") as file:

        def write(name: str, line: Floats) -> None:
            track = ElementTree.Element("trk")
            _name(track, name)
            segment = ElementTree.SubElement(track, "trkseg")
            for lon, lat in line.tolist():
                _point(segment, "trkpt", lon, lat)
            file.write(ElementTree.tostring(track, encoding="unicode") + "\n")

        file.write('<?xml version="1.0" encoding="utf-8"?>\n')
        file.write('<gpx version="1.1" creator="Halfway" xmlns="http://www.topografix.com/GPX/1/1">\n')
        yield write
        file.write("</gpx>\n")


def _point(parent: ElementTree.Element, tag: str, lon: float, lat: float) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{geo.wrap(lon):.7f}")


def _name(parent: ElementTree.Element, name: str) -> None:
    ElementTree.SubElement(parent, "name").text = _NOT_IN_XML.sub("\ufffd", name)
