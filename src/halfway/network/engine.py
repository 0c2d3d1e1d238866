"""One loaded map with its indexes: what a Network delegates to, and what commands, jobs and workers are given."""

import threading
from collections.abc import Collection
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from halfway.errors import OffMapError
from halfway.model.extract import Options
from halfway.model.place import Place
from halfway.model.scenario import Scenario
from halfway.network.places import locate
from halfway.profiles.choice import profile_of
from halfway.profiles.costs.street_costs import StreetCosts, street_costs
from halfway.routing.router import Router
from halfway.routing.routing_data import build_routing_data, streets_as_joined
from halfway.routing.snapping.snaps import Snaps
from halfway.store import cache
from halfway.store.folder import ENTRY_SUFFIX
from halfway.store.labels import CachedLabels
from halfway.store.prepared import Prepared, write_prepared
from halfway.support import progress
from halfway.support.files import PathLike, checked_output
from halfway.support.heap import release_freed_memory

if TYPE_CHECKING:
    from halfway.geocoding.geocoder import Geocoder
    from halfway.online.nominatim import Nominatim


class Engine:
    """The extract, the router and the geocoder of one map. It is safe to share between threads.

    Indexes are built on first use, and each new one is written to `cache_entry` if there is one. The engine of a
    scenario has a `base`, whose streets, R-tree and geocoder it shares.
    """

    router: Router

    def __init__(
        self,
        prepared: Prepared,
        cache_entry: Path | None,
        max_snap_m: float,
        nominatim_url: str | None,
        caches_labels: bool = False,
        *,
        base: "Engine | None" = None,
    ) -> None:
        self.source_name, self.options = prepared.source_name, prepared.options
        self.cache_entry, self.base = cache_entry, base
        self.profile = profile_of(prepared.extract, self.options)
        shared = None if base is None else base.router.roads
        roads = prepared.roads or build_routing_data(prepared.extract, self.profile, self.options, shared)
        streets = streets_as_joined(prepared.extract.streets, roads)
        self.extract = replace(prepared.extract, streets=streets)
        self.router = Router(streets, roads, prepared.hierarchy, max_snap_m)
        self._loaded = replace(prepared, roads=roads)
        self._nominatim_url = nominatim_url
        self._nominatim = None if nominatim_url is None or base else self._connect(nominatim_url)
        self._geocoder: Geocoder | None = None
        self._building, self._caching = threading.Lock(), threading.Lock()
        self.caches_labels = caches_labels
        if caches_labels:
            self.router.searcher.label_supply.store = CachedLabels()
        if base is not None:
            self.router.follow(base.router)
        if cache_entry is not None:
            self.router.searcher.on_new_hierarchy = self._update_cache
        if prepared.roads is None and base is None:  # A scenario is quicker to derive than to write.
            self._update_cache()

    def __reduce__(self) -> tuple[Any, ...]:
        return Engine, (self.prepared(), None, self.router.max_snap_m, self._nominatim_url, self.caches_labels)

    @cached_property
    def costs(self) -> StreetCosts:
        """The access and the time of each edge under the profile."""
        return street_costs(self._loaded.extract.streets, self.profile, self.extract.scenario)

    @property
    def has_hierarchy(self) -> bool:
        return self.router.searcher.index is not None

    def under(self, scenario: Scenario, options: Options, cache_entry: Path | None = None) -> "Engine":
        """Return the engine of the same map with another scenario and other speeds, in place of this one's.

        `cache_entry` must be the scenario's own. It is read if it is there, and written once there is a hierarchy.
        """
        base = self.base or self
        derived = Prepared(self.source_name, options, replace(self._loaded.extract, scenario=scenario))
        if cache_entry is not None and (cached := cache.fetch(cache_entry)) is not None:
            derived = replace(cached, source_name=self.source_name)
        caches_labels = cache_entry is not None
        return Engine(derived, cache_entry, self.router.max_snap_m, self._nominatim_url, caches_labels, base=base)

    def without(self, kinds: Collection[str]) -> "Engine":
        """Return the engine of the same map and scenario that never uses these kinds of road. It is never stored."""
        base, extract = self.base or self, self._loaded.extract
        roads = build_routing_data(extract, self.profile, self.options, base.router.roads, kinds)
        derived = Prepared(self.source_name, self.options, extract, roads)
        return Engine(derived, None, self.router.max_snap_m, self._nominatim_url, base=base)

    def locate(self, place: object) -> Place:
        """Return the Place for any one place that a user may give. Text that is not coordinates is geocoded."""
        return locate(place, self._find) if self.base is None else self.base.locate(place)

    def snap(self, *places: Place) -> Snaps:
        """Return the snap of each place, or raise OffMapError for the first that is too far from every road."""
        lat, lon = np.array([place.lat for place in places], float), np.array([place.lon for place in places], float)
        street = np.array([self.router.street_number(place) for place in places], np.int32)
        snaps = self.router.snap(lat, lon, street)
        for row, edge in enumerate(snaps.edge[:, 0].tolist()):
            if edge < 0:
                (message,) = self.router.off_map_messages(lat[row : row + 1], lon[row : row + 1])
                is_named = places[row].precision != "coordinates"
                raise OffMapError(f"{places[row].label}: {message}" if is_named else message)
        return snaps

    def geocoder(self) -> "Geocoder":
        """Return the geocoder of the map's own addresses. The first call builds its index, unless that was stored."""
        if self.base is not None:
            return self.base.geocoder()
        if self._geocoder is None:
            from halfway.geocoding.geocoder import Geocoder, build_index

            with self._building:
                addresses = self._loaded.address_index()
                if addresses is None:
                    with progress.task("Indexing the addresses"):
                        addresses = build_index(self.extract.gazetteer)
                    release_freed_memory()
                    self._loaded = replace(self._loaded, addresses=addresses)
                    self._update_cache()
                self._geocoder = self._geocoder or Geocoder(self.extract.gazetteer, addresses)
        return self._geocoder

    def build_stored_indexes(self) -> None:
        """Build the indexes that a prepared file holds: the address index and the hierarchy."""
        self.geocoder()
        self.router.searcher.build_hierarchy()

    def prepared(self) -> Prepared:
        """Return the extract with all that has been derived from it so far."""
        index = self.router.searcher.index
        addresses = (self._loaded if self.base is None else self.base.prepared()).address_index()
        return replace(self._loaded, hierarchy=None if index is None else index.hierarchy, addresses=addresses)

    def save(self, path: PathLike) -> None:
        """Write a prepared file, with its indexes."""
        target = checked_output(path, [ENTRY_SUFFIX])
        self.build_stored_indexes()
        with progress.task(f"Writing {target.name}"):
            write_prepared(target, self.prepared())

    def _find(self, text: str) -> Place:
        on_map = self.geocoder().find
        return on_map(text) if self._nominatim is None else self._nominatim.find_after(on_map, text)

    def _update_cache(self) -> None:
        with self._caching:  # Else a thread that lacks the other's index could be the last to write.
            if self.cache_entry is not None and not cache.keep(self.cache_entry, self.prepared()):
                self.cache_entry = None

    def _connect(self, url: str) -> "Nominatim":
        from halfway.online.nominatim import Nominatim

        return Nominatim(url, self.extract.streets.bounds())
