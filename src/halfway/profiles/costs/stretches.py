"""Part the streets at closed barriers, and join the edges that only a closed side road or an idle barrier cuts.

The rules of signals, signs and gates look at the whole stretch between two junctions. On joined edges they give what
they would in an extract that lacks the closed roads.
"""

from dataclasses import replace

import numpy as np

from halfway.model.streets import Streets, TaggedNodes
from halfway.support.arrays import Bools, Int32s, Int64s


def continuations(streets: Streets, is_usable: Bools, idle: Int32s, barriers: Int32s) -> Bools:
    """Return for each edge whether it is one stretch with the edge before it.

    `idle` are the junctions that exist only for a barrier that does not apply, and `barriers` those where one does.
    """
    continues = np.zeros(streets.edge_count, np.bool_)
    is_needless = np.zeros(streets.junction_count, np.bool_)
    is_needless[streets.ends[~is_usable]] = is_needless[idle] = True
    if is_needless.any():
        is_needless &= (
            np.bincount(streets.ends.compress(is_usable, axis=0).ravel(), minlength=streets.junction_count) == 2
        )
        is_needless[barriers] = False
        start, osm_id = streets.ends[1:, 0], streets.osm_id
        continues[1:] = is_needless[start] & (start == streets.ends[:-1, 1]) & is_usable[1:] & is_usable[:-1]
        continues[1:] &= (osm_id[1:] == osm_id[:-1]) & (osm_id[1:] != 0) & (streets.tag_set[1:] == streets.tag_set[:-1])
    return continues


def joined(streets: Streets, is_usable: Bools, continues: Bools) -> tuple[Streets, Int64s]:
    """Return streets with an edge for each stretch, and which rows of `tagged_nodes` they keep.

    Only their ends, points, lengths, classes and tagged nodes may be read. An unusable edge has no tagged nodes.
    """
    first, nodes = np.flatnonzero(~continues), streets.tagged_nodes
    last = np.append(first[1:], streets.edge_count) - 1
    edge = np.searchsorted(streets.first_point, nodes.point, side="right") - 1
    rows = np.flatnonzero(is_usable[edge] & ~(continues[edge] & (nodes.point == streets.first_point[edge])))
    edge, before_m = edge[rows], np.cumsum(streets.length_m) - streets.length_m
    head = first[np.searchsorted(first, edge, side="right") - 1]
    stretches = replace(
        streets,
        ends=np.column_stack([streets.ends[first, 0], streets.ends[last, 1]]),
        first_point=np.append(streets.first_point[first], streets.first_point[-1]),
        length_m=np.add.reduceat(streets.length_m, first),
        road_class=streets.road_class[first],
        tagged_nodes=TaggedNodes(
            nodes.point[rows], nodes.along_m[rows] + (before_m[edge] - before_m[head]), nodes.tag_set[rows]
        ),
    )
    return stretches, rows


def parted_at(streets: Streets, edge_keys: Int64s) -> Streets:
    """Return the streets with a junction of its own at the start of each of these directed edges."""
    if len(edge_keys) == 0:
        return streets
    start = streets.ends.ravel().copy()
    others = np.delete(edge_keys, np.unique(start[edge_keys], return_index=True)[1])
    osm_id = np.concatenate([streets.junction_osm_id, streets.junction_osm_id[start[others]]])
    start[others] = streets.junction_count + np.arange(len(others))
    return streets.with_junctions(osm_id, start.reshape(-1, 2))
