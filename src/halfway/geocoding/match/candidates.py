"""The houses, streets, crossings and sites that have a name and are where the rest of the address says."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from halfway.geocoding.index.address_index import AddressIndex, Tier
from halfway.geocoding.index.names import Fit
from halfway.geocoding.index.street_index import Grade
from halfway.geocoding.match.houses import DoorFinder, LocatedHouse
from halfway.geocoding.match.labels import Labels
from halfway.geocoding.match.locality_scorer import NO_DOUBTS, LocalityScorer, Where
from halfway.geocoding.match.matches import Match
from halfway.geocoding.match.readings import Reading
from halfway.geocoding.match.remainder import Remainder
from halfway.geocoding.parse.numbers import Number
from halfway.model.gazetteer import NO_HOUSE, Gazetteer
from halfway.model.place import Precision
from halfway.support.arrays import Int32s

SHORTEST_POSTCODE = 4
_FEW_STREETS = 4
_STAND_INS = frozenset({Tier.NEAR_A_NUMBER, Tier.STREET, Tier.PATH})

_Names = tuple[int, ...]


class Query(NamedTuple):
    """A reading, with the map's names that fit it."""

    reading: Reading
    remainder: Remainder
    fit: Fit
    names: _Names


class Candidates:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._texts = gazetteer, index, gazetteer.texts
        self._whereabouts, self._labels = LocalityScorer(gazetteer, index), Labels(gazetteer, index)
        self._doors = DoorFinder(index.streets.doors, gazetteer.houses)
        self._streets = lru_cache(maxsize=16_384)(self._find_streets)
        self._road_name = lru_cache(maxsize=16_384)(self._find_road_name)

    def houses(self, query: Query, number: Number) -> list[Match]:
        """Return the number on each street of that name, or the best that stands for it."""
        # A shop's name does not say which house is meant: the number must not move to be near the Brooklyn Diner.
        remainder = query.remainder.without_sites
        lenient = query if remainder is query.remainder else query._replace(remainder=remainder)
        matches, lacking = [], []
        for street in self._streets(query.names, remainder):
            found = self._houses(lenient, street, number)
            matches += found
            lacking += [] if found else [street]
        if lacking and not (query.fit == Fit.EXACT and any(match.doubts == NO_DOUBTS for match in matches)):
            matches += [match for street in lacking for match in self._estimates(lenient, street, number)]
        if lenient is query:
            return matches
        judge = partial(self._whereabouts.doubts, query.reading, query.remainder, is_itself=True)
        doubts = (judge((match.lat, match.lon, match.setting)) for match in matches)
        return [match._replace(doubts=own) for match, own in zip(matches, doubts, strict=True) if own is not None]

    def streets(self, query: Query) -> Iterator[Match]:
        for street in self._streets(query.names, query.remainder):
            yield from self._street(query, street)

    def crossings(self, query: Query, other_names: _Names) -> Iterator[Match]:
        crossings = self._gazetteer.crossings
        for one, other in product(*(self._streets(names, query.remainder) for names in (query.names, other_names))):
            for row in self._index.streets.crossings[min(one, other) << 32 | max(one, other)]:
                where = crossings.lat.item(row), crossings.lon.item(row), self._index.crossing_setting.item(row)
                title = f"{self._road_name(one)} & {self._road_name(other)}"
                if match := self._match(query, Tier.CROSSING, where, "place", title, self._road_name(one)):
                    yield match

    def sites(self, query: Query, rows: list[int]) -> Iterator[Match]:
        sites, index = self._gazetteer.sites, self._index.sites
        for site in rows:
            tier, house, name = Tier(index.tier.item(site)), sites.house.item(site), sites.name.item(site)
            number = street = address = ""
            remainder = query.remainder
            if house != NO_HOUSE:
                number = self._texts[self._gazetteer.houses.number.item(house)]
                address, street_row = self._labels.address(number, house), self._index.streets.of_house.item(house)
                street = self._road_name(street_row)
                if rest := remainder.without_address(self._index.streets, street_row, number):
                    remainder, tier = rest, Tier.SITE_AT_ITS_ADDRESS
            if any(len(number) < SHORTEST_POSTCODE or number[-1].isalpha() for number in remainder.numbers):
                continue
            where = sites.lat.item(site), sites.lon.item(site), index.setting.item(site)
            asked = query._replace(remainder=remainder)
            if match := self._match(asked, tier, where, "place", self._texts[name], street, name not in query.names):
                yield match._replace(radius_m=sites.radius_m.item(site), address=address)

    def area(self, query: Query) -> Match | None:
        """Return the middle of a postcode, or of a locality that only addresses name, if the words say no more."""
        remainder, localities = query.remainder, self._index.localities
        named = [mention.localities for mention in remainder.mentions if not mention.is_region]
        if remainder.numbers or remainder.starts_with_a_code or not all(named):
            return None
        areas = {*remainder.postcodes, *(locality for listed in named for locality in listed)}
        for column in (localities.postcode, localities.district, localities.town):
            for area in sorted(areas):
                settings = np.flatnonzero(column == area)
                if len(set(localities.town[settings].tolist()) - {0}) > 1 and column is localities.district:
                    return None  # Many towns have an Old Town, and the middle of them all is nowhere.
                for row in localities.middle[area] if len(settings) else ():
                    lat, lon = round(localities.middle_lat.item(row), 7), round(localities.middle_lon.item(row), 7)
                    return self._match(query, Tier.TOWN, (lat, lon, settings.item(0)), "place", self._texts[area], "")
        return None

    def _find_streets(self, names: _Names, remainder: Remainder) -> list[int]:
        index = self._index.streets
        streets: Int32s = index.by_name.array(names[0])
        if len(names) > 1:
            streets = np.array(index.by_name.union(names), np.int32)
        if len(streets) > _FEW_STREETS:  # A country has thousands of High Streets: try only those of the town.
            towns = (mention.localities for mention in remainder.mentions if not mention.is_region)
            for localities in [*towns, remainder.postcodes]:
                if there := index.by_locality.among(localities, streets):
                    return there
        listed: list[int] = streets.tolist()
        return listed

    def _houses(self, query: Query, street: int, number: Number) -> list[Match]:
        matches = []
        best_grade: dict[int, int] = {}
        for door in self._doors.matching(street, number, query.reading.is_number_first):
            town = self._whereabouts.setting(self._index.house_setting.item(door.house)).town
            is_surest = best_grade.get(town, door.grade) == door.grade
            if is_surest and (match := self._door(query, street, door, Tier.HOUSE)):
                best_grade[town] = door.grade
                matches.append(match)
        return matches

    def _estimates(self, query: Query, street: int, number: Number) -> list[Match]:
        towns: dict[int, int | None] = {}

        def town_of(door: LocatedHouse) -> int | None:
            setting = self._index.house_setting.item(door.house)
            if setting not in towns:
                match = self._door(query, street, door, Tier.NEAR_A_NUMBER)
                towns[setting] = match.town if match else None
            return towns[setting]

        estimates = self._doors.estimated(street, number, query.reading.is_number_first, town_of)
        matches = [match for door in estimates if (match := self._door(query, street, door, Tier.NEAR_A_NUMBER))]
        return matches or [match._replace(tier=Tier.NEAR_A_NUMBER) for match in self._street(query, street)]

    def _door(self, query: Query, street: int, door: LocatedHouse, tier: Tier) -> Match | None:
        title = self._labels.address(door.label, door.house)
        precision: Precision = "interpolated" if door.grade == Grade.INTERPOLATED else "house"
        is_mapped = tier == Tier.HOUSE
        if not is_mapped and precision == "house":
            title, precision = f"near {title}", "street"
        where = door.lat, door.lon, self._index.house_setting.item(door.house)
        is_alias = self._gazetteer.houses.street.item(door.house) not in query.names
        demerit = 2 * len(query.reading.after) + (is_alias and is_mapped)
        return self._match(query, tier, where, precision, title, self._road_name(street), demerit)

    def _street(self, query: Query, street: int) -> list[Match]:
        streets = self._index.streets
        spots, name = streets.spots, self._road_name(street)
        tier = Tier.PATH if streets.is_minor.item(street) else Tier.STREET
        is_alias = streets.name.item(street) not in query.names
        found, has_a_town = [], False
        for spot in range(spots.first.item(street), spots.first.item(street + 1)):
            where = spots.lat.item(spot), spots.lon.item(spot), spots.setting.item(spot)
            town = self._whereabouts.setting(where[2]).town
            if has_a_town and not town:
                break  # Its far end, where no town is known, does not put the street in any town that is typed.
            has_a_town = bool(town)
            if match := self._match(query, tier, where, "street", name, name, is_alias):
                found.append(match._replace(length_m=streets.length_m.item(street)))
                if match.doubts == NO_DOUBTS:
                    break
        return sorted(found, key=Match.rank)[:1]

    def _match(
        self, query: Query, tier: Tier, where: Where, precision: Precision, title: str, street: str, demerit: int = 0
    ) -> Match | None:
        doubts = self._whereabouts.doubts(query.reading, query.remainder, where, is_itself=tier not in _STAND_INS)
        if doubts is None:
            return None
        town = self._whereabouts.setting(where[2]).town
        return Match(doubts, query.reading.is_cut(), query.fit, tier, *where, town, precision, title, street, demerit)

    def _find_road_name(self, street: int) -> str:
        return self._texts[self._index.streets.name.item(street)]
