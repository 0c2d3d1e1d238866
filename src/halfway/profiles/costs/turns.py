"""The time that each turn takes under a profile. Waits at signals and signs are in the edges' own durations."""

import numpy as np

from halfway.model.road_classes import EdgeFlags, RoadClass
from halfway.model.streets import Streets
from halfway.profiles.profile import TurnCosts
from halfway.support.arrays import Bools, Float32s, Floats, Ints

_STRAIGHT_DEG = 20.0  # A bend up to this needs no braking.


def turn_durations_s(
    streets: Streets, costs: TurnCosts, is_usable: Bools, bearing: Float32s, before: Ints, after: Ints
) -> Floats:
    """Return the time of each turn from one directed edge into another. Only usable edges make a junction."""
    meeting_at = streets.ends.compress(is_usable, axis=0).ravel()
    meeting_class, count = np.repeat(streets.road_class.compress(is_usable), 2), streets.junction_count
    top_class = np.full(count, max(RoadClass), np.uint8)
    np.minimum.at(top_class, meeting_at, meeting_class)
    # By the edge key before the turn, since there are fewer of those than turns.
    junction, on_roundabout = streets.ends[:, ::-1].ravel(), np.repeat(streets.has(EdgeFlags.ROUNDABOUT), 2)
    is_junction = (np.bincount(meeting_at, minlength=count) > 2).take(junction)
    is_crossroads = (np.bincount(meeting_at[meeting_class <= RoadClass.STREET], minlength=count) > 2).take(junction)
    needs_caution = (top_class.take(junction) != RoadClass.MOTORWAY) & ~on_roundabout
    is_lesser = np.repeat(streets.road_class, 2) > top_class.take(junction)

    seconds = np.where(after == before ^ 1, costs.u_turn_s, 0.0)
    turns = np.flatnonzero(is_junction.take(before) & (after != before ^ 1))
    before, after = before.take(turns).astype(np.intp), after.take(turns).astype(np.intp)
    apart_deg = np.abs(bearing[after] - bearing[before ^ 1]).astype(np.float64)  # Below 360; NaN counts as straight.
    sharpness = np.minimum(np.fmax((np.abs(apart_deg - 180) - _STRAIGHT_DEG) / (90 - _STRAIGHT_DEG), 0), 1.5)
    caution_s = is_crossroads[before] * costs.junction_s + (is_lesser[before] | on_roundabout[after]) * costs.give_way_s
    seconds[turns] = costs.right_angle_s * sharpness + needs_caution[before] * caution_s
    return seconds
