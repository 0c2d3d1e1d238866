"""The blocks of a PBF file, for reading in several passes."""

import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, NamedTuple, TypeVar

import numpy as np

from halfway.loaders.osm.reading.batches import Batch, Block, RareEncodingError
from halfway.loaders.osm.reading.elements import ElementType
from halfway.loaders.osm.reading.limits import (
    CUT_SHORT,
    ELEMENT_BYTES,
    FREE_ELEMENT_BYTES,
    MAX_ELEMENT_BYTES,
    UnusableError,
    check_expansion,
    damaged,
)
from halfway.loaders.osm.reading.protobuf import Messages
from halfway.support import progress
from halfway.support.arrays import Int64s

HEADER_TYPE, _DATA_TYPE = b"OSMHeader", b"OSMData"
_TYPE, _BLOB_SIZE = 1, 3  # Fields of a BlobHeader.
_RAW, _RAW_SIZE, _ZLIB = 1, 2, 3  # Of a Blob.
_REQUIRED_FEATURES = 4  # Of a HeaderBlock.
_KNOWN_FEATURES = {b"OsmSchema-V0.6", b"DenseNodes", b"HistoricalInformation", b"LocationsOnWays"}

_Batch = TypeVar("_Batch", bound=Batch)


class Frame(NamedTuple):
    """Where a block is in its file: its BlobHeader from `start`, and its Blob from `blob` to `stop`."""

    start: int
    blob: int
    stop: int


class PbfFile:
    """An open PBF file. The first pass notes which ids each block holds, so that later passes can skip blocks.

    `packed_bytes` is the size of the user's file, which this one may have been converted from.
    """

    def __init__(self, file: IO[bytes], packed_bytes: int) -> None:
        self._file = file
        self.packed_bytes = packed_bytes
        self._headers, self.frames = _frames(file)
        self._id_ranges: dict[ElementType, list[tuple[Frame, int, int]]] = {kind: [] for kind in ElementType}
        self._advance: progress.Advance = lambda _amount: None

    def first_pass(self) -> Iterator[Batch]:
        """Yield every batch of the file."""
        for header in self._headers:
            if set(Messages.of(self._unpacked(header)).repeated(_REQUIRED_FEATURES).contents()) - _KNOWN_FEATURES:
                raise RareEncodingError
        unpacked_bytes = element_count = 0
        for frame in self.frames:
            content = self._unpacked(frame)
            unpacked_bytes += len(content)
            check_expansion(self.packed_bytes, unpacked_bytes)
            for batch in _batches(content):
                element_count += len(batch.osm_id)
                check_expansion(self.packed_bytes, element_count * ELEMENT_BYTES, FREE_ELEMENT_BYTES)
                self._id_ranges[batch.type].append((frame, int(batch.osm_id.min()), int(batch.osm_id.max())))
                yield batch
            self._advance(1 / len(self.frames))

    def scan(self, kind: type[_Batch], ids: Int64s | None = None) -> Iterator[_Batch]:
        """After the first pass, yield the batches of one class; with sorted `ids`, only those that may hold some."""
        frames = dict.fromkeys(
            frame
            for frame, lowest, highest in self._id_ranges[kind.type]
            if ids is None or np.searchsorted(ids, lowest) < np.searchsorted(ids, highest, side="right")
        )
        for frame in frames:
            yield from (batch for batch in self.batches_at(frame) if isinstance(batch, kind))
            self._advance(1 / len(frames))

    def batches_at(self, frame: Frame) -> Iterator[Batch]:
        """Yield the batches of one block."""
        return _batches(self._unpacked(frame))

    @contextmanager
    def task(self, title: str, passes: int) -> Iterator[None]:
        """Show the progress of the next passes."""
        with progress.task(title, passes) as self._advance:
            yield

    def one_block_files(self) -> Iterator[bytes]:
        """Yield each block behind the file's header, as a PBF file of its own."""
        header = b"".join(self._read(frame.start, frame.stop) for frame in self._headers[:1])
        yield header
        unpacked_bytes = 0
        for frame in self.frames:
            unpacked_bytes += int(Messages.of(self._read(frame.blob, frame.stop)).field(_RAW_SIZE).integer()[0])
            check_expansion(self.packed_bytes, unpacked_bytes)
            yield header + self._read(frame.start, frame.stop)

    def _read(self, start: int, stop: int) -> bytes:
        self._file.seek(start)
        return self._file.read(stop - start)

    def _unpacked(self, frame: Frame) -> bytes:
        blob = Messages.of(self._read(frame.blob, frame.stop))
        if raw := blob.repeated(_RAW).contents():
            return raw[-1]
        if not (packed := blob.repeated(_ZLIB).contents()):
            raise RareEncodingError
        size = _checked_size(int(blob.field(_RAW_SIZE).integer()[0]))
        unpacker = zlib.decompressobj()
        try:
            content = unpacker.decompress(packed[-1], size + 1)
        except zlib.error as error:
            raise damaged(str(error)) from error
        if len(content) != size or not unpacker.eof:
            raise damaged("a block in it is not of the size that it claims")
        return content


def _batches(content: bytes) -> Iterator[Batch]:
    return (batch for batch in Block(content).batches() if len(batch.osm_id))


def _frames(file: IO[bytes]) -> tuple[list[Frame], list[Frame]]:
    """Return the file's headers and its blocks of data. Files that were joined end to end have a header each."""
    frames: dict[bytes, list[Frame]] = {HEADER_TYPE: [], _DATA_TYPE: []}
    file_bytes, start = file.seek(0, 2), 0
    while start < file_bytes:
        file.seek(start)
        header_bytes = _checked_size(int.from_bytes(file.read(4), "big") if start + 4 <= file_bytes else 1)
        blob = start + 4 + header_bytes
        if blob > file_bytes:
            raise UnusableError(CUT_SHORT)
        header = Messages.of(file.read(header_bytes))
        stop = blob + _checked_size(int(header.field(_BLOB_SIZE).integer()[0]))
        if stop > file_bytes:
            raise UnusableError(CUT_SHORT)
        if (block_type := header.field(_TYPE).contents()[0]) not in frames:
            raise damaged("a block in it is of no known type")
        frames[block_type].append(Frame(start, blob, stop))
        start = stop
    return frames[HEADER_TYPE], frames[_DATA_TYPE]


def _checked_size(size: int) -> int:
    if not 0 < size <= MAX_ELEMENT_BYTES:
        raise UnusableError(f"it is damaged: a block claims to hold {size:,} bytes. Download it again.")
    return size
