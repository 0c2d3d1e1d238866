"""Measure how believable routes are, and how often addresses get one.

    python scripts/accuracy/routes.py peers city.osm.pbf peer-routes.csv
    python scripts/accuracy/routes.py trips city.osm.pbf real-trips.csv [prepared.osrm]
    python scripts/accuracy/routes.py addresses city.osm.pbf other.osm.bz2 ...

Both tables have from_lat, from_lon, to_lat and to_lon. The peers' also has osrm_m, osrm_s, valhalla_m and valhalla_s;
that of real trips has driven_m and driven_s. `trips` runs OSRM too if osrm-bindings is installed, on the prepared file
if one is given. It reports the odd and the even rows apart, to show how much of a difference is chance.

`addresses` routes random pairs of each map's addresses, in each mode. It gives the share routed of all those near a
road, and of those inside the road network: that is, not on an island or a part that the edge of the map cuts off.
"""

import argparse
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

import halfway
from halfway.profiles.registry import MODES
from halfway.routing.snapping.grades import DETACHED, weak_components

ADDRESS_PAIRS = 5000
NEAR_M = 100  # An address further than this from every road of the mode lies outside its network.


def ends(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    return table[["from_lat", "from_lon"]].to_numpy(), table[["to_lat", "to_lon"]].to_numpy()


def check_peers(extract: Path, table: Path) -> None:
    peers = pd.read_csv(table)
    ours = halfway.load(extract, cache=False).route_many(*ends(peers))
    print(f"{(ours.status == 'ok').sum()} of {len(peers)} trips routed")
    answers = {"Halfway": (ours.distance_m, ours.duration_s), "Valhalla": (peers.valhalla_m, peers.valhalla_s)}
    for name, (metres, seconds) in answers.items():
        near, ratio = ((metres / peers.osrm_m - 1).abs() <= 0.1).mean(), (seconds / peers.osrm_s).median()
        print(f"{name:9}{near:.1%} within 10% of OSRM's distance; median time {ratio:.2f} times OSRM's")


def check_trips(extract: Path, table: Path, prepared: Path | None = None) -> None:
    real = pd.read_csv(table)
    ours = halfway.load(extract, cache=False).route_many(*ends(real))
    answers = {"Halfway": ours[["distance_m", "duration_s"]].to_numpy(float)}
    if find_spec("osrm"):
        answers["OSRM"] = osrm_answers(extract, prepared, *ends(real))
    for name, found in answers.items():
        errors = np.nan_to_num(np.abs(found / real[["driven_m", "driven_s"]].to_numpy() - 1), nan=np.inf)
        for rows, part in (("all", errors), ("odd", errors[::2]), ("even", errors[1::2])):
            distance, time = np.median(part, axis=0)
            print(f"{name:9}{rows:5}rows: median error {time:.1%} in time, {distance:.1%} in distance")


def osrm_answers(extract: Path, prepared: Path | None, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    sys.path.append(str(Path(__file__).parents[1]))
    import osrm
    from osrm_peer import osrm_trip, prepare_osrm

    with tempfile.TemporaryDirectory() as folder:
        if prepared is None:
            engine = prepare_osrm(extract, Path(folder))
        else:
            engine = osrm.OSRM(storage_config=str(prepared), use_shared_memory=False)
        return np.array([osrm_trip(engine, tuple(a), tuple(b)) for a, b in zip(origins, destinations, strict=True)])


def check_addresses(*extracts: Path) -> None:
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
            print(
                f"{extract.name}, {mode}: {near:.1%} routed among {is_near.sum():,} addresses near a road, "
                f"{inside:.1%} among {is_inside.sum():,} inside the network"
            )


def is_on_an_island(net: halfway.Network) -> np.ndarray:
    """Return for each edge whether no road at all joins it to the main network. Small components do not count."""
    piece = weak_components(net._engine.extract.streets, net._engine.costs.is_usable)
    main_piece = np.bincount(piece, net._engine.extract.streets.length_m).argmax()
    return (piece != main_piece) & (net._engine.router.roads.snap_index.grade != DETACHED)


def share_routed(net: halfway.Network, points: np.ndarray) -> float:
    origins, destinations = np.random.default_rng(0).choice(points, (2, ADDRESS_PAIRS))
    return (net.route_many(origins, destinations).status == "ok").mean()


def main() -> None:
    checks = {"peers": check_peers, "trips": check_trips, "addresses": check_addresses}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("check", choices=checks)
    parser.add_argument("paths", type=Path, nargs="+")
    arguments = parser.parse_args()
    if arguments.check != "addresses" and not 2 <= len(arguments.paths) <= 2 + (arguments.check == "trips"):
        parser.error(f"{arguments.check} takes a map and a table")
    checks[arguments.check](*arguments.paths)


if __name__ == "__main__":
    main()
