"""What the words around a name say: towns, postcodes, units, countries, and words that the map does not know."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from halfway.geocoding.index.address_index import AddressIndex
from halfway.geocoding.index.localities import LocalityRole, postcode_key
from halfway.geocoding.index.streets import StreetIndex
from halfway.geocoding.parse import lexicon, regions
from halfway.geocoding.parse.readings import Reading
from halfway.geocoding.parse.words import COMMA, MARKS, Words, is_number, is_ordinal, words_of

SHORTEST_POSTCODE = 4
_LONGEST_PHRASE = 6  # Words.
_LONGEST_CODE = 2  # Letters, as in NY, and in the postcode CB1 2AB.


class PhraseMeaning(NamedTuple):
    """What the map knows a phrase as."""

    postcodes: list[int]
    names: list[int]
    localities: list[int]
    is_region: bool
    city: regions.City | None


_Meanings = Callable[[Words], PhraseMeaning]


class Mention(NamedTuple):
    """Words that may name a locality or a site. If the map does not know them, they have no names."""

    words: Words
    is_before: bool
    names: list[int]
    localities: list[int]
    is_region: bool
    city: regions.City | None = None

    def is_a_name(self) -> bool:
        """Return whether the map knows the words only as a street or a site."""
        return bool(self.names) and not (self.localities or self.is_region or self.city)


@dataclass(eq=False)
class Remainder:
    """All that a text says besides one reading's name and number."""

    mentions: list[Mention] = field(default_factory=list)
    postcodes: list[int] = field(default_factory=list)
    numbers: list[str] = field(default_factory=list)  # Those that are no unit and no postcode of the map.
    states: frozenset[int] = frozenset()  # Those of `parse.regions` that a name or a code may stand for.
    # Whether the word next to the name is accounted for. If not, it may be a part of a longer name.
    is_clear_before: bool = True
    is_clear_after: bool = True
    starts_with_a_code: bool = False  # `Ho 9` looks like part of a postcode, but coming first it is an address.

    @cached_property
    def names_something_else(self) -> bool:
        """Whether a street or a site is among these words, so that another reading may be better."""
        return any(mention.is_a_name() for mention in self.mentions)

    @cached_property
    def stray_numbers(self) -> int:
        """How many numbers are left over that are too short for a postcode."""
        return sum(len(number) < SHORTEST_POSTCODE or number[-1].isalpha() for number in self.numbers)

    @cached_property
    def is_all_localities(self) -> bool:
        """Whether the words are nothing but known towns and regions, postcodes and units."""
        is_known = all(mention.localities or mention.is_region or mention.city for mention in self.mentions)
        return is_known and not self.stray_numbers

    @cached_property
    def without_sites(self) -> "Remainder":
        """The same, without the names of streets and sites."""
        others = [mention for mention in self.mentions if not mention.is_a_name()]
        return replace(self, mentions=others) if self.names_something_else else self

    def names_only(self, town: int) -> bool:
        """Return whether the words name this town or nothing, besides numbers and codes."""
        return not self.mentions or (len(self.mentions) == 1 and town in self.mentions[0].localities)

    def without_address(self, streets: StreetIndex, street: int, house_number: str) -> "Remainder | None":
        """Return what else these words say, if they name this street, and this number or none."""
        others = [mention for mention in self.mentions if street not in streets.by_name.union(mention.names)]
        if len(others) == len(self.mentions) or (self.numbers and self.numbers[0] not in words_of(house_number)):
            return None
        return Remainder(others, self.postcodes, states=self.states)

    def cuts_off(self, reading: Reading) -> bool:
        """Return whether the name seems to go on: `14th Street` out of `West 14th Street` is another street."""
        if reading.number is None and not lexicon.CONNECTORS.isdisjoint(reading.before[-1:] + reading.after[:1]):
            return True
        if reading.number is None and not self.is_clear_before and reading.before[-1] not in lexicon.FILLERS:
            return True
        has_number_last = reading.number is not None and not reading.is_number_first
        if not (self.is_clear_before or reading.is_number_first):
            is_whole = len(reading.name) > 1 and lexicon.means_any(reading.name[0], lexicon.FIRST_WORDS)
            if not is_whole or _goes_on(reading.before[-1]):
                return True
        if self.is_clear_after or has_number_last:
            return False
        name, after = reading.crossing or reading.name, reading.after[0]
        is_whole = len(name) > 1 and lexicon.means_any(name[-1], lexicon.LAST_WORDS)
        is_unit = reading.is_number_first and is_number(after) and after[-1].isalpha()  # 5 Mill Road 3F.
        return not is_whole or (_goes_on(after) and not is_unit)


def _goes_on(neighbour: str) -> bool:
    """Return whether a word belongs to the name beside it, even if that name is complete without it."""
    is_joining = neighbour[0].isdigit() or (neighbour in lexicon.PARTICLES and neighbour != "the")
    return is_joining or lexicon.means_any(neighbour, lexicon.DIRECTIONS_AND_TYPES)


def meaning_in(index: AddressIndex, phrase: Words) -> PhraseMeaning:
    """Return what a phrase is on a map."""
    known, names = index.localities, index.names.exactly(phrase)
    localities, is_region = known.by_name.union(names), regions.is_region(phrase)
    if known.has_role(localities, LocalityRole.STATE):  # Unless it is a town too, as São Paulo is.
        is_region |= len("".join(phrase)) <= _LONGEST_CODE or not known.has_role(localities, LocalityRole.TOWN)
    postcodes = known.by_postcode[postcode_key(phrase)]
    return PhraseMeaning(postcodes, names, localities, is_region, regions.city_named(phrase))


def remainder_of(meaning_of: _Meanings, before: Words, after: Words) -> Remainder:
    """Read the words before and after a name and its number."""
    remainder = Remainder()
    remainder.is_clear_before = _read(meaning_of, before, remainder, is_before=True)[-1]
    remainder.is_clear_after = _read(meaning_of, after, remainder, is_before=False)[0]
    remainder.states = _states(after)
    return remainder


def _states(words: Words) -> frozenset[int]:
    """Return the states that the last such name or code may be. It ends its part, but for a postcode."""
    for stop in range(len(words), 0, -1):
        following = words[stop : stop + 2]
        is_postcode = following and (len(following[0]) > 3 if following[0][0].isdigit() else len(following[0]) == 1)
        if following and not is_postcode:
            continue
        for start in range(max(stop - 3, 1), stop):
            phrase = words[start:stop]
            is_floor = words[start - 1][0].isdigit() and len(words[start - 1]) < 5  # 2nd FL.
            if (states := regions.states_named(phrase)) and not is_floor:
                return frozenset() if regions.is_town_and_state(phrase) else states
    return frozenset()


def _read(meaning_of: _Meanings, words: Words, remainder: Remainder, *, is_before: bool) -> list[bool]:
    """Add the words to the remainder. Return for each whether it is accounted for."""
    is_clear: list[bool] = []
    was_unknown = False
    while (at := len(is_clear)) < len(words):
        word, is_unknown = words[at], False
        # North Vancouver is not Vancouver, even where the map has only the latter.
        follows_direction = was_unknown and words[at - 1] in lexicon.DIRECTIONS
        if not is_before and (size := _block_words(words[at:])):
            is_clear += [True] * size
        elif (
            word not in MARKS
            and not follows_direction
            and (known := _known(meaning_of, words[at:], remainder, is_before))
        ):
            is_clear += known
        elif word in MARKS or word in lexicon.UNITS or _is_unit(words, at):
            is_clear.append(not is_before or not (word in lexicon.PARTICLES or is_ordinal(word)))
        elif is_number(word):
            if not _is_in_a_code(words, at):
                remainder.numbers.append(word)
            elif not remainder.mentions and not remainder.postcodes:
                remainder.starts_with_a_code = True
            is_clear.append(not is_before and len(word) > 3)
        elif word in lexicon.FILLERS or len(word) <= _LONGEST_CODE:
            is_clear.append(word in lexicon.LEADS if is_before else _is_code(words, at))
        else:
            run = remainder.mentions.pop().words if was_unknown else ()
            is_region = any(map(lexicon.is_region_word, (*run, word)))
            remainder.mentions.append(Mention((*run, word), is_before, [], [], is_region))
            is_clear.append(is_before and lexicon.ends_an_area(word))
            is_unknown = not is_clear[-1]
        was_unknown = is_unknown
    return is_clear or [True]


def _known(meaning_of: _Meanings, words: Words, remainder: Remainder, is_before: bool) -> list[bool]:
    """Add the longest known phrase that the words start with. Return for each of its words whether it is clear."""
    for size in range(min((*words, COMMA).index(COMMA), _LONGEST_PHRASE), 0, -1):
        phrase = words[:size]
        postcodes, names, localities, is_region, city = meaning_of(phrase)
        if postcodes:
            remainder.postcodes += postcodes
            return [not is_before] * size  # Before a street, it is more likely a house number.
        is_slight = size == 1 and (
            len(phrase[0]) <= _LONGEST_CODE or phrase[0] in lexicon.FILLERS or is_number(phrase[0])
        )
        if localities or is_region or city or (names and not is_slight and phrase[0] not in lexicon.UNITS):
            remainder.mentions.append(Mention(phrase, is_before, names, localities, is_region, city))
            return [bool(localities) or (bool(is_region or city) and not is_before)] * size
    return []


def _block_words(words: Words) -> int:
    """Return how many words at the start name the side streets, as `between 5th and 6th` does."""
    if words[0] not in lexicon.BETWEENS:
        return 0
    size = (*words, COMMA).index(COMMA)
    return 0 if lexicon.CONNECTORS.isdisjoint(words[:size]) else size


def _is_unit(words: Words, at: int) -> bool:
    """Return whether the word is the number or letter in `Apt 2`, `#2`, `Flat B` or `3rd floor`."""
    if not words[at][0].isdigit() and len(words[at]) > 1:
        return False
    before, after = words[at - 1] if at else "", "".join(words[at + 1 : at + 2])
    return (
        before in lexicon.UNITS
        or before == "#"
        or after in lexicon.UNITS
        or (is_ordinal(words[at]) and _ends(words, at))
    )


def _ends(words: Words, at: int) -> bool:
    """Return whether an ordinal stands apart, as a floor does in Spain and Portugal: `, 3º B`."""
    return (at > 0 or len(words) > 1) and all(len(word) <= 3 for word in words[at + 1 : at + 2])


def _is_in_a_code(words: Words, at: int) -> bool:
    near = words[max(at - 1, 0) : at + 2]
    return any(word.isalpha() and len(word) <= _LONGEST_CODE and word not in lexicon.FILLERS for word in near)


def _is_code(words: Words, at: int) -> bool:
    """Return whether a short word is a state or starts a postcode, rather than being `NW` or `St`."""
    is_before_digit = "".join(words[at + 1 : at + 2])[:1].isdigit()
    if len(words[at]) == 1 and len(words) == at + 2 and len(words[-1]) < 4:
        return False  # Rua Dona Maria I 100.
    if lexicon.means_any(words[at], lexicon.DIRECTIONS_AND_TYPES):
        return is_before_digit and len(words[at + 1]) < 3
    return is_before_digit or (len(words[at]) == _LONGEST_CODE and words[at] not in lexicon.PARTICLES)
