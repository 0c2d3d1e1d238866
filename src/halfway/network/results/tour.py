"""A route through stops in their best order."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from halfway.errors import (
    AddressNotFoundError,
    AmbiguousAddressError,
    HalfwayError,
    InputError,
    NoRouteError,
    OffMapError,
)
from halfway.model.place import Place
from halfway.network.engine import Engine
from halfway.network.places import via_places
from halfway.network.results.itinerary import Itinerary
from halfway.network.results.route import Route, find_legs, itinerary_of
from halfway.routing.planning.tours import MOST_STOPS, plan_tour
from halfway.routing.snapping.snaps import Snaps
from halfway.support.geo import in_words_lat_lon

if TYPE_CHECKING:
    import folium

    from halfway.network.inputs.points import Points

_MOST_NAMED = 20


class Tour(Route):
    """A Route through stops in their best order, as `Network.tour` returns it.

    Attributes:
        order: The position of each stop in the list given, in the order of the visit.
    """

    def __init__(self, _itinerary: Itinerary, _stops: list[int | None], /) -> None:
        super().__init__(_itinerary)
        self._stops = _stops
        self.order = [stop for stop in _stops if stop is not None]

    def to_map(self, onto: "folium.Map | None" = None, *, tiles: str | None = None) -> "folium.Map":
        """Draw the tour with its stops numbered, on a map that needs no network or onto a folium map of your own."""
        from halfway.maps.pages.tour import tour_map

        names = [None if stop is None else "" for stop in self._stops]
        return tour_map(self._itinerary.extract, self._itinerary.drawing(), names, tiles=tiles, onto=onto)


class FoundTour(NamedTuple):
    """A tour of the stops that can be visited."""

    itinerary: Itinerary
    stops: list[int | None]  # By place of the itinerary: which stop it is. None for a start, an end or a return.
    left_out: list[int]  # The stops that no road links with the others.


def tour(engine: Engine, stops: Any, start: object, end: object, round_trip: bool) -> Tour:
    """Return the tour of all the stops. The arguments are those of `Network.tour`."""
    places = _located(engine, stops)
    found = find_tour(engine, places, start, end, round_trip)
    if found.left_out:
        names = [f"stops[{stop}] ({places[stop].label})" for stop in found.left_out]
        raise NoRouteError(
            f"A tour from {found.itinerary.places[0].label} cannot take in {_listed(names, ', ')}: no road that may be "
            f"used in the mode {engine.extract.mode} leads there and on again. "
            "Leave them out, try another mode, or use a map that covers more."
        )
    return Tour(found.itinerary, found.stops)


def find_tour(engine: Engine, stops: list[Place], start: object, end: object, round_trip: bool) -> FoundTour:
    """Return the tour of as many stops as it can take in. A start or an end that is at a stop is that stop."""
    places = list(stops)

    def row_of(given: object) -> int:
        place = engine.locate(given)
        for row, other in enumerate(places):
            if (other.lat, other.lon) == (place.lat, place.lon):
                return row
        places.append(place)
        return len(places) - 1

    first = 0 if start is None else row_of(start)
    last = row_of(end) if end is not None else first if round_trip else None
    itinerary, rows, left_out = tour_between(engine, places, engine.snap(*places), first, last)
    visited = [row if row < len(stops) and (i == 0 or row != first) else None for i, row in enumerate(rows)]
    return FoundTour(itinerary, visited, left_out)


def tour_between(
    engine: Engine, places: list[Place], snaps: Snaps, first: int | None, last: int | None
) -> tuple[Itinerary, list[int], list[int]]:
    """Return the tour of places that are snapped already, their rows along it, and the rows that it cannot take in.

    `first` and `last` are rows, the same for a round trip; None leaves that end free.

    Raises:
        NoRouteError: There is no route from the first to the last.
    """
    rows, left_out, snaps = plan_tour(engine.router, snaps, first, last)
    if not rows:  # Routing between the two says why.
        rows = [row for row in (first, last) if row is not None]
    if len(rows) == 1:
        rows *= 2
    along = [places[row] for row in rows]
    return itinerary_of(engine, along, *find_legs(engine, along, snaps.take(np.array(rows)))), rows, left_out


def check_stop_count(count: int) -> None:
    if not 0 < count <= MOST_STOPS:
        remedy = "Split them into several tours." if count else "Give a list of places."
        raise InputError(f"There are {count:,} stops, and a tour takes from 1 to {MOST_STOPS:,}. {remedy}")


def places_of(engine: Engine, points: "Points") -> list[Place]:
    """Return a Place for each of the points, none of which has failed."""
    texts = points.match.to_pylist(), points.precision.to_pylist()
    columns = points.lat.tolist(), points.lon.tolist(), *texts, points.street.tolist(), points.uncertainty_m.tolist()
    names = engine.extract.streets.texts
    return [
        Place(lat, lon, match or in_words_lat_lon(lat, lon), precision, names[street] if street >= 0 else "", None, m)
        for lat, lon, match, precision, street, m in zip(*columns, strict=True)
    ]


def _located(engine: Engine, stops: Any) -> list[Place]:
    if isinstance(stops, set | dict):
        raise InputError(f"The stops cannot be a {type(stops).__name__}, which has no positions. Give a list.")
    if not hasattr(stops, "columns") and not hasattr(stops, "crs"):
        listed = via_places(stops)
        check_stop_count(len(listed))
        return [engine.locate(stop) for stop in listed]

    from halfway.network.inputs.arguments import read_places
    from halfway.network.inputs.locator import Locator
    from halfway.network.inputs.points import Status

    check_stop_count(len(stops))
    points = read_places(Locator(engine), stops, "destination").points
    if failed := np.flatnonzero(points.status).tolist():
        errors: dict[int, type[HalfwayError]] = {
            Status.NOT_FOUND: AddressNotFoundError,
            Status.AMBIGUOUS: AmbiguousAddressError,
            Status.OFF_MAP: OffMapError,
        }
        messages = [f"stops[{row}]: {points.message[row].as_py()}" for row in failed]
        raise errors.get(points.status.item(failed[0]), InputError)(_listed(messages, "\n"))
    return places_of(engine, points)


def _listed(texts: list[str], separator: str) -> str:
    more = [f"and {len(texts) - _MOST_NAMED:,} more"] if len(texts) > _MOST_NAMED else []
    return separator.join([*texts[:_MOST_NAMED], *more])
