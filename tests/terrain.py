"""Small rasters of heights for drawn maps."""

import math

import numpy as np

from tests.drawing import METRES_PER_DEGREE


def write_raster(folder, height, name="heights.tif", *, cell=10, east=(-300, 3300), origin=(50.0, 8.0), **options):
    """Write a GeoTIFF of `height(east, south)`, in metres from the top left corner of a picture at `origin`.

    It reaches from 300 m north of that corner to 900 m south. `options` are rasterio's.
    """
    import rasterio

    x, y = np.meshgrid(np.arange(*east, cell) + cell / 2, np.arange(-300, 900, cell) + cell / 2)
    lat_per_m = 1 / METRES_PER_DEGREE
    lon_per_m = lat_per_m / math.cos(math.radians(origin[0]))
    west, north = origin[1] + east[0] * lon_per_m, origin[0] + 300 * lat_per_m
    transform = rasterio.Affine(cell * lon_per_m, 0, west, 0, -cell * lat_per_m, north)
    return write_cells(folder / name, height(x, y) + np.zeros_like(x), **{"transform": transform} | options)


def write_cells(path, cells, *, bands=None, **options):
    """Write an array as a GeoTIFF. `bands` holds attributes to set, such as `units`."""
    import rasterio

    options = {"crs": "EPSG:4326", "dtype": "float32", "count": 1} | options
    with rasterio.open(path, "w", driver="GTiff", height=cells.shape[0], width=cells.shape[1], **options) as raster:
        raster.write(cells.astype(options["dtype"]), 1)
        for attribute, value in (bands or {}).items():
            setattr(raster, attribute, [value])
    return path


def ramp(east, _south):
    """Rises by 5% to the east."""
    return 100 + east / 20


def ridge(at, height, half_width):
    """Return a ridge from north to south on a plain at 100 m; or a valley, if its height is negative."""
    return lambda east, _south: 100 + height * np.maximum(1 - np.abs(east - at) / half_width, 0)


def climb(route):
    return route.ascent_m, route.descent_m
