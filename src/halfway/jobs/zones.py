"""Hand a whole table of places to a map."""

from collections import Counter

import numpy as np

from halfway.jobs.places import PlaceTable
from halfway.jobs.summary import count_statuses
from halfway.maps.failures import MOST_FAILURES, Failure
from halfway.maps.pages.zones import MOST_ZONES, Zones
from halfway.network.inputs.points import STATUS_NAMES, Points
from halfway.support.arrays import Int64s


def zones_of(table: PlaceTable, points: Points, *, every: bool = False) -> tuple[Zones, Int64s]:
    """Return an even sample of the placed rows that a page can hold, and their positions among the placed rows.

    With `every`, return all rows, with NaN for the position of one that is not placed.
    """
    placed = np.arange(len(points)) if every else np.flatnonzero(points.status == 0)
    sample = np.arange(len(placed))
    if len(placed) > MOST_ZONES and not every:
        sample = np.sort(np.random.default_rng(0).choice(sample, MOST_ZONES, replace=False))
    rows = placed[sample]
    some = points.take(rows)
    lon_lat = np.where(some.status[:, None] == 0, np.column_stack([some.lon, some.lat]), np.nan)
    return Zones(table.names(rows), lon_lat, table.shapes(rows, some)), sample


def failures_of(*tables: tuple[PlaceTable, Points]) -> tuple[Counter[str], list[Failure]]:
    """Return how many of the tables' places have failed with each status, and the first of them."""
    counts: Counter[str] = Counter()
    failures = []
    for table, points in {id(table): (table, points) for table, points in tables}.values():
        rows = np.flatnonzero(points.status)
        counts += count_statuses(STATUS_NAMES.take(points.status[rows]))
        for row, name in zip(rows[:MOST_FAILURES].tolist(), table.names(rows[:MOST_FAILURES]), strict=True):
            texts = STATUS_NAMES[points.status.item(row)].as_py(), points.message[row].as_py()
            title = f"{table.table.name}, {name}" if len(tables) > 1 else name
            failures.append(Failure(title, *texts, [(points.lon.item(row), points.lat.item(row))]))
    return counts, failures
