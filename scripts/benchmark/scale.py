"""Measure whole commands on large extracts: `prepare`, then `batch` and `route` on the prepared file.

    python scripts/benchmark/scale.py region.osm.pbf larger.osm.pbf --beside ../other-checkout

Each command is a process of its own with an empty cache, after a run on the sample has compiled its kernels. The table
gives wall time, processor time and peak resident memory, which needs Linux or macOS. A megabyte is 10^6 bytes.
Trips join random points of the roads, or the points of `--points`. The route is the longest of the first 100 trips.
"""

import argparse
import csv
import os
import random
import subprocess
import sys
import tempfile
import time
from itertools import islice
from pathlib import Path
from typing import NamedTuple

THIS_CHECKOUT = Path(__file__).resolve().parents[2]
ENDS = ("from_lat", "from_lon", "to_lat", "to_lon")
# Run in a process of its own, since a child's peak memory is never less than its parent's size.
PRINT_ROAD_POINTS = """
import sys
import numpy as np
from halfway.network.loading import load_engine

streets = load_engine(sys.argv[1]).extract.streets
points = np.random.default_rng(0).integers(len(streets.point_x), size=10_000)
np.savetxt(sys.stdout, np.column_stack(streets.lat_lon(points)), "%.6f", ",", header="lat,lon", comments="")
"""


class Usage(NamedTuple):
    wall_s: float
    processor_s: float
    peak_mb: float

    def __str__(self) -> str:
        return f"{self.wall_s:,.1f} s ({self.processor_s:,.1f} s), {self.peak_mb:,.0f} MB"


class Checkout:
    """Runs the code of one source tree, and keeps its files in a folder."""

    def __init__(self, root: Path, folder: Path) -> None:
        self.source = root / "src" if (root / "src").is_dir() else root
        if not (self.source / "halfway").is_dir():
            sys.exit(f"{root} is not a checkout of Halfway.")
        self.folder = Path(tempfile.mkdtemp(dir=folder))
        self.prepared, self.results = self.folder / "map.halfway", self.folder / "results.csv"

    def python(self, *arguments: object) -> tuple[Usage, str]:
        """Return what a run of Python took, and what it printed."""
        with tempfile.TemporaryDirectory(dir=self.folder) as cache, tempfile.TemporaryFile("w+") as printed:
            environment = os.environ | {"PYTHONPATH": str(self.source.resolve()), "HALFWAY_CACHE_DIR": cache}
            environment.pop("PYTHONDONTWRITEBYTECODE", None)
            command = [sys.executable, *map(str, arguments)]
            start = time.perf_counter()
            process = subprocess.Popen(command, env=environment, stdout=printed)
            _, status, used = os.wait4(process.pid, 0)
            wall_s = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                sys.exit(f"{' '.join(command)} ended with {process.returncode}.")
            printed.seek(0)
            peak_bytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            return Usage(wall_s, used.ru_utime + used.ru_stime, peak_bytes / 1e6), printed.read()

    def halfway(self, *arguments: object) -> Usage:
        return self.python("-m", "halfway", *arguments, "--quiet")[0]


def write_trips(points_csv: str, count: int, target: Path) -> None:
    points = [(row["lat"], row["lon"]) for row in csv.DictReader(points_csv.splitlines())]
    choose = random.Random(0).choice
    with target.open("w", newline="") as file:
        csv.writer(file).writerow(ENDS)
        csv.writer(file).writerows((*choose(points), *choose(points)) for _ in range(count))


def long_trip(results: Path) -> tuple[str, str]:
    with results.open(newline="", encoding="utf-8-sig") as file:
        routed = islice((row for row in csv.DictReader(file) if row["status"] == "ok"), 100)
        row = max(routed, key=lambda row: float(row["distance_m"]))
    return f"{row['from_lat']},{row['from_lon']}", f"{row['to_lat']},{row['to_lon']}"


def measure(checkouts: list[Checkout], extract: Path | str, points: Path | None, trip_count: int) -> dict[str, list]:
    """Return for each piece of work each checkout's Usage, or the size of its file in megabytes."""
    first = checkouts[0]
    rows: dict[str, list] = {"`prepare`": [one.halfway("prepare", extract, "-o", one.prepared) for one in checkouts]}
    rows["The prepared file"] = [one.prepared.stat().st_size / 1e6 for one in checkouts]
    trips = first.folder / "trips.csv"
    points_csv = points.read_text() if points else first.python("-c", PRINT_ROAD_POINTS, first.prepared)[1]
    write_trips(points_csv, trip_count, trips)
    batches = [one.halfway("batch", one.prepared, trips, "-o", one.results) for one in checkouts]
    ends = long_trip(first.results)
    rows["`route`"] = [one.halfway("route", one.prepared, *ends) for one in checkouts]
    return rows | {f"`batch`, {trip_count:,} trips": batches}


def cells(figures: list) -> list[str]:
    """Return the figures as text, and for two checkouts the ratios of the second to the first."""
    ours, theirs = figures[0], figures[-1]
    if isinstance(ours, Usage):
        ratio = f"time {theirs.wall_s / ours.wall_s:.2f}, memory {theirs.peak_mb / ours.peak_mb:.2f}"
        texts = list(map(str, figures))
    else:
        ratio, texts = f"{theirs / ours:.2f}", [f"{size:,.0f} MB" for size in figures]
    return [*texts, ratio] if len(figures) > 1 else texts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("extracts", type=Path, nargs="+")
    parser.add_argument("--points", type=Path, nargs="+", help="for each extract, a CSV file with `lat` and `lon`")
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT", help="another source tree to measure in turn")
    parser.add_argument("--trips", type=int, default=100_000)
    arguments = parser.parse_args()
    if arguments.points and len(arguments.points) != len(arguments.extracts):
        parser.error("give one file of points for each extract")

    with tempfile.TemporaryDirectory() as folder:
        checkouts = [Checkout(root, Path(folder)) for root in (THIS_CHECKOUT, arguments.beside) if root]
        measure(checkouts, "sample", None, arguments.trips)
        heads = ["Extract", "Work", "This checkout", *(["The other", "The other / this"] if arguments.beside else [])]
        print("|", " | ".join(heads), "|\n" + "|---" * len(heads) + "|")
        for number, extract in enumerate(arguments.extracts):
            points = arguments.points[number] if arguments.points else None
            for work, figures in measure(checkouts, extract, points, arguments.trips).items():
                print("|", " | ".join([extract.name, work, *cells(figures)]), "|", flush=True)


if __name__ == "__main__":
    main()
