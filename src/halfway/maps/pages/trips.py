"""The map of a table of trips: each route while they are few, else the flow on each street."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.base import street_name
from halfway.maps.bundles import distinct_colours, side_by_side
from halfway.maps.document import draw_scene
from halfway.maps.failures import MOST_FAILURES, Failure, with_failures
from halfway.maps.lines import MapLines, within_budget
from halfway.maps.pages.overview import central_junctions
from halfway.maps.scene import (
    INK,
    CanvasLayer,
    Polyline,
    Row,
    Scene,
    Section,
    Symbol,
    counted,
    roughness,
    shortened,
    uncertain_marker,
)
from halfway.model.extract import Extract
from halfway.model.streets import Streets
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats, Int64s
from halfway.support.geo import in_words_m, in_words_s

FEW_TRIPS = 100
_MOST_POINTS = 250_000

# Colour and width, from the quietest streets to the busiest.
_FLOW_STYLES = (("#9cc3e0", 0.8), ("#64a3d2", 1.3), ("#3080bd", 2.2), ("#125a9e", 3.5), ("#0a2f66", 5.5))
_START, _END, _ROUGH = Symbol("ring", INK), Symbol("dot", INK), Symbol("dot", INK, is_rough=True)


class Trip(NamedTuple):
    """A row that has a route."""

    name: str  # The table's own id, or "Row 7".
    origin: str
    destination: str
    line: Floats  # (points, 2) Longitude and latitude.
    distance_m: float
    duration_s: float
    uncertainty_m: tuple[float, float] = (0, 0)  # Of the origin and the destination.


class TripsDrawing:
    """Takes a table chunk by chunk, and keeps only what the map can show.

    `amount` names the column by which the flows are weighted. With one, even a few trips are drawn as flows.
    """

    def __init__(self, extract: Extract, amount: str = "") -> None:
        self._extract, self._amount = extract, shortened(amount)
        self._routed = self._rough = 0
        self._flows = np.zeros(extract.streets.edge_count)
        self._trips: list[Trip] = []
        self._failed: Counter[str] = Counter()
        self._failures: list[Failure] = []

    def add_routed(self, count: int, flows: Floats | Int64s, trips: Iterable[Trip], rough: int = 0) -> None:
        """Add `count` trips, of which `rough` have a roughly known end, and their amount on each edge.

        `trips` is read only while each route is to be drawn.
        """
        self._routed += count
        self._rough += rough
        self._flows += flows
        if not self._shows_flows():
            self._trips.extend(trips)

    def add_failed(self, counts: Mapping[str, int], failures: Iterable[Failure]) -> None:
        """Add the number of rows of each failed status. `failures` is read only up to MOST_FAILURES in all."""
        self._failed += Counter(counts)
        self._failures.extend(islice(failures, MOST_FAILURES - len(self._failures)))

    def to_map(self, *, tiles: str | None = None, onto: folium.Map | None = None) -> folium.Map:
        streets = self._extract.streets
        headline = counted(self._routed, "trip")
        scene = Scene(headline=headline, subhead=PROFILES[self._extract.mode].phrase)
        if self._shows_flows():
            scene = _with_flows(scene, streets, self._flows, self._amount)
            if self._rough:
                note = f"A place is only roughly known in {counted(self._rough, 'trip')}"
                scene = replace(scene, rows=[*scene.rows, Row(None, "", note)])
        elif self._trips:
            scene = _with_routes(scene, self._trips)
        # Failed rows stay out of the first view: they are often far off the map.
        drawn = [polyline.lines.points for polyline in scene.polylines] + [
            web.lines.points for web in scene.canvas_layers
        ]
        focus = np.vstack(drawn) if drawn else central_junctions(streets)
        scene = with_failures(scene, self._failed, self._failures)
        return draw_scene(self._extract, scene, focus, title=headline, tiles=tiles, onto=onto)

    def _shows_flows(self) -> bool:
        return self._routed > FEW_TRIPS or bool(self._amount)


def _with_routes(scene: Scene, trips: list[Trip]) -> Scene:
    routes = side_by_side([trip.line for trip in trips])
    share = _MOST_POINTS / sum(len(trip.line) for trip in trips)
    polylines, markers, rows = [], [], []
    for trip, (parts, offsets), colour in zip(trips, routes, distinct_colours(len(trips)), strict=True):
        name, origin, destination = map(shortened, (trip.name, trip.origin, trip.destination))
        figures = f"{in_words_s(trip.duration_s)}, {in_words_m(trip.distance_m)}"
        parts = parts.simplified(int(share * len(parts.points)))
        polylines.append(
            Polyline(parts, colour, 3.5, f"{name}: {figures}\n{origin}\nto {destination}", offsets=offsets)
        )
        ends = (0, _START, f"Start of {name}\n{origin}"), (-1, _END, f"End of {name}\n{destination}")
        for (at, symbol, tip), uncertainty_m in zip(ends, trip.uncertainty_m, strict=True):
            markers.append(uncertain_marker(trip.line[at], replace(symbol, colour=colour), tip, uncertainty_m))
        detail = ". ".join(filter(None, [f"{origin} → {destination}", roughness(max(trip.uncertainty_m))]))
        rows.append(Row(polylines[-1].key, f"{name}: {figures}", detail, shows=parts))
    legend = [Row(_START, "Start"), Row(_END, "End")]
    if any(marker.radius_m for marker in markers):
        legend.append(Row(_ROUGH, "Only roughly known", "Very probably within its dashed circle"))
    return replace(scene, rows=legend, sections=[Section("Routes", rows)], polylines=polylines, markers=markers)


def _with_flows(scene: Scene, streets: Streets, flows: Floats, amount: str) -> Scene:
    used = np.argsort(-flows, kind="stable")[: np.count_nonzero(flows > 0)]
    if len(used) == 0:
        return scene
    edges = within_budget(streets.first_point, used, _MOST_POINTS)
    lines, flows = MapLines.of_edges(streets, edges).simplified(_MOST_POINTS), flows[edges]
    floors, is_whole = class_floors(flows[-1], flows[0]), (flows % 1 == 0).all()
    ceilings = [*(floor - is_whole for floor in floors[1:]), flows[0]]
    class_of = np.searchsorted(floors, flows, "right") - 1

    def tip(row: int) -> str:
        flow = f"{amount}: {amount_in_words(flows[row])}" if amount else counted(int(flows[row]), "trip")
        return f"{street_name(streets, edges[row])}\n{flow}".strip()

    canvas_layers, legend = [], []
    for number, (floor, ceiling, style) in enumerate(zip(floors, ceilings, _FLOW_STYLES[-len(floors) :], strict=True)):
        rows = np.flatnonzero(class_of == number)
        canvas_layers.append(CanvasLayer(lines.take(rows), *style, [tip(row) for row in rows.tolist()]))
        legend.append(Row(canvas_layers[-1].key, " to ".join(dict.fromkeys(map(amount_in_words, (floor, ceiling))))))
    legend.reverse()
    if len(edges) < len(used):
        legend.append(Row(None, "", f"Not drawn: {counted(len(used) - len(edges), 'quieter street section')}"))
    what = f"The sum of {amount}" if amount else "Trips"
    return replace(
        scene,
        rows=[Row(None, "", f"{what} on each street, both directions together"), *legend],
        canvas_layers=canvas_layers,
    )


def class_floors(least: float, most: float) -> list[float]:
    """Return round numbers at which the classes of flow begin, each about a third of the next."""
    top = math.floor(math.log10(most))
    rounds = [float(f"{digit}e{power}") for power in range(top - len(_FLOW_STYLES), top + 1) for digit in (1, 3)]
    return [least, *[floor for floor in rounds if least < floor <= most / 1.5][1 - len(_FLOW_STYLES) :]]


def amount_in_words(amount: float) -> str:
    """Return `1,250`, `12.5` or `0.0312`."""
    return f"{amount:,.0f}" if amount >= 100 else f"{amount:.3g}"
