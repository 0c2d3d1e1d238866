"""The public Network. It holds the parts together, and leaves the work to them."""

import threading
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from halfway import progress
from halfway.errors import InputError, OffMapError, one_of
from halfway.extract import Weight
from halfway.files import PathLike, checked_output
from halfway.network.places import is_one_place, locate
from halfway.network.route import Route, find_route
from halfway.place import Place
from halfway.routing.roads import compile_roads
from halfway.routing.router import Router
from halfway.routing.snapping import Snaps
from halfway.search.graph import SOLVERS, Graph, Solver
from halfway.store import cache
from halfway.store.folder import ENTRY_SUFFIX
from halfway.store.prepared import Prepared, write_prepared
from halfway.streets import Mode

if TYPE_CHECKING:
    import folium
    import geopandas
    import pandas

    from halfway.geocoding.geocoder import Geocoder
    from halfway.network.matrix import Matrix
    from halfway.network.verdict import TripVerdict
    from halfway.online.nominatim import Nominatim


class Network:
    """The roads and addresses of a map, for one mode and weight. Get one from `load`.

    Wherever a place is asked for, give an address, a name, `"lat,lon"`, `(lat, lon)`, a shapely Point or a Place.
    A Network is safe to share between threads.
    """

    def __init__(self, _prepared: Prepared, _entry: Path | None, _max_snap_m: float, _nominatim: str | None, /) -> None:
        self._extract, self._entry, self._nominatim_url = _prepared.extract, _entry, _nominatim
        options, streets = _prepared.options, self._extract.streets
        roads = _prepared.roads or compile_roads(streets, self._extract.mode, options.weight, options.undirected)
        self._loaded = replace(_prepared, roads=roads)
        self._router = Router(streets, roads, _prepared.hierarchy, _max_snap_m)
        self._nominatim = None if _nominatim is None else self._connect(_nominatim)
        self._built_geocoder: Geocoder | None = None
        self._building, self._caching = threading.Lock(), threading.Lock()
        if _entry is not None:
            self._router.searcher.on_new_hierarchy = self._update_cache
        if _prepared.roads is None:
            self._update_cache()

    @property
    def mode(self) -> Mode:
        return self._extract.mode

    @property
    def weight(self) -> Weight:
        return self._loaded.options.weight

    @property
    def graph(self) -> Graph:
        """The graph that is searched, with costs in seconds, metres or hops.

        Its nodes are the junctions; or, where there are turn rules, the ends of the edges in each open direction.
        """
        return self._router.graph

    def geocode(self, text: str) -> Place:
        """Find an address, a name or coordinates.

        Raises:
            AddressNotFoundError: With `suggestions`.
            AmbiguousAddressError: With `candidates`.
        """
        place = self._locate(text)
        if abs(place.lat) > 90 or abs(place.lon) > 360:
            self._snap(place)  # Which refuses it, and knows whether a swap would fit.
        return place

    def route(self, origin: object, destination: object, via: Iterable[object] = (), solver: Solver = "auto") -> Route:
        """Return the best route between two places, through the `via` places in their order.

        Every solver is exact but `paper`.

        Raises:
            AddressNotFoundError, AmbiguousAddressError, OffMapError: A place cannot be put on a road.
            NoRouteError: No road links the places.
            WrongGraphError: The solver `paper` stopped.
        """
        solver = one_of("solver", solver, SOLVERS)
        places = [self._locate(place) for place in (origin, *_as_list(via), destination)]
        return find_route(self._extract, self._router, places, self._snap(*places), solver)

    def route_many(self, origins: object, destinations: object, *, client: Any = None) -> "pandas.DataFrame":
        """Return a row for each pair of places, in order: distance_m, duration_s, status, message and each end's match.

        Args:
            origins, destinations: A list of places, an (n, 2) array of (lat, lon), a Series or a GeoSeries. One place
                is paired with all of the others. A pandas index is kept.
            client: A `dask.distributed.Client`, to run on its workers.
        """
        from halfway.network.trips import route_many

        return route_many(self, origins, destinations, client=client)

    def matrix(self, origins: object, destinations: object = None, *, client: Any = None) -> "Matrix":
        """Return the distance and time from every origin to every destination; by default, to every origin."""
        from halfway.network.matrix import matrix

        return matrix(self, origins, origins if destinations is None else destinations, client=client)

    def isochrones(self, places: object, minutes: float | Iterable[float] = (5, 10, 15)) -> "geopandas.GeoDataFrame":
        """Return the area reached within each of the times, from a place or from the nearest of several."""
        from halfway.network.isochrones import isochrones

        return isochrones(self, places, minutes)

    def validate(self, origin: object, destination: object) -> "TripVerdict":
        """Check the paper's algorithm on one trip. The Verdict also has `to_map` and `save`."""
        from halfway.network.verdict import validate_trip

        return validate_trip(self, origin, destination)

    def to_map(
        self,
        isochrones: "geopandas.GeoDataFrame | None" = None,
        *,
        onto: "folium.Map | None" = None,
        tiles: str | None = None,
    ) -> "folium.Map":
        """Draw the streets on a map that needs no network; with the result of `isochrones`, its areas too."""
        from halfway.network.isochrones import network_map

        return network_map(self, isochrones, onto, tiles)

    def to_gdf(self) -> "geopandas.GeoDataFrame":
        """Return the streets, one row an edge. `load` takes them back."""
        from halfway.network.export import to_gdf

        return to_gdf(self._extract.streets, self.mode)

    def to_networkx(self) -> Any:
        """Return the streets as a MultiDiGraph that OSMnx can plot and route on. It has no turn rules."""
        from halfway.network.export import to_networkx

        return to_networkx(self._extract.streets, self.mode)

    def prepare(self) -> None:
        """Build the indexes of roads and addresses now, rather than when a job needs or repays them."""
        self._build_stored_indexes()
        self.graph.prepare()

    def save(self, path: PathLike) -> None:
        """Write a prepared `.halfway` file, with its indexes, which `load` opens at once."""
        target = checked_output(path, [ENTRY_SUFFIX])
        self._build_stored_indexes()
        with progress.task(f"Writing {target.name}"):
            write_prepared(target, self._prepared())

    def __repr__(self) -> str:
        streets, name = self._extract.streets, self._loaded.source_name
        sizes = f"{streets.junction_count:,} junctions, {streets.edge_count:,} edges"
        return f"<Network of {name}, {self.mode} by {self.weight}: {sizes}>"

    def _repr_html_(self) -> str:
        return str(self.to_map()._repr_html_())

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self._prepared(), None, self._router.max_snap_m, self._nominatim_url)

    def _locate(self, place: object) -> Place:
        return locate(place, self._find)

    def _snap(self, *places: Place) -> Snaps:
        lat, lon = np.array([place.lat for place in places], float), np.array([place.lon for place in places], float)
        street = np.array([self._router.street_number(place) for place in places], np.int32)
        snaps = self._router.snap(lat, lon, street)
        for row, edge in enumerate(snaps.edge[:, 0].tolist()):
            if edge < 0:
                (message,) = self._router.off_map_messages(lat[row : row + 1], lon[row : row + 1])
                is_named = places[row].precision != "coordinates"
                raise OffMapError(f"{places[row].label}: {message}" if is_named else message)
        return snaps

    def _find(self, text: str) -> Place:
        on_map = self._geocoder().find
        return on_map(text) if self._nominatim is None else self._nominatim.find_after(on_map, text)

    def _geocoder(self) -> "Geocoder":
        if self._built_geocoder is None:
            from halfway.geocoding.geocoder import Geocoder, build_index

            with self._building:
                addresses = self._loaded.addresses
                if addresses is None:
                    with progress.task("Indexing the addresses"):
                        addresses = build_index(self._extract.gazetteer)
                    self._loaded = replace(self._loaded, addresses=addresses)
                    self._update_cache()
                self._built_geocoder = self._built_geocoder or Geocoder(self._extract.gazetteer, addresses)
        return self._built_geocoder

    def _build_stored_indexes(self) -> None:
        self._geocoder()
        self._router.searcher.build_hierarchy()

    def _prepared(self) -> Prepared:
        index = self._router.searcher.index
        return replace(self._loaded, hierarchy=None if index is None else index.hierarchy)

    def _update_cache(self) -> None:
        with self._caching:  # Else a thread that lacks the other's index could be the last to write.
            if self._entry is not None and not cache.keep(self._entry, self._prepared()):
                self._entry = None

    def _connect(self, url: str) -> "Nominatim":
        from halfway.network.summary import bounds
        from halfway.online.nominatim import Nominatim

        return Nominatim(url, bounds(self._router.roads.shapes))


def _as_list(via: Any) -> list[object]:
    if via is None or is_one_place(via):
        return [] if via is None else [via]
    if hasattr(via, "crs"):
        return [via.iloc[[row]] for row in range(len(via))]
    if isinstance(via, set | dict):
        raise InputError("The via places have no order. Give them as a list.")
    return list(via)
