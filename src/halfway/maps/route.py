"""The map of one route."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import folium
import numpy as np

from halfway.maps.bundles import distinct_colours
from halfway.maps.icons import NOTE, step_icon
from halfway.maps.lines import MapLines
from halfway.maps.page import draw_scene, scenes_on
from halfway.maps.scene import INK, HeightChart, Polyline, Row, Scene, Section, Symbol, counted, place_marker, roughness
from halfway.model.extract import Extract
from halfway.model.place import Place
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats, Ints
from halfway.support.geo import IN_WORDS_BY_UNITS, in_words_s

if TYPE_CHECKING:
    from halfway.routing.guidance.instructions import Step


def route_map(
    extract: Extract,
    line: Floats,
    places: Sequence[tuple[Place, tuple[float, float]]],
    steps: Sequence["Step"],
    step_points: Sequence[int] | Ints,
    distance_m: float,
    duration_s: float,
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
    units: str = "metric",
    notes: Sequence[str] = (),
    heights: HeightChart | None = None,
) -> folium.Map:
    """Draw a route.

    `places` holds the start, the vias and the end, each with the (lon, lat) at which it meets the road. Step i covers
    `line[step_points[i] : step_points[i + 1] + 1]`.
    """
    in_words_m = IN_WORDS_BY_UNITS[units]
    colour = distinct_colours(scenes_on(onto) + 1)[-1]
    vias = [Symbol("disc", colour, str(number)) for number in range(1, len(places) - 1)]
    symbols = [Symbol("disc", colour, "A"), *vias, Symbol("disc", INK, "B")]
    markers = [place_marker(place, symbol) for (place, _), symbol in zip(places, symbols, strict=True)]
    links = MapLines.of(*([(place.lon, place.lat), on_road] for place, on_road in places))
    step_rows = [
        Row(
            step_icon(step.maneuver, step.modifier),
            step.instruction,
            aside=in_words_m(step.distance_m) if step.distance_m >= 0.5 else "",
            shows=MapLines.of(line[step_points[number] : step_points[number + 1] + 1]),
        )
        for number, step in enumerate(steps)
    ]
    time, distance = in_words_s(duration_s), in_words_m(distance_m)
    scene = Scene(
        headline=time,
        subhead=f"{distance} {PROFILES[extract.mode].phrase}",
        rows=[
            Row(marker.symbol, place.label, roughness(place.uncertainty_m))
            for (place, _), marker in zip(places, markers, strict=True)
        ]
        + [Row(NOTE, note) for note in notes],
        heights=heights and replace(heights, colour=colour),
        sections=[Section(counted(len(steps), "step"), step_rows)],
        polylines=[
            Polyline(links, INK, 2, dash="2 5"),
            Polyline(MapLines.of(line), colour, 8, tip=f"{time}, {distance}", arrows=True),
        ],
        markers=markers,
    )
    title = f"{places[0][0].label} to {places[-1][0].label}"
    return draw_scene(extract, scene, np.vstack([line, links.points]), title=title, tiles=tiles, onto=onto)
