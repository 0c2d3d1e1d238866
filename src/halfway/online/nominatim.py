"""Addresses that the map lacks, from a Nominatim server that the user names."""

import re
from collections.abc import Callable
from contextlib import suppress
from math import isclose
from typing import Any, NamedTuple

from halfway.errors import AddressNotFoundError, AmbiguousAddressError
from halfway.model.place import Place, Precision
from halfway.online.manners import ask_once
from halfway.online.service import Service, plain, quoted
from halfway.support import progress
from halfway.support.geo import distance_m

TIMEOUT_S = 30.0
SAME_PLACE_M = 500.0
STREET_RANKS = (26, 27)


class _Match(NamedTuple):
    place: Place
    importance: float
    town: str


def nominatim_service(url: str) -> Service:
    return Service("Nominatim", url, "--nominatim", TIMEOUT_S)


class Nominatim:
    """Searches within `bounds`, which are (west, south, east, north). Making one sends nothing."""

    def __init__(self, url: str, bounds: tuple[float, float, float, float]) -> None:
        self._service = nominatim_service(url)
        self._bounds = bounds
        self._credited = False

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
        results = ask_once(self._service, params, lambda: self._search(params))
        # The server bounds a result's shape, so the middle of a long street or a region may still lie outside.
        matches = [match for match in self._matches(results) if self._contains(match.place)]
        if not matches:
            raise AddressNotFoundError(f"{self._service} has no {text!r} within the map's bounds.")
        best = matches[0]
        rivals = [match.place for match in matches[1:] if _rivals(best, match)]
        if rivals:
            candidates = [best.place, *rivals]
            listed = "".join(f"\n  {place.label} ({place.lat:.5f},{place.lon:.5f})" for place in candidates)
            raise AmbiguousAddressError(
                f"{self._service} has several places for {text!r}. Add a town, or give coordinates.{listed}",
                candidates,
            )
        return best.place

    def _search(self, params: dict[str, object]) -> Any:
        results = self._service.json(self._service.endpoint("search"), params=params)
        self._matches(results)  # What cannot be read must not be cached.
        return results

    def _matches(self, results: Any) -> list[_Match]:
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


def _match(result: dict[str, Any]) -> _Match:
    address = result.get("address") or {}
    precision = _precision(result, address)
    street = "" if precision == "place" else plain(address.get("road", ""))
    place = Place(float(result["lat"]), float(result["lon"]), plain(result["display_name"]), precision, street)
    town = address.get("city") or address.get("town") or address.get("village") or ""
    return _Match(place, float(result.get("importance") or 0), town)


def _precision(result: dict[str, Any], address: dict[str, Any]) -> Precision:
    category = result.get("category", result.get("class"))
    if "house_number" in address:
        # A number between two others comes back as the way that joins them.
        on_a_line = (result.get("osm_type"), category, result.get("type")) == ("way", "place", "house")
        return "interpolated" if on_a_line else "house"
    return "street" if category == "highway" and result.get("place_rank", STREET_RANKS[0]) in STREET_RANKS else "place"


def _rivals(best: _Match, other: _Match) -> bool:
    """Return whether `other` is somewhere else, and the server has no reason to prefer `best`."""
    here, there = best.place, other.place
    if here.precision != there.precision or not isclose(best.importance, other.importance, abs_tol=1e-3):
        return False
    if here.precision == "street" and (here.street, best.town) == (there.street, other.town):
        return False  # Two stretches of one street.
    return bool(distance_m(here.lat, here.lon, there.lat, there.lon) > SAME_PLACE_M)
