"""Run the pieces of a job in order, a few ahead of whoever uses the results: on this machine, or on a cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from halfway.network.engine import Engine
from halfway.routing.router import JobSize, Router

if TYPE_CHECKING:
    from distributed import Client


_Kept = TypeVar("_Kept")
_Result = TypeVar("_Result")


class Workers(Protocol):
    """Where the pieces of a job run."""

    def start(self, work: Callable[..., _Result], *arguments: Any) -> Callable[[], _Result]:
        """Begin `work(router, *arguments)`, and return a function that waits for its result."""

    def most_at_once(self) -> int:
        """Return how many pieces it takes to keep every worker busy."""


@contextmanager
def workers_for(engine: Engine, client: "Client | None", size: JobSize) -> Iterator[Workers]:
    """Yield the client's workers, or without a client this machine's, with the indexes that the job repays."""
    if client is not None:
        from halfway.network.parallel.cluster import Cluster

        yield Cluster(engine, client, size)
        return
    engine.router.expect(*size)
    thread = ThreadPoolExecutor(1, "halfway")  # The router itself spreads each piece over the cores.
    try:
        yield _LocalWorkers(engine.router, thread)
    finally:
        thread.shutdown(cancel_futures=True)


def in_order(
    workers: Workers, work: Callable[..., _Result], pieces: Iterable[tuple[_Kept, tuple[Any, ...]]]
) -> Iterator[tuple[_Kept, _Result]]:
    """Take each piece as something to keep here and the arguments of `work`; yield the former with the result."""
    running: deque[tuple[_Kept, Callable[[], _Result]]] = deque()
    for kept, arguments in pieces:
        running.append((kept, workers.start(work, *arguments)))
        while len(running) >= workers.most_at_once():
            oldest, wait = running.popleft()
            yield oldest, wait()
    for kept, wait in running:
        yield kept, wait()


class _LocalWorkers(NamedTuple):
    """The Workers of this process."""

    router: Router
    thread: ThreadPoolExecutor

    def start(self, work: Callable[..., _Result], *arguments: Any) -> Callable[[], _Result]:
        return self.thread.submit(copy_context().run, work, self.router, *arguments).result

    def most_at_once(self) -> int:
        return 2
