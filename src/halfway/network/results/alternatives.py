"""Several different routes between two places."""

from dataclasses import asdict
from pathlib import Path

from halfway.errors import whole_number
from halfway.model.place import Place, with_snap_m
from halfway.network.engine import Engine
from halfway.network.results.itinerary import Itinerary
from halfway.network.results.route import Route, find_legs, itinerary_of
from halfway.network.results.route_files import write_geojson, write_gpx
from halfway.routing.planning.alternatives import alternative_legs
from halfway.routing.snapping.snaps import Snaps

MOST_ROUTES = 100


def alternatives(engine: Engine, origin: object, destination: object, count: int) -> list[Itinerary]:
    """Return up to `count` routes between two places, the best first."""
    count = whole_number("the number of routes", count, MOST_ROUTES)
    places, router = [engine.locate(origin), engine.locate(destination)], engine.router
    search = router.trip_searches.take()
    trip = search.find(router.point_of(places[0]), router.point_of(places[1]), "auto")
    legs = alternative_legs(router, search.origin, search.destination, trip[0], count) if trip else []
    router.trip_searches.give_back(search)
    if trip is None:  # The general way tries the fallbacks, and words the errors.
        return alternatives_between(engine, places, engine.snap(*places), count)
    ends = list(map(with_snap_m, places, trip[1:]))
    return [Itinerary(engine.extract, engine.profile, router.instruction_builder, ends, [leg]) for leg in legs]


def alternatives_between(engine: Engine, places: list[Place], snaps: Snaps, count: int) -> list[Itinerary]:
    """Return the same for two places that are snapped already, or raise NoRouteError."""
    snaps, (best,) = find_legs(engine, places, snaps)
    legs = alternative_legs(engine.router, snaps.take(slice(1)), snaps.take(slice(1, 2)), best, count)
    return [itinerary_of(engine, places, snaps, [leg]) for leg in legs]


def save_alternatives(itineraries: list[Itinerary], target: Path, tiles: str | None, units: str) -> None:
    """Write the routes as `Route.save` writes one, with a `rank` from 1 in layers and tables."""
    best, routes = itineraries[0], list(enumerate(map(Route, itineraries), 1))
    match target.suffix.lower():
        case ".html":
            from halfway.maps.document import save_page
            from halfway.maps.pages.alternatives import alternatives_map

            drawings = [itinerary.drawing(units) for itinerary in itineraries]
            save_page(alternatives_map(best.extract, drawings, tiles=tiles, units=units), target)
        case ".gpx":
            write_gpx(best.places, best.track(), target, [itinerary.track() for itinerary in itineraries[1:]])
        case ".geojson":
            features = [route.__geo_interface__ for _, route in routes]
            for rank, feature in enumerate(features, 1):
                feature["properties"]["rank"] = rank
            write_geojson(features, target)
        case suffix:
            import pandas as pd

            from halfway.tables.write.frames import write_features, write_frame

            if suffix == ".gpkg":
                write_features(pd.concat([route.to_gdf().assign(rank=rank) for rank, route in routes]), target)
            else:
                steps = [asdict(step) | {"rank": rank} for rank, route in routes for step in route.steps]
                write_frame(pd.DataFrame(steps), target)
