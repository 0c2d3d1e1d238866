"""Read JSON objects as rows: one object a line, or an array of them. Nested objects give columns like `origin.lat`."""

import json
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, NamedTuple, TextIO

import numpy as np
import pyarrow as pa

from halfway.errors import FileError
from halfway.tables.read.encoding import as_utf8
from halfway.tables.table import CHUNK_ROWS, SAMPLE_ROWS, Chunk, Ragged, Table

_START = re.compile(r'(?:\s|//.*|#.*)*\x1e?(?:\[\s*)?\{\s*"(?:[^"\\\n]|\\.)*"\s*:')
_BETWEEN_RECORDS = "\x1e\ufeff \t\r\n,"
_TRAILING_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[}\]])')  # Strings are matched so as to skip them.
_MOST_COLUMNS = 2000
_LONGEST_QUOTE = 500
_TYPES = {frozenset([int]): pa.int64(), frozenset([bool]): pa.bool_()}
_TYPES |= {frozenset([float]): pa.float64(), frozenset([int, float]): pa.float64()}


class _Record(NamedTuple):
    """The cells of one JSON object, or why it could not be read."""

    cells: dict[str, Any]
    problem: str | None = None


def is_json(head: str) -> bool:
    """Return whether a text starts with a JSON object, or with an array of them."""
    return bool(_START.match(head))


def read_json(open_text: Callable[[], TextIO], name: str) -> Table:
    """Read the file once for its columns and their types, since any line may bring a new one."""
    kinds: dict[str, set[type]] = {}
    row_count = 0
    for record in _records(open_text, name):
        row_count += 1
        for key, value in record.cells.items():
            kinds.setdefault(key, set()).add(type(value))
        if len(kinds) > _MOST_COLUMNS:
            raise FileError(f"{name} has over {_MOST_COLUMNS:,} different keys. Give one object for each row.")
    if not kinds:
        raise FileError(f"Cannot read {name} as JSON: no line holds an object. Give one object a line, or an array.")
    types = {key: _TYPES.get(frozenset(found - {type(None)}), pa.string()) for key, found in kinds.items()}

    def chunks(size: int = CHUNK_ROWS) -> Iterator[Chunk]:
        records = _records(open_text, name)
        while some := list(islice(records, size)):
            yield _as_chunk(some, types)

    return Table(name, next(chunks(SAMPLE_ROWS)).rows, row_count, chunks)


def _records(open_text: Callable[[], TextIO], name: str) -> Iterator[_Record]:
    with open_text() as file:
        lines = (line for line in file if line.strip(_BETWEEN_RECORDS) and not line.lstrip().startswith(("//", "#")))
        first = next(lines)
        if first.lstrip().startswith("[") or (first.rstrip().endswith(("{", "[", ",")) and _parsed(first).problem):
            yield from _document("".join([first, *lines]), name)
        else:
            yield _parsed(first)
            yield from map(_parsed, lines)


def _parsed(line: str) -> _Record:
    text = as_utf8(line).decode().strip(_BETWEEN_RECORDS)
    try:
        return _record(json.loads(_without_trailing_commas(text), strict=False))
    except (ValueError, RecursionError):
        return _Record({}, f"This line is not JSON: {text[:_LONGEST_QUOTE]}")


def _document(text: str, name: str) -> Iterator[_Record]:
    """Yield the objects of values that span lines: an array, or indented objects one after the other."""
    text, decoder, position = _without_trailing_commas(as_utf8(text).decode()), json.JSONDecoder(strict=False), 0
    while position < len(text):
        if text[position] in _BETWEEN_RECORDS:
            position += 1
            continue
        try:
            value, position = decoder.raw_decode(text, position)
            yield from map(_record, value if isinstance(value, list) else [value])
        except (ValueError, RecursionError) as error:
            raise FileError(f"Cannot read {name} as JSON: {error}. Mend it there, or export it again.") from error


def _without_trailing_commas(text: str) -> str:
    return _TRAILING_COMMA.sub(r"\1", text) if re.search(r",\s*[}\]]", text) else text


def _record(value: Any) -> _Record:
    if not isinstance(value, dict):
        return _Record({}, f"This is not a JSON object: {json.dumps(value)[:_LONGEST_QUOTE]}")
    if value.get("type") == "Feature" and isinstance(properties := value.get("properties") or {}, dict):
        value = properties | {"geometry": value.get("geometry")}
    return _Record(dict(_flattened(value, "")))


def _flattened(members: dict[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in members.items():
        key = prefix + _encodable(key)
        match value:
            case {"type": "Point", "coordinates": [lon, lat, *_]}:
                yield key, f"POINT ({lon} {lat})"
            case dict() if value and not {"type", "coordinates"} <= value.keys():
                yield from _flattened(value, f"{key}.")
            case int() if abs(value) >= 2**53:  # A long id must keep its digits.
                yield key, str(value)
            case _:
                yield key, value


def _as_chunk(records: list[_Record], types: dict[str, pa.DataType]) -> Chunk:
    columns = {}
    for key, kind in types.items():
        cells = [record.cells.get(key) for record in records]
        columns[key] = pa.array(list(map(_as_text, cells)) if kind == pa.string() else cells, kind)
    problems = [record.problem for record in records]
    ragged = Ragged(pa.array(problems, pa.string()), np.array([problem is not None for problem in problems]))
    return Chunk(pa.record_batch(columns), ragged if any(problems) else None)


def _as_text(value: Any) -> str | None:
    if value is None:
        return None
    return _encodable(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))


def _encodable(text: str) -> str:
    """Replace halves of surrogate pairs, which JSON can spell and UTF-8 cannot."""
    return text if text.isascii() else text.encode(errors="replace").decode()
