"""The houses, streets and crossings that have a name and are where the rest of the address says."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from math import inf
from typing import NamedTuple

import numpy as np

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.house_numbers import Grade
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.distances import Location
from halfway.geocoding.match.houses import WIDEST_MISS, AddressPoint, HouseFinder
from halfway.geocoding.match.labels import LabelWriter
from halfway.geocoding.match.locality_scorer import PERFECT, LocalityScorer, PostcodeFit
from halfway.geocoding.match.ranking import Candidate
from halfway.geocoding.match.remainder import Remainder
from halfway.geocoding.parse.numbers import HouseNumber
from halfway.geocoding.parse.readings import Reading
from halfway.geocoding.parse.spellings import NameFit
from halfway.model.gazetteer import Gazetteer
from halfway.model.place import Precision
from halfway.support.arrays import Ints

_FEW_STREETS = 4
_MOST_STREETS_OF_A_POSTCODE = 12  # With more, a postcode and a number are no address.
_STAND_INS = frozenset({Tier.NEAR_A_NUMBER, Tier.STREET, Tier.PATH})
_STREET_MARGIN_M = 100  # How far houses stand from their street.
_CROSSING_UNCERTAINTY_M = 40
_LONGEST_STREET_M = 10_000  # How far beyond its last mapped number a street is taken to go on, at most.

Names = tuple[int, ...]


class NameQuery(NamedTuple):
    """A reading, with the map's names that fit it."""

    reading: Reading
    remainder: Remainder
    fit: NameFit
    names: Names


class CandidateFinder:
    """Finds the candidates on streets, and scores any point against a query."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index = gazetteer, index
        self._scorer, self._labels = LocalityScorer(gazetteer, index), LabelWriter(gazetteer, index)
        self._houses = HouseFinder(index.streets.numbers, gazetteer.houses, is_unit_first=index.is_unit_first)
        self._streets = lru_cache(maxsize=16_384)(self._find_streets)
        self.street_name = lru_cache(maxsize=16_384)(self._read_street_name)

    def houses(self, query: NameQuery, number: HouseNumber) -> list[Candidate]:
        """Return the number on each street of that name, or the best that stands for it."""
        # A shop's name does not say which house is meant: the number must not move to be near the Brooklyn Diner.
        remainder = query.remainder.without_sites
        lenient = query if remainder is query.remainder else query._replace(remainder=remainder)
        candidates, lacking = [], []
        streets = self._streets(query.names, remainder)
        for street in streets:
            found = self._mapped(lenient, street, number)
            if found and len(streets) > 1 and self._is_outranked(lenient, street, streets):
                found = [candidate for candidate in found if not candidate.demerit % 2]  # Those tagged with the name.
            candidates += found
            lacking += [] if found else [street]
        is_placed = query.fit == NameFit.EXACT and (remainder.mentions or remainder.postcodes)
        if lacking and not (is_placed and any(candidate.score == PERFECT for candidate in candidates)):
            named = [street for street in lacking if not self._is_outranked(lenient, street, streets)]
            candidates += [candidate for street in named for candidate in self._estimates(lenient, street, number)]
        if lenient is query:
            return candidates
        scores = (
            self._scorer.score(query.reading, query.remainder, Location(c.lat, c.lon, c.context), is_itself=True)
            for c in candidates
        )
        return [c._replace(score=score) for c, score in zip(candidates, scores, strict=True) if score is not None]

    def houses_of_postcode(self, query: NameQuery, number: HouseNumber) -> list[Candidate]:
        """Return the houses that have a number and the query's postcode, if that is of a few streets at most."""
        streets = self._index.streets.by_locality.union(query.remainder.postcodes)
        if len(streets) > _MOST_STREETS_OF_A_POSTCODE:
            return []
        found = [candidate for street in streets for candidate in self._mapped(query, street, number)]
        if not found and len(streets) == 1:
            return self._estimates(query, streets[0], number)
        return [candidate for candidate in found if not candidate.score.postcode]

    def streets(self, query: NameQuery) -> Iterator[Candidate]:
        """Yield a point on each street of that name."""
        for street in self._streets(query.names, query.remainder):
            yield from self._on_street(query, street)

    def crossings(self, query: NameQuery, other_names: Names) -> Iterator[Candidate]:
        """Yield the points where a street of that name meets one of the other names."""
        for one, other in product(*(self._streets(names, query.remainder) for names in (query.names, other_names))):
            for row in self._index.streets.crossings[min(one, other) << 32 | max(one, other)] if one != other else ():
                at = Location(*self._gazetteer.crossings.lat_lon(row), self._index.crossing_context.item(row))
                name = self.street_name(one)
                title = f"{name} & {self.street_name(other)}"
                if candidate := self.scored(query, Tier.CROSSING, at, "place", title, name, _CROSSING_UNCERTAINTY_M):
                    yield candidate

    def scored(
        self,
        query: NameQuery,
        tier: Tier,
        at: Location,
        precision: Precision,
        title: str,
        street: str,
        uncertainty_m: float,
        demerit: int = 0,
    ) -> Candidate | None:
        """Return a point as a candidate, or None if the rest of the text rules it out."""
        reading, remainder = query.reading, query.remainder
        score = self._scorer.score(reading, remainder, at, is_itself=tier not in _STAND_INS)
        if score is None:
            return None
        leftovers = 2 * remainder.stray_numbers + reading.is_cut()
        if remainder.stray_numbers:  # Of two numbers, the house's is the one on the side that is usual here.
            leftovers += reading.is_number_first != self._index.is_number_first
        if precision == "street" and (score.unconfirmed or score.postcode >= PostcodeFit.NEIGHBOURING):
            # The street that is meant may be a namesake that the map lacks, where the text says.
            uncertainty_m += self._scorer.distance_to_named_m(remainder, score, at)
        town = self._scorer.context(at.context).town
        return Candidate(score, leftovers, query.fit, tier, *at, town, precision, title, street, uncertainty_m, demerit)

    def _is_outranked(self, query: NameQuery, street: int, streets: list[int]) -> bool:
        """Return whether the name is only a street's second one, and the first of another that fits the text.

        A road that shares one block with an avenue has its name there, but none of its numbers.
        """
        name = self._index.streets.name.item
        others = (other for other in streets if name(other) in query.names)
        return name(street) not in query.names and any(self._on_street(query, other) for other in others)

    def _find_streets(self, names: Names, remainder: Remainder) -> list[int]:
        index = self._index.streets
        streets: Ints = index.by_name.array(names[0]) if len(names) == 1 else np.array(index.by_name.union(names))
        if len(streets) > _FEW_STREETS:  # A country has thousands of High Streets: try only those of the town.
            towns = [mention.localities for mention in remainder.mentions if not mention.is_region]
            # The postcode may be stale, and the town a postal one, so either will do.
            coded = self._index.localities.towns_of.union(remainder.postcodes) or remainder.postcodes
            for localities in towns or [[]]:
                if there := index.by_locality.among({*localities, *coded}, streets):
                    return there
        listed: list[int] = streets.tolist()
        return listed

    def _mapped(self, query: NameQuery, street: int, number: HouseNumber) -> list[Candidate]:
        candidates = []
        best_grade: dict[int, int] = {}
        for point in self._houses.matching(street, number, query.reading.is_number_first):
            town = self._scorer.context(self._index.house_context.item(point.house)).town
            is_surest = best_grade.get(town, point.grade) == point.grade
            if is_surest and (candidate := self._at_number(query, street, point, Tier.HOUSE)):
                best_grade[town] = point.grade
                candidates.append(candidate)
        return candidates

    def _estimates(self, query: NameQuery, street: int, number: HouseNumber) -> list[Candidate]:
        towns: dict[int, int | None] = {}

        def town_of(point: AddressPoint) -> int | None:
            context = self._index.house_context.item(point.house)
            if context not in towns:
                candidate = self._at_number(query, street, point, Tier.NEAR_A_NUMBER)
                towns[context] = candidate.town if candidate else None
            return towns[context]

        demerit = 2 * len(query.reading.after) + 1
        whole = [found._replace(tier=Tier.NEAR_A_NUMBER, demerit=demerit) for found in self._on_street(query, street)]
        candidates = []
        for point in self._houses.estimated(street, number, query.reading.is_number_first, town_of):
            is_near = point.grade == Grade.INTERPOLATED or abs(point.number.base - number.base) <= WIDEST_MISS
            if whole and not is_near and point.uncertainty_m > whole[0].uncertainty_m:
                # The street may well go on past the edge of the map.
                beyond_m = min(point.uncertainty_m / 2, _LONGEST_STREET_M)
                whole[0] = whole[0]._replace(uncertainty_m=whole[0].uncertainty_m + beyond_m)
            elif candidate := self._at_number(query, street, point, Tier.NEAR_A_NUMBER):
                # It is somewhere on the street, at worst.
                off_m = (apart_m(point.lat, point.lon, other.lat, other.lon) + other.uncertainty_m for other in whole)
                at_most_m = max(off_m, default=inf) + _STREET_MARGIN_M if is_near else inf
                candidates.append(candidate._replace(uncertainty_m=min(candidate.uncertainty_m, at_most_m)))
        return candidates or whole

    def _at_number(self, query: NameQuery, street: int, point: AddressPoint, tier: Tier) -> Candidate | None:
        title = self._labels.address(point.label, point.house)
        precision: Precision = "interpolated" if point.grade == Grade.INTERPOLATED else "house"
        is_mapped, uncertainty_m = tier == Tier.HOUSE, point.uncertainty_m
        if not is_mapped and precision == "house":
            title, precision = f"near {title}", "street"
        at = Location(point.lat, point.lon, self._index.house_context.item(point.house))
        is_alias = is_mapped and self._gazetteer.houses.street.item(point.house) not in query.names
        demerit = 2 * len(query.reading.after) + is_alias
        return self.scored(query, tier, at, precision, title, self.street_name(street), uncertainty_m, demerit)

    def _on_street(self, query: NameQuery, street: int) -> list[Candidate]:
        """Return the point of a street that best fits the rest of the text, if any does."""
        streets = self._index.streets
        points, name, radius_m = streets.points, self.street_name(street), streets.radius_m.item(street)
        tier = Tier.PATH if streets.is_minor.item(street) else Tier.STREET
        is_alias = streets.name.item(street) not in query.names
        rows = range(points.first.item(street), points.first.item(street + 1))
        centre, found, has_a_town = points.lat_lon(rows[0]), [], False
        for row in rows:
            at = Location(*points.lat_lon(row), points.context.item(row))
            town = self._scorer.context(at.context).town
            if has_a_town and not town and self._index.localities.knows_its_towns:
                break  # Its far end, where no town is known, does not put the street in any town that is typed.
            has_a_town = bool(town)
            uncertainty_m = radius_m + apart_m(at.lat, at.lon, *centre) + _STREET_MARGIN_M
            if candidate := self.scored(query, tier, at, "street", name, name, uncertainty_m, is_alias):
                found.append(candidate._replace(radius_m=radius_m))
                if candidate.score == PERFECT:
                    break
        return sorted(found, key=Candidate.rank)[:1]

    def _read_street_name(self, street: int) -> str:
        return self._gazetteer.texts[self._index.streets.name.item(street)]
