"""The validator's map: what the paper's two searches did, and the counter-example that explains it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import folium
import numpy as np

from halfway.arrays import Floats
from halfway.extract import Extract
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

_TERRITORY_POINTS = 150_000


class Trace(NamedTuple):
    line: Floats  # (points, 2) Longitude and latitude.
    hops: int
    cost: str  # In words, with its unit.

    @property
    def figures(self) -> str:
        return f"{counted(self.hops, 'hop')}, {self.cost}"


class Spot(NamedTuple):
    lon: float
    lat: float
    label: str


@dataclass(frozen=True, kw_only=True)
class VerdictPicture:
    """A verdict in words and coordinates."""

    headline: str
    explanation: Sequence[str]
    source: Spot
    target: Spot
    source_territory: Lines
    target_territory: Lines
    meeting: Spot | None = None
    stop: Spot | None = None  # Where the paper stopped with "wrong graph".
    paper: Trace | None = None
    shortest: Trace | None = None
    fewest_hops: Trace | None = None  # This and `cheaper` are the witness: they end at the same node.
    cheaper: Trace | None = None


def verdict_map(
    extract: Extract | None, picture: VerdictPicture, *, tiles: str | None = None, onto: folium.Map | None = None
) -> folium.Map:
    """Draw a verdict. Without an extract there is no base map."""
    paper_name = "The paper's path" + (", without the stop" if picture.stop else "")
    # Each is narrower than the one before, so that all show where they share a street.
    paths = [
        *_path(picture.shortest, "The shortest path", BLUE, 9),
        *_path(picture.paper, paper_name, VERMILION, 4),
    ]
    witness = [
        *_path(picture.fewest_hops, "Fewest hops", INK, 4),
        *_path(picture.cheaper, "More hops, yet cheaper", GREEN, 4, dash="1 7"),
    ]
    webs = [
        _territory(picture.source_territory, picture.source, "#8fc6ea"),
        _territory(picture.target_territory, picture.target, "#f0c26b"),
    ]
    ends = [_pin(picture.source, Badge("disc", BLUE, "A")), _pin(picture.target, Badge("disc", INK, "B"))]
    events = [
        _pin(spot, badge)
        for spot, badge in (
            (picture.meeting, Badge("disc", PINK, "M")),
            (picture.stop, Badge("square", VERMILION, "!")),
        )
        if spot
    ]
    labels = [*_label(picture.fewest_hops, INK, "top"), *_label(picture.cheaper, GREEN, "bottom")]
    searches = [
        Row(webs[0].key, "Claimed by the search from A"),
        Row(webs[1].key, "Claimed by the search from B"),
        *(Row(pin.badge, pin.tip, shows=pin.at) for pin in events),
    ]
    scene = Scene(
        headline=picture.headline,
        rows=[Row(pin.badge, pin.tip) for pin in ends] + [row for _, row in paths],
        sections=[
            Section("What happened", [*(Row(None, sentence) for sentence in picture.explanation), *searches]),
            Section("The counter-example", [row for _, row in witness]),
        ],
        webs=webs,
        strokes=[stroke for stroke, _ in paths + witness],
        pins=ends + events + labels,
    )
    focus = np.vstack([*(pin.at.points for pin in scene.pins), *(stroke.lines.points for stroke in scene.strokes)])
    return show(extract, scene, focus, title=picture.headline, tiles=tiles, onto=onto)


def _path(trace: Trace | None, name: str, colour: str, width: float, dash: str = "") -> list[tuple[Stroke, Row]]:
    if trace is None:
        return []
    stroke = Stroke(Lines.of(trace.line), colour, width, f"{name}\n{trace.figures}", dash)
    return [(stroke, Row(stroke.key, name, trace.figures, shows=stroke.lines))]


def _label(trace: Trace | None, colour: str, side: Literal["top", "bottom"]) -> list[Pin]:
    if trace is None:
        return []
    return [Pin(point(trace.line[len(trace.line) // 2]), Badge("dot", colour), trace.figures, side)]


def _pin(spot: Spot, badge: Badge) -> Pin:
    return Pin(point((spot.lon, spot.lat)), badge, spot.label)


def _territory(lines: Lines, home: Spot, colour: str) -> Web:
    nearest_first = np.argsort(np.hypot(*(lines.points[lines.first[:-1]] - (home.lon, home.lat)).T))
    kept = lines.take(affordable(lines.first, nearest_first, _TERRITORY_POINTS))
    return Web(kept.simplified(_TERRITORY_POINTS), colour, 2)
