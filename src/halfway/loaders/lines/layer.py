"""Read the layer of roads in a vector file."""

import json
import re
import zipfile
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import pyogrio
import pyproj
import shapely

from halfway.errors import InputError
from halfway.support import progress
from halfway.support.vector_files import checked_vector_file, zipped_shapefiles

_ROAD_LAYER = re.compile(r"(?<![a-z])(road|street|edge|highway)", re.IGNORECASE)
_UNREADABLE = (
    *(pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, shapely.errors.ShapelyError),
    *(zipfile.BadZipFile, OSError, ValueError, RuntimeError),
)


def read_layer(path: Path) -> gpd.GeoDataFrame:
    """Return the file's one layer of lines, or the one that is named for roads. Raises InputError."""
    readers = {".geojson": _read_geojson, ".json": _read_geojson, ".zip": _read_zip, ".parquet": gpd.read_parquet}
    try:
        with progress.task(f"Reading {path.name}"):
            return readers.get(path.suffix.lower(), _read_with_gdal)(path)
    except InputError:
        raise
    except _UNREADABLE as error:
        reason = str(error).strip().partition("\n")[0].rstrip(".")
        raise InputError(f"It is damaged, or not what its name says ({reason}). Export it again.") from error


def _read_with_gdal(path: Path) -> gpd.GeoDataFrame:
    source = checked_vector_file(path)
    names = [name for name, shape in pyogrio.list_layers(source) if shape and re.search("Line|Curve|Unknown", shape)]
    return pyogrio.read_dataframe(source, layer=_road_layer(names), on_invalid="ignore")


def _read_zip(path: Path) -> gpd.GeoDataFrame:
    sources = zipped_shapefiles(path)
    return pyogrio.read_dataframe(sources[_road_layer(list(sources))], on_invalid="ignore")


def _read_geojson(path: Path) -> gpd.GeoDataFrame:
    # Not through GDAL, which follows a link in `crs`.
    content = json.loads(path.read_bytes())
    try:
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
