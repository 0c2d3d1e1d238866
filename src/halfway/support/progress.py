"""How long work tells whoever is watching. The library itself prints nothing: only the command watches."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from typing import Protocol

Advance = Callable[[float], None]


class Watcher(Protocol):
    """Receives the tasks and notes of long work."""

    def task(self, title: str, total: float | None) -> AbstractContextManager[Advance]: ...

    def note(self, text: str) -> None: ...


_watcher: ContextVar[Watcher | None] = ContextVar("halfway_watcher", default=None)


@contextmanager
def watched_by(watcher: Watcher) -> Iterator[None]:
    """Send the tasks and notes of this block to `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def task(title: str, total: float | None = None) -> AbstractContextManager[Advance]:
    """Announce long work. The block gets a function to call with each amount of `total` that it finishes."""
    watcher = _watcher.get()
    return nullcontext(lambda _amount: None) if watcher is None else watcher.task(title, total)


def note(text: str) -> None:
    """Tell the watcher something that is neither a result nor an error."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher.note(text)


def is_watched() -> bool:
    return _watcher.get() is not None
