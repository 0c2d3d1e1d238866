"""The best order in which to visit snaps."""

from typing import NamedTuple

import numpy as np

from halfway.routing.planning.measures import ranked_measures
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.planning.visiting_order import visiting_order
from halfway.support import progress
from halfway.support.arrays import Bools, Floats, Int64s

MOST_STOPS = 2000
_NO_ROUTE = 2**44  # The most that the solver takes.


class TourPlan(NamedTuple):
    """Which rows of the snaps a tour visits."""

    rows: list[int]  # In order, from the first to the last. A round trip has its first row twice.
    left_out: list[int]  # Those that no road links with the rest of the tour.
    snaps: Snaps  # As given, but with some moved to their fallbacks. Every leg between these has a route.


def plan_tour(router: Router, snaps: Snaps, first: int | None, last: int | None) -> TourPlan:
    """Return the best tour of all the snaps that one can take in.

    `first` and `last` are rows, the same for a round trip; None leaves that end free. If there is no route from the
    first to the last, the tour is empty.
    """
    with progress.task("Routing between the stops"):
        snaps, cost = _costs(router, snaps)
    # One more row stands for a free end: it is at no distance from any stop.
    free = len(cost)
    cost = np.pad(cost, (0, 1))
    start, end = (free if row is None else row for row in (first, last))
    others = np.setdiff1d(np.arange(free), (start, end))
    has_route = np.isfinite(cost)
    if not has_route[start, end]:
        return TourPlan([], list(range(free)), snaps)
    between = _longest_chain(has_route, others[has_route[start, others] & has_route[others, end]])
    rows = np.array([start, *between, end])
    whole = np.rint(np.nan_to_num(1000 * cost[np.ix_(rows, rows)], nan=_NO_ROUTE)).astype(np.int64)
    with progress.task("Ordering the stops"):
        visited = rows[visiting_order(np.minimum(whole, _NO_ROUTE))]
    return TourPlan(visited[visited != free].tolist(), np.setdiff1d(others, between).tolist(), snaps)


def _costs(router: Router, snaps: Snaps) -> tuple[Snaps, Floats]:
    """Return one snap for each stop, and the costs between them, with NaN for no route.

    A stop is left where it was reached, so unlike a pair it moves to its fallback for all its legs or for none. Those
    that are cut off from most stops move first, since they are why the others have pairs without a route.
    """
    cost = _costs_as_snapped(router, snaps)
    for most_failures in (len(snaps) / 2, 0):
        moves = snaps.has_fallback & (np.isnan(cost + cost.T).sum(axis=1) > most_failures)
        if moves.any():
            snaps = snaps.at_fallbacks(moves)
            cost = _costs_as_snapped(router, snaps)
    return snaps, cost


def _costs_as_snapped(router: Router, snaps: Snaps) -> Floats:
    alone = snaps.without_fallbacks()
    return ranked_measures(router, *router.matrix(alone, alone))[0]


def _longest_chain(has_route: Bools, stops: Int64s) -> Int64s:
    """Return the most stops that one trip can visit, in an order in which each has a route to the next.

    Having a route is transitive, so a stop that reaches more stops than another cannot come after it.
    """
    links = has_route[np.ix_(stops, stops)]
    if links.all():
        return stops
    order = np.argsort(-links.sum(axis=1), kind="stable")
    links, length = links[np.ix_(order, order)], np.zeros(len(order), np.int64)
    for stop in reversed(range(len(order))):
        length[stop] = 1 + (length * links[stop]).max()
    chain = [int(length.argmax())]
    while length[stop := chain[-1]] > 1:
        chain.append(int((links[stop] & (length == length[stop] - 1)).argmax()))
    return stops[order[chain]]
