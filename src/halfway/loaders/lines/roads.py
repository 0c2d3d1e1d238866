"""The access and speeds of a mode on each row of a table, and the lengths and times that the table gives."""

from collections import Counter
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from halfway.errors import InputError
from halfway.loaders.lines.cells import as_numbers, column_of
from halfway.loaders.lines.dialect import LayerDialect
from halfway.loaders.lines.tags import is_set, tags_of
from halfway.model.road_classes import Tags, flags_of, road_class_of
from halfway.model.tag_sets import TagSetPool
from halfway.profiles.profile import BOTH, FORWARD, NEITHER, Profile
from halfway.profiles.rules.access import directions
from halfway.profiles.rules.tags import ONEWAY_VALUES
from halfway.profiles.rules.ways import CLOSED_WAY, Refusal, WayRule, descriptive_tags, preselected_way_rule, way_rule
from halfway.support.arrays import Bools, Floats, Int32s, UInt8s
from halfway.support.geo import KMH_PER_MS


class RowRoads(NamedTuple):
    """The road in each row of a table. What has two columns is along the line and against it."""

    road_class: UInt8s
    flags: UInt8s
    tag_set: Int32s
    is_restricted: Bools  # By the table's own column.
    speed_kmh: Floats  # (rows, 2) By the profile; 0 where the row is closed.
    length_m: Floats
    duration_s: Floats  # (rows, 2) As the table gives it; NaN where it follows from the speed.


class RoadReader:
    """Reads tables of one dialect for one mode, and keeps what `halfway info` should say about them."""

    def __init__(self, dialect: LayerDialect, profile: Profile) -> None:
        self._dialect = dialect
        self._profile, self._mode = profile, profile.mode
        self.tag_sets = TagSetPool()
        self.left_out: Counter[str] = Counter()
        self.notes: list[str] = []

    def read(self, table: pd.DataFrame, drawn_m: Floats) -> RowRoads:
        """Return the roads of a table whose lines are drawn this long."""
        tags = tags_of(table, self.notes)
        which = tags.groupby(list(tags), sort=False).ngroup().to_numpy()
        distinct = [{k: v for k, v in row.items() if v} for row in tags.drop_duplicates().to_dict("records")]
        speeds_of = self._preselected_speeds if self._dialect.is_preselected(self._mode) else self._speeds_by_rules
        speed_kmh = np.array(speeds_of(distinct, np.bincount(which).tolist()), np.float64)[which]

        length_m = self._lengths_m(table, drawn_m)
        duration_s = self._durations_s(table, length_m)
        was_open = speed_kmh.any(axis=1)
        speed_kmh[np.isinf(duration_s)] = 0
        self.left_out["lines whose travel time is infinite"] += int((was_open & ~speed_kmh.any(axis=1)).sum())
        return RowRoads(
            np.array([road_class_of(row) for row in distinct], np.uint8)[which],
            np.array([flags_of(row) for row in distinct], np.uint8)[which],
            self.tag_sets.numbers(distinct)[which],
            is_set(table, "restricted"),
            speed_kmh,
            length_m,
            duration_s,
        )

    def _speeds_by_rules(self, distinct: list[dict[str, str]], counts: list[int]) -> list[tuple[float, float]]:
        rules = [way_rule(tags, self._profile) for tags in distinct]
        for rule, count in zip(rules, counts, strict=True):
            if isinstance(rule, Refusal):
                self.left_out[rule.value] += count
        return [(rule if isinstance(rule, WayRule) else CLOSED_WAY).speed_kmh for rule in rules]

    def _preselected_speeds(self, distinct: list[dict[str, str]], counts: list[int]) -> list[tuple[float, float]]:
        speeds_kmh, unfit_count = [], 0
        for tags, count in zip(distinct, counts, strict=True):
            unfit_count += count * (way_rule(descriptive_tags(tags), self._profile) == Refusal.OTHER_MODE)
            (forward, backward), kmh = self._directions(tags), preselected_way_rule(tags, self._profile).speed_kmh
            speeds_kmh.append((kmh[0] * forward, kmh[1] * backward))
        if unfit_count and self._dialect.made_for != self._mode:
            self.notes.append(
                f"All of the source's edges are kept, though {unfit_count:,} are of a type that the mode "
                f"{self._mode!r} does not usually use. Check that the mode is the one that the graph was made for."
            )
        return speeds_kmh

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        ignores_one_ways = directions({"oneway": "yes"}, self._profile) == BOTH
        if ignores_one_ways and self._dialect.made_for != self._mode:
            return BOTH
        tagged = FORWARD if self._dialect.is_arcs else ONEWAY_VALUES.get(tags.get("oneway", ""), BOTH)
        return BOTH if tagged == NEITHER else tagged

    def _lengths_m(self, table: pd.DataFrame, drawn_m: Floats) -> Floats:
        # Outside OSMnx, a column `length` may be in any unit.
        column = column_of(table, "length", "length_m") if self._dialect.is_osmnx else column_of(table, "length_m")
        length_m = as_numbers(column)
        _refuse(column, (length_m < 0) | np.isinf(length_m))
        self._note_gaps(np.isnan(length_m), "length", "are measured along their lines")
        return np.where(np.isnan(length_m), drawn_m, length_m)

    def _durations_s(self, table: pd.DataFrame, length_m: Floats) -> Floats:
        duration_s = _given_durations_s(table, length_m, is_osmnx=self._dialect.is_osmnx)
        is_given = ~np.isnan(duration_s[:, 0])
        if self._dialect.made_for not in (None, self._mode):
            reason = f"The source was exported for the mode {self._dialect.made_for!r} and has only its roads, so times"
        elif not is_given.any():
            reason = "The source has no travel times, so they"
        elif (
            self._dialect.made_for is None
            and _median_kmh(length_m, duration_s[:, 0]) > self._profile.fastest_median_kmh
        ):
            reason = f"The source's travel times are too fast for the mode {self._mode!r}, so times"
        else:
            self._note_gaps(~is_given, "travel time", "get one from their type of road and speed limit")
            return duration_s
        self.notes.append(f"{reason} come from types of road and speed limits, with no delays at junctions.")
        return np.full_like(duration_s, np.nan)

    def _note_gaps(self, is_missing: Bools, what: str, remedy: str) -> None:
        if is_missing.any() and not is_missing.all():
            self.notes.append(f"{is_missing.sum():,} of {len(is_missing):,} edges have no {what}, and {remedy}.")


def _given_durations_s(table: pd.DataFrame, length_m: Floats, *, is_osmnx: bool) -> Floats:
    """Return the times that the table states, or that follow from speeds that it states."""
    osmnx_names = ("travel_time", "travel_tim") if is_osmnx else ()  # A shapefile cuts names to ten letters.
    along, against = column_of(table, *osmnx_names, "duration_s"), column_of(table, "reverse_s")
    along_s, against_s = as_numbers(along), as_numbers(against)
    _refuse(along, along_s < 0)
    _refuse(against, against_s < 0)
    speed_ms = as_numbers(column_of(table, "speed_kph", "speed_kmh"), fmean) / KMH_PER_MS
    np.divide(length_m, speed_ms, out=along_s, where=np.isnan(along_s) & (speed_ms > 0))
    return np.column_stack([along_s, np.where(np.isnan(against_s), along_s, against_s)])


def _median_kmh(length_m: Floats, duration_s: Floats) -> float:
    takes_time = duration_s > 0
    return float(np.median(length_m[takes_time] / duration_s[takes_time])) * KMH_PER_MS if takes_time.any() else 0.0


def _refuse(column: pd.Series, is_bad: Bools) -> None:
    if is_bad.any():
        row = int(is_bad.argmax())
        raise InputError(
            f"The {column.name} of {column.index.name} {column.index[row]} is {column.iloc[row]}, "
            "which no road can have. Correct it, or leave it empty to have it worked out."
        )
