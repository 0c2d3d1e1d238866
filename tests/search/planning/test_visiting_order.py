from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse.csgraph import connected_components

from halfway.search.planning.visiting_order import visiting_order


def one_way_costs(count, seed):
    """Return the costs between random points, each lengthened by up to a half in each direction."""
    random = np.random.default_rng(seed)
    points = random.random((count, 2))
    return (np.linalg.norm(points[:, None] - points, axis=2) * random.uniform(1e6, 1.5e6, (count, count))).astype(int)


def cost_of(cost, order):
    return cost[order[:-1], order[1:]].sum()


def optimum(cost):
    """Solve the integer programme of a round trip that is free from the last row to the first, forbidding subtours."""
    count, cost = len(cost), cost.astype(float)
    allowed = 1 - np.eye(count)
    allowed[-1], cost[-1, 0] = np.arange(count) == 0, 0
    degrees = np.vstack([np.kron(np.eye(count), np.ones(count)), np.kron(np.ones(count), np.eye(count))])
    rules = [LinearConstraint(degrees, 1, 1)]
    while True:
        found = milp(cost.ravel(), integrality=1, bounds=Bounds(0, allowed.ravel()), constraints=rules)
        parts, part = connected_components(found.x.reshape(count, count) > 0.5)
        if parts == 1:
            return found.fun
        rules += [LinearConstraint(np.outer(part == i, part != i).ravel(), 1) for i in range(parts)]


@pytest.mark.parametrize("count", range(2, 10))
def test_few_stops_get_the_best_of_all_orders(count):
    cost = one_way_costs(count, count) // 200_000  # Small numbers, so that ties and zeros come up.
    order = visiting_order(cost)
    assert (order[0], sorted(order), order[-1]) == (0, list(range(count)), count - 1)
    assert cost_of(cost, order) == min(
        cost_of(cost, [0, *rows, count - 1]) for rows in permutations(range(1, count - 1))
    )


@pytest.mark.parametrize(("count", "seed", "excess"), [(18, 0, 1e-9), (19, 1, 0.01), (26, 2, 0.01), (26, 3, 0.01)])
def test_more_stops_come_close_to_the_optimum_and_the_same_each_time(count, seed, excess):
    cost = one_way_costs(count, seed)
    order = visiting_order(cost)
    assert (order[0], sorted(order), order[-1]) == (0, list(range(count)), count - 1)
    assert cost_of(cost, order) <= optimum(cost) * (1 + excess)
    assert visiting_order(cost) == order


def test_stops_that_are_all_at_one_spot_are_each_visited():
    assert sorted(visiting_order(np.zeros((20, 20), np.int64))) == list(range(20))
