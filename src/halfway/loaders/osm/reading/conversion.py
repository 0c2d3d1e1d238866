"""Have libosmium rewrite OSM XML, or a PBF file with a rare encoding, as a temporary PBF file of the usual kind."""

import bz2
import gzip
import re
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

from halfway.loaders.osm.reading.limits import CUT_SHORT, MAX_ELEMENT_BYTES, UnusableError, check_expansion, damaged
from halfway.loaders.osm.reading.pbf import PbfFile
from halfway.support import progress

XML_PIECE_BYTES = 16 << 20

_PBF_FORMAT = "osh.pbf,pbf_compression=none,add_metadata=version,locations_on_ways=true"  # `osh` keeps deletions.
_XML_ROOT = re.compile(rb"<osm[\s>]")
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)
_CONTROL_BYTES = bytes(set(range(1, 32)) - set(b"\t\n\r"))  # XML allows none. A zero is left to show damage.
_DELETED_IN_JOSM = re.compile(rb"""(<(?:node|way|relation)\s[^<>]*?)\baction\s*=\s*["']delete["']([^<>]*)""")
_VISIBLE = re.compile(rb"""\bvisible\s*=\s*["']\w*["']""")
_OVERPASS_GAVE_UP = re.compile(rb"<remark>\s*runtime error")
_OTHER_END_TAG = re.compile(rb"<(?:/(?!node>|way>|relation>|osm>|note>)|center)")
# What Overpass adds and libosmium refuses: `out center`, the shapes of members, and `count`, `area` or `make` results.
_OVERPASS_ADDITIONS = re.compile(
    rb"<center\s[^<]*/>"
    rb"|(?:<nd\b[^<]*+)++(?=</member>)|(?P<kept>(?:<nd\b[^<]*+)++)"
    rb"|<(?!(?:osm|node|way|relation|member|nd|tag|point|vertex|group|linestring)\b)(?P<name>\w+)[^<]*+"
    rb"(?:</?(?:tag|point|vertex|group|linestring)\b[^<]*+)++</(?P=name)>"
)


@contextmanager
def converted(file: BufferedIOBase, name: str, pbf: PbfFile | None = None) -> Iterator[PbfFile]:
    """Yield the content of an XML file, plain or packed; or of `pbf`, which is that file opened as a PBF."""
    file_bytes = file.seek(0, 2)
    file.seek(0)
    with tempfile.TemporaryDirectory(prefix="halfway-") as folder:
        path = Path(folder, "converted.osh.pbf")
        with progress.task(f"Parsing {name}", file_bytes) as advance:
            pieces = pbf.one_block_files() if pbf else _xml_pieces(_unpacking(file), file)
            _write_pbf(_with_progress(pieces, file, advance), "pbf" if pbf else "osm", path)
        with path.open("rb") as result:
            yield PbfFile(result, max(file_bytes, path.stat().st_size))


def _with_progress(pieces: Iterable[bytes], file: BufferedIOBase, advance: progress.Advance) -> Iterator[bytes]:
    read_bytes = 0
    for piece in pieces:
        yield piece
        advance(file.tell() - read_bytes)
        read_bytes = file.tell()


def _write_pbf(pieces: Iterable[bytes], piece_format: str, target: Path) -> None:
    import osmium

    types = osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
    try:
        with osmium.SimpleWriter(osmium.io.File(target, _PBF_FORMAT)) as writer:
            for piece in pieces:
                with osmium.io.Reader(osmium.io.FileBuffer(piece, piece_format), types) as reader:
                    osmium.apply(reader, writer)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        if str(error).startswith("Write failed"):
            raise OSError(str(error)) from error
        raise damaged(str(error)) from error


def _unpacking(file: BufferedIOBase) -> BufferedIOBase:
    """Return the file's text. Its content tells how it is packed, since downloads are often misnamed."""
    start = file.read(3)
    file.seek(0)
    if start.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=file)
    return bz2.BZ2File(file) if start == b"BZh" else file


def _xml_pieces(text: BufferedIOBase, file: BufferedIOBase) -> Iterator[bytes]:
    """Cut XML into small documents that stand alone, so that each can be repaired in memory."""
    pending = _read_xml(text, file)
    opening = _xml_opening(pending)
    while more := _read_xml(text, file):
        if cut := _start_of_last_element(pending, len(opening)):
            yield _repaired(pending[:cut] + b"</osm>")
            pending = opening + pending[cut:]
        elif len(pending) > MAX_ELEMENT_BYTES:
            raise UnusableError(f"one element in it is over {MAX_ELEMENT_BYTES >> 20} MB long. Use another extract.")
        pending += more
    if b"</osm" not in pending and not opening.endswith(b"/>"):
        raise UnusableError(CUT_SHORT)
    if _OVERPASS_GAVE_UP.search(pending):
        raise UnusableError("Overpass gave up before it had sent everything. Ask for a smaller area.")
    yield _repaired(pending)


def _read_xml(text: BufferedIOBase, file: BufferedIOBase) -> bytes:
    try:
        content = text.read(XML_PIECE_BYTES)
    except EOFError:
        raise UnusableError(CUT_SHORT) from None
    except (OSError, zlib.error) as error:
        raise UnusableError(f"it cannot be unpacked ({error}). Download it again.") from error
    check_expansion(file.tell(), text.tell())
    return content


def _xml_opening(start: bytes) -> bytes:
    """Return everything up to the end of the root's start tag."""
    root = _XML_ROOT.search(start)
    prolog = start[: root.start() if root else 4096].lower()
    if b"<html" in prolog or b"<!doctype html" in prolog:
        raise UnusableError("it is a web page, not a map. A download probably failed: open it to see why.")
    if b"<!entity" in prolog:
        raise UnusableError("it defines XML entities, which no OSM file does. Use another extract.")
    if root is None:
        raise UnusableError("it is not an OpenStreetMap extract. Give a PBF file, or OSM XML in UTF-8.")
    return start[: start.find(b">", root.start()) + 1]


def _start_of_last_element(xml: bytes, opening_bytes: int) -> int:
    """Return where the last node, way or relation starts, or 0 if none comes before it."""
    start = max(xml.rfind(tag) for tag in (b"<node ", b"<way ", b"<relation "))
    comment = xml.rfind(b"<!--", 0, max(start, 0))
    if comment > xml.rfind(b"-->", 0, max(start, 0)):
        start = comment
    return start if start > opening_bytes else 0


def _repaired(xml: bytes) -> bytes:
    """Return a document without what libosmium would refuse or misread."""
    xml = xml.translate(None, _CONTROL_BYTES)
    if not xml.isascii() and not _OTHER_ENCODING.search(xml[:200]):
        xml = xml.decode("utf-8", "replace").encode()
    if _OTHER_END_TAG.search(xml):
        xml = _OVERPASS_ADDITIONS.sub(rb"\g<kept>", xml)
    if b"delete" in xml:  # libosmium ignores JOSM's mark, so put it in the words of a history file.
        xml = _DELETED_IN_JOSM.sub(lambda tag: b'visible="false"'.join(_VISIBLE.sub(b"", s) for s in tag.groups()), xml)
    return xml
