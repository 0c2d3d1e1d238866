"""Choose by their tags which elements of a file to read, as sorted arrays of ids."""

from typing import NamedTuple

import numpy as np

from halfway.loaders.clip import Bounds
from halfway.loaders.osm.reading.batches import RelationBatch, TagFilter
from halfway.loaders.osm.reading.elements import MISSING, ElementType
from halfway.loaders.osm.reading.pbf import PbfFile
from halfway.support.arrays import Bools, Int32s, Int64s
from halfway.support.kernels import kernel

_MERGE_FROM = 1 << 20  # Fewer ids than this are not worth sorting before the end.


class Selection(NamedTuple):
    """The ids to read, each array sorted. The nodes of the ways are read too."""

    nodes: Int64s
    ways: Int64s
    relations: Int64s
    outline_ways: Int64s  # Those of `ways` that only complete an area. They and their nodes are read without tags.
    file_bounds: Bounds | None = None


class IdSet:
    """Gathers ids, and drops repeated ones before they take much memory."""

    def __init__(self) -> None:
        self._parts = [np.zeros(0, np.int64)]
        self._unmerged = 0

    def add(self, ids: Int64s) -> None:
        self._parts.append(ids)
        self._unmerged += len(ids)
        if self._unmerged > max(_MERGE_FROM, len(self._parts[0])):
            self.sorted()

    def sorted(self) -> Int64s:
        """Return the distinct ids in ascending order."""
        if self._unmerged:
            ids = np.concatenate(self._parts)
            self._parts.clear()
            ids.sort()
            self._parts, self._unmerged = [ids[np.append(True, ids[1:] != ids[:-1])]], 0
        return self._parts[0]


def rows_of(ids: Int64s, sorted_ids: Int64s) -> Int32s:
    """Return where each id is in a sorted array, or MISSING."""
    rows = np.empty(len(ids), np.int32)
    _search(np.ascontiguousarray(ids), sorted_ids, rows)
    return rows


def is_among(ids: Int64s, sorted_ids: Int64s) -> Bools:
    """Return for each id whether it is in a sorted array."""
    found: Bools = rows_of(ids, sorted_ids) != MISSING
    return found


@kernel
def _search(ids: Int64s, sorted_ids: Int64s, rows: Int32s) -> None:
    """Find each id by exponential search from the one before: ids that follow each other in a file are mostly close."""
    size, at = len(sorted_ids), 0
    for item, wanted in enumerate(ids):
        low, high, stride = at, at, 1
        while low > 0 and sorted_ids[low - 1] >= wanted:
            low, high, stride = max(low - stride, 0), low - 1, stride * 4
        while high < size and sorted_ids[high] < wanted:
            low, high, stride = high + 1, min(high + stride, size), stride * 4
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if sorted_ids[middle] < wanted else (low, middle)
        at = low
        rows[item] = at if at < size and sorted_ids[at] == wanted else MISSING


def member_ids(batch: RelationBatch, is_chosen: Bools, element_type: ElementType) -> Int64s:
    """Return the ids of the members of one type of the chosen relations."""
    sizes, ids = batch.members
    is_member: Bools = np.repeat(is_chosen, sizes) & (batch.member_type == element_type)
    return ids[is_member]


def select_by_tags(pbf: PbfFile, wanted: TagFilter | None) -> Selection:
    """Return the elements that have a wanted tag, and their members; with no filter, all. Makes the first pass."""
    chosen = {element_type: IdSet() for element_type in ElementType}
    for batch in pbf.first_pass():
        # Deleted elements are read so that they can be counted.
        is_chosen = np.ones(len(batch.osm_id), np.bool_) if wanted is None else batch.has(wanted) | batch.history[1]
        chosen[batch.type].add(batch.osm_id[is_chosen])
        if isinstance(batch, RelationBatch):
            for element_type in (ElementType.NODE, ElementType.WAY):
                chosen[element_type].add(member_ids(batch, is_chosen, element_type))
    nodes, ways, relations = (chosen[element_type].sorted() for element_type in ElementType)
    return Selection(nodes, ways, relations, outline_ways=np.zeros(0, np.int64))
