"""From what someone typed to one place, or to an error that says what to type instead."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

from halfway.errors import AddressNotFoundError, AmbiguousAddressError, InputError
from halfway.geocoding.index.address_index import AddressIndex, Tier, build_index
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.match.labels import Labels
from halfway.geocoding.match.matcher import Matcher
from halfway.geocoding.match.matches import Match, best_places, nearest_place
from halfway.geocoding.match.readings import Reading, readings_of
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import COMMA, MARKS, Words, words_of
from halfway.model.gazetteer import Gazetteer
from halfway.model.place import Place

__all__ = ["AddressIndex", "Geocoder", "build_index"]

MOST_CHARACTERS = 300
MOST_WORDS = 40
MOST_CANDIDATES = 10
MOST_SUGGESTIONS = 3

_PIN = re.compile(r"\((-?\d{1,2}\.\d+), ?(-?\d{1,3}\.\d+)\)\s*$")
_MARKS = frozenset(MARKS)
_SAME_SPOT_M = 25
_SHORTEST_NAME = 5  # Letters, of a name within a longer text that is worth suggesting.


class Geocoder:
    """Finds addresses and names on one map. It is cheap to make, and safe to share between threads."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index = gazetteer, index
        self._matcher, self._labels = Matcher(gazetteer, index), Labels(gazetteer, index)
        self._places = lru_cache(maxsize=256)(self._find_places)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._gazetteer, self._index)

    def find(self, text: str) -> Place:
        """Return the one place that the text means.

        Raises:
            InputError: The text is empty, or too long to be an address.
            AddressNotFoundError: Nothing fits.
            AmbiguousAddressError: Several places fit equally well.
        """
        pin = _PIN.search(text) if ")" in text and len(text) <= MOST_CHARACTERS else None
        words = _checked_words(text[: pin.start()] if pin else text)
        places = (
            nearest_place(self._matcher.matches(words), float(pin[1]), float(pin[2])) if pin else self._places(words)
        )
        if len(places) == 1:
            return self._place(places[0], is_plain=not pin)
        text = " ".join(text.split())
        raise self._ambiguous(text, places) if places else self._not_found(text, words)

    def _find_places(self, words: Words) -> list[Match]:
        return best_places(self._matcher.matches(words))

    def _place(self, match: Match, *, is_plain: bool = False) -> Place:
        """Return a match with the shortest label that leads back to it."""
        label = self._labels.usual(match)
        # A house that was found without help has all that told it from others in its usual label.
        if not (is_plain and match.tier == Tier.HOUSE and not match.doubts.indirect):
            labels = (label for label in [label, *self._labels.fuller(match)] if self._leads_to(label, match))
            label = next(labels, None) or self._labels.pinned(match)
        return Place(match.lat, match.lon, label, match.precision, match.street, None, _uncertainty_m(match))

    def _leads_to(self, label: str, match: Match) -> bool:
        places = self._places(words_of(label)[:MOST_WORDS])
        return len(places) == 1 and apart_m(match.lat, match.lon, places[0].lat, places[0].lon) < _SAME_SPOT_M

    def _ambiguous(self, text: str, places: list[Match]) -> AmbiguousAddressError:
        candidates = [self._place(match) for match in places[:MOST_CANDIDATES]]
        more = f"\n  and {len(places) - len(candidates):,} more" if len(places) > len(candidates) else ""
        listed = "".join(f"\n  {candidate.label}" for candidate in candidates)
        remedy = "Add the town or the postcode, or type" if len({match.town for match in places}) > 1 else "Type"
        message = f'"{text}" fits {len(places):,} places. {remedy} one of these:{listed}{more}'
        return AmbiguousAddressError(message, candidates)

    def _not_found(self, text: str, words: Words) -> AddressNotFoundError:
        if not len(self._gazetteer):
            return AddressNotFoundError(
                f'Cannot look up "{text}": this map has no addresses or names. Give coordinates instead, as lat,lon.'
            )
        suggestions = list(islice(self._suggestions(words), MOST_SUGGESTIONS))
        if suggestions:
            remedy = "Did you mean " + " or ".join(f'"{label}"' for label in suggestions) + "?"
        else:
            remedy = "Check the spelling and that the map covers it, or give coordinates, as lat,lon."
        lack = "" if len(self._gazetteer.houses.number) else ", which has names of streets but no addresses"
        return AddressNotFoundError(f'"{text}" is not on this map{lack}. {remedy}', suggestions)

    def _suggestions(self, words: Words) -> Iterator[str]:
        """Yield the labels of the nearest names, at the number that was asked for if they are streets."""
        seen = set()
        for readings in (self._known_readings(words), _likeliest_readings(words)):
            for reading in readings:
                matches = list(islice(self._nearest(reading), MOST_SUGGESTIONS))
                for match in matches:
                    if (label := self._place(match).label) not in seen:
                        seen.add(label)
                        yield label
                if matches:
                    break

    def _nearest(self, reading: Reading) -> Iterator[Match]:
        number = words_of(str(reading.number)) if reading.number else ()
        for name in self._matcher.speller.nearest_names(reading.name)[: 2 * MOST_SUGGESTIONS]:
            spelled = words_of(self._gazetteer.texts[name])
            numbered = (*number, *spelled) if reading.is_number_first else (*spelled, *number)
            yield from self._places(numbered) or self._places(spelled)

    def _known_readings(self, words: Words) -> list[Reading]:
        """Return the readings whose name is on the map, so that the fault is in the words around it."""

        def is_known(name: Words) -> bool:
            names = self._index.names.exactly(name) if len("".join(name)) >= _SHORTEST_NAME else []
            return (
                bool(names) and not lexicon.KINDS.issuperset(name) and not self._index.localities.by_name.union(names)
            )

        known = [reading for reading in readings_of(words) if is_known(reading.name)]
        return sorted(known, key=lambda reading: (reading.number is None, -len(reading.name)))[:1]


def _uncertainty_m(match: Match) -> float:
    least_m = {"house": 50, "interpolated": 200, "street": 200}.get(match.precision, 50)
    extent_m = {Tier.TOWN: 5_000, Tier.DISTRICT: 1_500}.get(match.tier, match.radius_m + match.length_m / 2)
    return float(round(max(least_m, extent_m)))


def _likeliest_readings(words: Words) -> list[Reading]:
    """Return a few readings whose name is the whole of a part between commas, but for a number."""

    def is_whole(reading: Reading) -> bool:
        beyond = reading.after[:1] if reading.is_number_first else reading.before[-1:]
        has_letters = any(word[0].isalpha() and len(word) > 1 for word in reading.name)
        return has_letters and COMMA not in reading.name and beyond in ((), (COMMA,)) and not reading.is_cut()

    readings = [reading for reading in readings_of(words) if is_whole(reading) or reading.crossing]
    streets = [reading for reading in readings if lexicon.looks_like_a_street(reading.name)]
    return streets[:2] or sorted(readings, key=lambda reading: len(reading.before))[:2]


def _checked_words(text: str) -> Words:
    words = words_of(text) if len(text) <= MOST_CHARACTERS else ()
    if len(text) > MOST_CHARACTERS or len(words) > MOST_WORDS:
        raise InputError(
            f'"{text[:40]}..." is too long for an address: the limit is {MOST_CHARACTERS} characters or {MOST_WORDS} '
            "words. Give only the street, the number and the town."
        )
    if _MARKS.issuperset(words):
        raise InputError(f'"{text}" names no place. Give an address, a name, or coordinates as lat,lon.')
    return words
