"""The steps of a leg."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial
from struct import Struct
from typing import Any, NamedTuple

import numpy as np

from halfway.model.place import Place
from halfway.model.streets import Streets
from halfway.routing.guidance import maneuvers
from halfway.routing.guidance.maneuvers import BEARING_BEFORE, IS_SAME_NAME, LON, MODIFIER, POINT, TOWARDS
from halfway.routing.guidance.plain_steps import number_plain_steps
from halfway.routing.guidance.spellings import spelling_key
from halfway.routing.guidance.steps import (
    DETAIL,
    MANEUVER,
    PUSHED,
    ROAD,
    Junctions,
)
from halfway.routing.guidance.wording import StepWording
from halfway.routing.legs import Leg
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int64s, Ints
from halfway.support.frozen import blank_of
from halfway.support.kernels import bound
from halfway.support.threads import ScratchPool

_REMEMBERED_INSTRUCTIONS = 1 << 15
_ON_THE_ROAD_M = 5.0
# The columns that `StepWording.words` takes, which are in its order. Unpacking a row skips the others.
_WORDED = MANEUVER, DETAIL, ROAD, PUSHED, MODIFIER, IS_SAME_NAME, TOWARDS
_ROW = Struct("".join("q" if column in _WORDED else "8x" for column in range(maneuvers.COLUMNS)))


@dataclass(frozen=True, slots=True)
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


_BlankStep = blank_of(Step)


class LegSteps(NamedTuple):
    """The steps of one leg, of which the last is the arrival. A leg of no length has only that."""

    steps: list[Step]
    line: Floats
    rows: bytes  # As `describe_steps` writes them.

    def first_points(self) -> list[int]:
        """Return the point of the leg's line at which each step begins."""
        points = np.frombuffer(self.rows, np.int64)[POINT :: maneuvers.COLUMNS]
        return [*points[: len(self.steps) - 1].tolist(), len(self.line) - 1]


class _StepTable:
    """One thread's room for what `describe_steps` writes, with memoryviews, which are read sooner than arrays."""

    def __init__(self, streets: Streets, wording: StepWording, room: int = 1024) -> None:
        self.room, numbers = room, np.empty((2, room), np.int64)
        self.rows, self.measures = np.empty((room, maneuvers.COLUMNS), np.int64), np.empty((BEARING_BEFORE, room))
        self.row_bytes = self.rows.data.cast("B")
        self.columns: list[Any] = [row.data for row in (*self.measures[: LON + 1], *numbers)]
        by_edge = streets.name, streets.ref, streets.road_class, streets.tag_set
        self.number_plain_steps = bound(number_plain_steps, *by_edge, wording.sign_reader.is_signed, self.rows, numbers)


class InstructionBuilder:
    """Makes the steps of the legs on one map. It is safe to share between threads."""

    def __init__(self, junctions: Junctions, streets: Streets) -> None:
        self._junctions, self._streets, self.wording = junctions, streets, StepWording(streets)
        self._words = lru_cache(_REMEMBERED_INSTRUCTIONS)(self.wording.words)
        self._tables = ScratchPool(partial(_StepTable, streets, self.wording))
        self._spelling = np.zeros(len(streets.texts), np.int32)  # Filled in as routes come upon each name.
        self._describe_steps = bound(maneuvers.describe_steps, junctions, self._spelling)
        self._first_with_key: dict[str, int] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return InstructionBuilder, (self._junctions, self._streets)

    def steps(self, leg: Leg, drawn: tuple[Floats, Int64s], destination: Place) -> LegSteps:
        """Return a leg's steps. `drawn` is what `leg.drawn()` returns."""
        table, line = self._tables.take(), drawn[0]
        if table.room < len(leg.edge_key):
            table = _StepTable(self._streets, self.wording, 2 * len(leg.edge_key))
        count = self._write(leg, drawn, table.rows, table.measures)
        table.number_plain_steps(count)
        rows, steps = table.row_bytes[: count * _ROW.size].tobytes(), []
        openings, roads = self.wording.openings, self.wording.roads
        for i, distance_m, duration_s, lat, lon, plain, road in zip(range(count), *table.columns):  # noqa: B905
            step = _BlankStep()
            if plain == NONE:
                row = _ROW.unpack_from(rows, i * _ROW.size)
                step.name, step.instruction, step.maneuver, step.modifier = self._words(*row)
            else:
                words, step.maneuver, step.modifier, takes_name, is_named = openings[plain]
                name, called = roads[road]
                step.name, step.instruction = name if is_named else "", words + called if takes_name else words
            step.distance_m, step.duration_s = distance_m, duration_s
            step.lat, step.lon = lat, lon
            step.__class__ = Step
            steps.append(step)
        has_length = any(table.columns[0][:count]) or any(table.columns[1][:count])
        self._tables.give_back(table)
        arrival, lon = _BlankStep(), line.item(-2)
        arrival.name, arrival.instruction, arrival.maneuver = step.name, f"Arrive at {destination.label}", "arrive"
        arrival.modifier = side_of(destination.lat, destination.lon, destination.snap_m or 0, line)
        arrival.distance_m = arrival.duration_s = 0.0
        arrival.lat, arrival.lon = line.item(-1), lon - 360 if lon > 180 else lon
        arrival.__class__ = Step
        steps.append(arrival)
        return LegSteps(steps if has_length else [arrival], line, rows)

    def describe(self, leg: Leg, drawn: tuple[Floats, Int64s]) -> tuple[int, Int64s, Floats]:
        """Return how many steps come before the arrival, and the rows and measures that `describe_steps` writes."""
        rows = np.empty((len(leg.edge_key), maneuvers.COLUMNS), np.int64)
        measures = np.empty((maneuvers.MEASURES, len(rows)))
        return self._write(leg, drawn, rows, measures), rows, measures

    def prepare(self) -> None:
        """Read and compare the names of all roads now, rather than as routes come upon them."""
        self.wording.prepare()
        self._learn_spellings(slice(None))

    def _write(self, leg: Leg, drawn: tuple[Floats, Int64s], rows: Int64s, measures: Floats) -> int:
        while (count := self._describe_steps(leg.edge_key, leg.extra_weight, *drawn, rows, measures)) == NONE:
            self._learn_spellings(leg.edge_key >> 1)
        return count

    def _learn_spellings(self, edges: Ints | slice) -> None:
        names = np.concatenate([self._streets.name[edges], self._streets.ref[edges]])
        for name in set(names[self._spelling[names] == 0].tolist()) - {0}:
            self._spelling[name] = self._first_with_key.setdefault(spelling_key(self._streets.texts[name]), name)


def side_of(lat: float, lon: float, snap_m: float, line: Floats) -> str:
    """Return on which side of a line's end a place lies: "straight" if it is on the road, or beyond its end."""
    if snap_m < _ON_THE_ROAD_M:
        return "straight"
    end_lon, end_lat = line.item(-2), line.item(-1)
    east = ((lon - end_lon + 180) % 360 - 180) * math.cos(math.radians(end_lat))
    rightwards = math.sin(math.atan2(east, lat - end_lat) - math.radians(_last_bearing(line)))
    return "right" if rightwards > 0.5 else "left" if rightwards < -0.5 else "straight"


def _last_bearing(line: Floats) -> int:
    """Return the bearing of the line's last segment that has a length, or 0."""
    lon, lat = line.item(-2), line.item(-1)
    for point in range(len(line) - 2, -1, -1):
        lon_before, lat_before = line.item(2 * point), line.item(2 * point + 1)
        if (lon_before, lat_before) != (lon, lat):
            east = (lon - lon_before) * math.cos(math.radians(lat))
            return round(math.degrees(math.atan2(east, lat - lat_before))) % 360
    return 0
