"""Time contestants in turn, and keep the score."""

import contextlib
import ctypes
import gc
import multiprocessing
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator

import numpy as np

_shared_work: list[Callable] = []


class Contest:
    def __init__(self, threads: int, rounds: int, build_rounds: int = 0) -> None:
        self.threads, self.rounds, self.build_rounds = threads, rounds, build_rounds or (rounds + 1) // 2
        self.random = np.random.default_rng(0)
        self._notes: list[str] = []
        self._missed = self._disagreed = False
        print("| Work | Halfway | Peer | Ratio | Target |\n|---|---|---|---|---|")

    def in_turn(self, make_job: Callable, *contestants: Callable, rounds: int = 0) -> tuple[list[float], list[list]]:
        """Give each contestant the same new job in each round. Return their median seconds, and all their answers."""
        seconds, answers = [[] for _ in contestants], [[] for _ in contestants]
        for _ in range(rounds or self.rounds):
            job = make_job()
            for contestant, times, results in zip(contestants, seconds, answers, strict=True):
                gc.collect()
                start = time.perf_counter()
                results.append(contestant(*job))
                times.append(time.perf_counter() - start)
        return [statistics.median(times) for times in seconds], answers

    @contextlib.contextmanager
    def on_cores(self, count: int) -> Iterator[None]:
        """Give every contestant so many cores for a block, whatever the rest of the run has."""
        before = self.threads, os.sched_getaffinity(0)
        os.sched_setaffinity(0, range(os.cpu_count()))
        cores = sorted(os.sched_getaffinity(0))[:count]
        os.sched_setaffinity(0, cores)
        self.threads = len(cores)
        try:
            yield
        finally:
            self.threads = before[0]
            os.sched_setaffinity(0, before[1])

    @contextlib.contextmanager
    def spread(self, work: Callable) -> Iterator[Callable]:
        """Give a peer that has no threads of its own a process on each core, each with a share of the rows."""
        if self.threads == 1:
            yield work
            return
        _shared_work[:] = [work]
        with multiprocessing.get_context("fork").Pool(self.threads) as pool:

            def in_shares(rows, *rest):
                shares = [(share, *rest) for share in np.array_split(rows, self.threads)]
                return np.concatenate(pool.starmap(_do_share, shares))

            yield in_shares

    def score(self, work: str, ours: float, peer: str, theirs: float, target: float | None, unit: str = "s") -> None:
        ratio = theirs / ours
        missed = target is not None and ratio < target
        self._missed |= missed
        goal = "" if target is None else f"{target:,g}{' (missed)' if missed else ''}"
        cells = work, in_words(ours, unit), f"{peer} {in_words(theirs, unit)}", figure(ratio), goal
        print("|", " | ".join(cells), "|", flush=True)

    def agree(self, what: str, ours, theirs) -> None:
        differ = int(np.count_nonzero(np.asarray(ours) != np.asarray(theirs)))
        self._disagreed |= differ > 0
        self.note(f"{what}: {differ:,} of {np.size(ours):,} answers differ.")

    def note(self, text: str) -> None:
        self._notes.append(text)

    def conclude(self) -> int:
        print("", *(f"- {note}" for note in self._notes), sep="\n")
        return 1 if self._disagreed else 3 if self._missed else 0


def _do_share(*arguments):
    return _shared_work[0](*arguments)


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.3g}"


def in_words(amount: float, unit: str) -> str:
    if unit == "B":
        return f"{amount / 1e6:,.0f} MB"
    scale, name = (1, "s") if amount >= 1 else (1e3, "ms") if amount >= 1e-3 else (1e6, "µs")
    return f"{figure(amount * scale)} {name}"


def array_bytes(*records) -> int:
    """Return the size of the distinct arrays in nested tuples."""
    arrays, waiting = {}, list(records)
    while waiting:
        part = waiting.pop()
        if isinstance(part, np.ndarray):
            arrays[id(part)] = part.nbytes
        elif isinstance(part, tuple):
            waiting += part
    return sum(arrays.values())


def allocated_bytes() -> int:
    """Return what glibc's malloc has handed out. Resident memory would hide whatever reuses freed pages."""

    class MallocInfo(ctypes.Structure):
        _fields_ = (("figures", ctypes.c_size_t * 10),)

    mallinfo2 = ctypes.CDLL(None).mallinfo2
    mallinfo2.restype = MallocInfo
    figures = mallinfo2().figures
    return figures[4] + figures[7]  # In blocks mapped singly, and on the heap.


def python(*arguments) -> str:
    """Run a new interpreter, and return what it prints."""
    return subprocess.run([sys.executable, *map(str, arguments)], check=True, stdout=subprocess.PIPE, text=True).stdout


@contextlib.contextmanager
def hushed() -> Iterator[None]:
    """Keep what a C++ library prints out of the table."""
    sys.stdout.flush()
    kept, nowhere = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)
        os.close(nowhere)
