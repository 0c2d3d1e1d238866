"""The map of how many opportunities each origin reaches."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import folium
import numpy as np

from halfway.maps.document import draw_scene
from halfway.maps.failures import Failure, with_failures
from halfway.maps.pages.isochrones import ramp_colours
from halfway.maps.pages.zones import Zones
from halfway.maps.scene import Choice, Row, Scene, Symbol, counted, shortened
from halfway.model.extract import Extract
from halfway.profiles.registry import PROFILES
from halfway.support.arrays import Floats, Ints

_CLASSES = 6
_MOST_TIMES = 6
_NOTHING = "#b8bdc4"


def access_map(
    extract: Extract,
    origins: Zones,
    drawn: Ints,
    sums: Floats,
    minutes: Sequence[float],
    noun: str,
    failed: Counter[str],
    failures: Sequence[Failure],
    *,
    tiles: str | None = None,
) -> folium.Map:
    """Draw the origins by their sums, for the time that the reader picks. `origins` are the rows `drawn` of `sums`."""
    choices, noun = [], shortened(noun)
    has_answers = len(sums) > 0 and not np.isnan(sums).any()
    for column in np.unique(np.linspace(0, len(minutes) - 1, _MOST_TIMES).round().astype(int)) if has_answers else ():
        values, within = sums[:, column], f"{minutes[column]:g} min"
        bounds = _class_bounds(values)
        classes, colours = np.searchsorted(bounds, values), [_NOTHING, *ramp_colours(len(bounds) - 1)[::-1]]
        counts, step = np.bincount(classes, minlength=len(bounds)), 1 if (values % 1 == 0).all() else 0
        texts = ["None", *(_span(low + step, high) for low, high in pairwise(bounds))]
        legend = [
            Row(Symbol("swatch", colour), text, aside=counted(count, "origin"))
            for colour, text, count in zip(colours, texts, counts, strict=True)
            if count
        ]
        details = [f"{_number(value)} within {within}" for value in values[drawn].tolist()]
        row = Row(None, f"Within {within}", aside=f"median {_number(float(np.median(values)))}")
        choices.append(Choice(row, legend[::-1], canvas_layers=origins.layers(classes[drawn], colours, details)))
    scene = Scene(
        headline=f"Access to {noun}",
        subhead=PROFILES[extract.mode].phrase,
        rows=origins.sampling_note(len(sums)),
        choices=choices,
    )
    scene = with_failures(scene, failed, failures)
    return draw_scene(extract, scene, origins.focus(extract), title=scene.headline, tiles=tiles, onto=None)


def _class_bounds(values: Floats) -> list[float]:
    """Return 0 and the upper bounds of classes that hold about as many values each, rounded to two digits."""
    positive = values[values > 0]
    if not len(positive):
        return [0.0]
    quantiles = np.quantile(positive, np.arange(1, _CLASSES) / _CLASSES, method="lower")
    return sorted({0.0, float(positive.max()), *(min(float(f"{bound:.2g}"), positive.max()) for bound in quantiles)})


def _span(low: float, high: float) -> str:
    return _number(high) if low == high else f"{_number(low)} to {_number(high)}"


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
