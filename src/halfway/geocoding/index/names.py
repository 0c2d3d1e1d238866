"""Finding names: as they are spelled but for abbreviations and spaces, or loosely, word by word."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, reduce
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from halfway.geocoding.index.lookup import Lookup, digest, shared
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import MARKS, Words, in_latin, with_umlauts_spelled_out, words_of
from halfway.support.arrays import Int32s, Int64s, offsets
from halfway.support.texts import Texts

MOST_WORDS = 14  # Of a name.
_MOST_SPELLINGS = 48
_MOST_LOOSE_NAMES = 200
_NO_PART_OF_A_CORE = lexicon.KINDS | lexicon.DIRECTIONS | lexicon.PARTICLES


class Fit(IntEnum):
    """How well words fit a name, the best first."""

    EXACT = 0
    REORDERED = 1  # Or with initials, or other particles: Rua Santa Catarina for Rua de Santa Catarina.
    NO_KIND = 2  # Lexington for Lexington Avenue.
    PARTIAL = 3  # With no direction, or with first names left out.
    SLIP = 4  # With a typo that hardly makes another name: two letters swapped, or one doubled.
    TYPO = 5  # With any other.
    DOUBTFUL_TYPO = 6  # In a short word or a first letter, which often makes another name: Neumarkt, Heumarkt.
    RIVALLED_TYPO = 7  # As near to another name of the map: Ronheider Beg may be the Berg or the Weg.


class Shape(NamedTuple):
    """A name taken apart."""

    kinds: list[str]
    direction: str
    core: list[str]


@dataclass(frozen=True, eq=False)
class NameIndex:
    """A name is a row of the gazetteer's texts."""

    by_key: Lookup
    by_word: Lookup
    keys: Texts  # Those of length n start at `first_of_length[n]`.
    first_of_length: Int64s

    def exactly(self, words: Words) -> list[int]:
        """Return the names that these words spell."""
        return self.by_key.union(map(digest, keys_of(words)))

    def loosely(self, words: Words, texts: Texts) -> dict[int, Fit]:
        """Return the names that these words may be short for. No number or direction is ever another."""
        fits: dict[int, Fit] = {}
        asked = [shape_of(spelling) for spelling in spellings_of(words)]
        for core in {tuple(word for word in shape.core if len(word) > 1) for shape in asked}:
            for name in self.with_words(core)[:_MOST_LOOSE_NAMES].tolist():
                found = [_fit(shape, other) for other in _shapes(texts[name]) for shape in asked]
                if any(found):
                    fits[name] = min(filter(None, found))
        return fits

    def with_words(self, words: Words) -> Int32s:
        """Return the names that have all of these words."""
        return reduce(shared, [self.by_word.array(digest(word)) for word in words or ("",)])


def index_names(texts: Texts, names: list[int]) -> NameIndex:
    by_key: dict[str, list[int]] = defaultdict(list)
    by_word: dict[str, list[int]] = defaultdict(list)
    for name in names:
        for words in _variants(texts[name]):
            for spelling in {plain(words), *spellings_of(words, is_typed=False)}:
                by_key[key_of(spelling)].append(name)
                for word in spelling:
                    by_word[word].append(name)
    keys = sorted(by_key, key=len)
    lengths = np.bincount(np.fromiter(map(len, keys), np.int64))
    return NameIndex(Lookup.of_texts(by_key), Lookup.of_texts(by_word), Texts.of(keys), offsets(lengths))


def plain(words: Words) -> Words:
    """Return the words without marks. Numbers lose their `th`, and end in a point so that `1 5` is not `15`."""
    return tuple([word.removesuffix("th") + "." if word[0].isdigit() else word for word in words if word not in MARKS])


def key_of(spelling: Words) -> str:
    """Return a spelling without its spaces, which people put where they like: Rödgener Straße, Rödgenerstraße."""
    return "".join(spelling)


def keys_of(words: Words, *, is_typed: bool = True) -> set[str]:
    return {key_of(plain(words)), *map(key_of, spellings_of(words, is_typed=is_typed))}


def spellings_of(words: Words, *, is_typed: bool = True) -> Iterator[Words]:
    """Yield each way to write out the abbreviations among these words."""
    words = plain(words)
    if not words or len(words) > MOST_WORDS:
        return iter(())
    choices = [lexicon.EXPANSIONS.get(word) or (word,) for word in words[:-1]]
    choices.append(lexicon.LAST_WORD_EXPANSIONS.get(words[-1]) or _endings_written_out(words[-1], is_typed))
    if is_typed:  # A letter within a name may be an initial.
        choices[1:-1] = [
            (*fulls, word) if len(word) == 1 else fulls for word, fulls in zip(words[1:-1], choices[1:-1], strict=True)
        ]
    if len(words) == 2:  # E Street and Avenue N are named by their letters.
        for letter, kind in ((0, 1), (1, 0)):
            if len(words[letter]) == 1 and lexicon.means_any(words[kind], lexicon.KINDS):
                choices[letter] = (words[letter],)
                break
    return islice(product(*choices), _MOST_SPELLINGS)


def _endings_written_out(word: str, is_typed: bool) -> Words:
    # Any word may end in one or two such letters, so on the map only `str` is taken for an abbreviation.
    for size in (4, 3, 2, 1) if is_typed else (3,):
        is_long = len(word) > min(size, 2) + 2
        if is_long and word[-size:] in lexicon.ENDING_EXPANSIONS and not word.endswith(lexicon.ENDINGS):
            return (word, *(word[:-size] + ending for ending in lexicon.ENDING_EXPANSIONS[word[-size:]]))
    return (word,)


def shape_of(spelling: Words) -> Shape:
    core = [word for word in spelling if word not in _NO_PART_OF_A_CORE]
    kinds = sorted(word for word in spelling if word in lexicon.KINDS)
    directions = [word for word in spelling if word in lexicon.DIRECTIONS]
    return Shape(kinds, "".join(directions), core) if core else Shape(kinds, "", directions)  # West Street.


def _variants(name: str) -> set[Words]:
    if name.isascii():
        return {words_of(name)}
    return set(map(words_of, {name, with_umlauts_spelled_out(name), in_latin(name)}))


@lru_cache(maxsize=4096)
def _shapes(name: str) -> list[Shape]:
    return [shape_of(spelling) for words in _variants(name) for spelling in spellings_of(words, is_typed=False)]


def _fit(asked: Shape, name: Shape) -> Fit | None:
    if (asked.kinds and asked.kinds != name.kinds) or (asked.direction and asked.direction != name.direction):
        return None
    if not _is_same_core(asked.core, name.core) and not (asked.kinds and _is_short_for(asked.core, name.core)):
        return None
    if asked.direction != name.direction or len(asked.core) < len(name.core):
        return Fit.PARTIAL
    return Fit.REORDERED if asked.kinds == name.kinds else Fit.NO_KIND


def _is_same_core(asked: list[str], name: list[str]) -> bool:
    """Russian puts the words of a name in any order, but Santos Ferreira and Ferreira dos Santos are two people."""
    is_free = not all(word.isascii() and word.isalpha() for word in name)
    return sorted(asked) == sorted(name) if is_free else asked == name


def _is_short_for(asked: list[str], name: list[str]) -> bool:
    """Return whether these are the name's last words, or their initials and its last word."""
    if not 0 < len(asked) <= len(name) or asked[-1] != name[-1] or any(word[0].isdigit() for word in name):
        return False
    return all(short in (word, word[0]) for short, word in zip(asked, name[-len(asked) :], strict=True))
