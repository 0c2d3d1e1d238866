"""One trip between two points, with the least work in Python. It is what a loop of single routes runs."""

from typing import Any

import numpy as np

from halfway.routing.legs import Leg, LegSearch
from halfway.routing.snapping.snaps import Snapper, Snaps
from halfway.search.arcs import NONE

Point = tuple[float, float, int]  # Latitude, longitude, and the street as `Snapper.snap` takes it.


class TripSearch:
    """One thread's scratch. Its arrays are read and written through memoryviews, which are quicker for single items.

    `origin` and `destination` are the snaps of the last trip found.
    """

    def __init__(self, snapper: Snapper, max_snap_m: float, legs: LegSearch) -> None:
        lat, lon, street = np.zeros(2), np.zeros(2), np.zeros(2, np.int32)
        snaps = Snaps(np.empty((2, 2), np.int32), np.empty((2, 2)), np.empty((2, 2)))
        self._snap, self._legs = snapper.writing_to(snaps, lat, lon, street, max_snap_m), legs
        self.origin, self.destination = (
            Snaps(snaps.edge[rows], snaps.fraction[rows], snaps.snap_m[rows]) for rows in (slice(0, 1), slice(1, 2))
        )
        self._views: list[Any] = [array.ravel().data for array in (lat, lon, street, snaps.edge, snaps.snap_m)]

    def find(self, origin: Point, destination: Point, solver: str) -> tuple[Leg, float, float] | None:
        """Return the leg and how far each point is from its snap; or None if a snap or a route is lacking."""
        lat, lon, street, edge, snap_m = self._views
        lat[0], lon[0], street[0] = origin
        lat[1], lon[1], street[1] = destination
        self._snap()
        if NONE in (edge[0], edge[2]):
            return None
        leg = self._legs.find(self.origin, self.destination, 0, solver)
        return None if leg is None else (leg, snap_m[0], snap_m[2])
