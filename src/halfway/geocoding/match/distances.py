"""How far a point is from the towns, postcodes and sites that a text names."""

from math import inf
from typing import NamedTuple

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import TOWN_REACH_M
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.match.remainder import Mention
from halfway.model.gazetteer import Gazetteer

_SITE_REACH_M = 300
_MOST_SITES = 500


class Location(NamedTuple):
    """A point, and its row of the index's contexts."""

    lat: float
    lon: float
    context: int


class LocalityDistances:
    """Measures to localities, each taken as a circle about the middle of its addresses and roads."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._localities = gazetteer, index, index.localities

    def radius_m(self, locality: int) -> int:
        """Return a locality's radius, which is 0 if no point is known to be in it."""
        return self._localities.radius_m.item(self._localities.row(locality))

    def from_middle_m(self, locality: int, at: Location) -> float:
        """Return how far a point is from a locality's middle, which is infinite if that is not known."""
        localities, row = self._localities, self._localities.row(locality)
        is_placed = localities.radius_m.item(row) > 0
        return apart_m(at.lat, at.lon, localities.lat.item(row), localities.lon.item(row)) if is_placed else inf

    def outside_m(self, localities: list[int], at: Location) -> float:
        """Return how far a point is outside the nearest of these localities or postcodes, taken as circles."""
        return min(self.from_middle_m(locality, at) - self.radius_m(locality) for locality in localities)

    def is_near_locality(self, mention: Mention, at: Location, reach_m: float) -> bool:
        return any(self.from_middle_m(locality, at) < reach_m for locality in mention.localities)

    def is_near_site(self, mention: Mention, at: Location) -> bool:
        sites = self._gazetteer.sites
        return any(
            apart_m(at.lat, at.lon, *sites.lat_lon(site)) < _SITE_REACH_M + sites.radius_m.item(site)
            for site in self._index.sites.by_name.union(mention.names)[:_MOST_SITES]
        )

    def share_of_reach(self, names: list[int], at: Location) -> float:
        """Return how far a point is from the nearest town of these names, as a share of how far that town reaches."""
        sites, shares = self._gazetteer.sites, [inf]
        for site in self._index.sites.by_name.union(names)[:_MOST_SITES]:
            reach_m = TOWN_REACH_M.get(self._gazetteer.texts[sites.category.item(site)])
            shares += [apart_m(at.lat, at.lon, *sites.lat_lon(site)) / reach_m] if reach_m else []
        return min(shares)
