"""Every error that Halfway raises. Each takes its message first, and keeps details as attributes, so it pickles."""

from collections.abc import Collection, Sequence
from typing import Any, TypeVar

_Choice = TypeVar("_Choice", bound=str)


class HalfwayError(Exception):
    """The base of every error that Halfway raises."""


class InputError(HalfwayError, ValueError):
    """An argument or an option cannot be used."""


class FileError(HalfwayError):
    """A file cannot be read, understood or written."""


class ServiceError(HalfwayError):
    """An online service that the user asked for gave no usable answer."""


class QueryFailedError(ServiceError):
    """A service failed on one query, and may well answer others. In a table, only that row fails."""


class NoAnswerError(HalfwayError):
    """The question was sound, but has no answer on this map. The command exits with 1."""


class NoRouteError(NoAnswerError):
    """No path leads from the origin to the destination."""


class OffMapError(NoAnswerError):
    """A point is too far from every road."""


class AddressNotFoundError(NoAnswerError):
    """The map has no such address or name. `suggestions` holds the nearest spellings."""

    def __init__(self, message: str, suggestions: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.suggestions = list(suggestions)


class AmbiguousAddressError(NoAnswerError):
    """Several places fit equally well. `candidates` holds them, as Places."""

    def __init__(self, message: str, candidates: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.candidates = list(candidates)


class WrongGraphError(NoAnswerError):
    """The paper's algorithm stopped: it found a cheaper path to a node that it had already finished.

    `node` is that node, `finished` the Path on which it was finished, and `cheaper` the Path found later.
    """

    def __init__(self, message: str, node: int = -1, finished: Any = None, cheaper: Any = None) -> None:
        super().__init__(message)
        self.node = node
        self.finished = finished
        self.cheaper = cheaper


def one_of(what: str, value: object, choices: Collection[_Choice]) -> _Choice:
    """Return the choice that equals `value`, or refuse it with a list of the good ones."""
    for choice in choices:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(f"Unknown {what} {value!r}. Choose one of: {', '.join(choices)}.")


def whole_number(what: str, value: Any, most: int) -> int:
    """Return a count from 1 to `most`, or refuse it."""
    if isinstance(value, bool) or not hasattr(value, "__index__") or not 1 <= value <= most:
        raise InputError(f"Cannot use {repr(value)[:40]} as {what}. Give a whole number from 1 to {most:,}.")
    return int(value)
