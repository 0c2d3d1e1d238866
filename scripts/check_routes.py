"""Measure how believable routes are, and how often addresses get one.

    python scripts/check_routes.py peers city.osm.pbf peer-routes.csv
    python scripts/check_routes.py trips city.osm.pbf real-trips.csv
    python scripts/check_routes.py addresses city.osm.pbf other.osm.bz2 ...

Both tables have from_lat, from_lon, to_lat and to_lon. The peers' also has osrm_m, osrm_s, valhalla_m and valhalla_s;
that of real trips has driven_m and driven_s. `trips` runs OSRM too. It exits with 1 if a target is missed.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import halfway
from halfway.streets import MODES

ADDRESS_PAIRS = 2000
INSIDE_M = 100  # An address further than this from every road of the mode lies outside its network.


def report(what: str, figure: str, target: str, holds: bool) -> bool:
    print(f"{what:52}{figure:>10}   {target:34}{'ok' if holds else 'MISSED'}", flush=True)
    return holds


def ends(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return table[["from_lat", "from_lon"]].to_numpy(), table[["to_lat", "to_lon"]].to_numpy()


def check_peers(extract: Path, table: Path) -> list[bool]:
    peers = pd.read_csv(table)
    ours = halfway.load(extract, cache=False).route_many(*ends(peers))
    routed = (ours.status == "ok").sum()
    near, valhalla_near = (((m / peers.osrm_m - 1).abs() <= 0.1).mean() for m in (ours.distance_m, peers.valhalla_m))
    time_ratio = (ours.duration_s / peers.osrm_s).median()
    return [
        report("trips routed", f"{routed}", f"all {len(peers)}", routed == len(peers)),
        report("within 10% of OSRM's distance", f"{near:.1%}", f"83% (Valhalla: {valhalla_near:.1%})", near >= 0.83),
        report("median time, as a ratio to OSRM's", f"{time_ratio:.2f}", "0.85 to 1.35", 0.85 <= time_ratio <= 1.35),
    ]


def check_trips(extract: Path, table: Path) -> list[bool]:
    from osrm_peer import osrm_trip, prepare_osrm

    real = pd.read_csv(table)
    origins, destinations = ends(real)
    ours = halfway.load(extract, cache=False).route_many(origins, destinations)[["distance_m", "duration_s"]]
    with tempfile.TemporaryDirectory() as folder:
        engine = prepare_osrm(extract, Path(folder))
        theirs = [osrm_trip(engine, tuple(a), tuple(b)) for a, b in zip(origins, destinations, strict=True)]
    driven = real[["driven_m", "driven_s"]].to_numpy()
    (distance, time), (osrm_distance, osrm_time) = (
        np.median(np.nan_to_num(np.abs(np.asarray(answers, float) / driven - 1), nan=np.inf), axis=0)
        for answers in (ours, theirs)
    )
    is_close = distance <= osrm_distance + 0.01
    return [
        report("median error in time", f"{time:.1%}", f"below OSRM's {osrm_time:.1%}", time < osrm_time),
        report("median error in distance", f"{distance:.1%}", f"within a point of {osrm_distance:.1%}", is_close),
    ]


def check_addresses(*extracts: Path) -> list[bool]:
    results = []
    for extract in extracts:
        for mode in MODES:
            net = halfway.load(extract, mode=mode, cache=False)
            houses = net._extract.gazetteer.houses
            points = np.column_stack([houses.lat, houses.lon])
            inside = points[(net.route_many(points, points).origin_snap_m <= INSIDE_M).to_numpy()]
            if len(inside) == 0:
                print(f"{extract.name}, {mode}: loads, and has no addresses")
                continue
            origins, destinations = np.random.default_rng(0).choice(inside, (2, ADDRESS_PAIRS))
            share = (net.route_many(origins, destinations).status == "ok").mean()
            what = f"{extract.name}, {mode}: {len(inside):,} of {len(points):,}"
            results.append(report(what, f"{share:.1%}", "99% of pairs routed", share >= 0.99))
    return results


def main() -> int:
    checks = {"peers": check_peers, "trips": check_trips, "addresses": check_addresses}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("paths", type=Path, nargs="+")
    arguments = parser.parse_args()
    if arguments.check != "addresses" and len(arguments.paths) != 2:
        parser.error(f"{arguments.check} takes a map and a table")
    return 0 if all(checks[arguments.check](*arguments.paths)) else 1


if __name__ == "__main__":
    sys.exit(main())
