"""Cut an OSM file into small files that stand alone, so that reading takes little memory and can show progress."""

import bz2
import gzip
import re
import zlib
from collections.abc import Iterator
from io import BufferedIOBase
from typing import NamedTuple

from halfway.loaders.osm.reading.limits import MAX_ELEMENT_BYTES, UnusableError, check_expansion

PBF_PIECE_BYTES = 2 << 20  # Unpacked.
XML_PIECE_BYTES = 16 << 20
CUT_SHORT = "it is cut short, as by a download that stopped. Download it again."

_PBF_SIGNATURE = b"OSMHeader"
_BLOCK_SIZE_FIELD, _UNPACKED_SIZE_FIELD = 3, 2  # Of the protocol buffers BlobHeader and Blob.
_XML_ROOT = re.compile(rb"<osm[\s>]")
_DELETED_IN_JOSM = re.compile(rb"""(<(?:node|way|relation)\s[^<>]*?)\baction\s*=\s*["']delete["']([^<>]*)""")
_OVERPASS_GAVE_UP = re.compile(rb"<remark>\s*runtime error")
_VISIBLE = re.compile(rb"""\bvisible\s*=\s*["']\w*["']""")


class Piece(NamedTuple):
    content: bytes
    format: str  # As libosmium names it.


def pieces(file: BufferedIOBase) -> Iterator[Piece]:
    """Yield the pieces of a file. Its content tells its format, since downloads are often misnamed."""
    start = file.read(64)
    file.seek(0)
    if not start:
        raise UnusableError("it is empty. Download it again.")
    if _PBF_SIGNATURE in start[4:]:
        return _pbf_pieces(file)
    if start.startswith(b"\x1f\x8b"):
        return _xml_pieces(gzip.GzipFile(fileobj=file), file)
    if start.startswith(b"BZh"):
        return _xml_pieces(bz2.BZ2File(file), file)
    return _xml_pieces(file, file)


def _pbf_pieces(file: BufferedIOBase) -> Iterator[Piece]:
    blocks = _pbf_blocks(file)
    header, _size = next(blocks)
    piece, piece_bytes, total_bytes = [header], 0, 0
    for block, unpacked_bytes in blocks:
        total_bytes += unpacked_bytes
        check_expansion(file.tell(), total_bytes)
        if piece_bytes >= PBF_PIECE_BYTES:
            yield Piece(b"".join(piece), "pbf")
            piece, piece_bytes = [header], 0
        if _PBF_SIGNATURE not in block[:64]:  # Files that were joined end to end have a header each.
            piece.append(block)
            piece_bytes += unpacked_bytes
    yield Piece(b"".join(piece), "pbf")


def _pbf_blocks(file: BufferedIOBase) -> Iterator[tuple[bytes, int]]:
    """Yield each block with its framing, and its unpacked size, which libosmium holds it to."""
    while length := file.read(4):
        header = _read_exactly(file, int.from_bytes(length, "big") if len(length) == 4 else 1)
        blob = _read_exactly(file, _number_field(header, _BLOCK_SIZE_FIELD))
        yield length + header + blob, max(len(blob), _number_field(blob, _UNPACKED_SIZE_FIELD))


def _read_exactly(file: BufferedIOBase, size: int) -> bytes:
    if not 0 < size <= MAX_ELEMENT_BYTES:
        raise UnusableError(f"it is damaged: a block claims to hold {size:,} bytes. Download it again.")
    content = file.read(size)
    if len(content) < size:
        raise UnusableError(CUT_SHORT)
    return content


def _number_field(message: bytes, field: int) -> int:
    """Return an integer field of a protocol buffer that holds only integers and byte strings; 0 if it has none."""
    at = found = 0
    while at < len(message):
        key, at = _varint(message, at)
        number, at = _varint(message, at)
        if key == field << 3:
            found = number
        elif key & 7 == 2:  # The number was the length of a byte string.
            at += number
    return found


def _varint(message: bytes, at: int) -> tuple[int, int]:
    number = 0
    for place, byte in enumerate(message[at : at + 10]):
        number |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            return number, at + place + 1
    raise UnusableError("it is damaged: the header of a block makes no sense. Download it again.")


def _xml_pieces(text: BufferedIOBase, file: BufferedIOBase) -> Iterator[Piece]:
    pending = _read_xml(text, file)
    opening = _xml_opening(pending)
    while more := _read_xml(text, file):
        if cut := _start_of_last_element(pending, len(opening)):
            yield _xml_piece(pending[:cut] + b"</osm>")
            pending = opening + pending[cut:]
        elif len(pending) > MAX_ELEMENT_BYTES:
            raise UnusableError(f"one element in it is over {MAX_ELEMENT_BYTES >> 20} MB long. Use another extract.")
        pending += more
    if b"</osm" not in pending and not opening.endswith(b"/>"):
        raise UnusableError(CUT_SHORT)
    if _OVERPASS_GAVE_UP.search(pending):
        raise UnusableError("Overpass gave up before it had sent everything. Ask for a smaller area.")
    yield _xml_piece(pending)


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


def _xml_piece(xml: bytes) -> Piece:
    if b"delete" in xml:  # libosmium ignores JOSM's mark, so put it in the words of a history file.
        xml = _DELETED_IN_JOSM.sub(lambda tag: b'visible="false"'.join(_VISIBLE.sub(b"", s) for s in tag.groups()), xml)
    return Piece(xml, "osm")
