"""The part of the globe to which a source is clipped. Shapes are in degrees, with longitude as x."""

import hashlib
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from halfway.support import geo
from halfway.support.arrays import Bools, Floats

Geometries = NDArray[np.object_]


class Bounds(NamedTuple):
    """A box in degrees. Across longitude 180, west is greater than east."""

    west: float
    south: float
    east: float
    north: float

    @classmethod
    def around(cls, lat: Floats, lon: Floats) -> "Bounds":
        """Return the box around one or more points."""
        lon = geo.wrap(lon, centre) if (centre := geo.centre_lon(lon)) else lon
        west, east = (float(end - 360 if end > 180 else end) for end in (lon.min(), lon.max()))
        return cls(west, float(lat.min()), east, float(lat.max()))

    def shape(self) -> Any:
        """Return the box as one polygon, or as one on each side of longitude 180."""
        east = self.east if self.west <= self.east else self.east + 360
        return split_at_180(shapely.box(self.west, self.south, east, self.north))

    def __str__(self) -> str:
        return ",".join(f"{round(degrees, 6):.10g}" for degrees in self)


def split_at_180(geometry: Any) -> Any:
    """Return a geometry with whatever lies beyond longitude 180 or -180 moved round the globe."""
    west, _, east, _ = geometry.bounds
    if west >= -180 and east <= 180:
        return geometry
    world = shapely.box(-180, -90, 180, 90)
    moved = (shapely.transform(geometry, np.array([turn, 0.0]).__add__) & world for turn in (-360, 0, 360))
    return shapely.union_all(
        [part for part in moved if shapely.get_dimensions(part) == shapely.get_dimensions(geometry)]
    )


class Clip:
    """One or more polygons, borders included, within longitudes -180 to 180."""

    def __init__(self, shape: Any) -> None:
        self.shape = shapely.normalize(shape)
        shapely.prepare(self.shape)
        parts = shapely.get_parts(self.shape)
        self._is_boxes = bool(shapely.equals(parts, shapely.envelope(parts)).all()) and len(parts) <= 2
        sides = [parts[shapely.bounds(parts)[:, 0] < 0], parts[shapely.bounds(parts)[:, 0] >= 0]]
        groups = parts if self._is_boxes else sides
        self._boxes = [shapely.total_bounds(group) for group in groups if np.size(group)]

    def __str__(self) -> str:
        bounds = Bounds(*self.shape.bounds)
        west, _, east, _ = shapely.bounds(shapely.get_parts(self.shape)).T
        if bounds.east - bounds.west > 180 and not ((west < 0) & (east > 0)).any():
            across = bounds._replace(west=west[west >= 0].min(), east=east[west < 0].max())
            bounds = across if across.east + 360 - across.west < bounds.east - bounds.west else bounds
        if self._is_boxes and shapely.equals(bounds.shape(), self.shape):
            return f"the box {bounds}"
        count = shapely.get_num_geometries(self.shape)
        return f"{'a polygon' if count == 1 else f'{count:,} polygons'} within {bounds}"

    def digest(self) -> str:
        """Return a text that differs for different clips."""
        return hashlib.sha256(self.shape.wkb).hexdigest()

    def widened(self, metres: float) -> "Clip":
        """Return the clip with a margin of about this width."""
        margin = metres / geo.METRES_PER_DEGREE
        scale = np.array([max(np.cos(np.radians(np.abs(self.shape.bounds[1::2]).max())), 0.05), 1])
        flat = shapely.transform(self.shape, scale.__mul__).simplify(margin / 10)
        return Clip(split_at_180(shapely.transform(flat.buffer(margin, join_style="mitre"), scale.__rtruediv__)))

    def is_in_boxes(self, lat: Floats, lon: Floats) -> Bools:
        """Return for each point whether it is in the clip's bounding boxes, which is quick to tell."""
        found = np.zeros(len(lat), np.bool_)
        for west, south, east, north in self._boxes:
            found |= (lon >= west) & (lon <= east) & (lat >= south) & (lat <= north)
        return found

    def contains(self, lat: Floats, lon: Floats, where: Bools | bool = True) -> Bools:
        """Return for each point whether it is in the clip. Points that `where` does not mark are not."""
        found = self.is_in_boxes(lat, lon) & where
        if not self._is_boxes:
            found[found] = shapely.intersects_xy(self.shape, lon[found], lat[found])
        return found

    def is_crossed_by(self, lat1: Floats, lon1: Floats, lat2: Floats, lon2: Floats) -> Bools:
        """Return for each straight line whether it enters the clip. Each goes the short way round the globe."""
        lon2 = lon1 + geo.wrap(lon2 - lon1)
        found = np.zeros(len(lat1), np.bool_)
        west, east = np.minimum(lon1, lon2), np.maximum(lon1, lon2)
        south, north = np.minimum(lat1, lat2), np.maximum(lat1, lat2)
        for turn in (0, -360, 360):
            for box in self._boxes:
                may = (west + turn <= box[2]) & (east + turn >= box[0]) & (south <= box[3]) & (north >= box[1])
                ends = np.stack([lon1[may] + turn, lat1[may], lon2[may] + turn, lat2[may]], axis=1)
                found[may] |= shapely.intersects(self.shape, shapely.linestrings(ends.reshape(-1, 2, 2)))
        return found

    def overlaps_boxes(self, west: Floats, south: Floats, east: Floats, north: Floats) -> Bools:
        """Return for each box whether it overlaps the clip."""
        found: Bools = shapely.intersects(self.shape, shapely.box(west, south, east, north))
        return found

    def why_empty(self, map_bounds: Bounds | None) -> str:
        """Return the sentences for a clip that holds no road: where the map is, and what to do."""
        if map_bounds is None:
            return f"The clip, {self}, holds no road."
        covered = map_bounds.shape().buffer(1e-7)
        swapped = shapely.transform(self.shape, np.fliplr)
        if shapely.intersects(covered, self.shape) or not shapely.intersects(covered, swapped):
            remedy = "Give a clip that takes in some of its roads."
        elif self._is_boxes:
            remedy = f"Longitude comes first. Did you mean {Bounds(*swapped.bounds)}?"
        else:
            remedy = "Its coordinates look swapped: x is the longitude."
        return f"The clip, {self}, holds no road. The map covers {map_bounds} (west,south,east,north). {remedy}"
