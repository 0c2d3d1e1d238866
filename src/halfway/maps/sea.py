"""The sea as an area. OpenStreetMap has only the coastline, and an extract only a piece of that."""

from typing import NamedTuple

import numpy as np
import shapely

from halfway.maps.lines import Lines, Shapes
from halfway.support.arrays import Floats, row_of_each

_BESIDE_DEG = 1e-7


class Sea(NamedTuple):
    rings: Shapes  # Holes are turned against their outer rings.
    guessed: Shapes  # Straight lines that carry the sea's shore on from where the extract ends.


def sea_of(coast: Shapes, corners: Floats) -> Sea:
    """Return the sea between two (lon, lat) corners.

    Each line of `coast` has the sea on its right. Where the pieces do not tell land from sea, there is no sea.
    """
    if len(coast) == 0:
        return Sea(coast, coast)
    frame = shapely.box(*corners.ravel())
    pieces = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coast), directed=True))
    guessed = _run_out(pieces[~shapely.is_closed(pieces)], frame)
    cuts = [*pieces, *guessed, frame.exterior]
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all(cuts))))

    lines = Lines.of_shapes(pieces)
    within = np.diff(row_of_each(lines.first)) == 0
    starts, moves = lines.points[:-1][within], np.diff(lines.points, axis=0)[within]
    right = moves[:, ::-1] * (1, -1) * _BESIDE_DEG / np.maximum(np.hypot(*moves.T), _BESIDE_DEG)[:, None]
    wet, dry = (_count_in(faces, starts + moves / 2 + side) for side in (right, -right))
    rings = shapely.get_rings(shapely.orient_polygons(faces[wet > 10 * dry]))
    midway = shapely.line_interpolate_point(guessed, 0.25, normalized=True)
    bounds_the_sea, _ = shapely.STRtree(rings).query(midway, "dwithin", _BESIDE_DEG)
    return Sea(rings, guessed[np.unique(bounds_the_sea)])


def _run_out(pieces: Shapes, frame: shapely.Polygon) -> Shapes:
    """Carry each loose end straight on to beyond the nearest side of the frame."""
    ends = np.concatenate([shapely.get_point(pieces, 0), shapely.get_point(pieces, -1)])
    to_frame = shapely.get_coordinates(shapely.shortest_line(ends[shapely.contains(frame, ends)], frame.exterior))
    starts, on_frame = to_frame[0::2], to_frame[1::2]
    return Lines.between(starts, 2 * on_frame - starts).shapes()


def _count_in(faces: Shapes, points: Floats) -> Floats:
    face, _ = shapely.STRtree(shapely.points(points)).query(faces, "contains")
    return np.bincount(face, minlength=len(faces)).astype(np.float64)
