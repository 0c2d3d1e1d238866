"""Everything that a loader takes from its source. Prepared files keep it as it is; all else is derived from it."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import Literal

import numpy as np

from halfway.model.gazetteer import Gazetteer
from halfway.model.scenario import Scenario
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Float32s, Int64s, UInt8s, zeros_field

Weight = Literal["time", "length", "hops"]
WEIGHTS: tuple[Weight, ...] = ("time", "length", "hops")


class Cover(IntEnum):
    """What a shape of the scenery shows."""

    WATER = 0
    PARK = 1  # Woods too.
    RIVER = 2  # A line.
    COAST = 3  # A line, with the sea on its right.


@dataclass(frozen=True, eq=False)
class Scenery:
    """Water and parks, for base maps. Shape i has the points `first_point[i] .. first_point[i + 1] - 1`.

    A shape of WATER or PARK is a closed ring. The holes of an area follow its outer ring.
    """

    first_point: Int64s = zeros_field(np.int64, 1)
    point_lat: Float32s = zeros_field(np.float32)
    point_lon: Float32s = zeros_field(np.float32)
    cover: UInt8s = zeros_field(np.uint8)
    is_hole: Bools = zeros_field(np.bool_)


@dataclass(frozen=True, eq=False)
class Extract:
    """One source, read for one mode."""

    mode: str
    source_format: str  # In words, for messages: "OpenStreetMap", "OSMnx graph", "line layer".
    streets: Streets
    gazetteer: Gazetteer = field(default_factory=Gazetteer)
    scenery: Scenery = field(default_factory=Scenery)
    left_out: dict[str, int] = field(default_factory=dict)  # What and why, in words for `halfway info`: how many.
    notes: list[str] = field(default_factory=list)  # Whole sentences for `halfway info`.
    scenario: Scenario = field(default_factory=Scenario)  # The user's changes. A loader makes none.


@dataclass(frozen=True)
class Options:
    """How a network was asked for, apart from its mode, which the extract has."""

    weight: Weight
    undirected: bool
    speeds: dict[str, float] = field(default_factory=dict)
