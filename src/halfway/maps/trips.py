"""The map of a table of trips: each route while they are few, else the flow on each street."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.base import street_name
from halfway.maps.lines import Lines, affordable
from halfway.maps.overview import heartland
from halfway.maps.page import show
from halfway.maps.scene import (
    INK,
    LINE_COLOURS,
    MODE_WORDS,
    VERMILION,
    Badge,
    Pin,
    Row,
    Scene,
    Section,
    Stroke,
    Web,
    counted,
    point,
)
from halfway.model.extract import Extract
from halfway.model.streets import Streets
from halfway.support.arrays import Floats, Int64s
from halfway.support.geo import in_words_m, in_words_s

FEW_TRIPS = 100
MOST_FAILURES = 500
_MOST_POINTS = 250_000
_LONGEST_TEXT = 500  # A cell may hold anything, and a page has a size to keep to.

# Colour and width, from the quietest streets to the busiest.
_FLOW_STYLES = (("#9cc3e0", 0.8), ("#64a3d2", 1.3), ("#3080bd", 2.2), ("#125a9e", 3.5), ("#0a2f66", 5.5))
_START, _END, _FAILED = Badge("ring", INK), Badge("dot", INK), Badge("square", VERMILION, "!")
_FEW_FAILURES = 30  # With more, full-sized marks would hide the map.
_ONE_OF_MANY_FAILED = Badge("speck", VERMILION)


class Trip(NamedTuple):
    row: int  # From 1.
    origin: str
    destination: str
    line: Floats  # (points, 2) Longitude and latitude.
    distance_m: float
    duration_s: float


class Failure(NamedTuple):
    row: int
    status: str
    message: str
    points: Sequence[tuple[float, float]]  # The (lon, lat) of the ends at fault; of both, if no road links them.


class TripsDrawing:
    """Takes a table chunk by chunk, and keeps only what the map can show."""

    def __init__(self, extract: Extract) -> None:
        self._extract = extract
        self._routed = 0
        self._flows = np.zeros(extract.streets.edge_count, np.int64)
        self._trips: list[Trip] = []
        self._failed: Counter[str] = Counter()
        self._failures: list[Failure] = []

    def add_routed(self, count: int, flows: Int64s, trips: Iterable[Trip]) -> None:
        """Add `count` trips and their number on each edge. `trips` is read only while there are few in all."""
        self._routed += count
        self._flows += flows
        if self._routed <= FEW_TRIPS:
            self._trips.extend(trips)

    def add_failed(self, counts: Mapping[str, int], failures: Iterable[Failure]) -> None:
        """Add the number of rows of each failed status. `failures` is read only up to MOST_FAILURES in all."""
        self._failed += Counter(counts)
        self._failures.extend(islice(failures, MOST_FAILURES - len(self._failures)))

    def to_map(self, *, tiles: str | None = None, onto: folium.Map | None = None) -> folium.Map:
        streets = self._extract.streets
        headline = counted(self._routed, "trip")
        scene = Scene(headline=headline, subhead=MODE_WORDS[self._extract.mode])
        if self._routed > FEW_TRIPS:
            scene = _with_flows(scene, streets, self._flows)
        elif self._trips:
            scene = _with_routes(scene, self._trips)
        # Failed rows stay out of the first view: they are often far off the map.
        drawn = [stroke.lines.points for stroke in scene.strokes] + [web.lines.points for web in scene.webs]
        focus = np.vstack(drawn) if drawn else heartland(streets)
        if self._failed:
            scene = _with_failures(scene, self._failed, self._failures)
        return show(self._extract, scene, focus, title=headline, tiles=tiles, onto=onto)


def _with_routes(scene: Scene, trips: list[Trip]) -> Scene:
    lines = Lines.of(*(trip.line for trip in trips)).simplified(_MOST_POINTS)
    strokes, pins, rows = [], [], []
    for number, trip in enumerate(trips):
        line = lines.take(np.array([number]))
        origin, destination = _short(trip.origin), _short(trip.destination)
        figures = f"Row {trip.row}: {in_words_s(trip.duration_s)}, {in_words_m(trip.distance_m)}"
        colour = LINE_COLOURS[number % len(LINE_COLOURS)]
        strokes.append(Stroke(line, colour, 3.5, tip=f"{figures}\n{origin}\nto {destination}"))
        pins.append(Pin(point(trip.line[0]), _START, f"Start of row {trip.row}\n{origin}"))
        pins.append(Pin(point(trip.line[-1]), _END, f"End of row {trip.row}\n{destination}"))
        rows.append(Row(strokes[-1].key, f"{origin} → {destination}", figures, shows=line))
    legend = [Row(_START, "Start"), Row(_END, "End")]
    return replace(scene, rows=legend, sections=[Section("Routes", rows)], strokes=strokes, pins=pins)


def _with_flows(scene: Scene, streets: Streets, flows: Int64s) -> Scene:
    used = np.argsort(-flows, kind="stable")[: np.count_nonzero(flows)]
    if len(used) == 0:
        return scene
    edges = affordable(streets.first_point, used, _MOST_POINTS)
    lines = Lines.of_edges(streets, edges).simplified(_MOST_POINTS)
    least, most = int(flows[edges[-1]]), int(flows[edges[0]])
    floors = _class_floors(least, most)
    webs, legend = [], []
    for floor, next_floor, style in zip(floors, [*floors[1:], most + 1], _FLOW_STYLES[-len(floors) :], strict=True):
        rows = np.flatnonzero((floor <= flows[edges]) & (flows[edges] < next_floor))
        tips = [f"{street_name(streets, edge)}\n{counted(flows[edge], 'trip')}".strip() for edge in edges[rows]]
        webs.append(Web(lines.take(rows), *style, tips))
        span = f"{floor:,} to {next_floor - 1:,}" if next_floor > floor + 1 else f"{floor:,}"
        legend.append(Row(webs[-1].key, span))
    legend.reverse()
    if len(edges) < len(used):
        legend.append(Row(None, "", f"Not drawn: {counted(len(used) - len(edges), 'quieter street section')}"))
    return replace(scene, rows=[Row(None, "", "Trips on each street, both directions together"), *legend], webs=webs)


def _class_floors(least: int, most: int) -> list[int]:
    """Return round numbers at which the classes of flow begin, each about a third of the next."""
    rounds = [digit * 10**power for power in range(len(str(most))) for digit in (1, 3)]
    return [least, *[floor for floor in rounds if least < floor <= most / 1.5][1 - len(_FLOW_STYLES) :]]


def _with_failures(scene: Scene, counts: Counter[str], failures: list[Failure]) -> Scene:
    badge = _FAILED if len(failures) <= _FEW_FAILURES else _ONE_OF_MANY_FAILED
    pins, rows = [], []
    for failure in failures:
        points = [(lon, lat) for lon, lat in failure.points if abs(lon) <= 180 and abs(lat) <= 90]
        heading, message = f"Row {failure.row}: {failure.status}", _short(failure.message)
        pins += [Pin(point(end), badge, f"{heading}\n{message}") for end in points]
        rows.append(Row(None, heading, message, shows=Lines.of(*([end, end] for end in points)) if points else None))
    total = counts.total()
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    title = "Failed rows" if len(failures) == total else f"The first {len(failures):,} failed rows"
    return replace(
        scene,
        rows=[*scene.rows, Row(badge, f"{counted(total, 'row')} failed", summary)],
        sections=[*scene.sections, Section(title, rows)],
        pins=[*scene.pins, *pins],
    )


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
