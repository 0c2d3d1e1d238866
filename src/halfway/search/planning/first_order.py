"""A good order of stops for the tour solver to start from.

The solver moves one or two stops at a time, so from a random start it cannot untangle a long tour. This iterated local
search moves long runs of stops: it reverses one (2-opt), or exchanges two that follow each other (Or-3opt).
"""

from typing import NamedTuple

import numpy as np

from halfway.support.arrays import Bools, Int64s
from halfway.support.kernels import int64, kernel, routine, step

_NEIGHBOURS = 8
_KICKS_A_STOP = 100
_MOST_KICKS = 40_000
_LONGEST_KICKED_RUN = 30


class _Tour(NamedTuple):
    """An order of stops whose first and last stay in place."""

    cost: Int64s
    nearest: Int64s  # By stop: those that are cheapest to go on to, the cheapest first.
    stop: Int64s  # By position, as are the next two.
    cost_so_far: Int64s
    cost_backwards: Int64s  # Of the stops so far in reverse.
    position: Int64s  # By stop.
    is_waiting: Bools  # By stop: whether a leg at it has changed since moves from it were tried.


def first_order(cost: Int64s) -> list[int]:
    """Return the rows of a square table of costs in a cheap order, from the first row to the last."""
    count = len(cost)
    onward = np.argsort(cost[:, 1:] + np.diag(np.full(count, cost.max() + 1))[:, 1:], axis=1, kind="stable") + 1
    nearest = np.ascontiguousarray(onward[:, : min(_NEIGHBOURS, count - 2)])
    so_far, backwards, position = np.zeros((3, count), np.int64)
    tour = _Tour(cost, nearest, np.arange(count), so_far, backwards, position, np.ones(count, np.bool_))
    # Each kick changes four legs, which no one move undoes. RandomState's numbers are the same in every numpy.
    random, kick_count = np.random.RandomState(0), min(_KICKS_A_STOP * count, _MOST_KICKS)
    runs = random.randint(1, min(_LONGEST_KICKED_RUN, (count - 2) // 3) + 1, (kick_count, 3))
    start = random.randint(0, count - 1 - runs.sum(axis=1))
    best = np.empty(count, np.int64)
    _iterate(tour, np.column_stack([start, runs]).cumsum(axis=1, dtype=np.int64), best)
    return list(best.tolist())


@kernel
def _iterate(tour: _Tour, kicks: Int64s, best: Int64s) -> None:
    """Write the best order found. Each kick is four positions, and the three runs between them change places."""
    _renumber(tour, int64(0))
    _descend(tour)
    least = tour.cost_so_far[-1]
    _copy(tour.stop, best)
    for kick in range(len(kicks)):
        a, b, c, d = kicks[kick, 0], kicks[kick, 1], kicks[kick, 2], kicks[kick, 3]
        _exchange(tour, a, b, d)
        _exchange(tour, a, a + c - b, a + d - b)
        _descend(tour)
        if tour.cost_so_far[-1] <= least:
            least = tour.cost_so_far[-1]
            _copy(tour.stop, best)
        elif tour.cost_so_far[-1] - least > least // len(best):  # An order worse by less than a mean leg is kept.
            _copy(best, tour.stop)
            _renumber(tour, int64(0))


@step
def _copy(source: Int64s, target: Int64s) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@routine
def _descend(tour: _Tour) -> None:
    """Make moves until none from a waiting stop makes the tour cheaper."""
    has_moved = True
    while has_moved:
        has_moved = False
        for stop in range(len(tour.stop) - 1):
            if tour.is_waiting[stop]:
                tour.is_waiting[stop] = False
                has_moved |= _improve(tour, tour.position[stop])


@step
def _improve(tour: _Tour, i: int) -> bool:
    """Make the first move that gives the stop at position i a cheaper leg and the tour a lower cost, if any does."""
    for successor in tour.nearest[tour.stop[i]]:
        j = tour.position[successor]
        gain = _leg(tour, i, i + 1) - _leg(tour, i, j)
        if gain <= 0:
            break
        low, high = min(i, j), max(i, j)
        if high < len(tour.stop) - 1 and i < j and _gain_of_reversing(tour, low, high) > 0:
            _reverse(tour, low + 1, high)
            _note_changes(tour, low, high, high)
            return True
        if j < i and _gain_of_reversing(tour, low - 1, high - 1) > 0:
            _reverse(tour, low, high - 1)
            _note_changes(tour, low - 1, high - 1, high - 1)
            return True
        for other in tour.nearest[tour.stop[j - 1]]:
            k = tour.position[other]
            so_far = gain + _leg(tour, j - 1, j) - _leg(tour, j - 1, k)
            if so_far <= 0:
                break
            is_in_turn = (i < j - 1 < k - 1) or (j - 1 < k - 1 < i) or (k - 1 < i < j - 1)
            if is_in_turn and so_far + _leg(tour, k - 1, k) - _leg(tour, k - 1, i + 1) > 0:
                low, high = min(i, j - 1, k - 1), max(i, j - 1, k - 1)
                _exchange(tour, low, i + j + k - 2 - low - high, high)
                return True
    return False


@step
def _leg(tour: _Tour, start: int, end: int) -> int:
    return int64(tour.cost[tour.stop[start], tour.stop[end]])


@step
def _gain_of_reversing(tour: _Tour, i: int, j: int) -> int:
    """Return what is saved by visiting the positions i + 1 .. j in reverse."""
    before = tour.cost_so_far[j + 1] - tour.cost_so_far[i]
    return int64(
        before - _leg(tour, i, j) - tour.cost_backwards[j] + tour.cost_backwards[i + 1] - _leg(tour, i + 1, j + 1)
    )


@routine
def _exchange(tour: _Tour, i: int, j: int, k: int) -> None:
    """Visit the positions j + 1 .. k before i + 1 .. j."""
    _reverse(tour, i + 1, j)
    _reverse(tour, j + 1, k)
    _reverse(tour, i + 1, k)
    _note_changes(tour, i, i + k - j, k)


@step
def _reverse(tour: _Tour, first: int, last: int) -> None:
    for i in range((last - first + 1) // 2):
        tour.stop[first + i], tour.stop[last - i] = tour.stop[last - i], tour.stop[first + i]


@step
def _note_changes(tour: _Tour, i: int, j: int, k: int) -> None:
    """Take note that the legs from three ascending positions are new."""
    for position in (i, j, k):
        tour.is_waiting[tour.stop[position]] = tour.is_waiting[tour.stop[position + 1]] = True
    _renumber(tour, i)


@routine
def _renumber(tour: _Tour, start: int) -> None:
    for i in range(start, len(tour.stop) - 1):
        tour.position[tour.stop[i + 1]] = i + 1
        tour.cost_so_far[i + 1] = tour.cost_so_far[i] + _leg(tour, i, i + 1)
        tour.cost_backwards[i + 1] = tour.cost_backwards[i] + _leg(tour, i + 1, i)
