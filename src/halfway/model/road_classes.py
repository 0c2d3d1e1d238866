"""What kind of road an edge is, whoever travels on it. Prepared files store these numbers: only add to them."""

from collections.abc import Mapping
from enum import IntEnum, IntFlag

Tags = Mapping[str, str]


class RoadClass(IntEnum):
    """Classes of road, the most important first. A ramp has the class of its road and the flag LINK."""

    MOTORWAY = 0
    TRUNK = 1
    PRIMARY = 2
    SECONDARY = 3
    TERTIARY = 4
    STREET = 5  # Residential, unclassified and living streets, and roads of unknown class.
    SERVICE = 6
    TRACK = 7
    CYCLEWAY = 8
    PATH = 9  # Footways, pedestrian streets, piers and platforms too.
    STEPS = 10
    FERRY = 11  # Shuttle trains too.


class EdgeFlags(IntFlag):
    """Facts about an edge that snapping, instructions and maps read without looking at its tags."""

    LINK = 1
    ROUNDABOUT = 2
    TUNNEL = 4
    BRIDGE = 8
    CLIPPED = 16  # The source lacks some of its way's nodes, so a tag about the whole way's length does not apply.
    ACROSS_SQUARE = 32  # A straight line over an area, which the source does not have.


# The types of road, the most important first. Most are values of `highway`.
ROAD_TYPES: dict[str, RoadClass] = {
    **dict.fromkeys(("motorway", "motorway_link"), RoadClass.MOTORWAY),
    **dict.fromkeys(("trunk", "trunk_link"), RoadClass.TRUNK),
    **dict.fromkeys(("primary", "primary_link"), RoadClass.PRIMARY),
    **dict.fromkeys(("secondary", "secondary_link"), RoadClass.SECONDARY),
    **dict.fromkeys(("tertiary", "tertiary_link"), RoadClass.TERTIARY),
    **dict.fromkeys(("unclassified", "residential", "road", "living_street"), RoadClass.STREET),
    **dict.fromkeys(("service", "busway"), RoadClass.SERVICE),
    **dict.fromkeys(("track", "winter_road", "ice_road"), RoadClass.TRACK),
    "cycleway": RoadClass.CYCLEWAY,
    **dict.fromkeys(("path", "bridleway", "pedestrian", "footway"), RoadClass.PATH),
    **dict.fromkeys(("corridor", "elevator", "platform", "pier"), RoadClass.PATH),
    "steps": RoadClass.STEPS,
    "other": RoadClass.SERVICE,
    **dict.fromkeys(("ferry", "shuttle_train"), RoadClass.FERRY),
}

# Ways that carry traffic without being tagged as a highway: the type of road by key and value.
OTHER_ROADS = {
    ("route", "ferry"): "ferry",
    ("route", "shuttle_train"): "shuttle_train",
    ("man_made", "pier"): "pier",
    ("railway", "platform"): "platform",
    ("public_transport", "platform"): "platform",
    ("bridge", "movable"): "other",
}

# Any other value of `highway` is of the type "other", which only access tags open.
NO_ROADS = {
    *("no", "proposed", "planned", "construction", "abandoned", "disused", "razed", "dismantled", "demolished"),
    *("raceway", "escape", "bus_guideway", "via_ferrata", "services", "rest_area", "bus_stop", "traffic_island"),
}

FLAG_TAGS = (
    ("junction", {"roundabout", "circular"}, EdgeFlags.ROUNDABOUT),
    ("tunnel", {"yes", "culvert", "avalanche_protector"}, EdgeFlags.TUNNEL),
    ("bridge", {"yes", "viaduct", "movable", "cantilever", "covered", "trestle", "boardwalk"}, EdgeFlags.BRIDGE),
)


def road_type_of(tags: Tags) -> str | None:
    """Return a way's key in ROAD_TYPES, or None if it is no road."""
    if tags.get("highway") in ROAD_TYPES and tags.get("route") != "ferry":
        return tags["highway"]
    other = next((road_type for (key, value), road_type in OTHER_ROADS.items() if tags.get(key) == value), None)
    if "highway" in tags and other in (None, "other"):
        return None if tags["highway"] in NO_ROADS else "other"
    return other


def road_class_of(tags: Tags) -> RoadClass:
    """Return a road's class, which is STREET if its tags name no type of road."""
    return ROAD_TYPES[road_type_of(tags) or "road"]


def flags_of(tags: Tags) -> EdgeFlags:
    """Return the flags that a road's tags give it."""
    flags = EdgeFlags(sum(flag for key, values, flag in FLAG_TAGS if tags.get(key) in values))
    return flags | EdgeFlags.LINK if (road_type_of(tags) or "").endswith("_link") else flags


def types_of(*road_classes: RoadClass) -> list[str]:
    """Return the types of road that have any of these classes."""
    return [road_type for road_type, road_class in ROAD_TYPES.items() if road_class in road_classes]
