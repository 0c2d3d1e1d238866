"""Read a sheet of a workbook. A column of numbers or of dates keeps its type; one that mixes types becomes text."""

import datetime
from collections.abc import Callable, Collection
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from halfway.errors import FileError
from halfway.support import progress
from halfway.tables.dialect import FOR_EXCEL
from halfway.tables.read.header import TableTop, column_names, find_top, note_top
from halfway.tables.read.workbook import Rows, sheets_of
from halfway.tables.table import SAMPLE_ROWS, Table, table_in_memory

_WIDEST_GAP = 25  # Cells beyond more empty columns than this are no part of the table.


class _Sheet(NamedTuple):
    """One sheet of a workbook, read as a table."""

    title: str
    top: TableTop
    table: Table
    strays: list[Any]  # The cells far to the right of the table.


def read_sheet(
    path: Path, name: str, wanted: Collection[str], sheet: str | None, fits: Callable[[Table], bool]
) -> Table:
    """Return the sheet that is named, else the first that `fits`, else the first whose header has known names."""
    sheets = [_as_sheet(title, rows, name, wanted) for title, rows in sheets_of(path, name, sheet) if rows]
    if not sheets:
        raise FileError(f"{name} is empty. Check that it was saved or exported whole.")
    chosen = max(sheets, key=lambda sheet: (len(sheets) > 1 and fits(sheet.table), min(sheet.top.known_names, 2)))
    if len(sheets) > 1:
        progress.note(f"{name}: reading the sheet {chosen.title!r}. Choose another with --sheet.")
    note_top(chosen.top, name)
    if chosen.strays:
        count = f"{len(chosen.strays):,} cell{'s' * (len(chosen.strays) > 1)}"
        progress.note(
            f"{name}: left out {count} far to the right of the table, such as {str(chosen.strays[0])[:40]!r}."
        )
    return chosen.table


def _as_sheet(title: str, rows: Rows, name: str, wanted: Collection[str]) -> _Sheet:
    width = _table_width(rows)
    strays = [cell for row in rows for cell in row[width:] if cell != ""]
    if strays:
        rows = [row[:width] for row in rows if any(str(cell).strip() for cell in row[:width])]
    top = find_top([list(map(_as_shown, row)) for row in rows[:SAMPLE_ROWS]], wanted)
    columns = list(zip_longest(*rows[top.title_rows :], fillvalue=""))
    names = column_names(top, len(columns))
    used = [number for number, cells in enumerate(columns) if any(cell != "" for cell in cells)]
    kept = slice(used[0], used[-1] + 1)
    arrays = [_as_array(cells[top.first_data_row - top.title_rows :]) for cells in columns[kept]]
    names = names[kept] if top.header else names[: len(arrays)]
    return _Sheet(title, top, table_in_memory(name, pa.record_batch(arrays, names), FOR_EXCEL), strays)


def _table_width(rows: Rows) -> int:
    """Return the number of columns before a wide gap that has only a few cells beyond it."""
    width = max(map(len, rows))
    if width <= _WIDEST_GAP:
        return width
    filled = sorted(column for row in rows for column, cell in enumerate(row) if str(cell).strip())
    for count, (column, next_column) in enumerate(pairwise(filled), 1):
        if next_column - column > _WIDEST_GAP and len(filled) - count < min(count, len(rows)):
            return column + 1
    return width


def _as_array(cells: tuple[Any, ...]) -> pa.Array:
    values = [None if cell == "" else cell for cell in cells]
    kinds = set(map(type, values)) - {type(None)}
    if kinds and kinds <= {int, float}:
        numbers = pa.array(values, pa.float64())
        try:
            return numbers.cast(pa.int64())
        except pa.ArrowInvalid:
            return numbers
    if kinds == {datetime.date, datetime.datetime}:  # A time of midnight is read as a date.
        midnight = datetime.time()
        values = [datetime.datetime.combine(cell, midnight) if type(cell) is datetime.date else cell for cell in values]
    elif len(kinds) != 1 or datetime.timedelta in kinds:
        return pa.array(list(map(_as_shown, cells)), pa.string())
    array = pa.array(values)
    is_in_seconds = pa.types.is_timestamp(array.type) and not any(cell and cell.microsecond for cell in values)
    return array.cast(pa.timestamp("s")) if is_in_seconds else array


def _as_shown(cell: Any) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
