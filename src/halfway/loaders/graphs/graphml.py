"""Read the GraphML that any version of OSMnx saves. Attributes stay text, which the loader understands."""

import gzip
import zlib
from io import BytesIO
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx

from halfway.errors import InputError
from halfway.loaders.osm.reading.limits import FREE_EXPANSION_BYTES, UnusableError, check_expansion
from halfway.support import progress


def read_graphml(path: Path) -> Any:
    """Return the file's graph. Raises InputError."""
    try:
        with progress.task(f"Reading {path.name}"):
            xml = _unpacked(path)
            if b"<!ENTITY" in xml:
                raise InputError("It defines XML entities, which no GraphML from OSMnx does. Save the graph again.")
            return nx.read_graphml(BytesIO(xml), force_multigraph=True)
    except InputError:
        raise
    except UnusableError:
        raise InputError("It unpacks to far more than a real graph would. If you trust it, unpack it first.") from None
    except (ParseError, nx.NetworkXError, LookupError, ValueError, OSError, EOFError, zlib.error) as error:
        raise InputError(
            f"It is cut short, damaged or not GraphML ({error}). Save it again with osmnx.save_graphml."
        ) from error


def _unpacked(path: Path) -> bytes:
    if path.suffix.lower() != ".gz":
        return path.read_bytes()
    xml = bytearray()
    with gzip.open(path) as file:
        while piece := file.read(FREE_EXPANSION_BYTES):
            xml += piece
            check_expansion(path.stat().st_size, len(xml))
    return bytes(xml)
