"""The public `load` and `Network`. They document the interface, and leave the work to an Engine."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, cast

from halfway.errors import one_of
from halfway.model.extract import Weight
from halfway.model.place import Place
from halfway.network.engine import Engine
from halfway.network.loading import DEFAULT_MAX_SNAP_M, load_engine
from halfway.network.places import via_places
from halfway.network.results.route import Route, find_itinerary
from halfway.profiles.registry import Mode
from halfway.search.graph import SOLVERS, Graph, Solver
from halfway.support.files import PathLike

if TYPE_CHECKING:
    from datetime import datetime

    import folium
    import geopandas
    import pandas

    from halfway.network.results.match import Match
    from halfway.network.results.matrix import Matrix
    from halfway.network.results.tour import Tour
    from halfway.validation.trips.verdict import TripVerdict


class Network:
    """The roads and addresses of a map, for one mode and weight. Get one from `load`.

    Wherever a place is asked for, give an address, a name, `"lat,lon"`, `(lat, lon)`, a shapely Point or a Place.
    A Network is safe to share between threads.
    """

    def __init__(self, _engine: Engine, /) -> None:
        self._engine = _engine

    @property
    def mode(self) -> Mode:
        return cast(Mode, self._engine.extract.mode)

    @property
    def weight(self) -> Weight:
        return self._engine.options.weight

    @property
    def graph(self) -> Graph:
        """The graph that is searched, with costs in seconds, metres or hops.

        Its nodes are the junctions; or, where there are turn rules, the ends of the edges in each open direction.
        """
        return self._engine.router.graph

    def scenario(
        self,
        *,
        avoid: str | Iterable[str] | None = None,
        close: object = None,
        traffic: object = None,
        vehicle: Mapping[str, float] | str | None = None,
        at: "datetime | str | None" = None,
        speeds: Mapping[str, float] | PathLike | None = None,
    ) -> "Network":
        """Return a new network with these changes, on top of any that this one has. The two share their streets.

        Its `repr` says what was changed, and which entries matched no road.

        Args:
            avoid: Of `toll`, `motorway`, `ferry`, `unpaved`, `tunnel` and `steps`. Such roads are used only where there
                is no other way.
            close: Roads that are never used: OSM way ids, names of streets, and areas or lines (shapely, GeoPandas or
                a file); one of these or a list.
            traffic: Speeds of single roads, as a file or a DataFrame: `osm_id, speed_kmh[, direction]`, or OSRM's
                `from_node, to_node, km/h`; or a mapping from way ids to km/h. 0 closes.
            vehicle: Any of `height_m`, `width_m`, `length_m`, `weight_t` and `max_speed_kmh`.
            at: The local time for which conditional tags are read, the same for the whole trip.
            speeds: Kilometres an hour by kind of road, as in `load`.

        Raises:
            InputError: An argument cannot be used, matches no road, or needs facts that the source lacks.
            FileError: A file cannot be read.

        >>> net = load("sample")
        >>> what_if = net.scenario(close="Pohjoisesplanadi")
        >>> what_if.route("Kauppatori", "Kiasma").duration_s >= net.route("Kauppatori", "Kiasma").duration_s
        True
        """
        from halfway.network.scenarios.deriving import Changes, with_changes

        return Network(with_changes(self._engine, Changes(avoid, close, traffic, vehicle, at, speeds)))

    def geocode(self, text: str) -> Place:
        """Find an address, a name or coordinates.

        Raises:
            AddressNotFoundError: With `suggestions`.
            AmbiguousAddressError: With `candidates`.
        """
        place = self._engine.locate(text)
        if abs(place.lat) > 90 or abs(place.lon) > 360:
            self._engine.snap(place)  # Which refuses it, and knows whether a swap would fit.
        return place

    def geocode_many(self, texts: object) -> "geopandas.GeoDataFrame":
        """Return a row for each address or name, in order: label, precision, uncertainty_m, status, message, geometry.

        Args:
            texts: A list or a Series; or a DataFrame with an address in parts, such as street, number and city.
                A pandas index is kept. A text that is not found has a status and a message, and no geometry.
        """
        from halfway.network.results.geocoding import geocode_many

        return geocode_many(self._engine, texts)

    def route(self, origin: object, destination: object, via: Iterable[object] = (), solver: Solver = "auto") -> Route:
        """Return the best route between two places, through the `via` places in their order.

        Every solver is exact but `paper`.

        Raises:
            AddressNotFoundError, AmbiguousAddressError, OffMapError: A place cannot be put on a road.
            NoRouteError: No road links the places.
            WrongGraphError: The solver `paper` stopped.
        """
        return Route(
            find_itinerary(self._engine, [origin, *via_places(via), destination], one_of("solver", solver, SOLVERS))
        )

    def alternatives(self, origin: object, destination: object, count: int = 3) -> list[Route]:
        """Return up to `count` different and sensible routes between two places, the best first.

        Each is at most 30% slower than the best, shares at most 80% with any other, and has no needless detour.
        The first call builds the index of roads, unless it is there. The errors are those of `route`.
        """
        from halfway.network.results.alternatives import alternatives

        return [Route(itinerary) for itinerary in alternatives(self._engine, origin, destination, count)]

    def tour(self, stops: object, *, start: object = None, end: object = None, round_trip: bool = True) -> "Tour":
        """Return the best route that visits all the stops. Its `order` holds their positions as they are visited.

        Args:
            stops: Many places, as in `route_many`.
            start: Where the tour begins; by default, at the first stop.
            end: Where it finishes, whatever `round_trip` says.
            round_trip: Whether it returns to its start, or finishes at the stop that suits best.

        Raises:
            AddressNotFoundError, AmbiguousAddressError, OffMapError: A place cannot be put on a road.
            NoRouteError: Some stops cannot be reached or left. The message names them.
        """
        from halfway.network.results.tour import tour

        return tour(self._engine, stops, start, end, round_trip)

    def route_many(self, origins: object, destinations: object, *, client: Any = None) -> "pandas.DataFrame":
        """Return a row for each pair of places, in order: distance_m, duration_s, status, message and each end's match.

        Args:
            origins, destinations: A list of places, an (n, 2) array of (lat, lon), a Series or a GeoSeries. One place
                is paired with all of the others. A pandas index is kept.
            client: A `dask.distributed.Client`, to run on its workers.
        """
        from halfway.network.results.trips import route_many

        return route_many(self._engine, origins, destinations, client=client)

    def matrix(self, origins: object, destinations: object = None, *, client: Any = None) -> "Matrix":
        """Return the distance and time from every origin to every destination; by default, to every origin."""
        from halfway.network.results.matrix import matrix

        return matrix(self._engine, origins, origins if destinations is None else destinations, client=client)

    def nearest(
        self,
        origins: object,
        facilities: object,
        k: int = 1,
        *,
        within_minutes: float | None = None,
        inbound: bool = False,
        client: Any = None,
    ) -> "pandas.DataFrame":
        """Return `k` rows for each origin, its quickest facility first: the columns of `Matrix.to_frame`, and `rank`.

        A rank that no facility fills has a status and no numbers. Facilities that cannot be placed are left out with a
        warning, and listed in the result's `attrs["unplaced"]`.

        Args:
            origins, facilities: Many places, as in `route_many`, or polygons. A pandas index gives their ids.
            within_minutes: Leave out facilities that take longer.
            inbound: Time the way from the facility to the origin. `origin_id` is still the origin's.
            client: A `dask.distributed.Client`, to run on its workers.
        """
        from halfway.network.results.nearest import NearestQuery, nearest

        return nearest(self._engine, origins, facilities, NearestQuery.checked(k, within_minutes, inbound), client)

    def access(
        self,
        origins: object,
        opportunities: object,
        minutes: float | Iterable[float] = (15, 30),
        *,
        amounts: object = None,
        client: Any = None,
    ) -> "pandas.DataFrame":
        """Return for each origin how much lies within each time: `within_15`, `within_30`, `status` and `message`.

        The places, `client` and the report of those that cannot be placed are as in `nearest`. A pandas index is kept.

        Args:
            amounts: What each opportunity counts for: numbers, or the name of a column. By default, 1.
        """
        from halfway.network.results.access import access

        return access(self._engine, origins, opportunities, minutes, amounts, client)

    def isochrones(
        self, places: object, minutes: float | Iterable[float] = (5, 10, 15), *, inbound: bool = False
    ) -> "geopandas.GeoDataFrame":
        """Return the area reached within each of the times, from a place or from the nearest of several.

        With `inbound`, it is the area from which the place is reached.
        """
        from halfway.network.results.isochrones import isochrones

        return isochrones(self._engine, places, minutes, inbound)

    def match(self, points: object, times: object = None, *, accuracy_m: float | None = None) -> "Match":
        """Return the route that a trace of GPS fixes took, and what became of each fix.

        Outliers are left out, and the route is split where the trace has a gap or goes where this network cannot.

        Args:
            points: The fixes: a list or an (n, 2) array of (lat, lon), a DataFrame, a GeoSeries or a LineString.
            times: A datetime or a number of seconds for each. With them, the fixes may be in any order.
            accuracy_m: The usual error of a fix, as a standard deviation: 10 by default, and at most 200.

        >>> net = load("sample")
        >>> line = net.route("Kauppatori", "Kiasma").geometry
        >>> len(net.match(line).routes)
        1
        """
        from halfway.network.results.match import match

        return match(self._engine, points, times, accuracy_m)

    def validate(self, origin: object, destination: object) -> "TripVerdict":
        """Check the paper's algorithm on one trip. The Verdict also has `to_map` and `save`."""
        from halfway.validation.trips.verdict import validate_trip

        places = [self._engine.locate(origin), self._engine.locate(destination)]
        return validate_trip(self._engine.extract, self._engine.router, places, self._engine.snap(*places))

    def to_map(
        self,
        isochrones: "geopandas.GeoDataFrame | None" = None,
        *,
        onto: "folium.Map | None" = None,
        tiles: str | None = None,
    ) -> "folium.Map":
        """Draw the streets on a map that needs no network; with the result of `isochrones`, its areas too."""
        from halfway.network.results.isochrones import network_map

        return network_map(self._engine, isochrones, onto, tiles)

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """Return the streets, one row an edge.

        `load` takes them back, edited or not, but without turn rules and waits: car trips come out about 16% quicker.
        """
        from halfway.network.results.export import to_gdf

        return to_gdf(self._engine.extract.streets, self._engine.costs, self.mode)

    def to_networkx(self) -> Any:
        """Return the streets as a MultiDiGraph that OSMnx can plot and route on. It has no turn rules."""
        from halfway.network.results.export import to_networkx

        return to_networkx(self._engine.extract.streets, self._engine.costs, self.mode)

    def prepare(self) -> None:
        """Build the indexes of roads and addresses now, rather than when a job needs or repays them."""
        self._engine.build_stored_indexes()
        self.graph.prepare()
        self._engine.router.instruction_builder.prepare()

    def save(self, path: PathLike) -> None:
        """Write a prepared `.halfway` file, with its indexes, which `load` opens at once."""
        self._engine.save(path)

    def __repr__(self) -> str:
        streets, name = self._engine.extract.streets, self._engine.source_name
        sizes = f"{streets.junction_count:,} junctions, {streets.edge_count:,} edges"
        text = f"Network of {name}, {self.mode} by {self.weight}: {sizes}"
        if self._engine.extract.scenario:
            from halfway.network.scenarios.report import scenario_summary

            text = " ".join([f"{text}.", *scenario_summary(self._engine)])
        return f"<{text}>"

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())


def load(
    source: object,
    mode: Mode | None = None,
    weight: Weight | None = None,
    *,
    undirected: bool | None = None,
    speeds: Mapping[str, float] | PathLike | None = None,
    cache: bool = True,
    max_snap_m: float = DEFAULT_MAX_SNAP_M,
    nominatim: str | None = None,
    clip: object = None,
    elevation: PathLike | Iterable[PathLike] | None = None,
) -> Network:
    """Load a road network.

    Args:
        source: `"sample"` for central Helsinki; the path of an OpenStreetMap extract, a prepared `.halfway` file, a
            GraphML file or a layer of lines; an OSMnx graph; or a GeoDataFrame of lines.
        mode: `drive` (the default), `bike`, `walk` or `truck`. A prepared file has its own.
        weight: What routes minimise: `time` (the default), `length` or `hops`. A prepared file has its own default.
        undirected: Open every street both ways at one cost, with no turn rules: the paper's model. Off by default,
            unless a prepared file was made so.
        speeds: Kilometres an hour by kind of road, such as `{"residential": 25}`, or a file of them.
        cache: Keep what was read in the user's cache folder, so that the next load is quick.
        max_snap_m: A point further than this from every road is off the map.
        nominatim: The URL of a Nominatim server, to ask for addresses that the map lacks.
        clip: Read only the roads that enter this area: `(west, south, east, north)` in degrees, a shapely polygon with
            longitude as x, a GeoDataFrame or GeoSeries in any CRS, or a file of polygons.
        elevation: A raster of heights, or several: GeoTIFF or SRTM `.hgt`, also zipped. Slopes then change the times
            of walking and cycling, and routes have `ascent_m` and `descent_m`.

    Raises:
        FileError: The source cannot be read, or has no roads for the mode.
        InputError: An option cannot be used.

    >>> load("sample", mode="walk").route("Kiasma", "Kauppatori").distance_m < 2000
    True
    """
    engine = load_engine(
        source,
        mode,
        weight,
        undirected=undirected,
        speeds=speeds,
        cache=cache,
        max_snap_m=max_snap_m,
        nominatim=nominatim,
        clip=clip,
        elevation=elevation,
    )
    return Network(engine)
