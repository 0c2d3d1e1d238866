"""Write a table in chunks, in the format that its suffix names. The file appears whole or not at all."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import pyarrow as pa

from halfway.support.files import write_errors, written_whole
from halfway.tables.cells import with_unique_names
from halfway.tables.dialect import PLAIN, Dialect
from halfway.tables.suffixes import STANDARD_STREAM
from halfway.tables.write.shapes import shapes_column
from halfway.tables.write.text import TextFile, text_writer

Write = Callable[[pa.RecordBatch], None]


@contextmanager
def table_writer(path: Path, dialect: Dialect = PLAIN) -> Iterator[Write]:
    """Yield a function that adds rows. Call it at least once, if only with no rows: they carry the header."""
    if path == STANDARD_STREAM:
        yield TextFile(sys.stdout.buffer, dialect).write
        sys.stdout.buffer.flush()
        return
    with written_whole(path) as draft, _writer(draft, path.name, dialect) as write:
        # Several files may be open at once, and an error must name the one that it came from.
        yield write_errors(path)(write)


def check_size(path: Path, rows: int, columns: int) -> None:
    """Refuse a table that its format cannot hold."""
    if path.suffix.lower() == ".xlsx":
        from halfway.tables.write.sheet import check_sheet_size

        check_sheet_size(path.name, rows, columns)


def _writer(draft: Path, name: str, dialect: Dialect) -> AbstractContextManager[Write]:
    match name.lower().rpartition(".")[2]:
        case "xlsx":
            from halfway.tables.write.sheet import sheet_writer

            return sheet_writer(draft, name)
        case "geojson":
            from halfway.tables.write.layers import geojson_writer

            return geojson_writer(draft)
        case "gpkg":
            from halfway.tables.write.layers import geopackage_writer

            return geopackage_writer(draft, name)
        case "parquet":
            return _parquet_writer(draft)
        case _:
            return text_writer(draft, name, dialect)


@contextmanager
def _parquet_writer(draft: Path) -> Iterator[Write]:
    from pyarrow.parquet import ParquetWriter

    with ExitStack() as stack:
        file: ParquetWriter | None = None

        def write(rows: pa.RecordBatch) -> None:
            nonlocal file
            rows = with_unique_names(rows)
            if file is None:
                column = shapes_column(rows)
                about = {} if column is None else {"geo": _geoparquet_metadata(rows.schema.names[column])}
                file = stack.enter_context(ParquetWriter(draft, rows.schema.with_metadata(about)))
            file.write_batch(rows)

        yield write


def _geoparquet_metadata(column: str) -> str:
    columns = {column: {"encoding": "WKB", "geometry_types": []}}  # With no CRS named, it is longitude and latitude.
    return json.dumps({"version": "1.0.0", "primary_column": column, "columns": columns})
