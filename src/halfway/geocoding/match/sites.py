"""The sites, towns and postcodes that a text may mean."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import LocalityRole
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.candidates import CandidateFinder, NameQuery
from halfway.geocoding.match.distances import Location
from halfway.geocoding.match.houses import HOUSE_UNCERTAINTY_M
from halfway.geocoding.match.labels import LabelWriter
from halfway.geocoding.match.ranking import Candidate
from halfway.model.gazetteer import NO_HOUSE, Gazetteer, Sites

# The least uncertainty of a settlement. Its addresses and roads may show that it is larger.
_SETTLEMENT_RADIUS_M = {
    "place=city": 5_000,
    "place=municipality": 3_000,
    "boundary=administrative": 2_500,
    "place=borough": 2_500,
    "place=town": 2_000,
    "place=suburb": 1_200,
    "place=village": 1_000,
    "place=quarter": 700,
    "place=neighbourhood": 600,
    "place=hamlet": 400,
}
# Of a site with no outline. A stop is often named after what is really meant, which lies somewhere near it.
_NODE_RADIUS_M = {Tier.DISTRICT: 600, Tier.SQUARE: 100, Tier.LANDMARK: 100, Tier.STATION: 150, Tier.STOP: 300}
_AREA_MARGIN_M = 300
_WIDEST_AREA_M = 30_000  # No trip goes to the middle of anything wider.


def other_name_count(sites: Sites, site: int) -> int:
    """Return how many other names a site has. Famous ones have many."""
    owners = sites.aliases.owner.data
    return bisect_right(owners, site) - bisect_left(owners, site)


class SiteFinder:
    """Finds the candidates that are not on a street."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex, finder: CandidateFinder) -> None:
        self._gazetteer, self._index, self._finder = gazetteer, index, finder
        self._texts, self._labels = gazetteer.texts, LabelWriter(gazetteer, index)

    def sites(self, query: NameQuery, rows: list[int]) -> Iterator[Candidate]:
        """Yield those of these sites that are where the rest of the text says."""
        for site in rows:
            if candidate := self.site(query, site):
                yield candidate

    def site(self, query: NameQuery, site: int) -> Candidate | None:
        """Return a site as a candidate, or None if the rest of the text rules it out."""
        sites, index, remainder = self._gazetteer.sites, self._index.sites, query.remainder
        tier, house, name = Tier(index.tier.item(site)), sites.house.item(site), sites.name.item(site)
        at, radius_m = Location(*sites.lat_lon(site), index.context.item(site)), sites.radius_m.item(site)
        uncertainty_m = max(radius_m or _NODE_RADIUS_M.get(tier, 0), HOUSE_UNCERTAINTY_M)
        street, address, demerit = "", "", int(name not in query.names)
        if tier in (Tier.TOWN, Tier.DISTRICT):
            category = self._texts[sites.category.item(site)]
            if category in _SETTLEMENT_RADIUS_M:
                if category.startswith("boundary=") and radius_m and not self._has_points(name):
                    return None  # The map holds a piece of its border, and the town itself lies beyond.
                at, uncertainty_m = self._settlement(name, at, radius_m, _SETTLEMENT_RADIUS_M[category])
            demerit += 2 * (category != "place=city")
        if house != NO_HOUSE:
            number = self._texts[self._gazetteer.houses.number.item(house)]
            address, street = self._labels.address(number, house), self._finder.street_name(index.street.item(site))
            if rest := remainder.without_address(self._index.streets, index.street.item(site), number):
                remainder, tier = rest, Tier.SITE_AT_ITS_ADDRESS
        if remainder.stray_numbers:
            return None
        asked = query._replace(remainder=remainder)
        candidate = self._finder.scored(asked, tier, at, "place", self._texts[name], street, uncertainty_m, demerit)
        return candidate and candidate._replace(radius_m=radius_m, address=address)

    def area(self, query: NameQuery) -> Candidate | None:
        """Return the middle of the addresses of a postcode or a locality, if the words say no more than that."""
        remainder, localities = query.remainder, self._index.localities
        if remainder.numbers or remainder.starts_with_a_code or not remainder.is_all_localities:
            return None
        named = {locality for mention in remainder.mentions if not mention.is_region for locality in mention.localities}
        rows = [localities.row(area) for area in remainder.postcodes or named]
        rows = [row for row in rows if 0 < localities.radius_m.item(row) < _WIDEST_AREA_M]
        if not rows:
            return None
        choose = max if remainder.postcodes else min  # The first half of a postcode is many whole ones.
        row = choose(rows, key=localities.radius_m.item)
        area, lat, lon = localities.name.item(row), localities.lat.item(row), localities.lon.item(row)
        is_district = not localities.has_role([area], LocalityRole.TOWN | LocalityRole.POSTCODE)
        if is_district and len(localities.towns_of[area]) > 1:
            return None  # Many towns have an Old Town, and the middle of them all is nowhere.
        uncertainty_m = _AREA_MARGIN_M + max(
            apart_m(lat, lon, localities.lat.item(part), localities.lon.item(part)) + localities.radius_m.item(part)
            for part in (rows if remainder.postcodes else [row])
        )
        at = Location(lat, lon, localities.context.item(row))
        return self._finder.scored(query, Tier.TOWN, at, "place", self._texts[area], "", uncertainty_m)

    def _has_points(self, name: int) -> bool:
        """Return whether any address or road is in the locality of this name."""
        localities = self._index.localities
        return any(localities.radius_m.item(localities.row(locality)) for locality in localities.by_name[name])

    def _settlement(self, name: int, at: Location, radius_m: float, least_m: float) -> tuple[Location, float]:
        """Return a settlement's centre and extent. An outline with no centre takes the middle of its addresses."""
        localities, extent_m = self._index.localities, radius_m
        for row in map(localities.row, localities.by_name[name]):
            middle = at._replace(lat=localities.lat.item(row), lon=localities.lon.item(row))
            off_m, spread_m = apart_m(at.lat, at.lon, middle.lat, middle.lon), localities.radius_m.item(row)
            if spread_m and off_m < radius_m:
                at, extent_m = middle._replace(context=localities.context.item(row)), spread_m
            elif spread_m:  # Towns of one name are one locality, whose spread says nothing about any of them.
                extent_m = max(extent_m, min(spread_m + off_m, 3 * least_m))
        return at, max(extent_m, least_m)
