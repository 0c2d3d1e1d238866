"""Finding a house number on a street, or estimating it from the numbers around it."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise, product, starmap
from typing import NamedTuple

from halfway.geocoding.index.house_numbers import Grade, HouseNumberIndex, Numbering
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.parse.numbers import NARROW_RANGE, SPACE, HouseNumber
from halfway.model.gazetteer import E7, Houses
from halfway.support.geo import wrap

HOUSE_UNCERTAINTY_M = 70  # Sources put one house at its door, its middle or its kerb.
WIDEST_GAP_M = 1_500  # Between two houses that a number is interpolated between.
WIDEST_MISS = 50  # Between a number and the last one mapped, if that is to stand for it on any street.

_KERB_M = 40  # From a large building's wall to where its address may be put.
_SHOP_UNCERTAINTY_M = 90  # Also of any other grade below that of a house.
_SIBLING_UNCERTAINTY_M = 120  # Of 8b, where only 8 is mapped.
_OTHER_SIDE_UNCERTAINTY_M = 150  # Added where only the other side of the street has numbers around this one.
_BEYOND_UNCERTAINTY_M = 450  # Past the last mapped house there is often a gap: a field, a park or a railway.
_LEAST_PACE_M, _USUAL_PACE_M, _MOST_PACE_M = 3.0, 15.0, 50.0  # From one number to the next.
_ROWS_SEARCHED = 40  # On each side of a missing number.
_NEIGHBOURS_TRIED = 3  # On each side, so that one misplaced house does no harm.


class AddressPoint(NamedTuple):
    """Where a house number is. `house` is the gazetteer's row of it, or of the nearest if it is an estimate."""

    number: HouseNumber
    label: str
    grade: int
    house: int
    lat: float
    lon: float
    uncertainty_m: float


class HouseFinder:
    """Looks up house numbers, a street at a time."""

    def __init__(self, numbers: HouseNumberIndex, houses: Houses, *, is_unit_first: bool) -> None:
        self._is_unit_first = is_unit_first
        # One item of a memoryview is read several times faster than one of an array.
        self._first, self._numbering, self._base = numbers.first.data, numbers.numbering.data, numbers.base.data
        self._house, self._grade, self._is_in_order = numbers.house.data, numbers.grade.data, numbers.is_in_order.data
        self._suffix, self._label = numbers.suffix.data, numbers.label.data
        self._lat, self._lon = houses.lat_e7.data, houses.lon_e7.data
        self._radius_m = houses.radius_m.data
        self._text = lru_cache(maxsize=16_384)(numbers.texts.__getitem__)

    def matching(self, street: int, number: HouseNumber, is_number_first: bool) -> list[AddressPoint]:
        """Return the houses that have this number, the surest first."""
        if not number.suffix:
            return self._exactly(street, number)
        for meant in self._meanings(street, number, is_number_first):
            found = self._exactly(street, meant)
            if self._numbering[street] == Numbering.CONSCRIPTION and meant == number.after_unit():
                found = [point for point in found if point.grade != Grade.IN_RANGE]  # No other's conscription number.
            if found:
                return found
        found = [point for base in number.span() for point in self._exactly(street, HouseNumber(base))]
        is_range = self._numbering[street] == Numbering.SERIAL
        return [
            point
            for point in found
            if is_range and point.number == found[0].number and point.grade != Grade.INTERPOLATED
        ]

    def estimated(
        self, street: int, number: HouseNumber, is_number_first: bool, town_of: Callable[[AddressPoint], int | None]
    ) -> list[AddressPoint]:
        """Return where a missing number would be, once for each town. `town_of` is None for a house that is ruled out.

        Each is graded INTERPOLATED. Where no numbers enclose it, the result is instead the nearest real house, if any.
        """
        numbering, typed = self._numbering[street], str(number)
        meanings = list(self._meanings(street, number, is_number_first))
        if numbering == Numbering.BLOCKS:
            number = meanings[0]
            typed = f"{number.base // 100}-{number.base % 100:02}" if typed.isdigit() and number.base > 99 else typed
        elif number.second_part().mark == SPACE:
            return []
        elif number.suffix and numbering != Numbering.AREA:
            number = [number, *(meant for meant in meanings if meant != number.joined())][-1]
        towns: dict[int, list[AddressPoint]] = {}
        for point in self._around(street, number.base):
            if (town := town_of(point)) is not None and (numbering != Numbering.AREA or point.number[0] == number[0]):
                towns.setdefault(town, []).append(point)
        found = [between for points in towns.values() if (between := _interpolated(number, points))]
        return [point._replace(label=typed) for point in found] or [_last(number, points) for points in towns.values()]

    def _meanings(self, street: int, number: HouseNumber, is_number_first: bool) -> Iterator[HouseNumber]:
        """Yield the numbers that a typed one may stand for on this street, the likeliest first."""
        numbering, second = self._numbering[street], number.second_part()
        if numbering == Numbering.BLOCKS:
            yield number.joined() or number
            return
        if second.mark == SPACE:
            yield HouseNumber(number.base, f"-{second.digits}")
            return
        yield number
        after_unit, before_unit = number.after_unit(), number.before_unit()
        if not (after_unit and before_unit) or numbering == Numbering.AREA:
            return
        if number.span():  # It may also be a unit and its house. That house is then the end of the range.
            width = second.value - number.base
            is_odd_range = width > NARROW_RANGE or (width > 3 and (width % 2 or self._is_unit_first))
            yield from [after_unit] if is_number_first and is_odd_range else []
            return
        if len(second.digits) == 2 and (joined := number.joined()):
            yield joined
        if numbering == Numbering.CONSCRIPTION:
            yield HouseNumber(second.value, f"/{number.base}")  # The two are also written the other way round.
            yield after_unit
        elif not is_number_first:
            yield before_unit
        elif self._is_unit_first or second.mark == "/" or second.value >= 100 or second.value > number.base:
            yield after_unit

    def _exactly(self, street: int, number: HouseNumber) -> list[AddressPoint]:
        base, bases, stop, found = number.base, self._base, self._first[street + 1], []
        row = bisect_left(bases, base, self._first[street], stop)
        while row < stop and bases[row] == base:
            if self._text(self._suffix[row]) == number.suffix:
                found.append(self._point(row) if self._grade[row] != Grade.MISPLACED else self._misplaced(street, row))
            row += 1
        return found

    def _around(self, street: int, base: int) -> Iterator[AddressPoint]:
        first, stop = self._first[street], self._first[street + 1]
        at = bisect_left(self._base, base, first, stop)
        rows = range(max(first, at - _ROWS_SEARCHED), min(stop, at + _ROWS_SEARCHED))
        for row in rows:
            if self._is_in_order[row] or (self._grade[row] == Grade.MISPLACED and self._base[row] == base):
                yield self._point(row)

    def _point(self, row: int) -> AddressPoint:
        house, number = self._house[row], HouseNumber(self._base[row], self._text(self._suffix[row]))
        label = self._text(self._label[row])
        grade, radius_m = self._grade[row], self._radius_m[house] if len(self._radius_m) else 0
        uncertainty_m = max(_SHOP_UNCERTAINTY_M if grade else HOUSE_UNCERTAINTY_M, _KERB_M + 1.5 * radius_m)
        return AddressPoint(number, label, grade, house, self._lat[house] / E7, self._lon[house] / E7, uncertainty_m)

    def _misplaced(self, street: int, row: int) -> AddressPoint:
        """Return a house that is far from its neighbours, with an uncertainty that takes in where they are."""
        point = self._point(row)
        around = (other for other in self._around(street, point.number.base) if other.grade != Grade.MISPLACED)
        neighbour = min(around, key=lambda other: abs(other.number.base - point.number.base), default=point)
        return point._replace(uncertainty_m=point.uncertainty_m + _apart_m(point, neighbour))


def _interpolated(number: HouseNumber, points: list[AddressPoint]) -> AddressPoint | None:
    def estimate(point: AddressPoint, uncertainty_m: float) -> AddressPoint:
        return point._replace(number=number, grade=Grade.INTERPOLATED, uncertainty_m=uncertainty_m)

    if siblings := [point for point in points if point.number.base == number.base]:
        nearest = min(siblings, key=lambda point: abs(_position(point.number) - _position(number)))
        spread = points if nearest.grade == Grade.MISPLACED else siblings
        return estimate(nearest, _SIBLING_UNCERTAINTY_M + max(_apart_m(nearest, point) for point in spread))
    own_side = [point for point in points if (point.number.base - number.base) % 2 == 0]
    for side in (own_side, points):
        lower = [point for point in side if point.number.base < number.base][-_NEIGHBOURS_TRIED:]
        higher = [point for point in side if point.number.base > number.base][:_NEIGHBOURS_TRIED]
        gap_m, low, high = min(
            ((_apart_m(low, high), low, high) for low, high in product(lower, higher)), default=(None, None, None)
        )
        if gap_m is None or low is None or high is None or gap_m > WIDEST_GAP_M:
            continue
        share = (number.base - low.number.base) / (high.number.base - low.number.base)
        lat, lon = low.lat + share * (high.lat - low.lat), wrap(low.lon + share * wrap(high.lon - low.lon))
        point = (low if share < 0.5 else high)._replace(lat=round(lat, 7), lon=round(lon, 7))
        # Houses are unevenly spaced, so the true one may be beside either of its neighbours.
        uncertainty_m = HOUSE_UNCERTAINTY_M + 0.7 * max(_apart_m(point, lower[-1]), _apart_m(point, higher[0]))
        uncertainty_m += 0.6 * _detour_m([*lower, *higher])
        uncertainty_m += 2 * min(number.base - lower[-1].number.base, higher[0].number.base - number.base)
        if side is not own_side:  # The two sides of a street may count at different paces.
            beside = min(own_side, key=lambda other: abs(other.number.base - number.base), default=point)
            uncertainty_m += _OTHER_SIDE_UNCERTAINTY_M + _apart_m(point, beside)
        return estimate(point, uncertainty_m)
    return None


def _detour_m(points: list[AddressPoint]) -> float:
    """Return how much longer the way through the points is than the straight line: how little order they have."""
    return sum(starmap(_apart_m, pairwise(points))) - _apart_m(points[0], points[-1])


def _last(number: HouseNumber, points: list[AddressPoint]) -> AddressPoint:
    """Return the house with the nearest number, as uncertain as the street's numbers would travel beyond it."""
    nearest = min(points, key=lambda point: abs(point.number.base - number.base))
    farthest = max(points, key=lambda point: abs(point.number.base - nearest.number.base))
    steps = abs(farthest.number.base - nearest.number.base)
    pace_m = _apart_m(nearest, farthest) / steps if steps >= 10 else _USUAL_PACE_M
    beyond_m = abs(nearest.number.base - number.base) * min(max(2 * pace_m, _LEAST_PACE_M), _MOST_PACE_M)
    return nearest._replace(grade=Grade.HOUSE, uncertainty_m=_BEYOND_UNCERTAINTY_M + beyond_m)


def _apart_m(one: AddressPoint, other: AddressPoint) -> float:
    return apart_m(one.lat, one.lon, other.lat, other.lon)


def _position(number: HouseNumber) -> int:
    """Order the numbers that share a base: 8, 8a, 8b, or 3-4, 3-10."""
    return number.second_part().value or (ord(number.suffix[-1]) if number.suffix else ord("a") - 1)
