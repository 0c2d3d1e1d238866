"""How the time of a directed edge is spread along it, from 0 at its start to 1: evenly, unless it has slopes."""

import numpy as np

from halfway.routing.graph.routing_graph import EdgeCosts
from halfway.support.arrays import Floats, Ints

_HALVINGS = 30


def share_of_time(costs: EdgeCosts, edge_key: Ints, along: Floats) -> Floats:
    """Return the share of each directed edge's time that it takes to get so far along it."""
    if len(costs.time_share) == 0:
        return along
    first, side = costs.first_sample[edge_key >> 1], edge_key & 1
    links = costs.first_sample[(edge_key >> 1) + 1] - first - 1
    position = np.where(side, 1 - along, along) * links
    link = np.minimum(position.astype(np.int64), links - 1)
    before, after = (costs.time_share[2 * (first + link + i) + side].astype(np.float64) for i in (0, 1))
    share: Floats = before + (after - before) * (position - link)
    share[side == 1] = 1 - share[side == 1]
    return share


def reached_along(costs: EdgeCosts, edge_key: Ints, start: Floats, share_of_rest: Floats) -> Floats:
    """Return how far along each directed edge one gets from `start`, in a share of the time that its rest takes."""
    along = start + (1 - start) * share_of_rest
    if len(costs.time_share):
        rows = share_of_rest < 1
        edge_key, low, high = edge_key[rows], start[rows], np.ones(rows.sum())
        wanted = 1 - (1 - share_of_time(costs, edge_key, low)) * (1 - share_of_rest[rows])
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_reached = share_of_time(costs, edge_key, middle) <= wanted
            low, high = np.where(is_reached, middle, low), np.where(is_reached, high, middle)
        along[rows] = low
    return along
