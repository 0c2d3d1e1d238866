"""Trying each reading of a text against the map."""

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache, partial
from itertools import chain
from typing import TYPE_CHECKING

from halfway.geocoding.index.address_index import AddressIndex, Tier
from halfway.geocoding.index.names import Fit
from halfway.geocoding.match.candidates import SHORTEST_POSTCODE, Candidates, Query
from halfway.geocoding.match.descriptions import described_sites
from halfway.geocoding.match.matches import Match
from halfway.geocoding.match.readings import Reading, readings_of
from halfway.geocoding.match.remainder import Remainder, meaning_in, remainder_of
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.numbers import Number
from halfway.geocoding.parse.words import Words
from halfway.model.gazetteer import Gazetteer

if TYPE_CHECKING:
    from halfway.geocoding.index.spelling import Speller


_EXACT, _LOOSE, _MISTYPED = range(3)  # How hard a name is looked for.
_AREAS = (Tier.TOWN, Tier.DISTRICT)
_SHORTEST_NAME = 3  # Letters.


class Matcher:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._index, self._texts = index, gazetteer.texts
        self._candidates = Candidates(gazetteer, index)
        self._names = lru_cache(maxsize=16_384)(self._find_names)
        self._described = lru_cache(maxsize=4096)(partial(described_sites, gazetteer, index))
        meaning_of = lru_cache(maxsize=16_384)(partial(meaning_in, index))
        self._remainder = lru_cache(maxsize=4096)(partial(remainder_of, meaning_of))

    @cached_property
    def speller(self) -> "Speller":
        from halfway.geocoding.index.spelling import Speller

        return Speller(self._index.names, self._texts)

    def matches(self, words: Words) -> list[Match]:
        """Return all that the words may mean, trying harder only while nothing is convincing."""
        matches: list[Match] = []
        for reading in readings_of(words):
            if self._names(reading.name, _EXACT):
                remainder = self._remainder(reading.before, reading.after)
                found = self._matches_of(reading, remainder, _EXACT)
                matches += found
                if not remainder.names_something_else and Tier.HOUSE in [match.tier for match in found]:
                    return matches
        convincing = [match for match in matches if not (match.doubts.unknown or match.is_cut)]
        if area := self._area(words, convincing):
            return [area]
        if convincing:
            return matches
        return matches + self._with_effort(words, _LOOSE) or self._with_effort(words, _MISTYPED)

    def _with_effort(self, words: Words, effort: int) -> list[Match]:
        return [
            match
            for reading in readings_of(words)
            for match in self._matches_of(reading, self._remainder(reading.before, reading.after), effort)
        ]

    def _area(self, words: Words, rivals: list[Match]) -> Match | None:
        """Return the postcode or the town that is all that the words name. A postcode says more than its town."""
        if any(match.precision != "place" for match in rivals) or _has_a_part(words):
            return None
        remainder = self._remainder((), words)
        query = Query(Reading((), (), words), remainder, Fit.EXACT, ())
        return self._candidates.area(query) if remainder.postcodes or not rivals else None

    def _matches_of(self, reading: Reading, remainder: Remainder, effort: int) -> list[Match]:
        if reading.number is None and not reading.crossing:
            return list(self._bare_names(reading, remainder, effort))
        matches = []
        for fit, names in () if remainder.cuts_off(reading) else self._names(reading.name, effort).items():
            query = Query(reading, remainder, fit, names)
            found = self._candidates.houses(query, reading.number) if reading.number else self._crossings(query, effort)
            matches += [match for match in found if _is_believable(match, query)]
        if reading.number and not reading.is_number_first and self._is_postcode(reading.number):
            return [match for match in matches if match.tier == Tier.HOUSE]
        return matches

    def _is_postcode(self, number: Number) -> bool:
        return number.base >= 10 ** (SHORTEST_POSTCODE - 1) and bool(self._remainder((), (str(number),)).postcodes)

    def _crossings(self, query: Query, effort: int) -> Iterable[Match]:
        for fit, names in self._names(query.reading.crossing, min(effort, _LOOSE)).items():
            yield from self._candidates.crossings(query._replace(fit=max(fit, query.fit)), names)

    def _bare_names(self, reading: Reading, remainder: Remainder, effort: int) -> Iterator[Match]:
        candidates, is_cut_off = self._candidates, remainder.cuts_off(reading)
        if is_cut_off and not (effort == _EXACT and remainder.names_something_else):
            return
        for fit, names in self._names(reading.name, effort).items():
            query = Query(reading, remainder, fit, names)
            is_locality = bool(self._index.localities.by_name.union(names))
            sites = candidates.sites(query, self._index.sites.by_name.union(names))
            for match in chain(sites, () if remainder.numbers else candidates.streets(query)):
                if (is_locality or match.tier in _AREAS) and _says_more(query, match):
                    continue
                # In `Lidl Mill Road` the name does not go on: its address follows.
                if (not is_cut_off or match.tier == Tier.SITE_AT_ITS_ADDRESS) and _is_believable(match, query):
                    yield match
        if effort == _LOOSE:
            sites = candidates.sites(Query(reading, remainder, Fit.PARTIAL, ()), self._described(reading.name))
            yield from (match for match in sites if not match.doubts.unknown)

    def _find_names(self, words: Words, effort: int) -> dict[Fit, tuple[int, ...]]:
        if effort == _EXACT:
            return {Fit.EXACT: tuple(names)} if (names := self._index.names.exactly(words)) else {}
        if effort == _LOOSE:
            fits = self._index.names.loosely(words, self._texts)
        else:  # A name that is on the map is no typo, even if it is in the wrong town.
            fits = {} if self._names(words, _EXACT) else self.speller.mistyped(words)
        return {fit: tuple(name for name in fits if fits[name] == fit) for fit in sorted(set(fits.values()))}


def _says_little(name: Words) -> bool:
    return len(name) == 1 and (name[0] in lexicon.KINDS or name[0].isdigit() or len(name[0]) < _SHORTEST_NAME)


def _says_more(query: Query, match: Match) -> bool:
    """Return whether the text is about something in a town, rather than the town: `Foo 5, Aachen` is not Aachen."""
    has_a_part = query.remainder.starts_with_a_code or _has_a_part(query.reading.before + query.reading.after)
    return has_a_part or match.doubts.unknown > 0 or match.doubts.indirect > 1


def _has_a_part(words: Words) -> bool:
    """Return whether a flat or a house is among the words. A short one may be a state: FL is no floor."""
    return any(len(word) > 2 and (word in lexicon.FLATS or word in lexicon.MARKERS) for word in words)


def _is_believable(match: Match, query: Query) -> bool:
    """Return whether the map bears out a match well enough to make up for how its name was typed."""
    if (match.tier == Tier.NEAR_A_NUMBER or match.is_cut) and _says_little(query.reading.name):
        return False  # `Rua 24` and `Rua Um` are not on a road that someone has called Rua.
    if match.fit <= Fit.REORDERED or match.tier == Tier.CROSSING:
        return True
    doubts, number, mentions = match.doubts, query.reading.number, query.remainder.mentions
    if match.fit == Fit.PARTIAL:
        return match.precision in ("house", "interpolated") and not (doubts.unknown and match.town)
    if match.fit == Fit.NO_KIND:  # `Lexington 50` is on Lexington Avenue, but `Boston 02134` is not on Boston Road.
        if number is None or any(mention.is_before and not mention.localities for mention in mentions):
            return False
        return match.tier == Tier.HOUSE or len(str(number.base)) < SHORTEST_POSTCODE
    if match.tier == Tier.HOUSE or doubts.unknown or match.fit == Fit.RIVALLED_TYPO:
        return match.tier == Tier.HOUSE
    has_its_town = not doubts.unconfirmed and bool(query.remainder.postcodes or any(m.localities for m in mentions))
    return match.fit == Fit.SLIP or (number is None and match.fit == Fit.TYPO) or has_its_town
