"""The values of OpenStreetMap's tags that several profiles treat alike."""

from halfway.model.road_classes import RoadClass, types_of
from halfway.profiles.profile import BACKWARD, BOTH, CLOSED, FORWARD, NEITHER, OPEN, RESTRICTED

ACCESS_VALUES = {
    **dict.fromkeys(("yes", "designated", "permissive", "public", "discouraged"), OPEN),
    **dict.fromkeys(("destination", "private", "customers", "residents", "permit"), RESTRICTED),
    **dict.fromkeys(("no", "restricted", "use_sidepath", "agricultural", "forestry", "military"), CLOSED),
    **dict.fromkeys(("emergency", "emergency_vehicle", "psv", "bus", "minibus", "taxi", "share_taxi", "hov"), CLOSED),
    **dict.fromkeys(("delivery", "dismount", "foot", "official"), CLOSED),  # Each admits some modes only.
}

# The types of road that every mode may use.
ORDINARY_ROADS = (
    *types_of(RoadClass.TRUNK, RoadClass.PRIMARY, RoadClass.SECONDARY, RoadClass.TERTIARY, RoadClass.STREET),
    *("service", "ferry"),
)
FOOTWAYS = ("pedestrian", "footway", "corridor", "elevator", "platform", "pier", "steps")
CROSSING_KMH = {"ferry": 12.0, "shuttle_train": 40.0}  # Where no duration is tagged.

# Roads over ice are open for a few weeks, and on these paths one climbs with one's hands.
ALPINE = ("alpine_hiking", "demanding_alpine_hiking", "difficult_alpine_hiking")  # Values of `sac_scale`.
HAZARDS = (("ice_road", {"yes"}, RESTRICTED), ("winter_road", {"yes"}, RESTRICTED), ("sac_scale", ALPINE, RESTRICTED))
# Homes lie on lesser roads. A private main road, or a private gate across one, is that of a port, a works or a base.
PRIVATE_MAIN_ROADS = {"private": CLOSED}
RIDING_RIGHTS_OF_WAY = ("public_bridleway", "restricted_byway", "byway_open_to_all_traffic")  # Of `designation`.

ONEWAY_VALUES = {
    **dict.fromkeys(("no", "false", "0", "alternating"), BOTH),
    **dict.fromkeys(("yes", "true", "1"), FORWARD),
    **dict.fromkeys(("-1", "reverse"), BACKWARD),
    "reversible": NEITHER,  # It depends on the hour.
}
VEHICLE_DIRECTION_RULES = (
    ("oneway:vehicle", ONEWAY_VALUES),
    ("oneway", ONEWAY_VALUES),
    ("junction", {"roundabout": FORWARD, "circular": FORWARD}),
    ("highway", {"motorway": FORWARD}),
)

# Values of `surface`, from smooth to rough.
FIRM = ("paving_stones", "compacted", "fine_gravel")
COBBLED = ("sett", "cobblestone", "cobblestone:flattened", "bricks", "wood")
GRAVEL = ("unpaved", "gravel")
STONY = ("unhewn_cobblestone", "pebblestone", "grass_paver")
EARTH = ("dirt", "earth", "ground", "grass")
SOFT = ("sand", "mud", "rock")
MINOR_SERVICE = ("parking_aisle", "driveway", "drive-through", "alley")  # Values of `service`.

# Values of `barrier`.
OPENINGS = ("no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch")
GATES = ("gate", "swing_gate", "sliding_gate", "hampshire_gate", "bump_gate")
BOOMS = ("lift_gate", "toll_booth")
BOLLARDS = ("bollard", "block", "bus_trap", "sump_buster", "planter", "jersey_barrier", "kerb")
CHICANES = ("cycle_barrier", "motorcycle_barrier", "chain", "rope", "log", "debris")
NARROW_GATES = ("wicket_gate", "kissing_gate", "horse_stile")
STILES = ("stile", "turnstile", "full-height_turnstile")
WALLS = ("wall", "fence", "hedge", "retaining_wall", "ditch", "guard_rail")


def listed(text: str | None) -> list[str]:
    """Return the values of a tag such as `bus; taxi`."""
    return [value.strip() for value in text.split(";")] if text else []
