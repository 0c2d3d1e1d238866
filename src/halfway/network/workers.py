"""Run the pieces of a job in order, a few ahead of whoever uses the results: on this machine, or on a cluster."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from halfway.routing.router import Router

if TYPE_CHECKING:
    from distributed import Client

    from halfway.network.facade import Network

_Kept = TypeVar("_Kept")
_Result = TypeVar("_Result")


class Size(NamedTuple):
    """Of a whole job, which decides how much of an index it repays."""

    pairs: int = 0
    rows: int = 0
    columns: int = 0


class Workers(Protocol):
    def start(self, work: Callable[..., _Result], *arguments: Any) -> Callable[[], _Result]:
        """Begin `work(router, *arguments)`, and return a function that waits for its result."""

    def most_at_once(self) -> int:
        """Return how many pieces it takes to keep every worker busy."""


@contextmanager
def workers_for(net: "Network", client: "Client | None", size: Size) -> Iterator[Workers]:
    if client is not None:
        from halfway.network.cluster import Cluster

        yield Cluster(net, client, size)
        return
    net._router.expect(*size)
    thread = ThreadPoolExecutor(1, "halfway")  # The router itself spreads each piece over the cores.
    try:
        yield _ThisMachine(net._router, thread)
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


class _ThisMachine(NamedTuple):
    router: Router
    thread: ThreadPoolExecutor

    def start(self, work: Callable[..., _Result], *arguments: Any) -> Callable[[], _Result]:
        return self.thread.submit(copy_context().run, work, self.router, *arguments).result

    def most_at_once(self) -> int:
        return 2
