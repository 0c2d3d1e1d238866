"""Which lines a tile shows: the geometry of tiles, a spatial index, and the zoom at which each class of road appears.

Tiles are numbered as on any web map, but are TILE_PX wide. Where a map crosses longitude 180, x runs on beyond it.
"""

import math
from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.support.arrays import Float32s, Floats, Int64s, Ints, UInt8s, runs
from halfway.support.geo import METRES_PER_DEGREE

TILE_PX = 512
MOST_ZOOM = 14  # A tile of this zoom holds everything, and the page enlarges it.
MOST_LINES = 14_000  # About so many lines of streets in the densest tile of a lower zoom.

# By road class: below this zoom the page would not draw it, or it would be a blur.
_LEAST_ZOOM = np.array([0, 0, 4, 7, 8, 9, 13, 12, 12, 13, 14, 0])
_MARGIN_PX = 10  # What lies just outside a tile is drawn wide enough to show in it.
_BLOCK = 64
_CELL_DEG = 0.01
_MOST_LAT = 85.05


class Tile(NamedTuple):
    zoom: int
    x: int
    y: int

    def box(self) -> Floats:
        """Return the west, south, east and north of the tile with its margin."""
        margin = _MARGIN_PX / TILE_PX
        west, east = (np.array([self.x - margin, self.x + 1 + margin]) / 2**self.zoom - 0.5) * 360
        mercator = (0.5 - np.array([self.y + 1 + margin, self.y - margin]) / 2**self.zoom) * 2 * np.pi
        south, north = np.degrees(np.arctan(np.sinh(mercator)))
        return np.array([west, south, east, north])


def tile_x_y(lon: Floats, lat: Floats, zoom: int) -> tuple[Int64s, Int64s]:
    """Return the column and the row of the tile that each point is in."""
    mercator = np.arcsinh(np.tan(np.radians(np.clip(lat, -_MOST_LAT, _MOST_LAT))))
    return ((lon / 360 + 0.5) * 2**zoom).astype(np.int64), ((0.5 - mercator / (2 * np.pi)) * 2**zoom).astype(np.int64)


def pixel_deg(zoom: int, lat: float) -> float:
    """Return the size of a tile's pixel in degrees of latitude."""
    return 360 / (TILE_PX << zoom) * math.cos(math.radians(min(abs(lat), _MOST_LAT)))


def line_boxes(first: Ints, x: Floats | Ints, y: Floats | Ints) -> Floats:
    """Return four rows: the west, south, east and north of each line, in the units of its points."""
    if len(first) == 1:
        return np.zeros((4, 0))
    return np.array([pick.reduceat(axis, first[:-1]) for pick in (np.minimum, np.maximum) for axis in (x, y)], float)


class BoxIndex:
    """Finds the boxes that a tile shows. Neighbours of one zoom form blocks, whose own boxes are tested first."""

    def __init__(self, boxes: Floats, first_zoom: UInt8s) -> None:
        cell = (boxes[:2] // _CELL_DEG).astype(np.int64) + 2**16
        self._rows = np.argsort(first_zoom.astype(np.int64) << 40 | cell[1] << 20 | cell[0]).astype(np.int32)
        # With the east and north negated, each of a box's five numbers must be at most the tile's.
        self._keys = np.empty((5, len(first_zoom)), np.float32)
        for keys, values in zip(self._keys, (*boxes[:2], *-boxes[2:], first_zoom), strict=True):
            keys[:] = values[self._rows]
        starts = np.arange(0, len(first_zoom), _BLOCK)
        self._block_keys: Float32s = np.minimum.reduceat(self._keys, starts, axis=1) if len(starts) else self._keys

    def shown_in(self, tile: Tile) -> Ints:
        """Return the ascending numbers of the boxes that meet the tile and whose first zoom is not above its own."""
        west, south, east, north = tile.box()
        most = np.array([[east], [north], [-west], [-south], [tile.zoom]], np.float32)
        starts = _BLOCK * np.flatnonzero((self._block_keys <= most).all(axis=0))
        _, slots = runs(starts, np.minimum(_BLOCK, len(self._rows) - starts))
        return np.sort(self._rows[slots[(self._keys[:, slots] <= most).all(axis=0)]])


def drawing_cost(length_m: Floats, road_class: UInt8s, zoom: int, lat: float) -> Floats:
    """Return about how many lines each edge adds to a tile.

    Most edges that are shorter than a pixel vanish, and those of main roads join into long lines. Each is still read.
    """
    share = np.clip(length_m / (2 * pixel_deg(zoom, lat) * METRES_PER_DEGREE), 0.25, 1)
    return np.where(road_class <= RoadClass.TERTIARY, 0.4 * share, share)


def first_zooms(boxes: Floats, length_m: Floats, road_class: UInt8s) -> UInt8s:
    """Return for each edge the lowest zoom at which its class and all more important ones fit into every tile.

    One zoom for a whole class leaves no seams between tiles. Ferries and the most important class are always shown.
    """
    x, y = tile_x_y(boxes[0], boxes[1], MOST_ZOOM)
    cells, cell = np.unique(x << 32 | y, return_inverse=True)
    middle_lat, first = float(boxes[1].mean()), np.full(len(RoadClass), MOST_ZOOM, np.uint8)
    edges = np.flatnonzero(road_class != RoadClass.FERRY)
    for zoom in range(MOST_ZOOM - 1, -1, -1):
        shift = MOST_ZOOM - zoom
        tiles, tile = np.unique((cells >> 32 + shift) << 32 | (cells & 2**32 - 1) >> shift, return_inverse=True)
        classes = road_class[edges]
        cost = drawing_cost(length_m[edges], classes, zoom, middle_lat)
        totals = np.bincount(tile[cell[edges]] * len(first) + classes, cost, len(tiles) * len(first))
        fits = totals.reshape(-1, len(first)).cumsum(axis=1).max(axis=0) <= MOST_LINES
        fits &= zoom >= _LEAST_ZOOM
        fits &= first == zoom + 1
        first[fits], edges = zoom, edges[fits[classes]]
    first[[road_class.min(), RoadClass.FERRY]] = 0
    return first[road_class]
