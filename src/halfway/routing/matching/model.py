"""The hidden Markov model's parameters, and what goes into it and comes out. docs/matching.md describes the model.

A cost is a negative natural logarithm of a likelihood, so costs add up and the least is the likeliest.
"""

import math
from enum import IntEnum
from typing import NamedTuple

from halfway.support import geo
from halfway.support.arrays import Floats, Int64s
from halfway.support.kernels import step

DEFAULT_ACCURACY_M = 10.0
WORST_ACCURACY_M = 200.0
NEAR_SHARE = 2 / 3
METRES_PER_DEGREE = float(geo.METRES_PER_DEGREE)


class MatchModel(NamedTuple):
    """The parameters for one mode."""

    usual_speed_ms: float  # Turns a road's time into metres, and a distance between fixes into a time.
    top_speed_ms: float  # Fixes further apart than this allows are never joined.
    time_share: float = 0.4  # How much of a road's cost is its time. The rest is its length.
    # A path between fixes costs 1 for each `scale_m` by which it exceeds `usual_detour` times the straight line.
    least_scale_m: float = 10.0
    scale_per_usual_m: float = 0.3  # Its growth with each metre that the time between them usually covers.
    usual_detour: float = 1.3
    most_speedup: float = 4.0  # A detour must fit between its fixes at this multiple of the roads' own speeds.
    u_turn_cost: float = 3.5
    u_turn_m: float = 40.0
    restricted_cost: float = 1.0  # Of entering a private or destination-only road.
    skip_cost: float = 14.0  # Of leaving a fix out.
    split_cost: float = 24.0  # Of ending one part and starting another.
    # A state that costs this much more than its fix's best is dropped. Below `split_cost`, new parts would start late.
    beam: float = 26.0


MODELS = {
    "drive": MatchModel(10.0, 70.0),
    "truck": MatchModel(9.0, 50.0),
    "bike": MatchModel(4.5, 30.0),
    "walk": MatchModel(1.4, 15.0),  # Walkers run, and take ferries.
}


class FixStatus(IntEnum):
    """Whether a fix is on a route, or why not."""

    OK = 0
    OUTLIER = 1  # Roads are near, but the fixes before and after it tell of another place.
    NO_ROUTE = 2  # No route that the rules allow joins it to another fix.
    OFF_MAP = 3  # No road is near.
    BAD_INPUT = 4


class Fixes(NamedTuple):
    """Trace t is the fixes `first[t] : first[t + 1]`, in order of time. Every position is on the globe."""

    first: Int64s
    lat: Floats
    lon: Floats
    time_s: Floats  # NaN throughout a trace that has no times.
    accuracy_m: Floats  # The standard deviation of a fix's error along each axis.


@step
def search_radius_m(accuracy_m: float) -> float:
    """Return how far from a fix its road may be. It is looked for so far only if none is within NEAR_SHARE of that."""
    return max(7.5 * accuracy_m, 45.0)


@step
def straight_m(lat: float, lon: float, other_lat: float, other_lon: float) -> float:
    """Return the distance between two points that are near each other."""
    east = ((other_lon - lon + 180) % 360 - 180) * math.cos(math.radians((lat + other_lat) / 2))
    return math.sqrt(east * east + (other_lat - lat) ** 2) * METRES_PER_DEGREE
