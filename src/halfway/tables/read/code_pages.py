"""Guess the legacy code page of some text.

charset-normalizer needs prose to tell the Latin code pages apart, and a table may have three accented letters in all.
So for those we ask which page turns the bytes into the letters of one language, and for East Asian ones which page
turns them into common characters.
"""

import math
import re
from collections import Counter
from typing import NamedTuple

# Where several pages fit equally well, the earlier is the likelier.
_ALPHABETS = {
    "cp1252": ("àâçéèêëîïôœùûü", "äöüßé", "áéíñóúü", "àáâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıİöşüâ",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž", "äöõüšž"),
    "mac_roman": ("àâçéèêëîïôùûü", "åäöüßé", "áéíñóúüãõç"),
    "cp850": ("àâçéèêëîïôùûü", "åäöüßé", "áéíñóúüãõç"),
}
_WESTERN_LETTERS = "".join(_ALPHABETS["cp1252"]) + "ðýþ"
_WESTERN_MIX = 0.85  # How well any mix of those fits, beside 1 for a single language.
_GOOD_FIT = 0.7
_SIGNS = "\xa0°ºª´’‘“”„–—…€£§«»"
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874"]


class _Block(NamedTuple):
    """A range of two-byte codes, the number of characters in it, and roughly their share in names and addresses."""

    first: int
    last: int
    size: int
    share: float


# Each standard keeps its common characters together. The first number is how likely the page is, before any evidence.
_EAST_ASIAN = {
    "gb18030": (1.0, [_Block(0xB0A1, 0xD7F9, 3755, 0.95), _Block(0xA1A1, 0xA3FE, 280, 0.03)]),
    "cp932": (1.0, [_Block(0x889F, 0x9872, 2965, 0.65), _Block(0x8140, 0x8396, 380, 0.33)]),
    "cp949": (0.3, [_Block(0xB0A1, 0xC8FE, 2350, 0.96), _Block(0xA1A1, 0xA3FE, 280, 0.02)]),
    "cp950": (0.5, [_Block(0xA440, 0xC67E, 5401, 0.95), _Block(0xA140, 0xA2FE, 310, 0.03)]),
    "euc_jp": (0.05, [_Block(0xB0A1, 0xCFD3, 2965, 0.65), _Block(0xA1A1, 0xA5F6, 380, 0.33)]),
}
_RARE_CHARACTER_CHANCE = 0.02 / 10_000
_LEAST_COMMON_SHARE = 0.75
_MOST_CHARACTERS_WEIGHED = 2000


def guess_code_page(evidence: bytes) -> str:
    fit, latin = max(((_fit(evidence, page), page) for page in _ALPHABETS), key=lambda pair: pair[0])
    words = re.findall(rb"[\x80-\xff]+", evidence)
    runs = list(map(len, words))
    if fit >= _GOOD_FIT and 2 * sum(run for run in runs if run > 3) < sum(runs):
        return latin
    chance, east_asian = max((_log_chance(evidence, page), page) for page in _EAST_ASIAN)
    # Cyrillic and Greek capitals come in pairs that can pass for common characters.
    is_cased = all(re.fullmatch(rb"[\xc0-\xdf]+|[\xc0-\xdf]?[\xe0-\xff]+", word) for word in words)
    if chance > -math.inf and not is_cased:
        return east_asian
    from charset_normalizer import from_bytes

    pages = [page for page in _OTHER_SCRIPTS if not (is_cased and page in _EAST_ASIAN)]
    guess = from_bytes(evidence, cp_isolation=pages, threshold=0.5).best()
    return guess.encoding if guess else latin


def _log_chance(evidence: bytes, page: str) -> float:
    """Return the log of the chance that text in an East Asian page gives these bytes, or -inf if it hardly could."""
    prior, blocks = _EAST_ASIAN[page]
    try:
        characters = re.findall("[^\0-\x7f]", evidence.decode(page))[:_MOST_CHARACTERS_WEIGHED]
    except UnicodeDecodeError:
        return -math.inf
    chances = []
    for character in characters:
        code = character.encode(page, "replace")
        is_extension = page in ("gb18030", "cp949") and code[-1] < 0xA1
        block = next((block for block in blocks if block.first <= int.from_bytes(code) <= block.last), None)
        chances.append(block.share / block.size if block and not is_extension else _RARE_CHARACTER_CHANCE)
        if page == "cp949" and block is blocks[0] and not is_extension:
            chances[-1] *= 2 if _is_common_syllable(character) else 0.1
    if sum(chance > _RARE_CHARACTER_CHANCE for chance in chances) < _LEAST_COMMON_SHARE * len(chances):
        return -math.inf
    return math.log(prior) + sum(map(math.log, chances))


def _is_common_syllable(hangul: str) -> bool:
    """Return whether it has no doubled initial, and no final that Sino-Korean words lack."""
    initial, rest = divmod(ord(hangul) - 0xAC00, 21 * 28)
    return initial not in (1, 4, 8, 10, 13) and rest % 28 in (0, 1, 4, 8, 16, 17, 21)


def _fit(evidence: bytes, page: str) -> float:
    """Return the share of the characters beyond ASCII that make sense in this code page."""
    text = evidence.decode(page, "replace")
    counts = Counter(re.findall("[^\0-\x7f]", text))
    signs = len(re.findall(f"[{_SIGNS}](?![a-z])|[\xa0´’]", text))
    stray_capitals = sum(letter.isupper() for letter in re.findall("(?<=[a-z])[^\0-\x7f]", text))

    def letters_of(alphabet: str) -> int:
        return sum(count for letter, count in counts.items() if letter in alphabet or letter.lower() in alphabet)

    letters: float = max(map(letters_of, _ALPHABETS[page]))
    if page == "cp1252":
        letters = max(letters, _WESTERN_MIX * letters_of(_WESTERN_LETTERS))
    return (letters + signs - stray_capitals) / max(counts.total(), 1)
