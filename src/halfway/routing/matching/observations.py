"""Choose the fixes that the model observes, and cut traces at their gaps. None of this looks at the roads."""

from typing import NamedTuple

import numpy as np

from halfway.routing.matching.model import Fixes, MatchModel, straight_m
from halfway.support import geo
from halfway.support.arrays import Bools, Floats, Int64s, Ints, offsets, row_of_each
from halfway.support.kernels import kernel

_GAP_S = 180.0
_GAP_WHILE_MOVING_S = 900.0  # As in a tunnel: the distance shows that the time was spent going straight on.
_GAP_IN_USUAL_STEPS = 5.0
_GAP_WITHOUT_TIMES_M = 3000.0
_CHANGE_OF_PACE_PER_S = 0.00125
_LARGEST_SCALE_M = 400.0
_SAME_PLACE_IN_ACCURACIES = 2.0  # Nearer than this, the direction from one fix to the next is mostly noise.


class Observations(NamedTuple):
    """The fixes that the model observes. Run r, which has no gap, is those from first[r] to first[r + 1] - 1."""

    first: Int64s
    fix: Int64s
    lat: Floats
    lon: Floats
    accuracy_m: Floats
    time_s: Floats
    usual_interval_s: Floats  # Of its trace. Fixes that repeat a time may in truth be this far apart.
    scale_m: Floats  # Of the paths that lead to it: see MatchModel.
    skip_cost: Floats


def observations_of(fixes: Fixes, model: MatchModel, splits_at_gaps: bool = True) -> Observations:
    """Return the first and last fix of each run, and each that is clear of the one observed before it."""
    trace = row_of_each(fixes.first)
    is_first = np.diff(trace, prepend=-1) != 0
    interval_s = np.where(is_first, np.nan, np.diff(fixes.time_s, prepend=0.0))
    step_m = np.where(is_first, np.nan, _apart_m(fixes.lat, fixes.lon, 1))
    usual_s, usual_m = (_median_above_zero(values, trace)[trace] for values in (interval_s, step_m))
    is_moving = step_m > interval_s * model.usual_speed_ms / 2
    is_gap = np.where(
        np.isnan(usual_s),
        _across_m(fixes, trace, step_m) > np.fmax(_GAP_WITHOUT_TIMES_M, _GAP_IN_USUAL_STEPS * usual_m),
        interval_s > np.maximum(np.where(is_moving, _GAP_WHILE_MOVING_S, _GAP_S), _GAP_IN_USUAL_STEPS * usual_s),
    )
    starts_run = is_first | (is_gap & splits_at_gaps)
    is_observed = np.empty(len(trace), np.bool_)
    _thin(fixes.lat, fixes.lon, fixes.accuracy_m, starts_run, is_observed)

    fix = np.flatnonzero(is_observed)
    lat, lon, accuracy_m, usual_s = fixes.lat[fix], fixes.lon[fix], fixes.accuracy_m[fix], usual_s[fix]
    time_s = np.where(np.isnan(usual_s), np.nan, fixes.time_s[fix])  # Times that are all the same say nothing.
    step_m = np.where(starts_run[fix], np.nan, _apart_m(lat, lon, 1))
    usual_step_m = np.where(np.isnan(usual_s), step_m, np.fmax(interval_s[fix], usual_s) * model.usual_speed_ms)
    scale_m = np.minimum(model.least_scale_m + model.scale_per_usual_m * np.nan_to_num(usual_step_m), _LARGEST_SCALE_M)
    elapsed_s = np.where(np.isnan(usual_s), 1.0, np.fmax(interval_s[fix], usual_s))
    typical_step_m = np.where(np.isnan(usual_s), usual_m[fix], usual_step_m)
    # The longer the time between fixes, the less the pace of one step says about the next.
    leeway_m = accuracy_m / 2 + np.nan_to_num(typical_step_m) ** 2 / model.usual_speed_ms * _CHANGE_OF_PACE_PER_S
    spike_cost = _spike_m(step_m, _apart_m(lat, lon, 2), elapsed_s, accuracy_m) / leeway_m
    skip_cost = model.skip_cost - np.minimum(spike_cost, 2 * model.skip_cost)
    first = np.append(np.flatnonzero(starts_run[fix]), len(fix))
    return Observations(first, fix, lat, lon, accuracy_m, time_s, usual_s, scale_m, skip_cost)


def _apart_m(lat: Floats, lon: Floats, places: int) -> Floats:
    """Return the distance of each point from the one so many places before it, which for the first is meaningless."""
    before = np.maximum(np.arange(len(lat)) - places, 0)
    return geo.distance_m(lat[before], lon[before], lat, lon)


def _across_m(fixes: Fixes, trace: Ints, step_m: Floats) -> Floats:
    """Return the least of each step and of the distances past either of its fixes, since one may be an outlier."""
    past_m = _apart_m(fixes.lat, fixes.lon, 2)
    past_m[:2], past_m[2:][trace[2:] != trace[:-2]] = np.nan, np.nan
    across_m: Floats = np.fmin(step_m, np.fmin(past_m, np.append(past_m[1:], np.nan)))
    return across_m


def _median_above_zero(values: Floats, trace: Ints) -> Floats:
    """Return for each trace the lower median of its positive values, or NaN."""
    values, group = values[values > 0], trace[values > 0]
    counts = np.bincount(group, minlength=trace.max(initial=-1) + 1)
    ordered = np.append(values[np.lexsort((values, group))], np.nan)
    medians: Floats = ordered[np.where(counts > 0, offsets(counts)[:-1] + (counts - 1) // 2, -1)]
    return medians


def _spike_m(step_m: Floats, two_steps_m: Floats, elapsed_s: Floats, accuracy_m: Floats) -> Floats:
    """Return how much further it is by way of each point than the pace before and after it explains.

    A vehicle that turns round keeps its pace. A fix that jumps away and back does not.
    """
    count = len(step_m)
    pace = np.pad(step_m / elapsed_s, (1, 2), constant_values=np.nan)
    next_m, past_m, next_s = (np.append(values[1:], np.nan) for values in (step_m, two_steps_m, elapsed_s))
    at_pace_m = np.fmax(pace[:count], pace[3:]) * (elapsed_s + next_s)
    spike_m: Floats = np.fmax(step_m + next_m - np.maximum(past_m, at_pace_m) - 4 * accuracy_m, 0)
    return spike_m


@kernel
def _thin(lat: Floats, lon: Floats, accuracy_m: Floats, starts_run: Bools, is_observed: Bools) -> None:
    last = 0
    for i in range(len(lat)):
        is_end = starts_run[i] or i + 1 == len(lat) or starts_run[i + 1]
        near_m = _SAME_PLACE_IN_ACCURACIES * min(accuracy_m[i], accuracy_m[last])
        is_observed[i] = is_end or straight_m(lat[last], lon[last], lat[i], lon[i]) > near_m
        if is_observed[i]:
            last = i
