"""House numbers, as people type them and as maps spell them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import HASH, Words, in_latin, is_number, words_of

LARGEST = 999_999
SPACE = " "  # In place of a dash between two numbers: 220 20 Hillside Avenue.
_WIDEST_RANGE = 100
NARROW_RANGE = 10
_FRACTIONS = ("1/2", "1/4", "3/4")
_DIGITS = re.compile(r"\d+")
_SECOND_PART = re.compile(r"([a-z]?)([-/ ])(\d{1,6})(?!\d|/[24]$)(.*)")


class SecondPart(NamedTuple):
    """The suffix of a number such as `32a-16b`, taken apart: `a`, `-`, `16` and `b`."""

    letter: str
    mark: str
    digits: str
    rest: str

    @property
    def value(self) -> int:
        return int(self.digits or 0)


_NO_SECOND_PART = SecondPart("", "", "", "")


class HouseNumber(NamedTuple):
    """`70b` is 70 and `b`, `203-06` is 203 and `-06`, and `10 корпус 5` is 10 and ` k5`."""

    base: int
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.base}{self.suffix}"

    def second_part(self) -> SecondPart:
        """Return the number that follows the base after a dash, a slash or a space. It is all empty if none does."""
        match = _SECOND_PART.match(self.suffix)
        return SecondPart(*match.groups()) if match else _NO_SECOND_PART

    def span(self) -> range:
        """Return the numbers that a range such as `20-24` or `123-27` takes in. For any other number, it is empty."""
        second = self.second_part()
        last = second.value
        if len(second.digits) == 2 and self.base > 100 and 0 < last - self.base % 100 <= NARROW_RANGE:
            last += self.base - self.base % 100
        width = last - self.base
        # `4-18` is more likely unit 4 of house 18.
        is_range = 0 < width <= NARROW_RANGE or 0 < width <= min(_WIDEST_RANGE, self.base)
        if second.mark != "-" or not is_range:
            return range(0)
        return range(self.base, last + 1, 1 if width % 2 else 2)

    def joined(self) -> "HouseNumber | None":
        """Return a block and a house, as Queens and Bogotá number them, as one number: 22020 for `220-20`."""
        second = self.second_part()
        if second.mark not in ("-", SPACE) or self.base > LARGEST // 100:
            return None
        beyond = f"+{second.value}" if second.value > 99 else ""
        letter = f"/{second.letter}" if second.letter else ""
        return HouseNumber(100 * self.base + min(second.value, 99), letter + beyond + second.rest)

    def after_unit(self) -> "HouseNumber | None":
        """Return the house in Australia's `2/15` or Canada's `108-777`, where the unit comes first."""
        second = self.second_part()
        return HouseNumber(second.value, second.rest) if second.mark in ("-", "/") else None

    def before_unit(self) -> "HouseNumber | None":
        """Return the house in Poland's `25/3` or `25a/3`, where the unit comes last."""
        second = self.second_part()
        return HouseNumber(self.base, second.letter) if second.mark in ("-", "/") else None


class ListedNumber(NamedTuple):
    """One of the numbers that a house answers to."""

    number: HouseNumber
    label: str
    is_own: bool = True  # Else it is only within the house's range.
    is_in_order: bool = True  # Whether it says where along the street the house is.


def numbers_at(words: Words, start: int) -> Iterator[tuple[HouseNumber, int]]:
    """Yield each reading of the number that starts at a word, with where it stops: `8`, then `8 b`."""
    word, at = words[start], start + 1
    digits = word if word.isdigit() else _DIGITS.findall(word)[0]
    if len(digits) > len(str(LARGEST)):
        return
    base, suffix = int(digits), in_latin(word[len(digits) :])
    if word[-1] in lexicon.NUMBER_BLOCKS and _is_plain_number(words, at):  # 10к5
        suffix, at = f"{in_latin(word[len(digits) : -1])} {lexicon.NUMBER_BLOCKS[word[-1]]}{words[at]}", at + 1
    yield HouseNumber(base, suffix), at
    while at < min(len(words), start + 5):
        word = words[at]
        if word in lexicon.NUMBER_BLOCKS and _is_plain_number(words, at + 1):
            suffix, at = f"{suffix} {lexicon.NUMBER_BLOCKS[word]}{words[at + 1]}", at + 2
        elif word in _FRACTIONS or word in lexicon.NUMBER_SUFFIXES:
            suffix, at = f"{suffix} {word}", at + 1
        elif len(word) == 1 and word.isalpha() and len(suffix) != 1:
            suffix, at = suffix + " " * bool(suffix) + in_latin(word), at + 1
        elif word == "," and words[at + 1 : at + 2] and words[at + 1] in lexicon.NUMBER_BLOCKS:  # д. 10, корп. 5
            at += 1
            continue
        elif word == "," and _is_listed_next(words, at + 1, base):  # 21,23 is one building.
            at += 2
        else:
            return
        yield HouseNumber(base, suffix), at


def _is_listed_next(words: Words, at: int, base: int) -> bool:
    return _is_plain_number(words, at) and 0 < int(words[at]) - base <= NARROW_RANGE


def _is_plain_number(words: Words, at: int) -> bool:
    return at < len(words) and words[at].isdigit() and len(words[at]) < 4


def listed_in(text: str) -> list[ListedNumber]:
    """Return the numbers that a map's house number stands for: `3;5` is two, and `20-24` is itself, 20, 22 and 24."""
    if text.isascii() and text.isdigit() and len(text) <= len(str(LARGEST)):
        return [ListedNumber(HouseNumber(int(text)), text)]
    return [listed for number, label in own_numbers(text) for listed in _with_other_forms(number, label)]


def listed_in_blocks(text: str) -> list[ListedNumber]:
    """Return the same for a street whose numbers are a block and a house, such as `220-20`. They are no ranges."""
    listed = []
    for number, label in own_numbers(text):
        listed.append(ListedNumber(number.joined() or number, label))
        if (second := number.second_part()).value > 99 and number.base <= LARGEST // 1000:
            listed.append(ListedNumber(HouseNumber(1000 * number.base + second.value), label, False, False))
    return listed


def is_block_and_house(text: str) -> bool:
    """Return whether a map's house number has a dash and two more digits, but is no plain range such as `20-24`."""
    return "-" in text and any(_may_be_block_and_house(number) for number, _label in own_numbers(text))


def _may_be_block_and_house(number: HouseNumber) -> bool:
    second = number.second_part()
    return second.mark == "-" and len(second.digits) == 2 and (second.value < number.base or not number.span())


def _with_other_forms(number: HouseNumber, label: str) -> Iterator[ListedNumber]:
    second, span, house = number.second_part(), number.span(), number.after_unit()
    is_unit_first = second.value > number.base and not span and (second.mark == "/" or second.value >= 100)
    is_pair = second.mark == "/" and 0 < second.value - number.base <= NARROW_RANGE  # Italy's 31/33.
    yield ListedNumber(number, label, is_in_order=is_pair or not is_unit_first)
    if house and is_unit_first:
        yield ListedNumber(house, label, False)
    for base in [number.base] if is_pair else span:
        yield ListedNumber(HouseNumber(base), label, False)
    if _may_be_block_and_house(number) and (joined := number.joined()):
        yield ListedNumber(joined, label, False, False)


def own_numbers(text: str) -> Iterator[tuple[HouseNumber, str]]:
    """Yield each number of a map's house number, with its label."""
    for piece in map(str.strip, re.split("[,;]", text)):
        words = words_of(piece)
        found: list[tuple[HouseNumber, bool]] = []
        at = 0
        while at < len(words):
            readings = list(numbers_at(words, at)) if is_number(words[at]) else []
            is_unit = at > 0 and words[at - 1] in lexicon.UNITS and words[at].isdigit()
            if readings and not is_unit:
                found.append((readings[-1][0], at == 0 and readings[-1][1] == len(words)))
            at = readings[-1][1] if readings else at + 1
        if found:
            # In `#110 3665` the unit comes first, and in `3665 #110` last.
            number, is_whole = found[0] if HASH in words[1:] or not str(found[0][0]).isdigit() else found[-1]
            yield number, piece if is_whole else str(number)
