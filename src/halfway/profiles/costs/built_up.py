"""Tell towns from the open country by how densely the streets lie, since most roads carry no speed limit."""

from itertools import product

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.support.arrays import Bools
from halfway.support.geo import METRES_PER_DEGREE

BUILT_UP_KM_PER_KM2 = 10.0  # As in a grid of streets 200 m apart.
_CELL_M = 300.0  # The density is that of a square of three by three cells.
_ROW = 1 << 20  # More than the cells round the earth.


def is_built_up(streets: Streets, is_usable: Bools) -> Bools:
    """Return for each edge whether it lies in a town. Motorways, service roads and paths add nothing to the density."""
    lat, lon = streets.lat_lon((streets.first_point[:-1] + streets.first_point[1:]) // 2)
    # A whole degree, so that extracts of one place have the same cells.
    shrink = max(np.cos(np.radians(np.rint(lat.mean()))), 0.01)
    row, column = (
        np.floor(degrees * (METRES_PER_DEGREE / _CELL_M)).astype(np.int64) for degrees in (lat, lon * shrink)
    )
    cells, cell = np.unique(row * _ROW + column, return_inverse=True)
    is_street = (streets.road_class >= RoadClass.PRIMARY) & (streets.road_class <= RoadClass.STREET) & is_usable
    own_m, around_m = np.bincount(cell, np.minimum(streets.length_m, _CELL_M) * is_street), np.zeros(len(cells))
    for north, east in product((-_ROW, 0, _ROW), (-1, 0, 1)):
        found = np.searchsorted(cells[:-1], cells + north + east)
        around_m += own_m[found] * (cells[found] == cells + north + east)
    cell_lat = np.radians((cells + _ROW // 2) // _ROW * (_CELL_M / METRES_PER_DEGREE))
    area_km2 = (3 * _CELL_M / 1000) ** 2 * np.cos(cell_lat) / shrink
    is_dense: Bools = (around_m / 1000 >= BUILT_UP_KM_PER_KM2 * area_km2)[cell]
    return is_dense
