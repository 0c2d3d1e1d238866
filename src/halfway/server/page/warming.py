"""Do each kind of the page's work once, so that no request waits for the compiler or for an index."""

from itertools import pairwise

import numpy as np

from halfway.routing.graph.components import joined_components, strong_components
from halfway.search.graph import Graph
from halfway.server.maps import ServedMap
from halfway.server.messages import Query
from halfway.server.page import answers
from halfway.support.geo import in_words_lat_lon

_TRIPS = 12  # Enough that some have alternatives.


def warm_up(served: ServedMap) -> None:
    answers.settings(served, Query({}, {}))
    for mode in served.modes:
        path, streets = {"profile": mode}, served.engine(mode).extract.streets
        lat, lon = streets.lat_lon(np.linspace(0, len(streets.point_x) - 1, _TRIPS + 1).astype(np.int64))
        points = list(map(in_words_lat_lon, lat.tolist(), lon.tolist()))
        name = streets.texts[streets.name.max()][:100]
        answers.suggestions(served, Query(path, {"q": name[:-2]}))
        for origin, destination in (*pairwise(points), (name, f"1 {name}xq"), ("0,0", "qzqzqz qzqzq")):
            answers.route(served, Query(path, {"from": origin, "to": destination}))
    for inbound in "false", "true":
        answers.reach(served, Query(path, {"from": points[0], "minutes": "0.05", "inbound": inbound}))
    _compile_for_scenarios()


def _compile_for_scenarios() -> None:
    """Run on a small grid the kernels that a route which avoids roads needs, and that a prepared map has not run."""
    nodes = np.arange(36, dtype=np.int32).reshape(6, 6)
    tail, head = np.hstack([nodes[:-1], nodes.T[:-1]]).ravel(), np.hstack([nodes[1:], nodes.T[1:]]).ravel()
    strong_components(nodes.size, tail, head)
    joined_components(nodes.size, np.column_stack([tail, head]))
    grid = Graph.from_edges(np.append(tail, head), np.append(head, tail), np.arange(2 * len(tail)) + 1, directed=True)
    grid.shortest_path(0, nodes.size - 1, "dijkstra")
    grid.prepare()
