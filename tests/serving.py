"""A server on loopback, in the test's own process."""

import http.client
import json
import threading
from contextlib import contextmanager
from typing import NamedTuple

from halfway.network.loading import load_engine
from halfway.server.binding import bound_socket
from halfway.server.http_server import HttpServer
from halfway.server.maps import ServedMap


class Response(NamedTuple):
    status: int
    headers: dict
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    """Asks one running server."""

    def __init__(self, url, served, server):
        self.url, self.served, self.server, self.port = url, served, server, int(url.rpartition(":")[2])

    def get(self, path, headers=None, method="GET"):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            connection.request(method, path, headers=headers or {})
            response = connection.getresponse()
            return Response(response.status, {k.lower(): v for k, v in response.getheaders()}, response.read())
        finally:
            connection.close()


@contextmanager
def serving(source, *modes, origins=(), **options):
    """Serve a map, and yield a Client. Kernels are compiled as requests need them, and no index is built."""
    served = ServedMap([load_engine(source, mode, cache=False, **options) for mode in modes or ["drive"]])
    with bound_socket("127.0.0.1", 0) as bound:
        server = HttpServer(served, bound, origins)
        thread = threading.Thread(target=server.run)
        thread.start()
        try:
            yield Client(server.url, served, server)
        finally:
            server.stop()
            thread.join()
