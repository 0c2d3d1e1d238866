"""Stream a table of trips from its file, through the router, to the files asked for."""

from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import repeat, tee
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa

from halfway.jobs.comparison import COMPARISON_COLUMNS, BaseTrips, ChangeSummary, route_on_base, with_comparison
from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import with_ragged_messages
from halfway.jobs.summary import JobSummary
from halfway.jobs.trip_ends import TripEnd, locating
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import both_snapped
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
    amounts: Floats | None


class _Routed(NamedTuple):
    """What a worker returns for one chunk."""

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

    def run(self, engine: Engine, client: "Client | None" = None, base: Engine | None = None) -> JobSummary:
        """Write every output. With a `base`, each trip is routed on that too, and compared."""
        step = _ROWS_WITH_PATHS if self.outputs.need_shapes or self.outputs.pages else CHUNK_ROWS
        # Given a job whole, the router sees best what it repays: many trips to one place need no index.
        size = JobSize(pairs=self.table.most_rows if self.table.most_rows > step else 0)
        amount = self.table.names[self.amounts.column].strip() if self.amounts else ""
        summary, changes, drawer = JobSummary("row"), ChangeSummary(amount), None
        if self.outputs.pages:
            from halfway.jobs.drawing import ComparisonDrawer, TripsDrawer

            used = {*self.ends[0].used(), *self.ends[1].used(), *([self.amounts.column] if self.amounts else [])}
            parts = engine, self.table, used, amount
            drawer = TripsDrawer(*parts) if base is None else ComparisonDrawer(*parts, changes)
        last_columns = _COLUMNS_AFTER_GEOMETRY + (0 if base is None else len(COMPARISON_COLUMNS))
        with ExitStack() as stack:
            write = stack.enter_context(self.outputs.writing(self.table.dialect, last_columns))
            workers = stack.enter_context(workers_for(engine, client, size))
            pieces = self._pieces(Locator(engine), step)
            on_base: Iterator[BaseTrips | None] = repeat(None)
            if base is not None:
                pieces, again = tee(pieces)
                base_workers = stack.enter_context(workers_for(base, client, size))
                on_base = (trips for _, trips in in_order(base_workers, route_on_base, _without_lines(again)))
            advance = stack.enter_context(progress.task("Routing", self.table.most_rows))
            for (piece, routed), before in zip(in_order(workers, _route, pieces), on_base, strict=False):
                chunk, ends, flows = piece.chunk, (piece.origins, piece.destinations), routed.flows
                added = with_ragged_messages(routed.answers, chunk)
                if before is not None:
                    added = with_comparison(added, before.trips)
                    changes.add(added, before.trips, piece.amounts)
                    flows = None if flows is None or before.flows is None else flows - before.flows
                write(side_by_side(chunk.rows, added), routed.lines)
                if drawer and flows is not None:
                    drawer.add(chunk.rows, ends, added, flows)
                summary.add(added, *ends)
                advance(len(added))
            if drawer:
                self.outputs.save_pages(drawer.to_map(self.outputs.tiles))
        summary.conclusions += [] if base is None else changes.in_words()
        return summary

    def _pieces(self, locator: Locator, most_rows: int) -> Iterator[tuple[_Piece, tuple[Any, ...]]]:
        """Yield each piece, and the arguments of `_route` for it."""
        locators, start = locating(locator, self.ends), 0
        for whole in self.table.chunks():
            for chunk in whole.cut(most_rows):
                ends = [locate(chunk).no_less_certain_than(self.max_uncertainty_m) for locate in locators]
                count, weights = len(chunk.rows), None
                amounts = self.amounts.values[start : start + count] if self.amounts else None
                if self.outputs.pages:
                    weights = np.ones(count) if amounts is None else amounts
                yield _Piece(chunk, ends[0], ends[1], amounts), (*ends, self.outputs.need_shapes, weights)
                start += count


def _without_lines(pieces: Iterator[tuple[_Piece, tuple[Any, ...]]]) -> Iterator[tuple[None, tuple[Any, ...]]]:
    """Yield the arguments of `route_on_base` for each piece."""
    return ((None, (origins, destinations, weights)) for _, (origins, destinations, _, weights) in pieces)


def _route(router: Router, origins: Points, destinations: Points, wants_lines: bool, weights: Floats | None) -> _Routed:
    """Route one piece. Flows are added up only if there are `weights`."""
    starts, ends = both_snapped(router, origins, destinations)
    lines = None
    if wants_lines:
        import shapely

        legs = router.legs(starts.snaps, ends.snaps)
        lines = np.array([None if leg is None else shapely.linestrings(leg.line()) for leg in legs], object)
    flows = None if weights is None else router.flows(starts.snaps, ends.snaps, weights)
    return _Routed(answers(router, starts, ends), lines, flows)
