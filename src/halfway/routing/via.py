"""Trips through several stops: their legs, also without turning round at a stop, and legs joined into one."""

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph
from halfway.routing.legs import Leg
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import INFINITY, NONE, TOO_FAR

HAIR = 1e-7  # The share of an edge by which a snap at a junction moves into it, so that it can have a direction.

_Passage = tuple[int, float, int]  # One way to pass a stop: a snap's edge, fraction and barred directions.


def legs_through(snaps: Snaps, leg_between: Callable[[Snaps, Snaps, int], Leg | None]) -> tuple[Snaps, list[Leg]]:
    """Return the snaps used and the legs between them, as far as the first that has no route.

    The ends of such a leg first move to their fallbacks. `leg_between` is like `Router.leg_of_row`.
    """
    legs: list[Leg] = []
    following, leg_count = snaps.take(slice(1, None)), len(snaps) - 1
    while (row := len(legs)) < leg_count:
        if (leg := leg_between(snaps, following, row)) is not None:
            legs.append(leg)
        elif snaps.has_fallback[row : row + 2].any():
            snaps = snaps.at_fallbacks(np.isin(np.arange(len(snaps)), (row, row + 1)))
            following, legs = snaps.take(slice(1, None)), legs[:-1]
        else:
            break
    return snaps, legs


def legs_straight_on(router: Router, snaps: Snaps, legs: list[Leg]) -> list[Leg] | None:
    """Return the best legs that leave each stop in the direction in which they reach it, or None if there are none.

    `legs` are those between the same snaps that may turn round.
    """
    moving = [row for row, leg in enumerate(legs) if leg.total]
    if len(moving) < 2:
        return legs
    graph = router.roads.graph
    first, last = [_as_snapped(snaps, moving[0])], [_as_snapped(snaps, moving[-1] + 1)]
    stops = [first, *(_passages(graph, _as_snapped(snaps, row)) for row in moving[1:]), last]
    chosen = _cheapest_passages(router, stops)
    if chosen is None:
        return None
    straight = list(legs)
    for row, leg in zip(moving, router.legs(_snaps_of(chosen[:-1]), _snaps_of(chosen[1:])), strict=True):
        assert leg is not None
        straight[row] = joined([leg])
    return straight


def joined(legs: Sequence[Leg]) -> Leg:
    """Return consecutive legs as one. Parts of an edge that follow each other become one piece."""
    columns = zip(*((leg.edge_key, leg.start, leg.stop, leg.extra_weight) for leg in legs), strict=True)
    edge_key, start, stop, extra_weight = map(np.concatenate, columns)
    kept = np.flatnonzero(np.abs(stop - start) > 2 * HAIR)
    if len(kept) == 0:
        return legs[0]
    # A turn into a piece of no length counts towards the next piece, or else towards the last.
    extra_weight = np.add.reduceat(extra_weight, np.append(0, kept[:-1] + 1))
    edge_key, start, stop = edge_key[kept], start[kept], stop[kept]
    begins = np.flatnonzero(
        np.append(True, (edge_key[1:] != edge_key[:-1]) | (np.abs(start[1:] - stop[:-1]) > 2 * HAIR))
    )
    ends = np.append(begins[1:], len(kept)) - 1
    start, stop = (np.where(np.abs(at - at.round()) < 2 * HAIR, at.round(), at) for at in (start[begins], stop[ends]))
    return Leg(legs[0].shapes, edge_key[begins], start, stop, np.add.reduceat(extra_weight, begins))


def _as_snapped(snaps: Snaps, row: int) -> _Passage:
    barred = 0 if snaps.barred is None else snaps.barred.item(row, 0)
    return snaps.edge.item(row, 0), snaps.fraction.item(row, 0), barred


def _passages(graph: RoutingGraph, snap: _Passage) -> list[_Passage]:
    """Return a snap once for each open direction. A junction is passed at the very end of any edge that leads to it."""
    edge, fraction, barred = snap
    if 0 < fraction < 1:
        ways = [(2 * edge + back, fraction) for back in range(2) if not barred >> back & 1]
    else:
        junction = graph.adjacency.starts_at[2 * edge + int(fraction)]
        exits = graph.adjacency.edge_key[graph.adjacency.first_out[junction] : graph.adjacency.first_out[junction + 1]]
        ways = [(key ^ 1, 1 - HAIR if key & 1 else HAIR) for key in exits.tolist()]
    return [(key >> 1, at, 2 >> (key & 1)) for key, at in ways if graph.costs.duration_ms[key] != CLOSED]


def _cheapest_passages(router: Router, stops: list[list[_Passage]]) -> list[_Passage] | None:
    """Return one passage of each stop, by dynamic programming over the weights between those of neighbouring stops."""
    pairs = [(start, end) for starts, ends in pairwise(stops) for end in ends for start in starts]
    if not all(stops):
        return None
    weights = iter(router._pairs(*map(_snaps_of, zip(*pairs, strict=True)))[0].tolist())
    best = [(0, stops[0])]  # For each passage of the stop reached so far: the least weight, and the passages up to it.
    for ends in stops[1:]:
        reached = []
        for end in ends:
            weight, path = min(((so_far + next(weights), path) for so_far, path in best), key=lambda way: way[0])
            reached.append((min(weight, INFINITY), [*path, end]))
        best = reached
    ((weight, path),) = best
    return path if weight < TOO_FAR else None


def _snaps_of(passages: Sequence[_Passage]) -> Snaps:
    shape = len(passages), 2
    edge, fraction, barred = np.full(shape, NONE, np.int32), np.zeros(shape), np.zeros(shape, np.uint8)
    edge[:, 0], fraction[:, 0], barred[:, 0] = zip(*passages, strict=True)
    return Snaps(edge, fraction, np.zeros(shape), barred)
