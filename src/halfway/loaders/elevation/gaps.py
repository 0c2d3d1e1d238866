"""Where a raster does not give a road's height, as on bridges, in tunnels and in voids, and what stands in for it."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph
from scipy.sparse.linalg import splu

from halfway.loaders.elevation.samples import SampleGraph
from halfway.support.arrays import Bools, Floats, Int32s


def nodes_of(graph: SampleGraph, is_chosen_edge: Bools) -> Bools:
    """Return for each node whether it is on one of these edges, their ends included."""
    is_on, links = np.zeros(graph.node_count, np.bool_), is_chosen_edge[graph.edge]
    is_on[graph.tail[links]] = is_on[graph.head[links]] = True
    return is_on


def distances_m(graph: SampleGraph, is_source: Bools, limit_m: float) -> Floats:
    """Return each node's distance along roads from the nearest source, or infinity beyond the limit."""
    distance_m = np.where(is_source, 0.0, np.inf)
    tail, head = np.concatenate([graph.tail, graph.head]), np.concatenate([graph.head, graph.tail])
    outward = np.flatnonzero(~is_source[head])
    tail, head, length_m = tail[outward], head[outward], graph.length_m[outward % len(graph.tail)]
    is_new = is_source
    while len(links := np.flatnonzero(is_new[tail])):
        reached_m = distance_m[tail[links]] + length_m[links]
        is_better = (reached_m < distance_m[head[links]]) & (reached_m <= limit_m)
        np.minimum.at(distance_m, head[links[is_better]], reached_m[is_better])
        is_new = np.zeros_like(is_source)
        is_new[head[links[is_better]]] = True
    return distance_m


def components(graph: SampleGraph, is_member: Bools) -> Int32s:
    """Return a label for each node, which members share if links between members join them."""
    links = is_member[graph.tail] & is_member[graph.head]
    matrix = _matrix(graph, np.ones(links.sum()), graph.tail[links], graph.head[links])
    label: Int32s = csgraph.connected_components(matrix, directed=False)[1]
    return label


def beside_known(graph: SampleGraph, is_gap: Bools, is_known: Bools) -> Bools:
    """Return the nodes of those gaps that touch a known node."""
    label, touches = components(graph, is_gap), np.zeros(graph.node_count, np.bool_)
    touches[label[graph.tail[is_known[graph.head]]]] = touches[label[graph.head[is_known[graph.tail]]]] = True
    return is_gap & touches[label]


class GapFiller:
    """Harmonic interpolation: an even grade along a chain of edges, and never above or below all the ends of a gap.

    Each gap must touch a known node. Where roads branch, a link of less strength takes more of the climb.
    """

    def __init__(self, graph: SampleGraph, is_gap: Bools, is_known: Bools, strength: Floats) -> None:
        self._gaps, self._known, has_height = np.flatnonzero(is_gap), np.flatnonzero(is_known), is_gap | is_known
        links = (is_gap[graph.tail] | is_gap[graph.head]) & has_height[graph.tail] & has_height[graph.head]
        one_way = _matrix(graph, strength[links] / graph.length_m[links], graph.tail[links], graph.head[links])
        conductance = (one_way + one_way.T)[self._gaps]
        laplacian = sparse.diags_array(conductance.sum(axis=1)) - conductance[:, self._gaps]
        self._to_known = conductance[:, self._known]
        self._factors = splu(laplacian.tocsc(), panel_size=1, relax=1) if len(self._gaps) else None

    def filled(self, values: Floats) -> Floats:
        """Return the values of the known nodes, with those of the gaps interpolated, and NaN elsewhere."""
        result = np.full(len(values), np.nan)
        result[self._known] = values[self._known]
        if self._factors is not None:
            result[self._gaps] = self._factors.solve(self._to_known @ result[self._known])
        return result


def _matrix(graph: SampleGraph, values: Floats, rows: Int32s, columns: Int32s) -> Any:
    return sparse.csr_array((values, (rows, columns)), shape=(graph.node_count, graph.node_count))
