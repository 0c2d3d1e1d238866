"""The types of road, who may use each unless its tags say otherwise, and how fast cars go on it."""

from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

from halfway.model.streets import RoadClass

Tags = Mapping[str, str]


class Access(IntEnum):
    """How freely a mode may pass, the freest first."""

    OPEN = 0
    RESTRICTED = 1  # Only on the way to or from somewhere along it.
    PUSH = 2  # A bike may be pushed.
    CLOSED = 3


OPEN, RESTRICTED, PUSH, CLOSED = Access


class RoadType(NamedTuple):
    kind: RoadClass
    drive: Access
    bike: Access
    walk: Access
    usual_kmh: float  # Of a car between junctions, where no limit is tagged.
    top_kmh: float  # Of a car, however high the limit.


# fmt: off
ROAD_TYPES = {
    #                          kind            drive       bike    walk    usual top
    "motorway":       RoadType(RoadClass.MOTORWAY,  OPEN,       CLOSED, CLOSED,  90, 120),
    "motorway_link":  RoadType(RoadClass.MOTORWAY,  OPEN,       CLOSED, CLOSED,  45,  60),
    "trunk":          RoadType(RoadClass.TRUNK,     OPEN,       OPEN,   OPEN,    80, 105),
    "trunk_link":     RoadType(RoadClass.TRUNK,     OPEN,       OPEN,   OPEN,    40,  60),
    "primary":        RoadType(RoadClass.PRIMARY,   OPEN,       OPEN,   OPEN,    60,  90),
    "primary_link":   RoadType(RoadClass.PRIMARY,   OPEN,       OPEN,   OPEN,    30,  50),
    "secondary":      RoadType(RoadClass.SECONDARY, OPEN,       OPEN,   OPEN,    50,  80),
    "secondary_link": RoadType(RoadClass.SECONDARY, OPEN,       OPEN,   OPEN,    25,  45),
    "tertiary":       RoadType(RoadClass.TERTIARY,  OPEN,       OPEN,   OPEN,    40,  65),
    "tertiary_link":  RoadType(RoadClass.TERTIARY,  OPEN,       OPEN,   OPEN,    20,  40),
    "unclassified":   RoadType(RoadClass.STREET,    OPEN,       OPEN,   OPEN,    28,  50),
    "residential":    RoadType(RoadClass.STREET,    OPEN,       OPEN,   OPEN,    25,  30),
    "road":           RoadType(RoadClass.STREET,    OPEN,       OPEN,   OPEN,    20,  40),
    "living_street":  RoadType(RoadClass.STREET,    OPEN,       OPEN,   OPEN,    10,  15),
    "service":        RoadType(RoadClass.SERVICE,   OPEN,       OPEN,   OPEN,    15,  20),
    "busway":         RoadType(RoadClass.SERVICE,   CLOSED,     CLOSED, CLOSED,  25,  40),
    "track":          RoadType(RoadClass.TRACK,     RESTRICTED, OPEN,   OPEN,    12,  20),
    "winter_road":    RoadType(RoadClass.TRACK,     RESTRICTED, CLOSED, CLOSED,  20,  40),
    "ice_road":       RoadType(RoadClass.TRACK,     RESTRICTED, CLOSED, CLOSED,  20,  40),
    "cycleway":       RoadType(RoadClass.CYCLEWAY,  CLOSED,     OPEN,   OPEN,    10,  15),
    "path":           RoadType(RoadClass.PATH,      CLOSED,     OPEN,   OPEN,     8,  10),
    "bridleway":      RoadType(RoadClass.PATH,      CLOSED,     PUSH,   CLOSED,   8,  10),
    "pedestrian":     RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     8,  10),
    "footway":        RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     8,  10),
    "corridor":       RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     5,   5),
    "elevator":       RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     5,   5),
    "platform":       RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     5,   5),
    "pier":           RoadType(RoadClass.PATH,      CLOSED,     PUSH,   OPEN,     8,  10),
    "steps":          RoadType(RoadClass.STEPS,     CLOSED,     PUSH,   OPEN,     0,   0),
    "other":          RoadType(RoadClass.SERVICE,   CLOSED,     CLOSED, CLOSED,  10,  20),
    "ferry":          RoadType(RoadClass.FERRY,     OPEN,       OPEN,   OPEN,    12,  12),
    "shuttle_train":  RoadType(RoadClass.FERRY,     OPEN,       CLOSED, CLOSED,  40,  40),
}
# fmt: on

# Ways that carry traffic without being tagged as a highway. Each value is a type of road.
OTHER_ROADS = (
    ("route", "ferry"),
    ("route", "shuttle_train"),
    ("man_made", "pier"),
    ("railway", "platform"),
    ("public_transport", "platform"),
)

# Any other value of `highway` is of the type "other", which only access tags open.
NO_ROADS = {
    *("no", "proposed", "planned", "construction", "abandoned", "disused", "razed", "dismantled", "demolished"),
    *("raceway", "escape", "bus_guideway", "via_ferrata", "services", "rest_area", "bus_stop", "traffic_island"),
}


def type_name(tags: Tags) -> str | None:
    """Return a way's key in ROAD_TYPES, if it is a road."""
    if tags.get("highway") in ROAD_TYPES and tags.get("route") != "ferry":
        return tags["highway"]
    other = next((value for key, value in OTHER_ROADS if tags.get(key) == value), None)
    return other or (None if tags.get("highway", "no") in NO_ROADS else "other")
