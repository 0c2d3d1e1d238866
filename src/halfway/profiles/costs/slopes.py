"""How slopes change the time of walking and cycling. docs/hills.md has the sources of the models."""

from functools import cache
from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.profiles.profile import Slopes
from halfway.support.arrays import Bools, Float32s, Floats, row_of_each
from halfway.support.geo import KMH_PER_MS

_STEEPEST = 0.3  # Beyond this grade, each metre of height takes the same time. So a cliff in a raster does no harm.
_STEPS_SHARE = 0.5  # The speed on steps is already half that on the level.

# Parkin and Rotheram's commuters ride at 22 km/h on the level with 150 W, 70% of it against the air, and climb with
# 250 W. The mass is ours, and so are the grades at which they reach that power and stop pedalling.
_LEVEL_MS, _LEVEL_W, _AIR_SHARE, _WEIGHT_N = 22 / KMH_PER_MS, 150.0, 0.7, 95 * 9.81
_POWER_W_BY_GRADE = {-0.033: 0.0, 0.0: _LEVEL_W, 0.05: 250.0}


class SlopeCosts(NamedTuple):
    """What slopes do to each directed edge."""

    duration_s: Floats  # (edges, 2)
    penalty_s: Floats  # (edges, 2), or no rows. As in StreetCosts.
    # (samples, 2) By direction: the share of the edge's time that is spent between its first sample and this one.
    time_share: Float32s


def walking_pace(grade: Floats) -> Floats:
    """Return the time of a metre at each grade, as a multiple of that on the level: Tobler's hiking function."""
    usual = np.clip(grade, -_STEEPEST, _STEEPEST)
    pace: Floats = np.exp(3.5 * (np.abs(usual + 0.05) - 0.05)) * np.maximum(np.abs(grade) / _STEEPEST, 1)
    return pace


def riding_pace(grade: Floats) -> Floats:
    """Return the same for a cyclist who never brakes, and whose power balances gravity, rolling and the air."""
    pace: Floats = np.interp(grade, *_riding_paces()) * np.maximum(grade / _STEEPEST, 1)
    return pace


@cache
def _riding_paces() -> tuple[Floats, Floats]:
    grade = np.arange(-60, 61) / 60 * _STEEPEST
    power_w = np.interp(grade, list(_POWER_W_BY_GRADE), list(_POWER_W_BY_GRADE.values()))
    drag, rolling_n = _AIR_SHARE * _LEVEL_W / _LEVEL_MS**3, (1 - _AIR_SHARE) * _LEVEL_W / _LEVEL_MS
    force_n = rolling_n + _WEIGHT_N * np.sin(np.arctan(grade))
    speed_ms = np.full(len(grade), 50.0)
    for _ in range(40):  # Newton's method on drag * v**3 + force * v = power, from above.
        speed_ms -= (drag * speed_ms**3 + force_n * speed_ms - power_w) / (3 * drag * speed_ms**2 + force_n)
    return grade, speed_ms[len(grade) // 2] / speed_ms


def slope_costs(streets: Streets, slopes: Slopes | None, level_s: Floats, is_pushed: Bools) -> SlopeCosts:
    """Return the costs of edges that take `level_s` on the level. A stretch of unknown height is level."""
    if slopes is None or not streets.heights:
        return SlopeCosts(level_s, np.zeros((0, 2)), np.zeros((0, 2), np.float32))
    first, edge = streets.heights.first, row_of_each(streets.heights.first)
    links = np.diff(first) - 1
    # Each sample stands for the stretch that leads to it, so an edge's first one stands for nothing.
    rise_m = np.nan_to_num(np.diff(streets.heights.height_m, prepend=np.float32(0))).astype(np.float64)
    rise_m[first[:-1]] = 0
    rise_m[_is_carried(streets)[edge]] = 0
    grade = rise_m / np.maximum(streets.length_m / links, 0.1)[edge]
    level_kmh = KMH_PER_MS * streets.length_m[:, None] / np.maximum(level_s, 1e-9)
    is_steps = (streets.road_class == RoadClass.STEPS)[edge]
    duration_s, ascent_m = np.empty_like(level_s), np.empty_like(level_s)
    time_share = np.empty((len(edge), 2), np.float32)
    for side, sign in enumerate((1, -1)):
        pace = walking_pace(sign * grade)
        pace[is_steps] = np.maximum(_STEPS_SHARE * pace[is_steps], 1)
        if slopes.top_riding_kmh:
            rides = ~is_pushed[edge, side] & ~is_steps
            pace[rides] = _braked_pace(sign * grade[rides], level_kmh[edge[rides], side], slopes)
        pace[first[:-1]] = 0
        so_far = np.cumsum(pace)
        so_far -= so_far[first[:-1]][edge]
        whole = so_far[first[1:] - 1]
        duration_s[:, side], time_share[:, side] = level_s[:, side] * (whole / links), so_far / whole[edge]
        ascent_m[:, side] = np.add.reduceat(np.maximum(sign * rise_m, 0), first[:-1])
    penalty_s = slopes.penalty_s_per_m * ascent_m if slopes.penalty_s_per_m else np.zeros((0, 2))
    return SlopeCosts(duration_s, penalty_s, time_share)


def _braked_pace(grade: Floats, level_kmh: Floats, slopes: Slopes) -> Floats:
    """Return the pace on roads with these level speeds. One that is rough or shared adds its delay to a climb's."""
    pace = riding_pace(grade)
    uphill = 1 + (pace - 1) * np.minimum(level_kmh / slopes.usual_riding_kmh, 1)
    least = np.minimum(np.maximum(level_kmh, slopes.usual_riding_kmh) / slopes.top_riding_kmh, 1)
    return np.where(pace > 1, uphill, np.maximum(pace, least))


def _is_carried(streets: Streets) -> Bools:
    """Return which edges are ferries, lifts or escalators."""
    by_tags = [tags.get("highway") == "elevator" or tags.get("conveying", "no") != "no" for tags in streets.tag_sets]
    is_carried: Bools = np.array(by_tags)[streets.tag_set] | (streets.road_class == RoadClass.FERRY)
    return is_carried
