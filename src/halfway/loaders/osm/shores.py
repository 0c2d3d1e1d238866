"""Water as an area, from the pieces of its shore that an extract holds. All points are (lon, lat).

Each loose end of a shore is joined to another that is near it, or else continued in a straight line to a frame round
the map, in a direction that has no streets. That cuts the frame into faces, each of which is water or land.
"""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import UNITS_PER_DEGREE, Streets
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int64s

Geometries = NDArray[np.object_]

MOST_FLOODED_POINTS = 20  # Water that would cover more of `land_points` than this is on the wrong side of its shore.
_BESIDE_DEG = 1e-7
_DIRECTIONS = 32
_MOST_OBSTACLES = 20_000
_MOST_PIECES = 300  # Pairing loose ends takes quadratic time, so only the longest pieces are closed.


class Sea(NamedTuple):
    """The sea within a frame."""

    rings: Geometries  # Holes are turned against their outer rings.
    guessed: Geometries  # The straight lines that continue its shore from where the extract ends.


def land_points(streets: Streets) -> Floats:
    """Return both ends of each road that is neither a bridge, a tunnel nor a path, which may be a pier."""
    is_on_land = ~streets.has(EdgeFlags.BRIDGE | EdgeFlags.TUNNEL) & (streets.road_class <= RoadClass.SERVICE)
    lat, lon = streets.lat_lon(streets.end_points().reshape(-1, 2)[is_on_land].ravel())
    return np.column_stack([geo.wrap(lon, streets.centre_lon), lat])


def street_corners(streets: Streets) -> Floats:
    """Return the south-west and north-east corners of the streets, without the ferries, which may lead far away."""
    is_road = np.repeat(streets.road_class != RoadClass.FERRY, np.diff(streets.first_point))
    is_road |= ~is_road.any()
    if streets.centre_lon == 0:  # No longitude needs wrapping, so a country's points need not all become floats.
        x, y = streets.point_x[is_road], streets.point_y[is_road]
        return np.array(np.divide([(x.min(), y.min()), (x.max(), y.max())], UNITS_PER_DEGREE))
    lat, lon = streets.lat_lon(np.flatnonzero(is_road))
    lon = geo.wrap(lon, streets.centre_lon)
    return np.array([(lon.min(), lat.min()), (lon.max(), lat.max())])


def frame_round(corners: Floats, share: float = 1 / 8) -> Floats:
    """Return the corners of a frame that is wider on each side by a share of the box's size."""
    frame: Floats = corners + np.array([[-1], [1]]) * (share * np.ptp(corners, axis=0).mean() + 1e-3)
    return frame


def sea_of(coast: Geometries, frame: Floats, land: Floats) -> Sea:
    """Return the sea between two corners. Each line of `coast` has the sea on its right.

    Where the pieces do not tell land from sea, there is no sea.
    """
    if len(coast) == 0:
        return Sea(coast, coast)
    pieces = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    joins, rays = _closing_lines(pieces, frame, land, directed=True)
    faces = _faces([*pieces, *joins, *rays], frame)

    points, piece = shapely.get_coordinates(pieces, return_index=True)
    within = np.diff(piece) == 0
    starts, moves = points[:-1][within], np.diff(points, axis=0)[within]
    right = moves[:, ::-1] * (1, -1) * _BESIDE_DEG / np.maximum(np.hypot(*moves.T), _BESIDE_DEG)[:, None]
    wet, dry = (_count_in(faces, starts + moves / 2 + side) for side in (right, -right))
    is_sea = wet > 10 * dry
    # A long coast has its share of roads on piers and dams.
    is_sea[is_sea] = _count_in(faces[is_sea], land) <= MOST_FLOODED_POINTS + wet[is_sea] / 5
    rings = shapely.get_rings(shapely.orient_polygons(faces[is_sea]))
    near_start = shapely.line_interpolate_point(rays, 0.25, normalized=True)
    bounds_the_sea, _ = shapely.STRtree(rings).query(near_start, "dwithin", _BESIDE_DEG)
    return Sea(rings, rays[np.unique(bounds_the_sea)])


def lake_of(shores: Geometries, islands: Geometries, frame: Floats, land: Floats) -> Geometries | None:
    """Return a lake's polygons between two corners, or None if the streets do not show which side is water.

    `shores` are the lines of its cut rings, in any direction, and `islands` the polygons of its whole holes.
    """
    land = land[_is_inside(land, frame)]
    joins, rays = _closing_lines(shores, frame, land, directed=False)
    cuts = np.concatenate([shores, joins, rays])
    faces = _faces(list(cuts), frame)
    inner = shapely.get_coordinates(shapely.point_on_surface(faces))
    is_inside = _is_inside(inner, frame)
    is_odd = _is_across(cuts, inner[is_inside])
    faces = shapely.difference(faces[is_inside], shapely.union_all(shapely.make_valid(islands)))
    streets = _count_in(faces, land)
    is_water = is_odd if streets[is_odd].sum() < streets[~is_odd].sum() else ~is_odd
    if len(shores) == 0:  # The whole map lies within the lake, and only its islands are in the file.
        is_water[:] = True
    flooded = streets[is_water].sum()
    if flooded > MOST_FLOODED_POINTS or 5 * flooded >= len(land):
        return None
    parts: Geometries = shapely.get_parts(shapely.union_all(faces[is_water]))
    return parts.compress(shapely.area(parts) > 0)


def _closing_lines(pieces: Geometries, frame: Floats, land: Floats, *, directed: bool) -> tuple[Geometries, Geometries]:
    """Return the lines that join two loose ends within the frame, and those that lead one out of it."""
    loose = pieces[~shapely.is_closed(pieces)]
    loose = loose[np.argsort(-shapely.length(loose))[:_MOST_PIECES]]
    ends = shapely.get_coordinates(np.concatenate([shapely.get_point(loose, 0), shapely.get_point(loose, -1)]))
    is_inside = _is_inside(ends, frame)
    ends, is_start = ends[is_inside], (np.arange(len(ends)) < len(loose))[is_inside]
    shore, obstacles = shapely.multilinestrings(pieces), land[:: 1 + len(land) // _MOST_OBSTACLES]
    shapely.prepare(shore)
    exits = np.array([_exit(end, frame, shore, obstacles) for end in ends]).reshape(-1, 2)

    to_frame, gap = np.hypot(*(exits - ends).T), np.linalg.norm(ends[:, None] - ends, axis=2)
    may_join = (gap < np.minimum.outer(to_frame, to_frame) / 8) & ((is_start[:, None] != is_start) | (not directed))
    is_joined, pairs = np.zeros(len(ends), np.bool_), []
    for one, other in sorted(np.argwhere(np.triu(may_join, 1)).tolist(), key=lambda pair: gap[pair[0], pair[1]]):
        if not (is_joined[one] or is_joined[other] or _crosses(shore, ends[[one]], ends[[other]])[0]):
            is_joined[[one, other]] = True
            pairs.append((one, other))
    joined = np.array(pairs, np.int64).reshape(-1, 2)
    return _segments(ends[joined[:, 0]], ends[joined[:, 1]]), _segments(ends, 2 * exits - ends)[~is_joined]


def _exit(end: Floats, frame: Floats, shore: shapely.Geometry, obstacles: Floats) -> Floats:
    """Return the nearest point of the frame that a line from `end` reaches past the fewest streets and no shore."""
    angle = np.arange(_DIRECTIONS) * 2 * np.pi / _DIRECTIONS
    direction = np.column_stack([np.cos(angle), np.sin(angle)])
    reach = (np.abs(np.where(direction > 0, frame[1], frame[0]) - end) / (np.abs(direction) + 1e-12)).min(axis=1)
    exits: Floats = end + direction * reach[:, None]
    sector = np.rint(np.arctan2(*(obstacles - end).T[::-1]) / angle[1]).astype(np.int64) % _DIRECTIONS
    passed = np.bincount(sector, minlength=_DIRECTIONS)
    best = np.lexsort((reach, passed, _crosses(shore, np.broadcast_to(end, exits.shape), exits)))[0]
    return np.array(exits[best])


def _crosses(shore: shapely.Geometry, starts: Floats, stops: Floats) -> Bools:
    """Return whether each straight line meets the shore anywhere but at its own ends."""
    margin = (stops - starts) * 1e-4
    crosses: Bools = shapely.intersects(shore, _segments(starts + margin, stops - margin))
    return crosses


def _is_across(cuts: Geometries, points: Floats) -> Bools:
    """Return whether an odd number of the cuts' segments lie between the first point and each point."""
    vertices, line = shapely.get_coordinates(cuts, return_index=True)
    within = np.diff(line) == 0
    tree = shapely.STRtree(_segments(vertices[:-1][within], vertices[1:][within]))
    # By way of a point of no special position, since a line through a vertex would count two segments.
    via = points.mean(axis=0) + np.ptp(points, axis=0) * (0.0131, 0.0173) + _BESIDE_DEG / 3
    crossed, _ = tree.query(_segments(np.broadcast_to(via, points.shape), points), "intersects")
    counts = np.bincount(crossed, minlength=len(points))
    is_across: Bools = (counts + counts[0]) % 2 == 1
    return is_across


def _is_inside(points: Floats, frame: Floats) -> Bools:
    return np.asarray(((frame[0] < points) & (points < frame[1])).all(axis=1))


def _segments(starts: Floats, stops: Floats) -> Geometries:
    segments: Geometries = shapely.linestrings(np.stack([starts, stops], axis=1))
    return segments


def _faces(cuts: list[shapely.Geometry], frame: Floats) -> Geometries:
    noded = shapely.union_all([*cuts, shapely.box(*frame.ravel()).exterior])
    faces: Geometries = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    return faces


def _count_in(faces: Geometries, points: Floats) -> Int64s:
    """Return how many of the points lie in each face."""
    points = points[np.argsort(points[:, 0])]
    x = points[:, 0].copy()
    shapely.prepare(faces)
    spans = np.searchsorted(x, shapely.bounds(faces)[:, ::2]).tolist()
    counts = [shapely.contains_xy(face, points[a:b]).sum() for face, (a, b) in zip(faces, spans, strict=True)]
    return np.array(counts, np.int64)
