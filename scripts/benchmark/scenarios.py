"""The contests of scenarios, for cars: a first route, a matrix under new speeds, and memory."""

import gc
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import shapely
from contest import Contest, allocated_bytes, in_words

import halfway
from halfway.model.streets import Streets

ROADS_WITH_NEW_SPEEDS = MATRIX_SIZE = 1000
HELD = 10


def run_scenarios(contest: Contest, extract: Path, folder: Path, *, with_osrm: bool = True) -> None:
    warm = halfway.load("sample", cache=False)
    warm.prepare()  # Compiling is no part of any contest.
    net = halfway.load(extract, cache=False)
    streets = net._engine.extract.streets

    def points(count: int) -> np.ndarray:
        on_roads = np.column_stack(streets.lat_lon(contest.random.integers(len(streets.point_y), size=count)))
        return on_roads + contest.random.normal(0, 2e-4, (count, 2))

    _first_route(contest, net, extract, points)
    _memory(contest, net, extract, points)
    net.prepare()
    _new_speeds(contest, net, points, folder, _OsrmUpdates(extract, folder) if with_osrm else None)


def _some_ways(contest: Contest, streets: Streets, count: int) -> np.ndarray:
    ways = np.unique(streets.osm_id)
    return contest.random.choice(ways, min(count, len(ways) // 2), replace=False)


def _route(net: halfway.Network, ends: np.ndarray) -> None:
    """Route between the first two of the ends that are linked."""
    for origin, destination in ends.reshape(-1, 2, 2).tolist():
        try:
            assert net.route(origin, destination).steps
        except halfway.NoAnswerError:
            continue
        return


def _first_route(contest: Contest, net: halfway.Network, extract: Path, points) -> None:
    streets = net._engine.extract.streets
    kinds = {
        "ten ways closed": lambda: {"close": _some_ways(contest, streets, 10)},
        "a flood": lambda: {"close": shapely.Point(points(1)[0, ::-1]).buffer(0.003)},
        "tolls and tunnels avoided": lambda: {"avoid": ["toll", "tunnel"]},
        "a van at an hour": lambda: {"vehicle": {"height_m": 2.8, "weight_t": 3.5}, "at": "2027-03-02 08:15"},
    }
    for kind, changes in kinds.items():
        _route(net.scenario(**changes()), points(8))
        seconds, _ = contest.in_turn(
            lambda changes=changes: (changes(), points(8)),
            lambda given, ends: _route(net.scenario(**given), ends),
            lambda _given, ends: _route(halfway.load(extract, cache=False), ends),
        )
        contest.score(f"Scenario: to a first route, with {kind}", seconds[0], "loading again", seconds[1], 4)


def _memory(contest: Contest, net: halfway.Network, extract: Path, points) -> None:
    """Count what ten more of each hold, once each has answered a route."""

    def held_bytes(make) -> int:
        gc.collect()
        before = allocated_bytes()
        nets = [make() for _ in range(HELD)]
        for own in nets:
            _route(own, points(8))
        gc.collect()
        return allocated_bytes() - before

    streets = net._engine.extract.streets
    ours = held_bytes(lambda: net.scenario(close=_some_ways(contest, streets, 10)))
    theirs = held_bytes(lambda: halfway.load(extract, cache=False))
    contest.score("Ten scenarios held at once, without indexes", ours, "ten networks", theirs, 2, "B")


def _new_speeds(contest: Contest, net: halfway.Network, points, folder: Path, osrm: "_OsrmUpdates | None") -> None:
    streets = net._engine.extract.streets

    def job() -> tuple[Path, np.ndarray, np.ndarray]:
        return _speed_file(contest, streets, folder / "speeds.csv"), points(MATRIX_SIZE), points(MATRIX_SIZE)

    def ours(speeds: Path, origins: np.ndarray, destinations: np.ndarray) -> None:
        net.scenario(traffic=speeds).matrix(origins, destinations)

    ours(*job())
    work = f"From new speeds for {ROADS_WITH_NEW_SPEEDS:,} roads to a {MATRIX_SIZE:,} x {MATRIX_SIZE:,} matrix"
    if osrm is None:
        contest.note(f"{work}: {in_words(contest.in_turn(job, ours)[0][0], 's')}.")
        return
    seconds, _ = contest.in_turn(job, ours, osrm.by_customizing, osrm.by_contracting, rounds=contest.build_rounds)
    (quicker_s, quicker), (slower_s, slower) = sorted(zip(seconds[1:], ("customize", "contract"), strict=True))
    contest.score(work, seconds[0], f"`osrm-{quicker}`", quicker_s, 2)
    contest.score("The same", seconds[0], f"`osrm-{slower}`", slower_s, None)


def _speed_file(contest: Contest, streets: Streets, path: Path) -> Path:
    """Write a random speed for each of some ways, in OSRM's layout: a row for each segment and direction."""
    ways = np.sort(_some_ways(contest, streets, ROADS_WITH_NEW_SPEEDS))
    speed_kmh, node_id = contest.random.integers(5, 60, len(ways)), streets.point_osm_id()
    with path.open("w") as file:
        for edge in np.flatnonzero(np.isin(streets.osm_id, ways)):
            kmh = speed_kmh[np.searchsorted(ways, streets.osm_id[edge])]
            for point in range(streets.first_point[edge], streets.first_point[edge + 1] - 1):
                one, other = node_id[point : point + 2]
                file.write(f"{one},{other},{kmh}\n{other},{one},{kmh}\n")
    return path


class _OsrmUpdates:
    """OSRM's two ways from a speed file to a table. Extracting and partitioning are done beforehand."""

    def __init__(self, extract: Path, folder: Path) -> None:
        import osrm

        self._osrm = osrm
        self._maps = {algorithm: folder / f"osrm-{algorithm}" / "map.osrm" for algorithm in ("CH", "MLD")}
        self._maps["CH"].parent.mkdir(parents=True)
        copy = shutil.copyfile(extract, self._maps["CH"].with_suffix(".osm.pbf"))
        self._run("extract", "-p", Path(osrm.__file__).parent / "share" / "profiles" / "car.lua", copy)
        shutil.copytree(self._maps["CH"].parent, self._maps["MLD"].parent)
        self._run("partition", self._maps["MLD"])

    def by_customizing(self, speeds: Path, origins: np.ndarray, destinations: np.ndarray) -> None:
        self._run("customize", self._maps["MLD"], "--segment-speed-file", speeds)
        self._table("MLD", origins, destinations)

    def by_contracting(self, speeds: Path, origins: np.ndarray, destinations: np.ndarray) -> None:
        self._run("contract", self._maps["CH"], "--segment-speed-file", speeds)
        self._table("CH", origins, destinations)

    def _table(self, algorithm: str, origins: np.ndarray, destinations: np.ndarray) -> None:
        osrm = self._osrm
        engine = osrm.OSRM(storage_config=str(self._maps[algorithm]), algorithm=algorithm, use_shared_memory=False)
        lon_lat = [(lon, lat) for lat, lon in [*origins.tolist(), *destinations.tolist()]]
        rows, columns = list(range(len(origins))), list(range(len(origins), len(lon_lat)))
        wanted = ["duration", "distance"]
        engine.Table(osrm.TableParameters(coordinates=lon_lat, sources=rows, destinations=columns, annotations=wanted))

    def _run(self, *arguments: object) -> None:
        subprocess.run([sys.executable, "-m", "osrm", *map(str, arguments)], check=True, capture_output=True)
