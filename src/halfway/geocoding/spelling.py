"""Mending one typo, and finding the nearest spellings when that is not enough."""

import re
from collections.abc import Iterator
from functools import cache

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from halfway.geocoding import lexicon
from halfway.geocoding.lookup import digest
from halfway.geocoding.names import NameIndex, key_of, plain, spellings_of
from halfway.geocoding.words import Words, words_of
from halfway.texts import Texts

SHORTEST_WORD = 4  # That a typo is mended into.
SHORT_STEM = 4  # Up to this many letters, another letter makes another name: Mill and Hill, Berg and Burg.
_MOST_WORDS_MENDED = 4
_LEAST_LIKENESS = 70  # Out of 100.
_MOST_NAMES_COMPARED = 300
_ROMAN_NUMERAL = re.compile("x{0,3}(ix|iv|v?i{0,3})")


class Speller:
    def __init__(self, names: NameIndex, texts: Texts) -> None:
        self._names, self._texts = names, texts
        self._words_of_length = cache(self._read_words)

    def mended(self, words: Words) -> Iterator[Words]:
        """Yield the words with one that the map does not know changed, by one edit, into words that it does."""
        unknown = [at for at, word in enumerate(words) if self._is_unknown(word)]
        for at in unknown[:_MOST_WORDS_MENDED]:
            for better in dict.fromkeys(self._corrections(words[at])):
                yield words[:at] + better + words[at + 1 :]
        for at in range(len(words) - 1):  # A space too many, or in the wrong place.
            if (at in unknown or at + 1 in unknown) and self._is_word(words[at] + words[at + 1]):
                yield (*words[:at], words[at] + words[at + 1], *words[at + 2 :])

    def nearest_names(self, words: Words, count: int) -> list[int]:
        """Return the names that have all of these words, or that are spelled most like them."""
        spelling = next(spellings_of(words), plain(words))
        telling = tuple(word for word in spelling if word not in lexicon.PARTICLES) or spelling
        containing = self._names.with_words(telling)[:_MOST_NAMES_COMPARED].tolist()
        # The rarest words say most, so their names are the ones worth comparing.
        similar = [self._names.with_words((word,)) for typed in telling for word in self._similar_words(typed)]
        names = [name for listed in sorted(similar, key=len) for name in listed[:_MOST_NAMES_COMPARED].tolist()]
        keys = {name: key_of(plain(words_of(self._texts[name]))) for name in containing + names[:_MOST_NAMES_COMPARED]}
        ranked = process.extract(key_of(spelling), keys, scorer=fuzz.ratio, limit=None)
        return [name for _key, likeness, name in ranked if likeness >= _LEAST_LIKENESS or name in containing][:count]

    def _similar_words(self, word: str) -> list[str]:
        if len(word) < SHORTEST_WORD or word in lexicon.DIRECTIONS_AND_KINDS:
            return [word]
        found = [
            (likeness, other)
            for length in range(len(word) - 2, len(word) + 3)
            for other, likeness, _row in process.extract(
                word, self._words_of_length(length), scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS
            )
        ]
        return [other for _likeness, other in sorted(found, reverse=True)[:8]]

    def _corrections(self, typed: str) -> Iterator[Words]:
        for word in {typed, *(word for (word,) in spellings_of((typed,)))}:
            for length in range(max(len(word) - 1, SHORTEST_WORD), len(word) + 2):
                near = process.extract(
                    word, self._words_of_length(length), scorer=OSA.distance, score_cutoff=1, limit=None
                )
                yield from ((other,) for other, _edits, _row in near if _is_slip(word, other))
        for cut in range(2, len(typed) - 1):  # A space too few, after an abbreviation.
            if (typed[:cut] in lexicon.EXPANSIONS and self._is_word(typed[cut:])) or (
                typed[cut:] in lexicon.EXPANSIONS and self._is_word(typed[:cut])
            ):
                yield typed[:cut], typed[cut:]

    def _is_unknown(self, word: str) -> bool:
        if word[0].isdigit() or len(word) < SHORTEST_WORD - 1 or word in lexicon.EXPANSIONS or _has_a_meaning(word):
            return False
        return not any(self._is_word(spelled) for (spelled,) in spellings_of((word,)))

    def _is_word(self, word: str) -> bool:
        return len(self._names.by_word.array(digest(word))) > 0

    def _read_words(self, length: int) -> list[str]:
        first = self._names.first_of_length[length : length + 2].tolist()
        return [self._names.vocabulary[row] for row in range(*first)] if len(first) == 2 else []


def _stem(word: str) -> str:
    return next((word.removesuffix(ending) for ending in lexicon.ENDINGS if word.endswith(ending)), word) or word


def _has_a_meaning(word: str) -> bool:
    """Return whether a word is a direction, a kind of street or a numeral, which no typo may turn into another."""
    return word in lexicon.KINDS or _stem(word) in lexicon.DIRECTIONS or _ROMAN_NUMERAL.fullmatch(word) is not None


def _is_slip(typed: str, meant: str) -> bool:
    """Return whether one edit is more likely a slip of the finger than another name."""
    if meant[0].isdigit() or _ROMAN_NUMERAL.fullmatch(meant):
        return False
    stem = _stem(meant)
    if len(stem) > SHORT_STEM or meant in lexicon.KINDS or typed.startswith(stem) or sorted(typed) == sorted(meant):
        return True
    return len(typed) != len(meant) and typed[0] == meant[0]
