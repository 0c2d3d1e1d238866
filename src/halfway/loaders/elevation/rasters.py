"""Read the height of the ground at points, from only those windows of a raster that hold any."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyproj
import rasterio
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from halfway.errors import FileError
from halfway.loaders.elevation.files import RasterFile, rasters_in
from halfway.support import geo
from halfway.support.arrays import Bools, Float32s, Floats, Int64s

_WINDOW_CELLS = 512
_BELIEVABLE_M = (-500, 9000)  # Any other value marks a void, whether or not the file says so.
_SPIKE_GRADE = 0.5  # A cell that stands this steeply above or below all its neighbours is a fault.
# GDAL looks at no file beside the one named. Such a file could be a VRT, which may name any path or web address.
_GDAL_OPTIONS = {
    "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
    "GDAL_PAM_ENABLED": "NO",
    "GDAL_GEOREF_SOURCES": "INTERNAL",
    "GTIFF_REPORT_COMPD_CS": "YES",
    "GDAL_CACHEMAX": 64 << 20,
}


class Ground(NamedTuple):
    """What the rasters say at each point."""

    height_m: Floats  # NaN in a void, and outside them all.
    cell_m: Float32s  # The size of the cells that the height is from.
    noise_m: Float32s  # How much those cells typically differ from a smooth surface.
    is_inside: Bools  # Within the bounds of a raster.
    extents: list[str]  # For each raster, in words: where it lies.
    notes: list[str]


def read_ground(paths: list[Path], lat: Floats, lon: Floats) -> Ground:
    """Return the ground at the points. Each takes the finest raster that has a height for it; of equals, the first."""
    cell_m, noise_m = np.full(len(lat), np.inf, np.float32), np.zeros(len(lat), np.float32)
    ground = Ground(np.full(len(lat), np.nan), cell_m, noise_m, np.zeros(len(lat), np.bool_), [], [])
    for path in paths:
        for file in rasters_in(path):
            with _opened(file) as dataset:
                _read_into(ground, _Raster(dataset, file.label), lat, lon)
    return ground


@contextmanager
def _opened(file: RasterFile) -> Iterator[Any]:
    """Open a raster with the one driver that its suffix names, whatever its content claims to be."""
    is_hgt = file.path.suffix.lower() == ".hgt"
    if is_hgt and not re.match(r"[NS]\d\d[EW]\d\d\d", file.path.name, re.IGNORECASE):
        raise FileError(
            f"Only its name says where {file.label} lies. Give it back its own name, such as N43E007.hgt, "
            "after its south-west corner."
        )
    try:
        with rasterio.Env(**_GDAL_OPTIONS):
            with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                dataset = rasterio.open(file.path.absolute(), driver="SRTMHGT" if is_hgt else "GTiff")
            with dataset:
                yield dataset
    except RasterioError as error:
        kind = "an SRTM tile of 1,201 or 3,601 cells a side" if is_hgt else "a GeoTIFF"
        raise FileError(
            f"Cannot read {file.label}: it is damaged, cut short, or not {kind}. Fetch it again, or convert it to a "
            "GeoTIFF, as with `gdal_translate`."
        ) from error
    except (CRSError, pyproj.exceptions.ProjError) as error:
        raise FileError(
            f"Cannot relate the coordinate reference system of {file.label} to latitude and longitude. "
            "Set the right one, as with `gdal_translate -a_srs EPSG:N`."
        ) from error


class _Raster:
    """An open raster of heights, and where its cells are on the globe."""

    def __init__(self, dataset: Any, label: str) -> None:
        if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
            raise FileError(
                f"{label} does not say where it lies, and files beside it, such as .tfw and .prj, are not read. "
                "Write its position and coordinate reference system into it, as with `gdal_translate -a_srs EPSG:N`."
            )
        colours = {colour.name for colour in dataset.colorinterp}
        if colours & {"red", "palette"} or dataset.dtypes[0].startswith("complex"):
            raise FileError(f"{label} is a picture. Give an elevation model, whose first band holds heights.")
        self.dataset, self.label, self.crs = dataset, label, pyproj.CRS(dataset.crs.to_wkt())
        self._from_degrees = pyproj.Transformer.from_crs(4326, self.crs.to_2d(), always_xy=True)
        self.metres_per_unit = self._metres_per_unit()

    def cells(self, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
        """Return the row and the column of points. The first cell reaches from 0 to 1."""
        x, y = self._from_degrees.transform(lon, lat)
        with np.errstate(invalid="ignore"):  # A projection gives infinity for points far from its area.
            if self.crs.is_geographic:
                x = geo.wrap(x, (self.dataset.bounds.left + self.dataset.bounds.right) / 2)
            inverse = ~self.dataset.transform
            return inverse.d * x + inverse.e * y + inverse.f, inverse.a * x + inverse.b * y + inverse.c

    def lat_lon(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        cell = self.dataset.transform
        x, y = cell.a * column + cell.b * row + cell.c, cell.d * column + cell.e * row + cell.f
        lon, lat = self._from_degrees.transform(x, y, direction="INVERSE")
        return lat, lon

    def extent(self) -> str:
        rows, columns = self.dataset.shape
        lat, lon = self.lat_lon(np.array([0.0, 0, rows, rows]), np.array([0.0, columns, 0, columns]))
        span = f"latitude {lat.min():.2f} to {lat.max():.2f}, longitude {lon.min():.2f} to {lon.max():.2f}"
        return f"{self.label} covers {span}"

    def cell_m(self, row: float, column: float) -> float:
        """Return the longer side of a cell."""
        lat, lon = self.lat_lon(row + np.array([0.0, 1, 0]), column + np.array([0.0, 0, 1]))
        return float(geo.distance_m(lat[0], lon[0], lat[1:], lon[1:]).max())

    def window(self, top: int, left: int, bottom: int, right: int) -> Floats:
        """Return these cells in metres. Voids, and cells beyond the raster's edge, are NaN."""
        rows, columns = (max(top, 0), min(bottom, self.dataset.height)), (max(left, 0), min(right, self.dataset.width))
        stored = self.dataset.read(1, window=Window.from_slices(rows, columns), masked=True)
        values = stored.astype(np.float64).filled(np.nan) * self.dataset.scales[0] + self.dataset.offsets[0]
        metres = values * (self.metres_per_unit or 1)
        metres[(metres < _BELIEVABLE_M[0]) | (metres > _BELIEVABLE_M[1])] = np.nan
        beyond = (rows[0] - top, bottom - rows[1]), (columns[0] - left, right - columns[1])
        return np.pad(metres, beyond, constant_values=np.nan)

    def _metres_per_unit(self) -> float | None:
        """Return the size of the unit of heights, or None if the file states none."""
        unit = (self.dataset.units[0] or "").lower()
        if re.search("ft|foot|feet", unit):
            return 0.3048
        stated = {"m": 1.0, "metre": 1.0, "meter": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}.get(unit.removesuffix("s"))
        upward = (axis.unit_conversion_factor for axis in self.crs.axis_info if axis.direction == "up")
        return stated or next(upward, None)


def _read_into(ground: Ground, raster: _Raster, lat: Floats, lon: Floats) -> None:
    ground.extents.append(raster.extent())
    row, column = raster.cells(lat, lon)
    rows, columns = raster.dataset.shape
    points = np.flatnonzero((row >= 0) & (row < rows) & (column >= 0) & (column < columns))
    if len(points) == 0:
        return
    ground.is_inside[points] = True
    cell_m = raster.cell_m(row[points[0]], column[points[0]])
    points = points[1.1 * cell_m < ground.cell_m[points]]
    height_m, roughness_m = np.full((2, len(points)), np.nan)
    for group in _by_window(row[points], column[points]):
        height_m[group], roughness_m[group] = _read_window(raster, row[points[group]], column[points[group]], cell_m)
    has_height, roughness_m = ~np.isnan(height_m), roughness_m[~np.isnan(roughness_m)]
    points = points[has_height]
    ground.height_m[points], ground.cell_m[points] = height_m[has_height], cell_m
    # For independent normal errors, this quantile of the roughness is about their standard deviation.
    ground.noise_m[points] = np.quantile(roughness_m, 0.6) if len(roughness_m) else 0
    if raster.metres_per_unit is None and "foot" in raster.crs.axis_info[0].unit_name.lower():
        ground.notes.append(
            f"{raster.label} has its coordinates in feet and no unit for its heights, which are read as metres. "
            "If they are feet, say so with `gdal_edit -units ft`."
        )


def _by_window(row: Floats, column: Floats) -> list[Int64s]:
    """Return the indices of the points in each window that has any."""
    window = (row // _WINDOW_CELLS).astype(np.int64) << 32 | (column // _WINDOW_CELLS).astype(np.int64)
    order = np.argsort(window, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(window[order])) + 1) if len(order) else []


def _read_window(raster: _Raster, row: Floats, column: Floats, cell_m: float) -> tuple[Floats, Floats]:
    """Return each point's height, and its roughness: how far its cell is from a smooth surface through others."""
    apart = 3 if cell_m < 60 else 1  # In finer rasters, neighbours share their errors.
    margin = 2 * apart
    top, left = int(row.min()) - margin, int(column.min()) - margin
    cells = raster.window(top, left, int(row.max()) + margin + 1, int(column.max()) + margin + 1)
    _remove_spikes(cells, _SPIKE_GRADE * cell_m)
    y, x = row.astype(np.intp) - top, column.astype(np.intp) - left
    near, far = ((cells[y - d, x] + cells[y + d, x] + cells[y, x - d] + cells[y, x + d]) / 4 for d in (apart, margin))
    own, smooth = cells[y, x], (4 * near - far) / 3  # These are equal on any cubic surface, such as a round hill.
    return _bilinear(cells, row - top, column - left, own), np.abs(own - smooth)


def _remove_spikes(cells: Floats, most_m: float) -> None:
    rows, columns = cells.shape
    lowest, highest = np.full((2, rows - 2, columns - 2), np.nan)
    for y, x in np.ndindex(3, 3):
        if (y, x) != (1, 1):
            neighbour = cells[y : rows - 2 + y, x : columns - 2 + x]
            np.fmin(lowest, neighbour, out=lowest)
            np.fmax(highest, neighbour, out=highest)
    inner = cells[1:-1, 1:-1]
    inner[(inner > highest + most_m) | (inner < lowest - most_m)] = np.nan


def _bilinear(cells: Floats, row: Floats, column: Floats, own: Floats) -> Floats:
    """Interpolate between the centres of the four nearest cells that have heights. A point's own cell must have one."""
    (down, y), (across, x) = np.modf(row - 0.5), np.modf(column - 0.5)
    total, weights = np.zeros((2, len(row)))
    for dy, dx in np.ndindex(2, 2):
        corner = cells[y.astype(np.intp) + dy, x.astype(np.intp) + dx]
        weight = (down if dy else 1 - down) * (across if dx else 1 - across) * ~np.isnan(corner)
        total += weight * np.nan_to_num(corner)
        weights += weight
    return np.where(np.isnan(own), np.nan, total / np.maximum(weights, 1e-9))
