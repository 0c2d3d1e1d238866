"""The server as a service: who may call it, its limits, and how it starts and stops."""

import gc
import os
import signal
import socket
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import pytest

from halfway.cli.app import main
from halfway.network.loading import load_engine
from halfway.server import limits
from halfway.server.maps import ServedMap
from halfway.server.osrm import api
from halfway.server.workers import CAN_FORK
from tests.drawing import draw
from tests.serving import Client, serving

TOWN = draw("A-B-C", {"AB": {"toll": "yes"}, "BC": {"tunnel": "yes"}})
ROUTE = "/route/v1/driving/8,50;8.002,50"
LARGE = "/table/v1/driving/" + ";".join(["8,50"] * 600)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    return TOWN.write(tmp_path_factory.mktemp("town"))


@pytest.fixture(scope="module")
def client(source):
    with serving(source, origins=["http://maps.example:8080"]) as client:
        yield client


def connect(client, data=b""):
    connection = socket.create_connection(("127.0.0.1", client.port), timeout=60)
    connection.sendall(data)
    return connection


def request(path):
    return f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_health_describes_the_map(client):
    health = client.get("/health").json
    assert (health["status"], health["name"], health["modes"]) == ("ok", "town.osm", ["drive"])
    assert health["bounds"] == pytest.approx([8, 50, TOWN["C"][1], 50])


@pytest.mark.parametrize(
    ("headers", "status", "allowed"),
    [
        ({}, 200, None),
        ({"Origin": "http://maps.example:8080"}, 200, "http://maps.example:8080"),
        ({"Origin": "http://localhost:1", "Host": "localhost:1"}, 200, None),
        ({"Host": "maps.example"}, 200, None),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200, None),
        ({"Origin": "http://maps.example"}, 403, None),
        ({"Origin": "null"}, 403, None),
        ({"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "image"}, 403, None),
        ({"Host": "rebound.example:5000"}, 403, None),
    ],
)
def test_only_allowed_sites_may_call(client, headers, status, allowed):
    response = client.get("/health", headers)
    assert (response.status, response.headers.get("access-control-allow-origin")) == (status, allowed)
    assert status == 200 or "--allow-origin" in response.json["message"]


def test_other_methods_are_refused_but_for_preflights(client):
    assert client.get(ROUTE, method="POST").status == client.get("/health", method="POST").status == 405
    preflight = {"Origin": "http://maps.example:8080", "Access-Control-Request-Method": "GET"}
    assert client.get(ROUTE, preflight, "OPTIONS").status == 200


def test_an_oversized_or_broken_request_gets_a_reason(client):
    response = client.get(ROUTE + "?hints=" + "a" * 500_000)
    assert (response.status, response.json["code"]) == (414, "TooBig")
    assert client.get(ROUTE, {"Cookie": "a" * 100_000}).status == 431
    with connect(client, b"GET /a b c\r\n\r\n") as connection:
        assert b'"code":"InvalidUrl"' in connection.makefile("rb").read()


def test_a_refused_connection_is_freed_without_the_garbage_collector(client):
    connections = client.server._server.server_state.connections
    until(lambda: not connections)
    gc.disable()
    try:
        with connect(client, request(ROUTE + "?hints=" + "a" * 70_000)) as connection:
            assert connection.recv(12) == b"HTTP/1.1 414"
            (protocol,) = map(weakref.ref, connections)
        until(lambda: protocol() is None)
    finally:
        gc.enable()


def test_a_fault_is_answered_and_logged(client, monkeypatch, caplog):
    monkeypatch.setitem(api._SERVICES, "route", lambda *_: 1 / 0)
    assert client.get(ROUTE).json["code"] == "InternalError"
    assert "ZeroDivisionError" in caplog.text


def test_large_requests_queue_apart_and_leave_with_their_clients(client, monkeypatch):
    begun, release = [], threading.Event()
    monkeypatch.setitem(api._SERVICES, "table", lambda *_: begun.append(1) or (release.wait(60) and {}))
    monkeypatch.setattr(limits, "MOST_WAITING", 2)
    queue = client.server._app._queues[api.Effort.LARGE]
    running = [connect(client, request(LARGE)) for _ in range(queue._threads)]
    until(lambda: len(begun) == len(running))
    waiting = [connect(client, request(LARGE)) for _ in range(2)]
    until(lambda: queue._taken_count == len(running) + 2)
    refused = client.get(LARGE)
    assert (refused.status, refused.json["code"], refused.headers["retry-after"]) == (503, "Busy", "1")
    assert client.get(ROUTE).status == 200
    for connection in waiting:
        connection.close()
    until(lambda: queue._taken_count == len(running))
    with ThreadPoolExecutor() as pool:
        last = pool.submit(client.get, LARGE)
        release.set()
        assert last.result().status == 200
    assert len(begun) == len(running) + 1
    for connection in running:
        connection.close()


def test_clients_that_stall_are_dropped(client, monkeypatch):
    monkeypatch.setattr(limits, "CLIENT_PATIENCE_S", 0.2)
    monkeypatch.setitem(api._SERVICES, "table", lambda *_: time.sleep(0.6) or {"filler": "a" * 30_000_000})
    connections = client.server._server.server_state.connections
    until(lambda: not connections)
    with connect(client), connect(client, b"GET /health HTTP/1.1\r\nHo"), connect(client, request(LARGE)) as deaf:
        assert deaf.recv(12) == b"HTTP/1.1 200"  # Waiting for its reply is no stalling.
        until(lambda: not connections)


def test_too_many_connections_are_refused(client, monkeypatch):
    monkeypatch.setattr(limits, "MOST_CONNECTIONS", 1)
    with connect(client):
        assert client.get("/health").status == 503


def test_only_the_latest_scenarios_are_kept(client, monkeypatch):
    monkeypatch.setattr("halfway.server.maps.MOST_SCENARIOS", 2)
    toll, tunnel, again = (client.served.engine("car", kind) for kind in ("toll", "tunnel", "toll"))
    assert client.served.engine("car", "ferry") is client.served.engine("car")
    assert toll is again is client.served.engine("car", "toll")
    assert tunnel is not client.served.engine("car", "tunnel")


def test_a_dropped_scenario_is_freed_at_once(source, monkeypatch):
    monkeypatch.setattr("halfway.server.maps.MOST_SCENARIOS", 1)
    served = ServedMap([load_engine(source, cache=False)])
    api.osrm_job(served, b"/route/v1/car/8.002,50;8.0025,50", b"exclude=toll&steps=true&alternatives=true")[1]()
    api.osrm_job(served, b"/match/v1/car/8.0015,50;8.0027,50", b"exclude=toll")[1]()
    durations = weakref.ref(served.kept_engine("car", "toll").router.roads.graph.costs.duration_ms)
    gc.disable()
    try:
        served.engine("car", "tunnel", is_strict=True)
        assert durations() is None
    finally:
        gc.enable()


def test_requests_that_take_long_for_their_size_count_as_large(source):
    served = ServedMap([load_engine(source, cache=False)])
    effort, work = api.osrm_job(served, ROUTE.encode(), b"exclude=toll")
    work()
    assert (effort, api.osrm_job(served, ROUTE.encode(), b"exclude=toll")[0]) == (api.Effort.LARGE, api.Effort.SMALL)
    trace = b"/match/v1/car/" + b";".join([b"8,50"] * 20)
    efforts = [api.osrm_job(served, trace, b"radiuses=" + b";" * 19 + radius)[0] for radius in (b"20", b"200")]
    assert efforts == [api.Effort.SMALL, api.Effort.LARGE]


@pytest.mark.skipif(not CAN_FORK, reason="It needs workers.")
def test_a_worker_that_dies_is_reported_and_gets_no_more_turns():
    program = """
import os, time
from halfway.server.workers import Workers
workers, first = Workers(2), os.getpid()
def answer():
    if os.getpid() != first:
        os.kill(os.getpid(), 9)
    workers.count_connection(5)
    while workers.has_more_than_its_share():
        time.sleep(0.01)
workers.run(answer, lambda: None)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True, timeout=60)
    assert done.stderr.startswith("Worker 2 of 2 was killed by signal 9.")


def test_a_port_in_use_and_bad_options_get_plain_messages(client, capsys):
    for options, words in (
        (["--port", str(client.port)], f"Port {client.port} is in use"),
        (["--port", "70000"], "no port 70000"),
        (["--allow-origin", "localhost:8080/page"], "such as http://localhost:8080"),
        (["--workers", "0"], "from 1 to 256"),
        (["--mode", "boat"], "drive, bike, walk"),
    ):
        assert main(["serve", "sample", *options]) == 2
        assert words in capsys.readouterr().err


@pytest.mark.skipif(not CAN_FORK, reason="It needs workers, and /proc.")
@pytest.mark.parametrize(("how", "code"), [("SIGTERM", 0), ("SIGKILL", -9)])
def test_the_command_is_ready_when_it_says_so_and_its_workers_stop_with_it(source, how, code):
    command = [sys.executable, "-m", "halfway", "serve", source, "--port", "0", "--workers", "2", "--quiet"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        try:
            first_line = process.stdout.readline()
            assert first_line.startswith("Serving town.osm (drive) at http://127.0.0.1:")
            client = Client(first_line.split()[-1], None, None)
            assert client.get(ROUTE).json["code"] == "Ok"
            (worker,) = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
            os.kill(int(worker), signal.SIGSTOP)  # A worker that is stuck delays nobody for long.
            with ExitStack() as stack:
                for _ in range(5):
                    assert stack.enter_context(connect(client, request(ROUTE))).recv(12) == b"HTTP/1.1 200"
                os.kill(int(worker), signal.SIGCONT)
                process.send_signal(getattr(signal, how))
                assert process.communicate(timeout=60)[1] == ""  # The pipes end only once the worker has.
            assert process.returncode == code
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
