"""A table that is open for reading, whatever its format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from halfway.arrays import Bools
from halfway.tables.dialect import PLAIN, Dialect

CHUNK_ROWS = 100_000
SAMPLE_ROWS = 200


class Ragged(NamedTuple):
    """The rows of a chunk that have more or fewer cells than the table has columns."""

    message: pa.Array  # For each row of the chunk; null where it is regular.
    is_too_long: Bools  # Then there is no telling which cell belongs to which column.


class Chunk(NamedTuple):
    rows: pa.RecordBatch
    ragged: Ragged | None = None


@dataclass(frozen=True)
class Table:
    name: str  # For messages.
    sample: pa.RecordBatch  # The first rows.
    most_rows: int  # Never too few, and exact but for empty lines and line breaks in cells.
    chunks: Callable[[], Iterator[Chunk]]  # Starts from the top each time, and yields at least one.
    has_header: bool = True  # Else the columns are called column_1, column_2...
    dialect: Dialect = PLAIN

    @property
    def names(self) -> list[str]:
        names: list[str] = self.sample.schema.names
        return names


def table_in_memory(name: str, rows: pa.RecordBatch, *, has_header: bool = True) -> Table:
    def chunks() -> Iterator[Chunk]:
        return (Chunk(rows.slice(start, CHUNK_ROWS)) for start in range(0, max(len(rows), 1), CHUNK_ROWS))

    return Table(name, rows.slice(0, SAMPLE_ROWS), len(rows), chunks, has_header)
