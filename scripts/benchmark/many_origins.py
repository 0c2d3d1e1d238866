"""Run `halfway nearest` and `halfway access` on very many origins, here and on Dask, and compare their outputs.

    python scripts/benchmark/many_origins.py region.osm.pbf

It prints each command's time and peak memory, and for Dask the worker's peak too. The map is prepared first, which is
not counted. It needs Linux, and exits 1 if the outputs differ.
"""

import argparse
import filecmp
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import halfway

_WITH_PEAK = """
import sys
from halfway.cli.app import main
code = main()
print(next(line.split()[1] for line in open("/proc/self/status") if line.startswith("VmHWM")))
sys.exit(code)
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("map", help="an extract, or a prepared file")
    parser.add_argument("--origins", type=int, default=1_000_000)
    parser.add_argument("--facilities", type=int, default=10_000)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        tables = write_tables(arguments.map, Path(folder), arguments.origins, arguments.facilities)
        jobs = {"nearest": ["-k", "3"], "access": ["--minutes", "15,30", "--amount", "jobs"]}
        print("| Command | Where | Seconds | Peak MB | The worker's peak MB | Same output |\n|---|---|---|---|---|---|")
        all_same = True
        for command, options in jobs.items():
            words, here, there = (
                [command, arguments.map, *tables, *options],
                f"{folder}/here.csv",
                f"{folder}/there.csv",
            )
            print(f"| `{command}` | Here | {run(*words, '-o', here)} | | |", flush=True)
            local = LocalCluster(
                n_workers=1, threads_per_worker=os.cpu_count(), host="127.0.0.1", dashboard_address=None, memory_limit=0
            )
            with local, Client(local) as client:
                figures = run(*words, "-o", there, "--scheduler", local.scheduler_address)
                (status,) = client.run(Path("/proc/self/status").read_text).values()
            peak_mb = int(status.partition("VmHWM:")[2].split()[0]) / 1000
            all_same &= (same := filecmp.cmp(here, there, shallow=False))
            print(f"| `{command}` | Dask | {figures} | {peak_mb:,.0f} | {'Yes' if same else 'No'} |", flush=True)
    return int(not all_same)


def write_tables(source: str, folder: Path, *counts: int) -> list[Path]:
    """Write tables of points that are each some 20 m from a random point of a road."""
    net, random = halfway.load(source), np.random.default_rng(0)
    net._engine.build_stored_indexes()
    streets, paths = net._engine.extract.streets, [folder / "origins.csv", folder / "facilities.csv"]
    for path, count in zip(paths, counts, strict=True):
        on_roads = np.column_stack(streets.lat_lon(random.integers(len(streets.point_y), size=count)))
        frame = pd.DataFrame((on_roads + random.normal(0, 2e-4, (count, 2))).round(6), columns=["lat", "lon"])
        frame.assign(jobs=random.integers(1, 100, count)).to_csv(path, index_label="id")
    return paths


def run(*words: object) -> str:
    """Run a command, and return its seconds and its peak memory as two cells."""
    start = time.perf_counter()
    command = [sys.executable, "-c", _WITH_PEAK, *map(str, words), "--quiet"]
    peak_kb = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.split()[-1]
    return f"{time.perf_counter() - start:,.1f} | {int(peak_kb) / 1000:,.0f}"


if __name__ == "__main__":
    sys.exit(main())
