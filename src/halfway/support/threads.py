"""Run kernels on all cores. Plain threads do, since kernels release the GIL; numba's own layer is not thread-safe."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import pairwise
from typing import Generic, Self, TypeVar

from halfway.support.cgroups import own_limits

_Scratch = TypeVar("_Scratch")
_Result = TypeVar("_Result")

Span = tuple[int, int]


def core_count() -> int:
    """Return how many cores this process may use: those it may run on, or fewer under a container's CPU quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, math.ceil(min(cores, own_limits().cores)))


def spans(count: int, at_least: int, per_core: int = 1) -> list[Span]:
    """Cut `range(count)` into some (start, stop) for each core, or fewer where they would be under `at_least` long."""
    parts = min(core_count() * per_core, count // at_least) if count >= 2 * at_least else 1
    return list(pairwise(count * part // parts for part in range(parts + 1)))


class WorkerPool:
    """Threads that stay ready between the rounds of a job."""

    def __init__(self) -> None:
        self._cores = core_count()
        self._pool = ThreadPoolExecutor(self._cores, "halfway")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def each(self, work: Callable[[int, int], _Result], parts: list[Span]) -> list[_Result]:
        """Call `work(start, stop)` for each part. Each core takes the next part as it comes free, this thread too."""
        waiting, results = deque(enumerate(parts)), {}

        def take_parts() -> None:
            try:
                while True:
                    try:
                        number, part = waiting.popleft()
                    except IndexError:
                        return
                    results[number] = work(*part)
            finally:
                waiting.clear()  # After an error or Ctrl-C, the others begin nothing new.

        others = [self._pool.submit(take_parts) for _ in range(min(len(parts), self._cores) - 1)]
        take_parts()
        for other in others:
            other.result()
        return [results[number] for number in range(len(parts))]


def in_parallel(work: Callable[[int, int], _Result], count: int, at_least: int) -> list[_Result]:
    """Call `work(start, stop)` on `spans(count, at_least)`, all at once."""
    parts = spans(count, at_least)
    if len(parts) == 1:
        return [work(0, count)]
    with WorkerPool() as pool:
        return pool.each(work, parts)


class ScratchPool(Generic[_Scratch]):
    """Working memory that is costly to set up, lent to one thread at a time."""

    def __init__(self, make: Callable[[], _Scratch]) -> None:
        self._make = make
        self._idle: list[_Scratch] = []

    def take(self) -> _Scratch:
        try:
            return self._idle.pop()
        except IndexError:
            return self._make()

    def give_back(self, scratch: _Scratch) -> None:
        self._idle.append(scratch)

    @contextmanager
    def lent(self) -> Iterator[_Scratch]:
        """Lend scratch for a block. If the block fails, its state is unknown and it is dropped."""
        scratch = self.take()
        yield scratch
        self.give_back(scratch)
