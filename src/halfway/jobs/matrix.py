"""Write a matrix of any size to files, block by block."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from halfway.jobs.outputs import Outputs
from halfway.jobs.places import PlaceTable
from halfway.jobs.summary import JobSummary, count_statuses
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.snapped import outcomes, statuses
from halfway.network.results.matrix import ID_COLUMNS, blocks
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.tables.cells import as_text, nullable, unique_names

if TYPE_CHECKING:
    from distributed import Client


MEASURES = ("duration_s", "distance_m")
_CELLS_A_WRITE = 250_000
_LONG_COLUMN_COUNT = 6


@dataclass(frozen=True)
class MatrixJob:
    """The work of `halfway matrix`."""

    origins: PlaceTable
    destinations: PlaceTable
    outputs: Outputs
    wide: str | None = None  # Which of the MEASURES a grid's cells hold. None gives a row for each trip.

    def check(self) -> None:
        """Refuse what cannot be written, before the work."""
        rows, columns = len(self.origins.ids), len(self.destinations.ids)
        self.outputs.check_size(*((rows, columns + 1) if self.wide else (rows * columns, _LONG_COLUMN_COUNT)))

    def run(self, engine: Engine, client: "Client | None" = None) -> JobSummary:
        """Write every output."""
        locator, summary = Locator(engine), JobSummary("trip")
        starts = self.origins.snapped(engine, locator)
        ends = starts if self.destinations is self.origins else self.destinations.snapped(engine, locator)
        with (
            self.outputs.writing(self.origins.table.dialect) as write,
            progress.task("Routing", len(starts.points)) as advance,
        ):
            for rows, distance_m, duration_s in self._slices(blocks(engine, starts.snaps, ends.snaps, client)):
                points = starts.points.take(rows), ends.points
                if self.wide:
                    write(self._grid(rows, duration_s if self.wide == "duration_s" else distance_m))
                else:
                    write(self._long_rows(rows, outcomes(distance_m, duration_s, *points)))
                summary.counts += count_statuses(statuses(distance_m, *points))
                advance(len(rows))
        return summary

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
        by_column = nullable(cells.T.ravel())
        columns = [by_column.slice(start, len(rows)) for start in range(0, cells.size, len(rows))]
        return pa.record_batch([self.origins.ids.take(rows), *columns], [*unique_names(ID_COLUMNS[:1], names), *names])
