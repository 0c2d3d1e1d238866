"""Read a layer of a vector file: its roads, or its areas and lines."""

import json
import re
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import pyogrio
import pyproj
import shapely

from halfway.errors import InputError
from halfway.loaders.clip import Bounds, Clip
from halfway.support import progress
from halfway.support.memory import require_memory
from halfway.support.vector_files import checked_vector_file, zipped_shapefiles

_BYTES_PER_ROW, _BYTES_PER_JSON_BYTE = 600, 3  # Less than any layer needs, so that none that fits is refused.
_MASK_MARGIN_M = 1_000
_LAYER_MARGIN_DEG = 0.5
_ROAD_LAYER = re.compile(r"(?<![a-z])(road|street|edge|highway)", re.IGNORECASE)
_UNREADABLE = (
    *(pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError),
    *(zipfile.BadZipFile, OSError, ValueError, RuntimeError),
)


def read_road_layer(path: Path, clip: Clip | None = None) -> gpd.GeoDataFrame:
    """Return the file's one layer of lines, or the one that is named for roads. Raises InputError.

    Where the format allows it, rows far from the clip are not read.
    """
    return _read(path, "Line|Curve", _road_layer, clip)


def read_shape_layer(path: Path, geometry_types: str) -> gpd.GeoDataFrame:
    """Return the file's one layer whose type of geometry matches a regular expression. Raises InputError."""
    return _read(path, geometry_types, _only_layer, None)


def _read(path: Path, geometry_types: str, choose: Callable[[list[str]], str], clip: Clip | None) -> gpd.GeoDataFrame:
    suffix = path.suffix.lower()
    try:
        with progress.task(f"Reading {path.name}"):
            if suffix in (".geojson", ".json"):
                return _read_geojson(path)
            if suffix == ".parquet":
                return gpd.read_parquet(path)
            if suffix == ".zip":
                sources = zipped_shapefiles(path)
                return _read_with_gdal(sources[choose(list(sources))], None, clip)
            source, pattern = checked_vector_file(path), re.compile(f"{geometry_types}|Unknown")
            names = [name for name, kind in pyogrio.list_layers(source) if kind and pattern.search(kind)]
            return _read_with_gdal(source, choose(names), clip)
    except InputError:
        raise
    except _UNREADABLE as error:
        reason = str(error).strip().partition("\n")[0].rstrip(".")
        raise InputError(f"It is damaged, or not what its name says ({reason}). Export it again.") from error


def _read_with_gdal(source: Path | str, layer: str | None, clip: Clip | None) -> gpd.GeoDataFrame:
    mask = None
    facts = pyogrio.read_info(source, layer, force_total_bounds=clip is not None)
    if clip is None:
        remedy = "Read a part of it with --clip W,S,E,N (in Python, clip=)."
        require_memory(facts["features"] * _BYTES_PER_ROW, f"Reading {facts['features']:,} rows", remedy)
    else:
        with suppress(pyproj.exceptions.ProjError):  # The loader says what is wrong with the CRS.
            if facts["crs"] and facts["total_bounds"]:
                mask = _mask(clip, pyproj.CRS(facts["crs"]), facts["total_bounds"])
    frame = pyogrio.read_dataframe(source, layer, mask=mask, fid_as_index=mask is not None, on_invalid="ignore")
    if clip is not None and mask is not None and frame.empty:
        raise InputError(clip.why_empty(_in_degrees(pyproj.CRS(facts["crs"]), facts["total_bounds"])))
    return frame


def _in_degrees(crs: pyproj.CRS, bounds: tuple[float, float, float, float]) -> Bounds:
    return Bounds(*pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform_bounds(*bounds))


def _mask(clip: Clip, crs: pyproj.CRS, layer_bounds: tuple[float, float, float, float]) -> Any:
    """Return boxes in a layer's CRS that cover the clip with a margin, or None if the whole layer must be read."""
    covered = _in_degrees(crs, layer_bounds)
    if not (max(abs(covered.south), abs(covered.north)) <= 90 and max(abs(covered.west), abs(covered.east)) <= 360):
        return None
    # A projection may fail far from its area of use, so only the part of the clip that is near the layer is projected.
    near = covered.shape().buffer(_LAYER_MARGIN_DEG) & clip.widened(_MASK_MARGIN_M).shape
    if near.is_empty:
        raise InputError(clip.why_empty(covered))
    project: Any = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform_bounds
    boxes = np.array([project(*part.bounds, densify_pts=100) for part in shapely.get_parts(near)])
    if not np.isfinite(boxes).all() or (boxes[:, 0] > boxes[:, 2]).any():
        return None
    turns = (0, 360) if crs.is_geographic else (0,)  # Longitudes may run from 0 to 360.
    return shapely.union_all([shapely.box(*(boxes + np.array([turn, 0, turn, 0])).T) for turn in turns])


def _read_geojson(path: Path) -> gpd.GeoDataFrame:
    # Not through GDAL, which follows a link in `crs`.
    remedy = "Convert it to a GeoPackage, of which --clip reads only a part."
    require_memory(path.stat().st_size * _BYTES_PER_JSON_BYTE, "Reading it", remedy)
    content = json.loads(path.read_bytes())
    try:
        if "coordinates" in content or "geometries" in content:
            content = {"type": "Feature", "geometry": content, "crs": content.get("crs")}
        features = [content] if content["type"] == "Feature" else content["features"]
        geometries = [json.dumps(feature["geometry"]) for feature in features]
        properties = [feature.get("properties") or {} for feature in features]
        geometry = shapely.from_geojson(geometries, on_invalid="ignore")
        return gpd.GeoDataFrame(properties, geometry=geometry, crs=_crs_of(content.get("crs")))
    except (AttributeError, KeyError, TypeError):
        raise InputError(
            "It is JSON, but not a GeoJSON FeatureCollection. From Overpass, save OSM XML instead: [out:xml]."
        ) from None


def _crs_of(member: Any) -> pyproj.CRS | None:
    if member is None:
        return pyproj.CRS("EPSG:4326")
    name = member["properties"].get("name")
    return pyproj.CRS(name) if name else None


def _only_layer(names: list[str]) -> str:
    if len(names) != 1:
        found = f"several layers that could be meant: {', '.join(names)}" if names else "no layer of such shapes"
        raise InputError(f"It has {found}. Save the right one as a file of its own.")
    return names[0]


def _road_layer(names: list[str]) -> str:
    if not names:
        raise InputError("It has no layer of lines. Give a file whose geometries are LineStrings along the roads.")
    likely = [name for name in names if _ROAD_LAYER.search(PurePosixPath(name).name)] or names
    if len(likely) > 1:
        raise InputError(
            f"It has several layers that may be the roads: {', '.join(likely)}. "
            "Save the right one as a file of its own, or read it with geopandas.read_file and load that."
        )
    return likely[0]
