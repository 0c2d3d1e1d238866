"""The base map that a page carries: an extract's streets and scenery, thinned to a budget."""

from typing import Any

import numpy as np
import shapely

from halfway.loaders.osm.shores import frame_round, land_points, sea_of, street_corners
from halfway.maps.lines import MapLines, Shapes, unwrapped, within_budget
from halfway.model.extract import Cover, Extract, Scenery
from halfway.model.gazetteer import Town, towns_of
from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.support.arrays import Bools, Floats, Ints

# With its share of the names, a point takes about 9 bytes.
STREET_POINTS = 210_000
_FEWEST_STREET_POINTS = 70_000  # A short trip needs no more, and its page is quicker to make, send and open.
SCENERY_POINTS = 40_000
MOST_TOWNS = 4_000
_TOWN_RANGE = (1000, 50, 10, 3, 4, 1, 1, 1)  # By rank, like the ranges of streets below.

# Where not all streets fit, each class is kept out to this distance from the page's subject, relative to the others.
_RANGE = dict.fromkeys(RoadClass, 1) | {
    RoadClass.MOTORWAY: 200,
    RoadClass.TRUNK: 200,
    RoadClass.PRIMARY: 60,
    RoadClass.FERRY: 60,
    RoadClass.SECONDARY: 25,
    RoadClass.TERTIARY: 12,
    RoadClass.STREET: 5,
}


def base_map(extract: Extract | None, focus: Floats, centre: float) -> dict[str, Any]:
    """Return the streets, scenery and towns for assets/base.js, with most detail near the (lon, lat) of `focus`."""
    if extract is None:
        return {
            "streets": {},
            "scenery": _scenery(Scenery(), focus[[0, 0]], focus, focus, centre),
            "towns": _towns([], focus[[0, 0]], focus, centre),
        }
    corners = street_corners(extract.streets)
    return {
        **_streets(extract.streets, focus, centre),
        "scenery": _scenery(extract.scenery, corners, land_points(extract.streets), focus, centre),
        "towns": _towns(towns_of(extract.gazetteer), corners, focus, centre),
    }


def junction_points(streets: Streets, centre: float) -> Floats:
    """Return the (lon, lat) at which each directed edge starts."""
    points = streets.end_points()
    return unwrapped(np.column_stack(streets.lat_lon(points)[::-1]), centre)


def street_name(streets: Streets, edge: int) -> str:
    return streets.texts[streets.name[edge]] or streets.texts[streets.ref[edge]].replace(";", " / ")


def joined_streets(streets: Streets, edges: Ints, lines: MapLines, name: Ints) -> tuple[MapLines, Ints]:
    """Join the edges' lines end to end where their class and `name` agree. Return them with an edge like each.

    A joined street is shorter to write, and long enough to carry its name.
    """
    alike = name.astype(np.int64) * len(RoadClass) + streets.road_class[edges]
    order = np.argsort(alike, kind="stable")
    _, firsts, group = np.unique(alike[order], return_index=True, return_inverse=True)
    joined = shapely.line_merge(shapely.multilinestrings(lines.take(order).shapes(), indices=group))
    shapes, group = shapely.get_parts(joined, return_index=True)
    return MapLines.of_shapes(shapes), edges[order][firsts][group]


def by_road_class(streets: Streets, lines: MapLines, examples: Ints) -> dict[str, dict[str, Any]]:
    """Return the lines and names of each class of road, given an edge of the same class and name for each line."""
    edges, which = np.unique(examples, return_inverse=True)
    names = np.array([street_name(streets, edge) for edge in edges.tolist()], object)[which]
    classes = {kind: np.flatnonzero(streets.road_class[examples] == kind) for kind in RoadClass}
    return {
        kind.name.lower(): {"lines": lines.take(rows), "names": names[rows].tolist()} for kind, rows in classes.items()
    }


def _streets(streets: Streets, focus: Floats, centre: float) -> dict[str, Any]:
    """Return the lines and names of each class of road, for as many streets as fit, and whether those are all."""
    ranges = np.array([_RANGE[kind] for kind in RoadClass])[streets.road_class]
    distance = _distance_to_focus(junction_points(streets, centre)[::2], focus)
    # What the first view may show, on a screen of any shape.
    in_view = int(np.diff(streets.first_point)[distance < np.ptp(focus, axis=0).max()].sum())
    budget = min(max(in_view, _FEWEST_STREET_POINTS), STREET_POINTS)
    # The edges of a main road join into long lines, so few of their ends remain.
    ends_kept = np.where(streets.road_class <= RoadClass.TERTIARY, 0.7, 2.0)
    name = np.where(streets.name, streets.name, streets.ref).astype(np.int64)
    wanted = np.lexsort((-name, distance / ranges))  # Among equals by name, so that a street is kept or left out whole.
    wanted = wanted[~streets.has(EdgeFlags.ACROSS_SQUARE)[wanted]]
    edges = within_budget(streets.first_point, wanted, budget, ends_kept)

    lines, examples = joined_streets(streets, edges, MapLines.of_edges(streets, edges), name[edges])
    drawn = by_road_class(streets, lines.simplified(budget), examples)
    return {"streets": drawn, "is_thinned": len(edges) < streets.edge_count}


def _towns(towns: list[Town], corners: Floats, focus: Floats, centre: float) -> dict[str, Any]:
    """Return the towns to name, the most important first. Those far beyond the streets' corners are left out."""
    points = unwrapped(np.array([(town.lon, town.lat) for town in towns]).reshape(-1, 2), centre)
    ranks = np.array([town.rank for town in towns], np.int64)
    low, high = frame_round(corners, 1 / 20)
    is_inside = ((low <= points) & (points <= high)).all(axis=1)
    order = np.argsort(_distance_to_focus(points, focus) / np.take(_TOWN_RANGE, ranks))
    rows = np.sort(order[is_inside[order]][:MOST_TOWNS])
    names = [towns[row].name for row in rows]
    return {"points": MapLines.of_points(points[rows]), "names": names, "ranks": ranks[rows].tolist()}


def _scenery(scenery: Scenery, corners: Floats, land: Floats, focus: Floats, centre: float) -> dict[str, MapLines]:
    points = unwrapped(np.column_stack([scenery.point_lon, scenery.point_lat]).astype(np.float64), centre)
    shapes = MapLines(scenery.first_point, points).shapes()
    # Beyond the streets a shore is a guess, so there the scenery fades out.
    faded = frame_round(corners)
    sea = sea_of(shapes[scenery.cover == Cover.COAST], faded, land)

    west, south, east, north = shapely.bounds(shapes).T
    prominence = np.hypot(east - west, north - south) / _distance_to_focus(np.column_stack([west, south]), focus)
    rows = within_budget(scenery.first_point, np.argsort(-prominence), SCENERY_POINTS)
    lines = oriented(shapes[rows], scenery.is_hole[rows]).simplified(SCENERY_POINTS)

    def covering(*covers: Cover) -> MapLines:
        return lines.take(np.flatnonzero(np.isin(scenery.cover[rows], covers)))

    return {
        "sea": MapLines.of_shapes(sea.rings).simplified(SCENERY_POINTS // 2),
        "guessed": MapLines.of_shapes(sea.guessed),
        "fade": MapLines.between(corners, faded),
        "parks": covering(Cover.PARK),
        "water": covering(Cover.WATER),
        "rivers": covering(Cover.RIVER, Cover.COAST),
    }


def oriented(rings: Shapes, is_hole: Bools) -> MapLines:
    """Turn holes against their outer rings, which is how a canvas tells them apart."""
    return MapLines.of_shapes(np.where(shapely.is_ccw(rings) == is_hole, shapely.reverse(rings), rings))


def _distance_to_focus(points: Floats, focus: Floats) -> Floats:
    """Return roughly how far each point is from the focus, in degrees. All that is near counts as equally near."""
    squeeze = np.cos(np.radians(focus[0, 1]))
    x, y = points[:, 0] * squeeze, points[:, 1].copy()
    nearest = np.full(len(points), np.inf)
    for lon, lat in focus[np.linspace(0, len(focus) - 1, 24).astype(int)]:
        np.minimum(nearest, (x - lon * squeeze) ** 2 + (y - lat) ** 2, out=nearest)
    # The samples miss most of a focus that is an area, so whatever shares a cell with any of its points is at it.
    cell = np.ptp(focus, axis=0).max() / 20 + 1e-3
    cells, focus_cells = ((np.floor(part / cell) @ (1e6, 1)).astype(np.int64) for part in (points, focus))
    nearest[np.isin(cells, np.unique(focus_cells))] = 0
    distance: Floats = np.sqrt(nearest) + cell
    return distance
