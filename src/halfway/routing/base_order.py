"""Carry the contraction order of one routing graph over to another graph of the same streets."""

import numpy as np

from halfway.routing.graph.routing_graph import RoutingGraph
from halfway.search.arcs import NONE
from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.support.arrays import Int32s


def order_for(graph: RoutingGraph, base: RoutingGraph, hierarchy: Hierarchy) -> Hierarchy:
    """Return the base's hierarchy with its order renumbered for `graph`. Only the order may be read.

    A node that the base lacks, such as the end of a road that has been opened, is among the least important.
    """
    twin = _twins(graph, base)
    old_rank = np.where(twin == NONE, base.node_count - 1, hierarchy.rank[twin])
    node = np.argsort(old_rank, kind="stable").astype(np.int32)
    rank = np.empty_like(node)
    rank[node] = np.arange(len(node))
    first_of_round = np.unique(np.searchsorted(old_rank[node], hierarchy.first_of_round))
    return hierarchy._replace(rank=rank, node=node, first_of_round=first_of_round)


def _twins(graph: RoutingGraph, base: RoutingGraph) -> Int32s:
    """Return for each node the base's node at the same junction, or at the end of the same directed edge; or NONE."""
    if graph.is_edge_based:
        return base.node_after[graph.node_edge_key]
    twin = np.full(graph.node_count, NONE, np.int32)
    twin[graph.node_after] = base.node_after
    return twin
