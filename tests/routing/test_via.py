"""Snaps with barred directions, and trips that pass their stops straight on, against Dijkstra's algorithm."""

from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest

from halfway.routing.graph import units
from halfway.routing.graph.routing_graph import CLOSED, list_arcs
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.via import joined, legs_straight_on, legs_through
from tests.drawing import draw, restriction

TOWN = draw(
    """
    A---B---C--J
    |   |   |
    D---E---F
    |   |   |
    G---H---I
    """,
    ways={"AB": {}, "BCJ": {}, "DE": {}, "EF": {"oneway": "yes"}, "GHI": {}, "ADG": {}, "BE": {}, "EH": {}, "CFI": {}},
    relations=[restriction("no_left_turn", "DE", "E", to="BE")],
)


@pytest.fixture(scope="module", params=["drive", "walk"])
def router(request):
    return TOWN.load(mode=request.param)._engine.router


def snaps_of(edge, fraction, barred=None):
    edges = np.column_stack([edge, np.full(len(edge), -1)]).astype(np.int32)
    bars = None if barred is None else np.column_stack([barred, barred]).astype(np.uint8)
    return Snaps(edges, np.column_stack([fraction, fraction]).astype(float), np.zeros(edges.shape), bars)


def slow_seconds(router):
    """Return a function that gives the time between two positions, each a directed edge and a fraction of its edge."""
    graph = router.roads.graph
    arcs, turns, edge_s = list_arcs(graph), list_arcs(graph, turns_only=True), graph.costs.duration_ms / 1000
    oracle = nx.DiGraph()
    oracle.add_weighted_edges_from(zip(arcs.tail, arcs.head, units.duration_s(arcs.extra_weight), strict=True))
    between = dict(nx.all_pairs_dijkstra_path_length(oracle))

    def seconds(start_key, start, end_key, end):
        start, end = abs((start_key & 1) - start), abs((end_key & 1) - end)
        if start_key == end_key and start <= end:
            return (end - start) * edge_s[start_key]
        reached = between[graph.node_after[start_key]]
        entering = zip(turns.tail, turns.edge_key, units.duration_s(turns.extra_weight), strict=True)
        least = min(reached.get(tail, np.inf) + turn_s for tail, key, turn_s in entering if key == end_key)
        return (1 - start) * edge_s[start_key] + least + end * edge_s[end_key]

    return seconds


def open_keys(router):
    return np.flatnonzero(router.roads.graph.costs.duration_ms != CLOSED)


def test_tables_and_legs_keep_to_the_directions_of_their_snaps(router):
    key, seconds = np.repeat(open_keys(router), 2), slow_seconds(router)
    fraction = np.resize([0.25, 0.5], len(key))
    snaps = snaps_of(key >> 1, fraction, 2 >> (key & 1))
    places = list(zip(key, fraction, strict=True))
    expected = [[seconds(*start, *end) for end in places] for start in places]
    assert router.matrix(snaps, snaps)[1] == pytest.approx(np.array(expected), abs=0.003)
    for row, column in product(range(0, len(key), 3), range(len(key))):
        leg = router.leg(snaps.take([row]), snaps.take([column]))
        assert units.duration_s(leg.total) == pytest.approx(expected[row][column], abs=0.003)
        assert (leg.edge_key[0], leg.edge_key[-1]) == (key[row], key[column])


def test_passing_stops_straight_on_takes_the_best_direction_at_each(router):
    random, seconds, keys = np.random.default_rng(0), slow_seconds(router), set(open_keys(router))
    longer = 0
    for _ in range(25):
        edge, fraction = random.integers(router.streets.edge_count, size=4), random.uniform(0.1, 0.9, 4)
        snaps, turning = legs_through(snaps_of(edge, fraction), router.leg_of_row)
        legs = legs_straight_on(router, snaps, turning)
        best = min(
            sum(seconds(*start, *end) for start, end in pairwise(zip(chosen, fraction, strict=True)))
            for chosen in product(*({2 * one, 2 * one + 1} & keys for one in edge))
        )
        assert units.duration_s(sum(leg.total for leg in legs)) == pytest.approx(best, abs=0.01)
        assert all(before.edge_key[-1] == after.edge_key[0] for before, after in pairwise(legs))
        longer += sum(leg.total for leg in legs) > sum(leg.total for leg in turning)
    assert longer > 5


def test_joined_legs_through_a_stop_on_the_way_are_the_direct_leg(router):
    snaps = router.snap(*np.transpose([TOWN["A"], np.mean([TOWN["B"], TOWN["C"]], axis=0), TOWN["J"]]))
    whole, direct = joined(legs_through(snaps, router.leg_of_row)[1]), router.leg(snaps.take([0]), snaps.take([2]))
    for field in ("edge_key", "start", "stop", "extra_weight"):
        assert getattr(whole, field).tolist() == getattr(direct, field).tolist()
