"""Tell how a text file is encoded."""

import codecs
import re
from typing import IO, NamedTuple

from halfway.errors import FileError, InputError
from halfway.support import progress
from halfway.tables.read.code_pages import guess_code_page

_BLOCK_BYTES = 1 << 22
_EVIDENCE_BYTES = 1 << 16
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


class TextScan(NamedTuple):
    """What one pass over a text file finds out."""

    encoding: str
    line_count: int


def scan(file: IO[bytes], name: str, encoding: str | None) -> TextScan:
    """Return the encoding and the number of lines. The only letter beyond ASCII may be in the last row."""
    head = file.read(_BLOCK_BYTES)
    block, feeds, returns, evidence = head, 0, 0, b""
    while block:
        feeds += block.count(b"\n")
        returns += block.count(b"\r") - block.count(b"\r\n")
        if len(evidence) < _EVIDENCE_BYTES and not block.isascii():
            block += (rest := file.readline(_BLOCK_BYTES))
            feeds += rest.count(b"\n")
            evidence += b"\n".join(line for line in block.splitlines() if not line.isascii()) + b"\n"
        block = file.read(_BLOCK_BYTES)
    found = _marked(head) or (encoding and _checked(encoding)) or _unmarked(head, evidence, name)
    return TextScan(found, feeds + returns + 1)


def as_utf8(text: str) -> bytes:
    """Encode text that was read with `surrogateescape`. A stray byte is a letter pasted in on Windows."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        return _STRAY_BYTES.sub(_as_windows_letters, text).encode(errors="replace")


def _as_windows_letters(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _marked(head: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None)


def _checked(encoding: str) -> str:
    try:
        "".encode(encoding)
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Give one such as utf-8, cp1252 or cp1251.") from None
    return codecs.lookup(encoding).name


def _unmarked(head: bytes, evidence: bytes, name: str) -> str:
    even, odd = head[:400:2], head[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) * 4 > len(high) and low.count(0) * 20 <= len(low):
            return encoding
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", head[:2000])) > 20:
        raise FileError(f"{name} is not a table. Give a CSV, TSV, JSON, xlsx, Parquet, GeoPackage or shapefile.")
    if not evidence:
        return "ascii"
    # A stray byte spoils one run of letters, whereas East Asian text is valid UTF-8 here and there in every run.
    runs = re.findall("[^\0-\x7f]+", evidence[: evidence.find(b"\n", _EVIDENCE_BYTES)].decode(errors="replace"))
    if 2 * sum("\ufffd" in run for run in runs) <= len(runs):
        return "utf-8"
    code_page = guess_code_page(evidence[: evidence.find(b"\n", _EVIDENCE_BYTES)])
    progress.note(f"{name} is not UTF-8, and is read as {code_page}. If its letters come out wrong, give --encoding.")
    return code_page
