"""Match rows of fixes that come in any order, and some of which cannot be used."""

import threading
from numbers import Real
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from halfway.errors import InputError
from halfway.routing.matching.matcher import Matched, TraceMatcher
from halfway.routing.matching.model import DEFAULT_ACCURACY_M, MODELS, WORST_ACCURACY_M, Fixes, FixStatus
from halfway.routing.router import Router
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int64s, Ints, offsets

# What became of a row. All but the status are NaN, NONE or 0 unless that is OK.
OUTCOME = np.dtype(
    [
        ("status", "u1"),
        ("part", "i4"),
        ("way_id", "i8"),
        *((name, "f8") for name in ("lat", "lon", "snap_m", "along_m")),
    ]
)

_matchers: "WeakKeyDictionary[Router, TraceMatcher]" = WeakKeyDictionary()
_making = threading.Lock()


class MatchedRows(NamedTuple):
    """The match of rows of one or more traces."""

    matched: Matched
    row: Int64s  # By fix of `matched`: the row that it came from.
    trace: Int64s  # By part of `matched`, as is the next.
    part: Int64s  # Its number within its trace, from 0.
    outcomes: np.ndarray  # By row, of the type OUTCOME.


def checked_accuracy(accuracy_m: object, name: str) -> float:
    """Return the accuracy that the user gave under this name, or the default."""
    if accuracy_m is None:
        return DEFAULT_ACCURACY_M
    if (
        isinstance(accuracy_m, bool)
        or not isinstance(accuracy_m, Real)
        or not 0 < float(accuracy_m) <= WORST_ACCURACY_M
    ):
        raise InputError(
            f"{name} is {accuracy_m!r:.60}. "
            f"Give the usual error of a fix in metres: above 0, up to {WORST_ACCURACY_M:g}."
        )
    return float(accuracy_m)


def match_rows(
    router: Router,
    mode: str,
    trace: Ints,
    lat: Floats,
    lon: Floats,
    time_s: Floats,
    accuracy_m: Floats | float,
    *,
    splits_at_gaps: bool = True,
) -> MatchedRows:
    """Match on this thread. Traces are numbered from 0, and a position or a time that is missing is NaN.

    A trace's rows are put in order of time. If most of them have none, they keep their order, and no time is used.
    """
    is_placed, trace_count = np.isfinite(lat) & np.isfinite(lon), int(trace.max(initial=-1)) + 1
    has_time = np.isfinite(time_s)
    is_timed = (np.bincount(trace, is_placed * (2 * has_time - 1), trace_count) >= 0)[trace]
    is_on_globe = (np.abs(lat) <= 90) & (np.abs(lon) <= 360)
    row = np.flatnonzero(is_on_globe & (has_time | ~is_timed))
    time_s = np.where(is_timed, time_s, np.nan)
    row = row[np.lexsort((time_s[row], trace[row]))]
    # No receiver is better than a metre against a road's centre line, and the model divides by the accuracy.
    accuracy_m = np.clip(np.broadcast_to(accuracy_m, len(lat))[row].astype(np.float64), 1.0, WORST_ACCURACY_M)
    first = offsets(np.bincount(trace[row], minlength=trace_count))
    matched = _matcher(router, mode).match(Fixes(first, lat[row], lon[row], time_s[row], accuracy_m), splits_at_gaps)

    part_trace = trace[row[matched.first_fix]].astype(np.int64)
    part = np.arange(len(part_trace)) - np.searchsorted(part_trace, part_trace)
    outcomes, placed = np.empty(len(lat), OUTCOME), matched.placed
    outcomes[:] = FixStatus.BAD_INPUT, NONE, 0, np.nan, np.nan, np.nan, np.nan
    outcomes["status"][is_placed & ~is_on_globe] = FixStatus.OFF_MAP
    way_id = np.append(router.streets.osm_id[matched.pieces.edge_key >> 1], 0)[placed.piece]
    columns = matched.status, np.append(part, NONE)[matched.part], way_id, placed.lat, placed.lon, placed.snap_m
    for name, column in zip(OUTCOME.names or (), (*columns, matched.along_m), strict=True):
        outcomes[name][row] = column
    return MatchedRows(matched, row, part_trace, part, outcomes)


def _matcher(router: Router, mode: str) -> TraceMatcher:
    with _making:
        if router not in _matchers:
            _matchers[router] = TraceMatcher(router.roads, MODELS[mode])
        return _matchers[router]
