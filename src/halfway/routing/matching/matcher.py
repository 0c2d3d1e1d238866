"""Match traces to one routing graph, many at a time, and say how well each part fits."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from halfway.routing.graph import units
from halfway.routing.graph.shapes import Shapes
from halfway.routing.legs import Leg
from halfway.routing.matching.candidates import new_candidates
from halfway.routing.matching.model import Fixes, FixStatus, MatchModel
from halfway.routing.matching.observations import Observations, observations_of
from halfway.routing.matching.placing import Pieces, Placements, routes_and_placements
from halfway.routing.matching.transitions import new_search
from halfway.routing.matching.viterbi import NO_ROAD, STARTS_PART, Decoded, decode, new_decoded, new_lattice
from halfway.routing.routing_data import RoutingData
from halfway.search.arcs import NONE
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int64s, UInt8s, offsets
from halfway.support.kernels import bound
from halfway.support.threads import ScratchPool

_FURTHEST_IN_ACCURACIES, _FURTHEST_M = 8.0, 50.0  # From its route, a fix is an outlier beyond both.
_HALF_SURE_M = 300.0  # So much unobserved road between two fixes halves the confidence in it.


@dataclass(frozen=True, eq=False)
class Matched:
    """The routes of some traces, and what became of each fix. A part is an unbroken route; they are in order."""

    shapes: Shapes
    fixes: Fixes
    pieces: Pieces
    status: UInt8s  # By fix, as are the next four: a FixStatus.
    part: Int64s  # NONE unless the status is OK.
    placed: Placements
    along_m: Floats  # From the start of its part. It never falls, though the fixes of a standing vehicle scatter.
    along_s: Floats  # The same in the roads' own time.
    first_piece: Int64s  # By part, and one more.
    first_fix: Int64s  # By part, as are the rest.
    last_fix: Int64s
    confidence: Floats

    @property
    def part_count(self) -> int:
        return len(self.confidence)

    def fixes_of(self, part: int) -> Int64s:
        """Return the fixes that are on a part."""
        first = self.first_fix[part]
        found: Int64s = first + np.flatnonzero(self.part[first : self.last_fix[part] + 1] == part)
        return found

    def leg(self, part: int) -> Leg:
        """Return the whole of a part."""
        rows, pieces = slice(self.first_piece[part], self.first_piece[part + 1]), self.pieces
        return self._leg(rows, pieces.start[rows], pieces.stop[rows], pieces.extra_weight[rows])

    def legs(self, part: int, stops: Int64s) -> list[Leg]:
        """Return a part cut at some of its fixes: a leg from each of the `stops` to the next. They ascend."""
        placed, pieces = self.placed, self.pieces
        # A stop that is behind an earlier one is moved up to it. Within one centimetre, the milliseconds decide.
        rank = np.argsort(order := np.lexsort((placed.into_s[stops], placed.into_m[stops], placed.piece[stops])))
        stops = stops[order[np.maximum.accumulate(rank)]]
        into = (np.rint(placed.into_s[stops] * 1000).astype(np.int64) << units.CM_BITS) + np.rint(
            placed.into_m[stops] * 100
        ).astype(np.int64)
        legs = []
        for (start, stop), (before, after) in zip(pairwise(stops), pairwise(into), strict=True):
            rows = slice(placed.piece[start], placed.piece[stop] + 1)
            starts, ends, extra_weight = (
                pieces.start[rows].copy(),
                pieces.stop[rows].copy(),
                pieces.extra_weight[rows].copy(),
            )
            starts[0], ends[-1], extra_weight[-1] = placed.fraction[start], placed.fraction[stop], after
            extra_weight[0] -= before
            legs.append(self._leg(rows, starts, ends, extra_weight))
        return legs

    def _leg(self, rows: slice, start: Floats, stop: Floats, extra_weight: Int64s) -> Leg:
        """Return a leg without the pieces of no length. The time of a turn into one goes to the next piece."""
        kept = np.flatnonzero(start != stop) if (start != stop).any() else np.zeros(1, np.int64)
        sums = np.add.reduceat(extra_weight, np.append(0, kept[:-1] + 1))
        return Leg(self.shapes, self.pieces.edge_key[rows][kept], start[kept], stop[kept], sums)


class TraceMatcher:
    """Matches traces to one routing graph. Safe to share between threads; each call runs on one."""

    def __init__(self, roads: RoutingData, model: MatchModel) -> None:
        self.model, self._graph, self._index = model, roads.graph, roads.snap_index
        graph, index = roads.graph, roads.snap_index
        self._decoders = ScratchPool(lambda: bound(decode, graph, index, model, new_search(graph), new_candidates()))

    def match(self, fixes: Fixes, splits_at_gaps: bool = True) -> Matched:
        """Return the routes of these traces. What a trace gets never depends on the others."""
        seen, shapes = observations_of(fixes, self.model, splits_at_gaps), self._index.shapes
        decoded, arc_count = self.decode(seen)
        pieces, placed = routes_and_placements(self._graph, shapes, fixes, seen, decoded, arc_count)
        link = np.repeat(decoded.link, np.diff(seen.fix, append=len(fixes.lat)))
        is_near = placed.snap_m <= np.maximum(_FURTHEST_IN_ACCURACIES * fixes.accuracy_m, _FURTHEST_M)
        part = np.where(placed.piece == NONE, NONE, np.append(pieces.part, NONE)[placed.piece])
        is_kept = _is_a_route(fixes, pieces, part, is_near, seen.fix[decoded.link <= STARTS_PART])
        part = np.where(is_near & np.append(is_kept, False)[part], np.append(np.cumsum(is_kept) - 1, NONE)[part], NONE)

        is_piece_kept = is_kept[pieces.part]
        pieces = Pieces._make(column[is_piece_kept] for column in pieces)
        pieces = pieces._replace(part=(np.cumsum(is_kept) - 1)[pieces.part])
        piece = np.where(part == NONE, NONE, np.append(np.cumsum(is_piece_kept) - 1, NONE)[placed.piece])
        placed = Placements(piece, *(np.where(part == NONE, np.nan, column) for column in placed[1:]))
        first_piece = offsets(np.bincount(pieces.part, minlength=is_kept.sum()))
        first_fix, last_fix = _ends(part, len(first_piece) - 1)
        along_m = _along(pieces.extra_weight & units.CM_MASK, first_piece, part, piece, placed.into_m * 100) / 100
        along_s = _along(pieces.extra_weight >> units.CM_BITS, first_piece, part, piece, placed.into_s * 1000) / 1000

        edges = np.bincount(first_fix, minlength=len(part)) - np.bincount(last_fix, minlength=len(part))
        left_out = np.where(np.cumsum(edges) > 0, FixStatus.OUTLIER, FixStatus.NO_ROUTE)
        status = np.where(part != NONE, FixStatus.OK, np.where(link == NO_ROAD, FixStatus.OFF_MAP, left_out))
        confidence = _confidence(fixes, part, placed, along_m, last_fix - first_fix + 1)
        by_fix = status.astype(np.uint8), part, placed, along_m, along_s
        return Matched(shapes, fixes, pieces, *by_fix, first_piece, first_fix, last_fix, confidence)

    def decode(self, seen: Observations) -> tuple[Decoded, int]:
        """Return the likeliest states, and how many arcs join them."""
        longest, room = int(np.diff(seen.first).max(initial=0)), 1
        with self._decoders.lent() as decoder:
            while True:
                decoded = new_decoded(seen, room * (32 * len(seen.fix) + 4096))
                arc_count = decoder(seen, new_lattice(longest, room * (256 * longest + 65_536)), decoded)
                if arc_count != NONE:
                    return decoded, arc_count
                room *= 4


def _ends(part: Int64s, count: int) -> tuple[Int64s, Int64s]:
    """Return the first and the last fix of each part. Each has one."""
    on_route = np.flatnonzero(part != NONE)
    first = np.searchsorted(part[on_route], np.arange(count + 1))
    return on_route[first[:-1]], on_route[first[1:] - 1]


def _is_a_route(fixes: Fixes, pieces: Pieces, part: Int64s, is_near: Bools, observed: Int64s) -> Bools:
    """Return for each part whether it is more than one observation, and gets as far as its fixes do.

    Fixes that creep the wrong way along a one-way street pass in the model for a vehicle that stands.
    """
    length_m = np.bincount(pieces.part, units.distance_m(pieces.extra_weight))
    first, last = _ends(part, len(length_m))
    apart_m = geo.distance_m(fixes.lat[first], fixes.lon[first], fixes.lat[last], fixes.lon[last])
    is_whole_trace = np.isin(first, fixes.first) & np.isin(last + 1, fixes.first)
    noise_m = np.where(is_whole_trace, 3, 1) * (fixes.accuracy_m[first] + fixes.accuracy_m[last])
    counts = np.bincount(part[observed[is_near[observed]]], minlength=len(length_m))
    is_a_route: Bools = (counts >= 2) & (apart_m <= 2 * length_m + noise_m)
    return is_a_route


def _along(amount: Int64s, first_piece: Int64s, part: Int64s, piece: Int64s, into: Floats) -> Floats:
    """Return for each fix the greatest amount that it or an earlier fix is from the start of its part."""
    before, along, on_route = offsets(amount), np.full(len(part), np.nan), part != NONE
    reached = np.maximum.accumulate(before[piece[on_route]] + np.rint(into[on_route]))
    along[on_route] = reached - before[first_piece[part[on_route]]]
    return along


def _confidence(fixes: Fixes, part: Int64s, placed: Placements, along_m: Floats, fix_count: Int64s) -> Floats:
    """Return how well each part's fixes fit it, times how little of it lies where no fix says that it does."""
    rows = np.flatnonzero(part != NONE)
    part, lat, lon, count = part[rows], placed.lat[rows], placed.lon[rows], len(fix_count)
    fit = np.exp(-np.maximum(placed.snap_m[rows] / fixes.accuracy_m[rows] - 1.5, 0))
    step_m = np.where(np.diff(part) == 0, np.diff(along_m[rows]), 0)
    unobserved_m = np.maximum(step_m - geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]), 0) + step_m / 5
    doubtful_m = np.bincount(part[1:], step_m * (1 - 1 / (1 + (unobserved_m / _HALF_SURE_M) ** 2)), count)
    doubt = doubtful_m / np.maximum(np.bincount(part[1:], step_m, count), 1)
    confidence: Floats = np.round(np.bincount(part, fit, count) / fix_count * (1 - doubt), 3)
    return confidence
