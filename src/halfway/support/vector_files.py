"""Check a vector file before GDAL opens it.

GDAL goes by a file's content, and some of its formats fetch data from the web. So a file must be what its name says.
The errors here are InputErrors that speak of "it": the caller adds the file's name.
"""

import zipfile
from pathlib import Path, PurePosixPath

from halfway.errors import InputError

LAYER_SUFFIXES = (".gpkg", ".shp", ".zip", ".geojson", ".json", ".fgb", ".parquet")

_SIGNATURES = {
    ".gpkg": (b"SQLite format 3\0", "GeoPackage"),
    ".shp": (b"\x00\x00\x27\x0a", "shapefile"),
    ".fgb": (b"fgb\x03fgb", "FlatGeobuf file"),
}


def checked_vector_file(path: Path) -> str:
    """Return GDAL's path to a GeoPackage, a whole shapefile or a FlatGeobuf file."""
    with path.open("rb") as file:
        _check_signature(path.suffix, file.read(16))
    if path.suffix.lower() == ".shp":
        for suffix in (".shx", ".dbf"):
            if not any(path.with_suffix(spelling).is_file() for spelling in (suffix, suffix.upper())):
                raise InputError(f"A shapefile is several files, and its {suffix} is missing. Copy that beside it.")
    # "From byte 0 of the file" is a form of path that pyogrio leaves alone.
    return f"/vsisubfile/0,{path.absolute().as_posix()}" if is_misread_as_url(path) else str(path.absolute())


def is_misread_as_url(path: Path) -> bool:
    """Return whether pyogrio would take part of the path for an archive's member, or for the parameters of a URL."""
    return any(mark in str(path.absolute()) for mark in "!;?\t\r\n")


def zipped_shapefiles(path: Path) -> dict[str, str]:
    """Return the name of each shapefile in an archive, and GDAL's path to it."""
    with zipfile.ZipFile(path) as archive:
        members = map(PurePosixPath, archive.namelist())
        names = [str(member) for member in members if member.suffix.lower() == ".shp" and member.name[0] != "."]
        if not names:
            raise InputError("The archive holds no shapefile. Unpack it, and give the file that is in it.")
        for name in names:
            with archive.open(name) as file:
                _check_signature(".shp", file.read(16))
    return {name: f"/vsizip/{path.absolute().as_posix()}/{name}" for name in names}


def _check_signature(suffix: str, start: bytes) -> None:
    signature, kind = _SIGNATURES[suffix.lower()]
    if not start.startswith(signature):
        raise InputError(f"It is {f'not a {kind}, whatever its name says' if start else 'empty'}. Export it again.")
