"""Match one piece of a job, on all the cores of this machine or of a worker."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from halfway.network.matching.columns import part_columns, part_lines
from halfway.network.matching.traces import match_rows
from halfway.routing.matching.speeds import EdgeTimes, edge_times
from halfway.routing.router import Router
from halfway.support.arrays import Floats, Int64s
from halfway.support.threads import WorkerPool, spans
from halfway.tables.times import TimeFormat

_FIXES_WORTH_A_THREAD = 2000


class MatchRequest(NamedTuple):
    """What is the same for every piece of a job."""

    mode: str
    accuracy_m: float
    times: TimeFormat
    wants_lines: bool
    wants_speeds: bool


class MatchedPiece(NamedTuple):
    """The results of some consecutive traces."""

    outcomes: np.ndarray  # By fix, in the order given. Its parts count from 0 in each piece.
    trace: Int64s  # By part, as are the next two.
    parts: pa.RecordBatch
    lines: list[Floats]  # Empty unless they are wanted.
    edge_times: EdgeTimes


def match_piece(router: Router, fixes: np.ndarray, request: MatchRequest) -> MatchedPiece:
    """Match fixes of the type FIX, which are in order of their traces."""
    trace = fixes["trace"]

    def work(start: int, stop: int) -> MatchedPiece:
        own = fixes[start:stop]
        first = int(own["trace"][0]) if len(own) else 0
        rows = match_rows(
            router, request.mode, own["trace"] - first, own["lat"], own["lon"], own["time_s"], request.accuracy_m
        )
        lines = part_lines(rows.matched) if request.wants_lines else []
        times = edge_times(rows.matched) if request.wants_speeds else EdgeTimes.summed()
        parts = part_columns(router.streets, rows.matched, request.times)
        return MatchedPiece(rows.outcomes, rows.trace + first, parts, lines, times)

    starts = [start for start, _ in spans(len(fixes), _FIXES_WORTH_A_THREAD, per_core=4)[1:]]
    cuts = sorted({0, *np.searchsorted(trace, trace[starts]).tolist()})
    with WorkerPool() as pool:
        done = pool.each(work, list(zip(cuts, [*cuts[1:], len(fixes)], strict=True)))
    return MatchedPiece(
        np.concatenate([part.outcomes for part in done]),
        np.concatenate([part.trace for part in done]),
        pa.concat_batches([part.parts for part in done]),
        [line for part in done for line in part.lines],
        EdgeTimes.summed(*(part.edge_times for part in done)),
    )
