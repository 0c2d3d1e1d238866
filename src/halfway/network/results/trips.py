"""Many trips at once: each origin to the destination in the same row."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import Snapped, both_snapped, outcomes
from halfway.network.parallel.workers import in_order, workers_for
from halfway.routing.router import JobSize, Router
from halfway.tables.cells import nullable

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

    from halfway.network.inputs.arguments import Given


ANSWER_COLUMN_COUNT = 12
_ROWS_A_PIECE = 1_000_000  # Bounds the working memory, and the wait after Ctrl-C.
_ROWS_A_PIECE_ON_A_CLUSTER = 50_000


def route_many(engine: Engine, origins: Any, destinations: Any, *, client: "Client | None" = None) -> "pd.DataFrame":
    """Return a row for each pair of places. The arguments are those of `Network.route_many`."""
    from halfway.network.inputs.arguments import read_places
    from halfway.tables.write.frames import as_frame

    locator = Locator(engine)
    starts, ends = read_places(locator, origins, "origin"), read_places(locator, destinations, "destination")
    count = _pair_count(starts, ends)
    step = _ROWS_A_PIECE if client is None else _ROWS_A_PIECE_ON_A_CLUSTER
    if client is None and count <= step:
        parts = [_route_piece(engine.router, starts.points, ends.points)]
    else:
        cuts = (np.arange(row, min(row + step, count)) for row in range(0, max(count, 1), step))
        pieces = ((None, (_piece_of(starts.points, rows), _piece_of(ends.points, rows))) for rows in cuts)
        with workers_for(engine, client, JobSize(pairs=count)) as workers:
            parts = [part for _, part in in_order(workers, _route_piece, pieces)]
    frame = as_frame(pa.Table.from_batches(parts))
    for given in (ends, starts):
        if given.labels is not None and len(given.labels) == count:
            frame.index = given.labels
    return frame


def answers(router: Router, origins: Snapped, destinations: Snapped) -> pa.RecordBatch:
    """Return the columns of `route_many`, which are also those that `halfway batch` adds."""
    trips = router.pairs(origins.snaps, destinations.snaps)
    columns = outcomes(trips.distance_m, trips.duration_s, origins.points, destinations.points)
    for side, points, snap_m in (
        ("origin", origins.points, trips.origin_snap_m),
        ("destination", destinations.points, trips.destination_snap_m),
    ):
        columns[f"{side}_match"] = points.match
        columns[f"{side}_precision"] = points.precision
        columns[f"{side}_snap_m"] = nullable(snap_m)
    for side, points in (("origin", origins.points), ("destination", destinations.points)):
        columns[f"{side}_uncertainty_m"] = nullable(points.uncertainty_m)
    return pa.record_batch(columns)


def _route_piece(router: Router, origins: Points, destinations: Points) -> pa.RecordBatch:
    starts, ends = both_snapped(router, origins, destinations)
    if len(origins) == 1:
        starts = starts.take(np.zeros(len(destinations), np.int32))
    elif len(destinations) == 1:
        ends = ends.take(np.zeros(len(origins), np.int32))
    return answers(router, starts, ends)


def _piece_of(points: Points, rows: np.ndarray) -> Points:
    return points if len(points) == 1 else points.take(rows)


def _pair_count(starts: "Given", ends: "Given") -> int:
    origins, destinations = len(starts.points), len(ends.points)
    if origins != destinations and 1 not in (origins, destinations):
        raise InputError(
            f"There are {origins:,} origins and {destinations:,} destinations. Give as many of one as of the other, "
            "or a single one; for every origin to every destination, use matrix."
        )
    return destinations if origins == 1 else origins
