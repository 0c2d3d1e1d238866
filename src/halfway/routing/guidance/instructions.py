"""The steps of a leg: for users, and with the further details that OSRM's API gives."""

import math
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from halfway.model.place import Place
from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.routing.guidance import maneuvers
from halfway.routing.guidance.maneuvers import BEARING_AFTER, BEARING_BEFORE, IS_SAME_NAME, MODIFIER, POINT, TOWARDS
from halfway.routing.guidance.spellings import spelling_key
from halfway.routing.guidance.steps import (
    DETAIL,
    ENTER_ROUNDABOUT,
    EXTRA_WEIGHT,
    MANEUVER,
    PIECE,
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


class StepDetails(NamedTuple):
    """What OSRM's API says of a step beyond its Step. The step runs up to the next one's piece and point."""

    first_piece: int  # Of its leg.
    first_point: int  # Of its leg's line.
    bearing_before: int  # Degrees from north, from 0 to 359; 0 when departing.
    bearing_after: int  # 0 when arriving.
    name: str  # Empty for a road that has only a number.
    ref: str
    road_class: RoadClass
    is_pushed: bool
    roundabout_exit: int = 0  # Counted from 1; 0 for any other step, and if the leg ends on the roundabout.
    destinations: str = ""
    exits: str = ""  # The number of a motorway's exit.


class LegSteps(NamedTuple):
    """The steps of one leg, of which the last is the arrival. A leg of no length has only that."""

    steps: list[Step]
    leg: Leg
    line: Floats
    rows: Int64s  # This and the next are as `describe_steps` writes them.
    measures: Floats

    def first_points(self) -> list[int]:
        """Return the point of the leg's line at which each step begins."""
        return [*self.rows[: len(self.steps) - 1, POINT].tolist(), len(self.line) - 1]


class InstructionBuilder:
    """Makes the steps of the legs on one map. It is safe to share between threads."""

    def __init__(self, junctions: Junctions, streets: Streets) -> None:
        self._junctions, self._streets, self._wording = junctions, streets, StepWording(streets)
        self._words = lru_cache(_REMEMBERED_INSTRUCTIONS)(self._wording.words)
        self._spelling = np.zeros(len(streets.texts), np.int32)  # Filled in as routes come upon each name.
        self._describe_steps = bound(maneuvers.describe_steps, junctions, self._spelling)
        self._first_with_key: dict[str, int] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return InstructionBuilder, (self._junctions, self._streets)

    def steps(self, leg: Leg, drawn: tuple[Floats, Int64s], destination: Place) -> LegSteps:
        """Return a leg's steps. `drawn` is what `leg.drawn()` returns."""
        rows = np.empty((len(leg.edge_key), maneuvers.COLUMNS), np.int64)
        measures = np.empty((maneuvers.MEASURES, len(rows)))
        arguments = leg.edge_key, leg.extra_weight, *drawn, rows, measures
        while (count := self._describe_steps(*arguments)) == NONE:
            self._learn_spellings(leg)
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
        side = _side(destination, lon, lat, drawn[0])
        lon = lon - 360 if lon > 180 else lon
        arrival = Step(steps[-1].name, f"Arrive at {destination.label}", 0.0, 0.0, "arrive", side, lat, lon)
        has_length = any(column[EXTRA_WEIGHT])
        return LegSteps([*steps, arrival] if has_length else [arrival], leg, drawn[0], rows, measures)

    def details(self, found: LegSteps) -> list[StepDetails]:
        """Return the details of each of a leg's steps."""
        streets, details = self._streets, []
        bearings = (np.rint(found.measures[[BEARING_BEFORE, BEARING_AFTER]]).astype(np.int64) % 360).tolist()
        for row, before, after in zip(found.rows.tolist(), *bearings, strict=True):
            edge = row[ROAD] >> 1
            name, ref = streets.texts[streets.name.item(edge)], streets.texts[streets.ref.item(edge)]
            road = name, ref, RoadClass(streets.road_class.item(edge)), bool(row[PUSHED])
            exit_number = row[DETAIL] if row[MANEUVER] == ENTER_ROUNDABOUT else 0
            signs = self._wording.signs(row[MANEUVER], row[ROAD])
            details.append(StepDetails(row[PIECE], row[POINT], before, after, *road, exit_number, *signs))
        arrival = StepDetails(len(found.leg.edge_key), len(found.line) - 1, _last_bearing(found.line), 0, *road)
        return [*details[: len(found.steps) - 1], arrival]

    def _learn_spellings(self, leg: Leg) -> None:
        edge = leg.edge_key >> 1
        names = np.concatenate([self._streets.name[edge], self._streets.ref[edge]])
        for name in set(names[self._spelling[names] == 0].tolist()) - {0}:
            self._spelling[name] = self._first_with_key.setdefault(spelling_key(self._streets.texts[name]), name)


def _side(place: Place, lon: float, lat: float, line: Floats) -> str:
    """Return on which side of a line's end a place lies: "straight" if it is on the road, or beyond its end."""
    if (place.snap_m or 0) < _ON_THE_ROAD_M:
        return "straight"
    east = ((place.lon - lon + 180) % 360 - 180) * math.cos(math.radians(lat))
    rightwards = math.sin(math.atan2(east, place.lat - lat) - math.radians(_last_bearing(line)))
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
