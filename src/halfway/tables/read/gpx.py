"""Read GPX as a table of points, without holding the file in memory."""

import gzip
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

import pyarrow as pa

from halfway.errors import FileError
from halfway.tables.table import CHUNK_ROWS, SAMPLE_ROWS, Chunk, Table

_BLOCK_BYTES = 1 << 20
_SMALLEST_POINT_BYTES = len('<wpt lat="0" lon="0"/>')
_POINTS, _TRACKS = ("trkpt", "rtept", "wpt"), ("trk", "rte")


def is_gpx(path: Path, head: bytes) -> bool:
    return path.name.lower().endswith((".gpx", ".gpx.gz")) or (
        head.lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<" and b"<gpx" in head
    )


def read_gpx(path: Path, name: str) -> Table:
    """Return the columns track, time, lat and lon: of the tracks; with none, of the routes; else of the waypoints."""
    for tag in _POINTS:
        if len(first := next(_chunks(path, name, tag)).rows):
            break
    most_rows = len(first)
    if most_rows >= CHUNK_ROWS:
        most_rows = path.stat().st_size // (1 if _is_zipped(path) else _SMALLEST_POINT_BYTES)
    return Table(name, first[:SAMPLE_ROWS], most_rows, lambda: _chunks(path, name, tag))


def _is_zipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"\x1f\x8b"


def _chunks(path: Path, name: str, tag: str) -> Iterator[Chunk]:
    points = _PointCollector(tag)
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = points.start, points.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = points.add_text, _refuse_entity
    with gzip.open(path) if _is_zipped(path) else path.open("rb") as file:
        while True:
            block = file.read(_BLOCK_BYTES)
            try:
                parser.Parse(block, not block)
            except (expat.ExpatError, ValueError, LookupError) as error:
                raise FileError(
                    f"Cannot read {name} as GPX: {error}. Check that it is whole, or export it again."
                ) from error
            if not block or len(points.rows) >= CHUNK_ROWS:
                columns = [pa.array([row[column] for row in points.rows], pa.string()) for column in range(4)]
                yield Chunk(pa.record_batch(columns, ["track", "time", "lat", "lon"]))
                points.rows.clear()
            if not block:
                return


def _refuse_entity(*_declaration: object) -> None:
    raise ValueError("it declares XML entities, which GPX has no use for")


class _PointCollector:
    """Expat's handlers. A track is called by its name, else by its number; no two are called the same."""

    def __init__(self, tag: str) -> None:
        self.rows: list[tuple[str, str, str, str]] = []
        self._tag, self._track, self._is_named = tag, "1", False
        self._path: list[str] = []
        self._text: list[str] = []
        self._taken: set[str] = set()
        self._time, self._position = "", ("", "")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._path.append(tag := tag.rpartition(":")[2])
        self._text.clear()
        if tag in _TRACKS and self._tag != "wpt":
            self._track, self._is_named = str(len(self._taken) + 1), False
        elif tag == self._tag:
            self._time, self._position = "", (attributes.get("lat", ""), attributes.get("lon", ""))

    def add_text(self, text: str) -> None:
        self._text.append(text)

    def end(self, _tag: str) -> None:
        tag, text = self._path.pop(), "".join(self._text).strip()
        parent = self._path[-1] if self._path else ""
        if tag == "time" and parent == self._tag:
            self._time = text
        elif tag == "name" and parent in _TRACKS and self._tag != "wpt" and not self._is_named:
            self._track = text or self._track
        elif tag == self._tag:
            if not self._is_named:
                while self._track in self._taken:
                    self._track += f"_{len(self._taken) + 1}"
                self._taken.add(self._track)
                self._is_named = True
            self.rows.append((self._track, self._time, *self._position))
