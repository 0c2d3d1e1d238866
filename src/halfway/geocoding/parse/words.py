"""Text as words, with everything folded away that people type as they please: case, accents and punctuation."""

import re
import unicodedata

from anyascii import anyascii

from halfway.geocoding.languages import LANGUAGES
from halfway.geocoding.languages.english import ORDINALS, TENS
from halfway.geocoding.languages.others import CHINESE_DIGITS, CHINESE_TEN, REGION_ENDINGS, TOWN_ENDINGS

Words = tuple[str, ...]

COMMA, AMPERSAND, HASH = MARKS = (",", "&", "#")

_END_OF_LATIN = "\u0250"
_SIGNS = {
    **dict.fromkeys(",;|()[]\n，、،", COMMA),
    **dict.fromkeys("&@+", AMPERSAND),
    **dict.fromkeys("#№号號", HASH),
    **dict.fromkeys("'’‘`´ʼ", "'"),
    **dict.fromkeys("-‐‑‒–—−－", "-"),
    **dict.fromkeys("º°ª", "°"),
    **dict.fromkeys("/／⁄", "/"),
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
_DASHES = {ord(sign): "-" for sign, folded in _SIGNS.items() if folded == "-"}
_LETTER = r"[^\d\s,&#'°/-]"
_ORDINAL = re.compile(
    rf"(?<=\d)(?:st|nd|rd|th|er|ere|eme|ste|de| ?°|-?go|-(?:и|я|е|го|ои|ыи|ая|ia|i|y|ya))(?!{_LETTER})"
)
_REWRITES = (  # A sign without which the pattern cannot match, the pattern, and what it becomes.
    ("'", re.compile(r"'(?=s\b)"), ""),
    ("°", re.compile(r"\bn ?°"), HASH),
    ("/", re.compile(r"(?<=\d)-(?=[13]/[24]\b)"), " "),  # 229-1/2.
    ("-", re.compile(r"(?:(?<=\d)|(?<=\d[a-z])) *- *(?=\d{1,4}(?![\dt]))"), "-"),
    (" - ", re.compile(" - "), COMMA),
    ("-", re.compile(r"\b(пр|б)-(кт|т|д|р)\b"), r"\1\2"),
    ("/", re.compile(r"(?<![\d])(?<!\bc)/(?!\d)| / "), AMPERSAND),
)
# V.le, P.zza, S:t and č.p., whose points have become spaces.
_SPLIT_TITLE = re.compile(r"\b([vpcl]) (le|zz?a|so|go)(?= )|\b(s) (t)(?= \D)|\b(c) +(p)(?= +\d)")
_WORD = re.compile(rf"\d+(?:[a-z]?[-/]\d+)*(?:(?:th|{_LETTER})(?!{_LETTER}))?|{_LETTER}+|[,&#]")
_SPREADSHEET_ZERO = re.compile(r"(?<![\d.])(\d+)\.00?(?![\d.])")  # 229.0
_THOUSANDS = re.compile(r"(?<![\d.])(\d)\.(?=\d{3}(?![\d.-]))")  # 1.200
_NO_NUMBERS = {
    phrase.translate(_FOLDS).replace(" ", " ?").replace("/", " ?/ ?")
    for language in LANGUAGES
    for phrase in language.no_number.split()
}
_NO_NUMBER = re.compile(rf"(?<=[ ,])(?:{'|'.join(sorted(_NO_NUMBERS))})(?= *(?:$|[,-]|\d{{4}}))|(?<=[ ,])s/n\b°?")

_IDEOGRAPH = re.compile("[\u4e00-\u9fff]")
_CHINESE_NUMBER = re.compile(f"[{CHINESE_DIGITS}{CHINESE_TEN}]+(?=丁目|番|号)")
_BLOCK_REWRITES = (  # They bring a Japanese address to the form `2丁目 3-4`.
    (re.compile(r"(?<=\d)(?:番地?の?|の|ー) ?(?=\d)"), "-"),
    (re.compile(r"(?<=\d)番地?(?!町)"), " "),
    (re.compile(r"(?<=[\u3040-\u9fff])(?<!目) ?(\d{1,2})-(?=\d+-\d)"), r"\1丁目"),
    (re.compile(f"(?<=[^\\W\\d])([{REGION_ENDINGS}{TOWN_ENDINGS}])(?![府市])"), r"\1 "),
)

_UNITS = {word: number for number, word in enumerate(ORDINALS.split(), 1)}
_TENS = {word: 10 * number for number, word in enumerate(TENS.split(), 2)}
_ORDINALS = _UNITS | {word[:-1] + "ieth": number for word, number in _TENS.items()}
# Without one of these words, a text has no ordinal in words, no "s/n" and no split title.
_NEEDS_MORE = frozenset(
    {*_ORDINALS, "le", "za", "zza", "so", "go", "s", "p"}
    | {_WORD.findall(phrase.replace("?", ""))[0] for phrase in _NO_NUMBERS}
    | {phrase.replace(" ?", "") for phrase in _NO_NUMBERS}
)


def words_of(text: str) -> Words:
    """Return the words, numbers and MARKS of a text. Every ordinal becomes its digits and `th`.

    >>> words_of("70B, Twenty-First Straße")
    ('70b', ',', '21th', 'strasse')
    """
    if "." in text:
        text = _THOUSANDS.sub(r"\1", _SPREADSHEET_ZERO.sub(r"\1", text))
    if not text.isascii() and has_ideographs(text):
        text = _in_block_form(text)
    text = _ORDINAL.sub("th", text.translate(_FOLDS))
    words = _split(text)
    if _NEEDS_MORE.isdisjoint(words):
        return tuple(words)
    return _with_ordinals_in_digits(_split(_SPLIT_TITLE.sub(r"\1\2\3\4\5\6", _NO_NUMBER.sub(COMMA, text))))


def _split(text: str) -> list[str]:
    for sign, pattern, replacement in _REWRITES:
        if sign in text and pattern.search(text):
            text = pattern.sub(replacement, text)
    return _WORD.findall(text)


def has_ideographs(text: str) -> bool:
    """Return whether a text has Chinese characters, as Japanese addresses do too."""
    return _IDEOGRAPH.search(text) is not None


def _in_block_form(text: str) -> str:
    text = _CHINESE_NUMBER.sub(_in_digits, unicodedata.normalize("NFKC", text)).translate(_DASHES)
    for pattern, replacement in _BLOCK_REWRITES:
        text = pattern.sub(replacement, text)
    return text


def _in_digits(number: re.Match[str]) -> str:
    tens, ten, units = number[0].rpartition(CHINESE_TEN)
    tens, units = ("".join(str(CHINESE_DIGITS.find(digit) + 1) for digit in part) for part in (tens, units))
    return f"{tens or 1}{units or 0}" if ten else units


def _with_ordinals_in_digits(words: list[str]) -> Words:
    result: list[str] = []
    for word in words:
        if word in _ORDINALS:
            tens = _TENS[result.pop()] if result and result[-1] in _TENS else 0
            word = f"{tens + _ORDINALS[word]}th"
        result.append(word)
    return tuple(result)


def is_ordinal(word: str) -> bool:
    """Return whether the word is an ordinal, as `words_of` writes them."""
    return word.endswith("th") and word[0].isdigit()


def is_number(word: str) -> bool:
    """Return whether the word could be a house number."""
    return word[0].isdigit() and not word.endswith("th")


def in_latin(text: str) -> str:
    """Return a text in Latin letters, as someone would type it who has no others."""
    return text if text.isascii() else anyascii(text).replace("'", "")


def with_umlauts_spelled_out(text: str) -> str:
    """Return a text in lower case, with `ae` for `ä` and so on."""
    return text.lower().translate(_SPELLED_OUT)


_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
