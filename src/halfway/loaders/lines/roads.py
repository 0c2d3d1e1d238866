"""What a mode can do on each row of a table, and the lengths and times that the table itself gives."""

from collections import Counter
from collections.abc import Mapping
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from halfway.errors import InputError
from halfway.loaders.lines.cells import as_numbers, column_of
from halfway.loaders.lines.dialect import Dialect
from halfway.loaders.lines.tags import is_set, tags_of
from halfway.loaders.polylines import KMH_PER_MS
from halfway.loaders.rules.directions import BOTH, FORWARD, NEITHER, ONEWAY_VALUES
from halfway.loaders.rules.road_types import ROAD_TYPES, Tags
from halfway.loaders.rules.ways import Refusal, Road, road_of
from halfway.model.streets import EdgeFlags, Mode, RoadClass
from halfway.support.arrays import Bools, Floats, UInt8s

# The tags that set a road's speed and looks, and never close it.
DESCRIPTIVE_KEYS = ("highway", "route", "maxspeed", "junction", "bridge", "tunnel", "surface", "tracktype")
# Times whose median speed is higher than this were not meant for the mode.
FASTEST_MEDIAN_KMH = {"drive": np.inf, "bike": 25.0, "walk": 10.0}

_CLOSED = Road(RoadClass.STREET, EdgeFlags(0), (0.0, 0.0))


class Roads(NamedTuple):
    """By row. What has two columns is along the line and against it."""

    kind: UInt8s
    flags: UInt8s
    speed_kmh: Floats  # (rows, 2) 0 where closed.
    length_m: Floats
    duration_s: Floats  # (rows, 2) NaN where it follows from the speed.


class RoadReader:
    """Reads tables of one dialect for one mode, and keeps what `halfway info` should say about them."""

    def __init__(self, dialect: Dialect, mode: Mode, speeds: Mapping[str, float]) -> None:
        self._dialect = dialect
        self._mode: Mode = mode
        self._speeds = speeds
        self.left_out: Counter[str] = Counter()
        self.notes: list[str] = []

    def read(self, table: pd.DataFrame, drawn_m: Floats) -> Roads:
        """Return the roads of a table whose lines are drawn this long."""
        tags = tags_of(table, self.notes)
        which = tags.groupby(list(tags), sort=False).ngroup().to_numpy()
        distinct = [{k: v for k, v in row.items() if v} for row in tags.drop_duplicates().to_dict("records")]
        judge = self._kept_roads if self._dialect.is_taken_whole(self._mode) else self._lawful_roads
        roads = judge(distinct, np.bincount(which).tolist())
        flags = np.array([road.flags for road in roads], np.uint8)[which]
        flags[is_set(table, "restricted")] |= np.uint8(EdgeFlags.RESTRICTED)
        speed_kmh = np.array([road.speed_kmh for road in roads], np.float64)[which]

        length_m = self._lengths_m(table, drawn_m)
        duration_s = self._durations_s(table, length_m, tags["highway"].isin(list(self._speeds)).to_numpy())
        was_open = speed_kmh.any(axis=1)
        speed_kmh[np.isinf(duration_s)] = 0
        self.left_out["lines whose travel time is infinite"] += int((was_open & ~speed_kmh.any(axis=1)).sum())
        return Roads(np.array([road.kind for road in roads], np.uint8)[which], flags, speed_kmh, length_m, duration_s)

    def _lawful_roads(self, distinct: list[dict[str, str]], counts: list[int]) -> list[Road]:
        verdicts = [road_of(tags, self._mode, self._speeds) for tags in distinct]
        for verdict, count in zip(verdicts, counts, strict=True):
            if isinstance(verdict, Refusal):
                self.left_out[verdict.value] += count
        return [verdict if isinstance(verdict, Road) else _CLOSED for verdict in verdicts]

    def _kept_roads(self, distinct: list[dict[str, str]], counts: list[int]) -> list[Road]:
        roads, unfit_count = [], 0
        for tags, count in zip(distinct, counts, strict=True):
            plain = {key: tags[key] for key in DESCRIPTIVE_KEYS if key in tags} | {"oneway": "no"}
            road = road_of(plain, self._mode, self._speeds)
            if isinstance(road, Refusal):
                unfit_count += count * (road == Refusal.OTHER_MODE)
                road = self._as_any_road(plain)
            forward, backward = self._directions(tags)
            speed_kmh = road.speed_kmh[0] * forward, road.speed_kmh[1] * backward
            roads.append(Road(road.kind, road.flags & ~EdgeFlags.RESTRICTED, speed_kmh))
        if unfit_count and self._dialect.made_for != self._mode:
            self.notes.append(
                f"All of the source's edges are kept, though {unfit_count:,} are of a type that the mode "
                f"{self._mode!r} does not usually use. Check that the mode is the one that the graph was made for."
            )
        return roads

    def _as_any_road(self, tags: dict[str, str]) -> Road:
        road = road_of(tags | {"highway": "road"}, self._mode, self._speeds)
        assert isinstance(road, Road)  # Every mode may use that type, and descriptive tags close nothing.
        return road._replace(kind=ROAD_TYPES.get(tags.get("highway", ""), road).kind)

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        if self._mode == "walk" and self._dialect.made_for != "walk":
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

    def _durations_s(self, table: pd.DataFrame, length_m: Floats, is_overridden: Bools) -> Floats:
        duration_s = _given_durations_s(table, length_m, is_osmnx=self._dialect.is_osmnx)
        is_given = ~np.isnan(duration_s[:, 0])
        if self._dialect.made_for not in (None, self._mode):
            reason = f"The source was exported for the mode {self._dialect.made_for!r} and has only its roads, so times"
        elif not is_given.any():
            reason = "The source has no travel times, so they"
        elif (
            self._dialect.made_for is None and _median_kmh(length_m, duration_s[:, 0]) > FASTEST_MEDIAN_KMH[self._mode]
        ):
            reason = f"The source's travel times are too fast for the mode {self._mode!r}, so times"
        else:
            self._note_gaps(~is_given, "travel time", "get one from their type of road and speed limit")
            duration_s[is_overridden] = np.nan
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
