"""The cheapest order in which to visit stops, where the way there may cost more than the way back."""

from typing import Any

import numpy as np

from halfway.search.arcs import INFINITY
from halfway.search.planning.first_order import first_order
from halfway.support.arrays import Int64s
from halfway.support.kernels import kernel

_ITERATIONS = 300  # Not a time, so that the result does not depend on the machine.
MOST_EXACT = 16  # Stops between the first and the last. Each one more doubles the time and the memory.


def visiting_order(cost: Int64s) -> list[int]:
    """Return the rows of a square table of costs in a cheap order, from the first row to the last.

    The order is the cheapest for up to MOST_EXACT rows between those two, and the same on every run for any number.
    """
    between = len(cost) - 2
    if between <= 1:
        return list(range(len(cost)))
    return [0, *(_exact_order(cost) if between <= MOST_EXACT else _searched_order(cost)), between + 1]


def _exact_order(cost: Int64s) -> list[int]:
    """Return the rows between the first and the last in their cheapest order, by Held and Karp's dynamic programme."""
    count = len(cost) - 2
    least = np.full((1 << count, count), INFINITY, np.int64)
    _fill_subsets(np.ascontiguousarray(cost), least)
    order, subset = [count + 1], (1 << count) - 1
    while subset:
        last = int(np.argmin(least[subset] + cost[1:-1, order[-1]]))
        order.append(last + 1)
        subset ^= 1 << last
    return order[:0:-1]


@kernel
def _fill_subsets(cost: Int64s, least: Int64s) -> None:
    """Write the least cost of a path from row 0 through each subset of the stops to each one. Stop i is row i + 1."""
    count = least.shape[1]
    for subset in range(1, len(least)):
        for last in range(count):
            if subset >> last & 1:
                before = subset ^ 1 << last
                best = INFINITY if before else cost[0, last + 1]
                for previous in range(count):
                    best = min(best, least[before, previous] + cost[previous + 1, last + 1])
                least[subset, last] = best


def _searched_order(cost: Int64s) -> list[int]:
    """Return the rows between the first and the last in the best order that PyVRP's iterated local search finds."""
    import pyvrp
    from pyvrp.stop import MaxIterations

    count = len(cost)
    costs: Any = cost * (1 - np.eye(count, dtype=np.int64))
    problem = pyvrp.ProblemData(
        [pyvrp.Location(0, 0)] * count,
        [pyvrp.Client(row) for row in range(1, count - 1)],
        [pyvrp.Depot(0), pyvrp.Depot(count - 1)],
        [pyvrp.VehicleType(start_depot=0, end_depot=1)],
        [costs],
        [np.zeros_like(costs)],
    )
    start = pyvrp.Solution(problem, [[row - 1 for row in first_order(costs)[1:-1]]])
    result = pyvrp.solve(problem, MaxIterations(_ITERATIONS), seed=0, collect_stats=False, initial_solution=start)
    return [activity.idx + 1 for activity in result.best.routes()[0] if activity.is_client()]
