"""Where the nodes of a graph file are, from a DIMACS file of coordinates."""

import io
import re
from pathlib import Path

import numpy as np

from halfway.arrays import Floats
from halfway.errors import FileError
from halfway.search.graph_files import text_of

_HOW = "Give the graph's .co file: for each node a line `v NODE LONGITUDE LATITUDE`, in millionths of a degree."


def read_coordinates(path: Path, node_count: int) -> Floats:
    """Return each node's (lon, lat). The file numbers its nodes from 1."""
    lines = "\n".join(re.findall(r"(?m)^v\s.*", text_of(path)))
    if not lines:
        raise FileError(f"{path} has no coordinates. {_HOW}")
    try:
        rows = np.loadtxt(io.StringIO(lines), np.int64, usecols=(1, 2, 3), ndmin=2)
    except ValueError as error:
        raise FileError(f"Cannot read {path}: {error}. {_HOW}") from error
    rows = rows[np.argsort(rows[:, 0])]
    if not np.array_equal(rows[:, 0], np.arange(1, node_count + 1)):
        raise FileError(f"{path} has {len(rows):,} lines for a graph of the nodes 1 to {node_count:,}. {_HOW}")
    lon_lat: Floats = rows[:, 1:] / 1e6
    if (np.abs(lon_lat) > (180, 90)).any():
        raise FileError(f"{path} has a node that is not on the globe. {_HOW}")
    return lon_lat
