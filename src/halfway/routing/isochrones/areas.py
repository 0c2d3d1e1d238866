"""The areas that can be reached within given times."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import shapely
from numpy.typing import NDArray

from halfway.model.extract import Scenery
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.routing.graph import units
from halfway.routing.graph.routing_graph import CLOSED
from halfway.routing.graph.time_shares import reached_along, share_of_time
from halfway.routing.isochrones.outline import Outliner, Stretches
from halfway.routing.router import Reach, Router
from halfway.routing.snapping.grades import GOOD, UNUSABLE, has_no_roadside
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.snapping.virtual_edges import APPROACHES
from halfway.search.arcs import TOO_FAR, at_nodes
from halfway.support import progress
from halfway.support.arrays import Bools
from halfway.support.geojson import for_geojson
from halfway.support.threads import in_parallel

_OVERLAP_DEG = 1e-7
_Table = TypeVar("_Table", Reach, Stretches)


def reached_areas(
    router: Router, scenery: Scenery, origins: Snaps, limits_s: Sequence[float], inbound: bool = False
) -> list[shapely.MultiPolygon]:
    """Return what the nearest origin reaches within each of the ascending limits, or with `inbound` what reaches it.

    Each area holds the one before.
    """
    with progress.task("Drawing the areas", len(origins) + len(limits_s)) as advance:
        return _AreaBuilder(router, scenery, inbound).areas(origins, limits_s, advance)


def areas_of_each(
    router: Router, scenery: Scenery, origins: Snaps, limits_s: Sequence[float], inbound: bool
) -> NDArray[np.object_]:
    """Return a row of areas for each origin alone, or of None if it has no snap."""
    builder, areas = _AreaBuilder(router, scenery, inbound), np.full((len(origins), len(limits_s)), None, object)
    rows = np.flatnonzero(origins.found)

    def work(start: int, stop: int) -> None:
        for row in rows[start:stop]:
            areas[row] = builder.areas(origins.take(slice(row, row + 1)), limits_s, lambda _amount: None)

    in_parallel(work, len(rows), 1)
    return areas


class _AreaBuilder:
    """Outlines what is within reach on one map, in one direction. Safe to share between threads."""

    def __init__(self, router: Router, scenery: Scenery, inbound: bool) -> None:
        self._router, self._inbound = router, inbound
        streets, grade = router.streets, router.roads.snap_index.grade
        # Being on a ferry or in a tunnel brings nobody to the land beside it or above it.
        on_land = (streets.road_class != RoadClass.FERRY) & ~streets.has(EdgeFlags.TUNNEL) & (grade != UNUSABLE)
        is_through = has_no_roadside(streets)
        self._is_local, self._is_through = on_land & ~is_through, on_land & is_through
        # A small component at an area's edge may be a far bank; inside it, it is a yard whose entrance is not mapped.
        self._outliner = Outliner(streets, scenery, grade == GOOD, small_components=(grade != GOOD) & self._is_local)

    def areas(self, origins: Snaps, limits_s: Sequence[float], advance: progress.Advance) -> list[shapely.MultiPolygon]:
        reach = self._soonest(origins, advance)
        points = Stretches(origins.edge[:, 0], origins.fraction[:, 0], origins.fraction[:, 0])
        areas: list[shapely.Geometry] = []
        for limit_s in limits_s:
            local = _joined([points, self._within(reach, limit_s, self._is_local)])
            area = self._outliner.around(local, self._within(reach, limit_s, self._is_through))
            if areas:
                # Each area has its own grid, so where both end at a shore their outlines cross. With a
                # centimetre to spare, rounding cannot leave the inner one sticking out.
                area = area.union(areas[-1].buffer(_OVERLAP_DEG, join_style="mitre"))
            areas.append(area)
            advance(1)
        return [_cut_at_180(area) for area in areas]

    def _soonest(self, origins: Snaps, advance: progress.Advance) -> Reach:
        """Return one Reach for all origins, with each whole directed edge once."""
        start_s, end_s = np.full((2, 2 * self._router.streets.edge_count), np.inf)
        pieces = []
        for row in range(len(origins)):
            reach = self._reach(origins.take(slice(row, row + 1)))
            whole = reach.start == 0
            np.minimum.at(start_s, reach.edge_key[whole], reach.start_s[whole])
            np.minimum.at(end_s, reach.edge_key[whole], reach.end_s[whole])
            pieces.append(_rows(reach, ~whole))
            advance(1)
        edge_key = np.flatnonzero(np.isfinite(start_s)).astype(np.int32)
        return _joined([*pieces, Reach(edge_key, np.zeros(len(edge_key)), start_s[edge_key], end_s[edge_key])])

    def _reach(self, origin: Snaps) -> Reach:
        """Like a route, go from the origin's fallback snap to wherever its own snap does not lead."""
        search = _reach_backwards if self._inbound else Router.reach
        own = search(self._router, origin)
        if not origin.has_fallback[0]:
            return own
        fallback = search(self._router, origin.at_fallbacks())
        is_new = ~np.isin(fallback.edge_key, own.edge_key[own.start == 0])
        return _joined([own, _rows(fallback, is_new)])

    def _within(self, reach: Reach, limit_s: float, edges: Bools) -> Stretches:
        """Return the parts of these edges that are reached in time."""
        edge_key, start, start_s, end_s = _rows(reach, (reach.start_s <= limit_s) & edges[reach.edge_key >> 1])
        covered = np.minimum((limit_s - start_s) / np.maximum(end_s - start_s, 1e-9), 1)
        costs = self._router.roads.graph.costs
        if self._inbound:
            stop, part = np.ones(len(start)), covered < 1
            too_far = share_of_time(costs, edge_key[part] ^ 1, 1 - start[part]) * (1 - covered[part])
            stop[part] = 1 - reached_along(costs, edge_key[part] ^ 1, np.zeros(len(too_far)), too_far)
        else:
            stop = reached_along(costs, edge_key, start, covered)
        return Stretches(
            edge_key >> 1, np.where(edge_key & 1, 1 - stop, start), np.where(edge_key & 1, 1 - start, stop)
        )


def _reach_backwards(router: Router, destination: Snaps, /) -> Reach:
    """Return the routed time to one snap from along every directed edge. The pieces run against the way travelled."""
    graph, targets = router.roads.graph, router.virtual_edges.edges(destination, APPROACHES).arcs
    edge_key = np.flatnonzero(graph.costs.duration_ms != CLOSED)
    ends = at_nodes(graph.node_after[edge_key])
    weight, extra_weight = router.searcher.unindexed.from_one(targets, 0, ends, backwards=True)
    edge_key, left_s = edge_key[weight < TOO_FAR], units.duration_s(extra_weight[weight < TOO_FAR])
    # On the snap's own directed edges, the trip ends before the edge does.
    own, fraction = 2 * destination.edge[0, 0] + np.arange(2), destination.fraction[0, 0]
    own = own[(graph.costs.duration_ms[own] != CLOSED) & (0 < fraction < 1)]
    stop = np.concatenate([np.where(own & 1, 1 - fraction, fraction), np.ones(len(edge_key))])
    edge_key, left_s = np.concatenate([own, edge_key]), np.concatenate([np.zeros(len(own)), left_s])
    whole_s = left_s + share_of_time(graph.costs, edge_key, stop) * (graph.costs.duration_ms[edge_key] / 1000)
    return Reach(edge_key.astype(np.int32) ^ 1, 1 - stop, left_s, whole_s)


def _rows(reach: Reach, rows: Bools) -> Reach:
    return Reach(reach.edge_key[rows], reach.start[rows], reach.start_s[rows], reach.end_s[rows])


def _joined(tables: Sequence[_Table]) -> _Table:
    return type(tables[0])._make(map(np.concatenate, zip(*tables, strict=True)))


def _cut_at_180(area: shapely.Geometry) -> shapely.MultiPolygon:
    """Return the area within longitudes -180 to 180, and wound as GeoJSON asks."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(for_geojson([area])) if part.area > 0])
