"""Cut lines that share nodes into the junctions and edges of Streets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from halfway.model.streets import Streets, in_units
from halfway.model.tag_sets import TagSets
from halfway.support import geo
from halfway.support.arrays import Bools, CompressedInts, Floats, Int32s, Int64s, Ints, UInt8s, offsets, row_of_each
from halfway.support.heap import release_freed_memory
from halfway.support.texts import Texts

_CHUNK = 1 << 16


@dataclass(frozen=True, eq=False)
class Polylines:
    """Line i runs over the nodes `node[first_node[i] : first_node[i + 1]]`. A negative node is a gap in the line."""

    first_node: Int64s
    node: Ints
    node_lat: Floats  # (nodes,)
    node_lon: Floats
    node_osm_id: Int64s
    road_class: UInt8s  # (lines,) This and the rest are as in Streets.
    flags: UInt8s
    name: Int32s
    ref: Int32s
    osm_id: Int64s
    tag_set: Int32s
    texts: Texts


class CutStreets(NamedTuple):
    """Streets, and where their parts came from. Edges keep the order and the direction of the lines."""

    streets: Streets
    edge_line: Int32s
    point_node: Ints
    step_m: Floats  # (points,) From the previous point of the edge; 0 at its first.


def cut_into_streets(
    lines: Polylines, tag_sets: TagSets, *, has_turn_rules: bool, cut_at: Bools | None = None
) -> CutStreets:
    """Cut lines at their ends, at gaps, at nodes that they share, and at the nodes marked in `cut_at`."""
    release_freed_memory()
    point_node, first_point, edge_line, is_junction = _edges(lines, cut_at)
    release_freed_memory()
    ends = point_node[np.column_stack([first_point[:-1], first_point[1:] - 1])]
    inner_osm_id = CompressedInts.of(lines.node_osm_id[point_node[~is_junction[point_node]]])
    release_freed_memory()
    step_m = _steps_m(lines, point_node)
    step_m[first_point[:-1]] = 0
    streets = Streets(
        junction_ids=CompressedInts.of(lines.node_osm_id[is_junction]),
        ends=(np.cumsum(is_junction, dtype=np.int32) - 1)[ends],
        first_point=first_point,
        point_y=in_units(lines.node_lat)[point_node],
        point_x=in_units(lines.node_lon)[point_node],
        length_m=np.add.reduceat(step_m, first_point[:-1]),
        road_class=lines.road_class[edge_line],
        flags=lines.flags[edge_line],
        name=lines.name[edge_line],
        ref=lines.ref[edge_line],
        osm_id=lines.osm_id[edge_line],
        tag_set=lines.tag_set[edge_line],
        texts=lines.texts,
        tag_sets=tag_sets,
        has_turn_rules=has_turn_rules,
        inner_osm_id=inner_osm_id,
    )
    release_freed_memory()
    return CutStreets(streets, edge_line, point_node, step_m)


def _edges(lines: Polylines, cut_at: Bools | None) -> tuple[Ints, Int32s, Int32s, Bools]:
    """Return each point's node, the offsets of the edges' points, each edge's line, and which nodes are junctions."""
    node, line, starts_run, ends_run = _unbroken_runs(lines)
    is_junction = np.bincount(node, minlength=len(lines.node_lat)) > 1
    is_junction[node[starts_run | ends_run]] = True
    if cut_at is not None:
        is_junction[node] |= cut_at[node]

    at_junction = is_junction[node]
    starts, stops = np.flatnonzero(at_junction & ~ends_run), np.flatnonzero(at_junction & ~starts_run)
    point_node = np.repeat(node, 1 + (at_junction & ~starts_run & ~ends_run))
    return point_node, offsets(stops - starts + 1).astype(np.int32), line[starts], is_junction


def _steps_m(lines: Polylines, point_node: Ints) -> Floats:
    """Return the distance to each point from the one before. Chunks keep the temporary arrays small."""
    step_m = np.zeros(len(point_node))
    for start in range(1, len(point_node), _CHUNK):
        node = point_node[start - 1 : start + _CHUNK]
        lat, lon = lines.node_lat[node], lines.node_lon[node]
        step_m[start : start + _CHUNK] = geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:])
    return step_m


def _unbroken_runs(lines: Polylines) -> tuple[Ints, Int32s, Bools, Bools]:
    """Return the node and line of each point in a run of two or more, and whether it starts and ends its run."""
    node, line = lines.node, row_of_each(lines.first_node)
    is_new = np.ones(len(node), np.bool_)
    is_new[1:] = (node[1:] != node[:-1]) | (line[1:] != line[:-1])
    node, line = node[is_new], line[is_new]
    is_joined = np.zeros(len(node) + 1, np.bool_)  # Whether a stretch of road leads from the point before.
    is_joined[1:-1] = (line[1:] == line[:-1]) & (node[1:] >= 0) & (node[:-1] >= 0)
    before, after = is_joined[:-1], is_joined[1:]
    kept = before | after
    return node[kept], line[kept], ~before[kept], ~after[kept]
