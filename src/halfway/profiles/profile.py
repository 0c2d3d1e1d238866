"""A profile: all that sets one mode of travel apart, as tables. The folder rules/ applies them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from halfway.model.road_classes import ROAD_TYPES


class Access(IntEnum):
    """How freely a mode may pass, the freest first."""

    OPEN = 0
    RESTRICTED = 1  # Only on the way to or from somewhere along it.
    PUSH = 2  # A bike may be pushed.
    CLOSED = 3


OPEN, RESTRICTED, PUSH, CLOSED = Access

Directions = tuple[bool, bool]  # Whether one may go along the way's nodes, and against them.
BOTH, FORWARD, BACKWARD, NEITHER = (True, True), (True, False), (False, True), (False, False)

AccessRules = tuple[tuple[str, Collection[str], Access], ...]  # A key, its values, and what they mean.


class TurnCosts(NamedTuple):
    """Seconds. Left and right cost the same, since an extract does not say which side traffic keeps to."""

    junction_s: float  # Passing a side street, away from motorways. A driveway or a path slows nobody.
    right_angle_s: float  # Braking for a turn of 90 degrees and getting up to speed again.
    give_way_s: float  # Entering or crossing a more important road, or entering a roundabout.
    u_turn_s: float


class SpeedLimits(NamedTuple):
    """How a mode's speed follows a tagged limit."""

    keys: tuple[str, ...]  # The first that holds a believable limit counts. The first also has `:forward` forms.
    share: float  # Bends, parked cars and other drivers keep the mean below the limit.
    top_kmh: Mapping[str, float]  # By type of road, however high the limit.
    built_up_kmh: float  # The limit that is assumed in a town, on roads below trunk roads, where none is tagged.
    own_key: str = ""  # A limit for this class of vehicle alone, which holds where it is the lower.


class Slopes(NamedTuple):
    """How a mode takes hills. Whoever does not ride walks."""

    usual_riding_kmh: float = 0.0  # On a good, level road.
    top_riding_kmh: float = 0.0  # Downhill on that road.
    penalty_s_per_m: float = 0.0  # What routes add for a metre of ascent, which is no part of their time.


class Pushing(NamedTuple):
    """Where a vehicle may not be ridden, its rider may push it wherever `walker` may go."""

    walker: "Profile"
    speed_kmh: float


class Moment(NamedTuple):
    """A time on the clocks of a place. The place decides the public holidays and the hours of daylight."""

    local_time: datetime
    lat: float
    lon: float


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The rules of one mode. In each sequence of rules the first match wins."""

    mode: str
    phrase: str  # As in "12 km by car".

    access_keys: tuple[str, ...]  # The most specific first.
    access_values: Mapping[str, Access]
    access_by_type: Mapping[str, Access]  # Where tags say nothing. A type that is not listed is closed.
    implied_access: AccessRules  # Goes before the type, and after access tags.
    implied_ferry_access: AccessRules = ()  # The same on ferries, in its place.
    hazards: AccessRules  # Access is no freer than this, whatever the access tags say.
    main_road_access_values: Mapping[str, Access] = field(default_factory=dict)  # From motorways to tertiary roads.
    direction_rules: tuple[tuple[str, Mapping[str, Directions]], ...]
    lane_direction_keys: tuple[str, ...] = ()  # The mode's own lanes, which add their directions to the road's.
    pushing: Pushing | None = None
    crosses_squares: bool = False

    speed_kmh: Mapping[str, float]  # For every type of road, since tags may open any. 0 if it cannot be passed.
    speed_limits: SpeedLimits | None = None  # None if limits are too high to matter.
    top_speeds_kmh: Mapping[str, Mapping[str, float]]  # By key and value: surfaces and the like.
    slopes: Slopes | None = None  # None if they make no difference.
    fastest_median_kmh: float  # A source whose own times are faster than this was made for another mode.
    user_speeds_kmh: Mapping[str, float] = field(default_factory=dict)  # By type of road; these go before all else.

    # By the value of `service`: the seconds a metre that routes add to such a way, and that are no part of their time.
    penalties_s_per_m: Mapping[str, float] = field(default_factory=dict)

    barrier_waits_s: Mapping[str, float | None]  # By the value of `barrier`. None if it cannot be passed.
    unknown_barrier_wait_s: float | None
    control_waits_s: Mapping[str, float]  # The mean wait at each kind of control in nodes.CONTROLS, if there is one.

    turn_costs: TurnCosts | None  # None if every turn is allowed and costs nothing.

    vehicle: Mapping[str, float] = field(default_factory=dict)  # By VEHICLE_KEYS. No limit binds what is not listed.
    at: Moment | None = None  # None if conditions of time are not applied.

    @property
    def is_motorised(self) -> bool:
        return "motor_vehicle" in self.access_keys

    def __post_init__(self) -> None:
        if missing := ROAD_TYPES.keys() - self.speed_kmh.keys():
            raise ValueError(f"The profile {self.mode} has no speed for: {', '.join(sorted(missing))}.")
