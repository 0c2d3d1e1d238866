"""Read an OSM file into columns, in whatever order its elements come: first choose ids, then fetch those elements."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from halfway.loaders.clip import Clip
from halfway.loaders.osm.reading import budget, clipping
from halfway.loaders.osm.reading.batches import (
    FROM_A_WAY,
    NOWHERE,
    Batch,
    NodeBatch,
    RareEncodingError,
    RelationBatch,
    TagFilter,
    WayBatch,
)
from halfway.loaders.osm.reading.conversion import converted
from halfway.loaders.osm.reading.elements import Elements, ElementType, Nodes, Relations, TagTable, Ways
from halfway.loaders.osm.reading.limits import MAX_WAY_NODES, UnusableError
from halfway.loaders.osm.reading.pbf import HEADER_TYPE, PbfFile
from halfway.loaders.osm.reading.selection import IdSet, Selection, is_among, rows_of, select_by_tags
from halfway.support.arrays import Bools, Int32s, Int64s, offsets, row_of_each, take_rows
from halfway.support.heap import release_freed_memory

# Nothing reads these, and in a large file they hold most of the distinct text.
UNREAD_KEYS = re.compile(
    r"(source|created_by|note|fixme|description|wiki\w+|website|url|phone|email|contact|image|opening_hours|ele"
    r"|height|roof|tiger|nycdoitt|gnis|start_date|check_date)(:|$)|(ref|building):"
)
_CHUNK = 1 << 20
_RELEASE_FROM_BYTES = 16 << 20

_Columns = dict[str, NDArray[Any]]


def read_elements(path: Path, wanted: TagFilter | None = None, clip: Clip | None = None) -> Elements:
    """Return the elements with a `wanted` tag, with their members and nodes; or all. A clip needs `wanted`.

    The file's content tells its format, since downloads are often misnamed. Raises UnusableError and OSError.
    """
    with path.open("rb") as file:
        if not (start := file.read(64)):
            raise UnusableError("it is empty. Download it again.")
        pbf = PbfFile(file, path.stat().st_size) if HEADER_TYPE in start[4:] else None
        if pbf is not None:
            try:
                return _read(pbf, path.name, wanted, clip)
            except RareEncodingError:
                pass
        with converted(file, path.name, pbf) as usual:
            return _read(usual, path.name, wanted, clip)


def _read(pbf: PbfFile, name: str, wanted: TagFilter | None, clip: Clip | None) -> Elements:
    with pbf.task(f"Scanning {name}", clipping.PASSES if clip else 1):
        if clip:
            selection = clipping.ClipSelector(pbf, wanted or {}, clip).select()
        else:
            budget.check_sample(pbf, wanted or {})
            selection = select_by_tags(pbf, wanted)
    with pbf.task(f"Reading {name}", len(ElementType)):
        return _Collector(pbf).elements(selection)


class _Collector:
    """Fetches the columns of chosen elements, sorts them by id, and turns references by id into rows."""

    def __init__(self, pbf: PbfFile) -> None:
        self._pbf = pbf
        self._keys: dict[str, int] = defaultdict(count().__next__)
        self._values: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
        self._roles: dict[str, int] = defaultdict(count().__next__)
        self._deleted_count = self._repeated_count = self._way_node_count = 0

    def elements(self, selection: Selection) -> Elements:
        relations = self._table(RelationBatch, selection.relations)
        ways = self._table(WayBatch, selection.ways, selection.outline_ways)
        _check_way_sizes(ways)
        nodes = self._table(NodeBatch, *_node_ids(ways, selection))
        way_node = rows_of(ways.pop("member_id"), nodes["osm_id"])
        keys, values = list(self._keys), list(self._values)
        tables = nodes, ways, relations
        tags = [
            TagTable(len(t["osm_id"]), _owners(t.pop("tag_count")), t["key"], t["value"], keys, values) for t in tables
        ]
        member_type = relations["member_type"]
        member = np.empty(len(member_type), np.int32)
        for element_type, table in zip(ElementType, tables, strict=True):
            here = member_type == element_type
            member[here] = rows_of(relations["member_id"][here], table["osm_id"])
        first_member, roles = offsets(relations["member_count"]), list(self._roles)
        return Elements(
            Nodes(nodes["osm_id"], tags[0], nodes["y"], nodes["x"]),
            Ways(ways["osm_id"], tags[1], offsets(ways["member_count"]), way_node),
            Relations(relations["osm_id"], tags[2], first_member, member_type, member, relations["role"], roles),
            self._deleted_count,
            self._repeated_count,
            selection.file_bounds,
        )

    def _table(self, kind: type[Batch], ids: Int64s, untagged_ids: Int64s | None = None) -> _Columns:
        """Return the live elements with these ids, each once, in order of id."""
        parts = {name: [np.zeros(0, dtype)] for name, dtype in (_COMMON_COLUMNS | _COLUMNS[kind.type]).items()}
        for batch in self._pbf.scan(kind, ids):
            if (is_chosen := is_among(batch.osm_id, ids)).any():
                has_tags = is_chosen if untagged_ids is None else is_chosen & ~is_among(batch.osm_id, untagged_ids)
                for name, column in (self._columns(batch, is_chosen) | self._tags(batch, is_chosen, has_tags)).items():
                    parts[name].append(column.astype(parts[name][0].dtype, copy=False))
        table = {}
        for name in list(parts):
            table[name] = np.concatenate(parts.pop(name))
            if table[name].nbytes > _RELEASE_FROM_BYTES:
                release_freed_memory()
        return self._newest(table)

    def _columns(self, batch: Batch, is_chosen: Bools) -> _Columns:
        columns: _Columns = dict(zip(("osm_id", "version", "is_deleted"), (batch.osm_id, *batch.history), strict=True))
        members: _Columns = {}
        if isinstance(batch, NodeBatch):
            columns["y"], columns["x"] = batch.location
        elif isinstance(batch, WayBatch | RelationBatch):
            columns["member_count"], ids = batch.members
            is_member = np.repeat(is_chosen, columns["member_count"])
            members["member_id"] = ids[is_member]
            if isinstance(batch, RelationBatch):
                roles, which = batch.block.texts(batch.role[is_member])
                members |= {"member_type": batch.member_type[is_member], "role": _numbers(roles, self._roles)[which]}
            else:
                self._way_node_count += len(members["member_id"])
                budget.check_way_nodes(self._way_node_count, held_bytes=self._way_node_count * 2 * ids.itemsize)
        return {name: column[is_chosen] for name, column in columns.items()} | members

    def _tags(self, batch: Batch, is_chosen: Bools, has_tags: Bools) -> _Columns:
        """Return the tags of the elements marked in `has_tags`, but for those that are empty or never read."""
        tags = np.flatnonzero(has_tags[batch.tags.owner])
        keys, which = batch.block.texts(batch.tags.key[tags])
        key = np.array([-1 if UNREAD_KEYS.match(text) else self._keys[text] for text in keys], np.int32)[which]
        tags, key = tags[key >= 0], key[key >= 0]
        values, which = batch.block.texts(batch.tags.value[tags])
        value = _numbers(values, self._values)[which]
        tag_count = np.bincount(batch.tags.owner[tags[value != 0]], minlength=len(is_chosen))
        return {"key": key[value != 0], "value": value[value != 0], "tag_count": tag_count[is_chosen]}

    def _newest(self, table: _Columns) -> _Columns:
        """Return the newest copy of each element, in order of id, unless it is deleted or has no location."""
        osm_id, version, is_deleted = table["osm_id"], table.pop("version"), table.pop("is_deleted")
        is_live = ~is_deleted & (table["y"] != NOWHERE) if "y" in table else ~is_deleted
        if is_live.all() and (osm_id[1:] > osm_id[:-1]).all():
            return table
        # Of equal versions the fullest wins: Overpass repeats tagged nodes without their tags.
        order = np.lexsort((table.get("member_count", version), table["tag_count"], is_deleted, version, osm_id))
        newest = order[np.append(osm_id[order[1:]] != osm_id[order[:-1]], True)]
        self._repeated_count += int(np.sum(version != FROM_A_WAY) - np.sum(version[newest] != FROM_A_WAY))
        self._deleted_count += int(is_deleted[newest].sum())
        return _take(table, newest[is_live[newest]])


_COMMON_COLUMNS = {"osm_id": "i8", "version": "i4", "is_deleted": "?", "tag_count": "i4", "key": "i4", "value": "i4"}
_COLUMNS = {
    ElementType.NODE: {"y": "i4", "x": "i4"},
    ElementType.WAY: {"member_count": "i4", "member_id": "i8"},
    ElementType.RELATION: {"member_count": "i4", "member_id": "i8", "member_type": "u1", "role": "i4"},
}


def _node_ids(ways: _Columns, selection: Selection) -> tuple[Int64s, Int64s]:
    """Return the ids of the nodes to read, and of those among them that only outline an area."""
    is_outline = np.repeat(is_among(ways["osm_id"], selection.outline_ways), ways["member_count"])
    ids = IdSet()
    ids.add(selection.nodes)
    for start in range(0, len(is_outline), _CHUNK):
        ids.add(ways["member_id"][start : start + _CHUNK][~is_outline[start : start + _CHUNK]])
    outline = np.unique(ways["member_id"][is_outline])
    outline = outline[~is_among(outline, ids.sorted())]
    ids.add(outline)
    ids.sorted()
    release_freed_memory()
    return ids.sorted(), outline


def _owners(sizes: Int32s) -> Int32s:
    """Return the row that each item is in, given the size of each row. Most rows are empty."""
    rows = np.flatnonzero(sizes)
    return rows.astype(np.int32)[row_of_each(offsets(sizes[rows]))]


def _numbers(texts: Iterable[str], pool: dict[str, int]) -> Int32s:
    return np.fromiter(map(pool.__getitem__, texts), np.int32)


def _take(table: _Columns, rows: Int64s) -> _Columns:
    items: dict[str, Int64s] = {}
    for sizes, names in (("tag_count", ("key", "value")), ("member_count", ("member_id", "member_type", "role"))):
        if sizes in table:
            items |= dict.fromkeys(names, take_rows(offsets(table[sizes]), rows)[1])
    return {name: table.pop(name)[items.get(name, rows)] for name in list(table)}


def _check_way_sizes(ways: _Columns) -> None:
    sizes = ways["member_count"]
    if sizes.max(initial=0) > MAX_WAY_NODES:
        raise UnusableError(
            f"way {ways['osm_id'][sizes.argmax()]} has {sizes.max():,} nodes, and the limit is {MAX_WAY_NODES:,}. "
            "Split or remove that way."
        )
