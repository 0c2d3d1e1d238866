"""Write a matrix of any size to files, block by block."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pyarrow as pa

from halfway.errors import FileError
from halfway.jobs.places import locate
from halfway.jobs.summary import count_statuses
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import Snapped, outcomes, snapped, statuses
from halfway.network.results.matrix import ID_COLUMNS, blocks
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.tables.cells import as_text, unique_names
from halfway.tables.columns.choice import PlaceColumns, id_column, point_columns
from halfway.tables.columns.vocabulary import Side
from halfway.tables.table import Table
from halfway.tables.write.writer import check_size, table_writer

if TYPE_CHECKING:
    from distributed import Client


MEASURES = ("duration_s", "distance_m")
_CELLS_A_WRITE = 250_000
_LONG_COLUMN_COUNT = 6
_MOST_FAILURES_NOTED = 5


class PointTable(NamedTuple):
    table: Table
    columns: PlaceColumns
    ids: pa.Array


def point_table(table: Table, side: Side, choice: str | None, id_choice: str | None) -> PointTable:
    """Choose the columns of a table that has one place a row, and say which they are."""
    columns = point_columns(table, choice, side)
    rows = pa.concat_batches([chunk.rows for chunk in table.chunks()])
    if not len(rows):
        raise FileError(f"{table.name} has no rows below its header, so there is no matrix to compute.")
    key = id_column(table, rows, id_choice, columns)
    ids_from = "the row's number" if key is None else table.names[key].strip()
    progress.note(f"{table.name}: places from {columns.in_words(table.names)}; ids from {ids_from}.")
    return PointTable(table, columns, pa.array(np.arange(1, len(rows) + 1)) if key is None else rows.column(key))


@dataclass(frozen=True)
class MatrixJob:
    origins: PointTable
    destinations: PointTable
    outputs: Sequence[Path]
    wide: str | None = None  # Which of the MEASURES a grid's cells hold. None gives a row for each trip.

    def check(self) -> None:
        """Refuse what cannot be written, before the work."""
        rows, columns = len(self.origins.ids), len(self.destinations.ids)
        for path in self.outputs:
            check_size(path, *((rows, columns + 1) if self.wide else (rows * columns, _LONG_COLUMN_COUNT)))

    def run(self, engine: Engine, client: "Client | None" = None) -> Counter[str]:
        """Write every output, and return how many trips have each status."""
        locator = Locator(engine)
        starts = _snapped(engine, locator, self.origins)
        ends = starts if self.destinations is self.origins else _snapped(engine, locator, self.destinations)
        counts: Counter[str] = Counter()
        with ExitStack() as stack:
            writers = [stack.enter_context(table_writer(path, self.origins.table.dialect)) for path in self.outputs]
            advance = stack.enter_context(progress.task("Routing", len(starts.points)))
            for rows, distance_m, duration_s in self._slices(blocks(engine, starts.snaps, ends.snaps, client)):
                points = starts.points.take(rows), ends.points
                if self.wide:
                    part = self._grid(rows, duration_s if self.wide == "duration_s" else distance_m)
                else:
                    part = self._long_rows(rows, outcomes(distance_m, duration_s, *points))
                for write in writers:
                    write(part)
                counts += count_statuses(statuses(distance_m, *points))
                advance(len(rows))
        return counts

    def _slices(
        self, found: Iterator[tuple[slice, tuple[Floats, Floats]]]
    ) -> Iterator[tuple[np.ndarray, Floats, Floats]]:
        """Cut blocks further: as text, a cell takes far more room than its two numbers."""
        for rows, block in found:
            parts = 1 if self.wide else min(len(block[0]), block[0].size // _CELLS_A_WRITE + 1)
            yield from zip(*(np.array_split(whole, parts) for whole in (np.r_[rows], *block)), strict=True)

    def _long_rows(self, rows: np.ndarray, trips: dict[str, pa.Array]) -> pa.RecordBatch:
        columns = np.arange(len(self.destinations.ids))
        ids = self.origins.ids.take(rows.repeat(len(columns))), self.destinations.ids.take(np.tile(columns, len(rows)))
        return pa.record_batch(dict(zip(ID_COLUMNS, ids, strict=True)) | trips)

    def _grid(self, rows: np.ndarray, cells: Floats) -> pa.RecordBatch:
        names = as_text(self.destinations.ids).to_pylist()
        by_column = pa.array(cells.T.ravel(), from_pandas=True)  # Which turns NaN into an empty cell.
        columns = [by_column.slice(start, len(rows)) for start in range(0, cells.size, len(rows))]
        return pa.record_batch([self.origins.ids.take(rows), *columns], [*unique_names(ID_COLUMNS[:1], names), *names])


def _snapped(engine: Engine, locator: Locator, given: PointTable) -> Snapped:
    points = Points.concatenated([locate(locator, chunk, given.columns) for chunk in given.table.chunks()])
    found = snapped(engine.router, points)
    failed = np.flatnonzero(found.points.status).tolist()
    for row in failed[:_MOST_FAILURES_NOTED]:
        progress.note(f"{given.table.name}, {given.ids[row].as_py()!r}: {found.points.message[row].as_py()}")
    if len(failed) > _MOST_FAILURES_NOTED:
        progress.note(f"{given.table.name}: {len(failed) - _MOST_FAILURES_NOTED:,} more places cannot be used.")
    return found
