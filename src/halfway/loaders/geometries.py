"""Read an argument that gives areas or lines: a box, shapely geometries, a GeoDataFrame or GeoSeries, or a file."""

import numbers
import os
import re
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from halfway.errors import FileError, InputError
from halfway.loaders.clip import Bounds, Clip, Geometries, split_at_180
from halfway.support import geo
from halfway.support.files import expanded
from halfway.support.vector_files import LAYER_SUFFIXES

POINTS, LINES, AREAS = 0, 1, 2  # The dimensions of geometries.
_BOX_FORM = "Give west,south,east,north in degrees, longitude first, as in 24.93,60.16,24.96,60.18"
_NUMBERS = re.compile(r"[-+.,;\s\d()\[\]]*\d[-+.,;\s\deE()\[\]]*")
_BENDS = 64  # A straight line in another CRS is a curve in degrees, so a side is cut into up to so many pieces.


def read_clip(argument: object) -> Clip:
    """Return the union of the polygons that an argument gives. Raises InputError and FileError."""
    geometries = read_geometries(argument, "clip", smallest=AREAS)
    return Clip(shapely.union_all(geometries))


def read_geometries(argument: object, name: str, *, smallest: int = LINES) -> Geometries:
    """Return valid single geometries in degrees, with longitude as x, cut at longitude 180.

    Args:
        argument: `(west, south, east, north)` or the same as text; a shapely geometry in degrees, or a list of them; a
            GeoDataFrame or GeoSeries; or the path of a vector file or an Osmosis `.poly` file.
        name: What messages call the argument, such as "clip".
        smallest: Geometries of a lower dimension are left out. It is an error if none is left.
    """
    if (box := _box_of(argument, name)) is not None:
        found: Geometries = shapely.get_parts(box.shape())
        return found
    if not isinstance(argument, str | os.PathLike):
        return _checked(argument, name, smallest)
    path = expanded(os.fspath(argument).strip())
    if not path.is_file():
        raise FileError(f"The {name} {path} is neither a box nor a file. {_BOX_FORM}, or check the path.")
    try:
        return _checked(_read_file(path, smallest), name, smallest)
    except InputError as error:
        raise FileError(f"Cannot use {path} as the {name}. {error}") from error


def _box_of(argument: Any, name: str) -> Bounds | None:
    """Return the box that an argument gives as numbers, or None if it is of another kind."""
    if isinstance(argument, str) and _NUMBERS.fullmatch(argument):
        values = re.findall(r"[^,;\s()\[\]]+", argument)
    elif isinstance(argument, tuple | list | np.ndarray) and all(isinstance(item, numbers.Real) for item in argument):
        values = list(argument)
    else:
        return None
    try:
        west, south, east, north = box = Bounds(*map(float, values))
    except (TypeError, ValueError):
        raise InputError(f"The {name} {','.join(map(str, values))!r} is not four numbers. {_BOX_FORM}.") from None
    if not (max(abs(south), abs(north)) <= 90 and max(abs(west), abs(east)) <= 360 and np.isfinite(box).all()):
        is_swapped = max(abs(west), abs(east)) <= 90 and max(abs(south), abs(north)) <= 180
        hint = f"Longitude comes first. Did you mean {Bounds(south, west, north, east)}?"
        raise InputError(f"The {name} {box} is not on the globe. {hint if is_swapped else _BOX_FORM + '.'}")
    # West is greater than east across longitude 180. If that makes over half of the globe, the two were mixed up.
    if south >= north or west == east or (west > east and not 0 < east + 360 - west <= 180):
        raise InputError(f"The {name} {box} is empty or inside out. {_BOX_FORM}.")
    return box


def _read_file(path: Path, smallest: int) -> Any:
    if path.suffix.lower() == ".poly":
        return _read_poly(path)
    if path.suffix.lower() not in LAYER_SUFFIXES:
        raise InputError(f"Its name must end in {', '.join(LAYER_SUFFIXES)} or .poly.")
    from halfway.loaders.layers import read_shape_layer

    return read_shape_layer(path, "Polygon|Surface" if smallest == AREAS else "Polygon|Surface|Line|Curve")


def _read_poly(path: Path) -> Any:
    """Read Osmosis's format: a title, then rings that each have a name and end in END. `!` marks a hole."""
    shape = shapely.Polygon()
    try:
        *rings, last, rest = re.split(r"(?m)^\s*END\s*$", path.read_text("utf-8", "replace").partition("\n")[2])
        if last.strip() or rest.strip():
            raise ValueError("it does not close with END")
        for ring in rings:
            label, *lines = ring.strip().splitlines()
            polygon = _valid(
                shapely.Polygon([[float(word) for word in line.split()] for line in lines if line.strip()])
            )
            shape = shape - polygon if label.startswith("!") else shape | polygon
    except (OSError, ValueError, shapely.errors.ShapelyError) as error:
        raise InputError(f"It is damaged, or not a .poly file ({error}). Export it again.") from error
    return shape


def _checked(source: Any, name: str, smallest: int) -> Geometries:
    geometries = _single(_in_degrees(source, name))
    lon, lat = shapely.get_coordinates(geometries).T
    if (is_off := ~((np.abs(lat) <= 90) & (np.abs(lon) <= 360))).any():
        raise InputError(
            f"The {name} has the point x={lon[is_off][0]:g}, y={lat[is_off][0]:g}, which is not on the globe. "
            "x is the longitude; for other coordinates, give a GeoSeries or a file that has their CRS."
        )
    geometries = _single([split_at_180(geometry) for geometry in _single(_valid(geometries))])
    geometries = geometries[np.flatnonzero(shapely.get_dimensions(geometries) >= smallest)]
    if len(geometries) == 0:
        kinds, remedy = ("polygon", "points and lines") if smallest == AREAS else ("polygon or line", "points")
        raise InputError(f"The {name} has no {kinds}. Give one; buffer {remedy} to make areas of them.")
    return geometries


def _in_degrees(source: Any, name: str) -> Any:
    if isinstance(source, shapely.Geometry):
        return [source]
    if isinstance(source, tuple | list | np.ndarray) and shapely.is_geometry(np.asarray(source, object)).all():
        return source
    series = getattr(source, "geometry", None)
    if series is None or not hasattr(series, "to_crs"):
        raise InputError(
            f"Cannot use an object of type {type(source).__name__} as the {name}. Give (west, south, east, north), "
            "a shapely geometry, a GeoDataFrame or GeoSeries, or the path of a file."
        )
    if series.crs is None:
        raise InputError(
            f"The {name} has no coordinate reference system (CRS), so nothing says where it is. Set one, "
            'as in set_crs("EPSG:4326") for longitude and latitude; a shapefile needs its .prj file beside it.'
        )
    if series.crs.equals("EPSG:4326", ignore_axis_order=True):
        return series.to_numpy()
    import pyproj

    parts = _single(series.to_numpy())
    if not series.crs.is_geographic:
        parts = shapely.segmentize(parts, np.nan_to_num(shapely.length(parts), posinf=0) / _BENDS + 1)
    try:
        to_degrees = pyproj.Transformer.from_crs(series.crs, "EPSG:4326", always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise InputError(f"The CRS of the {name} cannot be turned into degrees. Set it by its EPSG code.") from None
    parts = shapely.transform(parts, to_degrees, interleaved=False)
    return parts if series.crs.is_geographic else [shapely.transform(part, _without_jump) for part in parts]


def _without_jump(points: Any) -> Any:
    """Return the points of one geometry with longitudes that run on past 180, where it crosses that."""
    lon = points[:, 0]
    if np.isfinite(lon).all() and (np.abs(np.diff(lon)) > 180).any():
        points[:, 0] = geo.wrap(lon, 180.0)
    return points


def _single(geometries: Any) -> Geometries:
    """Return the parts of geometries at any depth, flat and without the empty ones."""
    parts: Geometries = shapely.get_parts(np.asarray(geometries, object).ravel())
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts = shapely.get_parts(parts)
    return np.asarray(shapely.force_2d(parts[~shapely.is_empty(parts)]))


def _valid(geometries: Any) -> Any:
    return shapely.make_valid(geometries, method="structure", keep_collapsed=False)
