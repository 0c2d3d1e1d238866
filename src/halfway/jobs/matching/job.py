"""Stream a table of fixes from its file, through the matcher, to the files asked for."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from halfway.jobs.matching.grouping import FIX, LONGEST_TRACE, Buckets, TraceGrouper
from halfway.jobs.matching.pieces import MatchedPiece, MatchRequest, match_piece
from halfway.jobs.matching.results import RouteRows, TracesDrawer
from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import locate, with_ragged_messages
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.matching.columns import fix_columns
from halfway.network.matching.traces import OUTCOME
from halfway.network.parallel.workers import in_order, workers_for
from halfway.network.results.route_files import gpx_track_writer
from halfway.network.scenarios.facts import SourceFacts
from halfway.routing.matching.speeds import EdgeTimes, way_speeds
from halfway.routing.router import JobSize
from halfway.support import progress
from halfway.tables.columns.traces import TraceColumns
from halfway.tables.table import Table
from halfway.tables.times import TimeFormat
from halfway.tables.write.writer import table_writer

if TYPE_CHECKING:
    from distributed import Client

_ROW_OUTCOME = np.dtype([("row", "i8"), ("outcome", OUTCOME)])


@dataclass(frozen=True)
class MatchJob:
    """The work of `halfway match`. The table is read once, and again if its fixes are to be written."""

    table: Table
    columns: TraceColumns
    times: TimeFormat
    accuracy_m: float
    routes: Outputs
    points: Outputs
    speeds: Sequence[Path]

    def run(self, engine: Engine, client: "Client | None" = None) -> RouteRows:
        """Write every output, and return the counts."""
        if self.speeds:
            SourceFacts(engine.source_name, engine.extract).check_way_ids()
        tracks = [path for path in self.routes.paths if path.suffix.lower() == ".gpx"]
        routes = replace(self.routes, paths=[path for path in self.routes.paths if path not in tracks])
        wants_lines = bool(routes.need_shapes or routes.pages or tracks)
        request = MatchRequest(engine.extract.mode, self.accuracy_m, self.times, wants_lines, bool(self.speeds))
        with ExitStack() as stack:
            folder = Path(stack.enter_context(TemporaryDirectory(prefix="halfway-", ignore_cleanup_errors=True)))
            grouper, by_row = self._read(Locator(engine), folder), Buckets(folder, "outcomes", _ROW_OUTCOME)
            rows, drawer, times = (
                RouteRows(engine.router, grouper.ids(), grouper.trace_count),
                TracesDrawer(),
                EdgeTimes.summed(),
            )
            write = stack.enter_context(routes.writing(self.table.dialect))
            track_writers = [stack.enter_context(gpx_track_writer(path)) for path in tracks]
            for fixes, piece, goes_on in _matched(engine, client, grouper, request):
                added, which = rows.add(fixes, piece, goes_on)
                write(added, _as_shapes(piece)[which] if routes.need_shapes else None)
                names = list(rows.part_names(piece, added, which)) if wants_lines else []
                for write_track in track_writers:
                    for name, line in zip(names, piece.lines, strict=True):
                        write_track(name, line)
                if routes.pages:
                    drawer.add(fixes, piece, names)
                if self.points.paths:
                    by_row.add(
                        fixes["row"] // LONGEST_TRACE, np.rec.fromarrays([fixes["row"], piece.outcomes], _ROW_OUTCOME)
                    )
                times = EdgeTimes.summed(times, piece.edge_times)
            if self.points.paths:
                self._write_points(engine, by_row, grouper.row_count)
            if self.speeds:
                self._write_speeds(engine, times)
            if routes.pages:
                routes.save_pages(drawer.to_map(engine.extract, rows, routes.tiles))
        return rows

    def _read(self, locator: Locator, folder: Path) -> TraceGrouper:
        grouper = TraceGrouper(folder)
        with progress.task(f"Reading {self.table.name}", self.table.most_rows) as advance:
            for chunk in self.table.chunks():
                points, time_s = (
                    locate(locator, chunk, self.columns.place),
                    self.columns.seconds(chunk.rows, self.times),
                )
                grouper.add(chunk.rows.select(self.columns.ids), time_s, points.lat, points.lon)
                advance(len(points))
        return grouper

    def _write_points(self, engine: Engine, by_row: Buckets, row_count: int) -> None:
        """Write the table's own rows, in their order, each with what became of it."""
        locator, waiting, bucket = Locator(engine), np.zeros(0, OUTCOME), 0
        with self.points.writing(self.table.dialect) as write, progress.task("Writing the fixes", row_count) as advance:
            for chunk in self.table.chunks():
                while len(waiting) < len(chunk.rows) and bucket * LONGEST_TRACE < row_count:
                    records, bucket = by_row.take(bucket), bucket + 1
                    waiting = np.append(waiting, records["outcome"][np.argsort(records["row"])])
                outcomes, waiting = np.split(waiting, [len(chunk.rows)])
                added = fix_columns(engine.router, outcomes, locate(locator, chunk, self.columns.place))
                shapes = None
                if self.points.need_shapes:
                    import shapely

                    shapes = np.where(np.isnan(outcomes["lat"]), None, shapely.points(outcomes["lon"], outcomes["lat"]))
                write(side_by_side(chunk.rows, with_ragged_messages(added, chunk)), shapes)
                advance(len(outcomes))

    def _write_speeds(self, engine: Engine, times: EdgeTimes) -> None:
        speeds = way_speeds(engine.extract.streets, engine.costs.wait_s, times)
        columns = {
            "osm_id": pa.array(speeds.osm_id),
            "speed_kmh": pa.array(speeds.speed_kmh.round(1)),
            "direction": pa.array(["forward", "backward"]).take(speeds.is_backward.astype(np.int8)),
            "passages": pa.array(speeds.passages.round(1)),
        }
        if len(speeds.osm_id) == 0:
            progress.note(
                "No speeds were observed: that takes a confident route with times, less than 3 minutes apart."
            )
        for path in self.speeds:
            with table_writer(path) as write:
                write(pa.record_batch(columns))


def _matched(
    engine: Engine, client: "Client | None", grouper: TraceGrouper, request: MatchRequest
) -> Iterator[tuple[np.ndarray, MatchedPiece, bool]]:
    """Yield each piece's fixes, its results, and whether its last trace goes on in the next. There is at least one."""

    def pieces() -> Iterator[tuple[tuple[np.ndarray, bool], tuple[Any, ...]]]:
        ordered = (fixes[np.argsort(fixes["trace"], kind="stable")] for fixes in grouper.pieces())
        nothing = [np.zeros(0, FIX)] * (1 if grouper.row_count else 2)
        for fixes, following in pairwise(chain(ordered, nothing)):
            yield (fixes, bool(len(following) and following["trace"][0] == fixes["trace"][-1])), (fixes, request)

    with workers_for(engine, client, JobSize()) as workers, progress.task("Matching", grouper.row_count) as advance:
        for (fixes, goes_on), piece in in_order(workers, match_piece, pieces()):
            yield fixes, piece, goes_on
            advance(len(fixes))


def _as_shapes(piece: MatchedPiece) -> np.ndarray:
    """Return a LineString for each part, and then None."""
    import shapely

    return np.array([*map(shapely.linestrings, piece.lines), None], object)
