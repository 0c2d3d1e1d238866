"""How long matched traces took on each directed edge, and the speeds of ways that would give those times."""

from typing import NamedTuple, Self

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.profiles.speeds import FASTEST_KMH, SLOWEST_KMH
from halfway.routing.graph import units
from halfway.routing.matching.matcher import Matched
from halfway.search.arcs import NONE
from halfway.support.arrays import Bools, Floats, Int64s, offsets
from halfway.support.geo import KMH_PER_MS

_LEAST_CONFIDENCE = 0.5
_LONGEST_WAIT_S, _STANDING_M = 180.0, 40.0  # A vehicle that gets no further than this in so long is parked.
_PRIOR_S = 20.0  # A way starts with so much modelled time at the pace of its class, which one passage cannot outweigh.
_LEAST_PASSAGES = 0.5


class EdgeTimes(NamedTuple):
    """Sums over the timed passages along directed edges. A part of an edge counts for its share."""

    edge_key: Int64s  # Each once.
    passages: Floats
    observed_s: Floats
    modelled_s: Floats  # With the waits on the edge, and the turns into it.
    turn_s: Floats

    @classmethod
    def summed(cls, *parts: tuple[Int64s, Floats, Floats, Floats, Floats]) -> Self:
        keys, *columns = map(np.concatenate, zip((np.zeros(0, np.int64), *np.zeros((4, 0))), *parts, strict=True))
        edge_key, row = np.unique(keys, return_inverse=True)
        return cls._make([edge_key, *(np.bincount(row, column) for column in columns)])


class WaySpeeds(NamedTuple):
    """A row for each direction of a way that was travelled."""

    osm_id: Int64s
    is_backward: Bools
    speed_kmh: Floats  # Between the waits and turns that the profile adds.
    passages: Floats


def edge_times(matched: Matched) -> EdgeTimes:
    """Share the time between each two fixes among the pieces between them, in proportion to their modelled times."""
    pieces, rows = matched.pieces, np.flatnonzero((matched.part != NONE) & np.isfinite(matched.fixes.time_s))
    if len(rows) == 0:
        return EdgeTimes.summed()
    # The parts lie one after another on one axis of modelled time, a second apart.
    piece_ms = pieces.extra_weight >> units.CM_BITS
    piece_start = offsets(piece_ms)[:-1] / 1000 + pieces.part
    part, time_s = matched.part[rows], matched.fixes.time_s[rows]
    at = piece_start[matched.first_piece[part]] + matched.along_s[rows]
    counts = (np.diff(part) == 0) & (matched.confidence[part[1:]] >= _LEAST_CONFIDENCE)
    counts &= (np.diff(time_s) < _LONGEST_WAIT_S) & ~_is_parked(part, time_s, matched.along_m[rows])

    def on_pieces(steps: Floats) -> Floats:
        so_far = np.append(0, np.cumsum(steps * counts))
        # Time spent standing at a junction goes to the piece that ends there.
        before, after = (np.interp(piece_start + ms / 1000 + 1e-4, at, so_far) for ms in (0, piece_ms))
        shares: Floats = after - before
        return shares

    observed_s, modelled_s = on_pieces(np.diff(time_s)), on_pieces(np.diff(at))
    share = modelled_s * 1000 / np.maximum(piece_ms, 1)
    columns = share * np.abs(pieces.stop - pieces.start), observed_s, modelled_s, share * pieces.turn_ms / 1000
    return EdgeTimes.summed((pieces.edge_key.astype(np.int64), *columns))


def _is_parked(part: Int64s, time_s: Floats, along_m: Floats) -> Bools:
    """Return for each step from a fix to the next whether it is part of a stop that is too long to be traffic."""
    is_same_part = np.diff(part, prepend=NONE) == 0
    clock = np.cumsum(np.where(is_same_part, np.diff(time_s, prepend=0), 2 * _LONGEST_WAIT_S))
    later = np.minimum(np.searchsorted(clock, clock + _LONGEST_WAIT_S), len(part) - 1)
    stays = (part[later] == part) & (clock[later] >= clock + _LONGEST_WAIT_S) & (along_m[later] - along_m < _STANDING_M)
    is_parked: Bools = (np.maximum.accumulate(np.where(stays, later, 0)) > np.arange(len(part)))[:-1]
    return is_parked


def way_speeds(streets: Streets, wait_s: Floats, times: EdgeTimes) -> WaySpeeds:
    """Return the speeds under which the profile, with its `wait_s` by edge key and its turns, gives these times."""
    edge = times.edge_key >> 1
    is_used = (streets.osm_id[edge] != 0) & (streets.road_class[edge] != RoadClass.FERRY) & (times.modelled_s > 0)
    times, edge = EdgeTimes._make(column[is_used] for column in times), edge[is_used]
    way_key, first, way = np.unique(2 * streets.osm_id[edge] + (times.edge_key & 1), True, True)
    road_class = streets.road_class[edge]
    observed_s, modelled_s = np.bincount(way, times.observed_s), np.bincount(way, times.modelled_s)
    class_observed_s, class_modelled_s = (
        np.bincount(road_class, column)[road_class[first]] for column in (times.observed_s, times.modelled_s)
    )
    ratio = (observed_s + _PRIOR_S * class_observed_s / class_modelled_s) / (modelled_s + _PRIOR_S)
    added_s = np.bincount(way, times.turn_s + times.passages * wait_s.ravel()[times.edge_key])
    # Where the waits alone are longer than what was observed, no speed can make up for them.
    moving_s = np.maximum(ratio * modelled_s - added_s, np.minimum(ratio, 1) * (modelled_s - added_s) / 1.5)
    metres = np.bincount(way, times.passages * streets.length_m[edge])
    passages = metres / np.maximum(np.bincount(way, streets.length_m[edge]), 1e-9)
    rows = (passages >= _LEAST_PASSAGES) & (moving_s > 0)
    speed_kmh = np.clip(metres[rows] / moving_s[rows] * KMH_PER_MS, SLOWEST_KMH, FASTEST_KMH)
    return WaySpeeds(way_key[rows] >> 1, way_key[rows] & 1 == 1, speed_kmh, passages[rows])
