"""Find the row that names the columns, among titles and notes above it."""

import re
from collections.abc import Collection
from statistics import median_high
from typing import NamedTuple

from halfway.support import progress
from halfway.tables.cells import NUMBER
from halfway.tables.columns.vocabulary import meaning_of, squashed

_SEARCHED_ROWS = 30
_FRACTION = re.compile(r"[-+(]?[0-9]+[.,][0-9]{2}")
_NUMBERS = re.compile(rf"{NUMBER}(?:[\s,;]+{NUMBER})?")


class Top(NamedTuple):
    """How a table starts. Empty rows are not counted."""

    title_rows: int
    header: list[str] | None
    known_names: int = 0

    @property
    def first_data_row(self) -> int:
        return self.title_rows + (self.header is not None)


def find_top(rows: list[list[str]], wanted: Collection[str]) -> Top:
    """Look at the first rows that are not empty. `wanted` holds names that the user says the header has.

    Without a sign of a header we take the first row as data, since then no row can vanish.
    """
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = median_high(filled)
    wanted = {squashed(name) for name in wanted} - {""}
    known = [_known_names(row, wanted) for row in rows[:_SEARCHED_ROWS]]
    best = max(range(len(known)), key=lambda row: (known[row], filled[row] * 2 > usual))
    is_widest_yet = filled[best] * 2 > usual and all(count < filled[best] for count in filled[:best])
    if known[best] >= min(2, filled[best]) or (known[best] and is_widest_yet):
        return Top(best, rows[best], known[best])
    first = next(row for row, count in enumerate(filled) if count * 2 > usual)
    return Top(first, rows[first]) if _heads_numbers(rows[first], rows[first + 1 :]) else Top(0, None)


def note_top(top: Top, name: str) -> None:
    if top.header is None:
        progress.note(f"{name} seems to have no header, so its first row is read as data.")
    elif top.title_rows:
        progress.note(f"{name}: left out {top.title_rows} row{'s' * (top.title_rows > 1)} above the header.")


def column_names(top: Top, width: int) -> list[str]:
    header = top.header or []
    return [*header[:width], *(f"column_{number + 1}" for number in range(len(header), width))]


def _known_names(row: list[str], wanted: set[str]) -> int:
    if any(_FRACTION.match(cell.strip()) for cell in row):
        return 0
    return sum(meaning_of(cell) is not None or squashed(cell) in wanted for cell in row)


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
