"""Gather a job's matched pieces into its rows of routes, its summary and its page."""

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.jobs.matching.pieces import MatchedPiece
from halfway.jobs.outputs import side_by_side
from halfway.jobs.summary import JobSummary, count_statuses
from halfway.model.extract import Extract
from halfway.network.inputs.coordinates import at_coordinates
from halfway.network.matching.columns import FIX_STATUS_NAMES, fix_columns
from halfway.routing.matching.model import FixStatus
from halfway.routing.router import Router
from halfway.search.arcs import NONE
from halfway.support import geo, progress
from halfway.support.arrays import Int64s
from halfway.tables.cells import as_text, joined

if TYPE_CHECKING:
    from halfway.maps.pages.traces import DrawnPart


class RouteRows:
    """Makes a row for each part of a trace, and one for each trace that has none. It takes the pieces in order."""

    def __init__(self, router: Router, ids: pa.RecordBatch, trace_count: int) -> None:
        self._router, self._ids = router, ids
        self._part_counts = np.zeros(trace_count, np.int32)
        self.summary, self.fix_counts, self.distance_m = JobSummary("trace"), Counter[str](), 0.0

    @property
    def part_count(self) -> int:
        return int(self._part_counts.sum())

    def add(self, fixes: np.ndarray, piece: MatchedPiece, last_trace_goes_on: bool) -> tuple[pa.RecordBatch, Int64s]:
        """Return the rows, and for each which of the piece's parts it is, or NONE. Renumber the outcomes' parts."""
        outcomes, earlier = piece.outcomes, self._part_counts
        outcomes["part"] += np.where(outcomes["part"] == NONE, 0, earlier[fixes["trace"]])
        number = np.arange(len(piece.trace)) - np.searchsorted(piece.trace, piece.trace) + earlier[piece.trace]
        np.add.at(self._part_counts, piece.trace, 1)
        ended = np.unique(fixes["trace"])[: -1 if last_trace_goes_on else None]
        failed = ended[self._part_counts[ended] == 0]
        status, message = self._failures(fixes, outcomes, failed)

        trace = np.append(piece.trace, failed)
        order = np.argsort(trace, kind="stable")
        which = np.where(order < len(piece.trace), order, NONE)
        parts = piece.parts.add_column(0, "part", pa.array(number)).take(pa.array(which, mask=which == NONE))
        failure = pa.array(order - len(piece.trace), mask=which != NONE)
        parts = parts.append_column("status", status.take(failure).fill_null("ok"))
        parts = parts.append_column("message", message.take(failure))
        for name, text, name_of_trace in zip(status.to_pylist(), message.to_pylist(), self.names(failed), strict=True):
            if not self.summary.counts[name]:
                progress.note(f"{name_of_trace} is the first {name}. {text}")
            self.summary.counts[name] += 1
        self.summary.counts["ok"] += len(ended) - len(failed)
        self.fix_counts += count_statuses(FIX_STATUS_NAMES.take(outcomes["status"].copy()))
        self.distance_m += pc.sum(piece.parts["distance_m"], min_count=0).as_py()
        return side_by_side(self._ids.take(trace[order]), parts) if self._ids.num_columns else parts, which

    def names(self, trace: Int64s) -> list[str]:
        """Return what pages and messages call these traces."""
        if not self._ids.num_columns:
            return ["The trace"] * len(trace)
        names: list[str] = joined("Trace", *map(as_text, self._ids.take(trace).columns), separator=" ").to_pylist()
        return names

    def part_names(self, piece: MatchedPiece, rows: pa.RecordBatch, which: Int64s) -> Iterator[str]:
        """Yield a name for each of a piece's parts, given what `add` returned for it."""
        numbers = rows.column(self._ids.num_columns).filter(which != NONE).to_pylist()
        for name, number, count in zip(self.names(piece.trace), numbers, self._part_counts[piece.trace], strict=True):
            yield f"{name}, part {number}" if count > 1 else name

    def fixes_in_words(self) -> str:
        """Return `3 routes, 12.5 km. 200 fixes: 198 ok, 2 outlier`."""
        counts = ", ".join(
            f"{self.fix_counts[name]:,} {name}" for name in FIX_STATUS_NAMES.to_pylist() if self.fix_counts[name]
        )
        routes = f"{self.part_count:,} route{'s' * (self.part_count != 1)}, {geo.in_words_m(self.distance_m)}"
        return f"{routes}. {self.fix_counts.total():,} fixes: {counts}" if counts else routes

    def _failures(self, fixes: np.ndarray, outcomes: np.ndarray, failed: Int64s) -> tuple[pa.Array, pa.Array]:
        """Return the status and the message of each trace: those of its fix that came nearest to being matched."""
        rows = np.flatnonzero(np.isin(fixes["trace"], failed))
        rows = rows[np.lexsort((outcomes["status"][rows], fixes["trace"][rows]))]
        rows = rows[np.searchsorted(fixes["trace"][rows], failed)]
        columns = fix_columns(self._router, outcomes[rows], at_coordinates(fixes["lat"][rows], fixes["lon"][rows]))
        status = outcomes["status"][rows]
        message = pc.if_else(status == FixStatus.NO_ROUTE, _NO_ROUTE, columns["message"])
        return columns["status"], pc.if_else(status == FixStatus.BAD_INPUT, _NO_FIX, message)


_NO_ROUTE = "No two of its fixes can be joined by a route that this mode may take."
_NO_FIX = "None of its rows has a position that can be read."


class TracesDrawer:
    """Keeps the first routes and fixes of a job for its page."""

    def __init__(self) -> None:
        self._parts: list[DrawnPart] = []
        self._fixes: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, fixes: np.ndarray, piece: MatchedPiece, part_names: list[str]) -> None:
        from halfway.maps.pages.traces import MOST_FIXES, MOST_PARTS
        from halfway.network.matching.drawing import drawn_parts

        self._parts += drawn_parts(part_names, piece.parts, piece.lines)[: MOST_PARTS - len(self._parts)]
        room = MOST_FIXES - sum(len(kept) for kept, _ in self._fixes)
        self._fixes.append((fixes[:room].copy(), piece.outcomes[:room].copy()))

    def to_map(self, extract: Extract, rows: RouteRows, tiles: str | None) -> Any:
        from halfway.maps.pages.traces import traces_map
        from halfway.network.matching.drawing import drawn_fixes

        fixes, outcomes = map(np.concatenate, zip(*self._fixes, strict=True))
        names = [f"{name}, row {row + 1:,}" for name, row in zip(rows.names(fixes["trace"]), fixes["row"], strict=True)]
        drawn = drawn_fixes(names, fixes["lat"], fixes["lon"], outcomes)
        return traces_map(extract, self._parts, drawn, (rows.part_count, rows.distance_m, rows.fix_counts), tiles=tiles)
