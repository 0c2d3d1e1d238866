"""From what someone typed to one place, or to an error that says what to type instead."""

import re
from collections.abc import Iterable
from functools import lru_cache
from itertools import chain
from math import ceil
from typing import Any

from halfway.errors import AddressNotFoundError, AmbiguousAddressError, InputError
from halfway.geocoding.index.address_index import AddressIndex, build_index
from halfway.geocoding.index.nearby import apart_m
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.labels import LabelWriter
from halfway.geocoding.match.matcher import AddressMatcher
from halfway.geocoding.match.ranking import Candidate, best_places, nearest_place
from halfway.geocoding.parse.spellings import NameFit
from halfway.geocoding.parse.words import MARKS, Words, words_of
from halfway.geocoding.suggestions import Suggester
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


class Geocoder:
    """Finds addresses and names on one map. It is cheap to make, and safe to share between threads."""

    def __init__(self, gazetteer: Gazetteer, index: AddressIndex) -> None:
        self._gazetteer, self._index = gazetteer, index
        self._matcher, self._labels = AddressMatcher(gazetteer, index), LabelWriter(gazetteer, index)
        self._places = lru_cache(maxsize=256)(self._find_places)
        self._suggester = Suggester(gazetteer, index, self._matcher, self._places)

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

    def suggest(self, text: str, count: int) -> list[Place]:
        """Return up to `count` places that a partly typed address or name may become, the likeliest first."""
        words = words_of(text) if len(text) <= MOST_CHARACTERS else ()
        if len(words) > MOST_WORDS or _MARKS.issuperset(words) or count < 1:
            return []
        # A part of a word is often one edit from a whole name, so typos are mended only if nothing else fits.
        found = self._places(words)
        sure = [place for place in found if place.fit < NameFit.SLIP and not place.leftovers]
        return self._distinct(chain(sure, self._suggester.completions(words)), count) or self._distinct(found, count)

    def _find_places(self, words: Words) -> list[Candidate]:
        return best_places(self._matcher.matches(words))

    def _place(self, found: Candidate, *, is_plain: bool = False) -> Place:
        """Return a candidate with the shortest label that leads back to it."""
        label = self._labels.usual(found)
        # A house that was found without help has all that told it from others in its usual label.
        if not (is_plain and found.tier == Tier.HOUSE and not found.score.indirect):
            labels = (label for label in [label, *self._labels.fuller(found)] if self._leads_to(label, found))
            label = next(labels, None) or self._labels.pinned(found)
        return Place(found.lat, found.lon, label, found.precision, found.street, None, _rounded_up(found.uncertainty_m))

    def _leads_to(self, label: str, found: Candidate) -> bool:
        places = self._places(words_of(label)[:MOST_WORDS])
        return len(places) == 1 and apart_m(found.lat, found.lon, places[0].lat, places[0].lon) < _SAME_SPOT_M

    def _distinct(self, candidates: Iterable[Candidate], count: int) -> list[Place]:
        """Return the first few candidates that have different labels."""
        places: dict[str, Place] = {}
        for place in map(self._place, candidates):
            places.setdefault(place.label, place)
            if len(places) == count:
                break
        return list(places.values())

    def _ambiguous(self, text: str, places: list[Candidate]) -> AmbiguousAddressError:
        candidates = [self._place(place) for place in places[:MOST_CANDIDATES]]
        more = f"\n  and {len(places) - len(candidates):,} more" if len(places) > len(candidates) else ""
        listed = "".join(f"\n  {candidate.label}" for candidate in candidates)
        remedy = "Add the town or the postcode, or type" if len({place.town for place in places}) > 1 else "Type"
        message = f'"{text}" fits {len(places):,} places. {remedy} one of these:{listed}{more}'
        return AmbiguousAddressError(message, candidates)

    def _not_found(self, text: str, words: Words) -> AddressNotFoundError:
        if not len(self._gazetteer):
            return AddressNotFoundError(
                f'Cannot look up "{text}": this map has no addresses or names. Give coordinates instead, as lat,lon.'
            )
        nearest = self._suggester.nearest(words, MOST_SUGGESTIONS)
        suggestions = [place.label for place in self._distinct(nearest, MOST_SUGGESTIONS)]
        if suggestions:
            remedy = "Did you mean " + " or ".join(f'"{label}"' for label in suggestions) + "?"
        else:
            remedy = "Check the spelling and that the map covers it, or give coordinates, as lat,lon."
        lack = "" if len(self._gazetteer.houses.number) else ", which has names of streets but no addresses"
        return AddressNotFoundError(f'"{text}" is not on this map{lack}. {remedy}', suggestions)


def _rounded_up(metres: float) -> float:
    step = 10 if metres < 1_000 else 100
    return float(ceil(metres / step) * step)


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
