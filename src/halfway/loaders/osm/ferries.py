"""Hand the tags of a ferry's route relation down to its ways."""

import numpy as np

from halfway.loaders.osm.reading.elements import MISSING, Elements, ElementType
from halfway.model.tag_sets import is_named_way_key
from halfway.profiles.rules.quantities import duration_s
from halfway.support import geo

_COURSE_ROLES = ("", "forward", "backward", "route", "main")  # Other members are platforms and the like.


def ferry_tags(elements: Elements) -> dict[int, dict[str, str]]:
    """Return by row the tags of each way in a `route=ferry` relation: its own, and the relation's where it has none.

    The relation's duration is shared among its ways by their lengths.
    """
    relations, found = elements.relations, dict[int, dict[str, str]]()
    rows = np.flatnonzero(relations.tags.has_value("route", "ferry"))
    courses = [_course(elements, row) for row in rows.tolist()]
    ways = np.unique(np.array([way for course in courses for way in course if way != MISSING], np.int64))
    own = dict(zip(ways.tolist(), elements.ways.tags.dicts(ways, is_named_way_key), strict=True))
    for course, tags in zip(courses, relations.tags.dicts(rows, is_named_way_key), strict=True):
        afloat = [way for way in course if way == MISSING or _is_afloat(own[way])]
        seconds, lengths_m = duration_s(tags.pop("duration", None)), [_length_m(elements, way) for way in afloat]
        for way, length_m in zip(afloat, lengths_m, strict=True):
            if seconds and sum(lengths_m) > 0:
                tags["duration"] = f"PT{seconds * length_m / sum(lengths_m):.0f}S"
            if way != MISSING:
                found[way] = tags | found.get(way, own[way])
    return found


def _course(elements: Elements, row: int) -> list[int]:
    members = elements.relations.members_of(row)
    return list(dict.fromkeys(way for role, kind, way in members if kind == ElementType.WAY and role in _COURSE_ROLES))


def _is_afloat(tags: dict[str, str]) -> bool:
    return tags.get("route") == "ferry" or tags.keys().isdisjoint(("highway", "man_made", "public_transport"))


def _length_m(elements: Elements, way: int) -> float:
    """Return a way's length, or NaN if the file lacks any of it."""
    if way == MISSING or MISSING in (node := elements.ways.nodes_of(np.array([way]))[1]):
        return np.nan
    lat, lon = elements.nodes.lat_lon(node)
    return float(geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]).sum())
