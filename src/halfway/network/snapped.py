"""Places with their spots on the streets, and the status that a pair of them earns."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.arrays import Floats, Ints
from halfway.network.points import STATUS_NAMES, Points, Status
from halfway.routing.off_map import off_map_messages
from halfway.routing.router import Router
from halfway.routing.snapping import Snaps
from halfway.tables.cells import joined

_NO_ROUTE = "No road on this map leads from the origin to the destination."


class Snapped(NamedTuple):
    points: Points
    snaps: Snaps

    def take(self, rows: Ints) -> "Snapped":
        return Snapped(self.points.take(rows), self.snaps.take(rows))


def snapped(router: Router, points: Points) -> Snapped:
    snaps = router.snap(points.lat, points.lon, points.street)
    is_off = ~snaps.found & (points.status == Status.OK)
    if is_off.any():
        messages = off_map_messages(router.roads, points.lat[is_off], points.lon[is_off], router.max_snap_m)
        points = points.failed(is_off, Status.OFF_MAP, messages)
    return Snapped(points, snaps)


def outcomes(distance_m: Floats, duration_s: Floats, origins: Points, destinations: Points) -> dict[str, pa.Array]:
    """Return the columns that every table of trips has: for pairs, or row by row for all the cells of a matrix."""
    is_failed = np.isnan(distance_m)
    failed = np.nonzero(is_failed)
    rows, columns = failed[0], failed[-1]
    is_failed = is_failed.ravel()
    status = np.zeros(len(is_failed), np.uint8)
    status[is_failed] = np.maximum(Status.NO_ROUTE, np.maximum(origins.status[rows], destinations.status[columns]))
    message = pa.nulls(len(is_failed), pa.large_string())
    if len(rows):
        first = joined("Origin: ", origins.message).take(rows).cast(pa.large_string())
        second = joined("Destination: ", destinations.message).take(columns).cast(pa.large_string())
        both = pc.binary_join_element_wise(first, second, pa.scalar(" ", pa.large_string()))
        message = pc.replace_with_mask(message, is_failed, pc.coalesce(both, first, second).fill_null(_NO_ROUTE))
    return {
        "distance_m": pa.array(distance_m.ravel(), mask=is_failed),
        "duration_s": pa.array(duration_s.ravel(), mask=is_failed),
        "status": STATUS_NAMES.take(status),
        "message": message,
    }
