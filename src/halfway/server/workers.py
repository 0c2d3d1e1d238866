"""Copies of a ready server in further processes, since one Python process runs on one core at a time."""

import asyncio
import logging
import mmap
import os
import socket
import sys
import threading
import traceback
import warnings
from collections.abc import Callable

from halfway.support.threads import core_count

CAN_FORK = sys.platform == "linux"  # Elsewhere there is no fork, or the system's libraries do not survive it.
_MOST_BY_DEFAULT = 4  # Each derives its own graphs for `exclude`.
_GIVE_WAY_S = 0.005
_MOST_ACCEPTED_AT_ONCE = 64
_GONE = 2**30  # The connection count of a worker that has ended, so that no other gives way to it.
_log = logging.getLogger("halfway.server")


def default_worker_count() -> int:
    return min(core_count(), _MOST_BY_DEFAULT) if CAN_FORK else 1


class Workers:
    """The processes of one server. The first is the command's own, and the others end when it does."""

    def __init__(self, count: int) -> None:
        self.count, self._number = count, 0
        self._connection_counts = memoryview(mmap.mmap(-1, 4 * count)).cast("i")  # Shared between the processes.
        # Nothing is written to this pipe. It reads as ended once the first process closes it, or is killed.
        self._lifeline: int | None = None

    def run(self, answer: Callable[[], None], stop: Callable[[], None]) -> None:
        """Call `answer` in each process, and return when all are done. `stop` makes it return."""
        watched, self._lifeline = os.pipe()
        copies = [self._fork(number, watched, answer, stop) for number in range(1, self.count)]
        os.close(watched)
        waiters = [threading.Thread(target=self._wait_for, args=copy, daemon=True) for copy in enumerate(copies, 1)]
        for waiter in waiters:
            waiter.start()
        try:
            answer()
        finally:
            self.close_lifeline()
            for waiter in waiters:
                waiter.join()

    def close_lifeline(self) -> None:
        """Close this process's end of the pipe. In the first process, that stops the others."""
        if self._lifeline is not None:
            os.close(self._lifeline)
            self._lifeline = None

    def count_connection(self, change: int) -> None:
        self._connection_counts[self._number] += change

    def has_more_than_its_share(self) -> bool:
        return self._connection_counts[self._number] > min(self._connection_counts) + 1

    def _wait_for(self, number: int, process: int) -> None:
        code = os.waitstatus_to_exitcode(os.waitpid(process, 0)[1])
        self._connection_counts[number] = _GONE
        if code:
            cause = f"was killed by signal {-code}" if code < 0 else "failed"
            _log.error(
                "Worker %d of %d %s. The others go on; restart the server to have all.", number + 1, self.count, cause
            )

    def _fork(self, number: int, watched: int, answer: Callable[[], None], stop: Callable[[], None]) -> int:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # It is about numpy's threads, which are idle.
            if process := os.fork():
                return process

        def watch() -> None:
            os.read(watched, 1)
            stop()

        try:
            self._number = number
            self.close_lifeline()
            threading.Thread(target=watch, daemon=True).start()
            answer()
        except Exception:
            traceback.print_exc()
            os._exit(1)
        finally:
            os._exit(0)


class SharedListener:
    """Accepts one worker's connections. Clients keep theirs, so a worker that has more lets the others go first."""

    def __init__(
        self, listening: socket.socket, workers: Workers, new_protocol: Callable[[], asyncio.Protocol]
    ) -> None:
        """Each protocol must count its connection off when that is lost."""
        self._socket, self._workers, self._new_protocol = listening, workers, new_protocol
        self._loop, self._is_closed = asyncio.get_running_loop(), False
        self._connecting: set[asyncio.Task[None]] = set()
        listening.setblocking(False)
        self._resume()

    def close(self) -> None:
        self._is_closed = True
        self._loop.remove_reader(self._socket)
        self._socket.close()

    def _accept(self, *, gives_way: bool = True) -> None:
        for _ in range(_MOST_ACCEPTED_AT_ONCE):
            if gives_way and self._workers.has_more_than_its_share():
                return self._pause()
            try:
                connection = self._socket.accept()[0]
            except BlockingIOError:
                return None
            except OSError:  # No file descriptor is free, or the client has left.
                return self._pause()
            self._workers.count_connection(1)
            self._connecting.add(task := self._loop.create_task(self._connect(connection)))
            task.add_done_callback(self._connecting.discard)
        return None

    def _pause(self) -> None:
        self._loop.remove_reader(self._socket)
        self._loop.call_later(_GIVE_WAY_S, self._resume)

    def _resume(self) -> None:
        if not self._is_closed:
            self._loop.add_reader(self._socket, self._accept)
            if self._workers.has_more_than_its_share():  # The others have had their turn.
                self._accept(gives_way=False)

    async def _connect(self, connection: socket.socket) -> None:
        try:
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            await self._loop.connect_accepted_socket(self._new_protocol, connection)
        except OSError:
            self._workers.count_connection(-1)
            connection.close()
