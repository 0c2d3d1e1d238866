"""Read text files as people save them. Every cell of a CSV or TSV stays the text that it is."""

import gzip
import io
import re
from collections.abc import Collection, Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import mode
from typing import IO, NamedTuple, TextIO, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import FileError
from halfway.tables.cells import as_text, joined, matches
from halfway.tables.dialect import Dialect
from halfway.tables.read.encoding import scan
from halfway.tables.read.header import TableTop, column_names, find_top, note_top
from halfway.tables.read.json_records import is_json, read_json
from halfway.tables.read.records import read_lines, read_records, split_records
from halfway.tables.table import SAMPLE_ROWS, Chunk, Ragged, Table

_FENCE = "```"
_HEAD_CHARACTERS = 64_000
_SEPARATOR_LINE = re.compile(r'"?sep=([\t!#-~])"?[\t,;]*(?:\r\n?|\n)', re.IGNORECASE)


class _Layout(NamedTuple):
    """The top of a file as one separator cuts it."""

    separator: str
    rows: list[list[str]]  # The first ones.
    top: TableTop

    @property
    def data(self) -> list[list[str]]:
        return self.rows[self.top.first_data_row :]

    @property
    def usual_length(self) -> int:
        return mode(map(len, self.data or self.rows))

    @property
    def header_length(self) -> int:
        return len(self.top.header) if self.top.header else self.usual_length

    def width(self) -> int:
        """Return the number of columns, without those that separators at the ends of the lines make."""
        rows, width = self.rows[self.top.title_rows :], self.header_length
        while width > 1 and not any("".join(row[width - 1 : width]).strip() for row in rows):
            width -= 1
        return width

    def plausibility(self) -> tuple[int, bool, float, int]:
        agreeing = sum(len(row) == self.header_length for row in self.data) / max(len(self.data), 1)
        # Where several separators cut every row alike, the commas are decimal marks or part of an address.
        preferred = "\t;|," if self.header_length > 1 else ",;\t|"
        is_cut = self.header_length > 1 and (agreeing >= 0.5 or self.top.header is not None)
        return self.top.known_names, is_cut, agreeing, -preferred.index(self.separator)


def read_text(path: Path, name: str, wanted: Collection[str], encoding: str | None) -> Table:
    with _open_bytes(path) as raw:
        found_encoding, line_count = scan(raw, name, encoding)
    with _open_text(path, found_encoding) as file:
        head = read_lines(file, _HEAD_CHARACTERS)
    if is_json(head):
        return read_json(lambda: _open_text(path, found_encoding), name)
    hint = _SEPARATOR_LINE.match(head)
    skipped = hint.end() if hint else 0
    layout = _find_layout(head[skipped:], hint[1] if hint else "\t;|,", wanted, name)
    note_top(layout.top, name)
    names = column_names(layout.top, layout.width())
    lengths = [len(names), layout.header_length, max(layout.usual_length, len(names))]

    def chunks() -> Iterator[Chunk]:
        above = layout.top.first_data_row
        with _open_text(path, found_encoding) as file:
            file.read(skipped)
            for records in read_records(file, layout.separator):
                yield _as_columns(records[above:], names, lengths, layout.separator)
                above = max(0, above - len(records))

    sample = _as_columns(pa.array(layout.data, pa.list_(pa.string())), names, lengths, layout.separator).rows
    dialect = Dialect(
        "utf-16" if found_encoding.startswith("utf-16") else found_encoding,
        layout.separator,
        _decimal_mark(sample, layout.separator),
        "\r\n" if "\r\n" in head else "\n",
        names_separator=hint is not None,
    )
    return Table(name, sample, line_count, chunks, dialect)


def _open_bytes(path: Path) -> IO[bytes]:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return cast(IO[bytes], gzip.open(path)) if is_packed else path.open("rb")


def _open_text(path: Path, encoding: str) -> TextIO:
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    file = io.TextIOWrapper(_open_bytes(path), encoding, errors, newline="")
    with ExitStack() as unless_returned:
        unless_returned.enter_context(file)
        if file.read(len(_FENCE)) == _FENCE:  # A table that was copied out of Markdown.
            file.readline()
            return io.StringIO(file.read().rstrip().removesuffix(_FENCE), newline="")
        file.seek(0)
        unless_returned.pop_all()
    return file


def _find_layout(head: str, separators: str, wanted: Collection[str], name: str) -> _Layout:
    layouts = []
    for separator in separators:
        rows = split_records(head, separator)[:SAMPLE_ROWS].to_pylist() if head else []
        if not rows:
            raise FileError(f"{name} is empty. Check that it was saved or exported whole.")
        layouts.append(_Layout(separator, rows, find_top(rows, wanted)))
    return max(layouts, key=_Layout.plausibility) if len(layouts) > 1 else layouts[0]


def _decimal_mark(sample: pa.RecordBatch, separator: str) -> str:
    """Follow the numbers in the table. Failing that, a spreadsheet that writes semicolons has decimal commas."""
    # Three digits after the mark may as well be thousands.
    points, commas = (
        sum(matches(cells, rf"^\s*-?\d+[{mark}](\d\d?|\d{{4,}})\s*$").sum() for cells in sample.columns)
        for mark in ".,"
    )
    return "," if commas > points or (commas == points and separator == ";") else "."


def _as_columns(records: pa.ListArray, names: list[str], lengths: list[int], separator: str) -> Chunk:
    """Pad short rows and cut long ones. A row is regular if it has one of these lengths, and nothing is cut off."""
    first = np.array(records.offsets)
    length = np.diff(first)
    columns = [
        as_text(records.values.take(pa.array(first[:-1] + column, mask=length <= column)))
        for column in range(len(names))
    ]
    rows = pa.record_batch(columns, names)
    if (length == len(names)).all():
        return Chunk(rows)
    surplus = pc.binary_join(pc.list_slice(records, len(names)), separator)
    is_too_long = matches(surplus, rf"[^\s\x{{{ord(separator):x}}}]")
    counts = joined(f"The table has {len(names)} columns, but this row has ", as_text(pa.array(length)), ".")
    advice = joined(counts, f" Put quotes round a cell that holds {separator!r}. Left over: ", surplus)
    too_few = pc.if_else(np.isin(length, lengths), None, joined(counts, f" Check for a missing {separator!r}."))
    message = pc.if_else(is_too_long, advice, too_few)
    return Chunk(rows, Ragged(message, is_too_long))
