"""The validator's map: what the paper's two searches did, and the counter-example that explains it."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.document import draw_scene
from halfway.maps.lines import MapLines, within_budget
from halfway.maps.scene import (
    BLUE,
    GREEN,
    INK,
    PINK,
    VERMILION,
    CanvasLayer,
    Marker,
    Polyline,
    Row,
    Scene,
    Section,
    Symbol,
    counted,
    point,
)
from halfway.model.extract import Extract
from halfway.search.paper.algorithm import SOURCE_SIDE, TARGET_SIDE
from halfway.search.path import Path
from halfway.support.arrays import Bools, Floats
from halfway.validation.verdict import Verdict
from halfway.validation.wording import HEADLINES, explain

_TERRITORY_POINTS = 150_000
# The letter of each side's end, and the colours of what it claims in all and before a stop.
_SIDES = {SOURCE_SIDE: ("A", "#a5d1ee", "#3d9bd6"), TARGET_SIDE: ("B", "#f2d193", "#dd9a12")}


class GraphGeometry(NamedTuple):
    """The coordinates of a verdict's graph, and the background to draw it on."""

    line: Callable[[list[int]], Floats]  # The (lon, lat) points of a path.
    edges_among: Callable[[Bools], MapLines]  # The edges that join the chosen nodes.
    extract: Extract | None = None  # The base map.
    canvas_layers: Sequence[CanvasLayer] = ()  # This and `markers` stand in for a base map.
    markers: Sequence[Marker] = ()
    note: str = ""


class _VerdictDrawing:
    """The parts of a scene. Each method draws something, and returns the row of the panel that explains it."""

    def __init__(self, verdict: Verdict, geometry: GraphGeometry) -> None:
        self.verdict, self.geometry, self.words = verdict, geometry, verdict._wording
        self.canvas_layers, self.markers = list(geometry.canvas_layers), list(geometry.markers)
        self.polylines: list[Polyline] = []

    def marker(self, at: Floats, symbol: Symbol, text: str, detail: str = "") -> Row:
        self.markers.append(Marker(point(at), symbol, f"{text}\n{detail}".strip()))
        return Row(symbol, text, detail, shows=point(at))

    def node(self, node: int, symbol: Symbol, text: str) -> Row:
        return self.marker(self.geometry.line([node])[0], symbol, text, f"At {self.words.node(node)}")

    def path(self, path: Path, name: str, colour: str, width: float, dash: str = "") -> Row:
        polyline = Polyline(
            MapLines.of(self.geometry.line(path.nodes)), colour, width, f"{name}\n{self.words.size(path)}", dash
        )
        self.polylines.append(polyline)
        return Row(polyline.key, name, self.words.size(path), shows=polyline.lines)

    def label(self, at: Floats, path: Path, colour: str) -> None:
        # On two lines, it is narrow enough for the edge of a phone.
        self.markers.append(
            Marker(point(at), Symbol("speck", colour), "", label=self.words.size(path).replace(", ", "\n"))
        )

    def territory(self, nodes: Bools, colour: str, width: float, text: str) -> Row:
        """Draw the edges among these nodes; if they are too many, those nearest to what is drawn already."""
        whole = lines = self.geometry.edges_among(nodes)
        if len(whole):
            focus, starts = self.focus(), whole.points[whole.first[:-1]]
            away = reduce(np.minimum, (np.hypot(*(starts - at).T) for at in focus[:: 1 + len(focus) // 30]))
            lines = whole.take(within_budget(whole.first, np.argsort(away), _TERRITORY_POINTS))
            lines = lines.simplified(_TERRITORY_POINTS)
        self.canvas_layers.append(CanvasLayer(lines, colour, width))
        partly = ", drawn only near the paths" * (len(lines) < len(whole))
        return Row(self.canvas_layers[-1].key, text, counted(int(nodes.sum()), "node") + partly)

    def focus(self) -> Floats:
        return np.vstack(
            [*(marker.at.points for marker in self.markers), *(polyline.lines.points for polyline in self.polylines)]
        )


def verdict_map(
    verdict: Verdict, geometry: GraphGeometry, *, tiles: str | None = None, onto: folium.Map | None = None
) -> folium.Map:
    drawing, trial = _VerdictDrawing(verdict, geometry), verdict._trial
    ends = [geometry.line([node])[0] for node in (verdict.source, verdict.target)]
    symbols = Symbol("disc", BLUE, "A"), Symbol("disc", INK, "B")
    rows = [drawing.marker(*end) for end in zip(ends, symbols, verdict._end_labels(), strict=True)]
    if trial.exact and trial.unstopped:
        # Each path is narrower than the one before, so that all show where they share a street.
        rows.append(drawing.path(trial.exact, "The shortest path", BLUE, 14))
        name = "The paper's path" + ", if it did not stop" * bool(trial.stop)
        rows.append(drawing.path(trial.unstopped, name, VERMILION, 8))
    sections = [
        Section("The counter-example", _witness(drawing)),
        Section("The two searches", _searches(drawing)),
        Section(
            "In words", [Row(None, text) for part in explain(trial, verdict.witness, drawing.words) for text in part]
        ),
    ]
    scene = Scene(
        headline=HEADLINES[verdict.outcome],
        subhead=geometry.note,
        rows=rows,
        sections=sections,
        canvas_layers=drawing.canvas_layers,
        polylines=drawing.polylines,
        markers=drawing.markers,
    )
    return draw_scene(geometry.extract, scene, drawing.focus(), title=scene.headline, tiles=tiles, onto=onto)


def _witness(drawing: _VerdictDrawing) -> list[Row]:
    witness, words = drawing.verdict.witness, drawing.words
    if witness is None:
        return []
    letter = "A" if witness.end == "source" else "B"
    rows = [
        drawing.node(witness.node, Symbol("square", GREEN, "X"), f"Two ways between {letter} and X"),
        drawing.path(witness.cheaper, f"More {words.edge_noun}s, yet {words.cheaper}", GREEN, 3),
        drawing.path(witness.fewest_hops, f"Fewest {words.edge_noun}s", INK, 3, dash="4 7"),
    ]
    fewest = _middle(drawing.geometry.line(_apart(witness.fewest_hops, witness.cheaper)))
    cheaper = _middle(drawing.geometry.line(_apart(witness.cheaper, witness.fewest_hops)))
    drawing.label(fewest, witness.fewest_hops, INK)
    drawing.label(cheaper, witness.cheaper, GREEN)
    return rows


def _searches(drawing: _VerdictDrawing) -> list[Row]:
    trial, witness = drawing.verdict._trial, drawing.verdict.witness
    rows = []
    for side, (letter, pale, strong) in _SIDES.items():
        claimed, whole = f"Claimed from {letter}", trial.unstopped_run.marks.owner == side
        if trial.stop is None:
            rows.append(drawing.territory(whole, pale, 3, claimed))
        else:
            later = drawing.territory(whole, pale, 2.5, f"{claimed} without the stop")
            rows += [drawing.territory(trial.run.marks.owner == side, strong, 3.5, claimed), later]
    if trial.stop is not None and witness is not None and trial.stop.node == witness.node:
        rows.append(Row(Symbol("square", GREEN, "X"), "Where it stops"))
    elif trial.stop is not None:
        rows.append(drawing.node(trial.stop.node, Symbol("square", VERMILION, "!"), "Where it stops"))
    if (meeting := trial.unstopped_run.meeting()) and meeting[0] != meeting[1]:
        name = "Where they would meet" if trial.stop else "Where they meet"
        rows.append(drawing.marker(_middle(drawing.geometry.line(list(meeting))), Symbol("square", PINK, "M"), name))
    return rows


def _apart(path: Path, other: Path) -> list[int]:
    """Return the part of a path between where it leaves the other, which has the same ends, and where it rejoins it."""
    start, stop = (
        next(count for count, (a, b) in enumerate(zip(path.nodes[::step], other.nodes[::step], strict=False)) if a != b)
        for step in (1, -1)
    )
    return path.nodes[start - 1 : len(path.nodes) - stop + 1]


def _middle(line: Floats) -> Floats:
    along = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    return np.array([np.interp(along[-1] / 2, along, column) for column in line.T])
