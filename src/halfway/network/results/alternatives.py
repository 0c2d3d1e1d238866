"""Several different routes between two places."""

from typing import TYPE_CHECKING

from halfway.errors import whole_number
from halfway.model.place import Place
from halfway.network.engine import Engine
from halfway.network.results.itinerary import Itinerary
from halfway.network.results.route import find_legs, itinerary_of
from halfway.routing.planning.alternatives import alternative_legs
from halfway.routing.snapping.snaps import Snaps

if TYPE_CHECKING:
    import folium

MOST_ROUTES = 100


def alternatives(engine: Engine, origin: object, destination: object, count: int) -> list[Itinerary]:
    """Return up to `count` routes between two places, the best first."""
    count = whole_number("the number of routes", count, MOST_ROUTES)
    places = [engine.locate(origin), engine.locate(destination)]
    return alternatives_between(engine, places, engine.snap(*places), count)


def alternatives_between(engine: Engine, places: list[Place], snaps: Snaps, count: int) -> list[Itinerary]:
    """Return the same for two places that are snapped already, or raise NoRouteError."""
    snaps, (best,) = find_legs(engine, places, snaps)
    legs = alternative_legs(engine.router, snaps.take(slice(1)), snaps.take(slice(1, 2)), best, count)
    return [itinerary_of(engine, places, snaps, [leg]) for leg in legs]


def draw_alternatives(routes: list[Itinerary], tiles: str | None, units: str) -> "folium.Map":
    """Return the map on which a reader picks among the routes."""
    from halfway.maps.alternatives import alternatives_map

    return alternatives_map(routes[0].extract, [route.drawing(units) for route in routes], tiles=tiles, units=units)
