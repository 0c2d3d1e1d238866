"""The map of isochrones."""

from collections.abc import Sequence

import folium
import numpy as np
import shapely

from halfway.maps.lines import MapLines
from halfway.maps.page import draw_scene
from halfway.maps.scene import INK, Band, Marker, Row, Scene, Section, Symbol, counted, point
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
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
) -> folium.Map:
    """Draw nested areas, the smallest first, and the places that they are measured from."""
    bands = [
        Band(_rings(area).simplified(_MOST_POINTS // len(areas)), colour, f"Within {limit:g} min")
        for limit, area, colour in zip(minutes, areas, _colours(len(areas)), strict=True)
    ]
    markers = [
        Marker(point((place.lon, place.lat)), Symbol("disc", INK, str(number) if len(places) > 1 else "A"), place.label)
        for number, place in enumerate(places, 1)
    ]
    origins = [Row(marker.symbol, marker.tip, shows=marker.at) for marker in markers]
    legend = [Row(Symbol("patch", band.colour), band.tip) for band in bands]
    alone = len(places) == 1
    scene = Scene(
        headline=f"Up to {minutes[-1]:g} min",
        subhead=PROFILES[extract.mode].phrase,
        rows=origins + legend if alone else legend,
        sections=[] if alone else [Section(f"From the nearest of {counted(len(places), 'place')}", origins)],
        bands=bands,
        markers=markers,
    )
    focus = np.vstack([bands[-1].rings.points, *(marker.at.points for marker in markers)])
    title = f"{scene.headline} from {places[0].label}" if alone else f"{scene.headline} {scene.subhead}"
    return draw_scene(extract, scene, focus, title=title, tiles=tiles, onto=onto)


def _rings(area: shapely.Geometry) -> MapLines:
    return MapLines.of_shapes(shapely.get_rings(shapely.get_parts(area)))


def _colours(count: int) -> list[str]:
    at = np.linspace(0.6, len(_RAMP) - 1, count)
    channels = np.column_stack([np.interp(at, range(len(_RAMP)), channel) for channel in _RAMP.T])
    return ["#" + colour.tobytes().hex() for colour in channels.astype(np.uint8)]
