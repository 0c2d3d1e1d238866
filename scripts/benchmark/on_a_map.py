"""The contests on an OpenStreetMap extract, for cars. Each router has its own road rules, so answers only compare."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import osmium
import osrm
from contest import Contest, array_bytes, in_words, python
from valhalla_peer import Valhalla

import halfway

sys.path.append(str(Path(__file__).parents[1]))
from osrm_peer import prepare_osrm

_NOT_FOR_CARS = {"bridleway", "construction", "cycleway", "footway", "path", "pedestrian", "proposed", "steps"}
_PEAK = "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"
_HALFWAY_ROUTE = f"""
import sys, halfway
route = halfway.load(sys.argv[1], cache=False).route(*sys.argv[2:])
assert route.geometry and route.steps
{_PEAK}
"""
_OSMNX_ROUTE = f"""
import sys, numpy, osmnx
graph = osmnx.add_edge_travel_times(osmnx.add_edge_speeds(osmnx.graph_from_xml(sys.argv[1]), fallback=30))
nodes, lat, lon = zip(*((node, data["y"], data["x"]) for node, data in graph.nodes(data=True)))
gaps = (osmnx.distance.great_circle(*eval(end), numpy.array(lat), numpy.array(lon)) for end in sys.argv[2:])
osmnx.shortest_path(graph, *(nodes[gap.argmin()] for gap in gaps), weight="travel_time")
{_PEAK}
"""


def run_on_a_map(contest: Contest, extract: Path, folder: Path) -> None:
    net = halfway.load(extract, cache=False)
    streets = net._engine.extract.streets

    def points(count: int) -> np.ndarray:
        """Return distinct (lat, lon), each some 20 m from a random point of a road."""
        rows = contest.random.integers(len(streets.point_y), size=count)
        on_roads = np.column_stack(streets.lat_lon(rows))
        return on_roads + contest.random.normal(0, 2e-4, (count, 2))

    ends = [f"{lat:.6f},{lon:.6f}" for lat, lon in points(2)]
    _from_a_new_process(contest, extract, folder, ends)
    net, engine, valhalla = _preparing(contest, extract, folder)
    _routes(contest, net, engine, valhalla, points)
    _tables(contest, net, engine, valhalla, points)


def _roads_as_xml(extract: Path, xml: Path) -> Path:
    """OSMnx reads only XML, makes a road of every way, and fails on a clipped one. It is not charged for this."""
    ways = osmium.FileProcessor(extract).with_locations().with_filter(osmium.filter.EntityFilter(osmium.osm.WAY))
    with osmium.BackReferenceWriter(xml, extract, remove_tags=False) as writer:
        for way in ways.with_filter(osmium.filter.KeyFilter("highway")):
            if way.tags["highway"] not in _NOT_FOR_CARS and all(node.location.valid() for node in way.nodes):
                writer.add(way)
    return xml


def _from_a_new_process(contest: Contest, extract: Path, folder: Path, ends: list[str]) -> None:
    xml = _roads_as_xml(extract, folder / "map.osm")
    route = "-m", "halfway", "route", "--quiet", extract, *ends
    python(*route)  # Compiles, and fills the cache.
    runs = (lambda: python("-c", _HALFWAY_ROUTE, extract, *ends)), (lambda: python("-c", _OSMNX_ROUTE, xml, *ends))
    seconds, peaks_kb = contest.in_turn(tuple, *runs, rounds=contest.build_rounds)
    ours, theirs = np.median(np.array(peaks_kb, float), axis=1) * 1024
    contest.score("Map: from the file to a first route", seconds[0], "OSMnx", seconds[1], 15)
    contest.score("The peak of memory for that", ours, "OSMnx", theirs, 4, "B")

    commands = ("-c", "import osmnx"), route, (*route, "-o", folder / "route.html"), ("-m", "halfway", "--help")
    seconds, _ = contest.in_turn(tuple, *(lambda words=words: python(*words) for words in commands))
    contest.score("`halfway route` on a cached map", seconds[1], "`import osmnx`", seconds[0], 1)
    contest.score("The same, writing the HTML map", seconds[2], "`import osmnx`", seconds[0], None)
    contest.score("`halfway --help`", seconds[3], "`import osmnx`", seconds[0], 5)


def _preparing(contest: Contest, extract: Path, folder: Path) -> tuple[halfway.Network, osrm.OSRM, Valhalla]:
    def prepare_halfway(_scratch: Path, source: Path | str = extract) -> halfway.Network:
        net = halfway.load(source, cache=False)
        net.prepare()
        net.save(folder / "map.halfway")
        return net

    def prepare_peer(scratch: Path) -> tuple[osrm.OSRM, int]:
        return prepare_osrm(extract, scratch), sum(file.stat().st_size for file in scratch.glob("*.osrm*"))

    def prepare_valhalla(scratch: Path) -> Valhalla:
        return Valhalla(extract, scratch, contest.threads)

    prepare_halfway(folder, "sample")  # Compiling is no part of a build.
    seconds, (nets, engines, valhallas) = contest.in_turn(
        lambda: [Path(tempfile.mkdtemp(dir=folder))],
        prepare_halfway,
        prepare_peer,
        prepare_valhalla,
        rounds=contest.build_rounds,
    )
    contest.score("From the file to fully prepared", seconds[0], "OSRM", seconds[1], 3)
    contest.score("The same", seconds[0], "Valhalla", seconds[2], None)
    net, (engine, osrm_bytes), valhalla = nets[-1], engines[-1], valhallas[-1]
    file_bytes = (folder / "map.halfway").stat().st_size
    contest.score("The prepared file", file_bytes, "OSRM", osrm_bytes, 1, "B")
    contest.score("The same", file_bytes, "Valhalla", valhalla.size_bytes, None, "B")
    contest.note(f"Halfway's labels take {in_words(array_bytes(net.graph._searcher.index.labels), 'B')} of memory.")
    return net, engine, valhalla


def _routes(contest: Contest, net: halfway.Network, engine: osrm.OSRM, valhalla: Valhalla, points) -> None:
    def osrm_route(pair: list, **options) -> float:
        try:
            route = engine.Route(osrm.RouteParameters(coordinates=[(lon, lat) for lat, lon in pair], **options))
        except RuntimeError:
            return np.nan
        return route["routes"][0]["distance"]

    def osrm_pairs(pairs: np.ndarray) -> list[float]:
        return [osrm_route(pair, overview="false") for pair in pairs.tolist()]

    def osrm_routes(pairs: np.ndarray) -> list[float]:
        return [osrm_route(pair, overview="full", steps=True) for pair in pairs.tolist()]

    def halfway_pairs(pairs: np.ndarray) -> np.ndarray:
        return net.route_many(pairs[:, 0], pairs[:, 1])["distance_m"].to_numpy()

    def halfway_routes(pairs: np.ndarray) -> None:
        for origin, destination in pairs.tolist():
            try:
                route = net.route(origin, destination)
            except halfway.NoAnswerError:
                continue
            assert route.geometry is not None
            assert route.steps

    def pairs(count: int):
        return lambda: [points(2 * count).reshape(count, 2, 2)]

    halfway_pairs(*pairs(9)()), halfway_routes(*pairs(9)())
    count = 20_000
    with contest.spread(osrm_pairs) as peer:
        seconds, (ours, theirs) = contest.in_turn(pairs(count), halfway_pairs, peer)
    contest.score(f"{count:,} coordinate pairs, a pair", seconds[0] / count, "OSRM", seconds[1] / count, 120)
    close = np.isclose(ours, theirs, rtol=0.1).mean()
    contest.note(f"Halfway routes {np.isfinite(ours).mean():.1%} of pairs, {close:.1%} within 10% of OSRM's length.")

    count = 1000
    seconds, _ = contest.in_turn(pairs(count), halfway_routes, osrm_routes)
    contest.score("One route with geometry and steps", seconds[0] / count, "OSRM", seconds[1] / count, 6)
    count = 100
    seconds, _ = contest.in_turn(pairs(count), halfway_routes, valhalla.routes)
    contest.score("The same", seconds[0] / count, "Valhalla", seconds[1] / count, None)


def _tables(contest: Contest, net: halfway.Network, engine: osrm.OSRM, valhalla: Valhalla, points) -> None:
    def osrm_table(origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
        lon_lat = [(lon, lat) for lat, lon in [*origins.tolist(), *destinations.tolist()]]
        rows, columns = list(range(len(origins))), list(range(len(origins), len(lon_lat)))
        wanted = ["duration", "distance"]
        engine.Table(osrm.TableParameters(coordinates=lon_lat, sources=rows, destinations=columns, annotations=wanted))
        return np.zeros(0)  # OSRM is not charged for turning its answer into arrays.

    def halfway_table(origins: np.ndarray, destinations: np.ndarray) -> None:
        net.matrix(origins, destinations)  # Dropped like OSRM's, so that both may use their memory again.

    halfway_table(points(9), points(9))
    seconds, _ = contest.in_turn(
        lambda: (points(100), points(100)), net.matrix, valhalla.matrix, rounds=contest.build_rounds
    )
    contest.score("100 x 100 times and distances", seconds[0], "Valhalla", seconds[1], None)

    for threads, target in ((1, 5), (2, 10)):
        with contest.on_cores(threads), contest.spread(osrm_table) as peer:
            seconds, _ = contest.in_turn(lambda: (points(1000), points(1000)), halfway_table, peer)
        work = f"1,000 x 1,000 times and distances, on {threads} thread{'s' * (threads > 1)}"
        contest.score(work, seconds[0], "OSRM", seconds[1], target)
