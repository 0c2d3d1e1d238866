"""Choose the ways that a mode can use, as polylines."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, Tags
from halfway.loaders.polylines import KMH_PER_MS, Polylines
from halfway.loaders.rules.road_types import OTHER_ROADS
from halfway.loaders.rules.ways import Refusal, Road, is_conditional_key, is_rule_key, road_of
from halfway.model.streets import Mode
from halfway.support import geo
from halfway.support.arrays import Floats, Int32s, Int64s, row_of_each
from halfway.support.texts import TextPool

FERRY_KMH = (0.5, 150)  # A timetable that implies a speed outside this range is mistyped.


class ChosenWays(NamedTuple):
    lines: Polylines
    way_row: Int64s  # Of each line, ascending.
    node_row: Int64s  # Of each node of the lines, ascending.


def choose_roads(elements: Elements, mode: Mode, speeds: Mapping[str, float], left_out: Counter[str]) -> ChosenWays:
    """Return the roads of a mode, and count in `left_out` the ways that are not among them."""
    ways = elements.ways
    way_row, roads, which = _usable_ways(ways.tags, mode, speeds, left_out)
    first_node, rows = ways.nodes_of(way_row)
    is_missing = rows == MISSING
    is_clipped = np.bincount(row_of_each(first_node)[is_missing], minlength=len(way_row)) > 0
    left_out["parts of ways whose nodes are not in the file"] += int(is_clipped.sum())
    left_out["ways of fewer than two nodes"] += int((np.diff(first_node) < 2).sum())

    conditional = [key for key in ways.tags.keys if is_conditional_key(key, mode)]
    left_out["rules of roads that hold only at some times"] += int(ways.tags.has(*conditional)[way_row].sum())

    is_used = np.zeros(len(elements.nodes.osm_id), np.bool_)
    is_used[rows[~is_missing]] = True
    node_row = np.flatnonzero(is_used)
    node = np.append(np.cumsum(is_used, dtype=np.int32) - 1, np.int32(MISSING))[rows]
    pool = TextPool()
    name, ref = (_texts(ways.tags, key, way_row, pool) for key in ("name", "ref"))
    lines = Polylines(
        first_node,
        node,
        *elements.nodes.lat_lon(node_row),
        node_osm_id=elements.nodes.osm_id[node_row],
        speed_kmh=np.array([road.speed_kmh for road in roads], np.float64).reshape(-1, 2)[which],
        kind=np.array([road.kind for road in roads], np.uint8)[which],
        flags=np.array([road.flags for road in roads], np.uint8)[which],
        name=name,
        ref=ref,
        osm_id=ways.osm_id[way_row],
        texts=pool.texts(),
    )
    crossing_s = np.array([road.crossing_s or 0.0 for road in roads])[which]
    _keep_timetables(lines, np.where(is_clipped, 0.0, crossing_s))
    return ChosenWays(lines, way_row, node_row)


def _usable_ways(
    tags: Tags, mode: Mode, speeds: Mapping[str, float], left_out: Counter[str]
) -> tuple[Int64s, list[Road], Int32s]:
    """Return the rows of the usable ways, the distinct Roads among them, and which of those each way is."""
    is_candidate = tags.has("highway")
    for key, value in OTHER_ROADS:
        is_candidate |= tags.has_value(key, value)
    rows = np.flatnonzero(is_candidate)
    combinations, which = tags.combinations(rows, is_rule_key)
    verdicts = [road_of(combination, mode, speeds) for combination in combinations]
    for verdict, count in zip(verdicts, np.bincount(which).tolist(), strict=True):
        if isinstance(verdict, Refusal):
            left_out[verdict.value] += count
    is_road = np.array([isinstance(verdict, Road) for verdict in verdicts], np.bool_)
    is_usable = is_road[which]
    roads = [verdict for verdict in verdicts if isinstance(verdict, Road)]
    return rows[is_usable], roads, (np.cumsum(is_road, dtype=np.int32) - 1)[which[is_usable]]


def _texts(tags: Tags, key: str, rows: Int64s, pool: TextPool) -> Int32s:
    values, which = np.unique(tags.column(key)[rows], return_inverse=True)
    return np.array([pool.number(tags.values[value]) for value in values.tolist()], np.int32)[which]


def _keep_timetables(lines: Polylines, crossing_s: Floats) -> None:
    """Set the speed of each line that has a crossing time, so that the whole of it takes that long."""
    for line in np.flatnonzero(crossing_s):
        nodes = lines.node[lines.first_node[line] : lines.first_node[line + 1]]
        lat, lon = lines.node_lat[nodes], lines.node_lon[nodes]
        kmh = KMH_PER_MS * geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum() / crossing_s[line]
        if FERRY_KMH[0] <= kmh <= FERRY_KMH[1]:
            lines.speed_kmh[line, lines.speed_kmh[line] > 0] = kmh
