"""Open a table of any format."""

import re
import shutil
import sys
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import pyarrow as pa

from halfway.errors import FileError
from halfway.support.files import expanded
from halfway.tables.crs import check_crs
from halfway.tables.read.gpx import is_gpx, read_gpx
from halfway.tables.read.text import read_text
from halfway.tables.suffixes import STANDARD_STREAM
from halfway.tables.table import CHUNK_ROWS, SAMPLE_ROWS, Chunk, Table

_LAYER_SUFFIXES = (".geojson", ".gpkg", ".shp", ".fgb", ".zip")
_GEOJSON = re.compile(rb'"FeatureCollection"|"features"\s*:\s*\[|\A\W*"type"\s*:\s*"Feature"')
_HEAD_BYTES = 1 << 16
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class ReadOptions(NamedTuple):
    """What the user says about a table's file."""

    encoding: str | None = None
    sheet: str | None = None
    crs: str | None = None  # Of the x and y columns, and of a layer that names none.


@contextmanager
def open_table(
    path: Path,
    options: ReadOptions = ReadOptions(),  # noqa: B008
    *,
    wanted: Collection[str] = (),
    fits: Callable[[Table], bool] = lambda _table: False,
) -> Iterator[Table]:
    """Open a file, or standard input for `-`.

    `wanted` holds names that the user says its header has. `fits` picks among the sheets of a workbook.
    """
    name = "standard input" if path == STANDARD_STREAM else path.name
    path = expanded(path)
    if options.crs is not None:
        check_crs(options.crs)
    with ExitStack() as stack:
        with _read_errors(name):
            if path.is_dir():
                raise FileError(f"{path} is a folder. Name the table in it.")
            if path != STANDARD_STREAM and not path.exists():
                raise FileError(f"There is no file {path}. Check its name and its folder.")
            if path == STANDARD_STREAM or not path.is_file():
                path = _copy_of_stream(path, Path(stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))))
            table = _read(path, name, options, wanted, fits)

        def chunks() -> Iterator[Chunk]:
            with _read_errors(name):
                yield from table.chunks()

        yield replace(table, chunks=chunks, crs=options.crs)


def file_behind(path: Path) -> Path:
    """Return a path to what `open_table` would read, where the system has one: `- < trips.csv` reads a file too."""
    return Path("/dev/stdin") if path == STANDARD_STREAM else expanded(path)


def _copy_of_stream(path: Path, folder: Path) -> Path:
    """Return a copy of a pipe's content, since a table is read more than once."""
    with ExitStack() as stack, (folder / "table").open("wb") as copy:
        shutil.copyfileobj(sys.stdin.buffer if path == STANDARD_STREAM else stack.enter_context(path.open("rb")), copy)
    return folder / "table"


def _read(path: Path, name: str, options: ReadOptions, wanted: Collection[str], fits: Callable[[Table], bool]) -> Table:
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    is_json = path.suffix.lower() == ".json"
    if is_json and head.lstrip().startswith(b"<"):
        raise FileError(
            f"{name} holds XML or a web page, not JSON. Open it to see what it is, and save the table again."
        )
    if path.suffix.lower() in _LAYER_SUFFIXES or (is_json and _GEOJSON.search(head)):
        from halfway.tables.read.layers import read_layer

        return read_layer(path, name, options.sheet, options.crs)
    if is_gpx(path, head):
        return read_gpx(path, name)
    if head.startswith(_WORKBOOK_MARKS):
        from halfway.tables.read.sheet import read_sheet

        return read_sheet(path, name, wanted, options.sheet, fits)
    if head.startswith(b"PAR1"):
        return _read_parquet(path, name, options.crs)
    return read_text(path, name, wanted, options.encoding)


def _read_parquet(path: Path, name: str, crs: str | None) -> Table:
    from pyarrow.parquet import ParquetFile

    def batches(size: int) -> Iterator[pa.RecordBatch]:
        with ParquetFile(path, pre_buffer=False) as file:
            empty = [pa.RecordBatch.from_pylist([], file.schema_arrow)]
            yield from file.iter_batches(size) if file.metadata.num_rows else empty

    with ParquetFile(path) as file:
        row_count, is_geoparquet = file.metadata.num_rows, b"geo" in (file.metadata.metadata or {})
    if is_geoparquet:
        from halfway.tables.read.layers import read_geoparquet

        return read_geoparquet(path, name, crs)
    return Table(name, next(batches(SAMPLE_ROWS)), row_count, lambda: map(Chunk, batches(CHUNK_ROWS)))


@contextmanager
def _read_errors(name: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, UnicodeError, zlib.error, pa.ArrowException) as error:
        cause = str(getattr(error, "strerror", None) or error).rstrip(".")
        raise FileError(
            f"Cannot read {name}: {cause}. Check that the file is whole and that you may read it."
        ) from error
