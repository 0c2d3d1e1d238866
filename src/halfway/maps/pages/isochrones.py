"""The map of isochrones."""

from collections import Counter
from collections.abc import Sequence

import folium
import numpy as np
import shapely

from halfway.maps.document import draw_scene
from halfway.maps.failures import Failure, with_failures
from halfway.maps.lines import MapLines
from halfway.maps.pages.zones import Zones
from halfway.maps.scene import INK, Band, Marker, Row, Scene, Section, Symbol, counted, point, shortened
from halfway.model.extract import Extract
from halfway.model.place import Place
from halfway.profiles.registry import PROFILES

_MOST_POINTS = 150_000
# Viridis, from the nearest band to the farthest: its lightness alone tells the bands apart.
_RAMP = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (230, 205, 30)])


def isochrones_map(
    extract: Extract,
    places: Sequence[Place],
    minutes: Sequence[float],
    areas: Sequence[shapely.Geometry],
    inbound: bool = False,
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
) -> folium.Map:
    """Draw nested areas, the smallest first, and the places that they are measured from."""
    bands = isochrone_bands(minutes, areas)
    markers = [
        Marker(point((place.lon, place.lat)), Symbol("disc", INK, str(number) if len(places) > 1 else "A"), place.label)
        for number, place in enumerate(places, 1)
    ]
    origins = [Row(marker.symbol, marker.tip, shows=marker.at) for marker in markers]
    legend = [Row(Symbol("patch", band.colour), band.tip) for band in bands]
    alone, way = len(places) == 1, "to" if inbound else "from"
    scene = Scene(
        headline=f"Up to {minutes[-1]:g} min",
        subhead=PROFILES[extract.mode].phrase + ", inbound" * inbound,
        rows=origins + legend if alone else legend,
        sections=[] if alone else [Section(f"{way.title()} the nearest of {counted(len(places), 'place')}", origins)],
        bands=bands,
        markers=markers,
    )
    focus = np.vstack([bands[-1].rings.points, *(marker.at.points for marker in markers)])
    title = f"{scene.headline} {way} {places[0].label}" if alone else f"{scene.headline} {scene.subhead}"
    return draw_scene(extract, scene, focus, title=title, tiles=tiles, onto=onto)


def isochrones_of_rows_map(
    extract: Extract,
    places: Zones,
    total: int,
    minutes: Sequence[float],
    inbound: bool,
    failed: Counter[str],
    failures: Sequence[Failure],
    *,
    tiles: str | None = None,
) -> folium.Map:
    """Draw the areas of some of `total` places together. The shapes of `places` have a column for each time."""
    bands, markers, rows = [], [], []
    for limit, areas, colour in zip(minutes, places.shapes.T, ramp_colours(len(minutes)), strict=False):
        rings = _rings(shapely.union_all(areas)).simplified(_MOST_POINTS // len(minutes))
        bands.append(Band(rings, colour, f"Within {limit:g} min"))
    for name, lon_lat, areas in zip(places.names, places.lon_lat, places.shapes, strict=True):
        markers.append(Marker(point(lon_lat), Symbol("dot", INK), shortened(name)))
        outline = _rings(areas[-1]).simplified(_MOST_POINTS // len(places.names))
        rows.append(Row(markers[-1].symbol, markers[-1].tip, shows=outline if len(outline) else markers[-1].at))
    scene = Scene(
        headline=f"Up to {minutes[-1]:g} min",
        subhead=PROFILES[extract.mode].phrase + ", inbound" * inbound,
        rows=[Row(Symbol("patch", band.colour), band.tip) for band in bands] + places.sampling_note(total),
        sections=[Section(f"{counted(len(rows), 'place')}: pick one for its own area", rows)],
        bands=bands,
        markers=markers,
    )
    scene = with_failures(scene, failed, failures)
    return draw_scene(extract, scene, places.focus(extract), title=scene.headline, tiles=tiles, onto=None)


def isochrone_bands(minutes: Sequence[float], areas: Sequence[shapely.Geometry]) -> list[Band]:
    """Return a band for each of the nested areas, the smallest first."""
    return [
        Band(_rings(area).simplified(_MOST_POINTS // len(areas)), colour, f"Within {limit:g} min")
        for limit, area, colour in zip(minutes, areas, ramp_colours(len(areas)), strict=True)
    ]


def _rings(area: shapely.Geometry) -> MapLines:
    return MapLines.of_shapes(shapely.get_rings(shapely.get_parts(area)))


def ramp_colours(count: int) -> list[str]:
    """Return colours from dark to light."""
    at = np.linspace(0.6, len(_RAMP) - 1, count)
    channels = np.column_stack([np.interp(at, range(len(_RAMP)), channel) for channel in _RAMP.T])
    return ["#" + colour.tobytes().hex() for colour in channels.astype(np.uint8)]
