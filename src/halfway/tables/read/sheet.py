"""Read a sheet of a workbook. A column of numbers or of dates keeps its type; one that mixes types becomes text."""

import datetime
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from halfway.errors import FileError, one_of
from halfway.support import progress
from halfway.tables.dialect import FOR_EXCEL
from halfway.tables.read.header import Top, column_names, find_top, note_top
from halfway.tables.table import SAMPLE_ROWS, Table, table_in_memory


class _Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    top: Top


def read_sheet(path: Path, name: str, wanted: Collection[str], sheet: str | None) -> Table:
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            chosen = [one_of("sheet", sheet, book.sheet_names)] if sheet else _visible_sheets(book)
            sheets = [found for title in chosen if (found := _read(book, title, wanted))]
    except CalamineError as error:
        raise FileError(f"Cannot read {name} as a workbook: {error}. Save it again, without a password.") from error
    if not sheets:
        raise FileError(f"{name} is empty. Check that it was saved or exported whole.")
    title, rows, top = max(sheets, key=lambda sheet: min(sheet.top.known_names, 2))
    if len(sheets) > 1:
        progress.note(f"{name}: reading the sheet {title!r}. Choose another with --sheet.")
    note_top(top, name)
    columns = list(zip(*rows[top.title_rows :], strict=True))
    names = column_names(top, len(columns))
    used = [number for number, cells in enumerate(columns) if any(cell != "" for cell in cells)]
    kept = slice(used[0], used[-1] + 1)
    arrays = [_as_array(cells[top.header is not None :]) for cells in columns[kept]]
    names = names[kept] if top.header else names[: len(arrays)]
    return table_in_memory(name, pa.record_batch(arrays, names), FOR_EXCEL)


def _visible_sheets(book: CalamineWorkbook) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _read(book: CalamineWorkbook, title: str, wanted: Collection[str]) -> _Sheet | None:
    rows = [row for row in book.get_sheet_by_name(title).to_python() if any(str(cell).strip() for cell in row)]
    head = [list(map(_as_shown, row)) for row in rows[:SAMPLE_ROWS]]
    return _Sheet(title, rows, find_top(head, wanted)) if rows else None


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
