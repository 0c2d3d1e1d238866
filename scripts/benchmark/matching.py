"""Measure map matching beside OSRM and FMM. It needs osrm-bindings and ch-router, and so Python 3.12 or later.

python scripts/benchmark/matching.py MAP TRACES [--osrm PREPARED.osrm] [--fmm FOLDER] [--search] [--fixes 10000000]

TRACES has the columns trip, time, lat and lon, in order, with a fix every 15 s. A peer that is not named is left out.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from itertools import product
from pathlib import Path
from typing import ClassVar

import numpy as np
import pandas as pd
import psutil
import shapely

import halfway
from halfway.cli.app import main as run_command
from halfway.network.matching.columns import part_lines
from halfway.network.matching.traces import match_rows
from halfway.support import geo

sys.path.insert(0, str(Path(__file__).parents[1]))
from make_traces import noisy_fixes

KEPT_OF = 4  # One fix a minute.
NEAR_M = 30.0


class Plane:
    """Metres east and north, which is exact enough within a city."""

    def __init__(self, lat: float) -> None:
        self.scale = geo.METRES_PER_DEGREE * np.array([np.cos(np.radians(lat)), 1])

    def fixes(self, trace: np.ndarray) -> np.ndarray:
        """Return where the rows (seconds, lat, lon) of a trace are."""
        return trace[:, :0:-1] * self.scale

    def shape(self, lines: list) -> shapely.MultiLineString:
        return shapely.MultiLineString([np.array(line) * self.scale for line in lines if len(line) > 1])


# Each matcher has `ask`, which is timed, and `lines`, which gives each trace's lon/lat lines from the answer.
class Halfway:
    name, settings, best = "Halfway", (None,), {}

    def __init__(self, net: halfway.Network) -> None:
        self._router = net._engine.router

    def ask(self, traces: list, _setting: None) -> tuple:
        time_s, lat, lon = np.concatenate(traces).T
        trace = np.repeat(np.arange(len(traces)), list(map(len, traces)))
        rows = match_rows(self._router, "drive", trace, lat, lon, time_s, 10.0)
        return rows.trace, part_lines(rows.matched), len(traces)

    def lines(self, answer: tuple) -> list:
        trace, lines, count = answer
        return [[lines[part] for part in np.flatnonzero(trace == number)] for number in range(count)]


class HalfwayByTrace(Halfway):
    name = "Halfway, a call a trace"

    def __init__(self, net: halfway.Network) -> None:
        self._net = net

    def ask(self, traces: list, _setting: None) -> list:
        return [[route.geometry for route in self._net.match(trace[:, 1:], trace[:, 0]).routes] for trace in traces]

    def lines(self, answer: list) -> list:
        return [list(map(shapely.get_coordinates, lines)) for lines in answer]


class Osrm:
    name = "OSRM"
    settings = tuple(product((5.0, 10.0, 15.0), (False, True)))  # The radius, and `tidy`.
    best: ClassVar = {"sparse": (10.0, False), "generated": (10.0, False), "speed": (5.0, False)}

    def __init__(self, prepared: str) -> None:
        import osrm

        self._osrm, self._engine = osrm, osrm.OSRM(storage_config=prepared, use_shared_memory=False)

    def ask(self, traces: list, setting: tuple) -> list:
        answers = []
        for trace in traces:
            request = self._osrm.MatchParameters(
                coordinates=list(map(tuple, trace[:, :0:-1].tolist())),
                timestamps=trace[:, 0].astype(int).tolist(),
                radiuses=[setting[0]] * len(trace),
                tidy=setting[1],
                gaps="ignore",
                geometries="geojson",
                overview="full",
                generate_hints=False,
            )
            try:
                answers.append(self._engine.Match(request))
            except RuntimeError:
                answers.append(None)
        return answers

    def lines(self, answers: list) -> list:
        parts = ([] if answer is None else answer["matchings"] for answer in answers)
        return [[[list(point) for point in part["geometry"]["coordinates"]] for part in own] for own in parts]


class Fmm:
    """FMM on Halfway's own directed edges. Its table holds the shortest paths up to `reach_m`."""

    name = "FMM"
    # Candidates, their radius, the error of a fix, and how far a fix may fall back along an edge.
    settings = tuple(product((8, 16), (50.0, 100.0), (10.0, 20.0, 50.0), (30.0,)))
    best: ClassVar = {
        "sparse": (16, 100.0, 10.0, 30.0),
        "generated": (16, 50.0, 50.0, 30.0),
        "speed": (8, 50.0, 20.0, 30.0),
    }

    def __init__(self, net: halfway.Network, plane: Plane, folder: Path, reach_m: float) -> None:
        import ch_router

        self._fmm, self._plane, self._network = ch_router, plane, ch_router.Network()
        streets, is_open = net._engine.extract.streets, np.isfinite(net._engine.costs.duration_s).ravel()
        points = np.column_stack(streets.lat_lon()[::-1]) * plane.scale
        for key in np.flatnonzero(is_open).tolist():
            edge, order = key >> 1, -1 if key & 1 else 1
            line = points[streets.first_point[edge] : streets.first_point[edge + 1]][::order]
            self._network.add_edge(key, *streets.ends[edge][::order].tolist(), list(map(tuple, line.tolist())))
        self._network.finalize()
        was_prepared, started = any(folder.glob("*")), time.process_time()
        self._matcher = ch_router.FastMapMatch(
            self._network, ch_router.TransitionMode.SHORTEST, reach_m, cache_dir=folder
        )
        seconds, size_mb = time.process_time() - started, sum(path.stat().st_size for path in folder.iterdir()) / 1e6
        print(f"FMM {'loads' if was_prepared else 'prepares'} its table of {size_mb:,.0f} MB in {seconds:.1f} s")

    def ask(self, traces: list, setting: tuple) -> list:
        rows = (np.column_stack([self._plane.fixes(trace), trace[:, 0]]).tolist() for trace in traces)
        return [
            self._matcher.match(self._fmm.Trajectory.from_xyt_tuples(list(map(tuple, own))), *setting) for own in rows
        ]

    def lines(self, answers: list) -> list:
        def line(part: object) -> np.ndarray:
            points = [(point.x, point.y) for step in part.segments for edge in step.edges for point in edge.points]
            return np.reshape(points, (-1, 2)) / self._plane.scale

        return [list(map(line, answer.subtrajectories)) for answer in answers]


def sparse_score(shapes: list, traces: list, plane: Plane) -> tuple[float, float]:
    """Return the share of the dropped fixes that are near their route, and the routes' kilometres."""
    near = []
    for shape, trace in zip(shapes, traces, strict=True):
        dropped = np.delete(plane.fixes(trace), kept_rows(trace), axis=0)
        near.append(shapely.distance(shapely.points(dropped), shape) <= NEAR_M)
    return float(np.concatenate(near).mean()), sum(shape.length for shape in shapes) / 1000


def kept_rows(trace: np.ndarray) -> np.ndarray:
    return np.unique([*range(0, len(trace), KEPT_OF), len(trace) - 1])


def generated_score(shapes: list, truths: list) -> tuple[float, float]:
    """Return the share of the true routes' length that is within a metre of the matched ones, and the converse."""

    def share_within(lines: list, others: list) -> float:
        near = shapely.intersection(lines, shapely.buffer(shapely.simplify(others, 0.1), 1.0, quad_segs=1))
        return shapely.length(near).sum() / sum(shapely.union_all(line).length for line in lines)

    return share_within(truths, shapes), share_within(shapes, truths)


def generated(net: halfway.Network, traces: list, plane: Plane) -> tuple[list, list]:
    """Return a trace with 10 m of noise and its true line for the route between the ends of each real trip."""
    random, made, truths = np.random.default_rng(0), [], []
    for trace in traces:
        start, end = tuple(trace[0, 1:]), tuple(trace[-1, 1:])
        try:
            route = net.route(start, end)
        except halfway.NoAnswerError:
            continue
        if route.distance_m > 1000:
            time_s = np.append(np.arange(0, route.duration_s - 1, 15), route.duration_s)
            made.append(np.column_stack([time_s, noisy_fixes(route, time_s, 10.0, random)]))
            truths.append(plane.shape([route.geometry.coords]))
    return made, truths


def compare(matchers: list, net: halfway.Network, traces: list, plane: Plane, searches: bool) -> None:
    made, truths = generated(net, traces, plane)
    sparse = [trace[kept_rows(trace)] for trace in traces]
    print(f"{len(traces)} real traces of {sum(map(len, traces)):,} fixes; {len(made)} generated routes")
    for matcher in matchers:
        for kind, given in (("sparse", sparse), ("generated", made)):
            for setting in matcher.settings if searches else [matcher.best.get(kind)]:
                shapes = list(map(plane.shape, matcher.lines(matcher.ask(given, setting))))
                if kind == "sparse":
                    words = "{:.2%} of dropped fixes near the route, {:,.0f} km".format(
                        *sparse_score(shapes, traces, plane)
                    )
                else:
                    words = "{:.2%} of the length recovered, {:.2%} right".format(*generated_score(shapes, truths))
                print(f"{matcher.name}, {kind}{f' {setting}' if setting else ''}: {words}", flush=True)
    for matcher in [*matchers, HalfwayByTrace(net)]:
        started = time.process_time()
        matcher.ask(traces, matcher.best.get("speed"))
        print(f"{matcher.name}: {sum(map(len, traces)) / (time.process_time() - started):,.0f} fixes a second")


def learn_speeds(source: str, net: halfway.Network, table: pd.DataFrame, traces: list, folder: Path) -> None:
    """Print the median error in time on every second trip, before and after learning speeds from the others."""
    table[table.groupby("trip", sort=False).ngroup() % 2 == 0].to_csv(half := folder / "half.csv", index=False)
    if run_command(["match", source, str(half), "--observed-speeds", str(speeds := folder / "speeds.csv"), "--quiet"]):
        raise SystemExit("The match failed.")
    tests = [trace for trace in traces[1::2] if len(trace) > 1]
    observed_s = np.array([trace[-1, 0] - trace[0, 0] for trace in tests])
    for name, network in (("Before", net), ("After", net.scenario(traffic=speeds))):
        routed_s = network.route_many([trace[0, 1:] for trace in tests], [trace[-1, 1:] for trace in tests]).duration_s
        parts = pd.concat(network.match(trace[:, 1:], trace[:, 0]).to_gdf() for trace in tests).query(
            "observed_s >= 60"
        )
        for how, errors in (
            ("routed from end to end", routed_s / observed_s),
            ("along the matched route", parts.duration_s / parts.observed_s),
        ):
            print(
                f"{name}, {how}: median error {np.nanmedian(abs(errors - 1)):.1%}, bias {np.nanmedian(errors - 1):+.1%}"
            )


def stream(source: str, table: pd.DataFrame, fix_count: int, folder: Path) -> None:
    """Time the command on copies of the traces, all interleaved, and watch its memory."""
    copies, path = -(-fix_count // len(table)), folder / "many.csv"
    trip = table.groupby("trip", sort=False).ngroup().to_numpy()
    rests = [f",{time},{lat},{lon}\n" for time, lat, lon in table[["time", "lat", "lon"]].itertuples(index=False)]
    with path.open("w") as file:
        file.write("trip,time,lat,lon\n")
        for row in np.random.default_rng(0).permutation(len(table)).tolist():
            file.write(rests[row].join(map(str, range(trip[row] * copies, (trip[row] + 1) * copies))) + rests[row])
    outputs = [
        "-o",
        folder / "routes.csv",
        "--points",
        folder / "fixes.csv",
        "--observed-speeds",
        folder / "speeds.csv",
    ]
    started, peak, seconds = time.perf_counter(), 0, 0.0
    job = psutil.Popen(
        [sys.executable, "-m", "halfway", "match", source, path, *outputs, "-q"], stdout=subprocess.DEVNULL
    )
    while job.status() != psutil.STATUS_ZOMBIE:
        peak, seconds = max(peak, job.memory_info().rss), sum(job.cpu_times()[:2])
        time.sleep(0.05)
    if job.wait():
        raise SystemExit("The match failed.")
    wall_s = time.perf_counter() - started
    print(f"{copies * len(table):,} fixes: {wall_s:.0f} s, {seconds:.0f} s of processor time, peak {peak / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("map")
    parser.add_argument("traces")
    parser.add_argument("--osrm", help="the same map, extracted with OSRM's car profile and contracted")
    parser.add_argument("--fmm", type=Path, help="a folder for FMM's table, which is made if it is not there")
    parser.add_argument("--fmm-reach", type=float, default=2000.0, help="the longest path in that table, in metres")
    parser.add_argument("--search", action="store_true", help="try all the peers' settings, not only their best")
    parser.add_argument("--fixes", type=int, help="only stream a file of so many fixes through the command")
    options = parser.parse_args()

    net, table = halfway.load(options.map), pd.read_csv(options.traces)
    seconds = (pd.to_datetime(table.time, utc=True) - pd.Timestamp(0, tz="UTC")).dt.total_seconds()
    traces = [
        rows[["time", "lat", "lon"]].to_numpy() for _, rows in table.assign(time=seconds).groupby("trip", sort=False)
    ]
    plane, matchers = Plane(table.lat.median()), [Halfway(net)]
    with tempfile.TemporaryDirectory() as folder:
        if options.fixes:
            stream(options.map, table, options.fixes, Path(folder))
            return
        matchers += [Osrm(options.osrm)] if options.osrm else []
        matchers += [Fmm(net, plane, options.fmm, options.fmm_reach)] if options.fmm else []
        compare(matchers, net, traces, plane, options.search)
        learn_speeds(options.map, net, table, traces, Path(folder))


if __name__ == "__main__":
    main()
