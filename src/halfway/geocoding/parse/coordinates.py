"""Coordinates as people paste them."""

import re
from typing import NamedTuple

_LONGEST = 120  # Characters. Longer text is no pair of numbers, and is not worth matching.
_PLAIN_MARKS = str.maketrans("−–‒º˚′’´″”，", "---°°'''\"\",")

# Most texts are addresses, which this tells at once: they have a word, and no label comes first.
_ADDRESS_WORD = re.compile(r"(?![(\[\s]*(?:geo:|l(?:at|on|ng))).*?[^\W\d]{3}", re.IGNORECASE)
_DECIMAL = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]\d+)?"
_PLAIN = re.compile(rf"({_DECIMAL})\s*[,;/\s]\s*({_DECIMAL})")
# Some apps put a dummy point first, and the real one in `q`.
_GEO_URI = re.compile(rf"geo:(?:0,0\?q=|(?!0,0\?q=))({_DECIMAL}),\s*({_DECIMAL})(?:[,;?(].*)?", re.IGNORECASE)
_LABEL = re.compile(r"\b(?:(lat)(?:itude)?|lng|long?(?:itude)?)\s*[:=]?", re.IGNORECASE)


def _angle(point: str) -> str:
    number = rf"\d+(?:{point}\d+)?"
    seconds = rf"""\s*[':\s]\s*({number})\s*(?:"|'')?"""
    return rf"([-+]?{number})(?:\s*[°:\s]\s*({number})(?:{seconds}|\s*')?|\s*°)?"


# Each pattern finds a letter, degrees, minutes and seconds for each half, with the letters first or last.
_BETWEEN = r"\s*[,;/]?\s*"
_LETTERS_FIRST = re.compile(_BETWEEN.join([rf"([NSEW])\s*{_angle('[.,]')}"] * 2), re.IGNORECASE)
_LETTERS_LAST = re.compile(_BETWEEN.join([rf"{_angle('[.,]')}\s*([NSEW])"] * 2), re.IGNORECASE)
_SIGNED = re.compile(r"\s*[,;/\s]\s*".join([rf"(?=[-+]?[\d.]+\s*°){_angle('[.]')}"] * 2))
_DECIMAL_COMMAS = re.compile(r"([-+]?\d+,\d+)°?\s*(?:[;/\s]|,\s)\s*([-+]?\d+,\d+)°?")


class _Half(NamedTuple):
    """A latitude or a longitude as it was typed."""

    degrees: str
    minutes: str | None = None
    seconds: str | None = None
    letter: str = ""


def parse_coordinates(text: str) -> tuple[float, float] | None:
    """Return the (lat, lon) that the text spells, whatever their range, or None if it is no coordinate.

    Latitude comes first, unless compass letters or the labels `lat` and `lon` say otherwise.

    >>> parse_coordinates("33°51'36\\"S 151°12'36\\"E")
    (-33.86, 151.21)
    """
    text = text.strip()
    if len(text) > _LONGEST or _ADDRESS_WORD.match(text):
        return None
    if not text.isascii():
        text = text.translate(_PLAIN_MARKS)
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    if plain := _PLAIN.fullmatch(text) or _GEO_URI.fullmatch(text):
        return float(plain[1]), float(plain[2])
    return _labelled(text) if text[:1] in ("l", "L") else _in_halves(text)


def _labelled(text: str) -> tuple[float, float] | None:
    is_lat = [bool(label) for label in _LABEL.findall(text)]
    if sorted(is_lat) != [False, True]:
        return None
    pair = parse_coordinates(_LABEL.sub(" ", text))
    return pair if pair is None or is_lat[0] else (pair[1], pair[0])


def _in_halves(text: str) -> tuple[float, float] | None:
    if match := _DECIMAL_COMMAS.fullmatch(text):
        return _pair(_Half(match[1]), _Half(match[2]))
    if match := _SIGNED.fullmatch(text):
        return _pair(_Half(*match.group(1, 2, 3)), _Half(*match.group(4, 5, 6)))
    if match := _LETTERS_FIRST.fullmatch(text):
        first, second = _Half(*match.group(2, 3, 4, 1)), _Half(*match.group(6, 7, 8, 5))
    elif match := _LETTERS_LAST.fullmatch(text):
        first, second = _Half(*match.group(1, 2, 3, 4)), _Half(*match.group(5, 6, 7, 8))
    else:
        return None
    if "°" not in text and all(half.degrees.isdigit() and not half.minutes for half in (first, second)):
        return None  # `50 N 100 E` is a house in Utah.
    if first.letter in "EWew":
        first, second = second, first
    return _pair(first, second) if first.letter in "NSns" and second.letter in "EWew" else None


def _pair(first: _Half, second: _Half) -> tuple[float, float] | None:
    lat, lon = _degrees(first), _degrees(second)
    return None if lat is None or lon is None else (lat, lon)


def _degrees(half: _Half) -> float | None:
    degrees, minutes, seconds = (abs(float((part or "0").replace(",", "."))) for part in half[:3])
    is_negative = half.degrees.startswith("-")
    if max(minutes, seconds) >= 60 or (is_negative and half.letter.upper() in ("N", "E")):
        return None
    total = round(degrees + minutes / 60 + seconds / 3600, 12) if half.minutes else degrees
    return -total if is_negative or half.letter.upper() in ("S", "W") else total
