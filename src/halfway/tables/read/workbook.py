"""Get the cells of a workbook's sheets.

calamine is quick, but it holds a sheet as a full grid, reads an error as empty and a date before 1900 as a time.
An xlsx file that has any of these goes to openpyxl, which is ten times slower.
"""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import reduce
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from halfway.errors import FileError, one_of

Rows = list[list[Any]]  # Of any lengths, with "" for an empty cell.

_BLOCK_BYTES = 1 << 22
_HARMLESS_GRID_CELLS = 2_000_000
_GRID_CELLS_A_VALUE = 10
_ERROR_CELL = re.compile(rb""" t=["']e["']""")
_CELL_COLUMN = re.compile(rb""" r=["']([A-Z]+)""")
_ROW_NUMBER = re.compile(rb"""row (?:[^>]*? )?r=["'](\d+)""")


def sheets_of(path: Path, name: str, sheet: str | None) -> Iterator[tuple[str, Rows]]:
    """Yield the title and the rows that are not empty, of the sheet named or else of each visible one."""
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            is_xlsx, is_plain = _inspect(path)
            for title in [one_of("sheet", sheet, book.sheet_names)] if sheet else _visible_sheets(book):
                rows = book.get_sheet_by_name(title).to_python() if is_plain else None
                if rows is None or (is_xlsx and any(datetime.time in map(type, row) for row in rows)):
                    rows = _read_cell_by_cell(path, title)
                yield title, [row for row in rows if any(str(cell).strip() for cell in row)]
    except (CalamineError, zipfile.BadZipFile, SyntaxError) as error:  # The last is what an XML parser raises.
        raise FileError(f"Cannot read {name} as a workbook: {error}. Save it again, without a password.") from error


def _visible_sheets(book: CalamineWorkbook) -> list[str]:
    return [
        sheet.name
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _inspect(path: Path) -> tuple[bool, bool]:
    """Return whether the file is xlsx, and whether it is free of error cells and of cells far from all others."""
    if not zipfile.is_zipfile(path):
        return False, True
    with zipfile.ZipFile(path) as archive:
        parts = [part for part in archive.namelist() if re.fullmatch(r"(?i)xl/worksheets/[^/]*\.xml", part)]
        return bool(parts), all(_is_plain(archive, part) for part in parts)


def _is_plain(archive: zipfile.ZipFile, part: str) -> bool:
    columns, last_row, value_count, tail = {b"A"}, 0, 0, b""
    with archive.open(part) as file:
        while block := file.read(_BLOCK_BYTES):
            xml, tail = tail + block, block[-200:]
            if _ERROR_CELL.search(xml):
                return False
            columns.update(_CELL_COLUMN.findall(xml))
            last_row = max(last_row, *map(int, _ROW_NUMBER.findall(xml)), 0)
            value_count += (block.count(b"v>") + block.count(b"is>")) // 2
    width = max(reduce(lambda number, letter: 26 * number + letter - ord("@"), letters, 0) for letters in columns)
    return width * last_row <= max(_HARMLESS_GRID_CELLS, _GRID_CELLS_A_VALUE * value_count)


def _read_cell_by_cell(path: Path, title: str) -> Rows:
    import openpyxl

    with (
        warnings.catch_warnings(action="ignore"),
        path.open("rb") as file,
        closing(openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)) as book,
    ):
        book[title].reset_dimensions()  # Else every row is padded to the size that the sheet claims.
        return [_as_calamine_reads(row) for row in book[title].values if row]


def _as_calamine_reads(row: tuple[Any, ...]) -> list[Any]:
    cells = list(row)
    while cells and cells[-1] is None:
        cells.pop()
    for column, cell in enumerate(cells):
        if cell is None:
            cells[column] = ""
        elif isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
            cells[column] = cell.date()
        elif type(cell) is int:
            cells[column] = float(cell)
    return cells
