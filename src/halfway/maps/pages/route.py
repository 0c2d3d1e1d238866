"""The map of one route."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import folium
import numpy as np

from halfway.maps.bundles import distinct_colours
from halfway.maps.document import draw_scene, scenes_on
from halfway.maps.icons import NOTE, step_icon
from halfway.maps.lines import MapLines
from halfway.maps.scene import (
    INK,
    HeightChart,
    Marker,
    Polyline,
    Row,
    Scene,
    Section,
    Symbol,
    counted,
    place_marker,
    roughness,
)
from halfway.model.extract import Extract
from halfway.model.place import Place
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats
from halfway.support.geo import IN_WORDS_BY_UNITS, in_words_s

if TYPE_CHECKING:
    from halfway.routing.guidance.instructions import Step


class RouteDrawing(NamedTuple):
    """What a map shows of a route."""

    line: Floats
    places: Sequence[Place]  # The start, the vias and the end.
    place_points: Sequence[int]  # The point of the line at which each place meets the road.
    steps: Sequence["Step"]
    step_points: Sequence[int]  # Step i covers `line[step_points[i] : step_points[i + 1] + 1]`.
    notes: Sequence[str]
    heights: HeightChart | None

    @property
    def distance_m(self) -> float:
        return sum(step.distance_m for step in self.steps)

    @property
    def duration_s(self) -> float:
        return sum(step.duration_s for step in self.steps)

    def links(self) -> Polyline:
        """Return the dashed lines from the places to the road."""
        ends = np.array([(place.lon, place.lat) for place in self.places]), self.line[list(self.place_points)]
        return Polyline(MapLines.between(*ends), INK, 2, dash="2 5")

    def step_section(self, units: str) -> Section:
        rows = [
            Row(
                step_icon(step.maneuver, step.modifier),
                step.instruction,
                aside=IN_WORDS_BY_UNITS[units](step.distance_m) if step.distance_m >= 0.5 else "",
                shows=MapLines.of(self.line[self.step_points[number] : self.step_points[number + 1] + 1]),
            )
            for number, step in enumerate(self.steps)
        ]
        return Section(counted(len(rows), "step"), rows)

    def place_markers(self, colour: str) -> tuple[list[Marker], list[Row]]:
        """Return the places' markers, from A by numbered vias to B, and their rows of the panel."""
        vias = [Symbol("disc", colour, str(number)) for number in range(1, len(self.places) - 1)]
        symbols = [Symbol("disc", colour, "A"), *vias, Symbol("disc", INK, "B")]
        markers = [place_marker(place, symbol) for place, symbol in zip(self.places, symbols, strict=True)]
        rows = [
            Row(marker.symbol, place.label, roughness(place.uncertainty_m))
            for place, marker in zip(self.places, markers, strict=True)
        ]
        return markers, rows


def route_map(
    extract: Extract,
    route: RouteDrawing,
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
    units: str = "metric",
) -> folium.Map:
    """Draw a route."""
    colour = distinct_colours(scenes_on(onto) + 1)[-1]
    (markers, rows), links = route.place_markers(colour), route.links()
    time, distance = in_words_s(route.duration_s), IN_WORDS_BY_UNITS[units](route.distance_m)
    scene = Scene(
        headline=time,
        subhead=f"{distance} {PROFILES[extract.mode].phrase}",
        rows=rows + [Row(NOTE, note) for note in route.notes],
        sections=[route.step_section(units)],
        polylines=[links, Polyline(MapLines.of(route.line), colour, 8, tip=f"{time}, {distance}", arrows=True)],
        heights=route.heights and replace(route.heights, colour=colour),
        markers=markers,
    )
    title = f"{route.places[0].label} to {route.places[-1].label}"
    return draw_scene(extract, scene, np.vstack([route.line, links.lines.points]), title=title, tiles=tiles, onto=onto)
