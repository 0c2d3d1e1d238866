"""A verdict on a graph that has no streets: at its nodes' coordinates, or as a diagram."""

import folium
import numpy as np

from halfway.maps.lines import MapLines
from halfway.maps.scene import CanvasLayer, Marker, Symbol, point
from halfway.search.arcs import TOO_FAR, arrange
from halfway.search.dijkstra.searches import costs_from
from halfway.support.arrays import Bools, Floats, Int64s, Ints
from halfway.validation.graph_files import edges_of
from halfway.validation.pages.verdict import GraphGeometry, verdict_map
from halfway.validation.verdict import Verdict

_GREY, _DARK_GREY = "#c9c5bc", "#6b7480"
_MOST_LABELLED_EDGES = 40
_MOST_PLAIN_EDGES = 75_000
_MOST_SPRUNG_NODES = 150
_PIVOTS = 20
_NO_SCALE = "<style>.leaflet-control-scale, .leaflet-control-layers { display: none; }</style>"


def graph_map(verdict: Verdict, lon_lat: Floats | None, *, tiles: str | None = None) -> folium.Map:
    """Draw a verdict with straight edges. Without `lon_lat` for each node, only what joins its two ends is drawn."""
    tail, head, weight = edges_of(verdict.graph)
    at = lon_lat if lon_lat is not None else _diagram(verdict, tail, head)
    is_placed = ~np.isnan(at[:, 0])

    def edges_among(nodes: Bools) -> MapLines:
        kept = nodes[tail] & nodes[head]
        return MapLines.between(at[tail[kept]], at[head[kept]])

    everything = edges_among(is_placed)
    geometry = GraphGeometry(
        line=lambda nodes: at[nodes],
        edges_among=edges_among,
        canvas_layers=[CanvasLayer(everything, _GREY, 1.5)] if len(everything) <= _MOST_PLAIN_EDGES else [],
        markers=_labels(verdict, at, tail, head, weight) if len(everything) <= _MOST_LABELLED_EDGES else [],
        note="A diagram: the graph has no coordinates" * (lon_lat is None),
    )
    page = verdict_map(verdict, geometry, tiles=tiles)
    if lon_lat is None:
        page.get_root().header.add_child(folium.Element(_NO_SCALE))  # type: ignore[attr-defined]
    return page


def _labels(verdict: Verdict, at: Floats, tail: Ints, head: Ints, weight: Int64s) -> list[Marker]:
    """Number the nodes, and write each weight beside its edge: for an arc, near its head."""
    words, is_placed = verdict._wording, ~np.isnan(at[:, 0])
    markers = [
        Marker(point(at[node]), Symbol("square", _DARK_GREY, str(node + words.first_node)), words.node(node))
        for node in np.flatnonzero(is_placed).tolist()
    ]
    share, link = (0.72, "to") if verdict.graph.directed else (0.35, "and")
    for one, other, cost in zip(tail.tolist(), head.tolist(), verdict.graph._cost(weight).tolist(), strict=True):
        if is_placed[one]:
            along = at[other] - at[one]
            beside = at[one] + share * along + 0.06 * np.array([along[1], -along[0]])
            tip = f"{words.node(one)} {link} {words.node(other)}: {words.cost(cost)}"
            markers.append(Marker(point(beside), Symbol("number", text=f"{cost:g}"), tip))
    return markers


def _diagram(verdict: Verdict, tail: Ints, head: Ints) -> Floats:
    """Place nodes so that distances are like hops (Brandes and Pich's pivot scaling). Other components get NaN."""
    count = verdict.graph.node_count
    arcs, _ = arrange(count, np.r_[tail, head], np.r_[head, tail], np.ones(2 * len(tail), np.int64))
    hops = [costs_from(arcs, end)[0] for end in (verdict.source, verdict.target)]
    nodes = np.flatnonzero(np.minimum(*hops) < TOO_FAR)
    hops = [row[nodes] for row in hops]
    while len(hops) < min(_PIVOTS, len(nodes)):
        hops.append(costs_from(arcs, nodes.item(np.min(hops, axis=0).argmax()))[0][nodes])
    table = np.array(hops)
    squares = np.minimum(table, table[table < TOO_FAR].max() + 1).astype(np.float64) ** 2
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    placed = squares.T @ np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1]
    placed /= np.abs(placed).max() or 1
    at: Floats = np.full((count, 2), np.nan)
    at[nodes] = placed
    if len(nodes) <= _MOST_SPRUNG_NODES:
        at[nodes] = _spread(at, nodes, tail, head)
    return at / 2  # Degrees about the equator, where the map's projection is true to shape.


def _spread(at: Floats, nodes: Ints, tail: Ints, head: Ints) -> Floats:
    """Push apart the nodes that are equally far from all pivots, and so at one position."""
    import networkx as nx

    graph = nx.Graph(zip(tail.tolist(), head.tolist(), strict=True))
    graph.add_nodes_from(nodes.tolist())
    nudged = at[nodes] + np.random.default_rng(0).normal(0, 0.02, (len(nodes), 2))
    positions = nx.spring_layout(
        graph.subgraph(nodes.tolist()), pos=dict(zip(nodes.tolist(), nudged, strict=True)), seed=0
    )
    return np.array([positions[node] for node in nodes.tolist()])
