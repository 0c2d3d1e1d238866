"""House numbers, as people type them and as maps spell them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from halfway.geocoding.parse import lexicon
from halfway.geocoding.parse.words import HASH, Words, in_latin, is_number, words_of

LARGEST = 999_999
_WIDEST_RANGE = 100
_FRACTIONS = ("1/2", "1/4", "3/4")
_DIGITS = re.compile(r"\d+")
_SECOND_PART = re.compile(r"([-/])(\d{1,6})")


class Number(NamedTuple):
    """`70b` is 70 and `b`, `203-06` is 203 and `-06`, and `10 корпус 5` is 10 and ` k5`."""

    base: int
    suffix: str = ""

    def __str__(self) -> str:
        return f"{self.base}{self.suffix}"

    def span(self) -> range:
        """Return the numbers that a range such as `20-24` takes in. For any other number, it is empty."""
        mark, last = self.second_part()
        if mark != "-" or not self.base < last <= self.base + _WIDEST_RANGE:
            return range(0)
        return range(self.base, last + 1, 1 if (last - self.base) % 2 else 2)

    def second_part(self) -> tuple[str, int]:
        """Return the mark and the number that follow the base, or "" and 0."""
        match = _SECOND_PART.match(self.suffix)
        return (match[1], int(match[2])) if match else ("", 0)


class Listed(NamedTuple):
    """One of the numbers that a house answers to."""

    number: Number
    label: str
    is_own: bool  # Else it is only within the house's range.


def numbers_at(words: Words, start: int) -> Iterator[tuple[Number, int]]:
    """Yield each reading of the number that starts at a word, with where it stops: `8`, then `8 b`."""
    word, at = words[start], start + 1
    digits = word if word.isdigit() else _DIGITS.findall(word)[0]
    if len(digits) > len(str(LARGEST)):
        return
    base, suffix = int(digits), in_latin(word[len(digits) :])
    if word[-1] in lexicon.BLOCKS and _is_plain_number(words, at):  # 10к5
        suffix, at = f"{in_latin(word[len(digits) : -1])} {lexicon.BLOCKS[word[-1]]}{words[at]}", at + 1
    yield Number(base, suffix), at
    while at < min(len(words), start + 5):
        word = words[at]
        if word in lexicon.BLOCKS and _is_plain_number(words, at + 1):
            suffix, at = f"{suffix} {lexicon.BLOCKS[word]}{words[at + 1]}", at + 2
        elif word in _FRACTIONS or word in lexicon.SUFFIXES:
            suffix, at = f"{suffix} {word}", at + 1
        elif len(word) == 1 and word.isalpha():
            suffix, at = suffix + " " * bool(suffix) + in_latin(word), at + 1
        elif word == "," and words[at + 1 : at + 2] and words[at + 1] in lexicon.BLOCKS:  # д. 10, корп. 5
            at += 1
            continue
        else:
            return
        yield Number(base, suffix), at


def _is_plain_number(words: Words, at: int) -> bool:
    return at < len(words) and words[at].isdigit() and len(words[at]) < 4


def listed_in(text: str) -> list[Listed]:
    """Return the numbers that a map's house number stands for: `3;5` is two, and `20-24` is itself, 20, 22 and 24."""
    if text.isascii() and text.isdigit() and len(text) <= len(str(LARGEST)):
        return [Listed(Number(int(text)), text, True)]
    return [listed for piece in re.split("[,;]", text) for listed in _listed_in_piece(piece.strip())]


def _listed_in_piece(piece: str) -> Iterator[Listed]:
    words = words_of(piece)
    found: list[tuple[Number, bool]] = []
    at = 0
    while at < len(words):
        readings = list(numbers_at(words, at)) if is_number(words[at]) else []
        is_flat = at > 0 and words[at - 1] in lexicon.FLATS and words[at].isdigit()
        if readings and not is_flat:
            found.append((readings[-1][0], at == 0 and readings[-1][1] == len(words)))
        at = readings[-1][1] if readings else at + 1
    if not found:
        return
    # In `#110 3665` the flat comes first, and in `3665 #110` last.
    number, is_whole = found[0] if HASH in words[1:] or not str(found[0][0]).isdigit() else found[-1]
    label = piece if is_whole else str(number)
    yield Listed(number, label, True)
    mark, second = number.second_part()
    is_flat_first = mark == "-" and second > number.base + _WIDEST_RANGE  # Canada's 108-777.
    for base in [second] if is_flat_first else number.span():
        yield Listed(Number(base), label, False)
