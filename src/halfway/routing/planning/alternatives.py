"""Other ways between two snaps, which a driver would call different and sensible."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from weakref import WeakKeyDictionary

import numpy as np

from halfway.routing.graph.units import CM_BITS, CM_MASK
from halfway.routing.legs import Leg, leg_of_path
from halfway.routing.planning.measures import plain_weight
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import APPROACHES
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

_searches: WeakKeyDictionary[Router, ScratchPool[PlateauSearch]] = WeakKeyDictionary()


def alternative_legs(router: Router, origin: Snaps, destination: Snaps, best: Leg, count: int) -> list[Leg]:
    """Return up to `count` ways between two snaps, the best first, which is their `Router.leg`."""
    if count == 1 or not best.total:
        return [best]
    with _searches_of(router).lent() as search:
        chosen = [_Way(router, best)]
        for leg in islice(_via_legs(router, search, origin, destination, best), _TRIES_EACH * count):
            way = _Way(router, leg)
            if all(map(way.differs_from, chosen)) and _is_sensible(router, way, chosen[0]):
                chosen.append(way)
                if len(chosen) == count:
                    break
    others = [way.leg for way in chosen[1:]]
    return [best, *sorted(others, key=lambda leg: plain_weight(router, leg.total, len(leg.edge_key)))]


class _Way:
    """A leg, with the edges that it uses."""

    def __init__(self, router: Router, leg: Leg) -> None:
        self.leg, self.total = leg, leg.total
        self._edges, self._uses = leg.edge_key >> 1, np.zeros(router.streets.edge_count, np.bool_)
        self._uses[self._edges] = True

    def shared_with(self, other: "_Way") -> int:
        """Return the extra weight of this way's edges that the other uses too."""
        return int(self.leg.extra_weight.dot(other._uses.take(self._edges)))

    def differs_from(self, other: "_Way") -> bool:
        """Return whether neither way has more than MOST_SHARED in common with the other."""
        return _is_within(self.shared_with(other), MOST_SHARED, self.total) and _is_within(
            other.shared_with(self), MOST_SHARED, other.total
        )


def _is_within(extra_weight: int, factor: float, other: int) -> bool:
    """Return whether both the time and the length are at most so many times the other's."""
    return extra_weight >> CM_BITS <= factor * (other >> CM_BITS) and extra_weight & CM_MASK <= factor * (
        other & CM_MASK
    )


def _is_sensible(router: Router, way: _Way, best: _Way) -> bool:
    """Return whether a way is not much slower than the best, as a whole and where they differ, and has no loop."""
    if way.total >> CM_BITS > MOST_STRETCH * (best.total >> CM_BITS):
        return False
    if (way.total - best.total) >> CM_BITS > (_MOST_LOCAL_STRETCH - 1) * (
        best.total - best.shared_with(way) >> CM_BITS
    ):
        return False
    junctions = _junctions(router, way.leg)
    if len(set(junctions)) == len(junctions):
        return True
    # Turn restrictions can send even the best route round a block.
    allowed = Counter(_junctions(router, best.leg))
    return all(visits <= max(allowed[junction], 1) for junction, visits in Counter(junctions).items())


def _junctions(router: Router, leg: Leg) -> list[int]:
    """Return the junctions that a leg passes, starts at or ends at."""
    starts_at = router.roads.graph.adjacency.starts_at
    junctions: list[int] = starts_at[leg.edge_key[int(0 < leg.start[0] < 1) :]].tolist()
    return junctions if 0 < leg.stop[-1] < 1 else [*junctions, starts_at.item(leg.edge_key[-1] ^ 1)]


def _via_legs(router: Router, search: PlateauSearch, origin: Snaps, destination: Snaps, best: Leg) -> Iterator[Leg]:
    ends = router.virtual_edges.both_ends(origin, destination, APPROACHES)
    weight = plain_weight(router, best.total, len(best.edge_key))
    nearby = _NODES_NEAR_A_SHORT_TRIP if len(best.edge_key) <= _EDGES_OF_A_SHORT_TRIP else 0
    limits = Limits(int((MOST_STRETCH - 1) * weight), int(LEAST_PLATEAU * weight), nearby)
    known = router.roads.graph.node_after[best.edge_key[: -1 if 0 < best.stop[-1] < 1 else None]]
    assert router.searcher.index is not None
    for nodes in search.via_paths(ends[0].arcs, ends[1].arcs, known, limits, router.searcher.index.unpacked):
        fractions = origin.fraction.item(0, 0), destination.fraction.item(0, 0)
        leg = leg_of_path(router.roads.graph, best.shapes, nodes, ends, *fractions)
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
    extra_weight = np.r_[before.extra_weight[:-1], after.extra_weight]
    extra_weight[len(before.edge_key) - 1] += before.extra_weight[-1]
    edge_key, start = np.r_[before.edge_key, after.edge_key[1:]], np.r_[before.start, after.start[1:]]
    return Leg(before.shapes, edge_key, start, np.r_[before.stop[:-1], after.stop], extra_weight)


def _searches_of(router: Router) -> ScratchPool[PlateauSearch]:
    """Return the router's searches. The first call builds its hierarchy, unless that is there."""
    if (pool := _searches.get(router)) is None:
        index, graph = router.searcher.build_hierarchy(), router.roads.graph
        assert index is not None
        neighbours = Neighbours(graph.first_out, graph.head, graph.is_edge_based)
        pool = _searches[router] = ScratchPool(partial(PlateauSearch, index.hierarchy, neighbours))
    return pool
