"""Put a leg's steps into words."""

from functools import lru_cache

from halfway.routing import steps as manoeuvres
from halfway.routing.legs import Leg
from halfway.routing.steps import Junctions, Step, cut_into_steps
from halfway.routing.units import distance_m, duration_s
from halfway.streets import Kind
from halfway.texts import Texts

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_NAMELESS = {
    Kind.SERVICE: "the service road",
    Kind.TRACK: "the track",
    Kind.CYCLEWAY: "the cycleway",
    Kind.PATH: "the path",
    Kind.STEPS: "the steps",
}
# What to do, and the word that joins the road's name to it.
_PHRASES = {
    manoeuvres.DEPART: ("Head {compass}", "on"),
    manoeuvres.CONTINUE: ("Continue", "onto"),
    manoeuvres.TURN: ("{turn} {side}", "onto"),
    manoeuvres.FORK: ("Keep {side}", "onto"),
    manoeuvres.U_TURN: ("Make a U-turn", "on"),
    manoeuvres.ENTER_ROUNDABOUT: ("Enter the roundabout", ""),
    manoeuvres.LEAVE_ROUNDABOUT: ("Leave the roundabout", "onto"),
    manoeuvres.RAMP: ("Take the exit on the {side}", "onto"),
    manoeuvres.MERGE: ("Merge", "onto"),
    manoeuvres.FERRY: ("Take the ferry", "on"),
}


class Narrator:
    """Safe to share between threads."""

    def __init__(self, junctions: Junctions, texts: Texts) -> None:
        self._junctions, self._texts = junctions, texts
        self._text = lru_cache(maxsize=65_536)(texts.__getitem__)

    def __reduce__(self) -> tuple[object, ...]:
        return Narrator, (self._junctions, self._texts)

    def steps(self, leg: Leg) -> tuple[list[Step], list[int]]:
        """Return a leg's steps, and the piece at which each begins."""
        rows = cut_into_steps(self._junctions, leg.dart, leg.tally)
        steps, last_name = [], ""
        for row in rows:
            _, manoeuvre, detail, name_number, ref_number, kind, pushed, tally = row
            if manoeuvre == manoeuvres.ENTER_ROUNDABOUT and row is rows[-1]:
                detail = 0  # The trip ends on the roundabout.
            name, ref = self._text(name_number), self._text(ref_number)
            road = f"{name} ({ref})" if name and ref else name or ref
            name = name or ref
            words = _words(manoeuvre, detail, bool(road), name == last_name, kind)
            instruction = f"{words}{road}, pushing the bike" if pushed else words + road
            if manoeuvre == manoeuvres.ENTER_ROUNDABOUT:
                instruction = words
            steps.append(Step(name, instruction, distance_m(tally), duration_s(tally)))
            last_name = name
        return steps, [row[0] for row in rows]


@lru_cache(maxsize=8192)
def _words(manoeuvre: int, detail: int, has_name: bool, is_same_name: bool, kind: int) -> str:
    """Return an instruction, up to where the road's name follows."""
    phrase, joint = _PHRASES[manoeuvre]
    if manoeuvre == manoeuvres.ENTER_ROUNDABOUT:
        return f"{phrase} and take the {_ordinal(detail)} exit" if detail else phrase
    phrase = phrase.format(
        compass=_COMPASS[round(detail / 45) % 8],
        side="right" if detail > 0 else "left",
        turn="Bear" if abs(detail) < 50 else "Turn" if abs(detail) < 135 else "Turn sharp",
    )
    if has_name and is_same_name and manoeuvre in (manoeuvres.TURN, manoeuvres.FORK, manoeuvres.CONTINUE):
        joint = "on" if manoeuvre == manoeuvres.CONTINUE else "to stay on"
    if has_name:
        return f"{phrase} {joint} "
    return f"{phrase} {joint} {_NAMELESS[Kind(kind)]}" if kind in _NAMELESS else phrase


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 <= number % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
