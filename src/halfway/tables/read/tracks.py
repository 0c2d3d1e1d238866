"""Read a table of lines, such as GeoJSON tracks, as a table with a row for each of their points."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyarrow as pa

from halfway.support import progress
from halfway.tables.cells import as_text, as_trimmed_text, matches, unique_names
from halfway.tables.columns.vocabulary import squashed
from halfway.tables.table import SAMPLE_ROWS, Chunk, Table

_LINE = r"^(?i:(?:MULTI)?LINESTRING|MULTIPOINT)"
_TIMES = ("coordtimes", "coordinateproperties", "times", "timestamps", "time", "timestamp")  # As converters call them.
_LINES_AT_ONCE = 500


def with_lines_as_points(table: Table) -> Table:
    """Return a table that has lines with the columns trace, perhaps time, lat and lon, and then its other columns.

    `trace` is the row's number. Any other table is returned as it is.
    """
    has_lines = [bool(matches(as_trimmed_text(cells), _LINE).any()) for cells in table.sample.columns]
    if not any(has_lines):
        return table
    shapes, names = has_lines.index(True), list(map(squashed, table.names))
    times = next(
        (names.index(name) for name in _TIMES if name in names and _lists(table.sample.column(names.index(name)))), None
    )
    others = [column for column in range(len(names)) if column not in (shapes, times)]
    others = [column for column in others if not pa.types.is_nested(table.sample.column(column).type)]

    def chunks() -> Iterator[Chunk]:
        before = 0
        for whole in table.chunks():
            for chunk in whole.cut(_LINES_AT_ONCE):
                yield Chunk(_points(chunk.rows, before, shapes, times, others))
                before += len(chunk.rows)

    counts = [len(chunk.rows) for chunk in chunks()]
    if times is None:
        progress.note(f"{table.name}: each line is a trace, with no times. They could be a list called coordTimes.")
    sample, crs = next(chunks()).rows[:SAMPLE_ROWS], None if table.is_layer else table.crs
    return replace(table, sample=sample, most_rows=sum(counts), chunks=chunks, crs=crs, is_layer=False)


def _points(rows: pa.RecordBatch, before: int, shapes: int, times: int | None, others: list[int]) -> pa.RecordBatch:
    import shapely

    lines = shapely.from_wkt(np.array(as_text(rows.column(shapes)).to_pylist(), object), on_invalid="ignore")
    lines[shapely.get_num_coordinates(lines) == 0] = shapely.Point(np.nan, np.nan)  # So that the row is reported.
    lon_lat, row = shapely.get_coordinates(lines, return_index=True)
    columns = {"trace": pa.array(before + row + 1)}
    if times is not None:
        given = zip(map(_flattened, rows.column(times).to_pylist()), np.bincount(row, minlength=len(rows)), strict=True)
        cells = [time for own, count in given for time in (own if len(own) == count else [None] * count)]
        columns["time"] = pa.array(cells, pa.string())
    columns |= {"lat": pa.array(lon_lat[:, 1]), "lon": pa.array(lon_lat[:, 0])}
    names = unique_names((rows.schema.names[column] for column in others), columns)
    return pa.record_batch([*columns.values(), *rows.select(others).take(row).columns], [*columns, *names])


def _lists(cells: pa.Array) -> bool:
    return any(len(_flattened(cell)) > 1 for cell in cells.to_pylist())


def _flattened(cell: object) -> list[str]:
    """Return the times in a list, in lists of lists, under the key `times`, or in any of these as JSON."""
    if isinstance(cell, str) and cell.lstrip().startswith(("[", "{")):
        with suppress(ValueError, RecursionError):
            cell = json.loads(cell)
    if isinstance(cell, dict):
        cell = cell.get("times")
    return [time for item in cell for time in _flattened(item)] if isinstance(cell, list) else [str(cell)]
