"""Load an OpenStreetMap file for one mode."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from halfway.errors import FileError
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.passages import read_passages, with_passages
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.loaders.osm.reading.limits import FREE_OUTLINE_NODES, MAX_JUNCTION_EDGES, MAX_OUTLINE_REUSE, UnusableError
from halfway.loaders.osm.reading.reader import read_elements
from halfway.loaders.osm.restrictions import read_restrictions
from halfway.loaders.osm.roads import choose_roads
from halfway.loaders.osm.scenery import read_scenery
from halfway.loaders.osm.sidewalks import with_sidewalk_names
from halfway.loaders.polylines import cut_into_streets
from halfway.model.extract import Extract
from halfway.model.streets import Mode, Streets
from halfway.support import progress
from halfway.support.arrays import take_rows


def load_osm(path: Path, mode: Mode, speeds: Mapping[str, float]) -> Extract:
    """Read a PBF or XML file, the latter plain or packed with gzip or bzip2. `speeds` come from `read_speeds`."""
    try:
        elements = read_elements(path)
        with progress.task("Building streets and addresses"):
            return _extract(elements, mode, speeds)
    except UnusableError as error:
        raise FileError(f"Cannot load {path}: {error}") from error.__cause__
    except OSError as error:
        raise FileError(
            f"Cannot load {path}: {error.strerror or error}. "
            "Check that it is a readable file, and that the folder for temporary files has room."
        ) from error


def _extract(elements: Elements, mode: Mode, speeds: Mapping[str, float]) -> Extract:
    left_out = Counter(
        {"elements marked as deleted": elements.deleted_count, "repeated copies of elements": elements.repeated_count}
    )
    _check_outlines(elements)
    streets = _streets(elements, mode, speeds, left_out)
    gazetteer, scenery = read_gazetteer(elements), read_scenery(elements, streets)
    return Extract(mode, "OpenStreetMap", streets, gazetteer, scenery, dict((+left_out).most_common()))


def _streets(elements: Elements, mode: Mode, speeds: Mapping[str, float], left_out: Counter[str]) -> Streets:
    roads = choose_roads(elements, mode, speeds, left_out)
    passages = read_passages(elements.nodes.tags, roads.node_row, mode)
    cut = cut_into_streets(roads.lines, has_turn_rules=mode != "walk", cut_at=passages.is_barrier())
    if cut.streets.edge_count == 0:
        raise UnusableError(_why_no_streets(elements, len(roads.way_row), mode))
    _check_junctions(cut.streets)
    edge_way = roads.way_row[cut.edge_line]
    streets = with_sidewalk_names(elements, with_passages(cut, passages), edge_way)
    return replace(streets, restrictions=read_restrictions(elements, streets, edge_way, mode, left_out))


def _check_junctions(streets: Streets) -> None:
    edge_count = np.bincount(streets.ends.ravel())
    if edge_count.max() > MAX_JUNCTION_EDGES:
        raise UnusableError(
            f"{edge_count.max():,} roads meet at node {streets.junction_osm_id[edge_count.argmax()]}, "
            f"and the limit is {MAX_JUNCTION_EDGES}. Remove that node."
        )


def _check_outlines(elements: Elements) -> None:
    """Refuse a small file that makes a great many areas out of the same long ways."""
    relations, ways = elements.relations, elements.ways
    areas = np.flatnonzero(relations.tags.has_value("type", "multipolygon", "boundary"))
    members = take_rows(relations.first_member, areas)[1]
    way = relations.member[members[relations.member_type[members] == ElementType.WAY]]
    node_count = np.diff(ways.first_node)[way[way != MISSING]].sum()
    limit = max(FREE_OUTLINE_NODES, MAX_OUTLINE_REUSE * len(ways.node))
    if node_count > limit:
        raise UnusableError(
            f"its areas have outlines of {node_count:,} nodes, and the limit for a file of its size is {limit:,}. "
            "Remove the multipolygons and boundaries that repeat the same ways."
        )


def _why_no_streets(elements: Elements, road_count: int, mode: Mode) -> str:
    if road_count:
        return (
            "it has roads, but not the nodes that say where they run. "
            "Export the ways together with their nodes: in Overpass, end the query with `(._;>;); out;`."
        )
    if elements.ways.tags.has("highway").any():
        return f"none of its roads is open in the mode {mode!r}. Try another mode, or a larger extract."
    return "it has no roads. Use an extract that includes the ways tagged `highway`."
