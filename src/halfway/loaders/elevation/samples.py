"""The graph of the points at which roads have a height: the junctions, and evenly spaced points along each edge."""

from typing import NamedTuple

import numpy as np

from halfway.loaders.elevation.structures import ends_by_level, off_ground_edges
from halfway.model.streets import Streets
from halfway.support import geo
from halfway.support.arrays import Floats, Int32s, offsets, row_of_each

SPACING_M = 30.0  # The most between two samples: the cell of the finer worldwide rasters.


class SampleGraph(NamedTuple):
    """Its nodes are the junctions, followed by the samples inside edges. A link joins two that follow each other."""

    first: Int32s  # As in Heights.
    node: Int32s  # By sample.
    node_count: int
    tail: Int32s  # By link, as are the rest.
    head: Int32s
    edge: Int32s
    length_m: Floats  # Never 0.
    junction_count: int  # With those of `ends_by_level`.


def sample_graph(streets: Streets) -> SampleGraph:
    ends = ends_by_level(streets, off_ground_edges(streets))
    junction_count = int(ends.max()) + 1
    links = np.maximum(np.ceil(streets.length_m / SPACING_M), 1).astype(np.int32)
    first = offsets(links + 1).astype(np.int32)
    is_first, is_last = np.zeros((2, first[-1]), np.bool_)
    is_first[first[:-1]] = is_last[first[1:] - 1] = True
    is_inner = ~is_first & ~is_last
    node = np.cumsum(is_inner, dtype=np.int32) + np.int32(junction_count - 1)
    node[is_first], node[is_last] = ends.T
    edge = np.repeat(np.arange(streets.edge_count, dtype=np.int32), links)
    length_m = np.maximum(streets.length_m / links, 0.1)[edge]
    node_count = junction_count + int(is_inner.sum())
    return SampleGraph(first, node, node_count, node[~is_last], node[~is_first], edge, length_m, junction_count)


def node_lat_lon(streets: Streets, graph: SampleGraph) -> tuple[Floats, Floats]:
    """Return where each node is. A junction that no edge touches is at NaN."""
    lat, lon = streets.lat_lon()
    lon = geo.wrap(lon, streets.centre_lon)
    step_m = geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    step_m[streets.first_point[1:-1] - 1] = 1  # From one edge to the next: any gap keeps them apart.
    along_m = np.concatenate([[0], np.cumsum(step_m)])
    start_m, end_m = along_m[streets.first_point[:-1]], along_m[streets.first_point[1:] - 1]
    edge = row_of_each(graph.first)
    spacing_m = (end_m - start_m) / (np.diff(graph.first) - 1)
    sample_m = start_m[edge] + (np.arange(len(edge)) - graph.first[edge]) * spacing_m[edge]
    node_lat, node_lon = np.full((2, graph.node_count), np.nan)
    node_lat[graph.node], node_lon[graph.node] = np.interp(sample_m, along_m, lat), np.interp(sample_m, along_m, lon)
    return node_lat, geo.wrap(node_lon)
