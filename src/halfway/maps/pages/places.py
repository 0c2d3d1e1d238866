"""The map of a table of places."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import folium
import numpy as np

from halfway.maps.document import draw_scene
from halfway.maps.failures import Failure, with_failures
from halfway.maps.lines import MapLines
from halfway.maps.pages.overview import central_junctions
from halfway.maps.scene import (
    BLUE,
    CanvasLayer,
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
from halfway.model.place import ROUGH_M, Place
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_m

FEW_PLACES = 300
MOST_PLACES = 50_000
_DOT = Symbol("dot", BLUE)


def places_map(
    extract: Extract,
    found: Sequence[tuple[str, Place]],
    failed: Counter[str],
    failures: Sequence[Failure],
    *,
    tiles: str | None = None,
    onto: folium.Map | None = None,
) -> folium.Map:
    """Draw each row's name and Place: as markers with a list while they are few, else as dots."""
    rough = sum(place.uncertainty_m > ROUGH_M for _, place in found)
    legend = [
        Row(_DOT, f"Known to within {in_words_m(ROUGH_M)}", aside=f"{len(found) - rough:,}"),
        Row(replace(_DOT, is_rough=True), "Only roughly known", aside=f"{rough:,}"),
    ]
    drawn = found[:MOST_PLACES]
    if len(drawn) < len(found):
        legend.append(Row(None, "", f"Only the first {MOST_PLACES:,} are drawn"))
    points = np.array([(place.lon, place.lat) for _, place in drawn]).reshape(-1, 2)
    tips = [f"{shortened(name)}\n{shortened(place.label)}" for name, place in drawn]
    scene = Scene(headline=counted(len(found), "place"), rows=legend)
    scene = (_with_markers if len(drawn) <= FEW_PLACES else _with_dots)(scene, drawn, points, tips)
    focus = points if len(points) else central_junctions(extract.streets)
    return draw_scene(
        extract, with_failures(scene, failed, failures), focus, title=scene.headline, tiles=tiles, onto=onto
    )


def _with_markers(scene: Scene, found: Sequence[tuple[str, Place]], points: Floats, tips: list[str]) -> Scene:
    markers, rows = [], []
    for (name, place), at, tip in zip(found, points, tips, strict=True):
        markers.append(uncertain_marker(at, _DOT, tip, place.uncertainty_m))
        detail = ". ".join(filter(None, [shortened(place.label), roughness(place.uncertainty_m)]))
        rows.append(Row(markers[-1].symbol, shortened(name), detail, shows=markers[-1].at))
    return replace(scene, markers=markers, sections=[Section("Places", rows)])


def _with_dots(scene: Scene, found: Sequence[tuple[str, Place]], points: Floats, tips: list[str]) -> Scene:
    notes = [roughness(place.uncertainty_m) for _, place in found]
    canvas_layers = []
    for is_rough in (False, True):
        rows = [row for row, note in enumerate(notes) if bool(note) == is_rough]
        texts = [f"{tips[row]}\n{notes[row]}".strip() for row in rows]
        canvas_layers.append(
            CanvasLayer(MapLines.of_points(points[rows]), BLUE, 12 if is_rough else 7, texts, is_hollow=is_rough)
        )
    return replace(scene, canvas_layers=canvas_layers)
