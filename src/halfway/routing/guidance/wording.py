"""Put one maneuver into English, and into the words of OSRM's API."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.routing.guidance import steps
from halfway.routing.guidance.maneuvers import MODIFIERS
from halfway.routing.guidance.plain_steps import UNSIGNED, PlainStep
from halfway.routing.guidance.signs import NO_SIGNS, SignReader, Signs
from halfway.search.arcs import NONE

_Value = TypeVar("_Value")


class _Phrase(NamedTuple):
    """The words for one kind of maneuver."""

    maneuver: str  # OSRM's type.
    action: str
    joint: str = "onto"  # What stands between the action and the road's name.


class _Opening(NamedTuple):
    """The words of a plain step."""

    words: str
    maneuver: str  # OSRM's type.
    modifier: str
    takes_name: bool  # Whether a road's name follows the words: the step's own, or else that of the one it leads to.
    is_named: bool  # Whether its own road has a name or a number.


_PHRASES = {
    steps.DEPART: _Phrase("depart", "Head {compass}", "on"),
    steps.CONTINUE: _Phrase("new name", "Continue"),
    steps.TURN: _Phrase("turn", "{turn}"),
    steps.FORK: _Phrase("fork", "Keep {side}"),
    steps.U_TURN: _Phrase("continue", "Make a U-turn", "on"),
    steps.ENTER_ROUNDABOUT: _Phrase("roundabout", "Enter the roundabout and take the {ordinal} exit"),
    steps.LEAVE_ROUNDABOUT: _Phrase("exit roundabout", "Leave the roundabout"),
    steps.OFF_RAMP: _Phrase("off ramp", "Take the exit on the {side}"),
    steps.ON_RAMP: _Phrase("on ramp", "Take the ramp on the {side}"),
    steps.MERGE: _Phrase("merge", "Merge"),
    steps.FERRY: _Phrase("notification", "Take the ferry", "on"),
}
_SAME_NAME_PHRASES = {
    steps.CONTINUE: _Phrase("continue", "Continue", "on"),
    steps.TURN: _Phrase("continue", "{turn}", "to stay on"),
    steps.FORK: _Phrase("fork", "Keep {side}", "to stay on"),
}
_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
_NAMELESS: dict[int, str] = {
    RoadClass.SERVICE: "the service road",
    RoadClass.TRACK: "the track",
    RoadClass.CYCLEWAY: "the cycleway",
    RoadClass.PATH: "the path",
    RoadClass.STEPS: "the steps",
}
_BRANCHES = (steps.OFF_RAMP, steps.ON_RAMP, steps.FORK)  # Onto a nameless road, these say where it leads.


class _Remembered(dict[int, _Value]):
    """The results of a function by its argument. Each is computed when it is first looked up."""

    def __init__(self, compute: Callable[[int], _Value]) -> None:
        self._compute = compute

    def __missing__(self, key: int) -> _Value:
        self[key] = value = self._compute(key)
        return value


class StepWording:
    """Words the maneuvers of one map."""

    def __init__(self, streets: Streets) -> None:
        self._streets, self.sign_reader = streets, SignReader(streets)
        self.roads = _Remembered(self._read_road)  # By `name << 32 | ref`, what `_road` returns.
        # By the number of a PlainStep, its _Opening as a plain tuple, which is quicker to unpack.
        self.openings: dict[int, tuple[Any, ...]] = _Remembered(
            lambda number: (*_opening(PlainStep.of_number(number)),)
        )

    def prepare(self) -> None:
        """Read the names of all roads now, rather than as routes come upon them."""
        for key in np.unique(self._streets.name.astype(np.int64) << 32 | self._streets.ref).tolist():
            self.roads[key]

    def words(
        self, maneuver: int, detail: int, road: int, is_pushed: int, modifier: int, is_same_name: int, towards: int
    ) -> tuple[str, str, str, str]:
        """Return a step's name, instruction, maneuver and modifier. The arguments are columns of its row."""
        name, called = self._road(road)
        nameless_class = NONE if called else self._streets.road_class.item(road >> 1)
        destinations, exits = self.signs(maneuver, road)
        step = PlainStep(maneuver, detail, modifier, is_same_name, nameless_class, towards != NONE and not destinations)
        words, kind, _, takes_name, _ = _opening(step)
        if exits and maneuver == steps.OFF_RAMP:
            words = words.replace("the exit", f"exit {exits}")
        if takes_name:
            words += called or self._road(towards)[1]
        if destinations:
            words += f" towards {destinations}"
        return name, f"{words}, pushing the bike" if is_pushed else words, kind, MODIFIERS[modifier]

    def signs(self, maneuver: int, road: int) -> Signs:
        """Return the signs that one follows in a maneuver onto a directed edge."""
        if maneuver in UNSIGNED:
            return NO_SIGNS
        return self.sign_reader.of_exit(road) if maneuver == steps.OFF_RAMP else self.sign_reader.of_road(road)

    def _road(self, edge_key: int) -> tuple[str, str]:
        """Return what a step is named, and what its instruction calls the road."""
        key = self._streets.name.item(edge_key >> 1) << 32 | self._streets.ref.item(edge_key >> 1)
        return self.roads[key]

    def _read_road(self, key: int) -> tuple[str, str]:
        name, ref = self._streets.texts[key >> 32], self._streets.texts[key & 0xFFFF_FFFF]
        return name or ref, road_in_words(name, ref)


def road_in_words(name: str, ref: str) -> str:
    """Return a road's name with its numbers, such as `Mill Road (B 1, E 40)`, or whichever of them it has."""
    refs = ref.replace(";", ", ")
    return f"{name} ({refs})" if name and ref else name or refs


def maneuver_type(maneuver: int, is_same_name: int) -> str:
    """Return a maneuver in the words of OSRM's API."""
    return _phrase(maneuver, 0, 0, is_same_name).maneuver


@cache
def _opening(step: PlainStep) -> _Opening:
    kind, words, joint = _phrase(*step[:4])
    is_named, takes_name = step.nameless_class == NONE, False
    if step.maneuver == steps.ENTER_ROUNDABOUT and not step.detail:
        words = "Enter the roundabout"
    elif is_named or step.nameless_class in _NAMELESS:
        words, takes_name = f"{words} {joint} {_NAMELESS.get(step.nameless_class, '')}", is_named
    else:
        words = "Continue straight on" if step.maneuver == steps.CONTINUE else words
        if step.leads_on and (step.maneuver in _BRANCHES or step.nameless_class <= RoadClass.TRUNK):
            words, takes_name = f"{words} towards ", True
    return _Opening(words, kind, MODIFIERS[step.modifier], takes_name, is_named)


@cache
def _phrase(maneuver: int, detail: int, modifier: int, is_same_name: int) -> _Phrase:
    phrase = (_SAME_NAME_PHRASES.get(maneuver) if is_same_name else None) or _PHRASES[maneuver]
    direction = MODIFIERS[modifier]
    action = phrase.action.format(
        compass=_COMPASS[detail % 8],
        ordinal=_ordinal(detail),
        side=direction.rpartition(" ")[2],
        turn=f"Turn {direction}".replace("Turn slight", "Bear"),
    )
    return phrase._replace(action=action.replace("on the straight", "straight ahead"))


def _ordinal(number: int) -> str:
    return f"{number}{'th' if 10 <= number % 100 <= 20 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
