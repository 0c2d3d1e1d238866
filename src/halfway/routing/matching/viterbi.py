"""Viterbi's algorithm over the observations of a run, which may also leave some out or start a new part."""

import math
from typing import NamedTuple

import numpy as np

from halfway.routing.graph.routing_graph import CLOSED, RoutingGraph
from halfway.routing.matching.candidates import MOST_CANDIDATES, Candidates, find_candidates, least_emission
from halfway.routing.matching.model import MatchModel, search_radius_m, straight_m
from halfway.routing.matching.observations import Observations
from halfway.routing.matching.transitions import (
    MOST_SKIPPED,
    Label,
    Target,
    TransitionSearch,
    begin,
    end_node,
    finish,
    set_off,
    u_turn_cost,
)
from halfway.routing.snapping.rtree import SnapIndex
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, Int32s, Int64s, UInt8s
from halfway.support.kernels import int64, kernel, step

# How a state follows the one before it; and in `Decoded.link`, why an observation has no state.
AHEAD, TURNED, STARTS_PART, SKIPPED, NO_ROAD = range(5)

# The first and the last fix count for more, or a route would save its cost by starting late and ending early.
END_WEIGHT = 3.0
_LONGEST_SKIP_S = 30.0  # From the first to the last of the observations that are left out in a row.
_LONGEST_STEP_M = 50_000.0
_SPARE_S = 10.0  # For a detour, since clocks are rounded and one wait at lights is a guess.


class Lattice(NamedTuple):
    """The states of one run that are within the beam. Observation i of it has those from first_state[i] on."""

    first_state: Int64s
    observation: Int32s  # By state, counted from the start of the run.
    edge_key: Int32s
    along: Floats
    node: Int32s
    cost: Floats  # Of the likeliest account of all the observations so far that ends in this state.
    previous: Int32s  # The state before it in that account, or NONE.
    link: UInt8s
    first_arc: Int64s  # The arcs from the previous state, last first, are arcs[first_arc[s] : first_arc[s + 1]].
    arcs: Int32s


class Decoded(NamedTuple):
    """The likeliest state of each observation."""

    link: UInt8s
    edge_key: Int32s
    along: Floats
    arc_span: Int64s  # (observations, 2) The start and stop in `arcs` of those that lead to it, last first.
    arcs: Int32s
    run_cost: Floats


def new_lattice(observations: int, arcs: int) -> Lattice:
    states = observations * MOST_CANDIDATES + 1  # Only the pages that are written take memory.
    observation, edge_key, node, previous = np.empty((4, states), np.int32)
    return Lattice(
        *(np.empty(observations + 1, np.int64), observation, edge_key, np.empty(states), node, np.empty(states)),
        *(previous, np.empty(states, np.uint8), np.empty(states, np.int64), np.empty(arcs, np.int32)),
    )


def new_decoded(seen: Observations, arcs: int) -> Decoded:
    count = len(seen.fix)
    return Decoded(
        *(np.empty(count, np.uint8), np.empty(count, np.int32), np.empty(count), np.zeros((count, 2), np.int64)),
        *(np.empty(arcs, np.int32), np.empty(len(seen.first) - 1)),
    )


@kernel
def decode(
    graph: RoutingGraph,
    index: SnapIndex,
    model: MatchModel,
    search: TransitionSearch,
    found: Candidates,
    seen: Observations,
    lattice: Lattice,
    out: Decoded,
) -> int:
    """Decode every run, and return how many arcs were written; or NONE if either array of arcs is too short."""
    written = 0
    for run in range(len(seen.first) - 1):
        start, stop = seen.first[run], seen.first[run + 1]
        lattice.first_state[0] = lattice.first_arc[0] = 0
        # The costs of the observations so far: with all left out, and with a part that ended in `last_state`.
        unstarted, ended, last_state = 0.0, math.inf, int64(NONE)
        for i in range(start, stop):
            count = find_candidates(index, graph.costs.duration_ms, found, seen.lat[i], seen.lon[i], seen.accuracy_m[i])
            out.link[i] = SKIPPED if count else NO_ROAD
            start_cost = min(unstarted, ended + model.split_cost)
            before = NONE if unstarted == start_cost else last_state
            if count:
                if i == start or i == stop - 1:
                    _weigh_as_end(found, count)
                _search(graph, index, model, search, found, count, seen, lattice, start, i, start_cost)
            if not _add_states(model, search, found, count, lattice, i - start, before):
                return NONE
            unstarted, ended = unstarted + seen.skip_cost[i], ended + seen.skip_cost[i]
            for state in range(lattice.first_state[i - start], lattice.first_state[i - start + 1]):
                if lattice.cost[state] < ended:
                    ended, last_state = lattice.cost[state], state
        out.run_cost[run] = ended
        written = _trace_back(lattice, last_state, start, out, written)
        if written == NONE:
            return NONE
    return written


@step
def _weigh_as_end(found: Candidates, count: int) -> None:
    least = least_emission(found, count)
    for i in range(count):
        found.emission[i] = least + END_WEIGHT * (found.emission[i] - least)


@step
def _search(
    graph: RoutingGraph,
    index: SnapIndex,
    model: MatchModel,
    search: TransitionSearch,
    found: Candidates,
    count: int,
    seen: Observations,
    lattice: Lattice,
    start: int,
    i: int,
    start_cost: float,
) -> None:
    """Find the cheapest way to each candidate of observation i, from the states of the few before it."""
    lat, lon, accuracy_m = seen.lat[i], (seen.lon[i] + 180) % 360 - 180, seen.accuracy_m[i]
    target = Target(lat, lon, math.cos(math.radians(lat)), search_radius_m(accuracy_m), accuracy_m, seen.scale_m[i])
    begin(graph, search, found, count, start_cost)
    skipped = 0.0
    for j in range(i - 1, max(start, i - 1 - MOST_SKIPPED) - 1, -1):
        if j < i - 2 and seen.time_s[i - 1] - seen.time_s[j + 1] > _LONGEST_SKIP_S:
            break
        apart_m, noise_m = straight_m(seen.lat[j], seen.lon[j], lat, lon), 3 * (accuracy_m + seen.accuracy_m[j])
        elapsed_s = seen.time_s[i] - seen.time_s[j]
        elapsed_s = math.inf if math.isnan(elapsed_s) else max(elapsed_s, seen.usual_interval_s[i])
        if apart_m <= min(model.top_speed_ms * elapsed_s + noise_m, _LONGEST_STEP_M):
            offset = skipped - model.usual_detour * apart_m / target.scale_m
            spare_s, spare_m = model.most_speedup * elapsed_s + _SPARE_S, 1.5 * apart_m + noise_m
            for state in range(lattice.first_state[j - start], lattice.first_state[j - start + 1]):
                for turned in range(2):
                    edge_key, node, along = lattice.edge_key[state] ^ turned, lattice.node[state], lattice.along[state]
                    cost = lattice.cost[state] + offset + turned * u_turn_cost(model, target)
                    if (
                        cost < min(start_cost, search.best[0] + model.beam)
                        and graph.costs.duration_ms[edge_key] != CLOSED
                    ):
                        position = (
                            (end_node(graph, edge_key), edge_key, 1 - along)
                            if turned
                            else (int64(node), edge_key, along)
                        )
                        label = Label(cost, 2 * state + turned, spare_s, spare_m)
                        set_off(graph, index.shapes, model, search, found, target, position, label)
        skipped += seen.skip_cost[j]
    finish(graph, index.shapes, model, search, found, count, target, start_cost)


@step
def _add_states(
    model: MatchModel,
    search: TransitionSearch,
    found: Candidates,
    count: int,
    lattice: Lattice,
    layer: int,
    before: int,
) -> bool:
    """Keep the candidates that are within the beam, and return whether there was room for their arcs."""
    state = lattice.first_state[layer]
    for i in range(count):
        cost, origin = search.arrival_cost[i] + found.emission[i], search.arrival_origin[i]
        if cost > search.best[0] + model.beam:
            continue
        lattice.observation[state], lattice.cost[state], lattice.node[state] = layer, cost, search.arrival_node[i]
        lattice.edge_key[state], lattice.along[state] = found.edge_key[i], found.along[i]
        lattice.previous[state] = before if origin == NONE else origin >> 1
        lattice.link[state] = STARTS_PART if origin == NONE else origin & 1
        slot, arc, node = lattice.first_arc[state], search.arrival_arc[i], search.arrival_parent[i]
        while arc != NONE:
            if slot == len(lattice.arcs):
                return False
            lattice.arcs[slot] = arc
            slot, arc, node = slot + 1, search.parent_arc[node], search.parent[node]
        state += 1
        lattice.first_arc[state] = slot
    lattice.first_state[layer + 1] = state
    return True


@step
def _trace_back(lattice: Lattice, state: int, start: int, out: Decoded, written: int) -> int:
    while state != NONE:
        i = start + lattice.observation[state]
        out.link[i], out.edge_key[i], out.along[i] = lattice.link[state], lattice.edge_key[state], lattice.along[state]
        out.arc_span[i, 0] = written
        for slot in range(lattice.first_arc[state], lattice.first_arc[state + 1]):
            if written == len(out.arcs):
                return NONE
            out.arcs[written] = lattice.arcs[slot]
            written += 1
        out.arc_span[i, 1] = written
        state = int64(lattice.previous[state])
    return written
