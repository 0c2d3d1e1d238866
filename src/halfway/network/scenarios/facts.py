"""Refuse a change that needs facts which the source does not have, rather than ignore it."""

from collections.abc import Callable, Collection

from halfway.errors import InputError
from halfway.model.extract import Extract
from halfway.model.road_classes import RoadClass
from halfway.profiles.rules.circumstances import sets_with_key
from halfway.profiles.rules.vehicle import LIMIT_KEYS

_OSM, _GRAPH = "OpenStreetMap", "OSMnx graph"  # Values of `Extract.source_format`.


class SourceFacts:
    """Says what one source knows. An OSM extract has every kind of fact, even if none of its roads has the tag."""

    def __init__(self, name: str, extract: Extract) -> None:
        self._name, self._extract, self._streets = name, extract, extract.streets

    def check_avoid(self, kinds: Collection[str]) -> None:
        source_format, road_class = self._extract.source_format, self._streets.road_class
        if "toll" in kinds:
            self._require_tags("tolls", "`toll`", lambda key: key.startswith("toll"))
        if "unpaved" in kinds:
            self._require_tags("surfaces", "`surface`", ("surface", "tracktype").__contains__)
        if "tunnel" in kinds and source_format not in (_OSM, _GRAPH) and self._streets.has_tags:
            self._require_tags("tunnels", "`tunnel`", "tunnel".__eq__)
        is_untyped = source_format not in (_OSM, _GRAPH) and (road_class == RoadClass.STREET).all()
        if is_untyped and not {"motorway", "ferry", "steps"}.isdisjoint(kinds):
            raise self._lack("types of road", "`highway`")

    def check_vehicle(self, measures: Collection[str]) -> None:
        for measure in measures:
            if keys := LIMIT_KEYS.get(measure):
                what = f"limits of {measure.partition('_')[0]}"
                self._require_tags(what, f"`{keys[0]}`", lambda key: key.startswith(keys))

    def check_hours(self) -> None:
        self._require_tags("conditional tags", "`access:conditional`", lambda key: key.endswith(":conditional"))

    def check_speeds(self) -> None:
        if not self._streets.has_tags:
            raise self._lack("tags from which to work out speeds", "")

    def check_way_ids(self) -> None:
        if not self._streets.osm_id.any():
            raise self._lack("OSM way ids", "`osm_id`")

    def check_names(self) -> None:
        if self._extract.source_format != _OSM and not (self._streets.name.any() or self._streets.ref.any()):
            raise self._lack("street names", "`name`")

    def check_node_ids(self) -> None:
        if not (self._streets.has_tags and self._streets.junction_osm_id.any()):
            raise self._lack("OSM node ids", "")

    def _require_tags(self, what: str, column: str, is_wanted: Callable[[str], bool]) -> None:
        if self._extract.source_format == _OSM and self._streets.has_tags:
            return
        if not sets_with_key(self._streets.tag_sets, is_wanted).any():
            raise self._lack(what, column)

    def _lack(self, what: str, column: str) -> InputError:
        if not self._streets.has_tags:
            return InputError(
                f"{self._name} has no {what}: it is a prepared file of format 1, from a release that kept none. "
                "Prepare the original map again."
            )
        remedy = f", or give its roads the attribute {column}" if column else ""
        return InputError(
            f"{self._name} ({self._extract.source_format}) has no {what}. Use an OpenStreetMap extract{remedy}."
        )
