"""Choose the loader for a source. Each is imported only when it is needed."""

import os
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from halfway.errors import FileError, InputError
from halfway.model.extract import Extract
from halfway.profiles.profile import Profile
from halfway.support.files import PathLike, expanded
from halfway.support.vector_files import LAYER_SUFFIXES

if TYPE_CHECKING:
    from halfway.loaders.clip import Clip

OSM_SUFFIXES = (".pbf", ".osm", ".osm.gz", ".osm.bz2", ".xml")
GRAPHML_SUFFIXES = (".graphml", ".graphml.gz")


_SHAPEFILE_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_URL = re.compile(r"(https?|ftps?|s3|gs):[/\\]", re.IGNORECASE)  # One slash, since Path drops the other.


def read_source(source: object, profile: Profile, clip: "Clip | None" = None) -> Extract:
    """Read the roads of a file, an OSMnx graph or a GeoDataFrame of lines, or those that enter a clip."""
    extract = _read(source, profile, clip)
    if clip is None:
        return extract
    note = f"Clipped to {clip}. Roads that cross the border are whole, and routes cannot use the roads beyond them."
    return replace(extract, notes=[note, *extract.notes])


def _read(source: object, profile: Profile, clip: "Clip | None") -> Extract:
    if isinstance(source, str | os.PathLike):
        return _read_file(checked_source(source), profile, clip)
    if _is_a(source, "networkx", "Graph"):
        from halfway.loaders.graphs.load import load_graph

        return load_graph(source, profile, clip)
    if _is_a(source, "geopandas", "GeoDataFrame") or _is_a(source, "geopandas", "GeoSeries"):
        from halfway.loaders.lines.load import load_lines

        return load_lines(source, profile, clip)
    raise InputError(
        f"Cannot load roads from an object of type {type(source).__name__}. "
        "Give the path of a map file, 'sample', an OSMnx graph or a GeoDataFrame of lines."
    )


def source_files(path: Path) -> list[Path]:
    """Return every file whose content decides what is read from `path`, itself first."""
    path = checked_source(path)
    beside = []
    if path.suffix.lower() == ".shp":
        beside = [path.with_suffix(case(suffix)) for suffix in _SHAPEFILE_SIDECARS for case in (str.lower, str.upper)]
    elif path.suffix.lower() == ".gpkg":
        beside = [path.with_name(f"{path.name}-wal")]  # The edits of a GIS that still has the file open.
    return [path, *filter(Path.is_file, beside)]


def checked_source(source: PathLike) -> Path:
    """Return the path of a readable map file of a known kind, or say what is wrong with it."""
    if _URL.match(os.fspath(source)):
        raise InputError(
            f"{os.fspath(source)} is a web address, and maps are read from files only. "
            "Save it first, or fetch a region with `halfway download`."
        )
    path = expanded(source)
    try:
        if path.is_dir():
            raise FileError(f"{path} is a folder. Name the map file in it, such as an .osm.pbf or the .shp of roads.")
        if not path.exists():
            raise FileError(
                f"There is no file {path}. Check the path, use `sample` for central Helsinki, "
                "or fetch a region with `halfway download`."
            )
        if not path.is_file():
            raise FileError(f"{path} is a pipe or a device, and a map is read more than once. Save it to a file first.")
        path.open("rb").close()
    except OSError as error:
        raise FileError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error
    if not path.name.lower().endswith(OSM_SUFFIXES + GRAPHML_SUFFIXES + LAYER_SUFFIXES):
        raise FileError(
            f"Cannot tell from its name what kind of map {path} is. The name must end in {', '.join(OSM_SUFFIXES)} "
            f"(OpenStreetMap); {', '.join(GRAPHML_SUFFIXES)} (OSMnx); {', '.join(LAYER_SUFFIXES)} (lines); "
            "or .halfway (prepared)."
        )
    return path


def _read_file(path: Path, profile: Profile, clip: "Clip | None") -> Extract:
    name = path.name.lower()
    if name.endswith(OSM_SUFFIXES):
        from halfway.loaders.osm.load import load_osm

        return load_osm(path, profile, clip)
    try:
        if name.endswith(GRAPHML_SUFFIXES):
            from halfway.loaders.graphs.graphml import read_graphml

            return _read(read_graphml(path), profile, clip)
        from halfway.loaders.layers import read_road_layer

        return _read(read_road_layer(path, clip), profile, clip)
    except InputError as error:
        raise FileError(f"Cannot load {path}. {error}") from error


def _is_a(source: object, package: str, class_name: str) -> bool:
    # Nothing can be an instance of a class whose package was never imported, so there is no need to import it.
    return package in sys.modules and isinstance(source, getattr(sys.modules[package], class_name))
