"""Numbers within names, brought to one form: dates in words or Roman numerals, and the numbers of highways.

A spelling here is a name's words with the abbreviations written out, in which a number is its digits and a point.
"""

from collections.abc import Iterator
from functools import cache
from itertools import product

from halfway.geocoding.languages import LANGUAGES
from halfway.geocoding.languages.countries import COUNTRIES, HIGHWAY_CLASSES
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import Words, words_of

_LONGEST_NUMBER = 3  # Words: vinte e cinco.
_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN = {"x" * (number // 10) + _ROMAN_UNITS[number % 10]: f"{number}." for number in range(1, 40)}
_NO_NAME = lexicon.DIRECTIONS_AND_TYPES | lexicon.PARTICLES
_ANY_HIGHWAY = "route"


def _number_words() -> dict[Words, list[tuple[str, frozenset[str]]]]:
    """Return for each number in words its digits, with the street types of each language that has it."""
    table: dict[Words, list[tuple[str, frozenset[str]]]] = {}
    for language in LANGUAGES:
        types = lexicon.types_of([language])
        for column in (language.cardinals, language.ordinals):
            for number, forms in enumerate(column.split(), 1):
                for form in forms.split(","):
                    table.setdefault(words_of(form), []).append((f"{number}.", types))
    return table


_NUMBER_WORDS = _number_words()
_FIRST_WORDS = frozenset(words[0] for words in _NUMBER_WORDS) | ROMAN.keys()
_SHORTEST_WITHOUT_TYPE = 7  # Letters. Trzeciego Maja has no street type to tell its language, but Otto is no eight.


def with_digits(spelling: Words) -> Words:
    """Return the spelling with its numbers in digits.

    >>> with_digits(("rua", "vinte", "e", "cinco", "de", "abril")), with_digits(("corso", "xxii", "marzo"))
    (('rua', '25.', 'de', 'abril'), ('corso', '22.', 'marzo'))
    """
    if _FIRST_WORDS.isdisjoint(spelling):
        return spelling
    result, at = [], 0
    while at < len(spelling):
        word, size = _number_at(spelling, at) if spelling[at] in _FIRST_WORDS else (spelling[at], 1)
        result.append(word)
        at += size
    return tuple(result)


def _number_at(spelling: Words, at: int) -> tuple[str, int]:
    word, has_type = spelling[at], not lexicon.STREET_TYPES.isdisjoint(spelling)
    for size in range(min(_LONGEST_NUMBER, len(spelling) - at), 0, -1):
        for digits, types in _NUMBER_WORDS.get(spelling[at : at + size], ()):
            if not types.isdisjoint(spelling) or (not has_type and len(word) >= _SHORTEST_WITHOUT_TYPE):
                return digits, size
    # V Street and Avenue X are named by their letters.
    is_roman = word in ROMAN and (len(word) > 1 or sum(other not in _NO_NAME for other in spelling) > 1)
    return (ROMAN[word] if is_roman else word), 1


def highway_spellings(words: Words, *, is_typed: bool) -> Iterator[Words]:
    """Yield the standard forms of a numbered highway's name, if the words are one. They are not yet written out.

    >>> [*highway_spellings(("pa", "39."), is_typed=False)]
    [('stateroute', '39.'), ('route', '39.')]
    """
    direction: list[str] = []
    if words[0][0].isdigit() or words[0] in lexicon.DIRECTIONS:  # Most names with a number are such streets.
        return
    if len(words) > 2 and words[-2][0].isdigit():
        words, fulls = words[:-1], lexicon.EXPANSIONS.get(words[-1], words[-1:])
        direction = [full for full in fulls if full in lexicon.DIRECTIONS][:1]
        if not direction:
            return
    for highway_class in _highway_classes().get(words[:-1], ()) if words[-1][0].isdigit() else ():
        yield (highway_class, words[-1], *direction)
        if not is_typed and len(highway_class) > 2:
            yield (_ANY_HIGHWAY, words[-1], *direction)
        if is_typed and direction:  # Maps seldom give the direction of a highway, and people add that of their lane.
            yield (highway_class, words[-1])


@cache
def _highway_classes() -> dict[Words, list[str]]:
    codes = [state.split(":")[0].strip() for state in COUNTRIES[0].states.split(",")]
    short_forms: dict[str, list[str]] = {}
    for short, fulls in lexicon.EXPANSIONS.items():
        for full in fulls:
            short_forms.setdefault(full, [full]).append(short)
    table: dict[Words, list[str]] = {}
    for highway_class, listed in HIGHWAY_CLASSES.items():
        for phrase in listed.split(","):
            for text in [phrase.format(state=code) for code in codes] if "{" in phrase else [phrase]:
                choices = [short_forms.get(word, [word]) for word in words_of(" ".join(text.split()))]
                for words in product(*choices):
                    table.setdefault(words, []).append(highway_class)
    return table
