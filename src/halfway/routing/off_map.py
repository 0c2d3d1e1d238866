"""Explain why points have no snap. A table may have millions of them, so the words are put together by Arrow."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.model.streets import UNITS_PER_DEGREE
from halfway.routing.snapping.snaps import COORDINATES, Snapper, Snaps
from halfway.support import geo
from halfway.support.arrays import Floats

_WORTH_A_LARGER_LIMIT_M = 5000
_NEAR_THE_MAP_M = 25_000.0
_FLAT_UP_TO_M = 100_000

_OFF_THE_GLOBE = " is not on the globe: latitude runs from -90 to 90, and longitude from -180 to 180."
_ALLOW_MORE = "Allow more with --max-snap (max_snap_m in Python), or use a larger map."
_NULL_ISLAND = "0,0 often stands for a missing position."
_CHECK = "Check the coordinates, or use a map that covers them."
_NO_MINUS = "South and west are negative."
_SWAPPED = "Latitude comes first."


def off_map_messages(snapper: Snapper, lat: Floats, lon: Floats, max_snap_m: float) -> pa.Array:
    is_on_globe = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    gap_m = np.where(is_on_globe, _gap_m(snapper, lat, lon), np.inf)
    north, east = _in_words_degrees(lat), _in_words_degrees(lon)
    no_road = f"No road within {geo.in_words_m(max_snap_m)} of "
    cause = pc.if_else(
        is_on_globe,
        _joined(no_road, north, ",", east, ": the nearest is ", _in_words_m(gap_m), " away."),
        _joined(north, ",", east, _OFF_THE_GLOBE),
    )
    is_near = gap_m < _WORTH_A_LARGER_LIMIT_M
    remedy = pc.if_else(is_near, _ALLOW_MORE, pc.if_else((lat == 0) & (lon == 0), _NULL_ISLAND, _CHECK))
    # A guess need not fit as well where the point as given is a hundred times further off.
    allowed_m = np.maximum(max_snap_m, gap_m / 100)
    for slip, lat_meant, lon_meant, is_likely in (
        (_NO_MINUS, -lat, -lon, ~is_near),
        (_NO_MINUS, -lat, lon, ~is_near),
        (_NO_MINUS, lat, -lon, ~is_near),
        (_SWAPPED, lon, lat, True),
    ):
        near = _snap(snapper, lat_meant, lon_meant, max(max_snap_m, _NEAR_THE_MAP_M))
        fits = is_likely & (near.snap_m[:, 0] <= allowed_m)
        if fits.any():
            meant = _in_words_degrees(lat_meant[fits]), ",", _in_words_degrees(lon_meant[fits])
            remedy = pc.replace_with_mask(remedy, fits, _joined(slip, " Did you mean ", *meant, "?"))
    return _joined(cause, " ", remedy)


def _snap(snapper: Snapper, lat: Floats, lon: Floats, limit_m: float) -> Snaps:
    return snapper.snap(lat, lon, np.full(len(lat), COORDINATES, np.int32), limit_m)


def _gap_m(snapper: Snapper, lat: Floats, lon: Floats) -> Floats:
    nearest = _snap(snapper, lat, lon, np.inf)
    # Snapping takes the ground to be flat, which is only right nearby.
    shapes = snapper.index.shapes
    point = shapes.first_point[np.maximum(nearest.edge[:, 0], 0)]
    round_the_globe = geo.distance_m(lat, lon, shapes.y[point] / UNITS_PER_DEGREE, shapes.x[point] / UNITS_PER_DEGREE)
    return np.where(nearest.snap_m[:, 0] < _FLAT_UP_TO_M, nearest.snap_m[:, 0], round_the_globe)


def _in_words_degrees(degrees: Floats) -> pa.Array:
    """Adding zero turns -0 into 0."""
    return pa.array(degrees.round(7) + 0.0).cast(pa.string())


def _in_words_m(metres: Floats) -> pa.Array:
    """Rounded to three digits, there are few distances to spell, however many points there are."""
    metres = np.nan_to_num(metres, posinf=0)
    step = 10 ** np.floor(np.log10(np.maximum(metres, 100)) - 2)
    distinct = pa.array((metres / step).round() * step).dictionary_encode()
    return pa.array(map(geo.in_words_m, distinct.dictionary.to_pylist()), pa.string()).take(distinct.indices)


def _joined(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, "")
