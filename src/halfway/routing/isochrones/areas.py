"""The areas that can be reached within given times."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import shapely

from halfway.model.extract import Scenery
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.routing.graph.routing_graph import EdgeCosts
from halfway.routing.graph.time_shares import reached_along
from halfway.routing.isochrones.outline import Outliner, Stretches
from halfway.routing.router import Reach, Router
from halfway.routing.snapping.grades import GOOD, UNUSABLE, has_no_roadside
from halfway.routing.snapping.snaps import Snaps
from halfway.support import progress
from halfway.support.arrays import Bools
from halfway.support.geojson import for_geojson

_OVERLAP_DEG = 1e-7
_Table = TypeVar("_Table", Reach, Stretches)


def reached_areas(
    router: Router, scenery: Scenery, origins: Snaps, limits_s: Sequence[float]
) -> list[shapely.MultiPolygon]:
    """Return what the nearest origin reaches within each of the ascending limits. Each area holds the one before."""
    streets, costs = router.streets, router.roads.graph.costs
    # Being on a ferry or in a tunnel brings nobody to the land beside it or above it.
    on_land = (streets.road_class != RoadClass.FERRY) & ~streets.has(EdgeFlags.TUNNEL)
    on_land &= router.roads.snap_index.grade != UNUSABLE
    # A small component at an area's edge may be a far bank; inside it, it is a yard whose entrance is not mapped.
    is_good, is_through = router.roads.snap_index.grade == GOOD, has_no_roadside(streets)
    outliner = Outliner(streets, scenery, is_good, small_components=~is_good & on_land & ~is_through)
    reach = _soonest(router, origins)
    points = Stretches(origins.edge[:, 0], origins.fraction[:, 0], origins.fraction[:, 0])
    areas: list[shapely.Geometry] = []
    with progress.task("Drawing the areas", len(limits_s)) as advance:
        for limit_s in limits_s:
            local = _joined([points, _within(reach, costs, limit_s, on_land & ~is_through)])
            through = _within(reach, costs, limit_s, on_land & is_through)
            area = outliner.around(local, through)
            if areas:
                # Each area has its own grid, so where both end at a shore their outlines cross. With a
                # centimetre to spare, rounding cannot leave the inner one sticking out.
                area = area.union(areas[-1].buffer(_OVERLAP_DEG, join_style="mitre"))
            areas.append(area)
            advance(1)
    return [_cut_at_180(area) for area in areas]


def _soonest(router: Router, origins: Snaps) -> Reach:
    """Return one Reach for all origins, with each whole directed edge once."""
    start_s, end_s = np.full((2, 2 * router.streets.edge_count), np.inf)
    pieces = []
    with progress.task("Searching", len(origins)) as advance:
        for row in range(len(origins)):
            reach = _reach(router, origins.take(slice(row, row + 1)))
            whole = reach.start == 0
            np.minimum.at(start_s, reach.edge_key[whole], reach.start_s[whole])
            np.minimum.at(end_s, reach.edge_key[whole], reach.end_s[whole])
            pieces.append(_rows(reach, ~whole))
            advance(1)
    edge_key = np.flatnonzero(np.isfinite(start_s))
    return _joined(
        [*pieces, Reach(edge_key.astype(np.int32), np.zeros(len(edge_key)), start_s[edge_key], end_s[edge_key])]
    )


def _reach(router: Router, origin: Snaps) -> Reach:
    """Like a route, go from the origin's fallback snap to wherever its own snap does not lead."""
    own = router.reach(origin)
    if not origin.has_fallback[0]:
        return own
    fallback = router.reach(origin.at_fallbacks())
    is_new = ~np.isin(fallback.edge_key, own.edge_key[own.start == 0])
    return _joined([own, _rows(fallback, is_new)])


def _rows(reach: Reach, rows: Bools) -> Reach:
    return Reach(reach.edge_key[rows], reach.start[rows], reach.start_s[rows], reach.end_s[rows])


def _joined(tables: Sequence[_Table]) -> _Table:
    return type(tables[0])._make(map(np.concatenate, zip(*tables, strict=True)))


def _within(reach: Reach, costs: EdgeCosts, limit_s: float, edges: Bools) -> Stretches:
    """Return the parts of these edges that are reached in time."""
    rows = (reach.start_s <= limit_s) & edges[reach.edge_key >> 1]
    edge_key, start, start_s, end_s = _rows(reach, rows)
    covered = np.minimum((limit_s - start_s) / np.maximum(end_s - start_s, 1e-9), 1)
    stop = reached_along(costs, edge_key, start, covered)
    return Stretches(edge_key >> 1, np.where(edge_key & 1, 1 - stop, start), np.where(edge_key & 1, 1 - start, stop))


def _cut_at_180(area: shapely.Geometry) -> shapely.MultiPolygon:
    """Return the area within longitudes -180 to 180, and wound as GeoJSON asks."""
    return shapely.MultiPolygon([part for part in shapely.get_parts(for_geojson([area])) if part.area > 0])
