"""The tables of all languages, folded and merged for look-up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from halfway.geocoding.languages.regions import COUNTRIES, REGION_WORDS, STATES, TOWNS_AND_STATES
from halfway.geocoding.languages.vocabularies import (
    BETWEEN,
    KIND_FIRST,
    KIND_LAST,
    LANGUAGES,
    NUMBER_BLOCKS,
    NUMBER_SUFFIXES,
)
from halfway.geocoding.parse.words import AMPERSAND, HASH, Words, in_latin, words_of


def _entries(table: str) -> Iterator[Words]:
    """Yield each word in full followed by its abbreviations, in its own script and in Latin letters."""
    for entry in table.split():
        for spelling in dict.fromkeys([entry, in_latin(entry)]):
            yield words_of(spelling.replace(",", " "))


def _tables(*columns: str) -> str:
    return " ".join(getattr(language, column) for language in LANGUAGES for column in columns)


def _in_full(table: str) -> frozenset[str]:
    return frozenset(entry[0] for entry in _entries(table))


def _as_written(table: str) -> frozenset[str]:
    """Leave out the Latin spellings, which for short words would collide with other languages' words."""
    return frozenset(words_of(table))


def _expansions(table: str) -> dict[str, Words]:
    meanings: dict[str, dict[str, None]] = defaultdict(dict)
    for full, *abbreviations in _entries(table):
        for abbreviation in abbreviations:
            meanings[abbreviation][full] = None
    return {abbreviation: tuple(fulls) for abbreviation, fulls in meanings.items()}


KINDS = _in_full(_tables("kinds", "endings"))
ENDINGS = tuple(sorted(_in_full(_tables("endings")), key=lambda ending: (-len(ending), ending)))
DIRECTIONS = _in_full(_tables("directions"))
DIRECTIONS_AND_KINDS = DIRECTIONS | KINDS
FIRST_WORDS = DIRECTIONS | _in_full(" ".join(language.kinds for language in KIND_FIRST))
LAST_WORDS = DIRECTIONS | _in_full(" ".join(f"{language.kinds} {language.endings}" for language in KIND_LAST))
PARTICLES = _as_written(_tables("particles"))
FLATS = _in_full(_tables("flats"))
MARKERS = _in_full(_tables("markers")) | {HASH}
CONNECTORS = _as_written(_tables("connectors")) | {AMPERSAND}
BETWEENS = _as_written(BETWEEN)
LEADS = _as_written(_tables("fillers")) | {"of"}  # These may come just before a name.
FILLERS = LEADS | FLATS | MARKERS | PARTICLES

EXPANSIONS = _expansions(_tables("kinds", "endings", "titles", "directions"))
LAST_WORD_EXPANSIONS = EXPANSIONS | _expansions(_tables("kinds", "endings", "directions"))  # A last `St` is no saint.
ENDING_EXPANSIONS = _expansions(_tables("endings"))

SUFFIXES = _in_full(NUMBER_SUFFIXES)
BLOCKS = {word: entry[0] for entry in map(words_of, NUMBER_BLOCKS.replace(",", ":").split()) for word in entry}

REGIONS = frozenset("".join(words_of(name.replace("\n", " "))) for name in f"{COUNTRIES},{STATES}".split(","))
STATES_TOO = frozenset(map(words_of, TOWNS_AND_STATES.split(",")))
_REGION_WORDS = _as_written(REGION_WORDS)

_NUMBER_FIRST_KINDS = _in_full(" ".join(language.kinds for language in LANGUAGES if language.number_first))


def means_any(word: str, meanings: frozenset[str]) -> bool:
    """Return whether the word is one of these, in full or abbreviated."""
    return word in meanings or not meanings.isdisjoint(EXPANSIONS.get(word, ()))


def is_region_word(word: str) -> bool:
    return word in _REGION_WORDS or word.endswith("shire")


def looks_like_a_street(words: Words) -> bool:
    has_kind = not KINDS.isdisjoint(words) or (len(words) > 1 and means_any(words[-1], KINDS))  # BC is no beco.
    return has_kind or words[-1].endswith((*ENDINGS, "str"))


def puts_number_first(names: Iterable[Words]) -> bool:
    """Return whether most of these streets are named in a language that puts the house number first."""
    votes = sum(
        1 if not _NUMBER_FIRST_KINDS.isdisjoint(name) else -(not KINDS.isdisjoint(name) or name[-1].endswith(ENDINGS))
        for name in names
        if name
    )
    return votes > 0
