"""A contraction hierarchy, and how the contracted preparation graph becomes one."""

from typing import NamedTuple

import numpy as np

from halfway.search.arcs import NONE, Arcs
from halfway.search.hierarchy.preparation_graph import PreparationGraph
from halfway.support.arrays import Int32s, Int64s, offsets, runs
from halfway.support.kernels import int32, kernel, step


class Hierarchy(NamedTuple):
    """Between any two nodes, some cheapest path first only climbs in rank and then only descends.

    Inside, nodes are numbered by rank, and rank 0 is the top. `up` holds the arcs that leave each node for a higher
    one, and `down` those that enter it from a higher one. They share their arrays, so an arc has one number.
    """

    rank: Int32s  # By node.
    node: Int32s  # By rank.
    up: Arcs
    down: Arcs
    hops: Int32s  # By arc: how many arcs of the graph it stands for.
    # By arc. A shortcut skips a lower node, and stands for that node's arcs to its low end and to its high end: the row
    # is (skipped node, low half, high half, the low half's hops). An arc of the graph has a row of NONE.
    halves: Int32s
    first_of_round: Int64s  # The ranks of one round have no arcs between them.


def assemble(graph: PreparationGraph, rounds: list[Int32s]) -> Hierarchy:
    """Gather the frozen lists of a fully contracted preparation graph, given the nodes of each round."""
    rounds = [nodes for nodes in reversed(rounds) if len(nodes)]
    node = np.concatenate([np.zeros(0, np.int32), *rounds])
    rank = np.empty_like(node)
    rank[node] = np.arange(len(node), dtype=np.int32)
    lists = np.concatenate([node, node + graph.flip]) if graph.flip else node
    first_slot, slots = runs(graph.start[lists], graph.size[lists])
    first = first_slot.astype(np.int32)
    up = Arcs(first[: len(node) + 1], rank[graph.other[slots]], graph.weight[slots], graph.extra_weight[slots])
    down = up._replace(first_out=first[len(node) :]) if graph.flip else up
    halves = np.full((len(slots), 4), NONE, np.int32)
    halves[:, 0] = graph.middle[slots]
    _find_halves(up, down, rank, halves)
    if graph.flip:
        _find_halves(down, up, rank, halves)
    hops = graph.hops[slots]
    halves[:, 3] = np.where(hops > 1, hops[halves[:, 1]], NONE)
    first_of_round = offsets(np.array([len(nodes) for nodes in rounds], np.int64))
    return Hierarchy(rank, node, up, down, hops, halves, first_of_round)


@step
def arc_between(links: Arcs, low: int, high: int) -> int:
    """Return the arc between two ranks, which must exist."""
    arc: int = links.first_out[low]
    while links.head[arc] != high:
        arc += 1
    return arc


@kernel
def _find_halves(links: Arcs, opposite: Arcs, rank: Int32s, halves: Int32s) -> None:
    for low in range(len(rank)):
        for arc in range(links.first_out[low], links.first_out[low + 1]):
            if halves[arc, 0] != NONE:
                middle = rank[halves[arc, 0]]
                halves[arc, 1] = arc_between(opposite, middle, int32(low))
                halves[arc, 2] = arc_between(links, middle, links.head[arc])
