"""Write one result to every file that was asked for."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

import pyarrow as pa

from halfway.tables.cells import unique_names
from halfway.tables.dialect import Dialect
from halfway.tables.suffixes import LAYER_SUFFIXES
from halfway.tables.table import Table
from halfway.tables.write.shapes import with_shapes
from halfway.tables.write.writer import check_size, table_writer


class WriteRows(Protocol):
    """The function that `Outputs.writing` lends."""

    def __call__(self, rows: pa.RecordBatch, shapes: Any = None) -> None:
        """Add rows to every table. `shapes` has a shapely geometry or None for each row, if the outputs need them."""


@dataclass(frozen=True)
class Outputs:
    """The files of a job: tables, layers and pages, told apart by their suffixes."""

    paths: Sequence[Path]
    geometry: bool = False  # Whether plain tables get the rows' shapes too. Layers always do.
    tiles: str | None = None

    @property
    def pages(self) -> list[Path]:
        return [path for path in self.paths if path.suffix.lower() == ".html"]

    @property
    def need_shapes(self) -> bool:
        return any(self._tables().values())

    def check_size(self, rows: int, columns: int) -> None:
        """Refuse a result that one of the formats cannot hold."""
        for path in self.paths:
            check_size(path, rows, columns + self.geometry)

    def check_size_beside(self, table: Table, added_columns: int) -> None:
        """Refuse a table with added columns that one of the formats cannot hold."""
        if any(path.suffix.lower() == ".xlsx" for path in self.paths):
            self.check_size(sum(len(chunk.rows) for chunk in table.chunks()), len(table.names) + added_columns)

    @contextmanager
    def writing(self, dialect: Dialect, columns_after_shapes: int = 0) -> Iterator[WriteRows]:
        """Yield a function that adds rows to every table and layer. Call it at least once, if only with no rows."""
        with ExitStack() as stack:
            writers = [(stack.enter_context(table_writer(path, dialect)), has) for path, has in self._tables().items()]

            def write(rows: pa.RecordBatch, shapes: Any = None) -> None:
                for writer, has_shapes in writers:
                    writer(with_shapes(rows, shapes, columns_after_shapes) if has_shapes else rows)

            yield write

    def save_pages(self, folium_map: Any) -> None:
        from halfway.maps.document import save_page

        for path in self.pages:
            save_page(folium_map, path)

    def _tables(self) -> dict[Path, bool]:
        """Return every path but the pages, and whether it takes shapes."""
        paths = [path for path in self.paths if path not in self.pages]
        return {path: self.geometry or path.suffix.lower() in LAYER_SUFFIXES for path in paths}


def side_by_side(given: pa.RecordBatch, added: pa.RecordBatch) -> pa.RecordBatch:
    """Return the given columns and then the added ones, which get a number where their name is taken."""
    names = [*given.schema.names, *unique_names(added.schema.names, given.schema.names)]
    return pa.record_batch([*given.columns, *added.columns], names)
