"""Measure how believable routes are, and how often addresses get one.

    python scripts/check_routes.py peers city.osm.pbf peer-routes.csv
    python scripts/check_routes.py trips city.osm.pbf real-trips.csv
    python scripts/check_routes.py addresses city.osm.pbf other.osm.bz2 ...

Both tables have from_lat, from_lon, to_lat and to_lon. The peers' also has osrm_m, osrm_s, valhalla_m and valhalla_s;
that of real trips has driven_m and driven_s. `trips` runs OSRM too. It exits with 1 if a target is missed.

`addresses` routes random pairs of each map's addresses, in each mode. It gives the share routed of all those near a
road, and of those inside the road network: that is, not on an island or a part that the edge of the map cuts off.
"""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import halfway
from halfway.profiles.registry import MODES
from halfway.routing.snapping.grades import DETACHED, weak_components

ADDRESS_PAIRS = 5000
NEAR_M = 100  # An address further than this from every road of the mode lies outside its network.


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
            houses = net._engine.extract.gazetteer.houses
            points = np.column_stack([houses.lat, houses.lon])
            snaps = net._engine.router.snap(houses.lat, houses.lon)
            is_near = snaps.snap_m[:, 0] <= NEAR_M
            is_inside = is_near & ~is_on_an_island(net)[snaps.edge[:, 0]]
            if not is_inside.any():
                print(f"{extract.name}, {mode}: loads, and has no addresses")
                continue
            inside, near = (share_routed(net, points[rows]) for rows in (is_inside, is_near))
            what = f"{extract.name}, {mode}: {is_inside.sum():,} of {len(points):,} inside"
            results.append(report(what, f"{inside:.1%}", f"99% ({near:.1%} of {is_near.sum():,} near)", inside >= 0.99))
    return results


def is_on_an_island(net: halfway.Network) -> np.ndarray:
    """Return for each edge whether no road at all joins it to the main network. Scraps do not count."""
    piece = weak_components(net._engine.extract.streets, net._engine.costs.is_usable)
    main_piece = np.bincount(piece, net._engine.extract.streets.length_m).argmax()
    return (piece != main_piece) & (net._engine.router.roads.snap_index.grade != DETACHED)


def share_routed(net: halfway.Network, points: np.ndarray) -> float:
    origins, destinations = np.random.default_rng(0).choice(points, (2, ADDRESS_PAIRS))
    return (net.route_many(origins, destinations).status == "ok").mean()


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
