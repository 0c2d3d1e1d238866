"""The map of several routes between two places, on which the reader picks one."""

from collections import Counter
from collections.abc import Sequence

import folium
import numpy as np

from halfway.maps.document import draw_scene
from halfway.maps.icons import NOTE
from halfway.maps.lines import MapLines
from halfway.maps.pages.route import RouteDrawing
from halfway.maps.scene import BLUE, Choice, Polyline, Row, Scene, Symbol, counted
from halfway.model.extract import Extract
from halfway.profiles.registry import PROFILES
from halfway.support.geo import IN_WORDS_BY_UNITS, in_words_s

_NOT_PICKED = "#8fa9c4"


def alternatives_map(
    extract: Extract, routes: Sequence[RouteDrawing], *, tiles: str | None = None, units: str = "metric"
) -> folium.Map:
    """Draw the routes, the best first."""
    scene = alternatives_scene(extract, routes, units)
    focus = np.vstack([routes[0].links().lines.points, *(route.line for route in routes)])
    title = f"{routes[0].places[0].label} to {routes[0].places[-1].label}"
    return draw_scene(extract, scene, focus, title=title, tiles=tiles, onto=None)


def alternatives_scene(extract: Extract, routes: Sequence[RouteDrawing], units: str) -> Scene:
    """Return a choice for each route. The one that is picked is in colour, with its steps."""
    choices = []
    for number, (route, street) in enumerate(zip(routes, _telling_streets(routes), strict=True), 1):
        time, distance = in_words_s(route.duration_s), IN_WORDS_BY_UNITS[units](route.distance_m)
        later_s = route.duration_s - routes[0].duration_s
        aside = "Best" if number == 1 else f"{'−+'[later_s >= 0]}{in_words_s(abs(later_s))}"
        row = Row(Symbol("number", text=str(number)), f"{time}, {distance}", street and f"By {street}", aside)
        lines, tip = MapLines.of(route.line), f"{row.text}\n{row.detail}".strip()
        choices.append(
            Choice(
                row,
                rows=[Row(NOTE, note) for note in route.notes],
                heights=route.heights,
                sections=[route.step_section(units)],
                polylines=[Polyline(lines, BLUE, 8, tip=tip, arrows=True)],
                preview=Polyline(lines, _NOT_PICKED, 7, tip=tip),
            )
        )
    (markers, rows), links = routes[0].place_markers(BLUE), routes[0].links()
    return Scene(
        headline=counted(len(routes), "route"),
        subhead=PROFILES[extract.mode].phrase,
        rows=rows,
        choices=choices,
        polylines=[links],
        markers=markers,
    )


def _telling_streets(routes: Sequence[RouteDrawing]) -> list[str]:
    """Return for each route the named street that it follows furthest beyond what any other does, or ""."""
    metres: list[Counter[str]] = [Counter() for _ in routes]
    for route, by_name in zip(routes, metres, strict=True):
        for step in route.steps:
            by_name[step.name] += round(step.distance_m)
    streets = []
    for own in metres:
        lead = {name: own[name] - max((other[name] for other in metres if other is not own), default=0) for name in own}
        streets.append(max(filter(None, lead), key=lead.__getitem__, default=""))
    return streets
