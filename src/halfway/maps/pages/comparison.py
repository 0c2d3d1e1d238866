"""The map of a comparison: which streets gain and lose traffic under a scenario, and which trips lose time."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.base import street_name
from halfway.maps.document import draw_scene
from halfway.maps.failures import Failure, with_failures
from halfway.maps.lines import MapLines, within_budget
from halfway.maps.pages.overview import central_junctions
from halfway.maps.pages.trips import Trip, amount_in_words, class_floors
from halfway.maps.scene import CanvasLayer, Row, Scene, Section, Symbol, counted, shortened
from halfway.model.extract import Extract
from halfway.model.streets import Streets
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_s

MOST_DELAYS = 10_000
MOST_LISTED = 20
_MOST_POINTS = 200_000
_ROUNDING = 1e-9  # Of the largest change: sums of fractions that differ by less are equal.
# Colour and width, from the smallest change to the largest.
_MORE_STYLES = (("#f0b27f", 1.3), ("#e5853a", 2.8), ("#c44e00", 5.0))
_LESS_STYLES = (("#9cc3e0", 1.3), ("#529bd0", 2.8), ("#0b5fa5", 5.0))
_DELAY_STYLES = (("#b888c9", 6.0), ("#8a47a6", 7.5), ("#4d1a66", 9.0))
_DELAY_FLOORS_S = (1, 5, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200)


class Comparison(NamedTuple):
    """What the map shows of a table that was routed on a scenario and on the plain map."""

    slower_count: int
    sentences: Sequence[str]
    flow_change: Floats  # By edge.
    amount: str  # The column by which flows are weighted, or "".
    delays: Floats  # Rows of longitude, latitude and seconds: the origins of the trips that lose most, the worst first.
    worst: Sequence[tuple[Trip, float]]  # The first of those trips, and the seconds that each loses.


def comparison_map(
    extract: Extract, comparison: Comparison, failed: Counter[str], failures: Sequence[Failure], tiles: str | None
) -> folium.Map:
    """Draw a comparison. `extract` is the scenario's, and `failed` counts its rows by their failed status."""
    streets = extract.streets
    layers, legend = _flow_layers(streets, comparison.flow_change, shortened(comparison.amount))
    dots, dot_legend = _delay_layers(comparison.delays, comparison.slower_count)
    listed = [
        Row(
            None,
            shortened(trip.name),
            shortened(f"{trip.origin} → {trip.destination}"),
            f"+{in_words_s(lost_s)}",
            shows=MapLines.of(trip.line),
        )
        for trip, lost_s in comparison.worst
    ]
    headline = f"{counted(comparison.slower_count, 'trip')} slower"
    scene = Scene(
        headline=headline,
        subhead=PROFILES[extract.mode].phrase,
        rows=[Row(None, "", " ".join(comparison.sentences)), *legend, *dot_legend],
        sections=[Section("Trips that lose most", listed)] if listed else [],
        canvas_layers=[*layers, *dots],
    )
    drawn = [layer.lines.points for layer in scene.canvas_layers]
    focus = np.vstack(drawn) if drawn else central_junctions(streets)
    return draw_scene(extract, with_failures(scene, failed, failures), focus, title=headline, tiles=tiles, onto=None)


def _flow_layers(streets: Streets, change: Floats, amount: str) -> tuple[list[CanvasLayer], list[Row]]:
    """Return the streets whose flow changes, the smallest changes first, and their legend."""
    size = np.abs(change)
    changed = np.argsort(-size, kind="stable")[: np.count_nonzero(size > _ROUNDING * max(size.max(), 1))]
    if len(changed) == 0:
        return [], [Row(None, "", "No street gains or loses traffic")]
    edges = within_budget(streets.first_point, changed, _MOST_POINTS)
    lines, change, size = MapLines.of_edges(streets, edges).simplified(_MOST_POINTS), change[edges], size[edges]
    floors = [size[-1], *class_floors(size[-1], size[0])[1:][1 - len(_MORE_STYLES) :]]
    class_of = np.searchsorted(floors, size, "right") - 1
    layers, more, less = [], list[Row](), list[Row]()
    for number in range(len(floors)):
        for sign, styles, legend in (("-", _LESS_STYLES, less), ("+", _MORE_STYLES, more)):
            if len(rows := np.flatnonzero((class_of == number) & ((change > 0) == (sign == "+")))):
                figures = (f"{amount or 'Trips'}: {sign}{amount_in_words(flow)}" for flow in size[rows].tolist())
                names = (street_name(streets, edge) for edge in edges[rows].tolist())
                tips = [f"{name}\n{figure}".strip() for name, figure in zip(names, figures, strict=True)]
                layers.append(CanvasLayer(lines.take(rows), *styles[number - len(floors)], tips))
                span = " to ".join(dict.fromkeys(map(amount_in_words, (size[rows[-1]], size[rows[0]]))))
                legend.append(Row(layers[-1].key, f"{span} {'more' if sign == '+' else 'fewer'}"))
    title = f"The change in {amount or 'trips'} on each street, both directions together"
    left_out = [Row(None, "", f"Not drawn: {counted(len(changed) - len(edges), 'street section')} with less change")]
    return layers, [Row(None, "", title), *reversed(more), *less, *left_out[: len(edges) < len(changed)]]


def _delay_layers(delays: Floats, slower_count: int) -> tuple[list[CanvasLayer], list[Row]]:
    """Return a dot at the start of each slower trip, the smallest delays first, and their legend."""
    if len(delays) == 0:
        return [], []
    lost_s = delays[:, 2]
    floors = [floor for floor in _DELAY_FLOORS_S if lost_s[-1] < floor <= lost_s[0] / 1.5][1 - len(_DELAY_STYLES) :]
    class_of = np.searchsorted(floors, lost_s, "right")
    layers, legend = [], []
    for number, (colour, width) in enumerate(_DELAY_STYLES[-len(floors) - 1 :]):
        if len(rows := np.flatnonzero(class_of == number)):
            tips = [f"A trip from here loses {in_words_s(seconds)}" for seconds in lost_s[rows].tolist()]
            layers.append(CanvasLayer(MapLines.of_points(delays[rows, :2]), colour, width, tips))
            span = " to ".join(dict.fromkeys(map(in_words_s, (lost_s[rows[-1]], lost_s[rows[0]]))))
            legend.append(Row(Symbol("speck", colour), f"{span} lost"))
    which = "slower trips" if len(delays) == slower_count else f"{len(delays):,} trips that lose most"
    return layers, [Row(None, "", f"Where the {which} start"), *reversed(legend)]
