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

from halfway import progress
from halfway.errors import InputError

# GDAL goes by content, and some of its formats fetch data from the web. So a file must be what its name says.
SIGNATURES = {
    ".gpkg": (b"SQLite format 3", "GeoPackage"),
    ".shp": (b"\x00\x00\x27\x0a", "shapefile"),
    ".fgb": (b"fgb", "FlatGeobuf file"),
}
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
    with path.open("rb") as file:
        _check_signature(path.suffix, file.read(16))
    if path.suffix.lower() == ".shp":
        for suffix in (".shx", ".dbf"):
            if not any(path.with_suffix(spelling).is_file() for spelling in (suffix, suffix.upper())):
                raise InputError(f"A shapefile is several files, and its {suffix} is missing. Copy that beside it.")
    layers = pyogrio.list_layers(path.absolute())
    names = [name for name, geometry in layers if geometry and re.search("Line|Curve|Unknown", geometry)]
    return pyogrio.read_dataframe(path.absolute(), layer=_road_layer(names), on_invalid="ignore")


def _read_zip(path: Path) -> gpd.GeoDataFrame:
    with zipfile.ZipFile(path) as archive:
        members = map(PurePosixPath, archive.namelist())
        names = [str(member) for member in members if member.suffix.lower() == ".shp" and member.name[0] != "."]
        if not names:
            raise InputError("The archive holds no shapefile. Unpack it, and load the map that is in it.")
        name = _road_layer(names)
        with archive.open(name) as file:
            _check_signature(".shp", file.read(16))
    return pyogrio.read_dataframe(f"/vsizip/{path.absolute().as_posix()}/{name}", on_invalid="ignore")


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


def _check_signature(suffix: str, start: bytes) -> None:
    signature, kind = SIGNATURES[suffix.lower()]
    if not start.startswith(signature):
        raise InputError(f"It is {f'not a {kind}, whatever its name says' if start else 'empty'}. Export it again.")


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
