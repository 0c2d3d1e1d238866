"""The compiled model against the textbook's: every segment tried, and a shortest path for every pair of states."""

import math
from functools import cache
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import shapely

from halfway.routing.graph.routing_graph import list_arcs
from halfway.routing.matching.candidates import emission_cost
from halfway.routing.matching.matcher import TraceMatcher
from halfway.routing.matching.model import MODELS, Fixes
from halfway.routing.matching.observations import observations_of
from halfway.routing.matching.transitions import MOST_SKIPPED, edge_cost_m
from halfway.routing.matching.viterbi import END_WEIGHT
from tests.drawing import METRES_PER_DEGREE, restriction
from tests.routing.matching.traces import along, blocks, moved

ACCURACY_M = 10.0


def in_metres(lat, lon, about_lat):
    return np.column_stack([lon * math.cos(math.radians(about_lat)), lat]) * METRES_PER_DEGREE


def states_of(engine, lat, lon, radius_m=50.0):
    """Return {(edge key, share behind): emission}. The town's edges turn one corner at most."""
    streets, fix, states = engine.extract.streets, shapely.Point(in_metres(lat, lon, lat)[0]), {}
    for edge, (first, stop) in enumerate(pairwise(streets.first_point)):
        line = shapely.LineString(in_metres(*streets.lat_lon(slice(first, stop)), lat))
        for ends in pairwise(line.coords):
            segment = shapely.LineString(ends)
            at = line.project(nearest := segment.interpolate(segment.project(fix)))
            beside = [line.interpolate(max(at + step, 0)).distance(fix) for step in (-1e-3, 1e-3)]
            if nearest.distance(fix) <= min(radius_m, min(beside) + 1e-8):
                for key, share in ((2 * edge, at / line.length), (2 * edge + 1, 1 - at / line.length)):
                    if engine.router.roads.graph.costs.duration_ms[key] >= 0:
                        states[key, share] = emission_cost.py_func(nearest.distance(fix), ACCURACY_M)
    return states if states or radius_m > 50 else states_of(engine, lat, lon, 75.0)


def turns_of(graph):
    """Return (edge key, next edge key, seconds) for each turn."""
    arcs = list_arcs(graph)
    if graph.is_edge_based:
        return list(zip(graph.node_edge_key[arcs.tail], arcs.edge_key, graph.turn_ms / 1000, strict=True))
    rows = list(zip(arcs.tail, arcs.head, arcs.edge_key, strict=True))
    return [(key, onward, 0) for _, head, key in rows for tail, _, onward in rows if tail == head]


def transition_costs(graph, model, scale_m):
    """Return a function from two states to the cost of the cheapest way between them."""
    u_turn, turns = model.u_turn_cost + model.u_turn_m / scale_m, nx.DiGraph()
    whole = cache(lambda key: edge_cost_m.py_func(graph.costs, model, key) / scale_m)
    for key, onward, seconds in turns_of(graph):
        turn = u_turn if onward == key ^ 1 else model.time_share * seconds * model.usual_speed_ms / scale_m
        turns.add_edge(("end", key), ("start", onward), weight=turn)
        turns.add_edge(("start", onward), ("end", onward), weight=whole(onward))
    from_end = cache(lambda key: nx.single_source_dijkstra_path_length(turns, ("end", key)))

    def ahead(key, share, next_key, next_share, may_go_back):
        between = from_end(key).get(("start", next_key), math.inf) if ("end", key) in turns else math.inf
        cost = (1 - share) * whole(key) + between + next_share * whole(next_key)
        back = max(share - next_share, 0) * graph.costs.length_cm[key >> 1] / 100 / ACCURACY_M
        if key == next_key and back <= 6 * may_go_back:
            cost = min(cost, abs(next_share - share) * whole(key) + back**2 / 4)
        return cost

    def cost(state, next_state):
        key, share = state
        turned = (
            u_turn + ahead(key ^ 1, 1 - share, *next_state, False) if graph.costs.duration_ms[key ^ 1] >= 0 else 1e9
        )
        return min(ahead(key, share, *next_state, True), turned)

    return cost


def least_cost(engine, model, seen):
    layers, skip = [], seen.skip_cost
    for i, (lat, lon) in enumerate(zip(seen.lat, seen.lon, strict=True)):
        transition, states = (
            transition_costs(engine.router.roads.graph, model, seen.scale_m[i]),
            states_of(engine, lat, lon),
        )
        least, weight = min(states.values(), default=0), END_WEIGHT if i in (0, len(skip) - 1) else 1
        layer = {}
        for state, emission in states.items():
            ways = [skip[:i].sum()]
            for j, earlier in enumerate(layers):
                apart_m = np.hypot(
                    *np.diff(in_metres(seen.lat[[j, i]], seen.lon[[j, i]], (seen.lat[j] + lat) / 2).T)[:, 0]
                )
                for before, cost in earlier.items():
                    joined = transition(before, state) - model.usual_detour * apart_m / seen.scale_m[i]
                    joined = joined if i - j - 1 <= MOST_SKIPPED else math.inf
                    ways.append(cost + skip[j + 1 : i].sum() + min(joined, model.split_cost))
            layer[state] = min(ways) + least + weight * (emission - least)
        layers.append(layer)
    return min(cost + skip[j + 1 :].sum() for j, layer in enumerate(layers) for cost in layer.values())


@pytest.mark.parametrize("mode", ["drive", "bike", "walk"])
def test_one_search_a_fix_finds_the_likeliest_account(mode):
    one_ways = {"GH": {"oneway": "yes"}, "DI": {"oneway": "-1"}, "KLNO": {"highway": "primary"}}
    town = blocks(one_ways, relations=[restriction("no_left_turn", "GH", "H", to="CH")], metres=20)
    engine, random = town.load(mode=mode)._engine, np.random.default_rng(0)
    model = MODELS[mode]._replace(beam=1e9)
    matcher = TraceMatcher(engine.router.roads, model)
    for seed in range(12):
        fixes = along(town, random.choice(list(town.points), 4, replace=False), 55, 15, seed)[:9]
        fixes[len(fixes) // 2] = moved(fixes[len(fixes) // 2], *random.normal(0, 100, 2))
        lat, lon = np.array(fixes).T.copy()
        seen = observations_of(Fixes(np.array([0, len(lat)]), lat, lon, lat * np.nan, lat * 0 + ACCURACY_M), model)
        assert matcher.decode(seen)[0].run_cost == pytest.approx([least_cost(engine, model, seen)], abs=0.01)
