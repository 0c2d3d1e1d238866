"""How many opportunities lie within some times of each origin."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.network.engine import Engine
from halfway.network.inputs.points import STATUS_NAMES, Points, Status
from halfway.network.inputs.snapped import Snapped
from halfway.network.parallel.workers import in_order, workers_for
from halfway.network.results.minutes import checked_minutes
from halfway.routing.planning.access import blocks_in_reach, sums_within
from halfway.routing.router import JobSize
from halfway.routing.snapping.snaps import Snaps
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.tables.cells import nullable

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client


def access(
    engine: Engine, origins: Any, opportunities: Any, minutes: Any, amounts: Any, client: "Client | None"
) -> "pd.DataFrame":
    """Return a row for each origin. The arguments are those of `Network.access`."""
    from halfway.network.inputs.facilities import read_both, report_unplaced
    from halfway.tables.write.frames import as_frame

    limits = checked_minutes(minutes)
    starts, ends = read_both(engine, origins, opportunities, "opportunities")
    weights = _checked_amounts(amounts, opportunities, ends.ids)
    sums = access_sums(engine, starts.places.snaps, ends.places.snaps, weights, limits, client)
    frame = as_frame(pa.table(access_columns(sums, starts.places.points, ends.places, limits)))
    frame.index = starts.ids
    report_unplaced(frame, ends, "opportunities")
    return frame


def access_sums(
    engine: Engine,
    origins: Snaps,
    opportunities: Snaps,
    amounts: Floats,
    minutes: Sequence[float],
    client: "Client | None",
) -> Floats:
    """Return a row for each origin and a column for each of the ascending times; NaN where there is no answer."""
    sums, limits_s = np.full((len(origins), len(minutes)), np.nan), 60 * np.array(minutes, np.float64)
    if not opportunities.found.any():
        return sums
    opportunities, amounts = opportunities.take(amounts > 0), amounts[amounts > 0]
    pieces = (
        (rows, (origins.take(rows), opportunities.take(columns), amounts[columns], limits_s))
        for rows, columns in blocks_in_reach(engine.router, origins, opportunities, limits_s[-1])
    )
    with (
        workers_for(engine, client, JobSize()) as workers,
        progress.task("Routing", int(origins.found.sum())) as advance,
    ):
        for rows, block in in_order(workers, sums_within, pieces):
            sums[rows] = block
            advance(len(rows))
    return sums


def access_columns(
    sums: Floats, origins: Points, opportunities: Snapped, minutes: Sequence[float]
) -> dict[str, pa.Array]:
    """Return `within_15` and its like, `status` and `message`."""
    if not opportunities.snaps.found.any():
        status, message = Status(opportunities.points.status.item(0)), opportunities.points.message[0].as_py()
        origins = origins.failed(origins.status == 0, status, f"No opportunity can be placed. The first: {message}")
    within = {f"within_{limit}": nullable(np.array(column)) for limit, column in zip(minutes, sums.T, strict=True)}
    return within | {"status": STATUS_NAMES.take(origins.status), "message": origins.message}


def _checked_amounts(amounts: Any, opportunities: Any, ids: "pd.Index") -> Floats:
    """Return what each opportunity counts for. A missing amount is 0, as an empty cell of a table is."""
    import pandas as pd

    if amounts is None:
        return np.ones(len(ids))
    if isinstance(amounts, str):
        if amounts not in getattr(opportunities, "columns", ()):
            raise InputError(f"The opportunities have no column {amounts!r}. Name one, or give the amounts themselves.")
        amounts = opportunities[amounts]
    if isinstance(amounts, pd.Series) and hasattr(opportunities, "iloc") and not amounts.index.equals(ids):
        is_aligned = amounts.index.is_unique and ids.isin(amounts.index).all()
        amounts = amounts.reindex(ids) if is_aligned else amounts
    try:
        numbers: Floats = pd.Series(amounts).astype("Float64").to_numpy(np.float64, na_value=0.0)
    except (TypeError, ValueError):
        raise InputError("The amounts are not numbers. Give one for each opportunity, or a column's name.") from None
    if len(numbers) != len(ids):
        raise InputError(f"There are {len(numbers):,} amounts for {len(ids):,} opportunities. Give one for each.")
    numbers = np.where(np.isnan(numbers), 0.0, numbers)
    for row in np.flatnonzero(~np.isfinite(numbers) | (numbers < 0))[:1]:
        raise InputError(f"The amount at position {row} is {numbers[row]:g}. An amount is a number, 0 or more.")
    return numbers
