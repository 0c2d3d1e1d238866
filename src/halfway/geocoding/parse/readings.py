"""The ways to read words as an address. None is right by grammar alone: the map's names decide between them."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.numbers import SPACE, HouseNumber, numbers_at
from halfway.geocoding.parse.spellings import MOST_WORDS
from halfway.geocoding.parse.words import AMPERSAND, COMMA, HASH, Words, is_number

_COMPASS_LETTERS = ("n", "s", "e", "w")
_QUADRANTS = {
    spelling
    for one, other in product(("north", "south"), ("east", "west"))
    for spelling in ((one + other,), (one[0] + other[0],), (one[0], other[0]))
}
_NARROWEST_UNIT_GAP = 5  # `#12-14` is a range, and `#4-18` is unit 4 of house 18.
_LONGEST_TOWN = 2  # Words, before a name and with no comma: Aachen Pontstraße.


class Reading(NamedTuple):
    """A name with a house number, a crossing street or neither, and the words on each side that are left over."""

    before: Words
    name: Words
    after: Words
    number: HouseNumber | None = None
    is_number_first: bool = False
    crossing: Words = ()

    def is_cut(self) -> bool:
        """Return whether a name without a number has more words beside it, which a longer name might take in."""
        return self.number is None and any(word != COMMA for word in self.before[-1:] + self.after[:1])

    def fills_its_part(self) -> bool:
        """Return whether the name reaches, on the side away from the number, to a comma or the end of the text."""
        return (self.after[:1] if self.is_number_first else self.before[-1:]) in ((), (COMMA,))


def readings_of(words: Words) -> Iterator[Reading]:
    """Yield every reading, the likeliest first."""
    yield from numbered_readings(words)
    yield from unnumbered_readings(words)


def numbered_readings(words: Words) -> Iterator[Reading]:
    """Yield the readings that have a house number."""
    for at, word in enumerate(words):
        if is_number(word):
            numbers = list(numbers_at(words, at))
            yield from _number_last(words, at, numbers) if at else ()
            yield from _number_first(words, at, numbers)
            second = words[at + 1] if at + 1 < len(words) else ""
            if numbers and len(second) == 2 and second.isdigit() and word.isdigit() and len(word) < 4:
                spaced = [(HouseNumber(int(word), SPACE + second), at + 2)]
                yield from _number_last(words, at, spaced) if at else _number_first(words, at, spaced)


def unnumbered_readings(words: Words) -> Iterator[Reading]:
    """Yield the readings that are a name alone, or a crossing."""
    for start in range(len(words)):
        if start <= _LONGEST_TOWN or words[start - 1] == COMMA or words[start - 1] in lexicon.FILLERS:
            # A site's name may have commas of its own.
            for stop in range(min(len(words), start + MOST_WORDS), start, -1):
                if words[stop - 1] not in (COMMA, AMPERSAND) and words[start] != AMPERSAND:
                    yield Reading(words[:start], words[start:stop], words[stop:])
            yield from _crossings(words, start)


def _number_last(words: Words, at: int, numbers: list[tuple[HouseNumber, int]]) -> Iterator[Reading]:
    if not numbers:
        return
    # In `5 A 12` and `5 г. Минск` the letter may start something else; at the end of a part it cannot.
    ends_part = words[numbers[-1][1] : numbers[-1][1] + 1] in ((), (COMMA,))
    for number, after in numbers[-1:] if ends_part else numbers[::-1]:
        stop = at
        while stop > 0:
            for start in range(_start_of_part(words, stop), stop):
                yield Reading(words[:start], words[start:stop], words[after:], number)
            if words[stop - 1] != COMMA and words[stop - 1] not in lexicon.NUMBER_MARKERS:
                break
            stop -= 1


def _number_first(words: Words, at: int, numbers: list[tuple[HouseNumber, int]]) -> Iterator[Reading]:
    previous = words[at - 1] if at else ""
    for number, start in numbers:
        house = number.after_unit() if previous == HASH or previous in lexicon.UNITS else None
        if previous in lexicon.UNITS and not house:
            return
        is_range = previous == HASH and house and 0 < house.base - number.base < _NARROWEST_UNIT_GAP
        meant = house if house and not is_range else number
        if words[start - 1] in _COMPASS_LETTERS:  # 5 E 14th Street is never 5e on some other 14th Street.
            return
        start += words[start : start + 1] == (COMMA,) and _start_of_part(words, at) == at  # 5, rue de la Gare.
        end = _end_of_part(words, start)
        for size in (2, 3) if end < len(words) else ():  # 1400 K Street, NW.
            if words[end + 1 : end + size] in _QUADRANTS and end + size <= len(words):
                yield Reading(words[:at], words[start : end + size], words[end + size :], meant, is_number_first=True)
        for stop in range(end, start, -1):
            yield Reading(words[:at], words[start:stop], words[stop:], meant, is_number_first=True)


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
