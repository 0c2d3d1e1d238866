"""Turn decoded states into routes, and put every fix on its route, also those that the model did not observe."""

import math
from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import RoutingGraph, arc_edge_key, cost_up_to
from halfway.routing.graph.shapes import Shapes, lon_lat
from halfway.routing.graph.units import CM_BITS, CM_MASK
from halfway.routing.matching.model import METRES_PER_DEGREE, Fixes, search_radius_m
from halfway.routing.matching.observations import Observations
from halfway.routing.matching.viterbi import STARTS_PART, TURNED, Decoded
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.kernels import int64, kernel, routine, step


class Pieces(NamedTuple):
    """Routes, one after another, as in a Leg. A piece may have no length."""

    part: Int64s
    edge_key: Int32s
    start: Floats
    stop: Floats
    turn_ms: Int64s  # Of the turn into it.
    extra_weight: Int64s  # With that turn.


class Placements(NamedTuple):
    """Where each fix is on the routes. The piece is NONE, and the rest NaN, for one that is on none."""

    piece: Int64s
    fraction: Floats  # Of the piece's edge.
    lat: Floats
    lon: Floats
    snap_m: Floats
    into_m: Floats  # From the start of the piece.
    into_s: Floats  # The same in the roads' own time, with the turn into the piece.


def routes_and_placements(
    graph: RoutingGraph, shapes: Shapes, fixes: Fixes, seen: Observations, decoded: Decoded, arc_count: int
) -> tuple[Pieces, Placements]:
    room, fix_count = arc_count + len(seen.fix), len(fixes.lat)
    part, turn_ms, extra_weight = np.empty((3, room), np.int64)
    pieces = Pieces(part, np.empty(room, np.int32), np.empty(room), np.empty(room), turn_ms, extra_weight)
    placed = Placements(np.full(fix_count, NONE, np.int64), *np.full((6, fix_count), np.nan))
    count = _write(graph, shapes, fixes, seen.fix, decoded, pieces, placed)
    return Pieces._make(column[:count] for column in pieces), placed


@kernel
def _write(
    graph: RoutingGraph, shapes: Shapes, fixes: Fixes, fix: Int64s, decoded: Decoded, pieces: Pieces, placed: Placements
) -> int:
    count = _write_pieces(graph, fix, decoded, pieces, placed)
    for i in range(len(fix)):
        own = placed.piece[fix[i]]
        if own == NONE:
            continue
        fraction = _fraction(decoded.edge_key[i], decoded.along[i])
        low, high = min(pieces.start[own], pieces.stop[own]), max(pieces.start[own], pieces.stop[own])
        fraction = min(max(fraction, low), high)
        _place(graph, shapes, fixes, pieces, placed, fix[i], own, fraction, fraction)
        # The fixes up to the next observation are near this one, so they are on its piece or soon after.
        is_followed = i + 1 < len(fix) and decoded.link[i + 1] <= TURNED
        last = placed.piece[fix[i + 1]] if is_followed else count - 1
        for other in range(fix[i] + 1, fix[i + 1] if i + 1 < len(fix) else len(fixes.lat)):
            piece, ahead_m = own, -placed.into_m[fix[i]]
            while piece <= last and pieces.part[piece] == pieces.part[own]:
                start, stop = pieces.start[piece], pieces.stop[piece]
                _place(graph, shapes, fixes, pieces, placed, other, piece, min(start, stop), max(start, stop))
                ahead_m += (pieces.extra_weight[piece] & CM_MASK) / 100
                piece += 1
                if ahead_m > search_radius_m(fixes.accuracy_m[other]):
                    break
    return count


@step
def _fraction(edge_key: int, along: float) -> float:
    """Turn a share of a directed edge into a fraction of its edge, or back."""
    return 1 - along if edge_key & 1 else along


@step
def _write_pieces(graph: RoutingGraph, fix: Int64s, decoded: Decoded, pieces: Pieces, placed: Placements) -> int:
    """Write the pieces and that of each observation. Until the end, their starts and stops are shares of their own."""
    last = part = int64(-1)
    for i in range(len(fix)):
        link = decoded.link[i]
        if link == STARTS_PART:
            part += 1
            last = _add(pieces, last, part, int64(decoded.edge_key[i]), decoded.along[i], int64(0))
        elif link == TURNED:
            last = _add(pieces, last, part, pieces.edge_key[last] ^ 1, 1 - pieces.stop[last], int64(0))
        if link <= STARTS_PART:
            for slot in range(decoded.arc_span[i, 1] - 1, decoded.arc_span[i, 0] - 1, -1):
                arc = int64(decoded.arcs[slot])
                pieces.stop[last] = 1.0
                turn_ms = int64(graph.turn_ms[arc]) if graph.is_edge_based else 0
                last = _add(pieces, last, part, int64(arc_edge_key(graph, arc)), 0.0, turn_ms)
            pieces.stop[last], placed.piece[fix[i]] = max(decoded.along[i], pieces.start[last]), last
    for piece in range(last + 1):
        edge_key = int64(pieces.edge_key[piece])
        pieces.start[piece] = _fraction(edge_key, pieces.start[piece])
        pieces.stop[piece] = _fraction(edge_key, pieces.stop[piece])
        pieces.extra_weight[piece] = _extra_weight_up_to(graph, pieces, piece, pieces.stop[piece])
    return last + 1


@step
def _add(pieces: Pieces, last: int, part: int, edge_key: int, along: float, turn_ms: int) -> int:
    new = last + 1
    pieces.part[new], pieces.edge_key[new], pieces.turn_ms[new] = part, edge_key, turn_ms
    pieces.start[new] = pieces.stop[new] = along
    return new


@routine
def _extra_weight_up_to(graph: RoutingGraph, pieces: Pieces, piece: int, fraction: float) -> int:
    edge_key = int64(pieces.edge_key[piece])
    before, after = cost_up_to(graph.costs, edge_key, pieces.start[piece]), cost_up_to(graph.costs, edge_key, fraction)
    return int64(after[1] - before[1] + (pieces.turn_ms[piece] << CM_BITS))


@routine
def _place(
    graph: RoutingGraph,
    shapes: Shapes,
    fixes: Fixes,
    pieces: Pieces,
    placed: Placements,
    fix: int,
    piece: int,
    low: float,
    high: float,
) -> None:
    """Put a fix at the nearest point between two fractions of a piece's edge, unless it has a nearer place."""
    edge, lat = pieces.edge_key[piece] >> 1, fixes.lat[fix]
    first, last = int64(shapes.first_point[edge]), int64(shapes.first_point[edge + 1] - 1)
    lon = fixes.lon[fix] - 360 * math.floor((fixes.lon[fix] - lon_lat(shapes, first)[0]) / 360 + 0.5)
    scale, total, passed = math.cos(math.radians(lat)), 0.0, 0.0
    for point in range(first, last):
        (x, y), (next_x, next_y) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
        total += math.sqrt(((next_x - x) * scale) ** 2 + (next_y - y) ** 2)
    for point in range(first, last):
        (x, y), (next_x, next_y) = lon_lat(shapes, point), lon_lat(shapes, point + 1)
        run, rise = (next_x - x) * scale, next_y - y
        length = math.sqrt(run * run + rise * rise)
        if passed <= high * total and passed + length >= low * total:
            ahead = ((lon - x) * scale * run + (lat - y) * rise) / length if length else 0.0
            ahead = min(max(ahead, low * total - passed, 0.0), high * total - passed, length)
            share = ahead / length if length else 0.0
            x, y = x + share * (next_x - x), y + share * rise
            snap_m = math.sqrt(((lon - x) * scale) ** 2 + (lat - y) ** 2) * METRES_PER_DEGREE
            if not snap_m >= placed.snap_m[fix]:
                fraction = min(max((passed + ahead) / total, low), high) if total else low
                placed.piece[fix], placed.fraction[fix], placed.snap_m[fix] = piece, fraction, snap_m
                placed.lat[fix], placed.lon[fix] = y, x - 360 * (x > 180)
                into = _extra_weight_up_to(graph, pieces, piece, fraction)
                placed.into_m[fix], placed.into_s[fix] = (into & CM_MASK) / 100, (into >> CM_BITS) / 1000
        passed += length
