"""From the tags of a node on a road to what happens there: a barrier, a gate, a signal or a sign."""

from typing import NamedTuple

from halfway.loaders.rules.access import ACCESS_KEYS, tagged_access
from halfway.loaders.rules.directions import BACKWARD, BOTH, FORWARD, Directions
from halfway.loaders.rules.road_types import CLOSED, OPEN, Access, Tags
from halfway.model.streets import MODES, Mode

# The seconds that a car, a bike and a walker lose at a barrier; None where they cannot pass. Access tags override that.
BARRIERS: dict[str, tuple[float | None, float | None, float | None]] = {
    **dict.fromkeys(("no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch"), (0, 0, 0)),
    **dict.fromkeys(("gate", "swing_gate", "sliding_gate", "hampshire_gate", "bump_gate"), (20, 10, 5)),
    **dict.fromkeys(("lift_gate", "toll_booth"), (15, 5, 0)),
    "border_control": (60, 60, 60),
    **dict.fromkeys(("bollard", "block", "bus_trap", "sump_buster", "planter", "jersey_barrier", "kerb"), (None, 0, 0)),
    **dict.fromkeys(("cycle_barrier", "motorcycle_barrier", "chain", "rope", "log", "debris"), (None, 10, 0)),
    **dict.fromkeys(("wicket_gate", "kissing_gate", "horse_stile"), (None, 20, 5)),
    **dict.fromkeys(("stile", "turnstile", "full-height_turnstile"), (None, None, 10)),
    **dict.fromkeys(("wall", "fence", "hedge", "retaining_wall", "ditch", "guard_rail"), (None, None, None)),
}
UNKNOWN_BARRIER = (None, 5, 0)
# With any of these tags, a barrier is in nobody's way.
HARMLESS_TAGS = {
    "kerb": {"lowered", "flush", "rolled", "no"},
    "highway": {"crossing"},  # A kerb or a railing there stands at the side of the road.
    "sensory": {"audible", "audio"},  # A fence that only sounds a warning to cattle.
}
OPENED_BARRIER_S = 10.0  # Where access tags let a mode through what would otherwise stop it.

# The mean seconds that a car, a bike and a walker lose. The first match wins.
CONTROLS = (
    ("highway", "traffic_signals", (15, 15, 10)),
    ("crossing", "traffic_signals", (6, 6, 10)),
    ("highway", "stop", (5, 3, 0)),
    ("highway", "give_way", (2, 1, 0)),
    ("highway", "mini_roundabout", (3, 1, 0)),
    ("railway", "level_crossing", (4, 4, 0)),
    *(("traffic_calming", value, (3, 0, 0)) for value in ("bump", "hump", "table", "cushion", "chicane", "yes")),
)
SIGNS = ("stop", "give_way")
FACING_KEYS = ("traffic_signals:direction", "stop:direction", "direction")
FACING_VALUES = {"forward": FORWARD, "backward": BACKWARD, "both": BOTH}

TRIGGER_KEYS = frozenset({"barrier", *(control[0] for control in CONTROLS)}.union(*ACCESS_KEYS.values()))


class NodeRule(NamedTuple):
    """What it takes to pass a node."""

    access: Access = OPEN
    wait_s: float = 0.0
    is_signal: bool = False
    facing: Directions | None = BOTH  # Who waits. None: whoever is heading for the nearer junction.


def is_node_key(key: str) -> bool:
    """Return whether `passage_of` reads tags with this key."""
    return key in TRIGGER_KEYS or key in FACING_KEYS or key in HARMLESS_TAGS or key == "locked"


def passage_of(tags: Tags, mode: Mode) -> NodeRule:
    """Return what it takes for a mode to pass a node."""
    if "barrier" in tags and not any(tags.get(key) in values for key, values in HARMLESS_TAGS.items()):
        return _barrier(tags, mode)
    for key, value, waits_s in CONTROLS:
        if tags.get(key) == value:
            facings = (FACING_VALUES[tags[key]] for key in FACING_KEYS if tags.get(key) in FACING_VALUES)
            facing = next(facings, None if value in SIGNS else BOTH)
            return NodeRule(OPEN, waits_s[MODES.index(mode)], value == "traffic_signals", facing)
    # On a crossing, access tags are about who may cross, not about the road.
    if tags.get("highway") == "crossing" or "crossing" in tags or "railway" in tags:
        return NodeRule()
    tagged = tagged_access(tags, mode)
    return NodeRule(tagged.access if tagged else OPEN)


def _barrier(tags: Tags, mode: Mode) -> NodeRule:
    wait_s = BARRIERS.get(tags["barrier"], UNKNOWN_BARRIER)[MODES.index(mode)]
    tagged = tagged_access(tags, mode)
    if tagged is None:
        return NodeRule(CLOSED) if wait_s is None or tags.get("locked") == "yes" else NodeRule(OPEN, wait_s)
    return NodeRule(tagged.access, OPENED_BARRIER_S if wait_s is None else wait_s)
