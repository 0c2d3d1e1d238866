"""Finding names: as they are spelled but for abbreviations and spaces, word by word, or within one typo."""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from zlib import crc32

from halfway.geocoding.index.multimap import MultiMap, TextMultiMap, intersection
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.spellings import (
    LONGEST_INITIALS,
    NameFit,
    NameParts,
    key_of,
    keys_of,
    loose_fit,
    parts_of,
    spellings_of,
    spellings_of_name,
)
from halfway.geocoding.parse.words import Words
from halfway.support.arrays import Ints
from halfway.support.texts import Texts

SHORTEST_MENDED = 5  # Letters of a name in which a typo is mended.
_MOST_LOOSE_NAMES = 400


@dataclass(frozen=True, eq=False)
class NameIndex:
    """A name is a row of the gazetteer's texts.

    Typos are found by the pigeonhole principle. Each key is cut into three segments that overlap by a letter, so one
    edit falls wholly within one of them. A key is filed three times, each time under what is left without a segment.
    """

    by_key: TextMultiMap
    by_word: TextMultiMap
    by_remnant: MultiMap  # The checksum of such a remnant: rows of `by_key`.
    words_by_remnant: MultiMap  # Likewise, rows of `by_word`.

    def exactly(self, words: Words) -> list[int]:
        """Return the names that these words spell."""
        keys = keys_of(words)
        return (
            self.by_key[keys.pop()] if len(keys) == 1 else sorted({name for key in keys for name in self.by_key[key]})
        )

    def loosely(self, words: Words, texts: Texts) -> dict[int, NameFit]:
        """Return the names that these words may be short for."""
        fits: dict[int, NameFit] = {}
        if len(words) == 2 and len(words[0]) == 1:  # `W Blvd`, on a map that has no W Boulevard.
            for direction in lexicon.DIRECTIONS.intersection(lexicon.EXPANSIONS.get(words[0], ())):
                fits |= dict.fromkeys(self.exactly((direction, words[1])), NameFit.REORDERED)
        asked: dict[Words, list[NameParts]] = {}
        for parts in map(parts_of, spellings_of(words)):
            in_full = [word for word in parts.core if len(word) > 1 and not self._is_cut(word, parts)]
            telling = [word for word in in_full if word not in lexicon.HONORIFICS] or in_full
            asked.setdefault(tuple(telling), []).append(parts)
            if parts.types and len(telling) > 1:  # The map may give only the initial of a first name.
                asked.setdefault((telling[-1], telling[0][0]), []).append(parts)
        for sought, spellings in asked.items():
            for name in self.with_words(sought)[:_MOST_LOOSE_NAMES].tolist():
                found = [loose_fit(typed, other) for other in _parts_of_name(texts[name]) for typed in spellings]
                if any(found):
                    fits[name] = min(filter(None, [*found, fits.get(name)]))
        return fits

    def _is_cut(self, word: str, parts: NameParts) -> bool:
        """Return whether a word of a street's name may be the start of a first name."""
        return bool(parts.types) and len(word) <= LONGEST_INITIALS and word != parts.core[-1] and not self.by_word[word]

    def with_words(self, words: Words) -> Ints:
        """Return the names that have all of these words."""
        names = self.by_word.array(words[0] if words else "")
        for word in words[1:]:
            names = intersection(names, self.by_word.array(word)) if len(names) else names
        return names

    def keys_near(self, typed: str) -> list[int]:
        """Return rows of `by_key`, among which are all the keys that are one edit from this one."""
        return self.by_remnant.union(_typed_remnants(typed))

    def words_near(self, typed: str) -> list[str]:
        """Return words of names, among which are all that are one edit from this one."""
        return [self.by_word.texts[row] for row in self.words_by_remnant.union(_typed_remnants(typed))]


def with_sharp_s(key: str) -> str:
    """Return a key with `ß` for `ss`, since a slip on that one letter changes both."""
    return key.replace("ss", "ß")


def index_names(texts: Texts, names: list[int], other_names: Mapping[int, Sequence[str]]) -> NameIndex:
    """Return the index of these rows of the texts. Some are also found by other names, when typed in full."""
    spelled = [(spelling, name) for name in names for spelling in spellings_of_name(texts[name])]
    by_word = TextMultiMap.of((word, name) for spelling, name in spelled for word in spelling)
    for name, others in other_names.items():
        spelled += [(spelling, name) for other in others for spelling in spellings_of_name(other)]
    by_key = TextMultiMap.of((key_of(spelling), name) for spelling, name in spelled)
    del spelled
    return NameIndex(by_key, by_word, _by_remnant(by_key.texts), _by_remnant(by_word.texts))


def _by_remnant(keys: Texts) -> MultiMap:
    remnants, rows = array("q"), array("i")
    for row, key in enumerate(keys):
        for text in {key, with_sharp_s(key)} if len(key) >= SHORTEST_MENDED else ():
            remnants.extend(own := _remnants(text, len(text)))
            rows.extend([row] * len(own))
    return MultiMap.of(remnants, rows)


def _typed_remnants(typed: str) -> list[int]:
    size = len(typed)
    return _remnants(typed, size - 1) + _remnants(typed, size) + _remnants(typed, size + 1)


def _remnants(text: str, length: int) -> list[int]:
    """Return the checksums of the text without each segment, as it would be cut if it were a key of this length."""
    first, second, shift = length // 3, 2 * length // 3, len(text) - length + 1
    remnants = f" {text[first + shift :]}", f"{text[:first]} {text[second + shift :]}", f"{text[:second]} "
    return [crc32(remnant.encode(), length) for remnant in remnants]


@lru_cache(maxsize=4096)
def _parts_of_name(name: str) -> list[NameParts]:
    return [parts_of(spelling) for spelling in spellings_of_name(name)]
