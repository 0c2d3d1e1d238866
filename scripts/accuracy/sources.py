"""Check the other sources on real files.

    python scripts/accuracy/sources.py city.graphml city.osm.pbf [--pairs 1000]

For GraphML, costs between random junctions are compared with OSMnx's shortest paths. For an extract, the undirected
distances between random points are compared with those of its own `to_gdf()`, loaded again directly and through files.
The first may differ by the rounding of each edge of the route to a centimetre or a millisecond, and the second not at
all. Exits with 1 if any pair differs by more.
"""

import argparse
import math
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
import osmnx as ox
import shapely

import halfway

ROUNDING = {"length": 0.005 + 1e-9, "time": 0.0005 + 1e-9}  # Metres or seconds for each edge, and a float's error.
SEED = 0

Comparison = tuple[str, np.ndarray, np.ndarray, np.ndarray]  # A title, our costs, the expected ones, the slack.


def against_osmnx(path: Path, pairs: int) -> Iterator[Comparison]:
    graph = ox.load_graphml(path)
    timed = ox.add_edge_travel_times(ox.add_edge_speeds(graph.copy(), fallback=40))
    undirected = ox.convert.to_undirected(graph)
    projected = ox.project_graph(graph)
    for title, source, theirs, weight, attribute in (
        ("the file, metres", path, graph, "length", "length"),
        ("with travel times, seconds", timed, timed, "time", "travel_time"),
        ("projected, metres", projected, projected, "length", "length"),
        ("undirected, metres", undirected, undirected, "length", "length"),
    ):
        net = halfway.load(source, weight=weight, cache=False)
        nodes = list(theirs)
        tails, heads = np.random.default_rng(SEED).integers(len(nodes), size=(2, pairs))
        routes = [
            ox.shortest_path(theirs, nodes[a], nodes[b], weight=attribute) for a, b in zip(tails, heads, strict=True)
        ]
        expected = np.array([nx.path_weight(theirs, route, attribute) if route else math.inf for route in routes])
        slack = np.array([len(route) - 1 if route else 0 for route in routes]) * ROUNDING[weight]
        yield title, net.graph.costs(tails, heads), expected, slack
        if source is path:
            # Where OSMnx has no path, snapping may move a point off a one-way dead end and find one.
            has_path = np.isfinite(expected)
            spots = np.array([(data["y"], data["x"]) for _, data in graph.nodes(data=True)])
            ours = net.route_many(spots[tails[has_path]], spots[heads[has_path]]).distance_m.to_numpy()
            yield "from coordinates, where OSMnx has a path", ours, expected[has_path], slack[has_path]


def round_trips(path: Path, pairs: int) -> Iterator[Comparison]:
    for mode in ("drive", "bike", "walk"):
        options = {"mode": mode, "weight": "length", "undirected": True, "cache": False}
        net = halfway.load(path, **options)
        edges = net.to_gdf()
        random = np.random.default_rng(SEED)
        points = shapely.get_coordinates(edges.geometry)[:, ::-1]
        origins, destinations = random.choice(points, (2, pairs)) + random.normal(0, 1e-4, (2, pairs, 2))
        expected = net.route_many(origins, destinations).distance_m.to_numpy()
        with tempfile.TemporaryDirectory() as folder:
            files = [Path(folder, f"edges{suffix}") for suffix in (".gpkg", ".geojson")]
            for file in files:
                edges.to_file(file)
            for title, source in [("GeoDataFrame", edges), *((file.suffix, file) for file in files)]:
                again = halfway.load(source, **options).route_many(origins, destinations)
                yield f"{mode}, {title}", again.distance_m.to_numpy(), expected, np.zeros(pairs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("maps", nargs="+", type=Path)
    parser.add_argument("--pairs", type=int, default=1000)
    arguments = parser.parse_args()
    all_agree = True
    for path in arguments.maps:
        print(path.name)
        check = against_osmnx if ".graphml" in path.suffixes else round_trips
        for title, ours, expected, slack in check(path, arguments.pairs):
            both = np.isfinite(ours) & np.isfinite(expected)
            gaps = np.abs(ours[both] - expected[both])
            no_route = int((~np.isfinite(ours) & ~np.isfinite(expected)).sum())
            agreeing = int((gaps <= slack[both]).sum()) + no_route
            all_agree &= agreeing == len(expected)
            print(
                f"  {title:<42}{agreeing:>6} of {len(expected)} agree ({no_route} on no route); "
                f"largest difference {gaps.max(initial=0):.4f}"
            )
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
