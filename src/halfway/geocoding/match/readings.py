"""The ways to read words as an address. None is right by grammar alone: the map's names decide between them."""

from collections.abc import Iterator
from typing import NamedTuple

from halfway.geocoding.index.names import MOST_WORDS
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.numbers import Number, numbers_at
from halfway.geocoding.parse.words import COMMA, Words, is_number

_COMPASS_LETTERS = ("n", "s", "e", "w")
_LONGEST_TOWN = 2  # Words, before a name and with no comma: Aachen Pontstraße.


class Reading(NamedTuple):
    """A name with a house number, a crossing street or neither, and the words on each side that are left over."""

    before: Words
    name: Words
    after: Words
    number: Number | None = None
    is_number_first: bool = False
    crossing: Words = ()

    def is_cut(self) -> bool:
        """Return whether a name without a number has more words beside it, which a longer name might take in."""
        return self.number is None and any(word != COMMA for word in self.before[-1:] + self.after[:1])


def readings_of(words: Words) -> Iterator[Reading]:
    """Yield every reading, the likeliest first."""
    for at, word in enumerate(words):
        if is_number(word):
            numbers = list(numbers_at(words, at))
            yield from _number_last(words, at, numbers) if at else ()
            yield from _number_first(words, at, numbers)
    for start in range(len(words)):
        if start <= _LONGEST_TOWN or words[start - 1] == COMMA or words[start - 1] in lexicon.FILLERS:
            # A site's name may have commas of its own.
            for stop in range(min(len(words), start + MOST_WORDS), start, -1):
                if words[stop - 1] != COMMA:
                    yield Reading(words[:start], words[start:stop], words[stop:])
            yield from _crossings(words, start)


def _number_last(words: Words, at: int, numbers: list[tuple[Number, int]]) -> Iterator[Reading]:
    if not numbers:
        return
    # In `5 A 12` and `5 г. Минск` the letter may start something else; at the end of a part it cannot.
    ends_part = words[numbers[-1][1] : numbers[-1][1] + 1] in ((), (COMMA,))
    for number, after in numbers[-1:] if ends_part else numbers[::-1]:
        stop = at
        while stop > 0:
            for start in range(_start_of_part(words, stop), stop):
                yield Reading(words[:start], words[start:stop], words[after:], number)
            if words[stop - 1] != COMMA and words[stop - 1] not in lexicon.MARKERS:
                break
            stop -= 1


def _number_first(words: Words, at: int, numbers: list[tuple[Number, int]]) -> Iterator[Reading]:
    if at > 0 and words[at - 1] in lexicon.FLATS:
        return
    for number, start in numbers:
        if words[start - 1] in _COMPASS_LETTERS:  # 5 E 14th Street is never 5e on some other 14th Street.
            return
        start += words[start : start + 1] == (COMMA,) and _start_of_part(words, at) == at  # 5, rue de la Gare.
        for stop in range(_end_of_part(words, start), start, -1):
            yield Reading(words[:at], words[start:stop], words[stop:], number, is_number_first=True)


def _crossings(words: Words, start: int) -> Iterator[Reading]:
    end = _end_of_part(words, start)
    for at in range(start + 1, end - 1):
        if words[at] in lexicon.CONNECTORS and not (words[at] == "e" and words[at + 1][0].isdigit()):  # E 34th St.
            other = at + 1 + (words[at + 1] in lexicon.CONNECTORS and len(words[at + 1]) > 1)  # Esquina con.
            for stop in range(end, other, -1):
                yield Reading(words[:start], words[start:at], words[stop:], crossing=words[other:stop])


def _start_of_part(words: Words, stop: int) -> int:
    start = stop
    while start > 0 and words[start - 1] != COMMA and stop - start < MOST_WORDS:
        start -= 1
    return start


def _end_of_part(words: Words, start: int) -> int:
    return min((*words, COMMA).index(COMMA, start), start + MOST_WORDS)
