"""The nearest facilities of each origin."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import InputError, whole_number
from halfway.network.engine import Engine
from halfway.network.inputs.points import STATUS_NAMES, Points, Status
from halfway.network.inputs.snapped import Snapped
from halfway.network.parallel.workers import in_order, workers_for
from halfway.network.results.matrix import ID_COLUMNS
from halfway.network.results.minutes import checked_minutes
from halfway.routing.planning.nearest import Nearest, NearestSearch
from halfway.routing.router import JobSize, Router
from halfway.routing.snapping.snaps import Snaps
from halfway.search.arcs import NONE
from halfway.support.memory import require_memory
from halfway.tables.cells import nullable

if TYPE_CHECKING:
    import pandas as pd
    from distributed import Client

COLUMN_COUNT = 7
_MOST_RANKS = 100_000
_ROWS_A_PIECE = 500_000  # Of the result.
_BYTES_A_FRAME_ROW = 150


class NearestQuery(NamedTuple):
    """What is asked for each origin."""

    k: int
    within_minutes: float | None
    inbound: bool

    @classmethod
    def checked(cls, k: object, within_minutes: object, inbound: bool) -> "NearestQuery":
        limit, *others = [None] if within_minutes is None else checked_minutes(within_minutes)
        if others:
            raise InputError("The nearest facilities take one limit of time. Give one number of minutes.")
        return cls(whole_number("k, the number of facilities", k, _MOST_RANKS), limit, bool(inbound))


def nearest(
    engine: Engine, origins: Any, facilities: Any, query: NearestQuery, client: "Client | None"
) -> "pd.DataFrame":
    """Return k rows for each origin. The arguments are those of `Network.nearest`."""
    import pandas as pd

    from halfway.network.inputs.facilities import read_both, report_unplaced
    from halfway.tables.write.frames import as_columns

    starts, ends = read_both(engine, origins, facilities, "facilities")
    count = len(starts.ids) * query.k
    remedy = "Ask for fewer, or let `halfway nearest` write them to a file."
    require_memory(count * _BYTES_A_FRAME_ROW, f"A table of {count:,} rows", remedy)
    chosen, batches = [], []
    for points, found in nearest_pieces(engine, starts.places, ends.places.snaps, query, client):
        chosen.append(found.facility.ravel())
        batches.append(pa.record_batch(nearest_columns(found, points, ends.places.points, query, pa.large_string())))
    table, facility, facility_ids = pa.Table.from_batches(batches), np.concatenate(chosen), ends.ids.to_flat_index()
    if (any_missing := bool((facility == NONE).any())) and facility_ids.dtype.kind in "iu":
        facility_ids = facility_ids.astype("Int64")
    ids = {
        ID_COLUMNS[0]: pd.Series(starts.ids.to_flat_index().repeat(query.k), copy=False),
        ID_COLUMNS[1]: facility_ids.array.take(facility, allow_fill=any_missing),
    }
    frame = pd.DataFrame(ids | as_columns(table), copy=False)
    report_unplaced(frame, ends, "facilities")
    return frame


def nearest_pieces(
    engine: Engine, origins: Snapped, facilities: Snaps, query: NearestQuery, client: "Client | None"
) -> Iterator[tuple[Points, Nearest]]:
    """Yield some origins at a time, in order, with their nearest facilities. There is at least one piece."""
    count, height = len(origins.points), max(_ROWS_A_PIECE // query.k, 1)
    search = NearestSearch(facilities, min(query.k, len(facilities)), query.inbound)
    cuts = (np.arange(top, min(top + height, count)) for top in range(0, max(count, 1), height))
    parts = [origins] if count <= height else map(origins.take, cuts)
    with workers_for(engine, client, JobSize()) as workers:
        yield from in_order(workers, _find, ((part.points, (search, part.snaps, query)) for part in parts))


def nearest_columns(
    found: Nearest, origins: Points, facilities: Points, query: NearestQuery, text: pa.DataType
) -> dict[str, pa.Array]:
    """Return the columns after the ids. A rank with no facility has the origin's status, or else `no_route`.

    Give one piece at a time, since the messages of a whole job may come to more than a `string` column's 2 GB.
    """
    is_missing = (found.facility == NONE).ravel()
    origin, rank = np.divmod(np.flatnonzero(is_missing), query.k)
    within = "" if query.within_minutes is None else f" within {query.within_minutes:g} min"
    way = f"leads to the origin{within}" if query.inbound else f"can be reached{within}"
    reasons = pa.array([f"No facility {way}.", f"No further facility {way}."]).take(rank.clip(0, 1))
    worst: int = Status.NO_ROUTE
    if facilities.status.all():
        worst = facilities.status.item(0)
        reasons = pa.repeat(f"No facility can be placed. The first: {facilities.message[0].as_py()}", len(rank))
    status = np.zeros(len(is_missing), np.uint8)
    status[is_missing] = np.where(origins.status[origin], origins.status[origin], worst)
    messages = pc.coalesce(pc.binary_join_element_wise("Origin:", origins.message.take(origin), " "), reasons)
    position = np.zeros(len(status), np.int32)
    position[is_missing] = np.arange(len(rank))
    return {
        "distance_m": nullable(found.distance_m.ravel()),
        "duration_s": nullable(found.duration_s.ravel()),
        "status": STATUS_NAMES.cast(text).take(status),
        "message": messages.cast(text).take(pa.array(position, mask=~is_missing)),
        "rank": pa.array(np.tile(np.arange(1, query.k + 1), len(origins))),
    }


def _find(router: Router, search: NearestSearch, origins: Snaps, query: NearestQuery) -> Nearest:
    """Return k columns, with only the facilities that are within the limit."""
    found = search.find(router, origins)
    if query.within_minutes is None and found.facility.shape[1] == query.k:
        return found
    is_kept = found.duration_s <= 60 * (query.within_minutes or np.inf)
    if is_kept.shape[1] == query.k and router.roads.weight != "length":  # Then those that are too far come last.
        too_far = ~is_kept
        found.facility[too_far], found.distance_m[too_far], found.duration_s[too_far] = NONE, np.nan, np.nan
        return found
    kept, cells = Nearest.empty(len(origins), query.k), (is_kept.nonzero()[0], (is_kept.cumsum(axis=1) - 1)[is_kept])
    kept.put(cells, Nearest._make(column[is_kept] for column in found))
    return kept
