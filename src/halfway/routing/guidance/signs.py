"""What the signs say where a directed edge begins: its destinations, and the number of a motorway's exit."""

from functools import cached_property
from typing import NamedTuple

from halfway.model.streets import Streets
from halfway.model.tag_sets import NO_TAGS
from halfway.profiles.rules.circumstances import sets_with_key
from halfway.profiles.rules.tags import listed
from halfway.support.arrays import Bools


class Signs(NamedTuple):
    """Both are worded as in OSRM's API, and empty if nothing is signed."""

    destinations: str = ""  # "A 4: Köln, Aachen"
    exits: str = ""  # "12a"


NO_SIGNS = Signs()


class SignReader:
    """Reads signs from the tags of a road, and of the `highway=motorway_junction` at which it starts."""

    def __init__(self, streets: Streets) -> None:
        self._streets = streets
        self._of_way: dict[int, Signs] = {}  # By twice the number of the set of tags, and 1 more if backward.

    def of_road(self, edge_key: int) -> Signs:
        """Return what the road's own tags say."""
        key = 2 * self._streets.tag_set.item(edge_key >> 1) + (edge_key & 1)
        return self._of_way.get(key) or self._read(key)

    @cached_property
    def is_signed(self) -> Bools:
        """For each set of tags, whether it has any that signs are read from."""
        return sets_with_key(self._streets.tag_sets, lambda key: key.startswith(("destination", "junction:ref")))

    def _read(self, key: int) -> Signs:
        tags = self._streets.tag_sets[key >> 1] if self.is_signed[key >> 1] else None
        signs = self._of_way[key] = NO_SIGNS if tags is None else _way_signs(tags, is_backward=bool(key & 1))
        return signs

    def of_exit(self, edge_key: int) -> Signs:
        """Return the same for a ramp that leaves a motorway, completed by the tags of its junction."""
        streets, own = self._streets, self.of_road(edge_key)
        point = streets.first_point.item((edge_key >> 1) + (edge_key & 1)) - (edge_key & 1)
        points = streets.tagged_nodes.point
        row = int(points.searchsorted(points.dtype.type(point)))
        is_tagged = row < len(points) and points[row] == point
        tags = streets.tag_sets[streets.tagged_nodes.tag_set[row] if is_tagged else NO_TAGS]
        return Signs(own.destinations or _joined(tags.get("exit_to")), own.exits or _joined(tags.get("ref")))


def _way_signs(tags: dict[str, str], *, is_backward: bool) -> Signs:
    direction = "backward" if is_backward else "forward"
    is_main_direction = is_backward == (tags.get("oneway") == "-1")

    def signed(key: str) -> str:
        return _joined(tags.get(f"{key}:{direction}") or (tags.get(key) if is_main_direction else None))

    parts = signed("destination:ref"), signed("destination") or signed("destination:street")
    return Signs(": ".join(filter(None, parts)), signed("junction:ref"))


def _joined(text: str | None) -> str:
    return ", ".join(filter(None, listed(text)))
