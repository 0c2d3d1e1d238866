"""Write xlsx, row by row and in constant memory."""

import datetime
import errno
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pyarrow as pa
import xlsxwriter

from halfway.errors import FileError
from halfway.support import progress
from halfway.tables.cells import as_text, is_simple
from halfway.tables.write.shapes import with_shapes_as_text

MOST_ROWS = 1_048_575  # Below the header.
MOST_COLUMNS = 16_384
_LONGEST_TEXT = 32_767
_DATE_FORMATS = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm:ss", datetime.time: "hh:mm:ss"}


def check_sheet_size(name: str, rows: int, columns: int) -> None:
    for count, most, what in ((rows, MOST_ROWS, "rows"), (columns, MOST_COLUMNS, "columns")):
        if count > most:
            raise FileError(
                f"{name} would have {count:,} {what}, and an xlsx sheet holds {most:,}. Write .csv or .parquet instead."
            )


@contextmanager
def sheet_writer(draft: Path, name: str) -> Iterator[Callable[[pa.RecordBatch], None]]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "nan_inf_to_errors": True, "remove_timezone": True}
        book = xlsxwriter.Workbook(draft, options)
        book.use_zip64()  # It is used only if the sheet's XML passes 2 GB.
        yield _SheetWriter(book, name).write
        try:
            book.close()
        except xlsxwriter.exceptions.XlsxFileError as error:
            raise OSError(errno.EIO, str(error)) from error


class _SheetWriter:
    """Appends rows to the only sheet of a workbook."""

    def __init__(self, book: xlsxwriter.Workbook, name: str) -> None:
        self._name = name
        self._sheet = book.add_worksheet()
        self._bold = book.add_format({"bold": True})
        self._date_formats = {kind: book.add_format({"num_format": form}) for kind, form in _DATE_FORMATS.items()}
        self._row = 0

    def write(self, rows: pa.RecordBatch) -> None:
        rows = with_shapes_as_text(rows)
        check_sheet_size(self._name, max(self._row - 1, 0) + len(rows), rows.num_columns)
        if self._row == 0:
            self._write_header(rows.schema)
        for cells in zip(*map(_values, rows.columns), strict=True):
            for column, cell in enumerate(cells):
                self._write_cell(column, cell)
            self._row += 1

    def _write_header(self, schema: pa.Schema) -> None:
        for column, field in enumerate(schema):
            is_narrow = pa.types.is_floating(field.type) or pa.types.is_integer(field.type)
            self._sheet.set_column(column, column, max(len(field.name) + 2, 11 if is_narrow else 20))
            self._sheet.write_string(0, column, field.name, self._bold)
        self._sheet.freeze_panes(1, 0)
        self._row = 1

    def _write_cell(self, column: int, cell: Any) -> None:
        if cell is None or cell == "":
            return
        if isinstance(cell, datetime.date) and (cell.year, cell.month) < (1900, 3):
            cell = str(cell)  # Spreadsheets have no earlier dates, or disagree about them.
        if isinstance(cell, str):  # Never `write`, which turns some text into formulas and links.
            if len(cell) > _LONGEST_TEXT:
                progress.note(
                    f"Row {self._row + 1} of {self._name} has a cell cut to xlsx's {_LONGEST_TEXT:,} letters."
                )
            self._sheet.write_string(self._row, column, cell[:_LONGEST_TEXT])
        else:
            self._sheet.write(self._row, column, cell, self._date_formats.get(type(cell)))


def _values(cells: pa.Array) -> list[Any]:
    """Return cells as values that a sheet has a type for."""
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if pa.types.is_timestamp(cells.type):
        cells = cells.cast(pa.timestamp("us", cells.type.tz), safe=False)
    if pa.types.is_integer(cells.type):  # A sheet keeps 15 digits of a number, which is too few for some ids.
        return [str(cell) if cell and abs(cell) >= 10**15 else cell for cell in cells.to_pylist()]
    values: list[Any] = (cells if is_simple(cells) else as_text(cells)).to_pylist()
    return values
