"""Addresses that the map lacks, from a Nominatim server that the user names."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from math import isclose
from typing import Any, NamedTuple

from anyascii import anyascii

from halfway.errors import AddressNotFoundError, AmbiguousAddressError, QueryFailedError, ServiceError
from halfway.model.place import Place, Precision
from halfway.online.reply_cache import cached_reply
from halfway.online.service import Service, plain, quoted
from halfway.support import progress
from halfway.support.geo import distance_m

TIMEOUT_S = 30.0
SAME_PLACE_M = 500.0
STREET_RANKS = (26, 27)
MOST_FAILURES_IN_A_ROW = 5  # After so many, the fault is the server's and not the queries'.
# A street comes back as only one of its ways, so its bounding box says little of its length.
LEAST_UNCERTAINTY_M: dict[Precision, float] = {"house": 50, "interpolated": 150, "street": 1_000, "place": 50}
# How far Nominatim takes a place to reach if it is mapped as a point, by the highest search rank of each kind:
# https://nominatim.org/release-docs/latest/customize/Ranking
EXTENTS_M = ((16, 15_000), (18, 4_000), (19, 2_000), (20, 1_000), (25, 500))


class _SearchResult(NamedTuple):
    """One entry of the server's reply."""

    place: Place
    importance: float
    town: str
    titles: tuple[str, str]  # Its name, and its house number with its street.


def nominatim_service(url: str) -> Service:
    return Service("Nominatim", url, "--nominatim", TIMEOUT_S)


class Nominatim:
    """Searches within `bounds`, which are (west, south, east, north). Making one sends nothing."""

    def __init__(self, url: str, bounds: tuple[float, float, float, float]) -> None:
        self._service = nominatim_service(url)
        self._bounds = bounds
        self._credited = False
        self._failures_in_a_row = 0

    def find_after(self, find_on_map: Callable[[str], Place], text: str) -> Place:
        """Return the map's match, unless the map has none, or has only the street of a house that the server has."""
        try:
            place = find_on_map(text)
        except AddressNotFoundError as on_map:
            try:
                return self.find(text)
            except AddressNotFoundError as online:
                raise AddressNotFoundError(f"{on_map}\n{online}", on_map.suggestions) from None
        if place.precision == "street" and _numbers(text) - _numbers(place.label):
            with suppress(AddressNotFoundError, AmbiguousAddressError):
                if (house := self.find(text)).precision in ("house", "interpolated"):
                    return house
        return place

    def find(self, text: str) -> Place:
        """Return the server's best match, or raise AddressNotFoundError, AmbiguousAddressError or ServiceError."""
        if not self._credited:
            self._credited = True
            progress.note(f"Asking {self._service} for what the map lacks. Results © OpenStreetMap contributors, ODbL.")
        params = {"q": plain(text), "format": "jsonv2", "addressdetails": 1, "limit": 10} | self._viewbox()
        try:
            results = cached_reply(self._service, params, lambda: self._search(params))
        except QueryFailedError as error:
            self._failures_in_a_row += 1
            if self._failures_in_a_row < MOST_FAILURES_IN_A_ROW:
                raise
            raise ServiceError(f"{error} The last {self._failures_in_a_row} queries all failed.") from error
        # The server bounds a result's shape, so the middle of a long street or a region may still lie outside.
        matches = [match for match in self._matches(results) if self._contains(match.place)]
        if not matches:
            raise AddressNotFoundError(f"{self._service} has no {text!r} within the map's bounds.")
        best = matches[0]
        rivals = [match.place for match in matches[1:] if _is_rival(match, best, text)]
        if rivals:
            candidates = [best.place, *rivals]
            listed = "".join(f"\n  {place.label} ({place.lat:.5f},{place.lon:.5f})" for place in candidates)
            raise AmbiguousAddressError(
                f"{self._service} has several places for {text!r}. Add a town, or give coordinates.{listed}",
                candidates,
            )
        stretches = [match.place for match in matches if _is_same_street(best, match)]
        reach_m = [_apart_m(best.place, place) + place.uncertainty_m for place in stretches]
        return replace(best.place, uncertainty_m=max(reach_m, default=best.place.uncertainty_m))

    def _search(self, params: dict[str, object]) -> Any:
        results = self._service.json(self._service.endpoint("search"), params=params)
        self._matches(results)  # What cannot be read must not be cached.
        self._failures_in_a_row = 0
        return results

    def _matches(self, results: Any) -> list[_SearchResult]:
        try:
            if isinstance(results, list):
                return [_match(result) for result in results]
        except (AttributeError, KeyError, TypeError, ValueError):
            pass
        raise self._service.refusal(f"did not send a list of places{quoted(str(results))}")

    def _viewbox(self) -> dict[str, object]:
        west, south, east, north = self._bounds
        if not -180 <= west <= east <= 180:  # A viewbox cannot cross longitude 180.
            west, east = -180, 180
        margin = 1e-5  # Nor may it be flat.
        corners = max(west - margin, -180), max(south - margin, -90), min(east + margin, 180), min(north + margin, 90)
        return {"viewbox": ",".join(f"{degrees:.5f}" for degrees in corners), "bounded": 1}

    def _contains(self, place: Place) -> bool:
        west, south, east, north = self._bounds
        width = east - west if east >= west else east - west + 360
        return south <= place.lat <= north and (place.lon - west) % 360 <= width


def _numbers(text: str) -> set[str]:
    return set(re.findall(r"\d+", text))


def _match(result: dict[str, Any]) -> _SearchResult:
    address = result.get("address") or {}
    precision = _precision(result, address)
    street = "" if precision == "place" else plain(address.get("road", ""))
    place = Place(float(result["lat"]), float(result["lon"]), plain(result["display_name"]), precision, street)
    town = address.get("city") or address.get("town") or address.get("village") or ""
    titles = plain(result.get("name") or ""), f"{address.get('house_number', '')} {street}"
    place = replace(place, uncertainty_m=_uncertainty_m(place, result))
    return _SearchResult(place, float(result.get("importance") or 0), town, titles)


def _uncertainty_m(place: Place, result: dict[str, Any]) -> float:
    """Return the distance to the farthest corner of the result's bounding box, or more if its kind reaches further."""
    south, north, west, east = map(float, result.get("boundingbox") or (place.lat, place.lat, place.lon, place.lon))
    corners_m = [float(distance_m(place.lat, place.lon, lat, lon)) for lat in (south, north) for lon in (west, east)]
    rank = result.get("place_rank", 30) if result.get("osm_type", "node") == "node" else 30
    extent_m = next((metres for highest, metres in EXTENTS_M if rank <= highest), 0)
    return round(float(max(LEAST_UNCERTAINTY_M[place.precision], extent_m, *corners_m)), 0)


def _precision(result: dict[str, Any], address: dict[str, Any]) -> Precision:
    category = result.get("category", result.get("class"))
    if "house_number" in address:
        # A number between two others comes back as the way that joins them.
        on_a_line = (result.get("osm_type"), category, result.get("type")) == ("way", "place", "house")
        return "interpolated" if on_a_line else "house"
    return "street" if category == "highway" and result.get("place_rank", STREET_RANKS[0]) in STREET_RANKS else "place"


def _is_rival(other: _SearchResult, best: _SearchResult, text: str) -> bool:
    """Return whether `other` is somewhere else, as important as `best`, and fits the text as well.

    The server orders results by how well they fit, which it does not report, and only then by importance. Nearly all
    houses have the same importance, so that alone does not make two results equal.
    """
    return (
        other.place.precision == best.place.precision
        and isclose(best.importance, other.importance, abs_tol=1e-3)
        and _misfit(other, text) <= _misfit(best, text)
        and not _is_same_street(best, other)
        and _apart_m(best.place, other.place) > SAME_PLACE_M
    )


def _misfit(result: _SearchResult, text: str) -> tuple[int, int]:
    """Return how many of the text's words the result lacks, and how many words of its title the text lacks."""
    asked, titles = _words(text), [_words(title) for title in result.titles]
    surplus = min((len(title - asked) for title in titles if title & asked), default=0)
    return len(asked.difference(_words(result.place.label), *titles)), surplus


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|[0-9]+", anyascii(text).lower()))


def _is_same_street(one: _SearchResult, other: _SearchResult) -> bool:
    are_streets = one.place.precision == other.place.precision == "street"
    return are_streets and (one.place.street, one.town) == (other.place.street, other.town)


def _apart_m(one: Place, other: Place) -> float:
    return round(float(distance_m(one.lat, one.lon, other.lat, other.lon)), 0)
