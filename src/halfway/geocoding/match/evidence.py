"""Whether the map bears a candidate out well enough to make up for how its name was typed."""

from halfway.geocoding.index.sites import Tier
from halfway.geocoding.match.candidates import NameQuery
from halfway.geocoding.match.ranking import Candidate
from halfway.geocoding.match.remainder import SHORTEST_POSTCODE
from halfway.geocoding.parse import lexicon, regions
from halfway.geocoding.parse.spellings import NameFit
from halfway.geocoding.parse.words import Words

_SHORTEST_NAME = 3  # Letters.
SHORTEST_MENDED_SITE = 8  # Letters. A shorter word that is one edit from a shop's name is more likely another word.
_MINOR_SITES = (Tier.OTHER_SITE, Tier.STOP)


def is_believable(candidate: Candidate, query: NameQuery) -> bool:
    """Return whether a candidate has the support that its fit needs: a mapped house, or at least its town."""
    fit, tier, reading = candidate.fit, candidate.tier, query.reading
    if (tier == Tier.NEAR_A_NUMBER or reading.is_cut()) and _says_little(reading.name):
        return False  # `Rua 24` and `Rua Um` are not on a road that someone has called Rua.
    if fit <= NameFit.IMPLIED_TYPE:
        return True
    score, number, mentions = candidate.score, reading.number, query.remainder.mentions
    if fit == NameFit.SURNAME:
        return not (score.unknown and candidate.town) and not reading.is_cut()
    if fit == NameFit.PARTIAL:
        return candidate.precision in ("house", "interpolated") and not (score.unknown and candidate.town)
    if fit == NameFit.NO_TYPE:  # `Lexington 50` is on Lexington Avenue, but `Boston 02134` is not on Boston Road.
        if number is None or any(mention.is_before and not mention.localities for mention in mentions):
            return False
        return tier == Tier.HOUSE or len(str(number.base)) < SHORTEST_POSTCODE
    if tier == Tier.HOUSE or score.unknown or fit == NameFit.RIVALLED_TYPO:
        return tier == Tier.HOUSE
    if number is None and regions.city_named(reading.name):
        return False
    return fit == NameFit.SLIP or (number is None and fit == NameFit.TYPO) or _has_its_town(candidate, query)


def may_be_a_town_elsewhere(candidate: Candidate, query: NameQuery) -> bool:
    """Return whether a text that fits a shop more likely means a town beyond the map: `Paris`, or `Canton, OH`."""
    name, remainder = query.reading.name, query.remainder
    is_slight = candidate.tier in _MINOR_SITES or (query.fit == NameFit.PARTIAL and len(name) == 1)
    if candidate.precision != "place" or candidate.tier <= Tier.DISTRICT or _has_its_town(candidate, query):
        return False
    if regions.is_well_known(name):
        return True
    has_region = bool(remainder.states) or any(mention.is_region for mention in remainder.mentions)
    is_short_typo = query.fit >= NameFit.SLIP and len("".join(name)) < SHORTEST_MENDED_SITE
    return is_slight and ((has_region and len(name) == 1) or is_short_typo)


def says_more(query: NameQuery, candidate: Candidate) -> bool:
    """Return whether the text is about something in a town, rather than the town: `Foo 5, Aachen` is not Aachen."""
    has_a_part = query.remainder.starts_with_a_code or is_about_a_part(query.reading.before + query.reading.after)
    return has_a_part or candidate.score.unknown > 0 or candidate.score.indirect > 1


def is_about_a_part(words: Words) -> bool:
    """Return whether a unit or a house is among the words. A short one may be a state: FL is no floor."""
    return any(len(word) > 2 and (word in lexicon.UNITS or word in lexicon.NUMBER_MARKERS) for word in words)


def _has_its_town(candidate: Candidate, query: NameQuery) -> bool:
    remainder = query.remainder
    towns = (mention for mention in remainder.mentions if not mention.is_region)
    is_named = bool(remainder.postcodes) or any(mention.localities or mention.city for mention in towns)
    return is_named and not candidate.score.unconfirmed


def _says_little(name: Words) -> bool:
    return len(name) == 1 and (name[0] in lexicon.STREET_TYPES or name[0].isdigit() or len(name[0]) < _SHORTEST_NAME)
