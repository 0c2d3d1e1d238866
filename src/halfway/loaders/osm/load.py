"""Load an OpenStreetMap file for one mode."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from halfway.errors import FileError
from halfway.loaders.clip import Clip
from halfway.loaders.osm.addresses.gazetteer import read_gazetteer
from halfway.loaders.osm.nodes import read_road_nodes, with_tagged_nodes
from halfway.loaders.osm.reading.batches import TagFilter
from halfway.loaders.osm.reading.budget import check_building
from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.loaders.osm.reading.limits import FREE_OUTLINE_NODES, MAX_JUNCTION_EDGES, MAX_OUTLINE_REUSE, UnusableError
from halfway.loaders.osm.reading.reader import read_elements
from halfway.loaders.osm.restrictions import RestrictionResolver, read_restrictions
from halfway.loaders.osm.scenery import COVER_TAGS, read_scenery
from halfway.loaders.osm.sidewalks import with_sidewalk_names
from halfway.loaders.osm.ways import choose_ways
from halfway.loaders.polylines import cut_into_streets
from halfway.model.extract import Extract
from halfway.model.road_classes import OTHER_ROADS
from halfway.model.streets import Streets
from halfway.model.tag_sets import TagSetPool
from halfway.profiles.profile import Profile
from halfway.support import progress
from halfway.support.arrays import take_rows
from halfway.support.heap import release_freed_memory

_WANTED_TAGS = (*OTHER_ROADS, *((key, value) for key, values, _ in COVER_TAGS for value in values))
# An element is read if it has one of these tags, or is a part of one that has. Most buildings have none.
WANTED: TagFilter = {
    **dict.fromkeys(("highway", "name", "addr", "place", "aeroway", "restriction"), ()),
    "type": ("restriction", "associatedStreet", "street"),
    **{key: tuple(value for other, value in _WANTED_TAGS if other == key) for key, _ in _WANTED_TAGS},
}


def load_osm(path: Path, profile: Profile, clip: Clip | None = None) -> Extract:
    """Read a PBF or XML file, the latter plain or packed with gzip or bzip2."""
    try:
        elements = read_elements(path, WANTED, clip)
        if clip is not None and not _has_roads(elements):
            raise FileError(f"Cannot load {path}. {clip.why_empty(elements.file_bounds)}")
        with progress.task("Building streets and addresses"):
            extract = _extract(elements, profile)
    except UnusableError as error:
        raise FileError(f"Cannot load {path}: {error}") from error.__cause__
    except OSError as error:
        raise FileError(
            f"Cannot load {path}: {error.strerror or error}. "
            "Check that it is a readable file, and that the folder for temporary files has room."
        ) from error
    del elements
    release_freed_memory()
    return extract


def _has_roads(elements: Elements) -> bool:
    tags = elements.ways.tags
    return bool(tags.has("highway").any() or any(tags.has_value(key, value).any() for key, value in OTHER_ROADS))


def _extract(elements: Elements, profile: Profile) -> Extract:
    left_out = Counter(
        {"elements marked as deleted": elements.deleted_count, "repeated copies of elements": elements.repeated_count}
    )
    _check_outlines(elements)
    release_freed_memory()
    check_building(len(elements.ways.node))
    gazetteer = read_gazetteer(elements)  # First, since it needs the most memory and its result the least.
    release_freed_memory()
    streets = _streets(elements, profile, left_out)
    release_freed_memory()
    scenery = read_scenery(elements, streets)
    return Extract(profile.mode, "OpenStreetMap", streets, gazetteer, scenery, dict((+left_out).most_common()))


def _streets(elements: Elements, profile: Profile, left_out: Counter[str]) -> Streets:
    tag_sets = TagSetPool()
    ways = choose_ways(elements, profile, tag_sets, left_out)
    nodes = read_road_nodes(elements.nodes.tags, ways, profile, tag_sets)
    cut = cut_into_streets(ways.lines, tag_sets.tag_sets(), has_turn_rules=True, cut_at=nodes.is_barrier())
    if cut.streets.edge_count == 0:
        raise UnusableError(_why_no_streets(elements, len(ways.way_row), profile))
    _check_junctions(cut.streets)
    edge_way = ways.way_row[cut.edge_line]
    streets = with_sidewalk_names(elements, with_tagged_nodes(cut, nodes), edge_way)
    resolver = RestrictionResolver(elements, streets, edge_way, ways.is_open[cut.edge_line])
    restrictions = read_restrictions(elements, resolver, profile, tag_sets, left_out)
    return replace(streets, restrictions=restrictions, tag_sets=tag_sets.tag_sets())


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


def _why_no_streets(elements: Elements, road_count: int, profile: Profile) -> str:
    if road_count:
        return (
            "it has roads, but not the nodes that say where they run. "
            "Export the ways together with their nodes: in Overpass, end the query with `(._;>;); out;`."
        )
    if elements.ways.tags.has("highway").any():
        which, area = ("its roads", "extract") if elements.file_bounds is None else ("the roads in the clip", "clip")
        return f"none of {which} is open in the mode {profile.mode!r}. Try another mode, or a larger {area}."
    return "it has no roads. Use an extract that includes the ways tagged `highway`."
