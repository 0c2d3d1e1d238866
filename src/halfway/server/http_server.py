"""Answer on a socket until told to stop, in one process or several."""

import socket
from collections.abc import Sequence
from functools import partial

import uvicorn

from halfway.server import limits
from halfway.server.app import Application
from halfway.server.binding import BACKLOG, listen
from halfway.server.connections import LimitedProtocol
from halfway.server.maps import ServedMap
from halfway.server.origins import OriginPolicy, is_loopback
from halfway.server.workers import SharedListener, Workers

_KEEP_ALIVE_S = 10


class HttpServer:
    """Listens on a bound socket from the moment that it is made, and answers while `run` runs."""

    def __init__(
        self, served: ServedMap, bound: socket.socket, allowed_origins: Sequence[str] = (), worker_count: int = 1
    ) -> None:
        host, port = bound.getsockname()[:2]
        self.is_local = is_loopback(host)
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        self.url = f"http://{f'[{shown}]' if ':' in shown else shown}:{port}"
        self._socket, self._workers = bound, Workers(worker_count)
        self._app = Application(served, OriginPolicy(allowed_origins, self.is_local))
        config = uvicorn.Config(
            self._app,
            http=LimitedProtocol,
            ws="none",
            lifespan="off",
            interface="asgi3",
            log_config=None,
            log_level="critical",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            backlog=BACKLOG,
            timeout_keep_alive=_KEEP_ALIVE_S,
            timeout_graceful_shutdown=limits.SHUTDOWN_PATIENCE_S,
        )
        config.load()
        self._server = uvicorn.Server(config) if worker_count == 1 else _WorkerServer(config, self._workers)
        listen(bound)

    def run(self) -> None:
        """Answer until `stop` is called, or on the main thread until SIGINT or SIGTERM."""
        try:
            self._workers.run(partial(self._server.run, [self._socket]), self.stop)
        finally:
            self._app.close()

    def stop(self) -> None:
        """Take no more requests, and let those in hand finish."""
        self._server.should_exit = True


class _WorkerServer(uvicorn.Server):
    """uvicorn's server in one of several processes, which share out the connections."""

    def __init__(self, config: uvicorn.Config, workers: Workers) -> None:
        super().__init__(config)
        self._workers = workers

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup([])
        self._listeners = [SharedListener(one, self._workers, self._new_protocol) for one in sockets or ()]

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self._workers.close_lifeline()
        for listener in self._listeners:
            listener.close()
        await super().shutdown([])

    def _new_protocol(self) -> LimitedProtocol:
        protocol = LimitedProtocol(config=self.config, server_state=self.server_state, app_state={})
        protocol.on_lost = partial(self._workers.count_connection, -1)
        return protocol
