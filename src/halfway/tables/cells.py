"""Whole columns of cells as text or as numbers, and names for columns."""

from collections.abc import Iterable
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.support.arrays import Bools, Floats, Int32s, UInt8s

NUMBER = r"[-+]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
# What spreadsheets, databases and pandas leave where a value is missing.
MISSING = r"^(?:|[-–—]+|\?+|\.|NaN|nan|NULL|null|None|NA|N/A|n/a|<NA>|\\N|#[A-Z/0]+[!?]?)$"
_KEPT_ROWS = 100_000


def as_text(cells: pa.Array) -> pa.Array:
    """Return cells of any type as text. Numbers keep every digit, and a missing cell is empty."""
    text = as_text_or_null(cells)
    return text.fill_null("") if text.null_count else text


def as_text_or_null(cells: pa.Array) -> pa.Array:
    try:
        return cells.cast(pa.string())
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):  # Lists, structures and raw bytes.
        return pa.array([None if cell is None else str(cell) for cell in cells.to_pylist()], pa.string())


def as_trimmed_text(cells: pa.Array) -> pa.Array:
    return pc.utf8_trim_whitespace(as_text(cells))


def as_numbers(cells: pa.Array) -> Floats:
    """Return the number in each cell, or NaN. A comma is a decimal mark, since coordinates have no thousands."""
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        numbers = cells.cast(pa.float64(), safe=False)
    else:
        text = as_text(cells)
        try:
            numbers = text.cast(pa.float64())
        except pa.ArrowInvalid:
            numbers = _loose_numbers(text)
    return np.array(numbers.to_numpy(zero_copy_only=False))


def _loose_numbers(text: pa.Array) -> pa.Array:
    if not pc.all(pc.string_is_ascii(text)).as_py():
        text = pc.replace_substring_regex(pc.utf8_normalize(text, "NFKC"), "[−–]", "-")
    text = pc.replace_substring(pc.utf8_trim(text, " \t\r\n'°"), ",", ".")
    return pc.if_else(pc.match_substring_regex(text, f"^{NUMBER}$"), text, None).cast(pa.float64())


def nullable(numbers: Floats) -> pa.Array:
    """Return the numbers as cells, which are empty for NaN."""
    is_missing = np.isnan(numbers)
    return pa.array(numbers, mask=is_missing if is_missing.any() else None)


def repeated(text: str, count: int) -> pa.Array:
    """Return a column of one text. A short one is a view of a column that is kept."""
    return _repeated(text)[:count] if count <= _KEPT_ROWS else pa.repeat(text, count)


@cache
def _repeated(text: str) -> pa.Array:
    return pa.repeat(text, _KEPT_ROWS)


def matches(text: pa.Array, pattern: str) -> Bools:
    return np.array(pc.match_substring_regex(text, pattern))


def is_simple(cells: pa.Array) -> bool:
    """Return whether the cells are numbers, truth values, dates or times, which sheets and layers have types for."""
    return bool(pa.types.is_primitive(cells.type) and not pa.types.is_duration(cells.type))


def is_empty(text: pa.Array) -> Bools:
    return np.array(pc.equal(pc.binary_length(text), 0))


def joined(*parts: pa.Array | str, separator: str = "") -> pa.Array:
    """Join columns of text and fixed strings, row by row."""
    return pc.binary_join_element_wise(*parts, separator)


def utf8_of(text: pa.Array) -> bytes:
    """Return the cells one after the other."""
    first, utf8 = _buffers(text)
    return utf8[first[0] : first[-1]].tobytes()


def first_bytes(text: pa.Array) -> UInt8s:
    """Return the first byte of each cell. That of an empty cell is arbitrary."""
    first, utf8 = _buffers(text)
    return utf8.take(first[:-1], mode="clip") if len(utf8) else np.zeros(len(text), np.uint8)


def _buffers(text: pa.Array) -> tuple[Int32s, UInt8s]:
    """Return where each cell starts, and the bytes, without copying either."""
    if len(text) == 0:
        return np.zeros(1, np.int32), np.zeros(0, np.uint8)
    text = as_text(text)
    _, first, utf8 = text.buffers()
    return np.frombuffer(first, np.int32, len(text) + 1, 4 * text.offset), np.frombuffer(utf8 or b"", np.uint8)


def unique_names(names: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Return the names, with `_2`, `_3`... after each that is taken. Case is ignored, as databases ignore it."""
    seen = {name.strip().casefold() for name in taken}
    unique = []
    for name in names:
        choice, number = name, 1
        while choice.strip().casefold() in seen:
            number += 1
            choice = f"{name}_{number}"
        seen.add(choice.strip().casefold())
        unique.append(choice)
    return unique


def with_unique_names(rows: pa.RecordBatch) -> pa.RecordBatch:
    """Return the rows under names that a format which looks columns up by name can hold."""
    names = unique_names(name or f"column_{number}" for number, name in enumerate(rows.schema.names, 1))
    fields = [field.with_name(name) for field, name in zip(rows.schema, names, strict=True)]
    return pa.RecordBatch.from_arrays(rows.columns, schema=pa.schema(fields))
