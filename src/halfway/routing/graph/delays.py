"""The time that a turn takes. Waits at signals and signs are in the streets' own durations."""

from typing import NamedTuple

import numpy as np

from halfway.model.streets import EdgeFlags, Mode, RoadClass, Streets
from halfway.support import geo
from halfway.support.arrays import Float32s, Floats, Ints


class Delays(NamedTuple):
    """Seconds. Left and right cost the same, since an extract does not say which side traffic keeps to."""

    junction_s: float  # Passing a side street, away from motorways. A driveway or a path slows nobody.
    right_angle_s: float  # Braking for a turn of 90 degrees and getting up to speed again.
    give_way_s: float  # Entering or crossing a more important road, or entering a roundabout.
    u_turn_s: float


DELAYS: dict[Mode, Delays] = {
    "drive": Delays(junction_s=0.5, right_angle_s=5.0, give_way_s=4.0, u_turn_s=25.0),
    "bike": Delays(junction_s=0.0, right_angle_s=2.0, give_way_s=2.0, u_turn_s=6.0),
    "walk": Delays(junction_s=0.0, right_angle_s=0.0, give_way_s=0.0, u_turn_s=0.0),
}
_STRAIGHT_DEG = 20.0  # A bend up to this needs no braking.


def turn_delays_s(streets: Streets, mode: Mode, bearing: Float32s, before: Ints, after: Ints) -> Floats:
    """Return the delay of each turn from one directed edge into another."""
    delays = DELAYS[mode]
    starts_at, kind = streets.ends.ravel(), np.repeat(streets.kind, 2)
    junction = starts_at[after]
    is_junction = np.bincount(starts_at, minlength=streets.junction_count)[junction] > 2
    is_crossroads = np.bincount(starts_at[kind <= RoadClass.STREET], minlength=streets.junction_count)[junction] > 2
    top_kind = np.full(streets.junction_count, max(RoadClass), np.uint8)
    np.minimum.at(top_kind, starts_at, kind)
    on_roundabout = np.repeat(streets.has(EdgeFlags.ROUNDABOUT), 2)

    angle = np.abs(geo.wrap(np.nan_to_num(bearing[after] - bearing[before ^ 1] - 180).astype(np.float64)))
    sharpness = np.clip((angle - _STRAIGHT_DEG) / (90 - _STRAIGHT_DEG), 0, 1.5)
    is_free_flowing = (top_kind[junction] == RoadClass.MOTORWAY) | on_roundabout[before]
    gives_way = (kind[before] > top_kind[junction]) | on_roundabout[after]
    caution_s = is_crossroads * delays.junction_s + gives_way * delays.give_way_s
    seconds = delays.right_angle_s * sharpness + ~is_free_flowing * caution_s
    return np.where(after == before ^ 1, delays.u_turn_s, is_junction * seconds)
