"""Explain why points have no spot. A table may have millions of them, so the words are put together by Arrow."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway import geo
from halfway.arrays import Floats
from halfway.routing.roads import Roads
from halfway.routing.snapping import COORDINATES, snap

_WORTH_A_LARGER_LIMIT_M = 5000
_FLAT_UP_TO_M = 100_000


def off_map_messages(roads: Roads, lat: Floats, lon: Floats, max_snap_m: float) -> pa.Array:
    street = np.full(len(lat), COORDINATES, np.int32)
    fits_swapped = snap(roads.tree, roads.shapes, lon, lat, street, max_snap_m).found
    is_on_globe = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    gap_m = np.where(is_on_globe, _gap_m(roads, lat, lon), np.inf)
    north, east = _in_words_degrees(lat), _in_words_degrees(lon)
    no_road = f"No road within {geo.in_words_m(max_snap_m)} of "
    cause = pc.if_else(
        is_on_globe,
        _joined(no_road, north, ",", east, ": the nearest is ", _in_words_m(gap_m), " away."),
        _joined(
            north, ",", east, " is not on the globe: latitude runs from -90 to 90, and longitude from -180 to 180."
        ),
    )
    remedy = pc.case_when(
        pc.make_struct(fits_swapped, (lat == 0) & (lon == 0), gap_m < _WORTH_A_LARGER_LIMIT_M),
        _joined(" Latitude comes first. Did you mean ", east, ",", north, "?"),
        " 0,0 often stands for a missing position.",
        " Allow more with --max-snap (max_snap_m in Python), or use a larger map.",
        " Check the coordinates, or use a map that covers them.",
    )
    return _joined(cause, remedy)


def _gap_m(roads: Roads, lat: Floats, lon: Floats) -> Floats:
    nearest = snap(roads.tree, roads.shapes, lat, lon, np.full(len(lat), COORDINATES, np.int32), np.inf)
    # Snapping takes the ground to be flat, which is only right nearby.
    point = roads.shapes.first_point[np.maximum(nearest.edge[:, 0], 0)]
    round_the_globe = geo.distance_m(lat, lon, roads.shapes.lat[point], roads.shapes.lon[point])
    return np.where(nearest.snap_m[:, 0] < _FLAT_UP_TO_M, nearest.snap_m[:, 0], round_the_globe)


def _in_words_degrees(degrees: Floats) -> pa.Array:
    return pa.array(degrees.round(7)).cast(pa.string())


def _in_words_m(metres: Floats) -> pa.Array:
    """Rounded to three digits, there are few distances to spell, however many points there are."""
    metres = np.nan_to_num(metres, posinf=0)
    step = 10 ** np.floor(np.log10(np.maximum(metres, 100)) - 2)
    distinct = pa.array((metres / step).round() * step).dictionary_encode()
    return pa.array(map(geo.in_words_m, distinct.dictionary.to_pylist()), pa.string()).take(distinct.indices)


def _joined(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, "")
