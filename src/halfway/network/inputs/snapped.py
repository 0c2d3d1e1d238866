"""Places with their snaps on the streets, and the status of a trip between two of them."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.network.inputs.points import STATUS_NAMES, Points, Status
from halfway.routing.off_map import off_map_messages
from halfway.routing.router import Router
from halfway.routing.snapping.snaps import Snaps
from halfway.support.arrays import Floats, Ints
from halfway.tables.cells import nullable, repeated

_TEXT = pa.large_string()  # The messages of a matrix may come to more than 2 GB.
_NO_ROUTE = "No road on this map leads from the origin to the destination."


class Snapped(NamedTuple):
    """Points, and where each joins the streets."""

    points: Points
    snaps: Snaps

    def take(self, rows: Ints) -> "Snapped":
        return Snapped(self.points.take(rows), self.snaps.take(rows))


def snapped(router: Router, points: Points) -> Snapped:
    """Snap the points that have not failed. Those too far from every road get the status OFF_MAP."""
    return _with_off_map(router, points, router.snap(_usable_lat(points), points.lon, points.street))


def both_snapped(router: Router, origins: Points, destinations: Points) -> tuple[Snapped, Snapped]:
    """Snap two sets of points in one pass over the map, which is a tenth quicker than two."""
    if origins is destinations:
        return (found := snapped(router, origins)), found
    columns = ((_usable_lat(points), points.lon, points.street) for points in (origins, destinations))
    snaps = router.snap(*map(np.concatenate, zip(*columns, strict=True)))
    starts, ends = snaps.take(slice(len(origins))), snaps.take(slice(len(origins), None))
    return _with_off_map(router, origins, starts), _with_off_map(router, destinations, ends)


def _usable_lat(points: Points) -> Floats:
    return np.where(points.status == Status.OK, points.lat, np.nan) if points.status.any() else points.lat


def _with_off_map(router: Router, points: Points, snaps: Snaps) -> Snapped:
    is_off = ~snaps.found & (points.status == Status.OK)
    if is_off.any():
        messages = off_map_messages(router.snapper, points.lat[is_off], points.lon[is_off], router.max_snap_m)
        points = points.failed(is_off, Status.OFF_MAP, messages)
    return Snapped(points, snaps)


def statuses(distance_m: Floats, origins: Points, destinations: Points) -> pa.Array:
    """Return the status of each pair, or row by row of all the cells of a matrix."""
    if not (np.isnan(distance_m).any() or origins.status.any() or destinations.status.any()):
        return repeated("ok", distance_m.size)
    of_origins = origins.status if distance_m.ndim == 1 else origins.status[:, np.newaxis]
    of_route = np.where(np.isnan(distance_m), np.uint8(Status.NO_ROUTE), np.uint8(Status.OK))
    return STATUS_NAMES.take(np.maximum(np.maximum(of_origins, destinations.status), of_route).ravel())


def outcomes(distance_m: Floats, duration_s: Floats, origins: Points, destinations: Points) -> dict[str, pa.Array]:
    """Return the columns that every table of trips has: for pairs, or row by row for all the cells of a matrix."""
    is_failed = np.isnan(distance_m)
    failed = np.nonzero(is_failed)
    rows, columns = failed[0], failed[-1]
    is_failed = is_failed.ravel()
    message = pa.nulls(len(is_failed), _TEXT)
    if len(rows):
        first = _spaced("Origin:", origins.message.cast(_TEXT).take(rows))
        second = _spaced("Destination:", destinations.message.cast(_TEXT).take(columns))
        both = _spaced(first, second)
        message = pc.replace_with_mask(message, is_failed, pc.coalesce(both, first, second).fill_null(_NO_ROUTE))
    return {
        "distance_m": nullable(distance_m.ravel()),
        "duration_s": nullable(duration_s.ravel()),
        "status": statuses(distance_m, origins, destinations),
        "message": message,
    }


def _spaced(first: pa.Array | str, second: pa.Array) -> pa.Array:
    first = pa.scalar(first, _TEXT) if isinstance(first, str) else first
    return pc.binary_join_element_wise(first, second, pa.scalar(" ", _TEXT))
