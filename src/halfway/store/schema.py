"""The keys under which prepared files store the records that are kept for good.

A field may be renamed in the code, but its key never changes. Derived sections are not listed here: only the code that
wrote them reads them, so they use their field names. The streets of format 1 have their keys in format_1.py.
"""

from halfway.model.extract import Extract, Options, Scenery
from halfway.model.gazetteer import Aliases, Boundaries, Crossings, FixedLines, Gazetteer, Houses, NamedRoads, Sites
from halfway.model.heights import Heights
from halfway.model.scenario import Scenario
from halfway.model.streets import GivenCosts, Streets, TaggedNodes, TurnRestrictions
from halfway.model.tag_sets import TagSets
from halfway.support.arrays import CompressedInts
from halfway.support.texts import Texts


def _keys(*unchanged: str, **renamed: str) -> dict[str, str]:
    """Return each field's key. A keyword is a field whose key is another word."""
    return {key: key for key in unchanged} | renamed


STORED_KEYS: dict[type, dict[str, str]] = {
    Options: _keys("weight", "undirected", "speeds"),
    Extract: _keys("mode", "source_format", "streets", "gazetteer", "scenery", "left_out", "notes", "scenario"),
    Scenario: _keys("avoid", "closed_edge", "traffic_segment_key", "traffic_speed_kmh", "vehicle", "at", "notes"),
    Texts: _keys("first", "utf8"),
    Streets: _keys(
        *("junction_ids", "ends", "first_point", "point_y", "point_x", "length_m", "road_class", "flags", "name"),
        *("ref", "osm_id", "tag_set", "texts", "tag_sets", "has_turn_rules", "restrictions", "tagged_nodes", "given"),
        *("inner_osm_id", "heights"),
    ),
    Heights: _keys("first", "height_m"),
    TagSets: _keys("first", "key", "value", "texts"),
    TurnRestrictions: _keys("first", "edge_key", "only", "tag_set"),
    TaggedNodes: _keys("point", "along_m", "tag_set"),
    GivenCosts: _keys("duration_s", "is_restricted", "is_pushed", "is_preselected"),
    CompressedInts: _keys("deflated", "count"),
    Scenery: _keys("first_point", "point_lat", "point_lon", "cover", "is_hole"),
    Gazetteer: _keys("texts", "houses", "roads", "crossings", "sites", "boundaries", "regions"),
    Aliases: _keys("owner", "name"),
    FixedLines: _keys("first_point", lat_e7="lat", lon_e7="lon"),
    Houses: _keys(
        *("number", "street", "district", "town", "postcode", "is_interpolated"),
        *("radius_m", "conscription_numbers", "street_numbers"),
        lat_e7="lat",
        lon_e7="lon",
    ),
    NamedRoads: _keys("name", "length_m", "is_minor", "course", "aliases"),
    Crossings: _keys("road", "other_road", lat_e7="lat", lon_e7="lon"),
    Sites: _keys("name", "category", "radius_m", "house", "aliases", lat_e7="lat", lon_e7="lon"),
    Boundaries: _keys("name", "level", "first_line", "lines", "aliases"),
}
