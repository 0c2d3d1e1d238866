"""Printing. Results go to standard output; notes and progress go to standard error."""

import codecs
import errno
import io
import json
import os
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TextIO

from halfway.support import progress

# Map text and users' text must not be able to move the cursor or retitle the terminal.
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SHOW_AFTER_S = 0.7  # Work that is over by then is not worth a word.
_REFRESH_S = 0.1

owns_process = False  # Whether the command is the whole process, rather than called by another program.


def fall_back_to_ascii() -> None:
    """Make the streams print the nearest ASCII for a letter that the console lacks."""
    codecs.register_error("halfway-ascii", _in_ascii)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="halfway-ascii")


def say(text: str = "") -> None:
    """Print a result."""
    _print(text, sys.stdout)


def say_json(value: Any) -> None:
    say(json.dumps(value, allow_nan=False))


def complain(text: str) -> None:
    """Print to standard error, also when asked to be quiet."""
    _print(text, sys.stderr)


def wrote(path: Path) -> None:
    progress.note(f"Wrote {path}")


@contextmanager
def watching(quiet: bool) -> Iterator[None]:
    """Show the notes and the long tasks of a block, unless asked to be quiet."""
    if quiet:
        yield
        return
    with _Terminal() as terminal, progress.watched_by(terminal):
        yield


def _print(text: str, stream: TextIO | None) -> None:
    if stream is None:  # It was closed before the command started.
        return
    try:
        print(_CONTROL.sub("\ufffd", text), file=stream, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # The second is how Windows says it.
            raise
        # A reader such as `head` has seen enough, but the files that were asked for are still to be written.
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    from anyascii import anyascii

    assert isinstance(error, UnicodeEncodeError)
    return anyascii(error.object[error.start : error.end]) or "?", error.end


@dataclass(eq=False)
class _Task:
    """A piece of long work whose progress is shown."""

    title: str
    total: float | None
    done: float = 0.0
    age_s: float = 0.0
    shown_as: Any = None

    def advance(self, amount: float) -> None:
        self.done += amount


class _Terminal:
    """Draws bars on a terminal, and elsewhere prints a line for each long task. A thread refreshes them."""

    def __init__(self) -> None:
        self._tasks: list[_Task] = []
        self._bars: Any = None
        self._lock = threading.Lock()
        self._over = threading.Event()
        self._clock = threading.Thread(target=self._refresh_until_over, daemon=True)

    def __enter__(self) -> "_Terminal":
        self._clock.start()
        return self

    def __exit__(self, *_error: object) -> None:
        self._over.set()
        self._clock.join()
        self._clear()

    def note(self, text: str) -> None:
        with self._lock:
            self._clear()
            complain(text)

    @contextmanager
    def task(self, title: str, total: float | None) -> Iterator[progress.Advance]:
        task = _Task(_CONTROL.sub("\ufffd", title), total)
        with self._lock:
            self._tasks.append(task)
        try:
            yield task.advance
        finally:
            with self._lock:
                self._clear()
                self._tasks.remove(task)

    def _refresh_until_over(self) -> None:
        while not self._over.wait(_REFRESH_S):
            with self._lock:
                for task in self._tasks:
                    task.age_s += _REFRESH_S
                    if task.age_s >= _SHOW_AFTER_S:
                        self._show(task)

    def _show(self, task: _Task) -> None:
        if not (sys.stderr and sys.stderr.isatty()):
            if task.shown_as is None:
                task.shown_as = task.title
                complain(f"{task.title}...")
            return
        if self._bars is None:
            self._bars = _new_bars()
        if task.shown_as is None:
            task.shown_as = self._bars.add_task(task.title, total=task.total)
        self._bars.update(task.shown_as, completed=task.done, refresh=True)

    def _clear(self) -> None:
        """Take the bars off the screen. Those of tasks that go on come back at the next tick."""
        if self._bars is not None:
            self._bars.stop()
            self._bars = None
            for task in self._tasks:
                task.shown_as = None


def _new_bars() -> Any:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
    bars = Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bars.start()
    return bars
