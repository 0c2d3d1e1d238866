"""The steps of a leg."""

import math
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from halfway.model.place import Place
from halfway.model.streets import Streets
from halfway.routing.guidance import maneuvers
from halfway.routing.guidance.maneuvers import BEARING_BEFORE, IS_SAME_NAME, MODIFIER, POINT, TOWARDS
from halfway.routing.guidance.spellings import spelling_key
from halfway.routing.guidance.steps import (
    DETAIL,
    EXTRA_WEIGHT,
    MANEUVER,
    PUSHED,
    ROAD,
    Junctions,
)
from halfway.routing.guidance.wording import StepWording
from halfway.routing.legs import Leg
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int64s
from halfway.support.kernels import bound

_REMEMBERED_INSTRUCTIONS = 1 << 15
_ON_THE_ROAD_M = 5.0
_WORDED_COLUMNS = itemgetter(MANEUVER, DETAIL, ROAD, PUSHED, MODIFIER, IS_SAME_NAME, TOWARDS)


@dataclass(frozen=True, init=False)
class Step:
    """One instruction, and the stretch up to the next.

    Attributes:
        name: The street's name, else its number, else "". At a roundabout, it is the street by which one leaves.
        instruction: What to do at the start of the stretch.
        maneuver: The same in the words of OSRM's API, such as "depart", "turn", "roundabout" or "arrive".
        modifier: Its direction, such as "slight left", "straight" or "uturn". On arriving, it is the side of
            the road on which the place lies.
        lat: Where the maneuver takes place.
        lon: The same.
    """

    name: str
    instruction: str
    distance_m: float
    duration_s: float
    maneuver: str = ""
    modifier: str = ""
    lat: float | None = None
    lon: float | None = None

    def __init__(
        self,
        name: str,
        instruction: str,
        distance_m: float,
        duration_s: float,
        maneuver: str = "",
        modifier: str = "",
        lat: float | None = None,
        lon: float | None = None,
    ) -> None:
        # The __init__ that a frozen dataclass would get takes three times as long, and a route has dozens of steps.
        own = self.__dict__
        own["name"], own["instruction"], own["distance_m"] = name, instruction, distance_m
        own["duration_s"], own["maneuver"], own["modifier"] = duration_s, maneuver, modifier
        own["lat"], own["lon"] = lat, lon


class LegSteps(NamedTuple):
    """The steps of one leg, of which the last is the arrival. A leg of no length has only that."""

    steps: list[Step]
    line: Floats
    rows: Int64s  # As `describe_steps` writes them.

    def first_points(self) -> list[int]:
        """Return the point of the leg's line at which each step begins."""
        return [*self.rows[: len(self.steps) - 1, POINT].tolist(), len(self.line) - 1]


class InstructionBuilder:
    """Makes the steps of the legs on one map. It is safe to share between threads."""

    def __init__(self, junctions: Junctions, streets: Streets) -> None:
        self._junctions, self._streets, self.wording = junctions, streets, StepWording(streets)
        self._words = lru_cache(_REMEMBERED_INSTRUCTIONS)(self.wording.words)
        self._spelling = np.zeros(len(streets.texts), np.int32)  # Filled in as routes come upon each name.
        self._describe_steps = bound(maneuvers.describe_steps, junctions, self._spelling)
        self._first_with_key: dict[str, int] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return InstructionBuilder, (self._junctions, self._streets)

    def steps(self, leg: Leg, drawn: tuple[Floats, Int64s], destination: Place) -> LegSteps:
        """Return a leg's steps. `drawn` is what `leg.drawn()` returns."""
        count, rows, measures = self.describe(leg, drawn)
        rows, measures = rows[:count], measures[:, :count]
        column = rows.T.tolist()
        words = map(self._words, *_WORDED_COLUMNS(column))
        steps = [
            Step(name, instruction, distance_m, duration_s, maneuver, modifier, lat, lon)
            for (name, instruction, maneuver, modifier), distance_m, duration_s, lat, lon in zip(
                words, *measures[:BEARING_BEFORE].tolist(), strict=True
            )
        ]
        lon, lat = drawn[0][-1].tolist()
        side = side_of(destination.lat, destination.lon, destination.snap_m or 0, drawn[0])
        lon = lon - 360 if lon > 180 else lon
        arrival = Step(steps[-1].name, f"Arrive at {destination.label}", 0.0, 0.0, "arrive", side, lat, lon)
        has_length = any(column[EXTRA_WEIGHT])
        return LegSteps([*steps, arrival] if has_length else [arrival], drawn[0], rows)

    def describe(self, leg: Leg, drawn: tuple[Floats, Int64s]) -> tuple[int, Int64s, Floats]:
        """Return how many steps come before the arrival, and the rows and measures that `describe_steps` writes."""
        rows = np.empty((len(leg.edge_key), maneuvers.COLUMNS), np.int64)
        measures = np.empty((maneuvers.MEASURES, len(rows)))
        arguments = leg.edge_key, leg.extra_weight, *drawn, rows, measures
        while (count := self._describe_steps(*arguments)) == NONE:
            self._learn_spellings(leg)
        return count, rows, measures

    def _learn_spellings(self, leg: Leg) -> None:
        edge = leg.edge_key >> 1
        names = np.concatenate([self._streets.name[edge], self._streets.ref[edge]])
        for name in set(names[self._spelling[names] == 0].tolist()) - {0}:
            self._spelling[name] = self._first_with_key.setdefault(spelling_key(self._streets.texts[name]), name)


def side_of(lat: float, lon: float, snap_m: float, line: Floats) -> str:
    """Return on which side of a line's end a place lies: "straight" if it is on the road, or beyond its end."""
    if snap_m < _ON_THE_ROAD_M:
        return "straight"
    end_lon, end_lat = line[-1].tolist()
    east = ((lon - end_lon + 180) % 360 - 180) * math.cos(math.radians(end_lat))
    rightwards = math.sin(math.atan2(east, lat - end_lat) - math.radians(_last_bearing(line)))
    return "right" if rightwards > 0.5 else "left" if rightwards < -0.5 else "straight"


def _last_bearing(line: Floats) -> int:
    """Return the bearing of the line's last segment that has a length, or 0."""
    lon, lat = line[-1].tolist()
    for point in range(len(line) - 2, -1, -1):
        lon_before, lat_before = line[point].tolist()
        if (lon_before, lat_before) != (lon, lat):
            east = (lon - lon_before) * math.cos(math.radians(lat))
            return round(math.degrees(math.atan2(east, lat - lat_before))) % 360
    return 0
