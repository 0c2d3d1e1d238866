"""The lines of a table, as arrays in longitude and latitude."""

from typing import Any, NamedTuple, Self

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from halfway.errors import InputError
from halfway.loaders.clip import Bounds, Clip
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int32s, Int64s, offsets, row_of_each, take_rows

_LINE_TYPES = (shapely.GeometryType.LINESTRING, shapely.GeometryType.LINEARRING, shapely.GeometryType.MULTILINESTRING)


class RowShapes(NamedTuple):
    """Line i has the points `first_point[i] .. first_point[i + 1] - 1`, and is (a part of) the table's `row[i]`."""

    first_point: Int64s
    lat: Floats
    lon: Floats
    row: Int32s

    @classmethod
    def of(cls, geometries: NDArray[np.object_], crs: Any) -> Self:
        """Return the parts of geometries that all pass `is_line`. Heights are dropped."""
        lines, row = shapely.get_parts(geometries, return_index=True)
        sizes = shapely.get_num_points(lines)
        lon, lat = _in_degrees(shapely.get_coordinates(lines), crs)
        return cls(offsets(sizes[sizes > 0]), lat, lon, row[sizes > 0].astype(np.int32))

    def take(self, lines: Int64s) -> "RowShapes":
        """Return these lines. They keep the numbers of their rows."""
        first_point, points = take_rows(self.first_point, lines)
        return RowShapes(first_point, self.lat[points], self.lon[points], self.row[lines])

    def rows_in(self, clip: Clip) -> Bools:
        """Return for each row whether its line enters a clip. Raises InputError if none does."""
        line = row_of_each(self.first_point)
        enters = np.zeros(self.row[-1] + 1, np.bool_)
        enters[self.row[line[clip.contains(self.lat, self.lon)]]] = True
        start = np.flatnonzero((line[:-1] == line[1:]) & ~enters[self.row[line[1:]]])
        crosses = clip.is_crossed_by(self.lat[start], self.lon[start], self.lat[start + 1], self.lon[start + 1])
        enters[self.row[line[start[crosses]]]] = True
        if not enters.any():
            raise InputError(clip.why_empty(Bounds.around(self.lat, self.lon)))
        return enters

    def of_rows(self, is_kept: Bools) -> "RowShapes":
        """Return the shapes of a table that has only these rows."""
        kept = self.take(np.flatnonzero(is_kept[self.row]))
        return kept._replace(row=(np.cumsum(is_kept, dtype=np.int32) - 1)[kept.row])

    def end_points(self) -> Int64s:
        """Return the first and the last point of each line."""
        return np.column_stack([self.first_point[:-1], self.first_point[1:] - 1])

    def row_lengths_m(self) -> Floats:
        """Return the length of all the lines of each row."""
        line = row_of_each(self.first_point)
        step_m = geo.distance_m(self.lat[:-1], self.lon[:-1], self.lat[1:], self.lon[1:]) * (line[:-1] == line[1:])
        return np.bincount(self.row[line[1:]], step_m).astype(np.float64)


def is_line(geometries: NDArray[np.object_]) -> Bools:
    """Return for each geometry whether it is one or more lines, and not empty."""
    found: Bools = np.isin(shapely.get_type_id(geometries), _LINE_TYPES) & ~shapely.is_empty(geometries)
    return found


def _in_degrees(points: Floats, crs: Any) -> tuple[Floats, Floats]:
    try:
        lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(*points.T.copy())
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"The coordinate reference system {str(crs)[:80]!r} cannot be turned into longitude and latitude. "
            "Set the right one by its EPSG code."
        ) from None
    is_off = ~((np.abs(lat) <= 90) & (np.abs(lon) <= 360))
    if is_off.any():
        x, y = points[is_off.argmax()]
        raise InputError(
            f"The point x={x:g}, y={y:g} is not on the globe in the source's coordinate reference system, "
            f"{pyproj.CRS(crs).name}. Set the one that it is really in, and check that x is the longitude."
        )
    return np.where(lon == 180, lon, geo.wrap(lon)), lat
