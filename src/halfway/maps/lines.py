"""Many lines in two arrays, thinned to a budget and packed for a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from halfway.model.streets import Streets
from halfway.support.arrays import Floats, Int64s, Ints, offsets, row_of_each, take_rows
from halfway.support.geo import wrap

Shapes = NDArray[np.object_]  # Of shapely geometries.

UNIT_DEG = 5e-6  # A page's coordinates are multiples of this: about half a metre.


@dataclass(frozen=True, eq=False)
class MapLines:
    """Lines to draw. Line i is `points[first[i] : first[i + 1]]`."""

    first: Int64s
    points: Floats  # (points, 2) Longitude and latitude.

    @classmethod
    def of(cls, *lines: ArrayLike) -> Self:
        """Return these lines, each a sequence of (lon, lat)."""
        arrays = [np.asarray(line, np.float64).reshape(-1, 2) for line in lines]
        sizes = np.array([len(array) for array in arrays], np.int64)
        return cls(offsets(sizes), np.concatenate([np.zeros((0, 2)), *arrays]))

    @classmethod
    def of_points(cls, points: Floats) -> Self:
        """Return a line of one point for each (lon, lat)."""
        return cls(np.arange(len(points) + 1), points)

    @classmethod
    def between(cls, starts: Floats, ends: Floats) -> Self:
        """Return a straight line from each start to its end."""
        return cls(2 * np.arange(len(starts) + 1), np.hstack([starts, ends]).reshape(-1, 2))

    @classmethod
    def of_edges(cls, streets: Streets, edges: Ints) -> Self:
        """Return the shapes of these edges, unbroken at longitude 180."""
        first, points = take_rows(streets.first_point, edges)
        lat, lon = streets.lat_lon(points)
        return cls(first, np.column_stack([wrap(lon, streets.centre_lon), lat]))

    @classmethod
    def of_shapes(cls, shapes: Shapes | Sequence[Any]) -> Self:
        """Return shapely's lines or rings."""
        return cls(offsets(shapely.get_num_coordinates(shapes)), shapely.get_coordinates(shapes))

    def __len__(self) -> int:
        return len(self.first) - 1

    def take(self, rows: Ints) -> Self:
        first, points = take_rows(self.first, rows)
        return type(self)(first, self.points[points])

    def shapes(self) -> Shapes:
        """Return shapely's lines. Each needs two points or more."""
        lines: Shapes = shapely.linestrings(self.points, indices=row_of_each(self.first))
        return lines

    def simplified(self, most_points: int) -> Self:
        """Return the same lines with as much detail as fits. Each keeps its two ends, whatever the budget."""
        shapes, sizes, tolerance = self.shapes(), np.diff(self.first), UNIT_DEG
        while tolerance == UNIT_DEG or (sizes.sum() > most_points and tolerance < 1):
            bent = sizes > 2
            shapes[bent] = shapely.simplify(shapes[bent], tolerance, preserve_topology=False)
            sizes, tolerance = shapely.get_num_coordinates(shapes), 2 * tolerance
        return self.of_shapes(shapes)

    def packed(self, centre: float, unit_deg: float = UNIT_DEG) -> dict[str, Any]:
        """Return JSON values in which each point is the move from the one before, since small numbers are short."""
        units = np.rint(unwrapped(self.points, centre) / unit_deg).astype(np.int64)
        moves = np.diff(units, axis=0, prepend=0)
        return {"unit": unit_deg, "sizes": np.diff(self.first).tolist(), "moves": moves.ravel().tolist()}


def unwrapped(points: Floats, centre: float) -> Floats:
    """Return (lon, lat) points with each longitude within 180 degrees of `centre`."""
    return np.column_stack([wrap(points[:, 0], centre), points[:, 1]])


def within_budget(first: Ints, wanted: Ints, most_points: int, ends_kept: Floats | float = 2.0) -> Ints:
    """Return as many of the `wanted` lines, from the first on, as can be simplified to the budget and look right.

    A line keeps its two ends, or fewer on average if it is to be joined to others: `ends_kept`, for all or for each.
    """
    # Of the points between the ends, a third keep a line's shape.
    cost = ends_kept + (np.diff(first) - 2) / 3
    return wanted[: np.searchsorted(np.cumsum(cost[wanted]), most_points, side="right")]
