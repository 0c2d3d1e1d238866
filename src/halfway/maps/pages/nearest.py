"""The map of origins, each in the colour of its nearest facility."""

from collections import Counter
from collections.abc import Sequence

import folium
import numpy as np

from halfway.maps.bundles import distinct_colours
from halfway.maps.document import draw_scene
from halfway.maps.failures import Failure, with_failures
from halfway.maps.lines import MapLines
from halfway.maps.pages.zones import Zones
from halfway.maps.scene import INK, CanvasLayer, Marker, Row, Scene, Section, Symbol, counted, point, shortened
from halfway.model.extract import Extract
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats, Int64s, Ints, group_by
from halfway.support.geo import in_words_s

_COLOURS = 12
_FEW_FACILITIES = 99
_MOST_LISTED = 500
_NO_FACILITY = "#9aa1aa"


def nearest_map(
    extract: Extract,
    origins: Zones,
    drawn: Ints,
    facilities: Zones,
    facility: Ints,
    duration_s: Floats,
    inbound: bool,
    failed: Counter[str],
    failures: Sequence[Failure],
    *,
    tiles: str | None = None,
) -> folium.Map:
    """Draw the origins and the facilities.

    `facility` and `duration_s` have a row for every origin, and `origins` are the rows `drawn`.
    """
    colours, way = [*distinct_colours(_COLOURS), _NO_FACILITY], "from" if inbound else "to"
    first, order = group_by(facility + 1, len(facilities.names) + 1)
    served = np.diff(first)[1:]
    ranked = np.argsort(-served, kind="stable")
    ranked = ranked[np.isfinite(facilities.lon_lat[ranked, 0])]
    colour_of = np.append(_colour_numbers(facilities.lon_lat, ranked[served[ranked] > 0]), _COLOURS)
    details = [
        f"{in_words_s(seconds)} {way} {shortened(facilities.names[nearest])}" if nearest >= 0 else "No facility"
        for nearest, seconds in zip(facility[drawn].tolist(), duration_s[drawn].tolist(), strict=True)
    ]
    layers = origins.layers(colour_of[facility[drawn]], colours, details)
    tips = [f"{shortened(facilities.names[row])}\nNearest for {counted(served[row], 'origin')}" for row in ranked]
    is_few, markers, rows = len(ranked) <= _FEW_FACILITIES, [], []
    for number, row in enumerate(ranked[:_MOST_LISTED]):
        symbol = Symbol("disc" if is_few else "dot", colours[colour_of[row]], str(number + 1) if is_few else "")
        times_s = duration_s[order[first[row + 1] : first[row + 2]]]
        detail = f"Median {in_words_s(np.median(times_s))}, longest {in_words_s(times_s.max())}" if served[row] else ""
        markers.append(Marker(point(facilities.lon_lat[row]), symbol, tips[number]))
        rows.append(Row(symbol, shortened(facilities.names[row]), detail, f"{served[row]:,}", markers[-1].at))
    if not is_few:
        layers.append(CanvasLayer(MapLines.of_points(facilities.lon_lat[ranked]), INK, 9, tips, is_hollow=True))
    legend = []
    if served.any():
        legend.append(Row(None, f"Median time {way} the nearest", aside=in_words_s(float(np.nanmedian(duration_s)))))
    if first[1]:
        legend.append(Row(Symbol("dot", _NO_FACILITY), "No facility within reach", aside=f"{first[1]:,}"))
    title = "Facilities" if len(rows) == len(ranked) else f"The {len(rows)} busiest of {len(ranked):,} facilities"
    scene = Scene(
        headline="Nearest facility",
        subhead=f"{counted(len(facility), 'origin')} {PROFILES[extract.mode].phrase}",
        rows=legend + origins.sampling_note(len(facility)),
        sections=[Section(f"{title}, with their origins", rows)],
        canvas_layers=layers,
        markers=markers if is_few else [],
    )
    focus = np.vstack([origins.focus(extract), facilities.lon_lat[served > 0]])
    scene = with_failures(scene, failed, failures)
    return draw_scene(extract, scene, focus, title=scene.headline, tiles=tiles, onto=None)


def _colour_numbers(lon_lat: Floats, rows: Ints) -> Int64s:
    """Give each of these facilities in turn the colour that is in use furthest from it. The others get grey's."""
    numbers, gaps = np.full(len(lon_lat), _COLOURS), np.full((_COLOURS, len(rows)), np.inf)
    points = lon_lat[rows, 0] * np.cos(np.radians(lon_lat[rows, 1])) + 1j * lon_lat[rows, 1]
    for i, row in enumerate(rows):
        number = numbers[row] = gaps[:, i].argmax()
        gaps[number, i:] = np.minimum(gaps[number, i:], np.abs(points[i:] - points[i]))
    return numbers
