"""The contests between `halfway serve` and `osrm-routed`, and a long mixed load on the first.

Both servers and the one client share the run's cores. The client keeps one request under way on each connection.
"""

import asyncio
import re
import sys
import time
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import orjson
import uvloop
from contest import Contest, in_words

import halfway

sys.path.append(str(Path(__file__).parents[1]))

from servers import Running, halfway_server, in_a_url, near_roads, osrm_server

_CONNECTIONS, _MIXED_CONNECTIONS = 8, 32
_MIXED_REQUESTS, _DISTINCT_REQUESTS = 100_000, 5000
_LENGTH = re.compile(rb"(?i)content-length: *(\d+)")
# Each breaks a request that was sound.
_DAMAGES = (
    lambda path: path.replace(",", ",x", 1),
    lambda path: path.replace("/v1/", "/v9/"),
    lambda path: path.replace("/driving/", "/boat/"),
    lambda path: path.replace("/driving/", "/driving/999,0;"),
    lambda path: path.replace("/driving/", "/driving/polyline(%ff"),
    lambda path: path + "&nonsense=%00",
    lambda path: path + "&bearings=" + ";" * 999,
    lambda path: path + "&exclude=../roads",
    lambda path: path + "&hints=" + "a" * 70_000,
    lambda path: path + "&a space",
    lambda path: path[:12],
)

Check = Callable[[dict], bool]


def run_serving(contest: Contest, extract: Path, prepared: Path | None, folder: Path) -> None:
    if prepared is None:
        from osrm_peer import prepare_osrm

        prepare_osrm(extract, folder)
    net = halfway.load(extract)
    net.prepare()
    servers = (
        halfway_server(extract, "--workers", str(contest.threads)),
        osrm_server(prepared or folder / "map.osrm", contest.threads),
    )
    with servers[0] as ours, servers[1] as theirs:
        for work, count, size, path, target in (
            ("Served: a route without steps", 3000, 2, "/route/v1/driving/{}", 1),
            (
                "Served: a route with steps and full geometry",
                2000,
                2,
                "/route/v1/driving/{}?steps=true&overview=full",
                1,
            ),
            ("Served: a 100 x 100 table", 100, 100, "/table/v1/driving/{}?annotations=duration,distance", 3),
        ):

            def make_job(count=count, size=size, path=path):
                return ([path.format(in_a_url(near_roads(net, contest.random, size))) for _ in range(count)],)

            askers = (lambda paths, server=server: _statuses(server, paths) for server in (ours, theirs))
            seconds, statuses = contest.in_turn(make_job, *askers)
            contest.score(work, seconds[0] / count, "OSRM", seconds[1] / count, target)
            answered = (sum(rounds, Counter())[200] / (count * len(rounds)) for rounds in statuses)
            contest.note(
                f"{work}: {count / seconds[0]:,.0f} a second against {count / seconds[1]:,.0f}; "
                "{:.1%} and {:.1%} were answered.".format(*answered)
            )
        _beside_a_large_table(contest, net, ours)
        _mixed_load(contest, net, ours)


def _statuses(server: Running, paths: list[str]) -> Counter:
    statuses = Counter()
    uvloop.run(_load(server, paths, _CONNECTIONS, lambda _path, status, _body: statuses.update([status])))
    return statuses


async def _load(server: Running, paths: Iterable[str], connections: int, on_reply: Callable) -> None:
    waiting = iter(paths)

    async def converse() -> None:
        writer = None
        for path in waiting:
            if writer is None:
                reader, writer = await asyncio.open_connection("127.0.0.1", server.port, limit=1 << 22)
            writer.write(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            head = await reader.readuntil(b"\r\n\r\n")
            on_reply(path, int(head[9:12]), await reader.readexactly(int(_LENGTH.search(head)[1])))
            if b"connection: close" in head.lower():
                writer.close()
                writer = None
        if writer is not None:
            writer.close()

    await asyncio.gather(*(converse() for _ in range(connections)))


def _beside_a_large_table(contest: Contest, net: halfway.Network, server: Running) -> None:
    table = f"/table/v1/driving/{in_a_url(near_roads(net, contest.random, 2000))}?annotations=duration,distance"
    tables, replied_at = [], []

    def routes():
        while len(tables) < 3:
            yield f"/route/v1/driving/{in_a_url(near_roads(net, contest.random, 2))}"

    async def both() -> None:
        large = _load(server, [table] * 3, 1, lambda _path, status, _body: tables.append(status))
        await asyncio.gather(large, _load(server, routes(), 1, lambda *_: replied_at.append(time.perf_counter())))

    uvloop.run(both())
    waits = (in_words(seconds, "s") for seconds in np.percentile(np.diff(replied_at), (50, 99, 100)))
    contest.agree("Statuses of 2,000 x 2,000 tables", tables, [200] * 3)
    contest.note("A route beside them takes {} (median), {} (99%) and at most {}.".format(*waits))


def _mixed_load(contest: Contest, net: halfway.Network, server: Running) -> None:
    checks = dict(_request_and_check(net, contest.random) for _ in range(_DISTINCT_REQUESTS))
    sound, is_right, faults, resident = list(checks), [], [], []

    def paths():
        for number in range(_MIXED_REQUESTS):
            path = sound[contest.random.integers(len(sound))]
            yield _DAMAGES[number // 10 % len(_DAMAGES)](path) if number % 10 == 0 else path

    def on_reply(path: str, status: int, body: bytes) -> None:
        reply = orjson.loads(body)
        is_right.append(checks[path](reply) if path in checks else 400 <= status < 500 and bool(reply["message"]))
        faults.append(status >= 500)
        if len(is_right) % (_MIXED_REQUESTS // 10) == 0:
            resident.append(_memory_bytes(server))

    start = time.perf_counter()
    uvloop.run(_load(server, paths(), _MIXED_CONNECTIONS, on_reply))
    contest.agree("Mixed requests against the library, a tenth of them malformed", is_right, True)
    contest.note(
        f"They took {time.perf_counter() - start:.0f} s on {_MIXED_CONNECTIONS} connections, with {sum(faults)} of "
        f"status 5xx. Memory after each tenth: {', '.join(f'{size / 1e6:.0f}' for size in resident)} MB."
    )


def _memory_bytes(server: Running) -> int:
    """Return the proportional set size of the server with its workers, which counts shared pages once."""
    processes = server.pid, *Path(f"/proc/{server.pid}/task/{server.pid}/children").read_text().split()
    reports = (Path(f"/proc/{process}/smaps_rollup").read_text() for process in processes)
    return sum(1024 * int(re.search(r"Pss: +(\d+)", report)[1]) for report in reports)


def _request_and_check(net: halfway.Network, random: np.random.Generator) -> tuple[str, Check]:
    """Return a random request, and what tells whether a reply has the library's numbers."""
    service = random.choice(["route", "table", "trip", "nearest", "match"], p=[0.7, 0.1, 0.05, 0.1, 0.05])
    points = near_roads(net, random, {"route": random.integers(2, 4), "table": 10, "trip": 5}.get(service, 2))
    places, query = list(map(tuple, points)), random.choice(["steps=true", "overview=full", "annotations=true"])
    try:
        if service == "table":
            durations_s = net.matrix(places).duration_s
            query, check = "sources=all", lambda reply: _equal(reply.get("durations", np.nan), durations_s)
        elif service == "nearest":
            points, most_m = points[:1], net.route(*places).origin.snap_m
            query, check = "number=3", lambda reply: reply["waypoints"][0]["distance"] <= most_m
        elif service == "match":
            points = np.array(net.route(*places).geometry.coords)[:90:3, ::-1].round(6)
            check = _has_numbers_of("matchings", net.match(points).routes)
        elif service == "trip":
            check = _has_numbers_of("trips", [net.tour(places)])
        else:
            check = _has_numbers_of("routes", [net.route(places[0], places[-1], via=places[1:-1])])
    except (halfway.NoRouteError, halfway.InputError):
        if service in ("nearest", "match"):
            return _request_and_check(net, random)
        check = _has_numbers_of("routes", [])
    return f"/{service}/v1/driving/{in_a_url(points)}?{query}", check


def _has_numbers_of(field: str, routes: list[halfway.Route]) -> Check:
    numbers = [(route.distance_m, route.duration_s) for route in routes]
    if not numbers:
        return lambda reply: reply["code"] in ("NoRoute", "NoTrips", "NoMatch")
    return lambda reply: [(route["distance"], route["duration"]) for route in reply.get(field, ())] == numbers


def _equal(cells: list, expected: np.ndarray) -> bool:
    return np.array_equal(np.array(cells, float), expected, equal_nan=True)
