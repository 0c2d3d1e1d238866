"""Run Halfway and its peers in turn on the same work, and print medians and ratios.

    python scripts/benchmark --dimacs USA-road-t.NY.gr.gz USA-road-d.NY.co.gz --osm porto.osm.pbf

The peers are the dependency group `peers`, on Python 3.12 or later. The script needs Linux, where it can hold every
contestant to the same cores. The graph must be strongly connected, as those of DIMACS are.
It exits 1 if answers disagree, and 3 if a ratio misses its target.
"""

import argparse
import os
import platform
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--dimacs", type=Path, nargs=2, metavar=("ARCS", "COORDINATES"))
    parser.add_argument("--osm", type=Path, metavar="EXTRACT")
    parser.add_argument("--scenarios", type=Path, metavar="EXTRACT")
    parser.add_argument("--planning", type=Path, metavar="EXTRACT", help="nearest, access, alternatives and tours")
    parser.add_argument("--serving", type=Path, metavar="EXTRACT", help="halfway serve against osrm-routed")
    parser.add_argument(
        "--osrm", type=Path, metavar="MAP.osrm", help="for --planning and --serving: OSRM's files, if prepared already"
    )
    parser.add_argument("--threads", type=int, default=1, help="cores for every contestant (default: 1)")
    parser.add_argument("--rounds", type=int, default=5, help="of queries; builds are repeated half as often")
    parser.add_argument("--build-rounds", type=int, default=0, help="of builds, if not half of --rounds")
    arguments = parser.parse_args()
    if not (arguments.dimacs or arguments.osm or arguments.scenarios or arguments.planning or arguments.serving):
        parser.error("give one or more of --dimacs, --osm, --scenarios, --planning and --serving")

    cores = sorted(os.sched_getaffinity(0))[: arguments.threads]
    os.sched_setaffinity(0, cores)
    os.environ["OMP_NUM_THREADS"] = str(len(cores))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    # Only now, since thread pools are sized as their libraries are imported.
    from contest import Contest

    print(f"{processor()}, {len(cores)} of {os.cpu_count()} cores, Python {platform.python_version()}\n")
    contest = Contest(len(cores), arguments.rounds, arguments.build_rounds)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["HALFWAY_CACHE_DIR"] = str(Path(folder, "cache"))
        if arguments.osm:
            from on_a_map import run_on_a_map

            run_on_a_map(contest, arguments.osm, Path(folder))
        if arguments.scenarios:
            from scenarios import run_scenarios

            run_scenarios(contest, arguments.scenarios, Path(folder), with_osrm=find_spec("osrm") is not None)
        if arguments.planning:
            from planning import run_planning

            run_planning(contest, arguments.planning, arguments.osrm, Path(folder))
        if arguments.serving:
            from serving import run_serving

            with contest.on_cores(max(arguments.threads, 2)):  # The client needs a share of a core too.
                run_serving(contest, arguments.serving, arguments.osrm, Path(folder))
        if arguments.dimacs:
            from on_a_graph import run_on_a_graph

            run_on_a_graph(contest, *arguments.dimacs)
    return contest.conclude()


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


sys.exit(main())
