"""Text as words, with everything folded away that people type as they please: case, accents and punctuation."""

import re
import unicodedata

from anyascii import anyascii

from halfway.geocoding.languages.vocabularies import ORDINALS, TENS

Words = tuple[str, ...]

COMMA, AMPERSAND, HASH = MARKS = (",", "&", "#")

_END_OF_LATIN = "\u0250"
_SIGNS = {
    **dict.fromkeys(",;|()[]\n，、،", COMMA),
    **dict.fromkeys("&@+", AMPERSAND),
    **dict.fromkeys("#№号號", HASH),
    **dict.fromkeys("'’‘`´ʼ", "'"),
    **dict.fromkeys("-‐‑‒–—−", "-"),
    **dict.fromkeys("º°ª", "°"),
    "/": "/",
    "½": " 1/2",
    "¼": " 1/4",
    "¾": " 3/4",
    "\N{SOFT HYPHEN}": "",
}


class _Folds(dict[int, str]):
    """A table for str.translate that fills itself."""

    def __missing__(self, code: int) -> str:
        self[code] = folded = _fold(chr(code))
        return folded


def _fold(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isdecimal():
        return str(int(character))
    if unicodedata.category(character)[0] not in "LM":
        return " "
    # Other scripts stay as they are, so that one slip of the finger is still one edit.
    parts = [part for part in unicodedata.normalize("NFKD", character.casefold()) if not unicodedata.combining(part)]
    return "".join(anyascii(part).lower() if part < _END_OF_LATIN else part for part in parts)


_FOLDS = _Folds()
_LETTER = r"[^\d\s,&#'°/-]"
_ORDINAL = re.compile(rf"(?<=\d)(?:st|nd|rd|th|er|ere|eme|ste|de| ?°|-(?:и|я|е|ои|ыи|ая|ia|i|y|ya))(?!{_LETTER})")
_REWRITES = (  # A sign without which the pattern cannot match, the pattern, and what it becomes.
    ("'", re.compile(r"'(?=s\b)"), ""),
    ("°", re.compile(r"\bn ?°"), HASH),
    ("-", re.compile(r"(?<=\d) *- *(?=\d{1,4}(?![\dt]))"), "-"),
    (" - ", re.compile(" - "), COMMA),
    ("-", re.compile(r"\b(пр|б)-(кт|т|д|р)\b"), r"\1\2"),
    ("/", re.compile(r"(?<![\d])(?<!\bc)/(?!\d)| / "), AMPERSAND),
    (" ", re.compile(r"\b(?:([vpcl]) (le|zz?a|so|go)|(s) (t))\b(?= \D)"), r"\1\2\3\4"),  # V.le, P.zza, S:t.
)
_WORD = re.compile(rf"\d+(?:[-/]\d+)*(?:(?:th|{_LETTER})(?!{_LETTER}))?|{_LETTER}+|[,&#]")

_UNITS = {word: number for number, word in enumerate(ORDINALS.split(), 1)}
_TENS = {word: 10 * number for number, word in enumerate(TENS.split(), 2)}
_ORDINALS = _UNITS | {word[:-1] + "ieth": number for word, number in _TENS.items()}


def words_of(text: str) -> Words:
    """Return the words, numbers and MARKS of a text. Every ordinal becomes its digits and `th`.

    >>> words_of("70B, Twenty-First Straße")
    ('70b', ',', '21th', 'strasse')
    """
    text = _ORDINAL.sub("th", text.translate(_FOLDS))
    for sign, pattern, replacement in _REWRITES:
        if sign in text and pattern.search(text):
            text = pattern.sub(replacement, text)
    words = _WORD.findall(text)
    return tuple(words) if _ORDINALS.keys().isdisjoint(words) else _with_ordinals_in_digits(words)


def _with_ordinals_in_digits(words: list[str]) -> Words:
    result: list[str] = []
    for word in words:
        if word in _ORDINALS:
            tens = _TENS[result.pop()] if result and result[-1] in _TENS else 0
            word = f"{tens + _ORDINALS[word]}th"
        result.append(word)
    return tuple(result)


def is_ordinal(word: str) -> bool:
    return word.endswith("th") and word[0].isdigit()


def is_number(word: str) -> bool:
    """Return whether the word could be a house number."""
    return word[0].isdigit() and not word.endswith("th")


def in_latin(text: str) -> str:
    """Return a text in Latin letters, as someone would type it who has no others."""
    return text if text.isascii() else anyascii(text).replace("'", "")


def with_umlauts_spelled_out(text: str) -> str:
    return text.lower().translate(_SPELLED_OUT)


_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
