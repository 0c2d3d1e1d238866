"""Threads for the requests that take too long for the event loop, with a bounded queue in front of them."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from enum import Enum, auto

from starlette.types import Receive

from halfway.server import limits
from halfway.server.messages import Reply, RequestError


class Effort(Enum):
    """How long a request may take."""

    INSTANT = auto()  # About a millisecond, so handing it to a thread would cost more than it saves.
    SMALL = auto()  # Up to some tenths of a second.
    LARGE = auto()


class WorkQueue:
    """Only the event loop may call it."""

    def __init__(self, what: str, threads: int) -> None:
        self._what, self._threads = what, threads
        self._pool = ThreadPoolExecutor(threads, "halfway-serve")
        self._taken_count = 0

    async def run(self, work: Callable[[], Reply], receive: Receive) -> Reply | None:
        """Return the work's reply, or None if the client leaves first. Work that has not begun by then is dropped."""
        if self._taken_count >= self._threads + limits.MOST_WAITING:
            raise RequestError(
                "Busy",
                f"{limits.MOST_WAITING} {self._what} are waiting already. Try again soon, with fewer at once.",
                503,
            )
        self._taken_count += 1
        done, gone = asyncio.wrap_future(self._pool.submit(work)), asyncio.create_task(_until_disconnected(receive))
        try:
            await asyncio.wait((done, gone), return_when=asyncio.FIRST_COMPLETED)
            return done.result() if done.done() else None
        finally:
            self._taken_count -= 1
            done.cancel()
            gone.cancel()

    def close(self) -> None:
        """Drop the work that has not begun."""
        self._pool.shutdown(wait=False, cancel_futures=True)


async def _until_disconnected(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
