"""Stream a table of trips from its file, through the router, to the files asked for."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import with_ragged_messages
from halfway.jobs.summary import JobSummary
from halfway.jobs.trip_ends import TripEnd, locating
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import snapped
from halfway.network.parallel.workers import in_order, workers_for
from halfway.network.results.trips import answers
from halfway.routing.router import JobSize, Router
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.tables.table import CHUNK_ROWS, Chunk, Table

if TYPE_CHECKING:
    from distributed import Client


_COLUMNS_AFTER_GEOMETRY = 2  # The uncertainties. Programs may read the earlier columns by their positions.
_ROWS_WITH_PATHS = 5_000  # Paths are slow and large beside bare numbers.


class Amounts(NamedTuple):
    """What each row of a table counts for on the map of flows."""

    column: int
    values: Floats


class _Piece(NamedTuple):
    """What stays on this machine while a chunk is routed."""

    chunk: Chunk
    origins: Points
    destinations: Points


class _Routed(NamedTuple):
    answers: pa.RecordBatch
    lines: Any  # A shapely LineString or None for each row, if lines were asked for.
    flows: Floats | None


@dataclass(frozen=True)
class TripsJob:
    """The work of `halfway batch`."""

    table: Table
    ends: list[TripEnd]
    outputs: Outputs
    amounts: Amounts | None = None
    max_uncertainty_m: float | None = None

    def run(self, engine: Engine, client: "Client | None" = None) -> JobSummary:
        """Write every output."""
        step = _ROWS_WITH_PATHS if self.outputs.need_shapes or self.outputs.pages else CHUNK_ROWS
        # Given a job whole, the router sees best what it repays: many trips to one place need no index.
        size = JobSize(pairs=self.table.most_rows if self.table.most_rows > step else 0)
        summary, drawer = JobSummary("row"), None
        if self.outputs.pages:
            from halfway.jobs.drawing import TripsDrawer

            used = {*self.ends[0].used(), *self.ends[1].used(), *([self.amounts.column] if self.amounts else [])}
            amount = self.table.names[self.amounts.column].strip() if self.amounts else ""
            drawer = TripsDrawer(engine, self.table, used, amount)
        with ExitStack() as stack:
            write = stack.enter_context(self.outputs.writing(self.table.dialect, _COLUMNS_AFTER_GEOMETRY))
            workers = stack.enter_context(workers_for(engine, client, size))
            advance = stack.enter_context(progress.task("Routing", self.table.most_rows))
            for (chunk, *ends), routed in in_order(workers, _route, self._pieces(Locator(engine), step)):
                added = with_ragged_messages(routed.answers, chunk)
                write(side_by_side(chunk.rows, added), routed.lines)
                if drawer and routed.flows is not None:
                    drawer.add(chunk.rows, ends, added, routed.flows)
                summary.add(added, *ends)
                advance(len(added))
            if drawer:
                self.outputs.save_pages(drawer.drawing.to_map(tiles=self.outputs.tiles))
        return summary

    def _pieces(self, locator: Locator, most_rows: int) -> Iterator[tuple[_Piece, tuple[Any, ...]]]:
        """Yield each piece, and the arguments of `_route` for it."""
        locators, start = locating(locator, self.ends), 0
        for whole in self.table.chunks():
            for chunk in whole.cut(most_rows):
                ends = [locate(chunk).no_less_certain_than(self.max_uncertainty_m) for locate in locators]
                count, weights = len(chunk.rows), None
                if self.outputs.pages:
                    weights = self.amounts.values[start : start + count] if self.amounts else np.ones(count)
                yield _Piece(chunk, *ends), (*ends, self.outputs.need_shapes, weights)
                start += count


def _route(router: Router, origins: Points, destinations: Points, wants_lines: bool, weights: Floats | None) -> _Routed:
    """Route one piece. Flows are added up only if there are `weights`."""
    starts, ends = snapped(router, origins), snapped(router, destinations)
    lines = None
    if wants_lines:
        import shapely

        legs = router.legs(starts.snaps, ends.snaps)
        lines = np.array([None if leg is None else shapely.linestrings(leg.line()) for leg in legs], object)
    flows = None if weights is None else router.flows(starts.snaps, ends.snaps, weights)
    return _Routed(answers(router, starts, ends), lines, flows)
