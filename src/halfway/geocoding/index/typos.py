"""Names within one typo of some words, and the nearest spellings when there are none."""

import re
from functools import lru_cache
from itertools import groupby

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from halfway.geocoding.index.names import SHORTEST_MENDED, NameIndex, with_sharp_s
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.spellings import NameFit, first_spelling, key_of, parts_of, plain, spellings_of
from halfway.geocoding.parse.words import Words, in_latin, words_of
from halfway.support.texts import Texts

SHORT_STEM = 4  # Up to this many letters, another letter makes another name: Mill and Hill, Berg and Burg.
SHORT_WORD = 5
LONG_STEM = 10  # From this many, two names are seldom one letter apart.

_LEAST_LIKENESS = 76  # Out of 100.
_LIKENESS_SPREAD = 6  # A suggestion is at most this much less alike than the best.
_MOST_NAMES_COMPARED = 100
_KEYS_IN_A_BLOCK = 1024
_BLOCKS_AROUND = 2  # Suggestions come from the keys in this many blocks before and after the text's own.
_SHORTEST_WORD = 6  # Letters, of a word that is mended on its own.
_SHORTEST_CUT = 12  # Letters.
# One letter of `st`, `nd`, `rd` or `th` is dropped, changed, swapped or added. 41A Avenue is another street.
_BROKEN_ORDINAL = re.compile(r"(\d+)(?:[stndrh]| (?:ts|dn|dr|ht|[snrt][a-z]{1,2}|[a-z]{1,2}[tdh])|th [a-z])(?= [a-z])")
_SPLIT_ORDINAL = re.compile(r"(\d+)(?:s t|n d|r d|t h)(?=[a-z]{2})")
_NUMERAL = re.compile(r"\d.*|.|x{0,3}(ix|iv|v?i{0,3})")  # A number, a letter or a Roman numeral.


class Speller:
    """Mends typos in names."""

    def __init__(self, names: NameIndex, texts: Texts) -> None:
        self._names, self._texts = names, texts
        self._key = lru_cache(maxsize=16_384)(names.by_key.texts.__getitem__)
        self._spelling = lru_cache(maxsize=4096)(self._first_spelling)
        self._block = lru_cache(maxsize=64)(self._read_block)

    def mistyped(self, words: Words) -> dict[int, NameFit]:
        """Return the names that one edit makes of these words, but never by changing a number or a direction."""
        if fits := self._with_ordinal_mended(words):
            return fits
        rivals = set()
        for typed, spelling in _keys_to_mend(words).items():
            for row, key in self._one_edit_from(typed):
                for name in self._names.by_key.values_of(range(row, row + 1)).tolist():
                    meant = self._spelling(name)
                    rivals.add(in_latin(key_of(meant)))
                    if fit := _fit(spelling, meant, typed, key):
                        fits[name] = min(fit, fits.get(name, fit))
        if not rivals:
            return self._cut_short(words) or self._shortened(words)
        return dict.fromkeys(fits, NameFit.RIVALLED_TYPO) if len(rivals) > 1 else fits

    def _with_ordinal_mended(self, words: Words) -> dict[int, NameFit]:
        """Return the names of `41ts Street` and the like, where the typo is in the ordinal's ending."""
        if not any(word[0].isdigit() for word in words):
            return {}
        text = " ".join(words)
        mended = _BROKEN_ORDINAL.sub(r"\1th", _SPLIT_ORDINAL.sub(r"\1th ", text))
        return dict.fromkeys(self._names.exactly(tuple(mended.split())), NameFit.TYPO) if mended != text else {}

    def with_a_word_mended(self, words: Words) -> list[Words]:
        """Return the words with each correction of the only long one that is in no name."""
        by_word = self._names.by_word
        unknown = [at for at, word in enumerate(words) if len(word) >= _SHORTEST_WORD and not by_word[word]]
        if len(unknown) != 1:
            return []
        typed, before, after = words[unknown[0]], words[: unknown[0]], words[unknown[0] + 1 :]
        near = (word for word in self._names.words_near(typed) if word[0] == typed[0] and is_one_edit(typed, word))
        return [(*before, word, *after) for word in near]

    def _shortened(self, words: Words) -> dict[int, NameFit]:
        """Return the names that the words are short for once a typo is mended: `Rua Santa Catarna`."""
        loose = (self._names.loosely(mended, self._texts) for mended in self.with_a_word_mended(words))
        names = [name for fits in loose for name, fit in fits.items() if fit <= NameFit.SURNAME]
        is_one = len({tuple(parts_of(self._spelling(name)).core) for name in names}) == 1
        return dict.fromkeys(names, NameFit.DOUBTFUL_TYPO if is_one else NameFit.RIVALLED_TYPO)

    def _cut_short(self, words: Words) -> dict[int, NameFit]:
        """Return the name that a narrow column has cut in its last word: `Avenue of the Amer`."""
        if len("".join(words)) < _SHORTEST_CUT or not words[-1].isalpha() or len(self._names.by_word.array(words[-1])):
            return {}
        by_key = self._names.by_key
        rows = [by_key.starting_with(key_of(spelling[:-1]) + words[-1]) for spelling in spellings_of(words)]
        names = {name for run in rows if len(run) < _MOST_NAMES_COMPARED for name in by_key.values_of(run).tolist()}
        names = {name for name in names if len(self._spelling(name)) == len(words)}
        is_one = len(set(map(self._spelling, names))) == 1
        return dict.fromkeys(names, NameFit.DOUBTFUL_TYPO) if is_one and len(words[-1]) > 2 else {}

    def nearest_names(self, words: Words) -> list[int]:
        """Return the names that have all of these words, or else those that are spelled most like them."""
        if names := self._names.exactly(words):
            return names
        for spelling in spellings_of(words):
            telling = tuple(word for word in spelling if word not in lexicon.PARTICLES)
            if names := self._names.with_words(telling)[:_MOST_NAMES_COMPARED].tolist():
                return sorted(names, key=lambda name: len(self._texts[name]))
        typed = key_of(first_spelling(words) or plain(words))
        keys = [key for _row, key in self._one_edit_from(typed)] or self._most_alike(typed)
        return [name for key in keys for name in self._names.by_key[key]]

    def _one_edit_from(self, typed: str) -> list[tuple[int, str]]:
        for text in dict.fromkeys([typed, with_sharp_s(typed)]):
            rows = self._names.keys_near(text)
            pairs = zip(rows, map(self._key, rows), strict=True)
            # One edit of `ß` is at most three of `ss`.
            if found := [(row, key) for row, key in pairs if OSA.distance(typed, key) <= 3 and is_one_edit(typed, key)]:
                return found
        return []

    def _most_alike(self, typed: str) -> list[str]:
        own = self._names.by_key.starting_with(typed).start // _KEYS_IN_A_BLOCK
        found = [
            (likeness, key)
            for block in range(max(own - _BLOCKS_AROUND, 0), own + _BLOCKS_AROUND + 1)
            for key, likeness, _row in process.extract(
                typed, self._block(block), scorer=fuzz.ratio, score_cutoff=_LEAST_LIKENESS
            )
        ]
        found.sort(reverse=True)
        return [key for likeness, key in found if likeness >= found[0][0] - _LIKENESS_SPREAD]

    def _read_block(self, block: int) -> list[str]:
        keys = self._names.by_key.texts
        return [keys[row] for row in range(block * _KEYS_IN_A_BLOCK, min((block + 1) * _KEYS_IN_A_BLOCK, len(keys)))]

    def _first_spelling(self, name: int) -> Words:
        return first_spelling(words_of(self._texts[name]), is_typed=False)


def _keys_to_mend(words: Words) -> dict[str, Words]:
    """Return the keys of typed words, each with the spelling by which a typo in it is judged."""
    spellings = spellings_of(words)
    keys = dict.fromkeys(map(key_of, [plain(words), *spellings]), spellings[0]) if spellings else {}
    bare = (spelling[1:] for spelling in spellings if len(spelling) > 1 and spelling[0] in lexicon.IMPLIED_TYPES)
    return {key_of(spelling): spelling for spelling in bare} | keys


def is_one_edit(typed: str, meant: str) -> bool:
    """Return whether one letter was added, dropped, changed or swapped with the next. `ss` may have been one `ß`."""
    edits = OSA.distance(typed, meant)
    if edits > 1 and typed.count("ss") <= meant.count("ss") > 0:
        edits = min(edits, OSA.distance(with_sharp_s(typed), with_sharp_s(meant)))
    return edits == 1 and len(meant) >= SHORTEST_MENDED


def _fit(typed_words: Words, meant_words: Words, typed: str, meant: str) -> NameFit | None:
    """Return how likely it is that one edit of a key is a typo and no other name, or None if it cannot be one."""
    if _numerals(typed_words) != _numerals(meant_words) or not _directions(typed_words) <= _directions(meant_words):
        return None
    stem, typed_stem = _stems(meant_words), _stems(typed_words)
    if stem == f"{typed_stem}s" or typed_stem == f"{stem}s":  # Händelstraße, Handelsstraße. King Road, Kings Road.
        return NameFit.TYPO
    if stem in typed or sorted(typed) == sorted(meant) or _undoubled(typed) == _undoubled(meant):
        return NameFit.SLIP if len(stem) > 1 else None
    if len(stem) <= SHORT_STEM and (len(typed) == len(meant) or stem[:1] not in typed or typed[0] != meant[0]):
        return None
    # In Albert-Maas-Straße and Albert-Mays-Straße, it is one short word that tells the two apart.
    changed = _stems(tuple(word for word in meant_words if word not in typed_words))
    if (len(changed) <= SHORT_WORD and len(typed) == len(meant)) or stem[:1] != typed_stem[:1]:
        return NameFit.DOUBTFUL_TYPO
    return NameFit.SLIP if len(changed) >= LONG_STEM else NameFit.TYPO


@lru_cache(maxsize=4096)
def _stems(words: Words) -> str:
    return "".join(_stem(word) for word in words if word not in lexicon.STREET_TYPES)


@lru_cache(maxsize=4096)
def _numerals(words: Words) -> list[str]:
    return [word for word in words if _NUMERAL.fullmatch(word)]


@lru_cache(maxsize=4096)
def _directions(words: Words) -> frozenset[str]:
    return lexicon.DIRECTIONS.intersection(map(_stem, words))


@lru_cache(maxsize=4096)
def _stem(word: str) -> str:
    if not word.endswith(lexicon.ENDINGS):
        return word
    return next(word.removesuffix(ending) for ending in lexicon.ENDINGS if word.endswith(ending))


def _undoubled(key: str) -> list[str]:
    return [letter for letter, _run in groupby(key)]
