"""What to offer for a text that was not found, or that is still being typed."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.multimap import intersection
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.matcher import AddressMatcher
from halfway.geocoding.match.ranking import Candidate
from halfway.geocoding.match.sites import other_name_count
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.readings import Reading, readings_of
from halfway.geocoding.parse.spellings import key_of, plain, spellings_of
from halfway.geocoding.parse.words import COMMA, Words, is_number, words_of
from halfway.model.gazetteer import Gazetteer

_SHORTEST_NAME = 5  # Letters, of a name within a longer text that is worth suggesting.
_MOST_NEAREST_NAMES = 6
_MOST_COMPLETIONS = 300  # Names that are ranked, of those that start as the text does.
_MOST_SPELLINGS = 6


class Suggester:
    """Finds names that resemble or complete a text, and looks each up at the number that was typed."""

    def __init__(
        self,
        gazetteer: Gazetteer,
        index: AddressIndex,
        matcher: AddressMatcher,
        places_of: Callable[[Words], list[Candidate]],
    ) -> None:
        self._gazetteer, self._index, self._matcher, self._places_of = gazetteer, index, matcher, places_of

    def nearest(self, words: Words, count: int) -> Iterator[Candidate]:
        """Yield the places whose names are nearest to a text that was not found."""
        for readings in (self._known_readings(words), _likeliest_readings(words)):
            for reading in readings:
                names = self._matcher.speller.nearest_names(reading.name)[:_MOST_NEAREST_NAMES]
                found = list(islice(self._places_named(names, reading), count))
                yield from found
                if found:
                    break

    def completions(self, words: Words) -> Iterator[Candidate]:
        """Yield the places that a partly typed text may become, the best known first."""
        part = words[: (*words, COMMA).index(COMMA)]
        readings = [Reading((), part, ())]
        if len(part) > 1 and is_number(part[0]):
            readings.insert(0, next(readings_of(part)))
        elif len("".join(part[:-1])) > 2 and is_number(part[-1]):  # `W 42` is the start of a street's name.
            readings[:0] = [reading for reading in readings_of(part) if reading.number and not reading.after][:1]
        town = "".join(plain(words[len(part) :]))
        for reading in readings:
            for place in self._places_named(self._names_starting(reading.name, bool(reading.number)), reading):
                own = "".join(words_of(self._gazetteer.texts[place.town]))
                is_there = own.startswith(town) or not town.isalpha() or not own
                if is_there and not (reading.number and place.precision == "place"):
                    yield place

    def _places_named(self, names: list[int], reading: Reading) -> Iterator[Candidate]:
        number = words_of(str(reading.number)) if reading.number else ()
        for name in names:
            spelled = words_of(self._gazetteer.texts[name])
            numbered = (*number, *spelled) if reading.is_number_first else (*spelled, *number)
            yield from self._places_of(numbered) or self._places_of(spelled) or self._matcher.matches(spelled)[:1]

    def _names_starting(self, words: Words, only_streets: bool) -> list[int]:
        """Return the names that start with these words, then those that have them. The last may be cut short."""
        names, typed = self._index.names, plain(words)
        if not typed:
            return []
        last, starts, within = typed[-1].removesuffix("."), set[int](), set[int]()
        for head in {typed[:-1], *(spelling[:-1] for spelling in islice(spellings_of(words), _MOST_SPELLINGS))}:
            starts.update(names.by_key.values_of(names.by_key.starting_with(key_of(head) + last))[:_MOST_COMPLETIONS])
            ends = names.by_word.values_of(names.by_word.starting_with(last))
            if telling := tuple(word for word in head if word not in lexicon.PARTICLES):
                ends = intersection(np.unique(ends), names.with_words(telling))
            within.update(ends[:_MOST_COMPLETIONS])
        ranked = [(self._obscurity(name, only_streets), name not in starts, name) for name in map(int, starts | within)]
        kept = [(is_within, obscurity, name) for obscurity, is_within, name in ranked if obscurity]
        return [name for _is_within, _obscurity, name in sorted(kept)]

    def _obscurity(self, name: int, only_streets: bool) -> tuple[int, int] | None:
        """Return a key by which well-known names sort first, or None for a name that is no place to suggest."""
        streets, sites = self._index.streets, self._index.sites
        keys: list[tuple[int, int]] = [
            (Tier.PATH if streets.is_minor.item(row) else Tier.STREET, -streets.radius_m.item(row))
            for row in streets.by_name.array(name)[:3].tolist()
        ]
        for site in () if only_streets else sites.by_name.array(name)[:3].tolist():
            keys.append((sites.tier.item(site), -other_name_count(self._gazetteer.sites, site)))
        return min(keys, default=None)

    def _known_readings(self, words: Words) -> list[Reading]:
        """Return the readings whose name is on the map, so that the fault is in the words around it."""

        def is_known(name: Words) -> bool:
            names = self._index.names.exactly(name) if len("".join(name)) >= _SHORTEST_NAME else []
            is_locality = bool(self._index.localities.by_name.union(names))
            return bool(names) and not lexicon.STREET_TYPES.issuperset(name) and not is_locality

        known = [reading for reading in readings_of(words) if is_known(reading.name)]
        return sorted(known, key=lambda reading: (reading.number is None, -len(reading.name)))[:1]


def _likeliest_readings(words: Words) -> list[Reading]:
    """Return a few readings whose name is the whole of a part between commas, but for a number."""

    def is_whole(reading: Reading) -> bool:
        has_letters = any(word[0].isalpha() and len(word) > 1 for word in reading.name)
        return has_letters and COMMA not in reading.name and reading.fills_its_part() and not reading.is_cut()

    readings = [reading for reading in readings_of(words) if is_whole(reading) or reading.crossing]
    streets = [reading for reading in readings if lexicon.looks_like_a_street(reading.name)]
    return streets[:2] or sorted(readings, key=lambda reading: len(reading.before))[:2]
