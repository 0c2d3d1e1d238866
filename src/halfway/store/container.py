"""The bytes of a prepared file: a fixed preamble, aligned arrays, and a JSON directory. All of it is checksummed."""

import json
import mmap
import os
import struct
from io import BufferedReader
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from zlib_ng.zlib_ng import crc32, crc32_combine

from halfway.errors import FileError
from halfway.support.files import written_whole
from halfway.support.threads import in_parallel

FORMAT_VERSION = 2  # Raised whenever the records that are kept for good gain a field.

_MAGIC = b"\x89HALFWAY\r\n\x1a\n"  # As in PNG: a transfer that changes line ends or drops the eighth bit shows.
# Magic, format version, the directory's offset, and the CRC-32 of everything after the preamble.
_PREAMBLE = struct.Struct("<12sIQI")
_ALIGNMENT = 64
_READ_BYTES = 256 << 10
_BYTES_WORTH_A_THREAD = 16 << 20
_MAPPING_LOCKS_FILES = os.name == "nt"  # There, a mapped cache entry could be neither updated nor cleared.


def write_container(path: Path, contents: dict[str, Any], arrays: list[NDArray[Any]], *, durable: bool) -> None:
    with written_whole(path, durable=durable) as draft, draft.open("wb") as file:
        file.write(bytes(_PREAMBLE.size))
        checksum = 0
        listed: list[list[Any]] = []
        placed: dict[tuple[int, int], int] = {}  # Views of the same memory in other shapes are stored once.
        for array in arrays:
            data = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
            memory = (array.ctypes.data, array.nbytes) if array.flags.c_contiguous and array.size else (0, len(listed))
            if memory not in placed:
                padding = bytes(-file.tell() % _ALIGNMENT)
                placed[memory] = file.tell() + len(padding)
                for block in (padding, data.reshape(-1).view(np.uint8).data):
                    checksum = crc32(block, checksum)
                    file.write(block)
            listed.append([data.dtype.str, array.shape, placed[memory]])
        offset, directory = file.tell(), json.dumps({"arrays": listed, "contents": contents}).encode()
        file.write(directory)
        file.seek(0)
        file.write(_PREAMBLE.pack(_MAGIC, FORMAT_VERSION, offset, crc32(directory, checksum)))
    release_pages(arrays)


def read_container(path: Path) -> tuple[dict[str, Any], list[NDArray[Any]]]:
    """Return the contents and the arrays, which are mapped into memory."""
    try:
        with path.open("rb") as file:
            offset, checksum = _read_preamble(path, file.read(_PREAMBLE.size))
            mapped = _map(file)
            is_intact = _checksum(file, mapped) == checksum
    except OSError as error:
        raise FileError(
            f"Cannot read {path}: {error.strerror or error}. Check the path and its permissions."
        ) from error
    if offset >= len(mapped):
        raise damaged(path, "it is cut short")
    if not is_intact:
        raise damaged(path, "its checksum does not match")
    try:
        directory = json.loads(mapped[offset:])
        return directory["contents"], [_array(mapped, *entry) for entry in directory["arrays"]]
    except (ValueError, TypeError, LookupError, RecursionError) as error:
        raise damaged(path, "its directory cannot be read") from error


def release_pages(arrays: list[NDArray[Any]]) -> None:
    """Stop counting the pages of mapped arrays as this process's memory. What was written to them is lost.

    They stay in the system's file cache, and are mapped again as they are read.
    """
    if not _MAPPING_LOCKS_FILES:
        bases: list[object] = [array.base for array in arrays]
        for mapped in {base for base in bases if isinstance(base, mmap.mmap)}:
            mapped.madvise(mmap.MADV_DONTNEED)


def damaged(path: Path, cause: str) -> FileError:
    return FileError(f"{path} is damaged: {cause}. Copy it again, or make it anew with `halfway prepare`.")


def _checksum(file: BufferedReader, mapped: mmap.mmap) -> int:
    """Return the CRC-32 of all after the preamble. Each core reads a part through a small buffer, to save memory."""

    def of_part(start: int, stop: int) -> tuple[int, int]:
        start, stop = start + _PREAMBLE.size, stop + _PREAMBLE.size
        if not hasattr(os, "preadv"):
            with memoryview(mapped) as view:
                return crc32(view[start:stop]), stop - start
        checksum, buffer = 0, memoryview(bytearray(_READ_BYTES))
        for offset in range(start, stop, _READ_BYTES):
            size = os.preadv(file.fileno(), [buffer[: stop - offset]], offset)
            checksum = crc32(buffer[:size], checksum)
        return checksum, stop - start

    whole = 0
    for checksum, size in in_parallel(of_part, len(mapped) - _PREAMBLE.size, _BYTES_WORTH_A_THREAD):
        whole = crc32_combine(whole, checksum, size)
    return whole


def _map(file: BufferedReader) -> mmap.mmap:
    if not _MAPPING_LOCKS_FILES:
        # Copy-on-write makes the arrays writable, so that numba takes them for the type that it has compiled.
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
    copy = mmap.mmap(-1, file.seek(0, os.SEEK_END))
    file.seek(0)
    file.readinto(copy)
    return copy


def _read_preamble(path: Path, preamble: bytes) -> tuple[int, int]:
    if not preamble or preamble[1:8] != _MAGIC[1:8]:
        cause = "is not a prepared file" if preamble else "is empty"
        raise FileError(f"{path} {cause}. Make one with `halfway prepare MAP -o {path.name}`.")
    if len(preamble) < _PREAMBLE.size:
        raise damaged(path, "it is cut short")
    if not preamble.startswith(_MAGIC):
        raise damaged(path, "it was copied as text rather than as bytes")
    _, version, offset, checksum = _PREAMBLE.unpack(preamble)
    if version > FORMAT_VERSION:
        raise FileError(
            f"{path} has format version {version}, which is newer than the {FORMAT_VERSION} that this Halfway reads. "
            "Upgrade Halfway, or prepare the map again with this one."
        )
    if version < 1:
        raise damaged(path, "it has no format version")
    return offset, checksum


def _array(mapped: mmap.mmap, dtype: str, shape: list[int], offset: int) -> NDArray[Any]:
    if np.dtype(dtype).kind not in "biuf" or offset % _ALIGNMENT:
        raise ValueError(dtype)
    # The native spelling of the type, since numba tells it apart from "<i4".
    return np.ndarray(shape, np.dtype(dtype).newbyteorder("="), mapped, offset)
