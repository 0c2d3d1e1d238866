"""Time `halfway batch` on a large CSV, beside pandas merely reading that input and writing that output.

    python scripts/benchmark/tables.py city.osm.pbf
    python scripts/benchmark/tables.py region.osm.pbf --rows 100000 --times 0

Halfway's time is the whole command's, start-up included; pandas' is its two calls alone. It also prints what
`route_many` costs beyond the router. Needs Linux or macOS.
"""

import argparse
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from timeit import repeat
from typing import NamedTuple

SCATTER_DEGREES = 0.0003  # About 30 m from a road.
ROWS_AT_ONCE = 1_000_000


class Run(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_trips(prepared: Path, path: Path, rows: int) -> None:
    """Write random pairs of points near roads. With six decimals, no pair comes twice."""
    import numpy as np
    import pyarrow as pa
    import shapely

    import halfway
    from halfway.tables.write.writer import table_writer

    lon_lat = shapely.get_coordinates(halfway.load(prepared).to_gdf().geometry.to_numpy())
    random = np.random.default_rng(rows)
    with table_writer(path) as write:
        for start in range(0, rows, ROWS_AT_ONCE):
            count = min(ROWS_AT_ONCE, rows - start)
            columns = {"id": np.arange(start, start + count)}
            for end in ("from", "to"):
                points = (random.choice(lon_lat, count) + random.normal(0, SCATTER_DEGREES, (count, 2))).round(6)
                columns |= {f"{end}_lat": points[:, 1], f"{end}_lon": points[:, 0]}
            write(pa.record_batch(columns))


def time_pandas(trips: Path, routed: Path) -> float:
    import pandas as pd

    answers = pd.read_csv(routed, low_memory=False)
    start = time.perf_counter()
    pd.read_csv(trips)
    answers.to_csv(routed.with_name("pandas.csv"), index=False)
    return time.perf_counter() - start


def overhead_us_a_pair(prepared: Path, trips: Path) -> float:
    """Return the processor time of `route_many` on coordinates, with a router that repeats its earlier answers."""
    import pandas as pd

    import halfway

    net, table = halfway.load(prepared), pd.read_csv(trips, nrows=20_000)
    ends = [table[[f"{end}_lat", f"{end}_lon"]].to_numpy() for end in ("from", "to")]
    router = net._engine.router
    snaps = [router.snap(*points.T) for points in ends]
    answers, replay = router.pairs(*snaps), cycle(snaps)
    router.snap, router.pairs = lambda *_: next(replay), lambda *_: answers
    seconds = repeat(lambda: net.route_many(*ends), timer=time.process_time, number=1, repeat=31)
    return median(seconds) / len(table) * 1e6


def run_halfway(*arguments: object) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, "-m", "halfway", *map(str, arguments), "--quiet"])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"halfway {arguments[0]} failed.")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("map", type=Path)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument(
        "--times", type=int, default=10, help="how many times as many rows the large run has; 0 skips it"
    )
    options = parser.parse_args()

    # A child's peak memory starts at its parent's, so all else runs in a process of its own.
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as aside:
        prepared, trips, routed = (Path(folder, name) for name in ("map.halfway", "trips.csv", "routed.csv"))
        run_halfway("prepare", options.map, "-o", prepared)

        def batch(rows: int) -> Run:
            aside.submit(write_trips, prepared, trips, rows).result()
            run = run_halfway("batch", prepared, trips, "-o", routed)
            print(f"  {run.seconds:.1f} s, {run.cpu_seconds:.1f} s of CPU, {run.megabytes:,.0f} MB")
            return run

        batch(options.rows // 10)  # Compiles the kernels.
        small = batch(options.rows)
        pandas_s = aside.submit(time_pandas, trips, routed).result()
        print(f"pandas reads and writes in {pandas_s:.1f} s. Halfway takes {small.seconds / pandas_s:.2f} times that.")
        overhead_us = aside.submit(overhead_us_a_pair, prepared, trips).result()
        print(f"route_many takes {overhead_us:.2f} µs a pair beyond the router.")
        if options.times:
            large = batch(options.rows * options.times)
            print(
                f"{options.times} times the rows take {large.seconds / small.seconds:.1f} times the time "
                f"and {large.megabytes / small.megabytes:.2f} times the memory."
            )


if __name__ == "__main__":
    main()
