"""Find the row that names the columns, among titles and notes above it."""

import re
from collections.abc import Collection
from itertools import zip_longest
from statistics import median_high
from typing import NamedTuple

from halfway.support import progress
from halfway.tables.cells import NUMBER
from halfway.tables.columns.vocabulary import ENDS, Meaning, meaning_of, squashed, trip_meanings

_SEARCHED_ROWS = 30
_SHORT_NAMES = {"lat", "lon", "lng", "x", "y", "wkt", "zip", "plz", "ort", "rue", "rua", "to", "end", "dst", "src"}
_FRACTION = re.compile(r"[-+(]?[0-9]+[.,][0-9]{2}")
_NUMBERS = re.compile(rf"{NUMBER}(?:[\s,;]+{NUMBER})?")


class TableTop(NamedTuple):
    """How a table starts. Empty rows are not counted."""

    title_rows: int
    header: list[str] | None
    known_names: int = 0
    header_rows: int = 1

    @property
    def first_data_row(self) -> int:
        return self.title_rows + (0 if self.header is None else self.header_rows)


def find_top(rows: list[list[str]], wanted: Collection[str]) -> TableTop:
    """Return where the header is among the first rows that are not empty.

    `wanted` holds names that the user says it has. Without a sign of a header the first row is data, so no row is lost.
    """
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = median_high(filled)
    wanted = {squashed(name) for name in wanted} - {""}
    known = [_known_names(row, wanted) for row in rows[:_SEARCHED_ROWS]]
    best = max(range(len(known)), key=lambda row: (known[row], filled[row] * 2 > usual))
    for upper in range(max(best - 1, 0), min(best + 1, len(rows) - 1)):
        if header := _two_row_header(rows[upper], rows[upper + 1]):
            return TableTop(upper, header, _known_names(header, wanted), header_rows=2)
    is_widest_yet = filled[best] * 2 > usual and all(count < filled[best] for count in filled[:best])
    if known[best] >= min(2, filled[best]) or (known[best] and is_widest_yet):
        return TableTop(best, rows[best], known[best])
    first = next(row for row, count in enumerate(filled) if count * 2 > usual)
    return TableTop(first, rows[first]) if _heads_numbers(rows[first], rows[first + 1 :]) else TableTop(0, None)


def note_top(top: TableTop, name: str) -> None:
    if top.header is None:
        progress.note(f"{name} seems to have no header, so its first row is read as data.")
    elif top.title_rows:
        progress.note(f"{name}: left out {top.title_rows} row{'s' * (top.title_rows > 1)} above the header.")


def column_names(top: TableTop, width: int) -> list[str]:
    header = top.header or []
    return [*header[:width], *(f"column_{number + 1}" for number in range(len(header), width))]


def _known_names(row: list[str], wanted: set[str]) -> int:
    """Return how many different names of columns the row has. Words that are also common as data do not count."""
    if any(_FRACTION.match(cell.strip()) for cell in row):
        return 0
    meanings = [meaning_of(cell) for cell in row]
    has_both_ends = {meaning.side for meaning in meanings if meaning} >= set(ENDS)
    has_both_ends |= Meaning("destination", "place") in trip_meanings(row) and Meaning("origin", "place") in meanings
    known: set[object] = set()
    for word, meaning in zip(map(squashed, row), meanings, strict=True):
        is_short = len(word) <= 3 and word not in _SHORT_NAMES
        if word in wanted:
            known.add(word)
        elif meaning and ((meaning.side and has_both_ends) or not (is_short or meaning.part in ("any_number", "id"))):
            known.add(meaning)
    return len(known)


def _two_row_header(upper: list[str], lower: list[str]) -> list[str] | None:
    """Return `Origin Lat`, `Origin Lon`... if the upper row names both ends, each over the parts of its place."""
    names, sides, group = [], set(), ""
    for above, below in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
        part = meaning_of(below)
        is_part = part is not None and not part.side
        group = above or group  # A merged cell has its text in the first column only.
        name = f"{group if is_part else above} {below}".strip()
        if is_part and (meaning := meaning_of(name)):
            sides.add(meaning.side)
        names.append(name)
    is_lower_data = any(_is_numeric(cell) for cell in lower) or _known_names(lower, set()) == 0
    return names if sides >= set(ENDS) and not is_lower_data else None


def _heads_numbers(row: list[str], below: list[list[str]]) -> bool:
    """Return whether the row has words, and no number, above the columns that hold numbers."""
    tops = [
        cell.strip()
        for column, cell in enumerate(row)
        if 2 * sum(_is_numeric(other[column]) for other in below if column < len(other)) > len(below)
    ]
    return any(tops) and not any(map(_is_numeric, tops))


def _is_numeric(cell: str) -> bool:
    return bool(_NUMBERS.fullmatch(cell.strip()))
