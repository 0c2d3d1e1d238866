"""A table that is open for reading, whatever its format."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from halfway.support.arrays import Bools
from halfway.tables.dialect import PLAIN, Dialect

CHUNK_ROWS = 100_000
SAMPLE_ROWS = 200


class Ragged(NamedTuple):
    """The rows of a chunk that have more or fewer cells than the table has columns, or cannot be parsed."""

    message: pa.Array  # For each row of the chunk; null where it is regular.
    is_unusable: Bools  # Whether there is no telling which cell belongs to which column.


class Chunk(NamedTuple):
    """Consecutive rows of a table."""

    rows: pa.RecordBatch
    ragged: Ragged | None = None

    def cut(self, most_rows: int) -> Iterator["Chunk"]:
        """Yield the rows in one or more parts."""
        for start in range(0, max(len(self.rows), 1), most_rows):
            part = slice(start, start + most_rows)
            yield Chunk(
                self.rows[part], self.ragged and Ragged(self.ragged.message[part], self.ragged.is_unusable[part])
            )


@dataclass(frozen=True)
class Table:
    """A table that is read in chunks of rows."""

    name: str  # For messages.
    sample: pa.RecordBatch  # The first rows.
    most_rows: int  # Never too few, and exact but for empty lines and line breaks in cells.
    chunks: Callable[[], Iterator[Chunk]]  # Starts from the top each time, and yields at least one.
    dialect: Dialect = PLAIN
    crs: str | None = None  # Of its x and y columns, if they are not WGS 84 degrees.
    is_layer: bool = False  # Then the last column is its geometry, as WKT in longitude and latitude.

    @property
    def names(self) -> list[str]:
        names: list[str] = self.sample.schema.names
        return names

    def whole(self) -> pa.RecordBatch:
        """Return all the rows at once."""
        return pa.concat_batches([chunk.rows for chunk in self.chunks()])


def table_in_memory(name: str, rows: pa.RecordBatch, dialect: Dialect = PLAIN) -> Table:
    return Table(name, rows[:SAMPLE_ROWS], len(rows), lambda: Chunk(rows).cut(CHUNK_ROWS), dialect)
