"""Finding a house number on a street, or the numbers around it."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.street_index import Doors, Grade
from halfway.geocoding.parse.numbers import LARGEST, Number
from halfway.model.gazetteer import Houses
from halfway.support.geo import wrap

WIDEST_GAP_M = 1_500  # Between two houses that a number is interpolated between.
WIDEST_MISS = 50  # Between a number and the last one mapped, if that is to stand for it.
_BASE_BITS = 2**32 - 1
_ROWS_SEARCHED = 40  # On each side of a missing number.
_NEIGHBOURS_TRIED = 3  # On each side, so that one misplaced house does no harm.


class LocatedHouse(NamedTuple):
    number: Number
    label: str
    grade: int
    house: int
    lat: float
    lon: float


class DoorFinder:
    def __init__(self, doors: Doors, houses: Houses) -> None:
        # One item of a memoryview is read several times faster than one of an array.
        self._key, self._house, self._grade = doors.key.data, doors.house.data, doors.grade.data
        self._suffix, self._label = doors.suffix.data, doors.label.data
        self._lat, self._lon = houses.lat.data, houses.lon.data
        self._text = lru_cache(maxsize=16_384)(doors.texts.__getitem__)

    def matching(self, street: int, number: Number, is_number_first: bool) -> list[LocatedHouse]:
        """Return the houses that have this number, the surest first."""
        found = [door for door in self._with_base(street, number.base) if door.number == number]
        if found or not number.suffix:
            return found
        bases = [flat_first.base] if (flat_first := _without_flat(number, is_number_first)) else number.span()
        doors = (door for base in bases for door in self._with_base(street, base))
        found = [door for door in doors if not door.number.suffix and door.grade != Grade.INTERPOLATED]
        return [door for door in found if door.number == found[0].number]

    def estimated(
        self, street: int, number: Number, is_number_first: bool, town_of: Callable[[LocatedHouse], int | None]
    ) -> list[LocatedHouse]:
        """Return where a missing number would be, once for each town. `town_of` is None for a door that is ruled out.

        Each is graded INTERPOLATED. Where no numbers enclose it, the result is instead the nearest real house, if any.
        """
        siblings = [
            door for door in self._with_base(street, number.base) if door.grade != Grade.IN_RANGE or not number.span()
        ]
        if not any(door.number.second_part()[0] for door in siblings):  # Else it is a number as in Queens.
            number = _without_flat(number, is_number_first) or number
        towns: dict[int, list[LocatedHouse]] = {}
        for door in self._around(street, number.base):
            if (town := town_of(door)) is not None:
                towns.setdefault(town, []).append(door)
        found = [between for doors in towns.values() if (between := _interpolated(number, doors))]
        nearest = (min(doors, key=lambda door: abs(door.number.base - number.base)) for doors in towns.values())
        return found or [
            door._replace(grade=Grade.HOUSE) for door in nearest if abs(door.number.base - number.base) <= WIDEST_MISS
        ]

    def _with_base(self, street: int, base: int) -> list[LocatedHouse]:
        key, keys, found = street << 32 | base, self._key, []
        row = bisect_left(keys, key)
        while row < len(keys) and keys[row] == key:
            found.append(self._door(row))
            row += 1
        return found

    def _around(self, street: int, base: int) -> Iterator[LocatedHouse]:
        first, at, stop = (bisect_left(self._key, street << 32 | bound) for bound in (0, base, LARGEST + 1))
        return map(self._door, range(max(first, at - _ROWS_SEARCHED), min(stop, at + _ROWS_SEARCHED)))

    def _door(self, row: int) -> LocatedHouse:
        house, number = self._house[row], Number(self._key[row] & _BASE_BITS, self._text(self._suffix[row]))
        return LocatedHouse(
            number, self._text(self._label[row]), self._grade[row], house, self._lat[house], self._lon[house]
        )


def _without_flat(number: Number, is_number_first: bool) -> Number | None:
    """Return the house in Australia's `2/15` or Canada's `108-777`, where the flat comes first."""
    mark, second = number.second_part()
    is_flat_first = is_number_first and mark and not number.span() and (mark == "/" or second >= 100)
    return Number(second) if is_flat_first else None


def _interpolated(number: Number, doors: list[LocatedHouse]) -> LocatedHouse | None:
    def estimate(door: LocatedHouse) -> LocatedHouse:
        return door._replace(number=number, label=str(number), grade=Grade.INTERPOLATED)

    if siblings := [door for door in doors if door.number.base == number.base]:
        return estimate(min(siblings, key=lambda door: abs(_position(door.number) - _position(number))))
    for side in ([door for door in doors if (door.number.base - number.base) % 2 == 0], doors):
        lower = [door for door in side if door.number.base < number.base][-_NEIGHBOURS_TRIED:]
        higher = [door for door in side if door.number.base > number.base][:_NEIGHBOURS_TRIED]
        gaps = [(apart_m(low.lat, low.lon, high.lat, high.lon), low, high) for low, high in product(lower, higher)]
        if gaps and min(gaps)[0] <= WIDEST_GAP_M:
            _gap_m, low, high = min(gaps)
            share = (number.base - low.number.base) / (high.number.base - low.number.base)
            lat, lon = low.lat + share * (high.lat - low.lat), wrap(low.lon + share * wrap(high.lon - low.lon))
            return estimate(low if share < 0.5 else high)._replace(lat=round(lat, 7), lon=round(lon, 7))
    return None


def _position(number: Number) -> int:
    """Order the numbers that share a base: 8, 8a, 8b, or 203-06, 203-10."""
    return number.second_part()[1] or (ord(number.suffix[-1]) if number.suffix else ord("a") - 1)
