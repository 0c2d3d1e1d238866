"""Every origin to every destination."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.snapped import both_snapped, outcomes
from halfway.network.parallel.workers import in_order, workers_for
from halfway.routing.router import JobSize, Router
from halfway.routing.snapping.snaps import Snaps
from halfway.support.arrays import Floats
from halfway.support.memory import memory_bytes

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

    from halfway.network.inputs.arguments import Given


ID_COLUMNS = ("origin_id", "destination_id")
_CELLS_A_BLOCK = 4_000_000
_MOST_CELLS_IN_ONE_GO = 25_000_000  # Each block repeats the work on the destinations, but bounds the working memory.
_LEAST_BLOCKS_ON_A_CLUSTER = 8
_BYTES_A_CELL = 16
_BYTES_A_FRAME_ROW = 100
_USABLE_MEMORY = 0.8


@dataclass(frozen=True, eq=False, repr=False)
class Matrix:
    """The trips from every origin (a row) to every destination (a column).

    Attributes:
        distance_m: Metres, with NaN where there is no route or a place could not be used.
        duration_s: Seconds, with NaN in the same cells.
    """

    distance_m: Floats
    duration_s: Floats
    _origins: "Given"
    _destinations: "Given"

    def __repr__(self) -> str:
        rows, columns = self.distance_m.shape
        return f"<Matrix of {rows:,} x {columns:,} trips, {np.isnan(self.distance_m).sum():,} without an answer>"

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each trip: `origin_id`, `destination_id`, `distance_m`, `duration_s`, `status`, `message`.

        The ids come from the index of the places if they were a pandas object, and else count from 0.
        """
        rows, columns = self.distance_m.shape
        _check_fits(rows, columns, _BYTES_A_FRAME_ROW)
        trips = outcomes(self.distance_m, self.duration_s, self._origins.points, self._destinations.points)
        frame = pa.table(trips).to_pandas()
        frame.insert(0, ID_COLUMNS[0], _ids(self._origins).repeat(columns))
        frame.insert(1, ID_COLUMNS[1], _ids(self._destinations).take(np.tile(np.arange(columns), rows)))
        return frame


def matrix(engine: Engine, origins: Any, destinations: Any, *, client: "Client | None" = None) -> Matrix:
    from halfway.network.inputs.arguments import read_places

    locator = Locator(engine)
    starts = read_places(locator, origins, "origin")
    ends = starts if destinations is origins else read_places(locator, destinations, "destination")
    shape = len(starts.points), len(ends.points)
    _check_fits(*shape, _BYTES_A_CELL)
    (start_points, start_snaps), (end_points, end_snaps) = both_snapped(engine.router, starts.points, ends.points)
    if client is None and shape[0] * shape[1] <= _MOST_CELLS_IN_ONE_GO:
        distance_m, duration_s = engine.router.matrix(start_snaps, end_snaps)
    else:
        distance_m, duration_s = np.empty(shape), np.empty(shape)
        for rows, block in blocks(engine, start_snaps, end_snaps, client):
            distance_m[rows], duration_s[rows] = block
    return Matrix(distance_m, duration_s, starts._replace(points=start_points), ends._replace(points=end_points))


def blocks(
    engine: Engine, origins: Snaps, destinations: Snaps, client: "Client | None"
) -> Iterator[tuple[slice, tuple[Floats, Floats]]]:
    """Yield some rows at a time, with their distances and durations."""
    height = _CELLS_A_BLOCK // max(len(destinations), 1)
    height = max(1, height if client is None else min(height, len(origins) // _LEAST_BLOCKS_ON_A_CLUSTER))
    cuts = (slice(row, min(row + height, len(origins))) for row in range(0, len(origins), height))
    with workers_for(engine, client, JobSize(rows=len(origins), columns=len(destinations))) as workers:
        yield from in_order(workers, Router.matrix, ((rows, (origins.take(rows), destinations)) for rows in cuts))


def _ids(given: "Given") -> "pd.Index":
    import pandas as pd

    return pd.RangeIndex(len(given.points)) if given.labels is None else given.labels.to_flat_index()


def _check_fits(rows: int, columns: int, bytes_a_cell: int) -> None:
    needed, usable = rows * columns * bytes_a_cell, _USABLE_MEMORY * memory_bytes()
    if needed > usable:
        raise InputError(
            f"{rows:,} x {columns:,} trips need {needed / 1e9:,.1f} GB, "
            f"and this machine can spare {usable / 1e9:,.1f} GB. "
            "Ask for fewer origins at a time, or let `halfway matrix` write them to a file, block by block."
        )
