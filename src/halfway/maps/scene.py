"""What a page shows, as plain data. assets/scene.js draws it, and puts every text in as text."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from halfway.maps.lines import MapLines
from halfway.model.place import ROUGH_M, Place
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_m

# Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PINK = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
INK = "#1c2530"
LINE_COLOURS = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY)

_LONGEST_TEXT = 500


@dataclass(frozen=True)
class Symbol:
    """The look of a marker, or the key of a row in the panel."""

    shape: Literal["disc", "dot", "ring", "square", "speck", "number", "bar", "dashes", "patch", "swatch", "icon"]
    colour: str = INK
    text: str = ""
    width: float = 0  # Of the line that a bar or dashes stand for, in pixels.
    is_rough: bool = False  # Hollow, with a dashed outline: the look of a place that is only roughly known.
    paths: tuple[str, str] = ("", "")  # An icon's strong and faint strokes, as SVG paths in a square of 24.


@dataclass(frozen=True)
class Marker:
    """A symbol at a point. Each is an element of the page, so for more than a few hundred use a CanvasLayer of dots."""

    at: MapLines  # One point.
    symbol: Symbol
    tip: str  # Shown under the pointer.
    label: str = ""  # Always shown, on a side where it covers no marker and no other label.
    radius_m: float = 0  # Of a dashed circle round it.


@dataclass(frozen=True)
class Polyline:
    """A line that stands out from the base map, such as a route."""

    lines: MapLines
    colour: str
    width: float
    tip: str = ""
    dash: str = ""  # As SVG's stroke-dasharray.
    arrows: bool = False
    # If given, `lines` are the consecutive parts of one line, and each is drawn so many pixels to its right.
    offsets: Sequence[float] = ()

    @property
    def key(self) -> Symbol:
        return Symbol("dashes" if self.dash else "bar", self.colour, width=self.width)


@dataclass(frozen=True)
class CanvasLayer:
    """Any number of lines in one style, painted on a canvas. A line of one point is a dot, `width` pixels across."""

    lines: MapLines
    colour: str
    width: float
    tips: Sequence[str] | None = None  # One for each line.
    is_hollow: bool = False  # With a white core.
    is_filled: bool = False  # Then the lines are the rings of polygons, whose holes wind the other way.

    @property
    def key(self) -> Symbol:
        return Symbol("bar", self.colour, width=self.width)


@dataclass(frozen=True)
class Band:
    """One of a scene's nested areas, such as an isochrone. It is filled except where the band before it is."""

    rings: MapLines
    colour: str
    tip: str


@dataclass(frozen=True)
class Row:
    """A line of the panel: a key, a text with smaller `detail` below it, and an `aside` at the right."""

    key: Symbol | None
    text: str
    detail: str = ""
    aside: str = ""
    shows: MapLines | None = None  # What a click highlights and goes to.


@dataclass(frozen=True)
class Section:
    """Rows that fold away, and start folded on a phone."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True)
class HeightChart:
    """The heights at evenly spaced points of a route. Pointing at one shows it on the map."""

    climb: str
    span: str  # The lowest and the highest, in words.
    at: MapLines  # One line through the points.
    levels: Sequence[float | None]  # From 0 at the chart's foot to 1 at its top; None where unknown.
    tips: Sequence[str]
    colour: str = BLUE


@dataclass(frozen=True)
class Choice:
    """One of several views, of which the reader picks one: by its row, or by its `preview` line on the map."""

    row: Row
    rows: Sequence[Row] = ()
    heights: HeightChart | None = None
    sections: Sequence[Section] = ()
    canvas_layers: Sequence[CanvasLayer] = ()
    polylines: Sequence[Polyline] = ()
    preview: Polyline | None = None  # Always drawn, beneath the rest.


@dataclass(frozen=True, kw_only=True)
class Scene:
    """A card in the panel, and what it describes on the map. The layers are drawn in the order of their fields."""

    headline: str
    subhead: str = ""
    rows: Sequence[Row] = ()
    heights: HeightChart | None = None
    choices: Sequence[Choice] = ()  # The first is picked at the start.
    sections: Sequence[Section] = ()
    bands: Sequence[Band] = ()
    canvas_layers: Sequence[CanvasLayer] = ()
    polylines: Sequence[Polyline] = ()
    markers: Sequence[Marker] = ()


def point(lon_lat: Sequence[float] | Floats) -> MapLines:
    """Return one point as a line of one point."""
    return MapLines.of(lon_lat)


def place_marker(place: Place, symbol: Symbol) -> Marker:
    """Return the marker of a place, with its label as the tip."""
    return uncertain_marker((place.lon, place.lat), symbol, place.label, place.uncertainty_m)


def uncertain_marker(lon_lat: Sequence[float] | Floats, symbol: Symbol, tip: str, uncertainty_m: float) -> Marker:
    """Return a marker that, if its place is only roughly known, is hollow and has a circle of that radius."""
    if not uncertainty_m > ROUGH_M:
        return Marker(point(lon_lat), symbol, tip)
    tip = f"{tip}\n{roughness(uncertainty_m)}"
    return Marker(point(lon_lat), replace(symbol, is_rough=True), tip, radius_m=uncertainty_m)


def roughness(uncertainty_m: float) -> str:
    """Return `Known only to within 1.2 km`, or nothing for a place that is known well."""
    return f"Known only to within {in_words_m(uncertainty_m)}" if uncertainty_m > ROUGH_M else ""


def shortened(text: str) -> str:
    """Cut a user's text to a length that keeps the page small: a cell may hold anything."""
    return text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"


def counted(count: int, noun: str) -> str:
    """Return `1 trip` or `1,200 trips`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
