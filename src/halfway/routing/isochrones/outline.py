"""The area around some stretches of street: the land that is nearer to them than to any other street.

It is worked out on a grid. The stretches and the other streets both spread over it, a cell a round, until they meet
each other or a shore. The line between them is then traced.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import contourpy
import numpy as np
import shapely

from halfway.model.extract import Cover, Scenery
from halfway.model.streets import Streets
from halfway.routing.isochrones.spreading import above_or_below, claimed_cells
from halfway.support.arrays import Bools, Float32s, Floats, Ints, offsets, row_of_each, take_rows
from halfway.support.geo import METRES_PER_DEGREE, wrap

MARGIN_M = 80  # How far from its street a place still counts as reached.
_FINEST_CELL_M = 3
_MOST_CELLS = 4_000_000
_LARGEST_BLOCK_M2 = 500_000  # A gap with no street or water in it is filled up to this size.
_LARGEST_POND_M2 = 10_000
_SPECK_CELLS = 12  # A smaller gap is filled, whatever is in it.


class Stretches(NamedTuple):
    """Stretch i is the part of `line[i]` between two shares of its length."""

    line: Ints
    start: Floats
    stop: Floats

    @classmethod
    def whole(cls, lines: Ints) -> "Stretches":
        return cls(lines, np.zeros(len(lines)), np.ones(len(lines)))


@dataclass(frozen=True, eq=False)
class _BoxedLines:
    """Line i has the points `first[i] .. first[i + 1] - 1`."""

    first: Ints
    points: Floats  # (points, 2) Longitude and latitude.

    @cached_property
    def boxes(self) -> Floats:
        """The west, south, east and north of each line."""
        return np.hstack([extreme.reduceat(self.points, self.first[:-1]) for extreme in (np.minimum, np.maximum)])


class _Grid:
    """Square cells over a box, with room for the margin."""

    def __init__(self, box: Floats) -> None:
        metres = METRES_PER_DEGREE * np.array([np.cos(np.radians(box[1::2].mean())), 1])
        self.cell_m = max(_FINEST_CELL_M, float(np.sqrt(np.prod((box[2:] - box[:2]) * metres) / _MOST_CELLS)))
        self.rounds = max(2, round(MARGIN_M / self.cell_m))
        self._cell_deg = self.cell_m / metres
        room = (2 * self.rounds + 2) * self._cell_deg
        self._low, self._high = box[:2] - room, box[2:] + room
        self._size = np.ceil((self._high - self._low) / self._cell_deg).astype(int)

    def cells_on(self, lines: _BoxedLines, stretches: Stretches) -> Bools:
        """Return, by row and column, which cells the stretches run through."""
        boxes = lines.boxes[stretches.line]
        near = ((boxes[:, :2] <= self._high) & (boxes[:, 2:] >= self._low)).all(axis=1)
        cells = np.zeros(self._size[::-1], np.bool_)
        if near.any():
            first, points = take_rows(lines.first, stretches.line[near])
            xy = (lines.points[points] - self._low) / self._cell_deg
            points = np.rint(_points_along(first, xy, stretches.start[near], stretches.stop[near])).astype(np.int32)
            column, row = points[((points >= 0) & (points < self._size)).all(axis=1)].T
            cells[row, column] = True
        return cells

    def lon_lat(self, xy: Floats) -> Floats:
        lon_lat: Floats = self._low + xy * self._cell_deg
        return lon_lat


class Outliner:
    """Outlines stretches of one map's streets. Longitudes come unbroken, so they may pass 180."""

    def __init__(self, streets: Streets, scenery: Scenery, rivals: Bools, small_components: Bools) -> None:
        """An outline keeps off the edges that are `rivals` or `small_components`, but only rivals make holes in it."""
        centre = streets.centre_lon
        self._streets = _BoxedLines(streets.first_point, _points(*streets.lat_lon()[::-1], centre))
        self._scenery = _BoxedLines(scenery.first_point, _points(scenery.point_lon, scenery.point_lat, centre))
        self._rivals = Stretches.whole(np.flatnonzero(rivals))
        self._small_components = Stretches.whole(np.flatnonzero(small_components))
        self._shores = Stretches.whole(np.flatnonzero(scenery.cover != Cover.PARK))

    def around(self, local: Stretches, through: Stretches) -> shapely.Geometry:
        """Return the valid area around these stretches of edges.

        The land beside a `through` stretch, such as a motorway, belongs to any street nearby, as it does in snapping.
        """
        windows = _windows(self._streets.boxes[np.concatenate([local.line, through.line])])
        return shapely.union_all([part for box in windows for part in self._parts_in(_Grid(box), local, through)])

    def _parts_in(self, grid: _Grid, local: Stretches, through: Stretches) -> list[shapely.Geometry]:
        on_local, on_through = (grid.cells_on(self._streets, stretches) for stretches in (local, through))
        ours = on_local | on_through
        theirs = grid.cells_on(self._streets, self._rivals) & ~ours
        small_components = grid.cells_on(self._streets, self._small_components) & ~ours
        shore = grid.cells_on(self._scenery, self._shores) & ~ours
        claimed = claimed_cells(on_local, theirs | small_components, shore, grid.rounds)
        if on_through.any():
            nothing = np.zeros_like(ours)
            is_near_theirs = claimed_cells(theirs, on_local, nothing, 2 * grid.rounds)
            claimed |= claimed_cells(on_through & ~is_near_theirs, nothing, shore | is_near_theirs, grid.rounds)
            # Cells that touch only at their corners would be traced as specks.
            ours |= above_or_below(on_through) & ~theirs
        height = _blurred(claimed)
        height[ours], height[theirs] = 1, 0  # Smoothing may move the outline, but not across a street.

        parts = []
        tracer = contourpy.contour_generator(z=height, fill_type="OuterOffset")
        for points, first in zip(*tracer.filled(0.51, 2), strict=True):
            outer, *holes = np.split(np.asarray(points), np.asarray(first)[1:-1])
            parts.append(shapely.Polygon(outer, [hole for hole in holes if _stays_open(hole, theirs, shore, grid)]))
        simple = shapely.transform(shapely.simplify(parts, 0.3), grid.lon_lat)
        return list(shapely.make_valid(simple, method="structure", keep_collapsed=False))


def _points(lon: Floats | Float32s, lat: Floats | Float32s, centre: float) -> Floats:
    return np.column_stack([wrap(lon.astype(np.float64), centre), lat])


def _windows(boxes: Floats) -> Floats:
    """Return a box around each cluster of boxes, so that places far apart each get a fine grid."""
    step = max(np.ptp(boxes[:, 0::2]), np.ptp(boxes[:, 1::2]), 0.1) / 50
    coarse = np.unique(np.floor(boxes / step) + np.array([0, 0, 1, 1]), axis=0)
    windows: Floats = shapely.bounds(shapely.get_parts(shapely.union_all(shapely.box(*coarse.T)))) * step
    return windows


def _points_along(first: Ints, xy: Floats, start: Floats, stop: Floats) -> Floats:
    """Return points less than a cell apart on each line, between two shares of its length."""
    along = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(xy, axis=0).T))])
    begin, length = along[first[:-1]], along[first[1:] - 1] - along[first[:-1]]
    gaps = ((stop - start) * length / 0.7).astype(np.int64) + 1
    first_spot = offsets(gaps + 1)
    line = row_of_each(first_spot)
    share = start[line] + (stop - start)[line] * (np.arange(len(line)) - first_spot[line]) / gaps[line]
    at = begin[line] + share * length[line]
    return np.column_stack([np.interp(at, along, xy[:, 0]), np.interp(at, along, xy[:, 1])])


def _blurred(cells: Bools) -> Floats:
    weights = cells.astype(np.uint8)
    for axis in (0, 1, 0, 1):
        weights = np.roll(weights, 1, axis) + weights + np.roll(weights, -1, axis)
    return weights / 3.0**4


def _stays_open(hole: Floats, theirs: Bools, shore: Bools, grid: _Grid) -> bool:
    """Tell a real gap from the inside of a block."""
    gap = shapely.Polygon(hole)
    area_m2 = gap.area * grid.cell_m**2
    if gap.area < _SPECK_CELLS or area_m2 > _LARGEST_BLOCK_M2:
        return bool(gap.area >= _SPECK_CELLS)
    left, bottom, right, top = map(int, gap.bounds)
    window = np.s_[bottom : top + 1, left : right + 1]
    rows, columns = np.nonzero(theirs[window] | (shore[window] & (area_m2 > _LARGEST_POND_M2)))
    return bool(shapely.contains_xy(gap, columns + left, rows + bottom).any())
