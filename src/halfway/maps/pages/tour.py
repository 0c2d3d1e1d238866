"""The map of a tour, with its stops numbered."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import folium
import numpy as np

from halfway.maps.bundles import distinct_colours
from halfway.maps.document import draw_scene, scenes_on
from halfway.maps.failures import Failure, with_failures
from halfway.maps.icons import NOTE
from halfway.maps.lines import MapLines
from halfway.maps.pages.route import RouteDrawing
from halfway.maps.scene import INK, Polyline, Row, Scene, Section, Symbol, counted, place_marker, shortened
from halfway.model.extract import Extract
from halfway.profiles.registry import PROFILES
from halfway.support.geo import in_words_m, in_words_s

_MOST_STEPS = 2000


def tour_map(
    extract: Extract,
    route: RouteDrawing,
    names: Sequence[str | None],
    failures: Sequence[Failure] = (),
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
) -> folium.Map:
    """Draw a tour. `names` has for each of its places the stop's name, which may be "", or None if it is no stop."""
    colour, last = distinct_colours(scenes_on(onto) + 1)[-1], len(names) - 1
    is_round_trip = route.places[0] == route.places[-1]
    clock_s = accumulate(step.duration_s for step in route.steps)
    arrival_s = [0.0, *(time for time, step in zip(clock_s, route.steps, strict=True) if step.maneuver == "arrive")]
    numbers = list(accumulate(name is not None for name in names))
    markers = []
    rows: list[Row] = []
    for i, (place, name) in enumerate(zip(route.places, names, strict=True)):
        is_return = i == last and is_round_trip and name is None
        text = str(int(numbers[i])) if name is not None else "B" if i else "A"
        symbol = Symbol("disc", INK if i in (0, last) else colour, text)
        label = "Back to the start" if is_return else shortened(name or place.label)
        detail = shortened(place.label) if name and place.precision != "coordinates" and name != place.label else ""
        so_far = in_words_s(arrival_s[i]) if i else "Start"
        leg = route.line[route.place_points[max(i - 1, 0)] : route.place_points[i] + 1]
        rows.append(Row(rows[0].key if is_return else symbol, label, detail, so_far, MapLines.of(leg)))
        if not is_return:
            markers.append(place_marker(replace(place, label="\n".join(filter(None, [label, detail, so_far]))), symbol))
    time, distance, stops = in_words_s(route.duration_s), in_words_m(route.distance_m), counted(numbers[-1], "stop")
    links = route.links()
    scene = Scene(
        headline=time,
        subhead=f"{distance} {PROFILES[extract.mode].phrase}",
        rows=[Row(NOTE, note) for note in route.notes],
        heights=route.heights and replace(route.heights, colour=colour),
        sections=[Section(stops, rows), *([route.step_section("metric")] if len(route.steps) <= _MOST_STEPS else [])],
        polylines=[links, Polyline(MapLines.of(route.line), colour, 7, tip=f"{time}, {distance}", arrows=True)],
        markers=markers,
    )
    scene = with_failures(scene, Counter(failure.status for failure in failures), failures)
    focus = np.vstack([route.line, links.lines.points])
    return draw_scene(extract, scene, focus, title=f"A tour of {stops}", tiles=tiles, onto=onto)
