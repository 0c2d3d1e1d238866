"""Sites that are described rather than named: `Kiasma museum`, `Rathaus`, or `Guggenheim` out of a longer name."""

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import LocalityRole
from halfway.geocoding.index.sites import Tier
from halfway.geocoding.languages.site_types import SITE_TYPES
from halfway.geocoding.match.sites import other_name_count
from halfway.geocoding.parse import lexicon, regions
from halfway.geocoding.parse.spellings import spellings_of, spellings_of_name
from halfway.geocoding.parse.words import Words, words_of
from halfway.model.gazetteer import Gazetteer

_WORDS_OF_CATEGORY = {
    category: frozenset(words_of(words)) for listed, words in SITE_TYPES.items() for category in listed.split()
}
_TYPE_WORDS = frozenset().union(*_WORDS_OF_CATEGORY.values())
_AIRPORT = "aeroway=aerodrome"
_AIRPORT_WORDS = _WORDS_OF_CATEGORY[_AIRPORT]
_WELL_KNOWN = (Tier.SQUARE, Tier.LANDMARK, Tier.STATION)
# Every town has many of these, named after people and other towns. One word means only a famous one.
_COMMONPLACE = ("amenity=place_of_worship", "leisure=park", "amenity=hospital")
_FAMOUS_NAMES = 2  # Other names, from which a site counts as famous.
_LARGE_SITE_M = 80
_MOST_NAMES = 200
_LONGEST_INFLECTION = 2  # Letters at the end of a town's name that may change: Helsinki, Helsingin.
_SHORTEST_STEM = 4

_WordSet = frozenset[str]


def described_sites(gazetteer: Gazetteer, index: AddressIndex, words: Words) -> dict[int, int]:
    """Return the sites that these words describe, each with a demerit of 1 if part of its own name was left out."""
    localities = index.localities
    named = localities.by_name.union(index.names.exactly(words))
    is_a_town = any(localities.radius_m.item(localities.row(locality)) for locality in named)
    if is_a_town or localities.has_role(named, LocalityRole.TOWN) or regions.is_well_known(words):
        return {}  # A town's name alone describes nothing: Berlin is not the Hotel Berlin.
    found = dict.fromkeys(_towns_starting(gazetteer, index, words), 0)
    for typed in {frozenset(spelling) - lexicon.PARTICLES for spelling in spellings_of(words)}:
        for name in _names_to_try(index, typed):
            sites = index.sites.by_name[name]
            for own in _word_sets(gazetteer.texts[name]) if sites else ():
                for site in sites:
                    if (demerit := _demerit(gazetteer, index, site, typed, own)) is not None:
                        found[site] = min(demerit, found.get(site, demerit))
    return found


def _names_to_try(index: AddressIndex, typed: _WordSet) -> list[int]:
    if typed and typed <= _AIRPORT_WORDS:  # The word for an airport, in any language.
        return [name for word in sorted(_AIRPORT_WORDS) for name in index.names.by_word[word][:_MOST_NAMES]]
    names: list[int] = index.names.with_words(tuple(typed - _TYPE_WORDS or typed))[:_MOST_NAMES].tolist()
    return names


def _word_sets(name: str) -> set[_WordSet]:
    return {frozenset(spelling) - lexicon.PARTICLES for spelling in spellings_of_name(name)}


def _demerit(gazetteer: Gazetteer, index: AddressIndex, site: int, typed: _WordSet, named: _WordSet) -> int | None:
    """Return 0 if the words are the name, give or take the site's type and town; 1 if they are a distinctive part."""
    category, tier = gazetteer.texts[gazetteer.sites.category.item(site)], index.sites.tier.item(site)
    types = _WORDS_OF_CATEGORY.get(category) or _WORDS_OF_CATEGORY.get(category.partition("=")[0], frozenset())
    if not typed - named <= types or tier in (Tier.TOWN, Tier.DISTRICT):
        return None
    town = words_of(gazetteer.texts[index.contexts.town.item(index.sites.context.item(site))])
    stems = tuple(word[: max(len(word) - _LONGEST_INFLECTION, _SHORTEST_STEM)] for word in town if len(word) > 2)
    typed_words, named_words = ({word for word in words if not word.startswith(stems)} for words in (typed, named))
    is_famous = other_name_count(gazetteer.sites, site) >= _FAMOUS_NAMES
    radius_m = gazetteer.sites.radius_m.item(site)
    # Chains have many names too, but their shops are nodes.
    is_notable = tier == Tier.OTHER_SITE and (radius_m >= _LARGE_SITE_M or (is_famous and radius_m > 0))
    is_well_known, says_its_type = tier in _WELL_KNOWN, not typed.isdisjoint(types)
    if typed_words <= types:  # Rathaus, Aachen Bahnhof, airport.
        is_only_that = named_words <= types or (category == _AIRPORT and not named_words.isdisjoint(types))
        return 0 if typed_words and is_well_known and is_only_that else None
    if named_words <= typed_words:
        return 0 if is_well_known or says_its_type or (len(typed) > 1 and not named <= typed) else None
    left_out = named_words - typed_words - types
    distinctive = typed_words - _TYPE_WORDS - lexicon.DIRECTIONS_AND_TYPES - lexicon.QUALIFIERS
    # Mill Road is not Mill Road Cemetery, nor Lexington the station of Lexington Avenue.
    is_a_street = not lexicon.STREET_TYPES.isdisjoint(left_out) or (
        lexicon.looks_like_a_street(tuple(sorted(typed))) and not says_its_type and tier != Tier.SQUARE
    )
    if is_a_street or not any(len(word) > 2 and not word[0].isdigit() for word in distinctive):
        return None
    if len(typed) == 1:
        is_enough = (is_well_known and (is_famous or category not in _COMMONPLACE)) or (is_notable and is_famous)
    else:
        is_specific = says_its_type or len(distinctive) > 1
        is_enough = is_well_known or is_notable or (tier == Tier.OTHER_SITE and is_specific)
    return int(bool(left_out)) if is_enough else None


def _towns_starting(gazetteer: Gazetteer, index: AddressIndex, words: Words) -> list[int]:
    """Return the towns whose names start with these words, as Frankfurt am Main does with Frankfurt."""
    if not set(words) - lexicon.QUALIFIERS - lexicon.DIRECTIONS - lexicon.PARTICLES or len("".join(words)) < 5:
        return []
    names = index.names.with_words(words)[:_MOST_NAMES].tolist()
    sites = index.sites.by_name.union(name for name in names if words_of(gazetteer.texts[name])[: len(words)] == words)
    return [site for site in sites if index.sites.tier.item(site) == Tier.TOWN]
