"""Trying each reading of a text against the map."""

from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from halfway.gazetteer import NO_HOUSE, Gazetteer
from halfway.geocoding.doors import Door, StreetDoors
from halfway.geocoding.index import AddressIndex, Tier
from halfway.geocoding.labels import Labels
from halfway.geocoding.matches import Match
from halfway.geocoding.names import Fit
from halfway.geocoding.numbers import Number
from halfway.geocoding.readings import Reading, readings_of
from halfway.geocoding.remainder import Remainder, remainder_of
from halfway.geocoding.street_index import Grade
from halfway.geocoding.whereabouts import NO_DOUBTS, Doubts, Whereabouts
from halfway.geocoding.words import Words
from halfway.place import Precision

_FEW_STREETS = 4
_SHORTEST_POSTCODE = 4


class _Query(NamedTuple):
    reading: Reading
    remainder: Remainder
    fit: Fit
    names: list[int]


class Matcher:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._texts = gazetteer, index, gazetteer.texts
        self._whereabouts, self._labels = Whereabouts(gazetteer, index), Labels(gazetteer, index)
        self._names = lru_cache(maxsize=4096)(self._find_names)
        self._remainder = lru_cache(maxsize=4096)(partial(remainder_of, index))

    def matches(self, words: Words) -> list[Match]:
        """Return all that the words may mean. The search stops at a house that nothing speaks against."""
        matches: list[Match] = []
        for is_loose in (False, True):
            for reading in readings_of(words):
                found = list(self._matches_of(reading, is_loose))
                matches += found
                if any(match.tier == Tier.HOUSE and match.doubts == NO_DOUBTS for match in found) and not is_loose:
                    return matches
            if any(not match.doubts.unknown and not match.doubts.unconfirmed for match in matches):
                break
        return matches

    def _find_names(self, words: Words, is_loose: bool) -> dict[Fit, list[int]]:
        if not is_loose:
            return {Fit.EXACT: names} if (names := self._index.names.exactly(words)) else {}
        by_fit: dict[Fit, list[int]] = {}
        for name, fit in self._index.names.loosely(words, self._texts).items():
            by_fit.setdefault(fit, []).append(name)
        return by_fit

    def _matches_of(self, reading: Reading, is_loose: bool) -> Iterator[Match]:
        for fit, names in self._names(reading.name, is_loose).items():
            query = _Query(reading, self._remainder(reading.before, reading.after), fit, names)
            if query.remainder.cuts_off(reading):
                return
            if reading.number is not None:
                for street in self._streets(names, query.remainder):
                    yield from self._houses(query, street, reading.number)
            elif reading.crossing:
                yield from self._crossings(query, is_loose)
            elif fit <= Fit.REORDERED:  # Else Boston would be Boston Road.
                yield from self._sites(query)
                if not query.remainder.numbers:
                    for street in self._streets(names, query.remainder):
                        yield from self._street(query, street)

    def _streets(self, names: list[int], remainder: Remainder) -> list[int]:
        index = self._index.streets
        streets = index.by_name.array(names[0]) if len(names) == 1 else np.array(index.by_name.union(names), np.int32)
        if len(streets) > _FEW_STREETS:  # A country has thousands of High Streets: try only those of the town.
            for localities in [*(mention.localities for mention in remainder.mentions), remainder.postcodes]:
                if there := index.by_locality.among(localities, streets):
                    return there
        listed: list[int] = streets.tolist()
        return listed

    def _houses(self, query: _Query, street: int, number: Number) -> list[Match]:
        reading = query.reading
        doors = StreetDoors(self._index.streets.doors, self._gazetteer.houses, street)
        matches, grades = [], dict[int, int]()
        for door in doors.matching(number, reading.is_number_first):
            match = self._door(query, street, door, Tier.HOUSE)
            if match and grades.setdefault(match.town, door.grade) == door.grade:
                matches.append(match)
        # A name that is much shortened is believed only if the house bears it out.
        if matches or query.fit == Fit.PARTIAL or (query.fit == Fit.NO_KIND and not _could_lack_kind(query, number)):
            return matches

        @cache
        def town_in(setting: int, lat: float, lon: float) -> int | None:
            is_there = self._whereabouts.doubts(reading, query.remainder, setting, lat, lon) is not None
            return self._whereabouts.setting(setting).town if is_there else None

        def town_of(door: Door) -> int | None:
            return town_in(self._index.house_setting.item(door.house), round(door.lat, 3), round(door.lon, 3))

        estimates = doors.estimated(number, reading.is_number_first, town_of)
        matches = [match for door in estimates if (match := self._door(query, street, door, Tier.NEAR_A_NUMBER))]
        return matches or [match._replace(tier=Tier.NEAR_A_NUMBER) for match in self._street(query, street)]

    def _door(self, query: _Query, street: int, door: Door, tier: Tier) -> Match | None:
        title = self._labels.address(door.label, door.house)
        precision: Precision = "interpolated" if door.grade == Grade.INTERPOLATED else "house"
        if tier == Tier.NEAR_A_NUMBER and precision == "house":
            title, precision = f"near {title}", "street"
        setting = self._index.house_setting.item(door.house)
        match = self._match(query, tier, door.lat, door.lon, setting, precision, title, self._road_name(street))
        return match._replace(demerit=len(query.reading.after)) if match and query.reading.after else match

    def _street(self, query: _Query, street: int) -> list[Match]:
        streets = self._index.streets
        name, spots = streets.name.item(street), streets.spots
        tier = Tier.PATH if streets.is_minor.item(street) else Tier.STREET
        found = []
        for spot in range(spots.first.item(street), spots.first.item(street + 1)):
            where = spots.lat.item(spot), spots.lon.item(spot), spots.setting.item(spot)
            if match := self._match(query, tier, *where, "street", self._texts[name], self._road_name(street)):
                found.append(match._replace(demerit=name not in query.names))
                if match.doubts == NO_DOUBTS:
                    break
        return sorted(found, key=Match.rank)[:1]

    def _crossings(self, query: _Query, is_loose: bool) -> Iterator[Match]:
        streets, crossings = self._index.streets, self._gazetteer.crossings
        ones = self._streets(query.names, query.remainder)
        for fit, names in self._names(query.reading.crossing, is_loose).items():
            both = query._replace(fit=min(max(fit, query.fit), Fit.NO_KIND))
            for one, other in product(ones, self._streets(names, query.remainder)):
                for row in streets.crossings[min(one, other) << 32 | max(one, other)]:
                    where = crossings.lat.item(row), crossings.lon.item(row), self._index.crossing_setting.item(row)
                    title = f"{self._road_name(one)} & {self._road_name(other)}"
                    if match := self._match(both, Tier.CROSSING, *where, "place", title, self._road_name(one)):
                        yield match

    def _sites(self, query: _Query) -> Iterator[Match]:
        sites, index = self._gazetteer.sites, self._index.sites
        for site in index.by_name.union(query.names):
            tier, house, name = Tier(index.tier.item(site)), sites.house.item(site), sites.name.item(site)
            elsewhere = self._without_address(query.remainder, house)
            if elsewhere is not query.remainder:
                tier = Tier.SITE_AT_ITS_ADDRESS
            elif any(len(number) < _SHORTEST_POSTCODE for number in elsewhere.numbers):
                continue
            where = sites.lat.item(site), sites.lon.item(site), index.setting.item(site)
            match = self._match(query._replace(remainder=elsewhere), tier, *where, "place", self._texts[name], "")
            if match and not (match.doubts.unknown and tier in (Tier.TOWN, Tier.DISTRICT)):
                match = match._replace(demerit=name not in query.names, radius_m=sites.radius_m.item(site))
                if house != NO_HOUSE:
                    address = self._labels.address(self._texts[self._gazetteer.houses.number.item(house)], house)
                    match = match._replace(
                        address=address, street=self._road_name(self._index.streets.of_house.item(house))
                    )
                yield match

    def _without_address(self, remainder: Remainder, house: int) -> Remainder:
        """Return the remainder without a site's own street and number, if it has them."""
        if house == NO_HOUSE or not remainder.mentions:
            return remainder
        streets = self._index.streets
        others = [m for m in remainder.mentions if streets.of_house.item(house) not in streets.by_name.union(m.names)]
        number = self._texts[self._gazetteer.houses.number.item(house)]
        if len(others) == len(remainder.mentions) or not remainder.allows_number(number):
            return remainder
        return Remainder(others, remainder.postcodes)

    def _match(
        self,
        query: _Query,
        tier: Tier,
        lat: float,
        lon: float,
        setting: int,
        precision: Precision,
        title: str,
        street: str,
    ) -> Match | None:
        doubts: Doubts | None = self._whereabouts.doubts(query.reading, query.remainder, setting, lat, lon)
        if doubts is None:
            return None
        town = self._whereabouts.setting(setting).town
        return Match(doubts, query.fit, tier, lat, lon, precision, title, street, setting, town)

    def _road_name(self, street: int) -> str:
        return self._texts[self._index.streets.name.item(street)]


def _could_lack_kind(query: _Query, number: Number) -> bool:
    """Return whether this is `Lexington 50` rather than a town with its postcode, or with an unknown street."""
    is_postcode = len(str(number.base)) >= _SHORTEST_POSTCODE
    return not is_postcode and not any(
        mention.is_before and not mention.localities for mention in query.remainder.mentions
    )
