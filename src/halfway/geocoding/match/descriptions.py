"""Sites that are described rather than named: `Kiasma museum` for Kiasma, and `Rathaus` for Aachener Rathaus."""

from halfway.geocoding.index.address_index import AddressIndex, Tier
from halfway.geocoding.index.names import spellings_of
from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import Words, words_of
from halfway.model.gazetteer import Gazetteer

_KINDS_OF_SITE = {  # Categories, or their keys: what people call such a thing.
    "tourism=museum": "museum museo museu musée музей",
    "tourism=hotel tourism=hostel": "hotel hotelli hostel отель гостиница",
    "railway=station railway=halt public_transport=station": """station railway train metro subway bahnhof gare estación
        estação stazione asema станция метро вокзал""",
    "amenity=bus_station": "bus station terminal",
    "highway=bus_stop railway=tram_stop": "bus tram stop haltestelle остановка",
    "aeroway=aerodrome": "airport international flughafen aéroport aeropuerto aeroporto аэропорт",
    "amenity=restaurant amenity=fast_food": "restaurant restaurante ristorante ravintola ресторан",
    "amenity=cafe": "cafe kahvila кафе",
    "amenity=library": "library bibliothek bibliothèque biblioteca kirjasto библиотека",
    "amenity=hospital": "hospital krankenhaus hôpital ospedale sairaala больница",
    "amenity=theatre": "theatre theater teatro teatteri театр",
    "amenity=place_of_worship": "church cathedral kirche église iglesia igreja chiesa kirkko церковь собор",
    "amenity=school": "school schule école escuela escola scuola koulu школа",
    "leisure=park": "park parc parque parco puisto парк",
    "leisure=stadium": "stadium stadion stade estadio стадион",
    "shop": "shop store department supermarket mall shopping centre center магазин",
    "building tourism=attraction": "building",
}
_WORDS_OF_CATEGORY = {
    category: frozenset(words_of(words)) for listed, words in _KINDS_OF_SITE.items() for category in listed.split()
}
_ALL_KINDS = frozenset().union(*_WORDS_OF_CATEGORY.values())
_WELL_KNOWN = (Tier.SQUARE, Tier.LANDMARK, Tier.STATION)
_MOST_NAMES = 200
_LONGEST_INFLECTION = 2  # Letters at the end of a town's name that may change: Helsinki, Helsingin.
_SHORTEST_STEM = 4


def described_sites(gazetteer: Gazetteer, index: AddressIndex, words: Words) -> list[int]:
    """Return the sites whose name is these words, give or take what the site is and the town that it is in."""
    if index.localities.by_name.union(index.names.exactly(words)):
        return []  # The town's name alone describes nothing in it.
    found = set()
    for typed in {frozenset(spelling) - lexicon.PARTICLES for spelling in spellings_of(words)}:
        for name in index.names.with_words(tuple(typed - _ALL_KINDS or typed))[:_MOST_NAMES].tolist():
            sites = index.sites.by_name[name]
            for spelling in spellings_of(words_of(gazetteer.texts[name]), is_typed=False) if sites else ():
                named = frozenset(spelling) - lexicon.PARTICLES
                found |= {site for site in sites if _fits(gazetteer, index, site, typed, named)}
    return sorted(found)


def _fits(gazetteer: Gazetteer, index: AddressIndex, site: int, typed: frozenset[str], named: frozenset[str]) -> bool:
    category = gazetteer.texts[gazetteer.sites.category.item(site)]
    kinds = _WORDS_OF_CATEGORY.get(category) or _WORDS_OF_CATEGORY.get(category.partition("=")[0], frozenset())
    if not typed - named <= kinds:
        return False
    if named <= typed:
        return len(typed) > 1 and bool(typed & kinds or index.sites.tier.item(site) in _WELL_KNOWN)
    town = words_of(gazetteer.texts[index.localities.town.item(index.sites.setting.item(site))])
    stems = tuple(word[: max(len(word) - _LONGEST_INFLECTION, _SHORTEST_STEM)] for word in town if len(word) > 2)
    left_out = {word for word in named - typed if not word.startswith(stems)}
    # One word alone may well be a town that is not on the map: Berlin is not the Hotel Berlin.
    is_enough = not left_out or (left_out <= kinds and len(typed - lexicon.KINDS) > 1)
    return is_enough and (index.sites.tier.item(site) in _WELL_KNOWN or bool(typed & kinds and typed - kinds))
