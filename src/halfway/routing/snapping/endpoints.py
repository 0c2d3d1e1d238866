"""Turn snaps on streets into the ends of searches, each paying only for its part of the edge."""

from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import VirtualEdges
from halfway.routing.graph.units import CM_BITS, CM_MASK, TIE_BITS
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import INFINITY, NONE, Arcs
from halfway.support.arrays import Floats, Int32s, Int64s
from halfway.support.kernels import kernel, step

LEAVING, ARRIVING = -1, 1


class EdgeCosts(NamedTuple):
    """What it takes to weigh part of a directed edge."""

    starts_at: Int32s  # By edge key: its junction.
    extra_weight: Int64s  # By edge key; NONE where it is closed.
    # 1 for what is minimised, else 0. A hop counts as soon as its directed edge is entered.
    by_time: int
    by_length: int
    by_hops: int


def ends_of(costs: EdgeCosts, table: VirtualEdges, snaps: Snaps, sign: int) -> VirtualEdges:
    """Return each snap's links: from a table of departures if LEAVING, or of approaches or arrivals if ARRIVING."""
    capacity = 3 * len(snaps) + 16
    while True:
        nodes, sums = np.empty((2, capacity), np.int32), np.empty((2, capacity), np.int64)
        out = VirtualEdges(Arcs(np.empty(len(snaps) + 1, np.int32), nodes[0], sums[0], sums[1]), nodes[1])
        if _write_ends(costs, table, snaps.edge, snaps.fraction, sign, out):
            return out
        capacity *= 4


@kernel
def _write_ends(
    costs: EdgeCosts, table: VirtualEdges, edge: Int32s, fraction: Floats, sign: int, out: VirtualEdges
) -> bool:
    """Return whether `out` had room."""
    count = out.links.first_out[0] = 0
    for i in range(len(edge)):
        junction = junction_at(costs, edge[i, 0], fraction[i, 0])
        for side in range(0 if edge[i, 0] == NONE else 2 if junction == NONE else 1):
            row = 2 * edge[i, 0] + side if junction == NONE else len(costs.extra_weight) + junction
            weight, extra_weight = _up_to(costs, row, fraction[i, 0]) if junction == NONE else (0, 0)
            for link in range(table.links.first_out[row], table.links.first_out[row + 1]):
                if count == len(out.edge_key):
                    return False
                out.links.head[count], out.edge_key[count] = table.links.head[link], table.edge_key[link]
                out.links.weight[count] = table.links.weight[link] + sign * weight
                out.links.extra_weight[count] = table.links.extra_weight[link] + sign * extra_weight
                count += 1
        out.links.first_out[i + 1] = count
    return True


@step
def junction_at(costs: EdgeCosts, edge: int, fraction: float) -> int:
    """Return the junction that a snap is at, or NONE."""
    if edge == NONE or 0 < fraction < 1:
        return NONE
    return int(costs.starts_at[2 * edge + (fraction == 1)])


@step
def _up_to(costs: EdgeCosts, edge_key: int, fraction: float) -> tuple[int, int]:
    """Return the weight and the extra weight from a directed edge's start to a fraction of its edge."""
    whole_ms, whole_cm = costs.extra_weight[edge_key] >> CM_BITS, costs.extra_weight[edge_key] & CM_MASK
    ms, cm = int(whole_ms * fraction + 0.5), int(whole_cm * fraction + 0.5)
    if edge_key & 1:
        ms, cm = whole_ms - ms, whole_cm - cm
    minimised = costs.by_time * ms + costs.by_length * cm + costs.by_hops
    return (minimised << TIE_BITS) + ms + cm, (ms << CM_BITS) + cm


def stretches(costs: EdgeCosts, departures: VirtualEdges, origins: Snaps, destinations: Snaps) -> Int64s:
    """Find what each pair needs apart from a search: the way along one edge, when both snaps are on it.

    Returns the rows `spot`, `weight`, `extra_weight` and `edge_key`. `spot` is 1 where a pair shares its edge or
    junction; there `weight` is INFINITY if the edge is closed that way. A trip from a junction into one of its own
    edges has a stretch too, since it passes the end of no directed edge; tables find that one by their arrivals.
    """
    out = np.empty((4, len(origins)), np.int64)
    _write_stretches(costs, departures, origins.edge, origins.fraction, destinations.edge, destinations.fraction, out)
    return out


@kernel
def _write_stretches(
    costs: EdgeCosts,
    departures: VirtualEdges,
    edge: Int32s,
    start: Floats,
    last_edge: Int32s,
    stop: Floats,
    out: Int64s,
) -> None:
    for i in range(len(edge)):
        junction = junction_at(costs, edge[i, 0], start[i, 0])
        shared = junction == junction_at(costs, last_edge[i, 0], stop[i, 0])
        shared &= junction != NONE or (edge[i, 0] == last_edge[i, 0] and edge[i, 0] != NONE)
        weight, extra_weight, edge_key = INFINITY, 0, 2 * edge[i, 0] + (stop[i, 0] < start[i, 0])
        if shared and (junction != NONE or start[i, 0] == stop[i, 0]):
            weight = 0
        elif shared and costs.extra_weight[edge_key] != NONE:
            before, after = _up_to(costs, edge_key, start[i, 0]), _up_to(costs, edge_key, stop[i, 0])
            weight, extra_weight = after[0] - before[0], after[1] - before[1]
        elif junction != NONE and 0 < stop[i, 0] < 1:
            weight, extra_weight, edge_key = _into_edge(costs, departures, junction, last_edge[i, 0], stop[i, 0])
        out[0, i], out[1, i], out[2, i], out[3, i] = shared, weight, extra_weight, edge_key


@step
def _into_edge(
    costs: EdgeCosts, departures: VirtualEdges, junction: int, edge: int, stop: float
) -> tuple[int, int, int]:
    """Return the weight, extra weight and edge key from a junction to a fraction of an edge that it is on."""
    weight, extra_weight, best = INFINITY, 0, 2 * edge
    row = len(costs.extra_weight) + junction
    for link in range(departures.links.first_out[row], departures.links.first_out[row + 1]):
        edge_key = int(departures.edge_key[link])
        if edge_key >> 1 == edge:
            part = _up_to(costs, edge_key, stop)
            with_entry = departures.links.weight[link] - _up_to(costs, edge_key, 1.0 - (edge_key & 1))[0] + part[0]
            if with_entry < weight:
                weight, extra_weight, best = with_entry, part[1], edge_key
    return weight, extra_weight, best


def stretch_span(edge_key: int, start: float, stop: float) -> tuple[float, float]:
    """Return where a stretch starts and stops on its edge. A snap at a junction may be on another edge."""
    if not 0 < stop < 1:
        return start, start
    return start if 0 < start < 1 else float(edge_key & 1), stop


def spot_keys(costs: EdgeCosts, snaps: Snaps) -> Int64s:
    """Return numbers that are equal for snaps that share their edge or junction, and NONE where there is no snap."""
    edge, fraction = snaps.edge[:, 0].astype(np.int64), snaps.fraction[:, 0]
    junction = len(costs.extra_weight) + costs.starts_at[2 * edge + (fraction == 1)]
    return np.where((fraction == 0) | (fraction == 1), junction, edge)
