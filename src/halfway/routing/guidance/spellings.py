"""Recognise two spellings of one street's name, so that a change from one to the other is not announced."""

import re
import unicodedata

# Each word with its usual abbreviations. Words that share an abbreviation, as Saint and Street do, count as one.
_ABBREVIATIONS = {
    "st": ("street", "saint", "sankt", "str", "strasse", "straat"),
    "av": ("ave", "avenue", "avenida", "avda"),
    "bd": ("blvd", "boulevard"),
    "dr": ("drive", "doctor", "doktor", "doutor"),
    "pl": ("place", "platz", "plaza"),
    "rd": ("road",),
    "ln": ("lane",),
    "hwy": ("highway",),
    "pkwy": ("parkway",),
    "r": ("rua", "rue"),
    "n": ("north",),
    "e": ("east",),
    "s": ("south", "san", "sao"),
    "w": ("west",),
    "ул": ("улица", "вул", "вулиця", "вуліца"),
    "": ("the", "de", "da", "do", "das", "dos", "du", "des", "del", "di"),
}
_SHORT_FORM = {word: short for short, words in _ABBREVIATIONS.items() for word in words}
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_ACCENTS = re.compile("[\u0300-\u036f]")
_SEPARATORS = re.compile(r"[\s.,'\u2019\u2010-\u2015-]+")
_JOINED_STREET = re.compile(r"str(?:asse|aat)?\b")  # As in Hauptstraße.


def spelling_key(name: str) -> str:
    """Return a text that is the same for names that differ only in case, accents, hyphens and abbreviations."""
    text = name.casefold()
    if not text.isascii():
        text = _ACCENTS.sub("", unicodedata.normalize("NFKD", text.translate(_UMLAUTS)))
    words = _SEPARATORS.split(_JOINED_STREET.sub("st", text))
    return "".join([_SHORT_FORM.get(word, word) for word in words]) or name
