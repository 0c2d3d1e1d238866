"""Other ways between two snaps, which a driver would call different and sensible."""

from bisect import bisect
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from halfway.routing.graph.units import CM_BITS, CM_MASK
from halfway.routing.legs import Leg
from halfway.routing.planning.measures import plain_weight
from halfway.routing.planning.overlaps import Overlaps
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import APPROACHES
from halfway.routing.via import joined
from halfway.search.arcs import NONE
from halfway.search.planning.plateaus import Limits, Neighbours, PlateauSearch
from halfway.support.arrays import Int32s, take_rows
from halfway.support.threads import ScratchPool

MOST_STRETCH = 1.3  # Of the best route's time.
MOST_SHARED = 0.8  # Of the length and of the time of either of two routes.
LEAST_PLATEAU = 0.2  # Of the best route's weight.
_MOST_LOCAL_STRETCH = 2.0  # Of the part of the best route that an alternative leaves out.
_TRIES_EACH = 6
_MOST_EDGES_TRIED = 20
_EDGES_OF_A_SHORT_TRIP = 50
_NODES_NEAR_A_SHORT_TRIP = 3000
_CM_OF_A_SHORT_TRIP = 400_000
# A longer trip of few edges runs through open country, where this many are enough, or on a city's motorway, where any
# number would be spent on the streets round its start.
_NODES_NEAR_LONG_EDGES = 200


class _Scratch(NamedTuple):
    """One thread's working memory for one router."""

    search: PlateauSearch
    overlaps: Overlaps


_scratch_pools: WeakKeyDictionary[Router, ScratchPool[_Scratch]] = WeakKeyDictionary()


def alternative_legs(router: Router, origin: Snaps, destination: Snaps, best: Leg, count: int) -> list[Leg]:
    """Return up to `count` ways between two snaps, the best first, which is their `Router.leg`."""
    if count == 1 or not (total := best.total):
        return [best]
    scratch, chosen, weights = (pool := _scratch_of(router)).take(), [best], [-1]
    for leg in islice(_via_legs(router, scratch.search, origin, destination, best, total), _TRIES_EACH * count):
        if (own_total := _total_if_wanted(scratch.overlaps, leg, chosen)) is not None:
            place = bisect(weights, weight := plain_weight(router, own_total, len(leg.edge_key)))
            weights.insert(place, weight)
            chosen.insert(place, leg)
            if len(chosen) == count:
                break
    pool.give_back(scratch)
    return chosen


def _total_if_wanted(overlaps: Overlaps, leg: Leg, chosen: list[Leg]) -> int | None:
    """Return a leg's extra weight if it differs from those chosen, is little slower than the first and has no loop."""
    for other in chosen:
        total, shared, their_total, their_shared = overlaps.between(leg, other)
        if _is_mostly(shared, total) or _is_mostly(their_shared, their_total):
            return None
        if other is chosen[0] and _is_too_slow(total, their_total, their_total - their_shared):
            return None
    return None if overlaps.has_needless_loop(leg, chosen[0]) or overlaps.doubles_back(leg, chosen[0]) else total


def _is_too_slow(total: int, best: int, left_out: int) -> bool:
    """Return whether a way takes much longer than the best, as a whole or than the part of it that it leaves out."""
    if total >> CM_BITS > MOST_STRETCH * (best >> CM_BITS):
        return True
    return (total - best) >> CM_BITS > (_MOST_LOCAL_STRETCH - 1) * (left_out >> CM_BITS)


def _is_mostly(part: int, whole: int) -> bool:
    """Return whether one extra weight has more than MOST_SHARED of another's time or of its length."""
    return part >> CM_BITS > MOST_SHARED * (whole >> CM_BITS) or part & CM_MASK > MOST_SHARED * (whole & CM_MASK)


def _via_legs(
    router: Router, search: PlateauSearch, origin: Snaps, destination: Snaps, best: Leg, total: int
) -> Iterator[Leg]:
    ends = router.virtual_edges.both_ends(origin, destination, APPROACHES)
    weight, nearby = plain_weight(router, total, len(best.edge_key)), 0
    if len(best.edge_key) <= _EDGES_OF_A_SHORT_TRIP:
        nearby = _NODES_NEAR_A_SHORT_TRIP if total & CM_MASK <= _CM_OF_A_SHORT_TRIP else _NODES_NEAR_LONG_EDGES
    limits = Limits(int((MOST_STRETCH - 1) * weight), int(LEAST_PLATEAU * weight), nearby)
    known = router.roads.graph.node_after.take(best.edge_key[: -1 if 0 < best.stop.item(-1) < 1 else None])
    fractions = origin.fraction.item(0, 0), destination.fraction.item(0, 0)
    assert router.searcher.index is not None
    for nodes in search.via_paths(ends[0].arcs, ends[1].arcs, known, limits, router.searcher.index.unpacked):
        leg = router.path_legs.leg(nodes, ends, *fractions)
        if len(leg.edge_key):
            yield leg
    if nearby and not router.roads.graph.is_edge_based:
        for edge in _long_edges(router, search.nodes_tried(), best)[:_MOST_EDGES_TRIED]:
            if (through := _through_edge(router, origin, edge, destination)) is not None:
                yield through


def _long_edges(router: Router, junctions: Int32s, best: Leg) -> list[int]:
    """Return the public edges between these junctions that are long enough to be a plateau alone.

    Where the graph's nodes are junctions, such a plateau has no node by which a search could find it.
    """
    graph, least_cm = router.roads.graph, LEAST_PLATEAU * (best.total & CM_MASK)
    arcs = take_rows(graph.first_out, junctions)[1]
    edges = graph.adjacency.edge_key[arcs[np.isin(graph.head[arcs], junctions)]] >> 1
    edges = edges[(graph.costs.length_cm[edges] >= least_cm) & ~graph.costs.is_restricted[edges]]
    return list(dict.fromkeys(edges[~np.isin(edges, best.edge_key >> 1)].tolist()))


def _through_edge(router: Router, origin: Snaps, edge: int, destination: Snaps) -> Leg | None:
    """Return the best way by the middle of an edge, unless it turns round there or weighs too much."""
    middle = Snaps(np.array([[edge, NONE]], np.int32), np.full((1, 2), 0.5), np.zeros((1, 2)))
    before, after = router.leg(origin, middle), router.leg(middle, destination)
    if before is None or after is None or before.edge_key[-1] != after.edge_key[0]:
        return None
    direct, there, onward = (
        router._pairs(*ends)[0].item() for ends in ((origin, destination), (origin, middle), (middle, destination))
    )
    if there + onward > direct + (MOST_STRETCH - 1) * plain_weight(router, before.total + after.total):
        return None
    return joined([before, after])


def _scratch_of(router: Router) -> ScratchPool[_Scratch]:
    """Return the router's working memory. The first call builds its hierarchy, unless that is there."""
    if (pool := _scratch_pools.get(router)) is None:
        index, graph = router.searcher.build_hierarchy(), router.roads.graph
        assert index is not None
        hierarchy, neighbours = index.hierarchy, Neighbours(graph.first_out, graph.head, graph.is_edge_based)
        shapes = router.roads.snap_index.shapes
        pool = ScratchPool(lambda: _Scratch(PlateauSearch(hierarchy, neighbours), Overlaps(graph.adjacency, shapes)))
        _scratch_pools[router] = pool
    return pool
