"""Read graphs from DIMACS files and edge lists."""

import bz2
import csv
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from halfway.errors import FileError

_MOST_BYTES = 8 << 30  # Unpacked. The DIMACS graph of the whole USA has 1.4 GB.
_PROBLEM_LINE = re.compile(r"^p\s+sp\s+(\d+)\s+(\d+)\s*$", re.MULTILINE)
_COLUMN_NAMES = (
    {"tail", "source", "from", "u", "start", "src"},
    {"head", "target", "to", "v", "end", "dst"},
    {"weight", "cost", "length", "distance", "time", "w"},
)


class EdgeList(NamedTuple):
    """The edges of a graph file, with its own weights."""

    tails: NDArray[Any]
    heads: NDArray[Any]
    weights: NDArray[Any]
    node_count: int | None
    directed: bool


def read_edges(path: Path) -> EdgeList:
    text = text_of(path)
    problem = _PROBLEM_LINE.search(text, 0, 100_000)
    if problem:
        return _dimacs(path, text, int(problem[1]), int(problem[2]))
    if ".gr" in path.suffixes or re.search(r"^p\s+aux", text[:100_000], re.MULTILINE):
        raise FileError(f"{path} has no line `p sp NODES ARCS`, so it is no DIMACS graph. Give the .gr file of arcs.")
    return _edge_list(path, text)


def is_dimacs(path: Path) -> bool:
    return bool(_PROBLEM_LINE.search(text_of(path), 0, 100_000))


def text_of(path: Path) -> str:
    """Return the text of a file that may be packed."""
    try:
        with path.open("rb") as file:
            magic = file.read(3)
        opener: Any = gzip.open if magic[:2] == b"\x1f\x8b" else bz2.open if magic == b"BZh" else open
        content = bytearray()
        with opener(path, "rb") as file:
            while block := file.read(1 << 24):
                content += block
                if len(content) > min(_MOST_BYTES, max(200 * path.stat().st_size, 1 << 26)):
                    raise FileError(f"{path} unpacks to far more than a graph file of its size can. Check the file.")
        text = content.decode("utf-16" if magic[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or error
        raise FileError(f"Cannot read {path}: {cause}. Give a whole DIMACS file or a CSV of edges.") from error
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _dimacs(path: Path, text: str, node_count: int, arc_count: int) -> EdgeList:
    try:
        lines = io.StringIO(re.sub(r"(?m)^[cp].*", "", text) + "\na 1 1 0")  # numpy warns of a file with no rows.
        arcs = np.loadtxt(lines, np.int64, usecols=(1, 2, 3), ndmin=2)[:-1]
    except ValueError as error:
        raise FileError(f"{path} has a line that is not `a TAIL HEAD WEIGHT` in whole numbers: {error}") from error
    if len(arcs) != arc_count:
        raise FileError(f"{path} announces {arc_count:,} arcs but has {len(arcs):,}. Is it cut short? Fetch it again.")
    outside = arcs[:, :2][(arcs[:, :2] < 1) | (arcs[:, :2] > node_count)]
    if len(outside):
        raise FileError(f"{path} has an arc at node {outside[0]}, but numbers its nodes from 1 to {node_count}.")
    return EdgeList(arcs[:, 0] - 1, arcs[:, 1] - 1, arcs[:, 2], node_count, directed=True)


def _edge_list(path: Path, text: str) -> EdgeList:
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t,;")]
    directed = any(re.fullmatch(r"#\s*directed\W*", line, re.IGNORECASE) for _, line in lines[:20])
    lines = [(number, line) for number, line in lines if not line.startswith(("#", "sep="))]
    if not lines:
        raise FileError(f"{path} has no edges. Write one `tail,head,weight` a line.")
    delimiter = next((mark for mark in ";\t," if mark in lines[0][1]), " ")
    try:
        rows = list(csv.reader((line for _, line in lines), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise FileError(f"{path} is no CSV of edges ({error}). Write one `tail,head,weight` a line.") from error
    columns, header_rows = _columns(path, rows[0])
    edges = []
    for (number, line), row in list(zip(lines, rows, strict=False))[header_rows:]:
        try:
            edges.append([_number(row[column], delimiter) for column in columns])
        except (ValueError, IndexError):
            raise FileError(
                f"Line {number} of {path} is no edge: {line[:60]!r}. "
                "Write `tail,head,weight` in numbers, with nodes numbered from 0."
            ) from None
    table = np.array(edges, object).reshape(-1, len(columns))
    weights = table[:, 2] if len(columns) == 3 else np.ones(len(table), np.int64)
    return EdgeList(table[:, 0], table[:, 1], weights, None, directed)


def _columns(path: Path, first_row: list[str]) -> tuple[list[int], int]:
    """Return where the tails, heads and (if any) weights are, and how many rows the header takes."""
    names = [cell.strip().lower() for cell in first_row]
    has_header = not any(re.fullmatch(r"[-+\d.,e]*\d", name) for name in names)
    named = [[column for column, name in enumerate(names) if name in known] for known in _COLUMN_NAMES]
    if all(len(found) == 1 for found in named):
        return [found[0] for found in named], 1
    if len(names) in (2, 3):
        return list(range(len(names))), int(has_header)
    raise FileError(
        f"Cannot tell which columns of {path} hold the edges: its first row is {str(first_row)[:120]}. "
        "Name them `tail`, `head` and `weight`."
    )


def _number(cell: str, delimiter: str) -> float:
    try:
        return int(cell)
    except ValueError:
        return float(cell.replace(",", ".") if delimiter == ";" else cell)
