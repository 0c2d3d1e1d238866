"""Read an OSM file into columns, in one pass and in whatever order its elements come."""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from numpy.typing import NDArray

from halfway.loaders.osm.reading import opl
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType, Nodes, Relations, Tags, Ways
from halfway.loaders.osm.reading.limits import FREE_TEXT_BYTES, MAX_WAY_NODES, UnusableError, check_expansion
from halfway.loaders.osm.reading.pieces import Piece, pieces
from halfway.model.streets import UNITS_PER_DEGREE
from halfway.support import progress
from halfway.support.arrays import Int32s, Int64s, Ints, offsets, row_of_each, take_rows

# Nothing reads these, and in a large file they hold most of the distinct text.
UNREAD_KEYS = re.compile(
    rb"(source|created_by|note|fixme|description|wiki\w+|website|url|phone|email|contact|image|opening_hours|ele"
    rb"|height|tiger|nycdoitt|gnis|start_date|check_date)[:=]|ref:"
)
_ALL_TYPES = osmium.osm.NODE | osmium.osm.WAY | osmium.osm.RELATION
_OPL_FORMAT = "opl,add_metadata=version,locations_on_ways=true"
_BORROWED = -1  # The version of a node that only a way tells of.

_Columns = dict[str, NDArray[Any]]


def read_elements(path: Path) -> Elements:
    """Return the content of a file. Raises UnusableError and OSError."""
    collector = _Collector()
    for text in _as_opl(path):
        collector.add(text)
    return collector.elements()


def _as_opl(path: Path) -> Iterator[bytes]:
    with (
        path.open("rb") as file,
        tempfile.TemporaryDirectory(prefix="halfway-") as folder,
        progress.task(f"Reading {path.name}", path.stat().st_size) as advance,
    ):
        scratch = Path(folder, "piece.opl")
        read_bytes = written_bytes = 0
        for piece in pieces(file):
            _write_opl(piece, scratch)
            written_bytes += scratch.stat().st_size
            check_expansion(file.tell(), written_bytes, FREE_TEXT_BYTES)
            yield scratch.read_bytes()
            advance(file.tell() - read_bytes)
            read_bytes = file.tell()


def _write_opl(piece: Piece, target: Path) -> None:
    try:
        with (
            osmium.io.Reader(osmium.io.FileBuffer(piece.content, piece.format), _ALL_TYPES) as reader,
            osmium.SimpleWriter(osmium.io.File(target, _OPL_FORMAT), overwrite=True) as writer,
        ):
            osmium.apply(reader, writer)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise UnusableError(f"it is damaged ({error}). Download or export it again.") from error


class _Collector:
    """Gathers the columns of each piece, and at the end sorts the elements and joins them by id."""

    def __init__(self) -> None:
        self._parts: dict[ElementType, dict[str, list[NDArray[Any]]]] = {t: defaultdict(list) for t in ElementType}
        self._keys: dict[bytes, int] = defaultdict(count().__next__)
        self._values: dict[bytes, int] = defaultdict(count(1).__next__, {b"": 0})
        self._roles: dict[bytes, int] = defaultdict(count().__next__)
        self._deleted_count = self._repeated_count = 0

    def add(self, text: bytes) -> None:
        lines, tags, roles = opl.scan(text)
        key, value = self._numbered(tags)
        tag_line = row_of_each(offsets(lines.tag_count))
        tag_count = np.bincount(tag_line[value != 0], minlength=len(lines.type)).astype(np.int32)
        for element_type in ElementType:
            here = lines.type == element_type
            tags_here = here[tag_line] & (value != 0)
            members_here = np.repeat(here, lines.member_count)
            part = {"key": key[tags_here], "value": value[tags_here], "tag_count": tag_count[here]}
            part |= {"osm_id": lines.osm_id[here], "version": lines.version[here], "is_deleted": lines.is_deleted[here]}
            if element_type == ElementType.NODE:
                part |= {"y": lines.y[here], "x": lines.x[here]}
            else:
                part |= {"member_count": lines.member_count[here], "member_id": lines.member_id[members_here]}
            if element_type == ElementType.RELATION:
                part |= {"member_type": lines.member_type[members_here], "role": _numbers(roles, self._roles)}
            self._append(element_type, part)
        self._append(ElementType.NODE, _nodes_in_ways(lines))

    def _append(self, element_type: ElementType, part: _Columns) -> None:
        for name, column in part.items():
            self._parts[element_type][name].append(column)

    def elements(self) -> Elements:
        keys, values, roles = (list(map(opl.unescaped, pool)) for pool in (self._keys, self._values, self._roles))
        nodes, ways, relations = tables = [self._table(element_type) for element_type in ElementType]
        tags = [
            Tags(len(t["osm_id"]), row_of_each(offsets(t.pop("tag_count"))), t["key"], t["value"], keys, values)
            for t in tables
        ]
        _check_way_sizes(ways)
        member_type = relations["member_type"]
        member = np.empty(len(member_type), np.int32)
        for element_type, table in zip(ElementType, tables, strict=True):
            here = member_type == element_type
            member[here] = _rows_of(relations["member_id"][here], table["osm_id"])
        first_member = offsets(relations["member_count"])
        return Elements(
            Nodes(nodes["osm_id"], tags[0], nodes["y"], nodes["x"]),
            Ways(ways["osm_id"], tags[1], offsets(ways["member_count"]), _rows_of(ways["member_id"], nodes["osm_id"])),
            Relations(relations["osm_id"], tags[2], first_member, member_type, member, relations["role"], roles),
            self._deleted_count,
            self._repeated_count,
        )

    def _numbered(self, tags: list[bytes]) -> tuple[Int32s, Int32s]:
        """Return the number of each tag's key and value. A tag that is empty or never read has value 0."""
        distinct: dict[bytes, int] = defaultdict(count().__next__)
        which = _numbers(tags, distinct)
        pairs = [(b"", b"", b"") if UNREAD_KEYS.match(tag) else tag.partition(b"=") for tag in distinct]
        keys, values = [pair[0] for pair in pairs], [pair[2] for pair in pairs]
        return _numbers(keys, self._keys)[which], _numbers(values, self._values)[which]

    def _table(self, element_type: ElementType) -> _Columns:
        """Return the live elements of one type, each once, in order of id."""
        parts = self._parts[element_type]
        table = {name: np.concatenate(parts.pop(name)) for name in list(parts)}
        osm_id, version, is_deleted = table["osm_id"], table.pop("version"), table.pop("is_deleted")
        is_live = ~is_deleted
        if element_type == ElementType.NODE:
            is_live &= _within(table["y"], 90) & _within(table["x"], 180)
        if is_live.all() and (osm_id[1:] > osm_id[:-1]).all():
            return table
        # The newest copy wins, and of equals the fullest: Overpass repeats tagged nodes without their tags.
        order = np.lexsort((table.get("member_count", version), table["tag_count"], is_deleted, version, osm_id))
        newest = order[np.append(osm_id[order[1:]] != osm_id[order[:-1]], True)]
        self._repeated_count += int(np.sum(version != _BORROWED) - np.sum(version[newest] != _BORROWED))
        self._deleted_count += int(is_deleted[newest].sum())
        return _take(table, newest[is_live[newest]])


def _nodes_in_ways(lines: opl.Lines) -> _Columns:
    """Return the nodes whose locations stand in the ways, as after Overpass's `out geom`."""
    located = np.flatnonzero(lines.member_x != opl.NOWHERE)
    return {
        "osm_id": lines.member_id[located],
        "y": lines.member_y[located],
        "x": lines.member_x[located],
        "version": np.full(len(located), _BORROWED, np.int32),
        "is_deleted": np.zeros(len(located), np.bool_),
        "tag_count": np.zeros(len(located), np.int32),
    }


def _numbers(texts: list[bytes], pool: dict[bytes, int]) -> Int32s:
    return np.fromiter(map(pool.__getitem__, texts), np.int32, len(texts))


def _within(units: Ints, degrees: int) -> NDArray[np.bool_]:
    return (units >= -degrees * UNITS_PER_DEGREE) & (units <= degrees * UNITS_PER_DEGREE)


def _take(table: _Columns, rows: Int64s) -> _Columns:
    items: dict[str, Int64s] = {}
    for sizes, names in (("tag_count", ("key", "value")), ("member_count", ("member_id", "member_type", "role"))):
        if sizes in table:
            items |= dict.fromkeys(names, take_rows(offsets(table[sizes]), rows)[1])
    return {name: column[items.get(name, rows)] for name, column in table.items()}


def _rows_of(wanted_ids: Int64s, osm_id: Int64s) -> Int32s:
    if len(osm_id) == 0:
        return np.full(len(wanted_ids), MISSING, np.int32)
    rows = np.searchsorted(osm_id[:-1], wanted_ids).astype(np.int32)
    rows[osm_id[rows] != wanted_ids] = MISSING
    return rows


def _check_way_sizes(ways: _Columns) -> None:
    sizes = ways["member_count"]
    if sizes.max(initial=0) > MAX_WAY_NODES:
        raise UnusableError(
            f"way {ways['osm_id'][sizes.argmax()]} has {sizes.max():,} nodes, and the limit is {MAX_WAY_NODES:,}. "
            "Split or remove that way."
        )
