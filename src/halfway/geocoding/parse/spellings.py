"""The spellings of a name, with its abbreviations written out, and how well one name's words fit another's."""

from enum import IntEnum
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.numerals import ROMAN, highway_spellings, with_digits
from halfway.geocoding.parse.words import MARKS, Words, in_latin, with_umlauts_spelled_out, words_of

MOST_WORDS = 14  # Of a name.
LONGEST_INITIALS = 4  # Letters to which a first name is cut: Gius. Verdi.
_MOST_SPELLINGS = 96
_MAY_BE_SHORT = frozenset(lexicon.LAST_WORD_EXPANSIONS)
_SHORT_ENDINGS = tuple(lexicon.ENDING_EXPANSIONS)
_NO_PART_OF_A_CORE = lexicon.DIRECTIONS_AND_TYPES | lexicon.PARTICLES


class NameFit(IntEnum):
    """How well words fit a name, the best first."""

    EXACT = 0
    REORDERED = 1  # Or with initials, other titles or other particles: Rua Santa Catarina for Rua de Santa Catarina.
    IMPLIED_TYPE = 2  # ul. Lipowa for Lipowa.
    SURNAME = 3  # Via Verdi for Via Giuseppe Verdi, in a language where that is usual.
    NO_TYPE = 4  # Lexington for Lexington Avenue.
    PARTIAL = 5  # With no direction, or with other words left out.
    SLIP = 6  # With a typo that hardly makes another name: two letters swapped, or one doubled.
    TYPO = 7  # With any other.
    DOUBTFUL_TYPO = 8  # In a short word or a first letter, which often makes another name: Neumarkt, Heumarkt.
    RIVALLED_TYPO = 9  # As near to another name of the map: Ronheider Beg may be the Berg or the Weg.


class NameParts(NamedTuple):
    """A spelling taken apart. The core is the words that tell it from other names."""

    types: list[str]
    direction: str
    core: list[str]
    spelling: Words


def plain(words: Words) -> Words:
    """Return the words without marks. Numbers lose their `th`, and end in a point so that `1 5` is not `15`."""
    return tuple([_plain_number(word) if word[0].isdigit() else word for word in words if word not in MARKS])


def _plain_number(word: str) -> str:
    word = word.removesuffix("th")
    return f"{word}." if word[-1].isdigit() else f"{word[:-1]}.{word[-1]}"  # So that `32A` has the key of `32 A`.


def key_of(spelling: Words) -> str:
    """Return a spelling without its spaces, which people put where they like: Rödgener Straße, Rödgenerstraße."""
    return "".join(spelling)


def keys_of(words: Words) -> set[str]:
    """Return the keys of typed words: as they stand, and in each spelling."""
    return {key_of(plain(words)), *map(key_of, spellings_of(words))}


@lru_cache(maxsize=1024)
def spellings_of(words: Words, *, is_typed: bool = True) -> tuple[Words, ...]:
    """Return each way to write out the abbreviations among these words, and again with its numbers in digits."""
    words = plain(words)
    if not words or len(words) > MOST_WORDS:
        return ()
    spellings = [words]
    if not _MAY_BE_SHORT.isdisjoint(words) or words[-1].endswith(_SHORT_ENDINGS):
        spellings = list(islice(product(*_choices(words, is_typed)), _MOST_SPELLINGS))
    spellings += [in_digits for spelling in spellings if (in_digits := with_digits(spelling)) != spelling]
    if len(words) > 1 and (words[-1][0].isdigit() or words[-2][0].isdigit()):
        spellings += highway_spellings(words, is_typed=is_typed)
    return tuple(spellings)


def spellings_of_name(name: str) -> set[Words]:
    """Return every spelling of a map's name: also as it stands, and as people type it who lack its letters."""
    texts = {name} if name.isascii() else {name, with_umlauts_spelled_out(name), in_latin(name)}
    variants = set(map(words_of, texts))
    return {*map(plain, variants), *(spelled for words in variants for spelled in spellings_of(words, is_typed=False))}


def first_spelling(words: Words, *, is_typed: bool = True) -> Words:
    """Return the likeliest way to write out the abbreviations among these words."""
    return next(iter(spellings_of(words, is_typed=is_typed)), ())


def _choices(words: Words, is_typed: bool) -> list[Words]:
    """Return for each word what it may stand for."""
    choices = [lexicon.EXPANSIONS.get(word) or (word,) for word in words[:-1]]
    choices.append(lexicon.LAST_WORD_EXPANSIONS.get(words[-1]) or _endings_written_out(words[-1], is_typed))
    for at in range(1, len(words)):
        word = words[at]
        # A letter within a name may be an initial, a particle or a Roman numeral.
        is_initial = at < len(words) - 1 if word in lexicon.PARTICLES else is_typed
        if len(word) == 1 and (is_initial or word in ROMAN) and word not in choices[at]:
            choices[at] = (*choices[at], word)
    if 2 <= len(words) <= 4:  # E Street, Avenue N and S Street Northwest are named by their letters.
        for letter, street_type in ((0, 1), (1, 0)):
            if len(words[letter]) == 1 and lexicon.means_any(words[street_type], lexicon.STREET_TYPES):
                if len(words) == 2 or (
                    letter == 0 and all(lexicon.means_any(w, lexicon.DIRECTIONS) for w in words[2:])
                ):
                    choices[letter] = (words[letter],)
                break
    return choices


def _endings_written_out(word: str, is_typed: bool) -> Words:
    # Any word may end in one or two such letters, so on the map only `str` is taken for an abbreviation.
    for size in (4, 3, 2, 1) if is_typed else (3,):
        is_long = len(word) > min(size, 2) + 2
        if is_long and word[-size:] in lexicon.ENDING_EXPANSIONS and not word.endswith(lexicon.ENDINGS):
            return (word, *(word[:-size] + ending for ending in lexicon.ENDING_EXPANSIONS[word[-size:]]))
    return (word,)


def parts_of(spelling: Words) -> NameParts:
    """Take a spelling apart."""
    core = [word for word in spelling if word not in _NO_PART_OF_A_CORE]
    types = sorted([word for word in spelling if word in lexicon.STREET_TYPES])
    directions = [word for word in spelling if word in lexicon.DIRECTIONS]
    if not core:  # West Street.
        return NameParts(types, "", directions, spelling)
    return NameParts(types, "".join(directions), core, spelling)


def loose_fit(asked: NameParts, name: NameParts) -> NameFit | None:
    """Return how well typed words fit a name that they do not spell. No number or direction is ever another."""
    is_implied = len(asked.types) == 1 and asked.types[0] in lexicon.IMPLIED_TYPES and not name.types
    if (asked.types and asked.types != name.types and not is_implied) or asked.direction not in ("", name.direction):
        return None
    left_out = _left_out(asked, name)
    if left_out is None:
        return None
    if left_out:
        is_person = not lexicon.SURNAME_TYPES.isdisjoint(asked.types) and lexicon.QUALIFIERS.isdisjoint(left_out)
        if is_person and asked.direction == name.direction:
            return NameFit.SURNAME
        is_partial = asked.types or lexicon.QUALIFIERS.isdisjoint(left_out)
        return NameFit.PARTIAL if is_partial else None
    if asked.direction != name.direction:
        return NameFit.PARTIAL
    if asked.types == name.types:
        return NameFit.REORDERED
    return NameFit.IMPLIED_TYPE if is_implied else NameFit.NO_TYPE


def _left_out(asked: NameParts, name: NameParts) -> list[str] | None:
    """Return the words of the name's core that were not typed, or None if the typed words are not short for it.

    Any word but the last, which is a person's surname, may be left out or cut to its initial.
    """
    typed, words = asked.core, name.core
    if typed == words:
        return [] if typed else None
    typed, words = _without_last_title(typed), _without_last_title(words)
    if lexicon.HONORIFICS.isdisjoint(words):
        typed = [word for word in typed[:-1] if word not in lexicon.HONORIFICS] + typed[-1:]
    if not words or not typed or len(typed) > len(words):
        return None
    if any(word[0].isdigit() for word in words):  # 1-я Тверская, Тверская 1-я.
        return [] if sorted(typed) == sorted(words) else None
    if words[-1] not in typed:
        return None
    left_out, positions = list(enumerate(words)), []
    for word in sorted(typed, key=len, reverse=True):
        fitting = [pair for pair in left_out if _is_short_for(word, pair[1]) or (asked.types and word[0] == pair[1])]
        if not fitting:
            return None
        left_out.remove(fitting[0])
        positions.append((typed.index(word), fitting[0][0]))
    order = [position for _typed_at, position in sorted(positions)]
    if order != sorted(order) and not _may_be_reordered(asked, name):
        return None
    return [word for _at, word in left_out]


def _without_last_title(core: list[str]) -> list[str]:
    """Return a person's name without a `Junior` after the surname."""
    return core[:-1] if len(core) > 1 and core[-1] == "junior" else core


def _is_short_for(typed: str, word: str) -> bool:
    return typed == word or (len(typed) <= LONGEST_INITIALS and word.startswith(typed) and len(word) > len(typed) + 1)


def _may_be_reordered(asked: NameParts, name: NameParts) -> bool:
    """Lists put the surname first: Verdi Giuseppe. But Santos Ferreira and Ferreira dos Santos are two people."""
    between = name.spelling[name.spelling.index(name.core[0]) :]
    return lexicon.PARTICLES.intersection(between) <= set(asked.spelling) and bool(asked.types or not name.types)
