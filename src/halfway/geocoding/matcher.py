"""Trying each reading of a text against the map."""

from collections.abc import Iterator
from enum import IntEnum, auto
from functools import cached_property, lru_cache, partial
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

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
from halfway.geocoding.whereabouts import NO_DOUBTS, Whereabouts
from halfway.geocoding.words import Words
from halfway.place import Precision

if TYPE_CHECKING:
    from halfway.geocoding.spelling import Speller

_FEW_STREETS = 4
_SHORTEST_POSTCODE = 4

_Where = tuple[float, float, int]  # Latitude, longitude and setting.


class _Effort(IntEnum):
    EXACT = auto()
    LOOSE = auto()
    MISTYPED = auto()


class _Query(NamedTuple):
    reading: Reading
    remainder: Remainder
    fit: Fit
    names: list[int]


class Matcher:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._texts = gazetteer, index, gazetteer.texts
        self._whereabouts, self._labels = Whereabouts(gazetteer, index), Labels(gazetteer, index)
        self._names = lru_cache(maxsize=8192)(self._find_names)
        self._remainder = lru_cache(maxsize=4096)(partial(remainder_of, index))

    @cached_property
    def speller(self) -> "Speller":
        from halfway.geocoding.spelling import Speller

        return Speller(self._index.names, self._texts)

    def matches(self, words: Words) -> list[Match]:
        """Return all that the words may mean, trying harder only while nothing is convincing."""
        matches: list[Match] = []
        for effort in _Effort:
            for reading in readings_of(words):
                for query in self._queries(reading, effort):
                    found = [match for match in self._matches_of(query, effort) if _is_believable(match, query)]
                    matches += found
                    has_house = any(match.tier == Tier.HOUSE for match in found)
                    if has_house and effort is _Effort.EXACT and not query.remainder.names_something_else():
                        return matches
            if any(effort is _Effort.LOOSE or not (match.doubts.unknown or match.is_cut) for match in matches):
                break
        return matches

    def _queries(self, reading: Reading, effort: _Effort) -> Iterator[_Query]:
        if effort is _Effort.EXACT and not self._names(reading.name, effort):
            return
        remainder = self._remainder(reading.before, reading.after)
        if not remainder.cuts_off(reading):
            for fit, names in self._names(reading.name, effort).items():
                yield _Query(reading, remainder, fit, names)

    def _find_names(self, words: Words, effort: _Effort) -> dict[Fit, list[int]]:
        if effort is _Effort.EXACT:
            return {Fit.EXACT: names} if (names := self._index.names.exactly(words)) else {}
        if effort is _Effort.LOOSE:
            fits = self._index.names.loosely(words, self._texts)
        else:  # A name that is on the map is no typo, even if it is in the wrong town.
            fits = {} if self._names(words, _Effort.EXACT) else self.speller.mistyped(words)
        by_fit: dict[Fit, list[int]] = {}
        for name, fit in fits.items():
            by_fit.setdefault(fit, []).append(name)
        return by_fit

    def _matches_of(self, query: _Query, effort: _Effort) -> Iterator[Match]:
        if query.reading.number is not None:
            for street in self._streets(query.names, query.remainder):
                yield from self._houses(query, street, query.reading.number)
        elif query.reading.crossing:
            yield from self._crossings(query, effort)
        else:
            yield from self._sites(query)
            for street in [] if query.remainder.numbers else self._streets(query.names, query.remainder):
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
        doors = StreetDoors(self._index.streets.doors, self._gazetteer.houses, street)
        matches, best_grade = [], dict[int, int]()
        for door in doors.matching(number, query.reading.is_number_first):
            match = self._door(query, street, door, Tier.HOUSE)
            if match and best_grade.setdefault(match.town, door.grade) == door.grade:
                matches.append(match)
        if matches:
            return matches
        towns: dict[int, int | None] = {}

        def town_of(door: Door) -> int | None:
            setting = self._index.house_setting.item(door.house)
            if setting not in towns:
                match = self._door(query, street, door, Tier.HOUSE)
                towns[setting] = match.town if match else None
            return towns[setting]

        estimates = doors.estimated(number, query.reading.is_number_first, town_of)
        matches = [match for door in estimates if (match := self._door(query, street, door, Tier.NEAR_A_NUMBER))]
        return matches or [match._replace(tier=Tier.NEAR_A_NUMBER) for match in self._street(query, street)]

    def _door(self, query: _Query, street: int, door: Door, tier: Tier) -> Match | None:
        title = self._labels.address(door.label, door.house)
        precision: Precision = "interpolated" if door.grade == Grade.INTERPOLATED else "house"
        if tier == Tier.NEAR_A_NUMBER and precision == "house":
            title, precision = f"near {title}", "street"
        where = door.lat, door.lon, self._index.house_setting.item(door.house)
        return self._match(query, tier, where, precision, title, self._road_name(street), len(query.reading.after))

    def _street(self, query: _Query, street: int) -> list[Match]:
        streets = self._index.streets
        spots, name = streets.spots, self._road_name(street)
        tier = Tier.PATH if streets.is_minor.item(street) else Tier.STREET
        is_alias = streets.name.item(street) not in query.names
        found = []
        for spot in range(spots.first.item(street), spots.first.item(street + 1)):
            where = spots.lat.item(spot), spots.lon.item(spot), spots.setting.item(spot)
            if match := self._match(query, tier, where, "street", name, name, is_alias):
                found.append(match._replace(length_m=streets.length_m.item(street)))
                if match.doubts == NO_DOUBTS:
                    break
        return sorted(found, key=Match.rank)[:1]

    def _crossings(self, query: _Query, effort: _Effort) -> Iterator[Match]:
        crossings, ones = self._gazetteer.crossings, self._streets(query.names, query.remainder)
        for fit, names in self._names(query.reading.crossing, min(effort, _Effort.LOOSE)).items():
            both = query._replace(fit=max(fit, query.fit))
            for one, other in product(ones, self._streets(names, query.remainder)):
                for row in self._index.streets.crossings[min(one, other) << 32 | max(one, other)]:
                    where = crossings.lat.item(row), crossings.lon.item(row), self._index.crossing_setting.item(row)
                    title = f"{self._road_name(one)} & {self._road_name(other)}"
                    if match := self._match(both, Tier.CROSSING, where, "place", title, self._road_name(one)):
                        yield match

    def _sites(self, query: _Query) -> Iterator[Match]:
        sites, index = self._gazetteer.sites, self._index.sites
        for site in index.by_name.union(query.names):
            tier, house, name = Tier(index.tier.item(site)), sites.house.item(site), sites.name.item(site)
            number = street = address = ""
            remainder = query.remainder
            if house != NO_HOUSE:
                number = self._texts[self._gazetteer.houses.number.item(house)]
                address, street_row = self._labels.address(number, house), self._index.streets.of_house.item(house)
                street = self._road_name(street_row)
                if rest := remainder.without_address(self._index.streets, street_row, number):
                    remainder, tier = rest, Tier.SITE_AT_ITS_ADDRESS
            if any(len(number) < _SHORTEST_POSTCODE for number in remainder.numbers):
                continue
            where = sites.lat.item(site), sites.lon.item(site), index.setting.item(site)
            asked = query._replace(remainder=remainder)
            if match := self._match(asked, tier, where, "place", self._texts[name], street, name not in query.names):
                yield match._replace(radius_m=sites.radius_m.item(site), address=address)

    def _match(
        self, query: _Query, tier: Tier, where: _Where, precision: Precision, title: str, street: str, demerit: int = 0
    ) -> Match | None:
        doubts = self._whereabouts.doubts(query.reading, query.remainder, *where)
        if doubts is None:
            return None
        town = self._whereabouts.setting(where[2]).town
        return Match(doubts, query.reading.is_cut(), query.fit, tier, *where, town, precision, title, street, demerit)

    def _road_name(self, street: int) -> str:
        return self._texts[self._index.streets.name.item(street)]


def _is_believable(match: Match, query: _Query) -> bool:
    """Return whether the map bears out a match well enough to make up for how its name was typed."""
    doubts, number, mentions = match.doubts, query.reading.number, query.remainder.mentions
    if match.tier in (Tier.TOWN, Tier.DISTRICT) and (doubts.unknown or doubts.indirect > 1):
        return False  # `Foo 5, Aachen` is not Aachen.
    if match.fit <= Fit.REORDERED or match.tier == Tier.CROSSING:
        return True
    if match.fit == Fit.PARTIAL:
        return match.tier == Tier.HOUSE and not (doubts.unknown and match.town)
    if match.fit == Fit.NO_KIND:  # `Lexington 50` is on Lexington Avenue, but `Boston 02134` is not on Boston Road.
        if number is None or any(mention.is_before and not mention.localities for mention in mentions):
            return False
        return match.tier == Tier.HOUSE or len(str(number.base)) < _SHORTEST_POSTCODE
    if match.tier == Tier.HOUSE or doubts.unknown:
        return match.tier == Tier.HOUSE
    has_its_town = not doubts.unconfirmed and bool(query.remainder.postcodes or any(m.localities for m in mentions))
    return match.fit == Fit.SLIP or number is None or has_its_town
