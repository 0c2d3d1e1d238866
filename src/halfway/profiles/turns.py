"""The time that each turn takes under a profile. Waits at signals and signs are in the edges' own durations."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.profiles.profile import TurnCosts
from halfway.support import geo
from halfway.support.arrays import Bools, Float32s, Floats, Ints

_STRAIGHT_DEG = 20.0  # A bend up to this needs no braking.


def turn_durations_s(
    streets: Streets, costs: TurnCosts, is_usable: Bools, bearing: Float32s, before: Ints, after: Ints
) -> Floats:
    """Return the time of each turn from one directed edge into another. Only usable edges make a junction."""
    starts_at, road_class = streets.ends.ravel(), np.repeat(streets.road_class, 2)
    junction = starts_at[after]
    meeting_at, meeting_class = streets.ends[is_usable].ravel(), np.repeat(streets.road_class[is_usable], 2)
    is_junction = np.bincount(meeting_at, minlength=streets.junction_count)[junction] > 2
    is_crossroads = (
        np.bincount(meeting_at[meeting_class <= RoadClass.STREET], minlength=streets.junction_count)[junction] > 2
    )
    top_class = np.full(streets.junction_count, max(RoadClass), np.uint8)
    np.minimum.at(top_class, meeting_at, meeting_class)
    on_roundabout = np.repeat(streets.has(EdgeFlags.ROUNDABOUT), 2)

    angle = np.abs(geo.wrap(np.nan_to_num(bearing[after] - bearing[before ^ 1] - 180).astype(np.float64)))
    sharpness = np.clip((angle - _STRAIGHT_DEG) / (90 - _STRAIGHT_DEG), 0, 1.5)
    is_free_flowing = (top_class[junction] == RoadClass.MOTORWAY) | on_roundabout[before]
    gives_way = (road_class[before] > top_class[junction]) | on_roundabout[after]
    caution_s = is_crossroads * costs.junction_s + gives_way * costs.give_way_s
    seconds = costs.right_angle_s * sharpness + ~is_free_flowing * caution_s
    return np.where(after == before ^ 1, costs.u_turn_s, is_junction * seconds)
