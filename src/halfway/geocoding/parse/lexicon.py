"""The tables of all languages, folded and merged for look-up."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from halfway.geocoding.languages import LANGUAGES
from halfway.geocoding.languages.language import Language
from halfway.geocoding.languages.others import REGION_ENDINGS, TOWN_ENDINGS
from halfway.geocoding.parse.words import AMPERSAND, HASH, Words, in_latin, words_of


def _entries(table: str) -> Iterator[Words]:
    """Yield each word in full followed by its abbreviations, in its own script and in Latin letters."""
    for entry in table.split():
        for spelling in dict.fromkeys([entry, in_latin(entry)]):
            yield words_of(spelling.replace(",", ":").replace(":", "."))


def _columns(*columns: str, of: Iterable[Language] = LANGUAGES) -> str:
    return " ".join(getattr(language, column) for language in of for column in columns)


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


def types_of(languages: Iterable[Language]) -> frozenset[str]:
    """Return the street types of these languages, in full."""
    return _in_full(_columns("street_types", "endings", of=languages))


STREET_TYPES = types_of(LANGUAGES)
IMPLIED_TYPES = _in_full(_columns("implied_types"))
SURNAME_TYPES = types_of(language for language in LANGUAGES if language.drops_given_names)
ENDINGS = tuple(sorted(_in_full(_columns("endings")), key=lambda ending: (-len(ending), ending)))
DIRECTIONS = _in_full(_columns("directions"))
DIRECTIONS_AND_TYPES = DIRECTIONS | STREET_TYPES
FIRST_WORDS = DIRECTIONS | types_of(language for language in LANGUAGES if language.is_type_first)
LAST_WORDS = DIRECTIONS | types_of(language for language in LANGUAGES if language.is_type_last)
HONORIFICS = _in_full(_columns("honorifics"))
QUALIFIERS = _in_full(_columns("qualifiers"))
PARTICLES = _as_written(_columns("particles"))
UNITS = _in_full(_columns("units"))
NUMBER_MARKERS = _in_full(_columns("number_markers")) | {HASH}
CONNECTORS = _as_written(_columns("connectors")) | {AMPERSAND}
BETWEENS = _as_written(_columns("between"))
LEADS = _as_written(_columns("fillers")) | {"of"}  # These may come just before a name.
FILLERS = LEADS | UNITS | NUMBER_MARKERS | PARTICLES
TOWN_WORDS = _as_written(_columns("town_words"))

# One letter stands for an ending only at the end of a name. Elsewhere it is more likely an initial.
_LONG_ENDINGS = re.sub(r"(?<=[:,])\w\b,?", "", _columns("endings"))
EXPANSIONS = _expansions(
    f"{_columns('street_types', 'directions', 'honorifics', 'qualifiers', 'abbreviations')} {_LONG_ENDINGS}"
)
# A last `St` is no saint.
LAST_WORD_EXPANSIONS = EXPANSIONS | _expansions(_columns("street_types", "endings", "directions"))
LAST_WORD_EXPANSIONS["pk"] = EXPANSIONS["pk"]  # But a last `Pk` is a park as often as a pike.
ENDING_EXPANSIONS = _expansions(_columns("endings"))
_MEANINGS = {word: {*fulls, *EXPANSIONS.get(word, ())} for word, fulls in LAST_WORD_EXPANSIONS.items()}

NUMBER_SUFFIXES = _in_full(_columns("number_suffixes"))
NUMBER_BLOCKS = {word: entry[0] for entry in _entries(_columns("number_blocks")) for word in entry}

_REGION_WORDS = _as_written(_columns("region_words"))
_REGION_ENDINGS = ("shire", *words_of(" ".join(REGION_ENDINGS)))
_AREA_ENDINGS = (*_REGION_ENDINGS, *words_of(" ".join(TOWN_ENDINGS)))
_NUMBER_FIRST_TYPES = types_of(language for language in LANGUAGES if language.is_number_first)
_STREET_ENDINGS = (*ENDINGS, "str")


def means_any(word: str, meanings: frozenset[str]) -> bool:
    """Return whether the word is one of these, in full or abbreviated."""
    return word in meanings or not meanings.isdisjoint(_MEANINGS.get(word, ()))


def is_region_word(word: str) -> bool:
    """Return whether the word shows that it is, or is part of, the name of a county or a province."""
    return word in _REGION_WORDS or (len(word) > 2 and word.endswith(_REGION_ENDINGS))


def ends_an_area(word: str) -> bool:
    """Return whether the word shows that the name of a region or a town ends with it."""
    return word in _REGION_WORDS or word.endswith(_AREA_ENDINGS)


def looks_like_a_street(words: Words) -> bool:
    """Return whether there is a street type among the words."""
    # One short word alone is more likely a state: BC is no beco.
    has_type = not STREET_TYPES.isdisjoint(words) or (len(words) > 1 and means_any(words[-1], STREET_TYPES))
    return has_type or words[-1].endswith(_STREET_ENDINGS)


def puts_number_first(names: Iterable[Words]) -> bool:
    """Return whether most of these streets are named in a language that puts the house number first."""
    votes = sum(
        1
        if not _NUMBER_FIRST_TYPES.isdisjoint(name)
        else -(not STREET_TYPES.isdisjoint(name) or name[-1].endswith(ENDINGS))
        for name in names
        if name
    )
    return votes > 0
