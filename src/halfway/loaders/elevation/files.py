"""The files that `elevation=` names: checking them, their part of the cache key, and unpacking them."""

import gzip
import hashlib
import os
import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from halfway.errors import FileError, InputError
from halfway.support.files import expanded

RASTER_SUFFIXES = (".tif", ".tiff", ".hgt")
_SUFFIXES = (*RASTER_SUFFIXES, ".zip", ".hgt.gz")
_MOST_HASHED_BYTES = 64 << 20
_MOST_UNPACKED_BYTES = 2 << 30


class RasterFile(NamedTuple):
    """One raster, ready to be opened."""

    path: Path
    label: str  # For messages: the user's path, with the name inside it if it is an archive.


def elevation_files(elevation: object) -> list[Path]:
    """Return the readable files that an argument names: one path, several, or None."""
    if elevation is None:
        return []
    is_several = isinstance(elevation, Iterable) and not isinstance(elevation, str | bytes)
    given = list(elevation) if is_several and isinstance(elevation, Iterable) else [elevation]
    if not given:
        raise InputError("The list of elevation files is empty. Name at least one, or leave `elevation` out.")
    return list(dict.fromkeys(map(_checked, given)))


def _checked(name: object) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise InputError(
            f"Cannot read heights from an object of type {type(name).__name__}. "
            "Give the path of a GeoTIFF or an SRTM .hgt file, or a list of such paths."
        )
    if re.match(r"\w\w+:[/\\]", os.fspath(name)):
        raise InputError(f"{os.fspath(name)} is a web address, and heights are read from files only. Save it first.")
    path = expanded(name)
    try:
        if path.is_dir():
            raise FileError(f"{path} is a folder. Name each file of heights in it, repeating --elevation.")
        if not path.is_file():
            raise FileError(f"There is no file {path}. Check the path of the heights.")
        path.open("rb").close()
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror or error}. Check its permissions.") from error
    if not path.name.lower().endswith(_SUFFIXES):
        raise FileError(
            f"Cannot read heights from {path}. The name must end in {', '.join(_SUFFIXES)}. "
            "Convert any other raster to a GeoTIFF, as with `gdal_translate`."
        )
    return path


def files_digest(paths: list[Path]) -> str:
    """Return a digest of the files, or "" for none. A large one counts by its path, size and times, and is not read."""
    digest = hashlib.sha256()
    for path in paths:
        status = path.stat()
        digest.update(os.fsencode(path.name))  # Only its name says where an .hgt tile is.
        if status.st_size > _MOST_HASHED_BYTES:
            digest.update(ascii((path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)).encode())
        else:
            digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest() if paths else ""


def rasters_in(path: Path) -> Iterator[RasterFile]:
    """Yield the file itself, or each raster of an archive, unpacked to a temporary file that lasts until the next."""
    if path.suffix.lower() in RASTER_SUFFIXES:
        yield RasterFile(path, str(path))
        return
    try:
        if path.suffix.lower() == ".gz":
            with gzip.open(path) as stream:
                yield from _unpacked(stream, path.stem, str(path))
            return
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if _is_raster(PurePosixPath(member.filename))]
            if not members:
                raise FileError(f"{path} holds no {', '.join(RASTER_SUFFIXES)} file. Give an archive of heights.")
            for member in members:
                label = f"{member.filename} in {path}"
                _check_size(member.file_size, label)
                with archive.open(member) as packed:
                    yield from _unpacked(packed, PurePosixPath(member.filename).name, label)
    except FileError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise FileError(f"Cannot unpack {path}: {error}. Fetch it again, or unpack it yourself.") from error


def _is_raster(member: PurePosixPath) -> bool:
    # macOS adds a hidden twin of each file. ASTER's archives hold counts of scenes beside the heights.
    is_companion = member.name.startswith(".") or member.stem.lower().endswith("_num")
    return member.suffix.lower() in RASTER_SUFFIXES and not is_companion


def _unpacked(stream: IO[bytes] | gzip.GzipFile, name: str, label: str) -> Iterator[RasterFile]:
    with tempfile.TemporaryDirectory(prefix="halfway-") as folder:
        path = Path(folder, re.sub(r"[^\w.]", "_", name, flags=re.ASCII))
        with path.open("wb") as file:
            while chunk := stream.read(1 << 20):
                _check_size(file.tell() + len(chunk), label)
                file.write(chunk)
        yield RasterFile(path, label)


def _check_size(size: int, label: str) -> None:
    if size > _MOST_UNPACKED_BYTES:
        raise FileError(f"{label} is over 2 GB. Unpack it yourself: then only the parts under roads are read.")
