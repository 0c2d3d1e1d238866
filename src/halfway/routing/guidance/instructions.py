"""Put a leg's steps into words."""

from functools import cache, partial

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.routing.graph.units import distance_m, duration_s
from halfway.routing.guidance import steps as manoeuvres
from halfway.routing.guidance.jogs import write_steps
from halfway.routing.guidance.steps import EXTRA_WEIGHT, NAME, PIECE, REF, Junctions, Step
from halfway.routing.legs import Leg
from halfway.support.texts import Texts

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_NAMELESS: dict[int, str] = {
    RoadClass.SERVICE: "the service road",
    RoadClass.TRACK: "the track",
    RoadClass.CYCLEWAY: "the cycleway",
    RoadClass.PATH: "the path",
    RoadClass.STEPS: "the steps",
}
# What to do, and the word that joins the road's name to it.
_PHRASES = {
    manoeuvres.DEPART: ("Head {compass}", "on"),
    manoeuvres.CONTINUE: ("Continue", "onto"),
    manoeuvres.TURN: ("{turn} {side}", "onto"),
    manoeuvres.FORK: ("Keep {side}", "onto"),
    manoeuvres.U_TURN: ("Make a U-turn", "on"),
    manoeuvres.LEAVE_ROUNDABOUT: ("Leave the roundabout", "onto"),
    manoeuvres.RAMP: ("Take the exit on the {side}", "onto"),
    manoeuvres.MERGE: ("Merge", "onto"),
    manoeuvres.FERRY: ("Take the ferry", "on"),
}
_SIGNPOSTED = (manoeuvres.RAMP, manoeuvres.FORK)  # Onto a nameless road, these say where it leads.
_STEPS_IN_SIGHT = 3


class InstructionBuilder:
    """Safe to share between threads."""

    def __init__(self, junctions: Junctions, texts: Texts) -> None:
        self._junctions, self._texts = junctions, texts
        self._road = cache(partial(_road, texts))

    def __reduce__(self) -> tuple[object, ...]:
        return InstructionBuilder, (self._junctions, self._texts)

    def steps(self, leg: Leg) -> tuple[list[Step], list[int]]:
        """Return a leg's steps, and the piece at which each begins."""
        table = np.empty((len(leg.edge_key), EXTRA_WEIGHT + 1), np.int64)
        table = table[: write_steps(self._junctions, leg.edge_key, leg.extra_weight, table)]
        rows, extra_weight = table.tolist(), table[:, EXTRA_WEIGHT]
        names, instructions, last_name = [], [], ""
        for after, (_, manoeuvre, detail, name_number, ref_number, kind, pushed, _) in enumerate(rows, 1):
            name, road = self._road(name_number, ref_number)
            if manoeuvre == manoeuvres.ENTER_ROUNDABOUT:
                words = "Enter the roundabout"
                if after < len(rows):
                    words += f" and take the {_ordinal(detail)} exit" + self._next_road(" onto ", [rows[after]])
            elif road:
                words = _words_before_a_name(manoeuvre, detail, name == last_name) + road
            elif kind in _NAMELESS:
                words = _words_before_a_name(manoeuvre, detail, False) + _NAMELESS[kind]
            else:
                words = "Continue straight on" if manoeuvre == manoeuvres.CONTINUE else _action(manoeuvre, detail)
                if manoeuvre in _SIGNPOSTED or kind <= RoadClass.TRUNK:
                    words += self._next_road(" towards ", rows[after : after + _STEPS_IN_SIGHT])
            instructions.append(f"{words}, pushing the bike" if pushed else words)
            names.append(last_name := name)
        steps = map(Step, names, instructions, distance_m(extra_weight).tolist(), duration_s(extra_weight).tolist())
        return list(steps), table[:, PIECE].tolist()

    def _next_road(self, joint: str, rows: list[list[int]]) -> str:
        return next((joint + self._road(row[NAME], row[REF])[1] for row in rows if row[NAME] or row[REF]), "")


def _road(texts: Texts, name_number: int, ref_number: int) -> tuple[str, str]:
    """Return what a step is named, and what its instruction calls the road."""
    name, ref = texts[name_number], texts[ref_number]
    refs = ref.replace(";", ", ")
    return name or ref, f"{name} ({refs})" if name and ref else name or refs


@cache
def _words_before_a_name(manoeuvre: int, detail: int, is_same_name: bool) -> str:
    joint = _PHRASES[manoeuvre][1]
    if is_same_name and manoeuvre in (manoeuvres.TURN, manoeuvres.FORK, manoeuvres.CONTINUE):
        joint = "on" if manoeuvre == manoeuvres.CONTINUE else "to stay on"
    return f"{_action(manoeuvre, detail)} {joint} "


@cache
def _action(manoeuvre: int, degrees: int) -> str:
    return _PHRASES[manoeuvre][0].format(
        compass=_COMPASS[round(degrees / 45) % 8],
        side="right" if degrees > 0 else "left",
        turn="Bear" if abs(degrees) < 50 else "Turn" if abs(degrees) < 135 else "Turn sharp",
    )


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 <= number % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
