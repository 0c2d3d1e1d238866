"""Trying each reading of a text against the map."""

from collections.abc import Iterator
from enum import IntEnum
from functools import cached_property, lru_cache, partial
from itertools import chain, product
from typing import TYPE_CHECKING

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import LocalityRole
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.candidates import CandidateFinder, NameQuery, Names
from halfway.geocoding.match.descriptions import described_sites
from halfway.geocoding.match.evidence import (
    SHORTEST_MENDED_SITE,
    is_about_a_part,
    is_believable,
    may_be_a_town_elsewhere,
    says_more,
)
from halfway.geocoding.match.locality_scorer import PostcodeFit
from halfway.geocoding.match.ranking import Candidate
from halfway.geocoding.match.remainder import SHORTEST_POSTCODE, Remainder, meaning_in, remainder_of
from halfway.geocoding.match.sites import SiteFinder
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.numbers import HouseNumber, numbers_at
from halfway.geocoding.parse.readings import Reading, numbered_readings, unnumbered_readings
from halfway.geocoding.parse.spellings import NameFit
from halfway.geocoding.parse.words import COMMA, Words, is_number
from halfway.model.gazetteer import Gazetteer

if TYPE_CHECKING:
    from halfway.geocoding.index.typos import Speller

_SETTLEMENTS = (Tier.TOWN, Tier.DISTRICT)
_PART_OF_A_NAME_M = 300  # The words may mean the area after which the site is named.
_ONLY_FOR_STREETS = (NameFit.IMPLIED_TYPE, NameFit.SURNAME)


class Effort(IntEnum):
    """How hard a name is looked for."""

    EXACT = 0
    LOOSE = 1
    MISTYPED = 2


class AddressMatcher:
    """Finds all that a text may mean."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._index, self._texts = index, gazetteer.texts
        self._finder = CandidateFinder(gazetteer, index)
        self._sites = SiteFinder(gazetteer, index, self._finder)
        self._names = lru_cache(maxsize=16_384)(self._find_names)
        self._is_street = lru_cache(maxsize=16_384)(self._names_a_street)
        self._is_misspelled = lru_cache(maxsize=16_384)(self._is_in_no_name)
        self._described = lru_cache(maxsize=4096)(partial(described_sites, gazetteer, index))
        meaning_of = lru_cache(maxsize=16_384)(partial(meaning_in, index))
        self._remainder = lru_cache(maxsize=4096)(partial(remainder_of, meaning_of))

    @cached_property
    def speller(self) -> "Speller":
        from halfway.geocoding.index.typos import Speller

        return Speller(self._index.names, self._texts)

    def matches(self, words: Words) -> list[Candidate]:
        """Return all that the words may mean, trying harder only while nothing is convincing."""
        candidates: list[Candidate] = []
        numbered: list[Reading] = []
        for reading in numbered_readings(words):
            numbered.append(reading)
            if self._is_street(reading.name):
                found, is_final = self._on_a_known_street(reading)
                candidates += found
                if is_final:
                    return candidates
            elif not candidates and self._has_a_typo(reading):
                found = self._plain(reading, Effort.MISTYPED)
                if any(candidate.tier == Tier.HOUSE for candidate in found):
                    return found
        plain: list[Candidate] = []
        for reading in () if any(map(_is_convincing, candidates)) else numbered:
            if found := self._plain(reading, Effort.LOOSE, Effort.MISTYPED):
                with_number = words[len(reading.before) : len(words) - len(reading.after)]
                plain += [] if self._names(with_number, Effort.EXACT) else found  # Pier 17 is not on Piers Road.
        return candidates + plain if plain else self._in_every_reading(words, numbered, candidates)

    def _on_a_known_street(self, reading: Reading) -> tuple[list[Candidate], bool]:
        """Return the candidates of a reading that spells a street's name, and whether no other can be better."""
        remainder = self._remainder(reading.before, reading.after)
        found = self._candidates_of(reading, remainder, Effort.EXACT)
        for candidate in found:
            if candidate.tier == Tier.HOUSE and not (candidate.leftovers or candidate.score.unconfirmed):
                is_whole = remainder.is_clear_after if reading.is_number_first else remainder.is_clear_before
                return found, is_whole and not remainder.names_something_else
        if found and all(candidate.precision == "street" for candidate in found):
            longer = self._candidates_of(reading, remainder, Effort.LOOSE)
            found += [candidate for candidate in longer if candidate.fit <= NameFit.SURNAME]
        return found, False

    def _in_every_reading(self, words: Words, numbered: list[Reading], candidates: list[Candidate]) -> list[Candidate]:
        """Add the candidates of all other readings to those of the numbered ones whose street is spelled exactly."""
        unnumbered = list(unnumbered_readings(words))
        candidates += self._with_effort(unnumbered, Effort.EXACT)
        convincing = [candidate for candidate in candidates if _is_convincing(candidate)]
        if not convincing and (found := self._postcode_and_number(words)):
            return found
        if area := self._area(words, convincing):
            return [area]
        if convincing:
            return candidates
        readings = numbered + unnumbered
        candidates += self._with_effort(readings, Effort.LOOSE)
        if all(candidate.score.unknown for candidate in candidates):
            candidates += self._with_effort(readings, Effort.MISTYPED)
        return candidates

    def _plain(self, reading: Reading, *efforts: Effort) -> list[Candidate]:
        """Return the houses of a shortened or mistyped street, if all the other words are its number and town.

        That is the usual case, and trying it first spares every other reading the search for typos.
        """
        if not reading.fills_its_part() or self._names(reading.name, Effort.EXACT):
            return []
        remainder = self._remainder(reading.before, reading.after)
        if not remainder.is_all_localities or remainder.names_something_else:
            return []
        for effort in efforts:
            if found := self._candidates_of(reading, remainder, effort):
                return found if any(map(_is_convincing, found)) else []
        return []

    def _with_effort(self, readings: list[Reading], effort: Effort) -> list[Candidate]:
        return [
            candidate
            for reading in readings
            if effort != Effort.EXACT or self._names(reading.name, effort)
            for candidate in self._candidates_of(reading, self._remainder(reading.before, reading.after), effort)
        ]

    def _postcode_and_number(self, words: Words) -> list[Candidate]:
        """Return the house of `1017 GL 14`, as the Dutch and the British give it."""
        for at in range(len(words)):
            for number, stop in reversed(list(numbers_at(words, at))) if is_number(words[at]) else ():
                if at == 0 or words[stop : stop + 1] in ((), (COMMA,)):
                    reading = Reading(words[:at], (), words[stop:], number, is_number_first=at == 0)
                    remainder = self._remainder(reading.before, reading.after)
                    if len(remainder.postcodes) == 1 and remainder.is_all_localities and not remainder.numbers:
                        query = NameQuery(reading, remainder, NameFit.EXACT, ())
                        return self._finder.houses_of_postcode(query, number)
        return []

    def _area(self, words: Words, rivals: list[Candidate]) -> Candidate | None:
        """Return the postcode or the town that is all that the words name. A postcode says more than its town."""
        if any(rival.precision != "place" for rival in rivals) or is_about_a_part(words):
            return None
        remainder = self._remainder((), words)
        if rivals and not remainder.postcodes:  # A town that only addresses name beats the bus stop of that name.
            has_role = self._index.localities.has_role
            is_town = all(m.is_region or has_role(m.localities, LocalityRole.TOWN) for m in remainder.mentions)
            if not is_town or any(rival.tier in _SETTLEMENTS for rival in rivals):
                return None
        return self._sites.area(NameQuery(Reading((), (), words), remainder, NameFit.EXACT, ()))

    def _candidates_of(self, reading: Reading, remainder: Remainder, effort: Effort) -> list[Candidate]:
        if reading.number is None and not reading.crossing:
            return list(self._bare_names(reading, remainder, effort))
        if remainder.cuts_off(reading):
            return []
        if reading.number is None:
            return list(self._crossings(reading, remainder, effort))
        candidates = []
        for fit, names in self._names(reading.name, effort).items():
            query = NameQuery(reading, remainder, fit, names)
            candidates += [found for found in self._finder.houses(query, reading.number) if is_believable(found, query)]
        if not reading.is_number_first and self._is_postcode(reading.number):
            return [candidate for candidate in candidates if candidate.tier == Tier.HOUSE]
        return candidates

    def _is_postcode(self, number: HouseNumber) -> bool:
        return number.base >= 10 ** (SHORTEST_POSTCODE - 1) and bool(self._remainder((), (str(number),)).postcodes)

    def _crossings(self, reading: Reading, remainder: Remainder, effort: Effort) -> Iterator[Candidate]:
        """Yield the crossings of two names, of which at least one needs this effort and at most one has a typo."""
        for one, other in product(Effort, repeat=2):
            if max(one, other) == effort and min(one, other) != Effort.MISTYPED:
                for fit, names in self._names(reading.name, one).items():
                    for other_fit, other_names in self._names(reading.crossing, other).items():
                        query = NameQuery(reading, remainder, max(fit, other_fit), names)
                        yield from self._finder.crossings(query, other_names)

    def _bare_names(self, reading: Reading, remainder: Remainder, effort: Effort) -> Iterator[Candidate]:
        is_cut_off = remainder.cuts_off(reading)
        if (is_cut_off or remainder.stray_numbers) and not (effort == Effort.EXACT and remainder.names_something_else):
            return
        for fit, names in self._names(reading.name, effort).items():
            query = NameQuery(reading, remainder, fit, names)
            is_locality = bool(self._index.localities.by_name.union(names))
            sites = self._sites.sites(query, self._index.sites.by_name.union(names))
            sites = (site for site in sites if fit not in _ONLY_FOR_STREETS or site.tier == Tier.SQUARE)
            for candidate in chain(sites, () if remainder.stray_numbers else self._finder.streets(query)):
                if (is_locality or candidate.tier in _SETTLEMENTS) and says_more(query, candidate):
                    continue
                # In `Lidl Mill Road` the name does not go on: its address follows.
                if (not is_cut_off or candidate.tier == Tier.SITE_AT_ITS_ADDRESS) and is_believable(candidate, query):
                    yield candidate._replace(is_doubtful=may_be_a_town_elsewhere(candidate, query))
        if effort == Effort.LOOSE:
            yield from self._descriptions(reading, remainder)
        elif effort == Effort.MISTYPED and len("".join(reading.name)) >= SHORTEST_MENDED_SITE:
            for mended in () if self._names(reading.name, effort) else self.speller.with_a_word_mended(reading.name):
                yield from self._descriptions(reading._replace(name=mended), remainder)

    def _descriptions(self, reading: Reading, remainder: Remainder) -> Iterator[Candidate]:
        query = NameQuery(reading, remainder, NameFit.PARTIAL, ())
        for site, demerit in self._described(reading.name).items():
            if (found := self._sites.site(query, site)) and not found.score.unknown:
                yield found._replace(
                    leftovers=found.leftovers + demerit,  # A whole name counts for more, whatever the kind of site.
                    is_doubtful=may_be_a_town_elsewhere(found, query),
                    uncertainty_m=max(found.uncertainty_m, demerit * _PART_OF_A_NAME_M),
                )

    def _names_a_street(self, words: Words) -> bool:
        names = self._names(words, Effort.EXACT).get(NameFit.EXACT, ())
        return any(len(self._index.streets.by_name.array(name)) for name in names)

    def _has_a_typo(self, reading: Reading) -> bool:
        """Return whether a word of the name is in none of the map's, so that no reading can spell a name with it."""
        return reading.fills_its_part() and any(map(self._is_misspelled, reading.name))

    def _is_in_no_name(self, word: str) -> bool:
        is_slight = word in lexicon.FILLERS or word in lexicon.EXPANSIONS or word in lexicon.NUMBER_SUFFIXES
        return len(word) > 1 and word.isalpha() and not is_slight and not len(self._index.names.by_word.array(word))

    def _find_names(self, words: Words, effort: Effort) -> dict[NameFit, Names]:
        if effort == Effort.EXACT:
            return {NameFit.EXACT: tuple(names)} if (names := self._index.names.exactly(words)) else {}
        if effort == Effort.LOOSE:
            fits = self._index.names.loosely(words, self._texts)
            for name in self._names(words, Effort.EXACT).get(NameFit.EXACT, ()):
                fits.pop(name, None)
        else:  # A name that is on the map is no typo, even if it is in the wrong town.
            fits = {} if self._names(words, Effort.EXACT) else self.speller.mistyped(words)
        return {fit: tuple(name for name in fits if fits[name] == fit) for fit in sorted(set(fits.values()))}


def _is_convincing(candidate: Candidate) -> bool:
    score = candidate.score
    is_placed = not score.unconfirmed and score.postcode != PostcodeFit.OTHER
    return is_placed and not (score.unknown or candidate.leftovers or candidate.is_doubtful)
