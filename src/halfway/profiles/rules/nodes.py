"""From the tags of a node on a road to what a profile does there: a barrier, a gate, a signal or a sign."""

from typing import NamedTuple

from halfway.model.road_classes import Tags
from halfway.profiles.profile import BACKWARD, BOTH, CLOSED, FORWARD, OPEN, RESTRICTED, Access, Directions, Profile
from halfway.profiles.rules.access import TaggedAccess, first_match, tagged_access
from halfway.profiles.rules.tags import WALLS

# The barriers that are in nobody's way if the node has one of these tags too.
HARMLESS_BARRIERS = (
    ({"kerb"}, "kerb", {"lowered", "flush", "rolled", "no"}),
    ({"kerb", "handrail", "yes", *WALLS}, "highway", {"crossing"}),  # There they stand at the side of the road.
    ({"fence"}, "sensory", {"audible", "audio"}),  # It only sounds a warning to cattle.
)
SHUT_DOORS = (("entrance", {"emergency"}, CLOSED), ("exit", {"emergency"}, CLOSED))  # Unless access tags open them.
OPENED_BARRIER_S = 10.0  # Where access tags let a mode through what would otherwise stop it.

# The key, the values and the name of each kind of traffic control. The first match wins.
CONTROLS = (
    ("highway", {"traffic_signals"}, "signals"),
    ("crossing", {"traffic_signals"}, "crossing_signals"),
    ("highway", {"stop"}, "stop"),
    ("highway", {"give_way"}, "give_way"),
    ("highway", {"mini_roundabout"}, "mini_roundabout"),
    ("railway", {"level_crossing"}, "level_crossing"),
    ("traffic_calming", {"bump", "hump", "table", "cushion", "chicane", "yes"}, "traffic_calming"),
)
SIGNALS = ("signals", "crossing_signals")
SIGNS = ("stop", "give_way")
FACING_KEYS = ("traffic_signals:direction", "stop:direction", "direction")
FACING_VALUES = {"forward": FORWARD, "backward": BACKWARD, "both": BOTH}


class NodeRule(NamedTuple):
    """Whether a profile may pass a node, and how long it waits there."""

    access: Access = OPEN
    wait_s: float = 0.0
    is_signal: bool = False
    facing: Directions | None = BOTH  # Who waits. None: whoever is heading for the nearer junction.


def node_rule(tags: Tags, profile: Profile, *, on_main_road: bool = False) -> NodeRule:
    """Return what a profile does at a node with these tags. `on_main_road`: no lesser road meets there."""
    tagged = tagged_access(tags, profile, on_main_road=on_main_road)
    if tagged is None and first_match(tags, SHUT_DOORS, OPEN) == CLOSED:
        return NodeRule(CLOSED)
    if "barrier" in tags and not _is_harmless(tags):
        return _barrier(tags, profile, tagged)
    for key, values, control in CONTROLS:
        if tags.get(key) in values:
            facings = (FACING_VALUES[tags[key]] for key in FACING_KEYS if tags.get(key) in FACING_VALUES)
            facing = next(facings, None if control in SIGNS else BOTH)
            return NodeRule(OPEN, profile.control_waits_s.get(control, 0.0), control in SIGNALS, facing)
    # On a crossing, access tags are about who may cross, not about the road.
    if tags.get("highway") == "crossing" or "crossing" in tags or "railway" in tags:
        return NodeRule()
    return NodeRule(tagged.access if tagged else OPEN)


def _is_harmless(tags: Tags) -> bool:
    return any(tags["barrier"] in kinds and tags.get(key) in values for kinds, key, values in HARMLESS_BARRIERS)


def _barrier(tags: Tags, profile: Profile, tagged: TaggedAccess | None) -> NodeRule:
    wait_s = profile.barrier_waits_s.get(tags["barrier"], profile.unknown_barrier_wait_s)
    if tags.get("locked") == "yes" and (tagged is None or tagged.access == RESTRICTED):
        return NodeRule(CLOSED)
    if tagged is None:
        return NodeRule(CLOSED) if wait_s is None else NodeRule(OPEN, wait_s)
    return NodeRule(tagged.access, OPENED_BARRIER_S if wait_s is None else wait_s)
