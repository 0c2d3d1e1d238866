"""Read speeds of single roads, by way or by pair of nodes, and find the segments that they are for."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import InputError
from halfway.model.streets import Streets
from halfway.network.scenarios.facts import SourceFacts
from halfway.network.scenarios.report import listed
from halfway.profiles.rules.quantities import KMH_PER_UNIT
from halfway.profiles.speeds import FASTEST_KMH, SLOWEST_KMH
from halfway.support import progress
from halfway.support.arrays import Bools, Floats, Int64s, row_of_each, runs
from halfway.tables.cells import as_numbers, as_trimmed_text, matches

_LAYOUTS = "Give the columns osm_id,speed_kmh and perhaps direction; or OSRM's from_node,to_node,km/h."
# The names of each column, in lower case and without punctuation.
_COLUMN_NAMES = {
    "way": ("osmid", "osmwayid", "wayid", "way", "id"),
    "from": ("fromnode", "fromosmid", "fromnodeid", "osmstartnodeid", "from", "u"),
    "to": ("tonode", "toosmid", "tonodeid", "osmendnodeid", "to", "v"),
    "kmh": ("speedkmh", "kmh", "speedkph", "kph", "edgespeedinkmh", "speed"),
    "mph": ("speedmph", "mph"),
    "direction": ("direction", "dir"),
}
_FORWARD, _BACKWARD, _BOTH = 1, 2, 3
_DIRECTIONS = {"forward": _FORWARD, "backward": _BACKWARD, "both": _BOTH, "": _BOTH}


class Traffic(NamedTuple):
    """Speeds of segments, as in Scenario but in the order of their rows, and a sentence on rows that match none."""

    segment_key: Int64s
    speed_kmh: Floats
    notes: list[str]


def read_traffic(traffic: object, streets: Streets, facts: SourceFacts, is_open: Bools, mode: str) -> Traffic:
    """Return the speeds in a file, a DataFrame or a mapping. `is_open` says by edge key which directions exist."""
    name, rows = _table(traffic)
    if len(rows) == 0:
        return Traffic(np.zeros(0, np.int64), np.zeros(0), [f"{name} has no rows."])
    columns = _columns(name, rows)
    speed_kmh = _speeds_kmh(name, columns)
    if "from" in columns:
        facts.check_node_ids()
        ids = [_ids(name, columns[end], "node") for end in ("from", "to")]
        row, segment_key = _segments_between(streets, *ids)
    else:
        facts.check_way_ids()
        ids = [_ids(name, columns["way"], "way")]
        row, segment_key = _segments_of_ways(streets, ids[0], _directions(name, columns.get("direction"), len(rows)))
    edge = np.searchsorted(streets.first_point, segment_key >> 1, side="right") - 1
    is_matched = np.bincount(row[is_open[2 * edge + (segment_key & 1)]], minlength=len(rows)) > 0
    unmatched = np.flatnonzero(~is_matched)
    words = [("way " if len(ids) == 1 else "nodes ") + " to ".join(str(own[i]) for own in ids) for i in unmatched[:5]]
    if not is_matched.any():
        raise InputError(
            f"None of the {len(rows):,} rows of {name} matches a road of the mode {mode} in its direction: "
            f"{listed(words, len(unmatched))}. Use the OSM ids of this map. {_LAYOUTS}"
        )
    note = f"{len(unmatched):,} of {len(rows):,} rows of {name} match no road of the mode {mode} in their direction"
    return Traffic(segment_key, speed_kmh[row], [f"{note}: {listed(words, len(unmatched))}."] if words else [])


def _table(traffic: Any) -> tuple[str, pa.RecordBatch]:
    if isinstance(traffic, str | os.PathLike):
        from halfway.tables.read.opening import open_table

        wanted = [name for names in _COLUMN_NAMES.values() for name in names]
        with open_table(Path(traffic), wanted=wanted) as table, progress.task(f"Reading {table.name}"):
            return table.name, table.whole()
    columns: list[tuple[object, Any]]
    if hasattr(traffic, "columns") and hasattr(traffic, "items"):
        has_named_index = any(traffic.index.names)
        columns = list((traffic.reset_index(allow_duplicates=True) if has_named_index else traffic).items())
    elif isinstance(traffic, Mapping) and all(isinstance(key, str) and np.ndim(traffic[key]) for key in traffic):
        columns = list(traffic.items())
    elif hasattr(traffic, "items"):
        keys, speeds = zip(*traffic.items(), strict=True) if len(traffic) else ((), ())
        is_by_nodes = all(isinstance(key, tuple) and len(key) == 2 for key in keys)
        ids = zip(("from", "to"), zip(*keys, strict=True), strict=False) if is_by_nodes else [("osm_id", keys)]
        columns = [*ids, ("speed_kmh", speeds)]
    else:
        raise InputError(f"traffic must be a file, a DataFrame or a mapping of way ids to km/h, not {traffic!r:.80}.")
    if len({len(cells) for _, cells in columns}) > 1:
        raise InputError(f"The columns of the traffic table differ in length. {_LAYOUTS}")
    return "the traffic table", pa.record_batch([_array(cells) for _, cells in columns], [str(n) for n, _ in columns])


def _array(cells: Any) -> pa.Array:
    try:
        array = pa.array(cells, from_pandas=True)
        return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    except (pa.ArrowException, TypeError, OverflowError):
        return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())


def _columns(name: str, rows: pa.RecordBatch) -> dict[str, pa.Array]:
    """Return the columns by their keys in _COLUMN_NAMES. A table with no header is told by its third column."""
    names = [re.sub("[^a-z0-9]", "", column.lower()) for column in rows.schema.names]
    found = {
        key: rows.column(names.index(known[0]))
        for key, spellings in _COLUMN_NAMES.items()
        if (known := [spelling for spelling in spellings if spelling in names])
    }
    if not ("from" in found and "to" in found) or ("way" in found and "u" in names):
        found.pop("from", None)
    if found.keys() & {"way", "from"} and found.keys() & {"kmh", "mph"}:
        return found
    if len(names) >= 2 and all(re.fullmatch(r"(column)?\d+", column) for column in names):
        is_by_nodes = len(names) > 2 and np.isfinite(as_numbers(rows.column(2))).any()
        return dict(
            zip(("from", "to", "kmh") if is_by_nodes else ("way", "kmh", "direction"), rows.columns, strict=False)
        )
    raise InputError(
        f"Cannot tell the ids and the speeds among the columns of {name}: {listed(rows.schema.names)}. {_LAYOUTS}"
    )


def _speeds_kmh(name: str, columns: dict[str, pa.Array]) -> Floats:
    cells = columns["kmh" if "kmh" in columns else "mph"]
    kmh = as_numbers(cells) * (1 if "kmh" in columns else KMH_PER_UNIT["mph"])
    is_bad = ~((kmh == 0) | ((kmh >= SLOWEST_KMH) & (kmh <= FASTEST_KMH)))
    _refuse(name, cells, is_bad, "speed", f"Give km/h from {SLOWEST_KMH} to {FASTEST_KMH}, or 0 to close the road")
    return kmh


def _ids(name: str, cells: pa.Array, element: str) -> Int64s:
    if pa.types.is_floating(cells.type):
        numbers = as_numbers(cells)
        is_bad = ~(np.abs(numbers) < 2**53) | (np.floor(numbers) != numbers)
        _refuse(name, cells, is_bad, "id", f"Give the number of an OSM {element}")
        return numbers.astype(np.int64)
    text = pc.replace_substring_regex(as_trimmed_text(cells), rf"^{element[0]}(?:{element[1:]}/)?|\.0$", "")
    _refuse(name, cells, ~matches(text, r"^-?[0-9]{1,18}$"), "id", f"Give the number of an OSM {element}")
    return np.array(text.cast(pa.int64()))


def _directions(name: str, cells: pa.Array | None, count: int) -> Int64s:
    if cells is None:
        return np.full(count, _BOTH)
    which = pc.index_in(pc.utf8_lower(as_trimmed_text(cells)), pa.array(list(_DIRECTIONS)))
    _refuse(name, cells, np.array(which.is_null()), "direction", "Give forward, backward or both, as the way is drawn")
    directions: Int64s = np.array(list(_DIRECTIONS.values()))[np.array(which)]
    return directions


def _refuse(name: str, cells: pa.Array, is_bad: Bools, what: str, remedy: str) -> None:
    if is_bad.any():
        row = int(is_bad.argmax())
        raise InputError(f"The {what} in row {row + 1:,} of {name} is {cells[row].as_py()!r:.60}. {remedy}.")


def _matching(keys: Int64s, wanted: Int64s) -> tuple[Int64s, Int64s]:
    """Return each pair of a row of `wanted` and an index of `keys` with the same value, by ascending row."""
    candidates = np.flatnonzero(np.isin(keys, wanted))
    order = candidates[np.argsort(keys[candidates], kind="stable")]
    start, stop = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    first, items = runs(start, stop - start)
    return row_of_each(first).astype(np.int64), order[items]


def _segments_of(streets: Streets, row: Int64s, edge_key: Int64s) -> tuple[Int64s, Int64s]:
    """Return the row and the key of each segment of these directed edges."""
    edge = edge_key >> 1
    first, point = runs(streets.first_point[edge], streets.first_point[edge + 1] - streets.first_point[edge] - 1)
    owner = row_of_each(first)
    return row[owner], 2 * point + (edge_key[owner] & 1)


def _segments_of_ways(streets: Streets, way_id: Int64s, directions: Int64s) -> tuple[Int64s, Int64s]:
    row, edge = _matching(streets.osm_id, way_id)
    row, edge_key = np.repeat(row, 2), (2 * edge[:, None] + (0, 1)).ravel()
    applies = (directions[row] >> (edge_key & 1) & 1 == 1) & (way_id[row] != 0)
    return _segments_of(streets, row[applies], edge_key[applies])


def _segments_between(streets: Streets, from_id: Int64s, to_id: Int64s) -> tuple[Int64s, Int64s]:
    """Match neighbouring nodes. In a source that knows only its junctions' ids, match the two ends of an edge."""
    if len(streets.inner_osm_id.deflated) == 0 or not streets.has_turn_rules:
        start_id = streets.junction_osm_id[streets.ends.ravel()]
        row, edge_key = _matching(start_id, from_id)
        fits = start_id[edge_key ^ 1] == to_id[row]
        return _segments_of(streets, row[fits], edge_key[fits])
    node_id = streets.point_osm_id()
    row, point = _matching(node_id, from_id)
    row, segment_key = np.repeat(row, 2), (2 * point[:, None] + (0, -1)).ravel()
    is_last = np.zeros(len(node_id), np.bool_)  # Index -1, before the first point, is a last point too.
    is_last[streets.first_point[1:] - 1] = True
    row, segment_key = (column[~is_last[segment_key >> 1]] for column in (row, segment_key))
    fits = node_id[(segment_key >> 1) + 1 - (segment_key & 1)] == to_id[row]
    return row[fits], segment_key[fits]
