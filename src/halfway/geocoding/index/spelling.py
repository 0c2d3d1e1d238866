"""Names within one typo of some words, and the nearest spellings when there are none."""

import re
from collections.abc import Callable
from functools import cache
from itertools import groupby

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from halfway.geocoding.index.lookup import digest
from halfway.geocoding.index.names import Fit, NameIndex, key_of, keys_of, plain, spellings_of
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import Words, in_latin, words_of
from halfway.support.texts import Texts

SHORTEST_NAME = 5  # Letters, in which a typo is mended.
SHORT_STEM = 4  # Up to this many letters, another letter makes another name: Mill and Hill, Berg and Burg.
SHORT_WORD = 5
LONG_STEM = 10  # From this many, two names are seldom one letter apart.

_LEAST_LIKENESS = 76  # Out of 100.
_LIKENESS_SPREAD = 6  # A suggestion is at most this much less alike than the best.
_MOST_NAMES_COMPARED = 100
_NUMERAL = re.compile(r"\d.*|.|x{0,3}(ix|iv|v?i{0,3})")  # A number, a letter or a Roman numeral.


class Speller:
    def __init__(self, names: NameIndex, texts: Texts) -> None:
        self._names, self._texts = names, texts
        self._keys_of_length = cache(self._read_keys)

    def mistyped(self, words: Words) -> dict[int, Fit]:
        """Return the names that one edit makes of these words, but never by changing a number or a direction."""
        fits: dict[int, Fit] = {}
        rivals = set()
        for typed in keys_of(words):
            for key, _edits in self._nearest(typed, 2, OSA.distance, 3):  # As far as one edit of `ß` can go.
                for name in self._names.by_key[digest(key)] if is_one_edit(typed, key) else ():
                    meant = words_of(self._texts[name])
                    rivals.add(in_latin(key_of(next(spellings_of(meant, is_typed=False), ()))))
                    if fit := _fit(words, meant, typed, key):
                        fits[name] = min(fit, fits.get(name, fit))
        return dict.fromkeys(fits, Fit.RIVALLED_TYPO) if len(rivals) > 1 else fits

    def nearest_names(self, words: Words) -> list[int]:
        """Return the names that have all of these words, or else those that are spelled most like them."""
        if names := self._names.exactly(words):
            return names
        for spelling in spellings_of(words):
            telling = tuple(word for word in spelling if word not in lexicon.PARTICLES)
            if names := self._names.with_words(telling)[:_MOST_NAMES_COMPARED].tolist():
                return sorted(names, key=lambda name: len(self._texts[name]))
        typed = key_of(next(spellings_of(words), plain(words)))
        found = sorted(self._nearest(typed, len(typed) // 4, fuzz.ratio, _LEAST_LIKENESS), key=lambda pair: -pair[1])
        keys = [key for key, likeness in found if likeness >= found[0][1] - _LIKENESS_SPREAD]
        return [name for key in keys for name in self._names.by_key[digest(key)]]

    def _nearest(self, typed: str, spread: int, scorer: Callable[..., float], cutoff: int) -> list[tuple[str, float]]:
        return [
            (key, score)
            for length in range(max(len(typed) - spread, 1), len(typed) + spread + 1)
            for key, score, _row in process.extract(
                typed, self._keys_of_length(length), scorer=scorer, score_cutoff=cutoff, limit=_MOST_NAMES_COMPARED
            )
        ]

    def _read_keys(self, length: int) -> list[str]:
        first = self._names.first_of_length[length : length + 2].tolist()
        return [self._names.keys[row] for row in range(*first)] if len(first) == 2 else []


def is_one_edit(typed: str, meant: str) -> bool:
    """Return whether one letter was added, dropped, changed or swapped with the next. `ss` may have been one `ß`."""
    edits = OSA.distance(typed, meant)
    if typed.count("ss") <= meant.count("ss"):
        edits = min(edits, OSA.distance(typed.replace("ss", "ß"), meant.replace("ss", "ß")))
    return edits == 1 and len(meant) >= SHORTEST_NAME


def _fit(typed_words: Words, meant_words: Words, typed: str, meant: str) -> Fit | None:
    typed_words, meant_words = (next(spellings_of(words), ()) for words in (typed_words, meant_words))
    if _numerals(typed_words) != _numerals(meant_words) or not _directions(typed_words) <= _directions(meant_words):
        return None
    stem, typed_stem = _stems(meant_words), _stems(typed_words)
    if stem == f"{typed_stem}s" or typed_stem == f"{stem}s":  # Händelstraße, Handelsstraße. King Road, Kings Road.
        return Fit.TYPO
    if stem in typed or sorted(typed) == sorted(meant) or _undoubled(typed) == _undoubled(meant):
        return Fit.SLIP if len(stem) > 1 else None
    if len(stem) <= SHORT_STEM and (len(typed) == len(meant) or stem[:1] not in typed or typed[0] != meant[0]):
        return None
    # In Albert-Maas-Straße and Albert-Mays-Straße, it is one short word that tells the two apart.
    changed = _stems(tuple(word for word in meant_words if word not in typed_words))
    if (len(changed) <= SHORT_WORD and len(typed) == len(meant)) or stem[:1] != typed_stem[:1]:
        return Fit.DOUBTFUL_TYPO
    return Fit.SLIP if len(changed) >= LONG_STEM else Fit.TYPO


def _stems(words: Words) -> str:
    return "".join(_stem(word) for word in words if word not in lexicon.KINDS)


def _numerals(words: Words) -> list[str]:
    return [word for word in words if _NUMERAL.fullmatch(word)]


def _directions(words: Words) -> frozenset[str]:
    return lexicon.DIRECTIONS.intersection(map(_stem, words))


def _stem(word: str) -> str:
    return next((word.removesuffix(ending) for ending in lexicon.ENDINGS if word.endswith(ending)), word)


def _undoubled(key: str) -> list[str]:
    return [letter for letter, _run in groupby(key)]
