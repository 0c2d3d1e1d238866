"""Cut delimited text into rows of cells. Rows may be of any length, and a stray quote spoils no other row."""

import re
from collections.abc import Callable, Iterator
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from halfway.errors import FileError
from halfway.tables.read.encoding import as_utf8

BLOCK_CHARACTERS = 4_000_000
_LONGEST_LINE = 16_000_000
_INSIDE_QUOTES = '[^"]*(?:""[^"]*)*'
_UNCLOSED = re.compile(rf' *"{_INSIDE_QUOTES}\Z')


def read_records(file: TextIO, separator: str) -> Iterator[pa.ListArray]:
    """Yield the rows that are not empty, block by block."""
    while block := read_lines(file, BLOCK_CHARACTERS):
        yield split_records(block, separator, lambda: read_lines(file, BLOCK_CHARACTERS))


def read_lines(file: TextIO, characters: int) -> str:
    """Read about this much, up to the end of a line."""
    text = file.read(characters)
    rest = file.readline(_LONGEST_LINE)
    if len(rest) == _LONGEST_LINE:
        raise FileError(f"A line is over {_LONGEST_LINE:,} characters long. Is this file a table?")
    text += rest
    return text + "\n" if text and text[-1] not in "\r\n" else text


def split_records(text: str, separator: str, read_on: Callable[[], str] = str) -> pa.ListArray:
    """Return the rows of whole lines, but for empty ones. `read_on` gives more lines, if a quoted cell needs them."""
    has_quotes = '"' in text
    if has_quotes:
        text = _with_regular_quotes(text, separator, read_on)
    # Arrow's parser drops or refuses ragged rows. So it gets one cell a line, and we remember where the rows end.
    raw = np.frombuffer(bytearray(as_utf8(text)), np.uint8)
    ends_cell = (raw == ord(separator)) | (raw == ord("\n")) | (raw == ord("\r"))
    if has_quotes:
        ends_cell &= ~np.logical_xor.accumulate(raw == ord('"'))
    cell_ends = np.flatnonzero(ends_cell)
    row_ends = np.flatnonzero(raw[cell_ends] != ord(separator)) + 1
    raw[cell_ends] = ord("\n")
    cells = csv.read_csv(
        pa.BufferReader(raw),
        csv.ReadOptions(column_names=["cell"], use_threads=False, block_size=len(raw) + 1),
        csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
        csv.ConvertOptions(column_types={"cell": pa.string()}, check_utf8=False),
    )["cell"].combine_chunks()
    return _without_empty_rows(np.append(0, row_ends).astype(np.int32), cells)


def _without_empty_rows(first_cell: np.ndarray, cells: pa.Array) -> pa.ListArray:
    is_filled = np.array(pc.binary_length(cells)).astype(np.bool_) & ~np.array(pc.utf8_is_space(cells))
    keep = np.logical_or.reduceat(is_filled, first_cell[:-1])
    rows = pa.ListArray.from_arrays(first_cell, cells)
    return rows if keep.all() else rows.filter(keep)


def _with_regular_quotes(text: str, separator: str, read_on: Callable[[], str]) -> str:
    """Rewrite the cells whose quotes break the rules, so that every quote opens a cell, closes it or is doubled."""
    plain = rf"[^{re.escape(separator)}\r\n]"
    regular = re.compile(rf'[^"]*(?:(?<!{plain})"{_INSIDE_QUOTES}"(?!{plain})[^"]*)*')
    odd_cell = re.compile(rf' *("{_INSIDE_QUOTES}") *(?!{plain})|{plain}*')
    pieces, done = [], 0
    while (quote := _end_of(regular, text, done)) < len(text):
        start = max(done, *(text.rfind(mark, done, quote) + 1 for mark in (separator, "\r", "\n")))
        if _UNCLOSED.match(text, start):
            text += read_on()
        cell = odd_cell.match(text, start)
        assert cell is not None
        pieces += [text[done:start], cell[1] or '"' + cell[0].replace('"', '""') + '"']
        done = cell.end()
    return "".join([*pieces, text[done:]])


def _end_of(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start
