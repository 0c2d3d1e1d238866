"""Write CSV and TSV, a whole column at a time."""

import codecs
import gzip
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.tables.cells import NUMBER, as_text, first_bytes, joined, matches, repeated, utf8_of
from halfway.tables.dialect import Dialect
from halfway.tables.write.shapes import with_shapes_as_text

_FORMULA = r"^\s*[-+=@]"
_MAY_START_A_FORMULA = np.isin(np.arange(256), list(b"-+=@ \t\r\n\f"))
_NUMBERS = rf"""^\s*(?:-+|{NUMBER}(?:[\s,;°'"′″]+{NUMBER})*[\s°'"′″%]*)$"""


@contextmanager
def text_writer(draft: Path, name: str, dialect: Dialect) -> Iterator[Callable[[pa.RecordBatch], None]]:
    name = name.lower()
    if name.removesuffix(".gz").endswith(".tsv"):
        dialect = replace(dialect, separator="\t", names_separator=False)
    elif dialect.separator == "\t" and dialect.encoding != "utf-16":  # In UTF-16, Excel expects tabs under any name.
        dialect = replace(dialect, separator=",")
    with draft.open("wb") as file:
        if name.endswith(".gz"):
            with gzip.GzipFile(name, "wb", compresslevel=3, fileobj=file) as packed:
                yield TextFile(packed, dialect).write
        else:
            yield TextFile(file, dialect).write


class TextFile:
    """Writes rows to an open file, with the header before the first."""

    def __init__(self, file: BinaryIO | gzip.GzipFile, dialect: Dialect) -> None:
        self._file = file
        self._dialect = dialect
        self._encoding = _encoding_for(dialect)
        self._is_started = False

    def write(self, rows: pa.RecordBatch) -> None:
        rows = with_shapes_as_text(rows)
        lines = _lines(rows.columns, self._dialect)
        if not self._is_started:
            self._is_started = True
            lines = _header(rows.schema.names, self._dialect) + lines
            self._file.write(_byte_order_mark(lines, self._dialect))
        self._file.write(lines if self._encoding == "utf-8" else lines.decode().encode(self._encoding, "replace"))


def _encoding_for(dialect: Dialect) -> str:
    """Return UTF-8, since matched names may not fit a code page. But after a `sep=` line Excel ignores its mark."""
    if dialect.encoding == "utf-16":
        return "utf-16-le"
    is_code_page = not dialect.encoding.startswith(("utf", "ascii"))
    return dialect.encoding if is_code_page and dialect.names_separator else "utf-8"


def _byte_order_mark(first_lines: bytes, dialect: Dialect) -> bytes:
    """Return the mark to write, if any. Excel recognises UTF-8 only by it."""
    if dialect.encoding == "utf-16":
        return codecs.BOM_UTF16_LE
    if dialect.encoding == "ascii":  # Only the line ends tell whether a spreadsheet saved it.
        return codecs.BOM_UTF8 if dialect.line_end == "\r\n" and not first_lines.isascii() else b""
    return codecs.BOM_UTF8 if dialect.encoding != "utf-8" and _encoding_for(dialect) == "utf-8" else b""


def _header(names: list[str], dialect: Dialect) -> bytes:
    hint = f"sep={dialect.separator}{dialect.line_end}" if dialect.names_separator else ""
    cells = _spelled(pa.array(names, pa.string()), dialect).to_pylist()
    return (hint + dialect.separator.join(cells) + dialect.line_end).encode()


def _lines(columns: list[pa.Array], dialect: Dialect) -> bytes:
    *cells, last = (_spelled(column, dialect) for column in columns)
    return utf8_of(joined(*cells, joined(last, dialect.line_end), separator=dialect.separator))


def _spelled(cells: pa.Array, dialect: Dialect) -> pa.Array:
    """Return the cells as they stand in the file."""
    if pa.types.is_dictionary(cells.type):
        return as_text(_spelled(cells.dictionary, dialect).take(cells.indices))
    if cells.null_count == len(cells):
        return repeated("", len(cells))
    if not pa.types.is_floating(cells.type):
        return _quoted(_without_formulas(as_text(cells)), dialect.separator)
    if not cells.null_count and not cells.to_numpy().view(np.uint8).any():  # As the uncertainty of coordinates is.
        return repeated("0", len(cells))
    text = as_text(cells)
    if dialect.decimal_mark != ".":
        text = pc.replace_substring(text, ".", dialect.decimal_mark)
    return _quoted(text, dialect.separator)


def _without_formulas(text: pa.Array) -> pa.Array:
    """Put an apostrophe before text that a spreadsheet would run. Numbers and coordinates stay as they are."""
    if not _MAY_START_A_FORMULA[first_bytes(text)].any() or _are_plain_numbers(text):
        return text
    runs = matches(text, _FORMULA) & ~matches(text, _NUMBERS)
    return pc.if_else(runs, joined("'", text), text) if runs.any() else text


def _are_plain_numbers(text: pa.Array) -> bool:
    """Return whether every cell is a number, which is quicker to tell than whether one is a formula."""
    try:
        return bool(pc.all(pc.is_finite(text.cast(pa.float64()))).as_py())
    except pa.ArrowInvalid:
        return False


def _quoted(text: pa.Array, separator: str) -> pa.Array:
    special = f'"\r\n{separator}'
    utf8 = utf8_of(text)
    if not any(mark in utf8 for mark in special.encode()):
        return text
    return pc.if_else(matches(text, f"[{special}]"), joined('"', pc.replace_substring(text, '"', '""'), '"'), text)
