"""What a page shows, as plain data. assets/scene.js draws it, and puts every text in as text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from halfway.maps.lines import Lines
from halfway.support.arrays import Floats

# Okabe and Ito's colours, which stay distinct in the common kinds of colour blindness.
BLUE = "#0072b2"
VERMILION = "#d55e00"
GREEN = "#009e73"
PINK = "#cc79a7"
ORANGE = "#e69f00"
SKY = "#56b4e9"
INK = "#1c2530"
LINE_COLOURS = (BLUE, VERMILION, GREEN, PINK, ORANGE, SKY)

MODE_WORDS = {"drive": "by car", "bike": "by bike", "walk": "on foot"}


@dataclass(frozen=True)
class Badge:
    """The look of a pin, or the key to something in the panel."""

    shape: Literal["disc", "dot", "ring", "square", "speck", "number", "bar", "dashes", "patch"]
    colour: str = INK
    text: str = ""
    width: float = 0  # Of the line that a bar or dashes stand for, in pixels.


@dataclass(frozen=True)
class Pin:
    at: Lines  # One point.
    badge: Badge
    tip: str
    pinned: Literal["", "top", "bottom"] = ""  # The side on which the tip always shows, if any.


@dataclass(frozen=True)
class Stroke:
    """A line that stands out."""

    lines: Lines
    colour: str
    width: float
    tip: str = ""
    dash: str = ""  # As SVG's stroke-dasharray.
    arrows: bool = False

    @property
    def key(self) -> Badge:
        return Badge("dashes" if self.dash else "bar", self.colour, width=self.width)


@dataclass(frozen=True)
class Web:
    """Any number of lines in one style."""

    lines: Lines
    colour: str
    width: float
    tips: Sequence[str] | None = None

    @property
    def key(self) -> Badge:
        return Badge("bar", self.colour, width=self.width)


@dataclass(frozen=True)
class Band:
    """An area that holds the band before it."""

    rings: Lines
    colour: str
    tip: str


@dataclass(frozen=True)
class Row:
    """A line of the panel."""

    key: Badge | None
    text: str
    detail: str = ""
    aside: str = ""
    shows: Lines | None = None  # What a click highlights and goes to.


@dataclass(frozen=True)
class Section:
    """Rows that fold away, and start folded on a phone."""

    title: str
    rows: Sequence[Row]


@dataclass(frozen=True, kw_only=True)
class Scene:
    """A card in the panel, and what it describes on the map."""

    headline: str
    subhead: str = ""
    rows: Sequence[Row] = ()
    sections: Sequence[Section] = ()
    bands: Sequence[Band] = ()
    webs: Sequence[Web] = ()
    strokes: Sequence[Stroke] = ()
    pins: Sequence[Pin] = ()


def point(lon_lat: Sequence[float] | Floats) -> Lines:
    return Lines.of(lon_lat)


def counted(count: int, noun: str) -> str:
    """Return `1 trip` or `1,200 trips`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
