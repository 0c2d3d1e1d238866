"""The keys under which prepared files store the records that are kept for good.

A field may be renamed in the code, but its key never changes. Derived sections are not listed here: only the code that
wrote them reads them, so they use their field names.
"""

from halfway.model.extract import Extract, Options, Scenery
from halfway.model.gazetteer import Aliases, Boundaries, Crossings, Gazetteer, Houses, Lines, NamedRoads, Sites
from halfway.model.streets import Streets, TurnRestrictions
from halfway.support.texts import Texts


def _keys(*unchanged: str, **renamed: str) -> dict[str, str]:
    """Return each field's key. A keyword is a field whose key is another word."""
    return {key: key for key in unchanged} | renamed


STORED_KEYS: dict[type, dict[str, str]] = {
    Options: _keys("weight", "undirected", "speeds"),
    Extract: _keys("mode", "source_format", "streets", "gazetteer", "scenery", "left_out", "notes"),
    Texts: _keys("first", "utf8"),
    Streets: _keys(
        *("junction_osm_id", "ends", "first_point", "point_lat", "point_lon", "length_m", "duration_s"),
        *("name", "ref", "osm_id", "texts", "has_turn_rules"),
        kind="kind",
        flags="traits",
        restrictions="bans",
    ),
    TurnRestrictions: _keys("first", "only", edge_key="dart"),
    Scenery: _keys("first_point", "point_lat", "point_lon", "cover", "is_hole"),
    Gazetteer: _keys("texts", "houses", "roads", "crossings", "sites", "boundaries", "regions"),
    Aliases: _keys("owner", "name"),
    Lines: _keys("first_point", "lat", "lon"),
    Houses: _keys("lat", "lon", "number", "street", "district", "town", "postcode", "is_interpolated"),
    NamedRoads: _keys("name", "length_m", "is_minor", "course", "aliases"),
    Crossings: _keys("lat", "lon", "road", "other_road"),
    Sites: _keys("lat", "lon", "name", "category", "radius_m", "house", "aliases"),
    Boundaries: _keys("name", "level", "first_line", "lines", "aliases"),
}
