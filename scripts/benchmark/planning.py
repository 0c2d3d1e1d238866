"""The contests on a planner's questions. Every contestant has built its index, and is timed from coordinates on.

pandana gets Halfway's own junctions and times, without turns. It answers for every node and then looks the origins up,
since that is its only way.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np
import osrm
import pandana
import pandas as pd
from contest import Contest, hushed, in_words

import halfway

sys.path.append(str(Path(__file__).parents[1]))
from osrm_peer import prepare_osrm

_NEAREST_WITHIN_S = 900  # pandana needs a limit, and is quicker with a low one.


def run_planning(contest: Contest, extract: Path, osrm_files: Path | None, folder: Path) -> None:
    if osrm_files is None:
        (folder / "planning").mkdir()
        engine = prepare_osrm(extract, folder / "planning")
    else:
        engine = osrm.OSRM(storage_config=str(osrm_files), use_shared_memory=False)
    by_car = prepared(extract, "drive")
    nearest(contest, by_car)
    alternatives(contest, by_car, engine)
    tours(contest, by_car, engine)
    access(contest, prepared(extract, "walk"))


def prepared(extract: Path, mode: str) -> halfway.Network:
    net = halfway.load(extract, mode)
    net.prepare()
    return net


def _points(contest: Contest, net: halfway.Network, count: int) -> np.ndarray:
    """Return (lat, lon), each some 20 m from a random point of a road."""
    streets = net._engine.extract.streets
    on_roads = np.column_stack(streets.lat_lon(contest.random.integers(len(streets.point_y), size=count)))
    return on_roads + contest.random.normal(0, 2e-4, (count, 2))


def _pandana_network(net: halfway.Network) -> pandana.Network:
    streets, seconds = net._engine.extract.streets, net._engine.costs.duration_s.T.ravel()
    lat_lon = np.zeros((streets.junction_count, 2))
    tail, head, is_open = streets.ends.T.ravel(), streets.ends.T[::-1].ravel(), np.isfinite(seconds)
    lat_lon[tail] = np.column_stack(streets.lat_lon(np.r_[streets.first_point[:-1], streets.first_point[1:] - 1]))
    arcs = pd.Series(tail[is_open]), pd.Series(head[is_open]), pd.DataFrame({"seconds": seconds[is_open]})
    with hushed():
        return pandana.Network(*_x_y(lat_lon), *arcs, twoway=False)


def _x_y(points: np.ndarray) -> tuple[pd.Series, pd.Series]:
    return pd.Series(points[:, 1]), pd.Series(points[:, 0])


def nearest(contest: Contest, net: halfway.Network) -> None:
    peer = _pandana_network(net)

    def ours(origins: np.ndarray, facilities: np.ndarray) -> np.ndarray:
        found = net.nearest(origins, facilities, 3, within_minutes=_NEAREST_WITHIN_S / 60)
        return found["duration_s"].to_numpy().reshape(-1, 3)

    def theirs(origins: np.ndarray, facilities: np.ndarray) -> None:
        peer.set_pois("facilities", _NEAREST_WITHIN_S, 3, *_x_y(facilities))
        by_node = peer.nearest_pois(_NEAREST_WITHIN_S, "facilities", 3, include_poi_ids=True)
        by_node.loc[peer.get_node_ids(*_x_y(origins))]

    def job() -> tuple[np.ndarray, np.ndarray]:
        return _points(contest, net, 100_000), _points(contest, net, 500)

    origins, facilities = job()
    best = np.sort(net.matrix(origins[:5000], facilities).duration_s)[:, :3]
    found = np.nan_to_num(ours(origins, facilities)[:5000], nan=-1)
    contest.agree("`nearest` and the matrix", found, np.where(best <= _NEAREST_WITHIN_S, best, -1))
    seconds, _ = contest.in_turn(job, ours, theirs)
    contest.score("The 3 nearest of 500 facilities, for 100,000 origins", seconds[0], "pandana", seconds[1], 5)


def access(contest: Contest, net: halfway.Network) -> None:
    peer, minutes = _pandana_network(net), (15, 30)

    def ours(places: np.ndarray, amounts: np.ndarray) -> pd.DataFrame:
        return net.access(places, places, minutes, amounts=amounts)

    def theirs(places: np.ndarray, amounts: np.ndarray) -> None:
        nodes = peer.get_node_ids(*_x_y(places))
        peer.set(nodes, pd.Series(amounts))
        for limit in minutes:
            peer.aggregate(60 * limit, type="sum", decay="flat").loc[nodes]

    places, amounts = _points(contest, net, 20_000), contest.random.integers(1, 100, 20_000).astype(float)
    expected = (net.matrix(places[:300], places).duration_s <= 1800) @ amounts
    found = net.access(places[:300], places, minutes, amounts=amounts)["within_30"].fillna(0)
    contest.agree("`access` and the matrix", found, expected)
    seconds, _ = contest.in_turn(lambda: (places, amounts), ours, theirs, rounds=contest.build_rounds)
    work = "Opportunities within 15 and 30 minutes on foot, among 20,000 places"
    contest.score(work, seconds[0], "pandana", seconds[1], 3)


def alternatives(contest: Contest, net: halfway.Network, engine: osrm.OSRM) -> None:
    def job() -> list[list]:
        pairs = _points(contest, net, 6000).reshape(-1, 2, 2)
        return [pairs[net.route_many(pairs[:, 0], pairs[:, 1])["distance_m"].between(6000, 15_000)][:300].tolist()]

    def ours(pairs: list, count: int = 2) -> list[int]:
        found = (net.alternatives(*pair, count) for pair in pairs)
        return [sum(bool(route.geometry and route.steps) for route in routes) for routes in found]

    def osrm_count(pair: list) -> int:
        options = {"number_of_alternatives": 2, "overview": "full", "steps": True}
        try:
            return len(engine.Route(osrm.RouteParameters(coordinates=[end[::-1] for end in pair], **options))["routes"])
        except RuntimeError:
            return 0

    ours(job()[0][:9])
    # On a contraction hierarchy OSRM gives at most one alternative, however many are asked for.
    seconds, counts = contest.in_turn(job, ours, lambda pairs: list(map(osrm_count, pairs)), partial(ours, count=3))
    each = len(counts[0][0])
    contest.score(
        "A route and one alternative, with geometry and steps", seconds[0] / each, "OSRM", seconds[1] / each, 2
    )
    contest.score("The same, with two alternatives from Halfway", seconds[2] / each, "OSRM", seconds[1] / each, None)
    for name, found in zip(("Halfway", "OSRM", "Halfway, asked for two,"), map(np.concatenate, counts), strict=True):
        share, mean = (found > 1).mean(), found.mean()
        contest.note(
            f"{name} finds an alternative for {share:.0%} of trips of 6 to 15 km, and gives {mean:.2f} routes each."
        )


def tours(contest: Contest, net: halfway.Network, engine: osrm.OSRM) -> None:
    tables = []

    def job(count: int) -> list[np.ndarray]:
        stops = _points(contest, net, 2 * count)
        no_route = np.isnan(duration_s := net.matrix(stops).duration_s)
        rows = np.flatnonzero((no_route | no_route.T).mean(axis=1) < 0.5)[:count]
        tables.append(duration_s[np.ix_(rows, rows)])
        return [stops[rows]]

    def ours(stops: np.ndarray) -> list[int]:
        return net.tour(stops).order

    def theirs(stops: np.ndarray) -> np.ndarray:
        trip = engine.Trip(osrm.TripParameters(coordinates=stops[:, ::-1].tolist()))
        return np.argsort([stop["waypoint_index"] for stop in trip["waypoints"]])

    ours(*job(25))
    tables.clear()
    seconds, orders = contest.in_turn(lambda: job(25), ours, theirs, rounds=4 * contest.rounds)
    contest.score("A tour of 25 stops", seconds[0], "OSRM", seconds[1], None)
    own, peer = (
        np.array([table[order, np.roll(order, -1)].sum() for table, order in zip(tables, found, strict=True)])
        for found in orders
    )
    contest.agree("Halfway's tour is never longer than OSRM's order on the same costs", own <= peer + 1e-6, True)
    contest.note(f"OSRM's orders are {np.mean(peer / own) - 1:.1%} longer on average.")
    for count in (50, 500):
        (taken,), _ = contest.in_turn(lambda count=count: job(count), ours, rounds=contest.build_rounds)
        contest.note(f"A tour of {count} stops takes {in_words(taken, 's')}.")
