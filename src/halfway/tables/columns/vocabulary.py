"""What the usual names of columns mean: which end of a trip, and which part of a place."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple, get_args

from anyascii import anyascii

from halfway.tables.columns.languages import CORE, LANGUAGES

Side = Literal["origin", "destination", ""]
Part = Literal[
    "lat", "lon", "point", "address", "street", "number", "any_number", "postcode", "town", "place", "name", "id"
]
ENDS: tuple[Side, Side] = ("origin", "destination")

# In `lat1` and `b_lon` these tell the ends apart. In `address2` they do not.
_NUMBERED_SIDES: dict[str, Side] = {"1": "origin", "a": "origin", "2": "destination", "b": "destination"}
# What pandas, R, databases and GIS programs append to a name that two joined tables share.
_JOIN_SUFFIX = re.compile(r"(?i)(?:[._](?P<rank>[xy]|left|right)|(?:\.+|:| ?\()(?P<copy>\d+)\)?|[ _]?(?P<number>\d))$")
_SECOND_SUFFIXES = ("y", "right")
_LONGEST_NAME = 60


class Meaning(NamedTuple):
    """What a column's name says: which end of a trip, and which part of a place."""

    side: Side
    part: Part


class _Vocabulary(NamedTuple):
    """The words of column names in all languages, merged for look-up."""

    sides: dict[str, Side]
    parts: dict[str, Part]
    fillers: tuple[str, ...]
    particles: tuple[str, ...]


def squashed(name: str) -> str:
    """Return a name in lower-case Latin letters and digits only."""
    return re.sub("[^a-z0-9]", "", anyascii(name).lower())


@lru_cache(4096)
def meaning_of(name: str, core_only: bool = False) -> Meaning | None:
    """Return what a column of this name usually holds.

    >>> meaning_of("End Station Latitude")
    Meaning(side='destination', part='lat')
    """
    word, words = squashed(name) if len(name) <= _LONGEST_NAME else "", _vocabulary(core_only)
    if word in words.sides and len(word) > 1:
        return Meaning(words.sides[word], "place")
    if part_word := _part_word(word, words):
        return Meaning("", words.parts[part_word])
    for side, rest in _splits(word, words):
        if part_word := _part_word(rest, words):
            part = words.parts[part_word]
            if _is_believable(side, part_word, part, name):
                return Meaning(words.sides[side], part)
    return None


def part_of(name: str) -> Part | None:
    meaning = meaning_of(name) or meaning_of(_JOIN_SUFFIX.sub(lambda end: end["number"] or "", name.strip()))
    return meaning.part if meaning else None


def trip_meanings(names: Sequence[str], core_only: bool = False) -> list[Meaning | None]:
    """Return the meaning of each column of a table of trips, where a name that stands twice is the two ends."""
    meanings = [meaning_of(name, core_only) for name in names]
    twins: dict[str, list[tuple[int, int, Part]]] = defaultdict(list)
    for column, name in enumerate(names):
        stem, rank = _stem_and_rank(name.strip())
        if (meaning := meaning_of(stem, core_only)) and not meaning.side:
            twins[squashed(stem)].append((rank, column, meaning.part))
    for group in twins.values():
        columns = [column for _, column, _ in group]
        others = [meaning for column, meaning in enumerate(meanings) if meaning and column not in columns]
        if len(group) == 2 and not any(other.side and other.part == group[0][2] for other in others):
            for side, (_, column, part) in zip(ENDS, sorted(group), strict=True):
                meanings[column] = Meaning(side, part)
    words = [squashed(name) for name in names]
    if not core_only and "a" in words and {"de", "da"}.intersection(words):  # De, À. Alone, `a` means nothing.
        meanings[words.index("a")] = Meaning("destination", "place")
    return meanings


def _stem_and_rank(name: str) -> tuple[str, int]:
    """Return a name without the suffix of a join, and a number that is lower for the first of the joined tables."""
    suffix = _JOIN_SUFFIX.search(name)
    if not suffix or (suffix["number"] and part_of(name[: suffix.start()]) not in ("lat", "lon", "point")):
        return name, -1
    number = suffix["copy"] or suffix["number"]
    return name[: suffix.start()], int(number[:9]) if number else int(suffix["rank"].lower() in _SECOND_SUFFIXES)


@cache
def _vocabulary(core_only: bool) -> _Vocabulary:
    """Return the core words, or those of all languages."""

    def words(kind: str) -> list[str]:
        languages = [CORE] if core_only else LANGUAGES
        return [squashed(word) for language in languages for word in getattr(language, kind).split()]

    sides = _NUMBERED_SIDES | {word: side for side in ENDS for word in words(side)}
    parts = {word: part for part in get_args(Part) for word in words(part)}
    return _Vocabulary(sides, parts, tuple(words("fillers")), tuple(words("particles")))


def _splits(word: str, words: _Vocabulary) -> Iterable[tuple[str, str]]:
    """Yield each way to read the start or the end of a name as an end of a trip, with the rest. Longer ends first."""
    for length in range(len(word) - 1, 0, -1):
        if word[:length] in words.sides:
            yield word[:length], word[length:]
        if (side := word[-length:]) in words.sides:
            for particle in ("", *words.particles):
                if word[:-length].endswith(particle):
                    yield side, word[:-length].removesuffix(particle)


def _part_word(word: str, words: _Vocabulary) -> str | None:
    """Return the word for a part of a place that remains once fillers are taken off both ends."""
    rests = [word]
    for rest in rests:
        if rest in words.parts:
            return rest
        shorter = [rest.removeprefix(filler) for filler in words.fillers if rest.startswith(filler)]
        shorter += [rest.removesuffix(filler) for filler in words.fillers if rest.endswith(filler)]
        rests += [text for text in shorter if text not in rests]
    return None


def _is_believable(side: str, part_word: str, part: Part, name: str) -> bool:
    """Return whether short words are meant as such, as in `o_x` and `lat2` but not in `by`, `day` or `address2`."""
    is_set_apart = not name.strip().isalpha()
    if len(part_word) == 1 and not is_set_apart:
        return len(side) > 1 and part in ("lat", "lon") and side in _vocabulary(True).sides
    if len(side) > 1 or part in ("lat", "lon"):
        return True
    return side in "od" and (len(part_word) > 2 or is_set_apart)
