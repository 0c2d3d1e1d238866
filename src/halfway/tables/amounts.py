"""Read what each row counts for: jobs, people or trips."""

import re

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.support.arrays import Floats
from halfway.tables.cells import MISSING, as_numbers, as_trimmed_text
from halfway.tables.table import Table

_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{2,3}})*[{mark}]\d{{3}}(?:[^\d{mark}]\d+)?") for mark in ".,"
}


def read_amounts(table: Table, column: int) -> Floats:
    """Return the amount of every row. An empty cell is 0, and anything but a number of 0 or more is refused."""
    parts: list[Floats] = []
    for chunk in table.chunks():
        cells = chunk.rows.column(column)
        amounts = _as_amounts(cells, table.dialect.decimal_mark)
        if chunk.ragged is not None:
            amounts[chunk.ragged.is_unusable] = 0
        for row in np.flatnonzero(~(np.isfinite(amounts) & (amounts >= 0)))[:1].tolist():
            raise InputError(
                f"Row {sum(map(len, parts)) + row + 1:,} of {table.name} has {str(cells[row].as_py())[:40]!r} as its "
                f"{table.names[column].strip()}. An amount is a number, 0 or more. Mend it, or give another --amount."
            )
        parts.append(amounts)
    return np.concatenate(parts)


def _as_amounts(cells: pa.Array, decimal_mark: str) -> Floats:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        numbers = as_numbers(cells)
        return np.where(np.isnan(numbers), 0.0, numbers)
    distinct = as_trimmed_text(cells).dictionary_encode()
    plain = [_without_grouping(text, decimal_mark) for text in distinct.dictionary.to_pylist()]
    amounts: Floats = as_numbers(pa.array(plain, pa.string()))[np.array(distinct.indices)]
    return amounts


def _without_grouping(text: str, decimal_mark: str) -> str:
    """Take out the marks between thousands. `1,234` may be either, and then the table's decimal mark decides."""
    if re.match(MISSING, text):
        return "0"
    text = re.sub(r"(?<=\d)[\s'’](?=\d{3})", "", text)
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(text) and (mark != decimal_mark or len(re.findall("[.,]", text)) > 1):
            return text.replace(mark, "")
    return text
