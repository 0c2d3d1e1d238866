import socket
from types import SimpleNamespace

import pytest

from halfway.online import rate_limit, service
from tests.online.server import Server


@pytest.fixture
def server():
    server = Server()
    yield server
    server.close()


@pytest.fixture(autouse=True)
def only_loopback(monkeypatch, tmp_path_factory):
    """Fail a test that forgets its own endpoint before it can look up a real one, and give each an empty cache."""
    look_up = socket.getaddrinfo

    def guarded(host, *args, **options):
        if host != "127.0.0.1":
            pytest.fail(f"A test tried to reach {host}.")
        return look_up(host, *args, **options)

    monkeypatch.setattr(socket, "getaddrinfo", guarded)
    monkeypatch.setenv("no_proxy", "*")  # Else a proxy on loopback could carry a request past the guard.
    monkeypatch.setenv("HALFWAY_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The pauses before each new try, which are noted here rather than waited for."""
    pauses = []
    monkeypatch.setattr(service, "time", SimpleNamespace(sleep=pauses.append))
    monkeypatch.setattr(rate_limit, "INTERVAL_S", 0.0)
    return pauses


@pytest.fixture(autouse=True)
def impatient(request, monkeypatch):
    """Where the server is to fall silent, do not wait long."""
    if "silence" in request.node.name or "stall" in request.node.name:
        for module in ("geofabrik", "nominatim", "overpass"):
            monkeypatch.setattr(f"halfway.online.{module}.TIMEOUT_S", 0.2)
