"""Explain why points have no spot."""

import numpy as np

from halfway import geo
from halfway.arrays import Floats
from halfway.routing.roads import Roads
from halfway.routing.snapping import COORDINATES, snap

_WORTH_A_LARGER_LIMIT_M = 5000


def off_map_messages(roads: Roads, lat: Floats, lon: Floats, max_snap_m: float) -> list[str]:
    street = np.full(len(lat), COORDINATES, np.int32)
    fits_swapped = snap(roads.tree, roads.shapes, lon, lat, street, max_snap_m).found
    nearest = snap(roads.tree, roads.shapes, lat, lon, street, np.inf)
    # Snapping takes the ground to be flat, which is only right nearby.
    point = roads.shapes.first_point[np.maximum(nearest.edge[:, 0], 0)]
    round_the_globe = geo.distance_m(lat, lon, roads.shapes.lat[point], roads.shapes.lon[point])
    gap_m = np.where(nearest.snap_m[:, 0] < 100_000, nearest.snap_m[:, 0], round_the_globe)
    limit = geo.in_words_m(max_snap_m)
    return [
        _message(*row, limit)
        for row in zip(lat.tolist(), lon.tolist(), gap_m.tolist(), fits_swapped.tolist(), strict=True)
    ]


def _message(lat: float, lon: float, gap_m: float, fits_swapped: bool, limit: str) -> str:
    point = geo.in_words_lat_lon(lat, lon)
    if abs(lat) <= 90 and abs(lon) <= 360:
        cause = f"No road within {limit} of {point}: the nearest is {geo.in_words_m(gap_m)} away."
    else:
        cause = f"{point} is not on the globe: latitude runs from -90 to 90, and longitude from -180 to 180."
    if fits_swapped:
        return f"{cause} Latitude comes first. Did you mean {geo.in_words_lat_lon(lon, lat)}?"
    if lat == lon == 0:
        return f"{cause} 0,0 often stands for a missing position."
    if gap_m < _WORTH_A_LARGER_LIMIT_M:
        return f"{cause} Allow more with --max-snap (max_snap_m in Python), or use a larger map."
    return f"{cause} Check the coordinates, or use a map that covers them."
