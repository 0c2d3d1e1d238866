"""Put a leg's steps into words."""

from functools import lru_cache

from halfway.routing import steps as manoeuvres
from halfway.routing.jogs import Row, without_jogs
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
    manoeuvres.LEAVE_ROUNDABOUT: ("Leave the roundabout", "onto"),
    manoeuvres.RAMP: ("Take the exit on the {side}", "onto"),
    manoeuvres.MERGE: ("Merge", "onto"),
    manoeuvres.FERRY: ("Take the ferry", "on"),
}
_SIGNPOSTED = (manoeuvres.RAMP, manoeuvres.FORK)  # Onto a nameless road, these say where it leads.
_STEPS_IN_SIGHT = 3


class Narrator:
    """Safe to share between threads."""

    def __init__(self, junctions: Junctions, texts: Texts) -> None:
        self._junctions, self._texts = junctions, texts
        self._text = lru_cache(maxsize=65_536)(texts.__getitem__)

    def __reduce__(self) -> tuple[object, ...]:
        return Narrator, (self._junctions, self._texts)

    def steps(self, leg: Leg) -> tuple[list[Step], list[int]]:
        """Return a leg's steps, and the piece at which each begins."""
        rows = list(map(Row._make, cut_into_steps(self._junctions, leg.dart, leg.tally)))
        rows = without_jogs(rows, leg.dart, self._junctions.bearing)
        steps, last_name = [], ""
        for number, row in enumerate(rows):
            name = self._text(row.name or row.ref)
            instruction = self._instruction(rows, number, name == last_name)
            steps.append(Step(name, instruction, distance_m(row.tally), duration_s(row.tally)))
            last_name = name
        return steps, [row.piece for row in rows]

    def _instruction(self, rows: list[Row], number: int, is_same_name: bool) -> str:
        row = rows[number]
        if row.manoeuvre == manoeuvres.ENTER_ROUNDABOUT:
            if row is rows[-1]:
                return "Enter the roundabout"
            road = self._road(rows[number + 1])
            return f"Enter the roundabout and take the {_ordinal(row.detail)} exit{road and ' onto '}{road}"
        road = self._road(row)
        words = _words(row.manoeuvre, row.detail, bool(road), is_same_name, row.kind) + road
        if not road and row.kind not in _NAMELESS and (row.manoeuvre in _SIGNPOSTED or row.kind <= Kind.TRUNK):
            ahead = next(filter(None, map(self._road, rows[number + 1 : number + 1 + _STEPS_IN_SIGHT])), "")
            words += ahead and f" towards {ahead}"
        return f"{words}, pushing the bike" if row.pushed else words

    def _road(self, row: Row) -> str:
        if row.name and row.ref:
            return f"{self._text(row.name)} ({self._text(row.ref).replace(';', ', ')})"
        return self._text(row.name) or self._text(row.ref).replace(";", ", ")


@lru_cache(maxsize=8192)
def _words(manoeuvre: int, detail: int, has_name: bool, is_same_name: bool, kind: int) -> str:
    """Return an instruction, up to where the road's name follows."""
    phrase, joint = _PHRASES[manoeuvre]
    phrase = phrase.format(
        compass=_COMPASS[round(detail / 45) % 8],
        side="right" if detail > 0 else "left",
        turn="Bear" if abs(detail) < 50 else "Turn" if abs(detail) < 135 else "Turn sharp",
    )
    if has_name and is_same_name and manoeuvre in (manoeuvres.TURN, manoeuvres.FORK, manoeuvres.CONTINUE):
        joint = "on" if manoeuvre == manoeuvres.CONTINUE else "to stay on"
    if has_name:
        return f"{phrase} {joint} "
    if kind in _NAMELESS:
        return f"{phrase} {joint} {_NAMELESS[Kind(kind)]}"
    return f"{phrase} straight on" if manoeuvre == manoeuvres.CONTINUE else phrase


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 <= number % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
