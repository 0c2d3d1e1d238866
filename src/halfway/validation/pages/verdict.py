"""The validator's map: what the paper's two searches did, and the counter-example that explains it."""

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.lines import Lines, affordable
from halfway.maps.page import show
from halfway.maps.scene import (
    BLUE,
    GREEN,
    INK,
    PINK,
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
from halfway.search.paper.algorithm import SOURCE_SIDE, TARGET_SIDE
from halfway.search.path import Path
from halfway.support.arrays import Bools, Floats
from halfway.validation.verdict import Verdict
from halfway.validation.wording import HEADLINES, explain

_TERRITORY_POINTS = 150_000
# The letter of each side's end, and the colours of what it claims in all and before a stop.
_SIDES = {SOURCE_SIDE: ("A", "#a5d1ee", "#3d9bd6"), TARGET_SIDE: ("B", "#f2d193", "#dd9a12")}


class Ground(NamedTuple):
    """Where a verdict's graph lies."""

    line: Callable[[list[int]], Floats]  # The (lon, lat) points of a path.
    edges_among: Callable[[Bools], Lines]  # The edges that join the chosen nodes.
    extract: Extract | None = None  # The base map.
    webs: Sequence[Web] = ()  # This and `pins` stand in for a base map.
    pins: Sequence[Pin] = ()
    note: str = ""


class _Drawing:
    """The parts of a scene. Each method draws something, and returns the row of the panel that explains it."""

    def __init__(self, verdict: Verdict, ground: Ground) -> None:
        self.verdict, self.ground, self.words = verdict, ground, verdict._wording
        self.webs, self.pins = list(ground.webs), list(ground.pins)
        self.strokes: list[Stroke] = []

    def pin(self, at: Floats, badge: Badge, text: str, detail: str = "") -> Row:
        self.pins.append(Pin(point(at), badge, f"{text}\n{detail}".strip()))
        return Row(badge, text, detail, shows=point(at))

    def node(self, node: int, badge: Badge, text: str) -> Row:
        return self.pin(self.ground.line([node])[0], badge, text, f"At {self.words.node(node)}")

    def path(self, path: Path, name: str, colour: str, width: float, dash: str = "") -> Row:
        stroke = Stroke(Lines.of(self.ground.line(path.nodes)), colour, width, f"{name}\n{self.words.size(path)}", dash)
        self.strokes.append(stroke)
        return Row(stroke.key, name, self.words.size(path), shows=stroke.lines)

    def label(self, at: Floats, path: Path, colour: str) -> None:
        # On two lines, it is narrow enough for the edge of a phone.
        self.pins.append(Pin(point(at), Badge("speck", colour), "", label=self.words.size(path).replace(", ", "\n")))

    def territory(self, nodes: Bools, colour: str, width: float, text: str) -> Row:
        """Draw the edges among these nodes; if they are too many, those nearest to what is drawn already."""
        whole = lines = self.ground.edges_among(nodes)
        if len(whole):
            focus, starts = self.focus(), whole.points[whole.first[:-1]]
            away = reduce(np.minimum, (np.hypot(*(starts - at).T) for at in focus[:: 1 + len(focus) // 30]))
            lines = whole.take(affordable(whole.first, np.argsort(away), _TERRITORY_POINTS))
            lines = lines.simplified(_TERRITORY_POINTS)
        self.webs.append(Web(lines, colour, width))
        partly = ", drawn only near the paths" * (len(lines) < len(whole))
        return Row(self.webs[-1].key, text, counted(int(nodes.sum()), "node") + partly)

    def focus(self) -> Floats:
        return np.vstack([*(pin.at.points for pin in self.pins), *(stroke.lines.points for stroke in self.strokes)])


def verdict_map(
    verdict: Verdict, ground: Ground, *, tiles: str | None = None, onto: folium.Map | None = None
) -> folium.Map:
    drawing, trial = _Drawing(verdict, ground), verdict._trial
    homes = [ground.line([node])[0] for node in (verdict.source, verdict.target)]
    badges = Badge("disc", BLUE, "A"), Badge("disc", INK, "B")
    rows = [drawing.pin(*end) for end in zip(homes, badges, verdict._end_labels(), strict=True)]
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
        subhead=ground.note,
        rows=rows,
        sections=sections,
        webs=drawing.webs,
        strokes=drawing.strokes,
        pins=drawing.pins,
    )
    return show(ground.extract, scene, drawing.focus(), title=scene.headline, tiles=tiles, onto=onto)


def _witness(drawing: _Drawing) -> list[Row]:
    witness, words = drawing.verdict.witness, drawing.words
    if witness is None:
        return []
    letter = "A" if witness.end == "source" else "B"
    rows = [
        drawing.node(witness.node, Badge("square", GREEN, "X"), f"Two ways between {letter} and X"),
        drawing.path(witness.cheaper, f"More {words.edge_noun}s, yet {words.cheaper}", GREEN, 3),
        drawing.path(witness.fewest_hops, f"Fewest {words.edge_noun}s", INK, 3, dash="4 7"),
    ]
    fewest = _middle(drawing.ground.line(_apart(witness.fewest_hops, witness.cheaper)))
    cheaper = _middle(drawing.ground.line(_apart(witness.cheaper, witness.fewest_hops)))
    drawing.label(fewest, witness.fewest_hops, INK)
    drawing.label(cheaper, witness.cheaper, GREEN)
    return rows


def _searches(drawing: _Drawing) -> list[Row]:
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
        rows.append(Row(Badge("square", GREEN, "X"), "Where it stops"))
    elif trial.stop is not None:
        rows.append(drawing.node(trial.stop.node, Badge("square", VERMILION, "!"), "Where it stops"))
    if (meeting := trial.unstopped_run.meeting()) and meeting[0] != meeting[1]:
        name = "Where they would meet" if trial.stop else "Where they meet"
        rows.append(drawing.pin(_middle(drawing.ground.line(list(meeting))), Badge("square", PINK, "M"), name))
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
