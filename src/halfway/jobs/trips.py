"""Stream a table of trips from its file, through the router, to the files asked for."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from halfway.jobs.places import locate, with_ragged_messages
from halfway.jobs.summary import count_statuses, note_first_failures
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import snapped
from halfway.network.parallel.workers import in_order, workers_for
from halfway.network.results.trips import ANSWER_COLUMN_COUNT, answers
from halfway.routing.router import JobSize, Router
from halfway.support import progress
from halfway.support.arrays import Int64s
from halfway.tables.cells import unique_names
from halfway.tables.columns.choice import PlaceColumns
from halfway.tables.suffixes import LAYER_SUFFIXES
from halfway.tables.table import CHUNK_ROWS, Chunk, Table
from halfway.tables.write.shapes import with_shapes
from halfway.tables.write.writer import check_size, table_writer

if TYPE_CHECKING:
    from distributed import Client


_ROWS_WITH_PATHS = 5_000  # Paths are slow and large beside bare numbers.


class Piece(NamedTuple):
    """What stays on this machine while a chunk is routed."""

    chunk: Chunk
    origins: Points
    destinations: Points


class _Routed(NamedTuple):
    answers: pa.RecordBatch
    lines: Any  # A shapely LineString or None for each row, if lines were asked for.
    flows: Int64s | None


@dataclass(frozen=True)
class TripsJob:
    table: Table
    origins: PlaceColumns
    destinations: PlaceColumns
    outputs: Sequence[Path]
    geometry: bool = False  # Whether plain tables get the routes' lines too. Layers always do.
    tiles: str | None = None

    def check(self) -> None:
        """Refuse what cannot be written, before the work."""
        sheets = [path for path in self.outputs if path.suffix.lower() == ".xlsx"]
        row_count = sum(len(chunk.rows) for chunk in self.table.chunks()) if sheets else 0
        for path in sheets:
            check_size(path, row_count, len(self.table.names) + ANSWER_COLUMN_COUNT + self.geometry)

    def run(self, engine: Engine, client: "Client | None" = None) -> Counter[str]:
        """Write every output, and return how many rows have each status."""
        pages = [path for path in self.outputs if path.suffix.lower() == ".html"]
        tables = {path: self._has_lines(path) for path in self.outputs if path not in pages}
        wants = any(tables.values()), bool(pages)
        step = _ROWS_WITH_PATHS if any(wants) else CHUNK_ROWS
        pieces = self._pieces(Locator(engine), step)
        # Given a job whole, the router sees best what it repays: many trips to one place need no index.
        size = JobSize(pairs=self.table.most_rows if self.table.most_rows > step else 0)
        counts: Counter[str] = Counter()
        with ExitStack() as stack:
            writers = {path: stack.enter_context(table_writer(path, self.table.dialect)) for path in tables}
            if pages:
                from halfway.jobs.drawing import trips_drawer

                draw = stack.enter_context(trips_drawer(engine, pages, self.tiles))
            workers = stack.enter_context(workers_for(engine, client, size))
            advance = stack.enter_context(progress.task("Routing", self.table.most_rows))
            for piece, routed in in_order(workers, _route, ((piece, (*piece[1:], *wants)) for piece in pieces)):
                added = with_ragged_messages(routed.answers, piece.chunk)
                rows = _side_by_side(piece.chunk.rows, added)
                for path, write in writers.items():
                    write(with_shapes(rows, routed.lines) if tables[path] else rows)
                if routed.flows is not None:
                    draw(piece.origins, piece.destinations, added, routed.flows)
                note_first_failures(added, counts)
                counts += count_statuses(added["status"])
                advance(len(rows))
        return counts

    def _has_lines(self, path: Path) -> bool:
        return self.geometry or path.suffix.lower() in LAYER_SUFFIXES

    def _pieces(self, locator: Locator, most_rows: int) -> Iterator[Piece]:
        for whole in self.table.chunks():
            for chunk in whole.cut(most_rows):
                yield Piece(chunk, locate(locator, chunk, self.origins), locate(locator, chunk, self.destinations))


def _route(router: Router, origins: Points, destinations: Points, wants_lines: bool, wants_flows: bool) -> _Routed:
    starts, ends = snapped(router, origins), snapped(router, destinations)
    lines = None
    if wants_lines:
        import shapely

        legs = router.legs(starts.snaps, ends.snaps)
        lines = np.array([None if leg is None else shapely.linestrings(leg.line()) for leg in legs], object)
    return _Routed(
        answers(router, starts, ends), lines, router.flows(starts.snaps, ends.snaps) if wants_flows else None
    )


def _side_by_side(given: pa.RecordBatch, added: pa.RecordBatch) -> pa.RecordBatch:
    names = [*given.schema.names, *unique_names(added.schema.names, given.schema.names)]
    return pa.record_batch([*given.columns, *added.columns], names)
