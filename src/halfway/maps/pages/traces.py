"""The map of GPS traces, with the routes that they were matched to."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import folium
import numpy as np

from halfway.maps.document import draw_scene
from halfway.maps.lines import MapLines
from halfway.maps.pages.overview import central_junctions
from halfway.maps.scene import (
    BLUE,
    GREEN,
    INK,
    ORANGE,
    PINK,
    SKY,
    VERMILION,
    CanvasLayer,
    Row,
    Scene,
    Section,
    Symbol,
    counted,
    shortened,
)
from halfway.model.extract import Extract
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_m, in_words_s

MOST_FIXES, MOST_PARTS = 30_000, 1000
_MOST_LINE_POINTS = 200_000
_FEW_PARTS = 20
_COLOURS = (BLUE, GREEN, PINK, ORANGE, SKY)  # Vermilion is for the fixes that are left out.


class DrawnPart(NamedTuple):
    """An unbroken part of a trace's route."""

    name: str
    line: Floats
    distance_m: float
    duration_s: float
    observed_s: float | None
    confidence: float


class DrawnFixes(NamedTuple):
    """Fixes as parallel columns. Positions are (lon, lat), and NaN where there is none."""

    name: Sequence[str]
    status: Sequence[str]
    given: Floats
    on_road: Floats
    snap_m: Floats


def traces_map(
    extract: Extract,
    parts: Sequence[DrawnPart],
    fixes: DrawnFixes,
    totals: tuple[int, float, Counter[str]],
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
) -> folium.Map:
    """Draw the first parts and fixes. `totals` is of them all: the parts, their metres, and the fixes by status."""
    (part_count, distance_m, statuses), parts = totals, parts[:MOST_PARTS]
    is_few = len(parts) <= _FEW_PARTS
    lines = MapLines.of(*(part.line for part in parts))
    lines = lines.simplified(_MOST_LINE_POINTS) if parts else lines
    tips = [f"{shortened(part.name)}\n{in_words_m(part.distance_m)}. {_details(part)}" for part in parts]
    layers = [
        CanvasLayer(
            lines.take(np.arange(i, len(parts), len(_COLOURS))), colour, 6 if is_few else 3, tips[i :: len(_COLOURS)]
        )
        for i, colour in enumerate(_COLOURS)
    ]
    listed = [
        Row(
            layers[i % len(layers)].key,
            shortened(part.name),
            _details(part),
            in_words_m(part.distance_m),
            lines.take(np.array([i])),
        )
        for i, part in enumerate(parts)
    ]
    is_drawn = (np.abs(fixes.given) <= (180, 90)).all(axis=1) & (np.arange(len(fixes.given)) < MOST_FIXES)
    kept, left_out = (np.flatnonzero(is_drawn & (np.isnan(fixes.snap_m) == is_out)) for is_out in (False, True))
    kept_tips = [f"{shortened(fixes.name[i])}\nMoved {in_words_m(fixes.snap_m[i])}" for i in kept.tolist()]
    left_out_tips = [f"{shortened(fixes.name[i])}\nLeft out: {fixes.status[i]}" for i in left_out.tolist()]
    layers += [
        CanvasLayer(MapLines.between(fixes.given[kept], fixes.on_road[kept]), INK, 1),
        CanvasLayer(MapLines.of_points(fixes.given[kept]), INK, 6 if is_few else 3, kept_tips),
        CanvasLayer(MapLines.of_points(fixes.given[left_out]), VERMILION, 10 if is_few else 6, left_out_tips),
    ]
    rows = [Row(Symbol("dot", INK), "Fixes on a route", aside=f"{statuses['ok']:,}")]
    if failed := statuses.total() - statuses["ok"]:
        why = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common() if status != "ok")
        rows.append(Row(Symbol("dot", VERMILION), "Fixes left out", why, f"{failed:,}"))
    if len(parts) < part_count or min(len(fixes.given), MOST_FIXES) < statuses.total():
        drawn = f"{counted(len(parts), 'route')} and {min(len(fixes.given), MOST_FIXES):,} fixes"
        rows.append(Row(None, "", f"Only the first {drawn} are drawn"))
    scene = Scene(
        headline=counted(part_count, "matched route"),
        subhead=f"{in_words_m(distance_m)} {PROFILES[extract.mode].phrase}",
        rows=rows,
        sections=[Section("Routes", listed)] if parts else [],
        canvas_layers=[layer for layer in layers if len(layer.lines)],
    )
    # A fix that is far off the map would shrink the routes to nothing.
    near = fixes.given[[i for i in left_out.tolist() if fixes.status[i] in ("outlier", "no_route")]]
    focus = np.vstack([lines.points, fixes.given[kept]]) if parts else near
    focus = focus if len(focus) else central_junctions(extract.streets)
    return draw_scene(extract, scene, focus, title=scene.headline, tiles=tiles, onto=onto)


def _details(part: DrawnPart) -> str:
    observed = "" if part.observed_s is None else f"{in_words_s(part.observed_s)} observed, "
    return f"{observed}{in_words_s(part.duration_s)} modelled, confidence {part.confidence:.2f}"
