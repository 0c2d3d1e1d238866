"""Read the URL of a request to OSRM's API, and check each option's form."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from halfway.server.coordinates import NUMBER, parse_coordinates
from halfway.server.limits import MOST_COORDINATES
from halfway.server.messages import Query, RequestError, options_of, quoted
from halfway.support.arrays import Floats


class _Form(NamedTuple):
    """What an option's value may be."""

    pattern: re.Pattern[str]
    words: str
    is_by_coordinate: bool = False


def _one_of(*values: str) -> _Form:
    return _Form(re.compile("|".join(values)), f"{', '.join(values[:-1])} or {values[-1]}")


def _list_of(element: str, words: str, separator: str = ";", alone: str = "(?!)") -> _Form:
    return _Form(re.compile(f"(?:{alone})|(?:{element})(?:{separator}(?:{element}))*"), words)


def _by_coordinate(element: str, words: str) -> _Form:
    return _list_of(element, f"for each coordinate {words}, with ; between them")._replace(is_by_coordinate=True)


ANNOTATIONS = ("datasources", "distance", "duration", "nodes", "speed", "weight")
_INDEX = "[0-9]{1,18}"
_YES_OR_NO, _NUMBER = _one_of("true", "false"), _Form(re.compile(NUMBER), "a number")
_INDICES = _list_of(_INDEX, "all, or numbers of coordinates from 0, such as 0;2", alone="all")
_WAYPOINTS = _list_of(_INDEX, "numbers of coordinates from 0, such as 0;2")
_GENERAL = {
    "bearings": _by_coordinate(
        "(?:-?[0-9]{1,5},-?[0-9]{1,5})?", "a whole bearing and a range, such as 90,20, or nothing"
    ),
    "radiuses": _by_coordinate(f"(?:{NUMBER}|unlimited)?", "metres, unlimited or nothing"),
    "approaches": _by_coordinate("(?:curb|opposite|unrestricted)?", "curb, opposite, unrestricted or nothing"),
    "hints": _by_coordinate("(?:[A-Za-z0-9_=-]{16,}+)?", "a hint from an earlier reply, or nothing"),
    "generate_hints": _YES_OR_NO,
    "exclude": _list_of("[A-Za-z0-9_]++", "kinds of road, such as toll,ferry", ","),
    "snapping": _one_of("default", "any"),
    "skip_waypoints": _YES_OR_NO,
}
_OF_ROUTES = {
    "steps": _YES_OR_NO,
    "geometries": _one_of("polyline", "polyline6", "geojson"),
    "overview": _one_of("simplified", "full", "by_legs", "false"),
    "annotations": _list_of("|".join(ANNOTATIONS), f"true, false or any of {','.join(ANNOTATIONS)}", ",", "true|false"),
}
_FORMS = {
    "route": {
        **_OF_ROUTES,
        "alternatives": _Form(re.compile(f"true|false|{_INDEX}"), "true, false or a number"),
        "continue_straight": _one_of("default", "true", "false"),
        "waypoints": _WAYPOINTS,
        **_GENERAL,
    },
    "table": {
        "sources": _INDICES,
        "destinations": _INDICES,
        "annotations": _list_of("duration|distance", "duration, distance or duration,distance", ","),
        "fallback_speed": _NUMBER,
        "fallback_coordinate": _one_of("input", "snapped"),
        "scale_factor": _NUMBER,
        **_GENERAL,
    },
    "nearest": {"number": _Form(re.compile(_INDEX), "a whole number"), **_GENERAL},
    "trip": {
        **_OF_ROUTES,
        "roundtrip": _YES_OR_NO,
        "source": _one_of("any", "first"),
        "destination": _one_of("any", "last"),
        **_GENERAL,
    },
    "match": {
        **_OF_ROUTES,
        "timestamps": _by_coordinate("[0-9]{1,10}", "whole seconds since 1970"),
        "gaps": _one_of("split", "ignore"),
        "tidy": _YES_OR_NO,
        "waypoints": _WAYPOINTS,
        **_GENERAL,
    },
}
# A polyline may hold a question mark, which many clients do not escape.
_URL = re.compile(r"/(\w+)/v([0-9]+)/([^/?]+)/(polyline6?\([?-~]*\)[^?]*|[^?]+)(?:\?(.*))?", re.ASCII | re.DOTALL)
_LONGEST_REMEMBERED_QUERY = 200


@dataclass(slots=True)
class OsrmRequest:
    """A request whose options have the right form. Those with a value for each coordinate have that many."""

    service: str
    profile: str
    lat: Floats
    lon: Floats
    options: Mapping[str, str]

    def __len__(self) -> int:
        return len(self.lat)

    def by_coordinate(self, name: str) -> list[str]:
        """Return an option's value for each coordinate, which is empty if none is given."""
        return self.options[name].split(";") if name in self.options else [""] * len(self)

    def has_any(self, name: str) -> bool:
        """Return whether an option sets anything for any coordinate."""
        return name in self.options and bool(self.options[name].replace("unrestricted", "").strip(";"))

    def indices(self, name: str) -> list[int] | None:
        """Return the coordinates that an option lists, or None if it stands for all."""
        if self.options.get(name, "all") == "all":
            return None
        indices = list(map(int, self.options[name].split(";")))
        if max(indices) >= len(self):
            raise RequestError(
                "InvalidOptions", f"{name} has {max(indices)}, but the coordinates are numbered 0 to {len(self) - 1}."
            )
        return indices

    def waypoints(self) -> list[int] | None:
        """Return the coordinates at which legs begin and end, or None if that is all of them."""
        indices = self.indices("waypoints")
        if indices is not None and (indices[0] != 0 or indices[-1] != len(self) - 1 or indices != sorted(indices)):
            raise RequestError(
                "InvalidValue", f"waypoints must ascend from the first coordinate, 0, to the last, {len(self) - 1}."
            )
        return indices


def read_request(path: bytes, query: bytes) -> OsrmRequest:
    """Return the request in the two parts of a URL, which are still escaped."""
    url = _URL.fullmatch(unquote((b"%b?%b" % (path, query) if query else path).decode("utf-8", "replace")))
    if url is None:
        example = "/route/v1/driving/24.94,60.17;24.95,60.175"
        raise RequestError("InvalidUrl", f"Nothing is served at this address. A route is asked for as {example}.")
    service, version, profile, coordinates, options_text = url.groups("")
    if service not in _FORMS:
        raise RequestError("InvalidService", f"There is no service {quoted(service)}. Use {', '.join(_FORMS)}.")
    if version != "1":
        raise RequestError("InvalidVersion", f"There is no version {quoted(version)}. Use /{service}/v1/.")
    if coordinates.endswith(".flatbuffers"):
        raise RequestError("InvalidOptions", "The format flatbuffers is not served. Ask for .json.")
    is_short = len(options_text) <= _LONGEST_REMEMBERED_QUERY
    options, sizes = (_remembered_options if is_short else _read_options)(service, options_text)
    request = OsrmRequest(service, profile, *parse_coordinates(coordinates.removesuffix(".json")), options)
    _check_count(service, len(request), sizes)
    return request


def _read_options(service: str, text: str) -> tuple[Mapping[str, str], Mapping[str, int]]:
    """Return the options, and for how many coordinates each has values, if it has one for each."""
    forms = _FORMS[service]
    options = options_of(part.partition("=")[::2] for part in text.split("&")) if text else {}
    Query({}, options).allow(*forms)
    for name, value in options.items():
        if not forms[name].pattern.fullmatch(value):
            raise RequestError("InvalidQuery", f"Cannot read {name}={quoted(value)}. Give {forms[name].words}.")
    return options, {name: value.count(";") + 1 for name, value in options.items() if forms[name].is_by_coordinate}


_remembered_options = lru_cache(256)(_read_options)


def _check_count(service: str, count: int, sizes: Mapping[str, int]) -> None:
    if count < 2 and service != "nearest":
        raise RequestError("InvalidOptions", f"A {service} needs two coordinates or more, with ; between them.")
    if count > (most := MOST_COORDINATES[service]):
        raise RequestError(
            "TooBig", f"There are {count:,} coordinates, and {service} takes {most:,}. Split the request."
        )
    for name, size in sizes.items():
        if size != count:
            raise RequestError(
                "InvalidOptions", f"{name} has {size} values for {count} coordinates. Give each one, even if empty."
            )
