"""A leg's steps as OSRM's RouteStep objects. A kernel writes their numbers, and Python fills in their words."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import orjson

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.profiles.costs.avoidance import is_of_kinds
from halfway.profiles.profile import Profile
from halfway.routing.graph.units import CM_BITS, CM_MASK, MS_MASK
from halfway.routing.guidance.instructions import side_of
from halfway.routing.guidance.maneuvers import (
    BEARING_AFTER,
    BEARING_BEFORE,
    IS_SAME_NAME,
    MODIFIER,
    MODIFIERS,
    POINT,
    line_bearing,
)
from halfway.routing.guidance.steps import (
    DEPART,
    DETAIL,
    ENTER_ROUNDABOUT,
    EXTRA_WEIGHT,
    MANEUVER,
    OFF_RAMP,
    PIECE,
    PUSHED,
    ROAD,
    ROAD_CLASS,
)
from halfway.routing.guidance.wording import maneuver_type
from halfway.routing.legs import Leg
from halfway.routing.router import Router
from halfway.search.arcs import NONE
from halfway.server.osrm.geometry import put_line
from halfway.server.osrm.intersections import (
    CLASSES,
    Crossings,
    is_intersection,
    put_intersection,
    put_lone_road,
    whole_degrees,
)
from halfway.server.osrm.json_text import COMMA, constant, put_byte, put_decimal, put_location, put_text, put_whole
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, UInt8s
from halfway.support.kernels import bound, int64, kernel, routine, step
from halfway.support.threads import ScratchPool

Stop = tuple[float, float, float]  # The latitude and longitude that a client gave, and their distance from the road.

_ARRIVE = -1  # Beside the maneuvers of guidance/steps.py.
_TRAVEL = {"drive": "driving", "truck": "driving", "bike": "cycling", "walk": "walking"}
_ORDINARY, _PUSHING, _BY_FERRY = range(3)
_FERRY = int(RoadClass.FERRY)
_SIDES = {"left": MODIFIERS.index("left"), "right": MODIFIERS.index("right"), "straight": NONE}
_SIDES_FROM_BEHIND = _SIDES | {"left": _SIDES["right"], "right": _SIDES["left"]}
# The rows of the keys, which have a column for each step. All but the last are the arguments of `_words`.
_MANEUVER, _EXIT, _MODIFIER, _SAME_NAME, _NAME, _REF, _HOW, _SIGNED, _CM, _KEYS = range(10)
_REMEMBERED_WORDS = 1 << 15
_FIRST_BYTES = 1 << 18

_START, _NEXT, _END = constant('[{"intersections":['), constant(',{"intersections":['), constant("]")
_GEOMETRY, _DISTANCE = constant('],"geometry":'), constant(',"distance":')
_DURATION, _WEIGHT, _LOCATION = constant(',"duration":'), constant(',"weight":'), constant(',"maneuver":{"location":')
_BEFORE, _AFTER = constant(',"bearing_before":'), constant(',"bearing_after":')
_PLACE_FOR_WORDS = constant(",%b")  # Nothing else that the kernel writes has a per cent sign.


class _Roads(NamedTuple):
    """What the words of a step depend on, by edge."""

    name: Int32s
    ref: Int32s
    is_signed: Bools


class StepWriter:
    """Writes the steps of legs on one routing graph. Safe to share between threads."""

    def __init__(self, router: Router, profile: Profile, keeps_left: bool) -> None:
        self._builder, self._texts = router.instruction_builder, router.streets.texts
        self._travel = _TRAVEL[profile.mode], "pushing bike", "ferry"
        self._driving_side = "left" if keeps_left else "right"
        self._words = lru_cache(_REMEMBERED_WORDS)(self._new_words)
        streets, graph = router.streets, router.roads.graph
        roads = _Roads(streets.name, streets.ref, self._builder.wording.sign_reader.is_signed[streets.tag_set])
        classes = _classes(streets, profile, graph.costs.is_restricted)
        most_roads = int(np.diff(graph.adjacency.first_out).max())

        def new_scratch() -> tuple[Callable[..., int], UInt8s]:
            crossings = Crossings(graph, router.roads.junctions.bearing, classes, np.empty(most_roads, np.int64))
            return bound(_write_steps, crossings, roads), np.empty(_FIRST_BYTES, np.uint8)

        self._scratch = ScratchPool(new_scratch)

    def steps(
        self, leg: Leg, drawn: tuple[Floats, Int64s], origin: Stop, destination: Stop, units_per_degree: float
    ) -> tuple[bytes, str]:
        """Return the JSON of a leg's steps, and its summary: the two longest roads. `drawn` is `leg.drawn()`."""
        count, rows, measures = self._builder.describe(leg, drawn)
        keys = np.empty((_KEYS, count + 1), np.int64)
        write, out = scratch = self._scratch.take()
        while (size := write(leg.edge_key, leg.start, *drawn, rows, measures, units_per_degree, keys, out)) > len(out):
            out = np.empty(size, np.uint8)
        template = out[:size].tobytes()
        self._scratch.give_back(scratch)
        *columns, length_cm = keys.tolist()
        columns[_MODIFIER][0] = _SIDES_FROM_BEHIND[side_of(*origin, drawn[0][::-1])]
        columns[_MODIFIER][-1] = _SIDES[side_of(*destination, drawn[0])]
        return template % tuple(map(self._words, *columns)), self._summary(columns[_NAME], columns[_REF], length_cm)

    def _summary(self, names: list[int], refs: list[int], length_cm: list[int]) -> str:
        totals: dict[int, int] = {}
        for name, ref, centimetres in zip(names, refs, length_cm, strict=True):
            if (text := name or ref) and centimetres:
                totals[text] = totals.get(text, 0) + centimetres
        longest = sorted(totals, key=totals.__getitem__)[-2:]
        return ", ".join([self._texts[text] for text in totals if text in longest])

    def _new_words(
        self, maneuver: int, exit_: int, modifier: int, is_same_name: int, name: int, ref: int, how: int, signed: int
    ) -> bytes:
        """Return the rest of a step, from inside its maneuver. `signed` is its road if that may have signs."""
        action: dict[str, str | int] = {
            "type": "arrive" if maneuver == _ARRIVE else maneuver_type(maneuver, is_same_name)
        }
        if modifier != NONE:
            action["modifier"] = MODIFIERS[modifier]
        if exit_:
            action["exit"] = exit_
        road = {"name": self._texts[name], "mode": self._travel[how], "driving_side": self._driving_side}
        if ref:
            road["ref"] = self._texts[ref]
        if signed != NONE:
            road |= {key: text for key, text in self._builder.wording.signs(maneuver, signed)._asdict().items() if text}
        return b"%b,%b" % (orjson.dumps(action)[1:], orjson.dumps(road)[1:])


def _classes(streets: Streets, profile: Profile, is_restricted: Bools) -> UInt8s:
    classes = np.zeros(streets.edge_count, np.uint8)
    for bit, name in enumerate(CLASSES):
        classes[is_restricted if name == "restricted" else is_of_kinds(streets, profile, [name])] |= 1 << bit
    return classes


@kernel
def _write_steps(
    crossings: Crossings,
    roads: _Roads,
    edge_key: Int32s,
    start: Floats,
    line: Floats,
    first_point: Int64s,
    rows: Int64s,
    measures: Floats,
    units_per_degree: float,
    keys: Int64s,
    out: UInt8s,
) -> int:
    """Write the steps with a place for the words of each, and the keys to those words. Return the bytes needed."""
    at, count, last = int64(0), keys.shape[1] - 1, len(line) - 1
    for i in range(count + 1):
        at = put_text(out, at, _NEXT if i else _START)
        _write_keys(roads, rows[min(i, count - 1)], i == count, keys, i)
        if i == count:
            first = end = last
            before, after = whole_degrees(line_bearing(line, last, int64(0)) + 180), int64(0)
            at = put_lone_road(out, at, line[last, 0], line[last, 1], (before + 180) % 360, True, False, int64(0))
        else:
            first, end = rows[i, POINT], rows[i + 1, POINT] if i + 1 < count else last
            before, after = whole_degrees(measures[BEARING_BEFORE, i]), whole_degrees(measures[BEARING_AFTER, i])
            pieces = rows[i, PIECE], rows[i + 1, PIECE] if i + 1 < count else len(edge_key)
            at = _put_intersections(out, at, crossings, edge_key, start, line, first_point, pieces, after)
        at = put_line(out, put_text(out, at, _GEOMETRY), line, first, end, units_per_degree)
        at = _put_costs(out, at, rows[i, EXTRA_WEIGHT] if i < count else int64(0), crossings.graph.costs.by_length)
        at = put_location(out, put_text(out, at, _LOCATION), line[first, 0], line[first, 1])
        at = put_whole(out, put_text(out, put_whole(out, put_text(out, at, _BEFORE), before), _AFTER), after)
        at = put_text(out, at, _PLACE_FOR_WORDS)
    return put_text(out, at, _END)


@step
def _write_keys(roads: _Roads, row: Int64s, arrives: bool, keys: Int64s, i: int) -> None:
    """`row` is the step's; or if it is the arrival, that of the step before."""
    edge, maneuver = row[ROAD] >> 1, _ARRIVE if arrives else row[MANEUVER]
    keys[_MANEUVER, i], keys[_EXIT, i] = maneuver, row[DETAIL] if maneuver == ENTER_ROUNDABOUT else 0
    keys[_MODIFIER, i], keys[_SAME_NAME, i] = row[MODIFIER], 0 if arrives else row[IS_SAME_NAME]
    keys[_NAME, i], keys[_REF, i] = roads.name[edge], roads.ref[edge]
    keys[_HOW, i] = _BY_FERRY if row[ROAD_CLASS] == _FERRY else _PUSHING if row[PUSHED] else _ORDINARY
    keys[_SIGNED, i] = row[ROAD] if maneuver == OFF_RAMP or (maneuver > DEPART and roads.is_signed[edge]) else NONE
    keys[_CM, i] = 0 if arrives else row[EXTRA_WEIGHT] & CM_MASK


@step
def _put_intersections(
    out: UInt8s,
    at: int,
    crossings: Crossings,
    edge_key: Int32s,
    start: Floats,
    line: Floats,
    first_point: Int64s,
    pieces: tuple[int, int],
    bearing: int,
) -> int:
    """Write where a step's maneuver takes place, and every junction that it passes."""
    for piece in range(pieces[0], pieces[1]):
        before, after = int64(edge_key[piece - 1]), int64(edge_key[piece])
        lon, lat, is_lone = line[first_point[piece], 0], line[first_point[piece], 1], piece == 0 or 0 < start[piece] < 1
        if piece > pieces[0]:
            if is_lone or not is_intersection(crossings, before, after):
                continue
            at = put_byte(out, at, int64(COMMA))
        if is_lone:
            at = put_lone_road(out, at, lon, lat, bearing, piece > 0, True, int64(crossings.classes[after >> 1]))
        else:
            at = put_intersection(out, at, crossings, before, after, lon, lat)
    return at


@routine
def _put_costs(out: UInt8s, at: int, extra_weight: int, by_length: int) -> int:
    centimetres, milliseconds = extra_weight & CM_MASK, extra_weight >> CM_BITS & MS_MASK
    at = put_decimal(out, put_text(out, at, _DISTANCE), centimetres, int64(2))
    at = put_decimal(out, put_text(out, at, _DURATION), milliseconds, int64(3))
    return put_decimal(out, put_text(out, at, _WEIGHT), 10 * centimetres if by_length else milliseconds, int64(3))
