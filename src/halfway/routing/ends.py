"""Turn spots on streets into the ends of searches, each paying only for its part of the edge."""

from typing import NamedTuple

import numpy as np

from halfway.arrays import Floats, Int32s, Int64s
from halfway.kernels import kernel, step
from halfway.routing.snapping import Snaps
from halfway.routing.units import CM_BITS, CM_MASK, TIE_BITS
from halfway.routing.wiring import Ports
from halfway.search.arcs import INFINITY, NONE
from halfway.search.links import Links

LEAVING, ARRIVING = -1, 1


class Fares(NamedTuple):
    """What it takes to weigh part of a dart."""

    starts_at: Int32s  # By dart: its junction.
    tally: Int64s  # By dart; NONE where it is closed.
    # 1 for what is minimised, else 0. A hop counts as soon as its dart is entered.
    by_time: int
    by_length: int
    by_hops: int


def ends_of(fares: Fares, table: Ports, snaps: Snaps, sign: int) -> Ports:
    """Return each spot's links: from a table of departures if LEAVING, or of approaches or arrivals if ARRIVING."""
    capacity = 3 * len(snaps) + 16
    while True:
        nodes, sums = np.empty((2, capacity), np.int32), np.empty((2, capacity), np.int64)
        out = Ports(Links(np.empty(len(snaps) + 1, np.int32), nodes[0], sums[0], sums[1]), nodes[1])
        if _write_ends(fares, table, snaps.edge, snaps.fraction, sign, out):
            return out
        capacity *= 4


@kernel
def _write_ends(fares: Fares, table: Ports, edge: Int32s, fraction: Floats, sign: int, out: Ports) -> bool:
    """Return whether `out` had room."""
    count = out.links.first_out[0] = 0
    for i in range(len(edge)):
        junction = junction_at(fares, edge[i, 0], fraction[i, 0])
        for side in range(0 if edge[i, 0] == NONE else 2 if junction == NONE else 1):
            row = 2 * edge[i, 0] + side if junction == NONE else len(fares.tally) + junction
            weight, tally = _up_to(fares, row, fraction[i, 0]) if junction == NONE else (0, 0)
            for link in range(table.links.first_out[row], table.links.first_out[row + 1]):
                if count == len(out.dart):
                    return False
                out.links.head[count], out.dart[count] = table.links.head[link], table.dart[link]
                out.links.weight[count] = table.links.weight[link] + sign * weight
                out.links.tally[count] = table.links.tally[link] + sign * tally
                count += 1
        out.links.first_out[i + 1] = count
    return True


@step
def junction_at(fares: Fares, edge: int, fraction: float) -> int:
    """Return the junction that a spot is at, or NONE."""
    if edge == NONE or 0 < fraction < 1:
        return NONE
    return int(fares.starts_at[2 * edge + (fraction == 1)])


@step
def _up_to(fares: Fares, dart: int, fraction: float) -> tuple[int, int]:
    """Return the weight and the tally from a dart's start to a fraction of its edge."""
    whole_ms, whole_cm = fares.tally[dart] >> CM_BITS, fares.tally[dart] & CM_MASK
    ms, cm = int(whole_ms * fraction + 0.5), int(whole_cm * fraction + 0.5)
    if dart & 1:
        ms, cm = whole_ms - ms, whole_cm - cm
    minimised = fares.by_time * ms + fares.by_length * cm + fares.by_hops
    return (minimised << TIE_BITS) + ms + cm, (ms << CM_BITS) + cm


def stretches(fares: Fares, departures: Ports, origins: Snaps, destinations: Snaps) -> Int64s:
    """Find what each pair needs apart from a search: the way along one edge, when both spots are on it.

    Returns the rows `spot`, `weight`, `tally` and `dart`. `spot` is 1 where a pair shares its edge or junction; there
    `weight` is INFINITY if the edge is closed that way. A trip from a junction into one of its own edges has a stretch
    too, since it passes the end of no dart; tables find that one by their arrivals.
    """
    out = np.empty((4, len(origins)), np.int64)
    _write_stretches(fares, departures, origins.edge, origins.fraction, destinations.edge, destinations.fraction, out)
    return out


@kernel
def _write_stretches(
    fares: Fares, departures: Ports, edge: Int32s, start: Floats, last_edge: Int32s, stop: Floats, out: Int64s
) -> None:
    for i in range(len(edge)):
        junction = junction_at(fares, edge[i, 0], start[i, 0])
        shared = junction == junction_at(fares, last_edge[i, 0], stop[i, 0])
        shared &= junction != NONE or (edge[i, 0] == last_edge[i, 0] and edge[i, 0] != NONE)
        weight, tally, dart = INFINITY, 0, 2 * edge[i, 0] + (stop[i, 0] < start[i, 0])
        if shared and (junction != NONE or start[i, 0] == stop[i, 0]):
            weight = 0
        elif shared and fares.tally[dart] != NONE:
            before, after = _up_to(fares, dart, start[i, 0]), _up_to(fares, dart, stop[i, 0])
            weight, tally = after[0] - before[0], after[1] - before[1]
        elif junction != NONE and 0 < stop[i, 0] < 1:
            weight, tally, dart = _into_edge(fares, departures, junction, last_edge[i, 0], stop[i, 0])
        out[0, i], out[1, i], out[2, i], out[3, i] = shared, weight, tally, dart


@step
def _into_edge(fares: Fares, departures: Ports, junction: int, edge: int, stop: float) -> tuple[int, int, int]:
    """Return the weight, tally and dart from a junction straight to a fraction of an edge, if it starts there."""
    weight, tally, best = INFINITY, 0, 2 * edge
    row = len(fares.tally) + junction
    for link in range(departures.links.first_out[row], departures.links.first_out[row + 1]):
        dart = int(departures.dart[link])
        if dart >> 1 == edge:
            part = _up_to(fares, dart, stop)
            with_entry = departures.links.weight[link] - _up_to(fares, dart, 1.0 - (dart & 1))[0] + part[0]
            if with_entry < weight:
                weight, tally, best = with_entry, part[1], dart
    return weight, tally, best


def stretch_span(dart: int, start: float, stop: float) -> tuple[float, float]:
    """Return where a stretch starts and stops on its dart's edge. A spot at a junction may be on another edge."""
    if not 0 < stop < 1:
        return start, start
    return start if 0 < start < 1 else float(dart & 1), stop


def spot_keys(fares: Fares, snaps: Snaps) -> Int64s:
    """Return numbers that are equal for spots that share their edge or junction, and NONE where there is no spot."""
    edge, fraction = snaps.edge[:, 0].astype(np.int64), snaps.fraction[:, 0]
    junction = len(fares.tally) + fares.starts_at[2 * edge + (fraction == 1)]
    return np.where((fraction == 0) | (fraction == 1), junction, edge)
