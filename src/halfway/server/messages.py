"""Requests and replies, as endpoints see them."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

import orjson

JSON = "application/json"
_LONGEST_QUOTE = 40
_LIST_OPTIONS = "annotations", "exclude", "minutes"


class RequestError(Exception):
    """A request that is refused. `code` is in the words of OSRM's API where that has one."""

    def __init__(self, code: str, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.code, self.message, self.status = code, message, status


class Reply(NamedTuple):
    """An HTTP response."""

    body: bytes
    media_type: str = JSON
    headers: Mapping[str, str] = MappingProxyType({})
    status: int = 200


class Query(NamedTuple):
    """The parameters in a request's path, and the options after its question mark."""

    path: dict[str, str]
    options: dict[str, str]

    def allow(self, *names: str) -> None:
        """Refuse any option but these."""
        for name in self.options:
            if name not in names:
                remedy = f"The options here are: {', '.join(names)}." if names else "There are no options here."
                raise RequestError("InvalidQuery", f"Unknown option {quoted(name)}. {remedy}")


def options_of(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Return options by name. Of one that is repeated, lists are joined, and otherwise the last value counts."""
    options: dict[str, str] = {}
    for name, value in pairs:
        is_joined = name in _LIST_OPTIONS and name in options and {"true", "false"}.isdisjoint((options[name], value))
        options[name] = f"{options[name]},{value}" if is_joined else value
    return options


def json_reply(value: Any, status: int = 200) -> Reply:
    """Return a value as JSON. It may hold numpy arrays, and NaN becomes null."""
    return Reply(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), status=status)


def refusal(error: RequestError) -> Reply:
    reply = json_reply({"code": error.code, "message": error.message}, error.status)
    return reply._replace(headers={"retry-after": "1"}) if error.status == 503 else reply


def quoted(text: str) -> str:
    """Return a client's text for a message, cut short if it is long."""
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "...")
