"""Trying each reading of a text against the map."""

from collections.abc import Iterator
from enum import IntEnum, auto
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING

from halfway.gazetteer import Gazetteer
from halfway.geocoding import lexicon
from halfway.geocoding.candidates import SHORTEST_POSTCODE, Candidates, Query
from halfway.geocoding.descriptions import described_sites
from halfway.geocoding.index import AddressIndex, Tier
from halfway.geocoding.matches import Match
from halfway.geocoding.names import Fit
from halfway.geocoding.readings import Reading, readings_of
from halfway.geocoding.remainder import remainder_of
from halfway.geocoding.words import Words

if TYPE_CHECKING:
    from halfway.geocoding.spelling import Speller


class _Effort(IntEnum):
    EXACT = auto()
    LOOSE = auto()
    MISTYPED = auto()


_EFFORTS = tuple(_Effort)
_AREAS = (Tier.TOWN, Tier.DISTRICT)
_SHORTEST_NAME = 3  # Letters.


class Matcher:
    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index, self._texts = gazetteer, index, gazetteer.texts
        self._candidates = Candidates(gazetteer, index)
        self._names = lru_cache(maxsize=16_384)(self._find_names)
        self._remainder = lru_cache(maxsize=4096)(partial(remainder_of, index))

    @cached_property
    def speller(self) -> "Speller":
        from halfway.geocoding.spelling import Speller

        return Speller(self._index.names, self._texts)

    def matches(self, words: Words) -> list[Match]:
        """Return all that the words may mean, trying harder only while nothing is convincing."""
        matches: list[Match] = []
        for effort in _EFFORTS:
            for reading in readings_of(words):
                if effort is _Effort.EXACT and not self._names(reading.name, effort):
                    continue
                remainder = self._remainder(reading.before, reading.after)
                found = list(self._matches_of(Query(reading, remainder, Fit.EXACT, ()), effort))
                matches += found
                if effort is _Effort.EXACT and not remainder.names_something_else and _has_house(found):
                    return matches
            convincing = [match for match in matches if not (match.doubts.unknown or match.is_cut)]
            if effort is _Effort.EXACT and (area := self._area(words, convincing)):
                return [area]
            if convincing or (matches and effort is _Effort.LOOSE):
                break
        return matches

    def _area(self, words: Words, rivals: list[Match]) -> Match | None:
        """Return the postcode or the town that is all that the words name. A postcode says more than its town."""
        if any(match.precision != "place" for match in rivals) or _has_a_part(words):
            return None
        remainder = self._remainder((), words)
        query = Query(Reading((), (), words), remainder, Fit.EXACT, ())
        return self._candidates.area(query) if remainder.postcodes or not rivals else None

    def _matches_of(self, unnamed: Query, effort: _Effort) -> Iterator[Match]:
        reading, remainder = unnamed[:2]
        is_bare, is_cut_off = reading.number is None and not reading.crossing, remainder.cuts_off(reading)
        if is_cut_off and not (is_bare and effort is _Effort.EXACT):
            return
        for fit, names in self._names(reading.name, effort).items():
            query = Query(reading, remainder, fit, names)
            is_locality = is_bare and bool(self._index.localities.by_name.union(names))
            for match in self._named(query, effort):
                if (is_locality or match.tier in _AREAS) and _says_more(reading, match):
                    continue
                # In `Lidl Mill Road` the name does not go on: its address follows.
                if (not is_cut_off or match.tier == Tier.SITE_AT_ITS_ADDRESS) and _is_believable(match, query):
                    yield match
        if is_bare and effort is _Effort.LOOSE:
            sites = described_sites(self._gazetteer, self._index, reading.name)
            found = self._candidates.sites(unnamed._replace(fit=Fit.PARTIAL), sites)
            yield from (match for match in found if not match.doubts.unknown)

    def _named(self, query: Query, effort: _Effort) -> Iterator[Match]:
        reading, candidates = query.reading, self._candidates
        if reading.number is not None:
            yield from candidates.houses(query, reading.number)
        elif reading.crossing:
            for fit, names in self._names(reading.crossing, min(effort, _Effort.LOOSE)).items():
                yield from candidates.crossings(query._replace(fit=max(fit, query.fit)), names)
        else:
            yield from candidates.sites(query, self._index.sites.by_name.union(query.names))
            yield from () if query.remainder.numbers else candidates.streets(query)

    def _find_names(self, words: Words, effort: _Effort) -> dict[Fit, tuple[int, ...]]:
        if effort is _Effort.EXACT:
            return {Fit.EXACT: tuple(names)} if (names := self._index.names.exactly(words)) else {}
        if effort is _Effort.LOOSE:
            fits = self._index.names.loosely(words, self._texts)
        else:  # A name that is on the map is no typo, even if it is in the wrong town.
            fits = {} if self._names(words, _Effort.EXACT) else self.speller.mistyped(words)
        return {fit: tuple(name for name in fits if fits[name] == fit) for fit in sorted(set(fits.values()))}


def _has_house(matches: list[Match]) -> bool:
    return any(match.tier == Tier.HOUSE for match in matches)


def _says_little(name: Words) -> bool:
    return len(name) == 1 and (name[0] in lexicon.KINDS or name[0].isdigit() or len(name[0]) < _SHORTEST_NAME)


def _says_more(reading: Reading, match: Match) -> bool:
    """Return whether the text is about something in a town, rather than the town: `Foo 5, Aachen` is not Aachen."""
    return _has_a_part(reading.before + reading.after) or match.doubts.unknown > 0 or match.doubts.indirect > 1


def _has_a_part(words: Words) -> bool:
    return not (lexicon.FLATS.isdisjoint(words) and lexicon.MARKERS.isdisjoint(words))


def _is_believable(match: Match, query: Query) -> bool:
    """Return whether the map bears out a match well enough to make up for how its name was typed."""
    doubts, number, mentions = match.doubts, query.reading.number, query.remainder.mentions
    if (match.tier == Tier.NEAR_A_NUMBER or match.is_cut) and _says_little(query.reading.name):
        return False  # `Rua 24` and `Rua Um` are not on a road that someone has called Rua.
    if match.fit <= Fit.REORDERED or match.tier == Tier.CROSSING:
        return True
    if match.fit == Fit.PARTIAL:
        return match.precision in ("house", "interpolated") and not (doubts.unknown and match.town)
    if match.fit == Fit.NO_KIND:  # `Lexington 50` is on Lexington Avenue, but `Boston 02134` is not on Boston Road.
        if number is None or any(mention.is_before and not mention.localities for mention in mentions):
            return False
        return match.tier == Tier.HOUSE or len(str(number.base)) < SHORTEST_POSTCODE
    if match.tier == Tier.HOUSE or doubts.unknown:
        return match.tier == Tier.HOUSE
    has_its_town = not doubts.unconfirmed and bool(query.remainder.postcodes or any(m.localities for m in mentions))
    return match.fit == Fit.SLIP or (number is None and match.fit == Fit.TYPO) or has_its_town
