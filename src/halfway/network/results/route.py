"""One route, with its steps and its line, and how it is found."""

from dataclasses import asdict
from functools import cached_property, partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

from halfway.errors import NoRouteError, WrongGraphError
from halfway.model.place import Place, with_snap_m
from halfway.network.engine import Engine
from halfway.network.results.itinerary import Itinerary
from halfway.network.results.route_files import ROUTE_SUFFIXES, write_geojson, write_gpx
from halfway.routing.graph import units
from halfway.routing.guidance.instructions import Step
from halfway.routing.legs import Leg
from halfway.routing.snapping.snaps import Snaps
from halfway.routing.via import legs_through
from halfway.search.graph import Solver
from halfway.support import geo
from halfway.support.files import PathLike, checked_output
from halfway.support.geojson import line_as_geojson

if TYPE_CHECKING:
    import folium
    import geopandas
    import shapely


class Route:
    """A route, as `Network.route` returns it.

    Attributes:
        distance_m: From the snapped start to the snapped end, to the centimetre.
        duration_s: To the millisecond, with no traffic.
        origin: The Place matched, with its `snap_m`.
        destination: The same.
        via: The Places between them.
    """

    def __init__(self, _itinerary: Itinerary, /) -> None:
        self._itinerary, places = _itinerary, _itinerary.places
        extra_weight = 0
        for leg in _itinerary.legs:
            extra_weight += sum(leg.extra_weight.data)  # For a few hundred items, this is quicker than numpy.
        self.distance_m: float = units.distance_m(extra_weight)
        self.duration_s: float = units.duration_s(extra_weight)
        self.origin, self.destination, self.via = places[0], places[-1], places[1:-1]

    @property
    def ascent_m(self) -> float | None:
        """The metres climbed in all. None without heights; where some are missing, `notes` says so."""
        heights = self._itinerary.heights
        return None if heights is None else heights.ascent_m

    @property
    def descent_m(self) -> float | None:
        """The metres descended in all, as a positive number. None without heights."""
        heights = self._itinerary.heights
        return None if heights is None else heights.descent_m

    @cached_property
    def geometry(self) -> "shapely.LineString":
        """The line in longitude and latitude. Where it crosses longitude 180, it runs on beyond 180 or -180."""
        import shapely

        return shapely.linestrings(self._itinerary.line())

    @cached_property
    def steps(self) -> list[Step]:
        """The instructions. Their distances and durations add up to the route's; each arrival is a step of none."""
        steps = []
        for leg in self._itinerary.leg_steps():
            steps += leg.steps
        return steps

    @cached_property
    def legs(self) -> list["Route"]:
        """A Route for each stretch between two stops."""
        return [Route(self._itinerary.of_leg(leg)) for leg in range(len(self.via) + 1)]

    @cached_property
    def way_ids(self) -> list[int]:
        """The ids of the OpenStreetMap ways that the route uses, in order. Empty if the source has no ids."""
        osm_ids = self._itinerary.extract.streets.osm_id[self._itinerary.edge_keys() >> 1].tolist()
        return [osm_id for osm_id, _ in groupby(filter(None, osm_ids))]

    @cached_property
    def notes(self) -> list[str]:
        """Sentences about a ferry, a toll, or a road on the route that is closed at some times."""
        return self._itinerary.notes()

    def to_map(self, onto: "folium.Map | None" = None, *, tiles: str | None = None) -> "folium.Map":
        """Draw the route on a map that needs no network, or onto a folium map of your own.

        Args:
            tiles: Background tiles instead of the map's own streets: an xyzservices name, or a URL with {z}/{x}/{y}.
        """
        return self._itinerary.to_map(onto, tiles, "metric")

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """Return one row: origin, destination, distance_m, duration_s, any ascent_m and descent_m, and geometry."""
        import geopandas

        return geopandas.GeoDataFrame([self._properties()], geometry=[self.geometry], crs=4326)

    def save(self, path: PathLike, *, tiles: str | None = None) -> None:
        """Write by suffix a map (.html), the line (.geojson, .gpx, .gpkg) or the steps (.csv, .xlsx, .parquet)."""
        target = checked_output(path, ROUTE_SUFFIXES)
        match target.suffix.lower():
            case ".html":
                from halfway.maps.document import save_page

                save_page(self.to_map(tiles=tiles), target)
            case ".geojson":
                write_geojson([self.__geo_interface__], target)
            case ".gpx":
                write_gpx(self._itinerary.places, self._itinerary.track(), target)
            case ".gpkg":
                from halfway.tables.write.frames import write_features

                write_features(self.to_gdf(), target)
            case _:
                import pandas as pd

                from halfway.tables.write.frames import write_frame

                write_frame(pd.DataFrame(map(asdict, self.steps)), target)

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        geometry = line_as_geojson(self._itinerary.line())
        return {"type": "Feature", "geometry": geometry, "properties": self._properties()}

    def __repr__(self) -> str:
        numbers = f"{geo.in_words_m(self.distance_m)}, {geo.in_words_s(self.duration_s)}"
        return f"<Route from {self.origin.label} to {self.destination.label}: {numbers}>"

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def _properties(self) -> dict[str, Any]:
        ends = {"origin": self.origin.label, "destination": self.destination.label}
        climb = {"ascent_m": self.ascent_m, "descent_m": self.descent_m}
        has_heights = bool(self._itinerary.extract.streets.heights)
        return ends | {"distance_m": self.distance_m, "duration_s": self.duration_s} | (climb if has_heights else {})


def route_as_json(route: Route) -> dict[str, Any]:
    """Return what `halfway route --json` prints."""
    return {
        "distance_m": route.distance_m,
        "duration_s": route.duration_s,
        "origin": asdict(route.origin),
        "destination": asdict(route.destination),
        "via": [asdict(place) for place in route.via],
        "steps": [asdict(step) for step in route.steps],
        "geometry": route.__geo_interface__["geometry"],
        "way_ids": route.way_ids,
        "notes": route.notes,
        "ascent_m": route.ascent_m,
        "descent_m": route.descent_m,
    }


def find_itinerary(engine: Engine, stops: list[object], solver: Solver) -> Itinerary:
    """Route through the places in turn."""
    places, router = list(map(engine.locate, stops)), engine.router
    if len(places) == 2 and (trip := router.trip(places[0], places[1], solver)):
        ends = [with_snap_m(places[0], trip[1]), with_snap_m(places[1], trip[2])]
        return Itinerary(engine.extract, engine.profile, router.instruction_builder, ends, [trip[0]])
    return itinerary_of(engine, places, *find_legs(engine, places, engine.snap(*places), solver))


def find_legs(engine: Engine, places: list[Place], snaps: Snaps, solver: Solver = "auto") -> tuple[Snaps, list[Leg]]:
    """Return the snaps used and the legs between them. The ends of a leg with no route move to their fallbacks."""
    router = engine.router

    def by_levels(origins: Snaps, destinations: Snaps, row: int) -> Leg | None:
        ends = origins.take(slice(row, row + 1)), destinations.take(slice(row, row + 1))
        try:
            return router.leg(*ends, solver)
        except WrongGraphError as stop:
            from halfway.validation.trips.wording import in_streets

            raise in_streets(stop, router, ends, places[row : row + 2]) from None

    uses_levels = solver in ("paper", "levels")
    snaps, legs = legs_through(snaps, by_levels if uses_levels else partial(router.leg_of_row, solver=solver))
    if (row := len(legs)) < len(places) - 1:
        raise NoRouteError(
            f"No route from {places[row].label} to {places[row + 1].label} in the mode {engine.extract.mode}: "
            "no road that may be used links them on this map. Try another mode, or a map that covers more."
        )
    return snaps, legs


def itinerary_of(engine: Engine, places: list[Place], snaps: Snaps, legs: list[Leg]) -> Itinerary:
    snapped = list(map(with_snap_m, places, snaps.snap_m[:, 0].tolist()))
    return Itinerary(engine.extract, engine.profile, engine.router.instruction_builder, snapped, legs)
