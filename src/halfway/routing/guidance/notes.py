"""Sentences about what a traveller should know of a route: ferries, tolls, and roads that are closed at times."""

from collections.abc import Iterable, Iterator

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.scenario import AVOIDABLE
from halfway.model.streets import Streets
from halfway.profiles.costs.avoidance import is_of_kinds
from halfway.profiles.profile import Profile
from halfway.profiles.rules.access import has_toll, timed_closures
from halfway.profiles.rules.conditions import resolved
from halfway.routing.guidance.wording import road_in_words
from halfway.support.arrays import Int32s, runs, take_rows

_NAMES_LISTED = 5


def route_notes(streets: Streets, profile: Profile, edge_key: Int32s, avoid: Iterable[str] = ()) -> list[str]:
    """Return the notes on a route along these directed edges. `avoid` holds the kinds of road to be avoided."""
    edge = edge_key >> 1
    ferries = _names(streets, edge[streets.road_class[edge] == RoadClass.FERRY])
    tag_set = streets.tag_set[edge]
    tags = {number: streets.tag_sets[number] for number in set(tag_set.tolist())}
    with_toll = {number for number in tags if has_toll(resolved(tags[number], profile), profile)}
    tolled = edge[[number in with_toll for number in tag_set.tolist()]]
    tolls = _names(streets, tolled[streets.road_class[tolled] != RoadClass.FERRY])
    notes = [_sentence(what, names) for what, names in (("takes a ferry", ferries), ("has a toll", tolls)) if names]
    for kind in avoid:
        if names := _names(streets, edge[is_of_kinds(streets, profile, [kind], edge)]):
            notes.append(_sentence(f"cannot avoid {AVOIDABLE[kind]}, since there is no other way", names))
    for key, number in zip(edge_key.tolist(), tag_set.tolist(), strict=True):
        for what, when in timed_closures(tags[number], profile, "backward" if key & 1 else "forward"):
            notes.append(f"{_name(streets, key >> 1) or 'A road on the route'} is {what} at some times: {when}.")
    notes += _timed_barriers(streets, profile, edge)
    return list(dict.fromkeys(notes))


def _timed_barriers(streets: Streets, profile: Profile, edge: Int32s) -> Iterator[str]:
    """Yield a note for each gate that closes at times. The first and the last edge may be used only in part."""
    nodes, whole = streets.tagged_nodes, edge[1:-1]
    first, points = take_rows(streets.first_point, whole)
    points = points.astype(nodes.point.dtype)
    starts, stops = nodes.point.searchsorted(points), nodes.point.searchsorted(points, "right")
    for row in sorted(set(runs(starts, stops - starts)[1].tolist())):
        tags = streets.tag_sets[nodes.tag_set[row]]
        for what, when in timed_closures(tags, profile, None) if "barrier" in tags else ():
            on = whole[np.searchsorted(first, np.argmax(points == nodes.point[row]), side="right") - 1]
            yield f"A barrier on {_name(streets, on) or 'the route'} is {what} at some times: {when}."


def _names(streets: Streets, edges: Iterable[int]) -> list[str]:
    return list(dict.fromkeys(_name(streets, edge) for edge in edges))


def _name(streets: Streets, edge: int) -> str:
    return road_in_words(streets.texts[streets.name[edge]], streets.texts[streets.ref[edge]])


def _sentence(what: str, names: list[str]) -> str:
    known = [name for name in names if name]
    listed = ", ".join(known[:_NAMES_LISTED]) + " and others" * (len(known) > _NAMES_LISTED)
    return f"The route {what}: {listed}." if known else f"The route {what}."
