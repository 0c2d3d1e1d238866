"""Every stage of the index against plain Dijkstra, with the weights, penalties and endpoints that streets have."""

from itertools import pairwise

import numpy as np
import pytest

from halfway.routing.graph import units
from halfway.search import index
from halfway.search.arcs import TOO_FAR, Arcs, arcs_from_edges, backward_of, some_rows
from halfway.search.dijkstra.unindexed import Unindexed
from halfway.search.hierarchy.contraction import contract
from halfway.search.hierarchy.unpacking import NOT_UNPACKED, unpack_shortcuts
from halfway.search.index import Index
from halfway.search.labels.building import build_labels
from halfway.search.labels.labels import NO_LABELS
from tests.search.graphs import grid

SIDE = 18


def streets(weight, *, penalised=0.02, longest=50_000, side=SIDE, seed=0):
    """Return a grid's forward and backward arcs, with random times and lengths and a penalty on a share of them."""
    random = np.random.default_rng(seed)
    tail, head, _ = np.array(grid(side, seed=1, directed=True).edges).T
    milliseconds, centimetres = random.integers(1, longest, (2, len(tail)))
    extra_weight = (milliseconds << units.CM_BITS) + centimetres
    penalty = (random.random(len(tail)) < penalised) * random.integers(longest, size=len(tail))
    weights = units.to_weight(extra_weight, weight, 1) + (penalty << units.TIE_BITS)
    forward = arcs_from_edges(side * side, tail, head, weights, extra_weight)[0]
    return forward, backward_of(forward)


def endpoints(forward, count, seed, sign):
    """Return rows of no, one, a few or many arcs, which weigh as arcs of the graph do, times the sign."""
    random = np.random.default_rng(seed)
    first = np.cumsum([0, *random.choice([0, 1, 2, 2, 3, 15], count)], dtype=np.int32)
    arcs = random.integers(len(forward.head), size=first[-1])
    return Arcs(first, forward.head[arcs], sign * forward.weight[arcs], sign * forward.extra_weight[arcs])


def table(solver, sources, targets):
    cost, extra_weight = np.empty((2, len(sources.first_out) - 1, len(targets.first_out) - 1), np.int64)
    solver.table(sources, targets, cost, extra_weight)
    return np.minimum(cost, TOO_FAR), np.where(cost < TOO_FAR, extra_weight, 0)


def check(solver, forward, backward, count=60):
    sources, targets = endpoints(forward, count, 1, 1), endpoints(forward, count, 2, -1)
    expected = np.array(table(Unindexed(forward, backward), sources, targets))
    assert np.array_equal(table(solver, sources, targets), expected)
    cost, extra_weight = np.empty((2, count), np.int64)
    solver.pairs(sources, targets, cost, extra_weight)
    assert np.array_equal([np.minimum(cost, TOO_FAR), extra_weight], expected.diagonal(axis1=1, axis2=2))
    for row in range(count):
        found, nodes = solver.path(sources, targets, row)
        assert min(found, TOO_FAR) == expected[0, row, row]
        if found < TOO_FAR:
            steps = [(sources, row, nodes[0]), *((forward, *pair) for pair in pairwise(nodes))]
            assert sum(least(*step) for step in (*steps, (targets, row, nodes[-1]))) == found


def least(arcs, row, head):
    own = slice(*arcs.first_out[row : row + 2])
    return arcs.weight[own][arcs.head[own] == head].min()


@pytest.mark.parametrize("weight", ["time", "length", "hops"])
@pytest.mark.parametrize(("penalised", "longest"), [(0.02, 50_000), (0.9, 50_000), (0, 50_000_000)])
def test_every_stage_gives_the_costs_and_extra_weights_of_dijkstra(weight, penalised, longest, monkeypatch):
    monkeypatch.setattr(index, "_PAIRS_WORTH_ORDERING", 10)
    monkeypatch.setattr(index, "_PAIRS_AT_ONCE", 25)
    arcs = streets(weight, penalised=penalised, longest=longest)
    hierarchy = contract(lambda: arcs, units.extra_weight_rule(weight))
    unpacked = unpack_shortcuts(hierarchy, 1 << 30)
    check(Index(hierarchy), *arcs)
    check(Index(hierarchy, NO_LABELS, unpacked), *arcs)
    for work in (100, 10_000, np.inf):
        check(Index(hierarchy, build_labels(hierarchy, 1 << 30, work), unpacked if work > 100 else NOT_UNPACKED), *arcs)


@pytest.mark.parametrize("work", [100, np.inf])
def test_pairs_whose_source_or_target_repeats_or_nearly_does(work):
    arcs = streets("time", penalised=0.2)
    hierarchy = contract(lambda: arcs, units.extra_weight_rule("time"))
    solver = Index(hierarchy, build_labels(hierarchy, 1 << 30, work))
    runs, others = np.repeat(np.arange(30), np.arange(30) % 7), np.arange(85) // 2
    for rows in ((runs, others), (others, runs)):
        sources, targets = (
            some_rows(endpoints(arcs[0], 50, seed, sign), own)
            for seed, sign, own in zip((1, 2), (1, -1), rows, strict=True)
        )
        for ends in (sources, targets):
            ends.weight[::11] += 1
            ends.extra_weight[::13] += 1
        cost, extra_weight = np.empty((2, len(runs)), np.int64)
        solver.pairs(sources, targets, cost, extra_weight)
        expected = np.diagonal(table(Unindexed(*arcs), sources, targets), axis1=1, axis2=2)
        assert np.array_equal([np.minimum(cost, TOO_FAR), extra_weight], expected)


def test_ranks_beyond_the_top_of_the_queue_and_hubs_beyond_16_bits():
    arcs = streets("time", side=8)
    # Many copies side by side make a large graph that is quick to contract. The endpoints are all in a few of them.
    copies, size = 1500, len(arcs[0].head)
    shift = np.repeat(np.arange(copies) * 64, size)
    tail = np.tile(np.repeat(np.arange(64), np.diff(arcs[0].first_out)), copies)
    _, head, weight, extra_weight = (np.tile(column, copies) for column in arcs[0])
    forward = arcs_from_edges(64 * copies, tail + shift, head + shift, weight, extra_weight)[0]
    hierarchy = contract(lambda: (forward, backward_of(forward)), units.extra_weight_rule("time"))
    labels = build_labels(hierarchy, 1 << 30)
    assert labels.wide.hub.max() >= 2**16
    for solver in (Index(hierarchy), Index(hierarchy, labels)):
        check(solver, *arcs, count=200)


@pytest.mark.parametrize("weight", ["time", "length"])
def test_extra_weights_are_stored_only_where_there_is_a_penalty(weight):
    hierarchy = contract(lambda: streets(weight, penalised=0), units.extra_weight_rule(weight))
    assert len(hierarchy.extra_weight.values) == len(build_labels(hierarchy, 1 << 30).wide.hub) == 0
    hierarchy = contract(lambda: streets(weight, penalised=0.02), units.extra_weight_rule(weight))
    assert 0 < len(hierarchy.extra_weight.values) < len(hierarchy.up.head) / 5


def test_shortcuts_stay_packed_if_their_nodes_do_not_fit():
    hierarchy = contract(lambda: streets("time"), units.extra_weight_rule("time"))
    assert unpack_shortcuts(hierarchy, 13 * len(hierarchy.up.head)) is NOT_UNPACKED


def test_contraction_in_the_order_of_other_weights_is_exact():
    rule = units.extra_weight_rule("time")
    base, arcs = contract(lambda: streets("time"), rule), streets("time", seed=5)
    hierarchy = contract(lambda: arcs, rule, order_of=base)
    assert np.corrcoef(base.rank, hierarchy.rank)[0, 1] > 0.95
    check(Index(hierarchy), *arcs)
    with pytest.raises(ValueError, match="cannot serve a graph of 25"):
        contract(lambda: streets("time", side=5), rule, order_of=base)
