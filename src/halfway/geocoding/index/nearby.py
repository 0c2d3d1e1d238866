"""Searches for nearby points, in time that grows linearly with the map."""

from math import cos, hypot, radians

import numpy as np

from halfway.geocoding.index.multimap import distinct_rows
from halfway.support.arrays import Floats, Int64s, Ints, runs
from halfway.support.geo import METRES_PER_DEGREE

_BAND_DEGREES = 0.01


def apart_m(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    """Return the distance between two points of one map. It is many times quicker than numpy for a single pair."""
    return METRES_PER_DEGREE * hypot(lat2 - lat1, ((lon2 - lon1 + 180) % 360 - 180) * cos(radians(lat1)))


class PointGrid:
    """Points, with a search by box. Their longitudes must not jump at 180."""

    def __init__(self, lat: Floats, lon: Floats) -> None:
        self.lat, self.lon = lat, lon
        position = self._position(lat // _BAND_DEGREES, lon)
        self._order = np.argsort(position)
        self._positions = position[self._order]

    def within(self, west: float, south: float, east: float, north: float) -> Int64s:
        """Return the points in a box, and some just north or south of it."""
        bands = np.arange(south // _BAND_DEGREES, north // _BAND_DEGREES + 1)
        starts = self._positions.searchsorted(self._position(bands, west))
        sizes = self._positions.searchsorted(self._position(bands, east), "right") - starts
        found: Int64s = self._order[runs(starts, sizes)[1]]
        return found

    def nearest(self, lat: Floats, lon: Floats, reach_m: Floats) -> Int64s:
        """Return for each point the centre that is nearest for its reach, or -1 if it is beyond the reach of all."""
        nearest, best = np.full(len(self.lat), -1), np.ones(len(self.lat))
        for centre, (y, x, reach) in enumerate(zip(lat.tolist(), lon.tolist(), reach_m.tolist(), strict=True)):
            height = reach / METRES_PER_DEGREE
            width = min(height / cos(radians(y)), 90.0)
            near = self.within(x - width, y - height, x + width, y + height)
            share = ((self.lat[near] - y) / height) ** 2 + ((self.lon[near] - x) / width) ** 2
            is_nearer = share < best[near]
            nearest[near[is_nearer]], best[near[is_nearer]] = centre, share[is_nearer]
        return nearest

    @staticmethod
    def _position(band: Floats, lon: Floats | float) -> Floats:
        return band * 1000 + lon


def cells(lat: Floats, lon: Floats, size_m: float) -> tuple[Int64s, Int64s]:
    """Return the row and column of each point's cell, in a grid of about that size."""
    scale = METRES_PER_DEGREE / size_m
    # The grid narrows in steps, since a smooth scale would shear it far from the prime meridian.
    narrowing = np.cos(np.radians(np.clip(np.round(np.median(lat) if len(lat) else 0), -85, 85)))
    return np.floor(lat * scale).astype(np.int64), np.floor(lon * scale * narrowing).astype(np.int64)


def neighbours(group: Ints, lat: Floats, lon: Floats, size_m: float) -> Ints:
    """Return pairs of points that link all those of a group whose cells touch, as an array of shape (2, pairs)."""
    row, column = cells(lat, lon, size_m)
    row, column = row - row.min(initial=0), column - column.min(initial=0) + 1
    # Numbering the rows that each group uses keeps the key within 64 bits.
    bands, band = distinct_rows(group, row)
    is_above_last = np.diff(group[bands], prepend=-1) == 0
    is_above_last &= np.diff(row[bands], prepend=-2) == 1
    width = column.max(initial=0) + 2
    key, member, cell = np.unique(np.cumsum(2 - is_above_last)[band] * width + column, True, True)
    pairs = [np.array([np.arange(len(cell)), member[cell]], np.int32)]
    for step in (1, width - 1, width, width + 1):
        other = np.minimum(key.searchsorted(key + step), len(key) - 1)
        touches = key[other] == key + step
        pairs.append(np.array([member[touches], member[other[touches]]], np.int32))
    return np.hstack(pairs)


def components(count: int, pairs: Ints) -> Int64s:
    """Number the sets of items that pairs link, from 0."""
    root = np.arange(count, dtype=np.int32)
    while pairs.size:
        np.minimum.at(root, pairs.max(axis=0), pairs.min(axis=0))
        while ((higher := root[root]) != root).any():
            root = higher
        pairs = root[pairs]
        pairs = pairs[:, pairs[0] != pairs[1]]
    return np.unique(root, return_inverse=True)[1]
