"""Choose the columns of a table of GPS fixes: which trace each is of, when it was, and where."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.support.arrays import Floats
from halfway.tables.cells import as_numbers, as_trimmed_text, is_empty, joined, matches
from halfway.tables.columns.choice import point_columns
from halfway.tables.columns.naming import column_called
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.columns.vocabulary import squashed
from halfway.tables.table import Table
from halfway.tables.times import DATE_ALONE, TIME, TimeFormat, time_format

NO_COLUMN = "none"
_NUMBERED = r"(?:id|uuid|no|nr|num|number|name|code|key|fid)?"
_JOURNEY = re.compile(
    r"(?:id)?(?:trace|track|trip|traj|trajectory|journey|ride|run|session|activity|tour|fahrt|trajet|viaje|viagem)"
    + _NUMBERED
)
_MOVER = re.compile(
    r"(?:id)?(?:vehicle|veh|device|taxi|cab|car|truck|van|bus|bike|unit|asset|tracker|driver|rider|courier|user|person"
    r"|imei|vin|plate|fahrzeug|vehicule|vehiculo|veiculo)" + _NUMBERED
)
_ANY_ID = re.compile(r".*id|id.*|name|route|line")
_TIME_NAME = re.compile(
    r"(?:gps|utc|unix|fix|device|event|local|epoch|elapsed)?"
    r"(?:t|ts|time|times|timestamp|datetime|date|epoch|unix|utc|secs?|seconds|zeit|zeitstempel|heure|temps|hora|tempo"
    r"|tijd|tid|aika|czas)(?:utc|gps|local|s|secs?|seconds|ms|millis)?"
)
_LATE_TIME_NAME = re.compile(r"receiv|server|upload|insert|updat|start|end")


@dataclass(frozen=True)
class TraceColumns:
    """Positions of columns. The fixes of one trace agree in all the `ids`."""

    place: PlaceColumns
    ids: tuple[int, ...]
    time: tuple[int, ...]  # None; one; or a date and a clock time.

    def time_cells(self, rows: pa.RecordBatch) -> pa.Array:
        if len(self.time) == 1:
            return rows.column(self.time[0])
        return joined(*(as_trimmed_text(rows.column(column)) for column in self.time), separator=" ")

    def time_format(self, table: Table) -> TimeFormat:
        if not self.time:
            return TimeFormat()
        cells = (self.time_cells(chunk.rows) for chunk in table.chunks())
        first = next(cells).drop_null()
        first = first.filter(~is_empty(as_trimmed_text(first)))
        form = time_format(first[:1000], lambda: (self.time_cells(chunk.rows) for chunk in table.chunks()))
        if 2 * (is_unread := np.isnan(form.seconds(first))).sum() > len(first):
            raise InputError(
                f"Cannot read the times of {table.name}, such as {first[is_unread.argmax()].as_py()!r:.60}. Give them "
                f"as 2027-03-02 08:15:00 or as seconds; or name another column with --time, or give --time {NO_COLUMN}."
            )
        return form

    def seconds(self, rows: pa.RecordBatch, form: TimeFormat) -> Floats:
        return form.seconds(self.time_cells(rows)) if self.time else np.full(len(rows), np.nan)

    def in_words(self, names: list[str]) -> str:
        ids, time = (" + ".join(names[column].strip() for column in columns) for columns in (self.ids, self.time))
        return (
            f"Fixes:  {self.place.in_words(names)}\n"
            f"Traces: {ids or 'all the rows are one trace; if not, give --id'}\n"
            f"Times:  {time or 'none, so the order of the rows counts; if there are any, give --time'}"
        )


def trace_columns(table: Table, place: str | None, ids: str | None, time: str | None) -> TraceColumns:
    """Return the columns that --from, --id and --time name, and recognise the others."""
    position = PlaceColumns(point_columns(table, place, "").lat_lon, crs=table.crs)
    position = position if position.lat_lon else point_columns(table, place, "")
    free = [column for column in range(len(table.names)) if column not in position.used()]
    when = _times(table, free) if time is None else _named(table, time, "--time")
    which = (
        _ids(table, [column for column in free if column not in when]) if ids is None else _named(table, ids, "--id")
    )
    return TraceColumns(position, which, when)


def _named(table: Table, choice: str, option: str) -> tuple[int, ...]:
    if choice.strip() in map(str.strip, table.names):
        return (column_called(table, choice, option),)
    return () if choice == NO_COLUMN else tuple(column_called(table, name, option) for name in choice.split(","))


def _times(table: Table, free: list[int]) -> tuple[int, ...]:
    """Return the likeliest column that holds times; before it a column of dates, if it has only the clock."""

    def holds(column: int, pattern: str) -> bool:
        text = as_trimmed_text(table.sample.column(column))
        return bool(2 * matches(text, pattern).sum() > (~is_empty(text)).sum())

    names = {column: squashed(table.names[column]) for column in free}
    dates = [column for column in free if holds(column, DATE_ALONE)]
    named = [column for column in free if _TIME_NAME.fullmatch(names[column]) and column not in dates]
    written = [column for column in free if holds(column, TIME)]
    epochs = [
        column
        for column in free
        if re.search("time|at$", names[column]) and (as_numbers(table.sample.column(column)) > 1e8).any()
    ]

    def doubts(column: int) -> tuple[bool, ...]:
        is_constant = len(as_trimmed_text(table.sample.column(column)).unique()) < 2
        return is_constant, column not in named, bool(_LATE_TIME_NAME.search(names[column])), column not in written

    best = min([*named, *written, *epochs], key=doubts, default=None)
    if best is None:
        return ()
    return (dates[0], best) if dates and holds(best, r"^\d+:") else (best,)


def _ids(table: Table, free: list[int]) -> tuple[int, ...]:
    """Return the columns of the vehicle and of its trip, whose numbers may start again for each; else any other id."""
    names = {column: squashed(table.names[column]) for column in free}
    found = [next((column for column in free if kind.fullmatch(names[column])), None) for kind in (_MOVER, _JOURNEY)]
    if found != [None, None]:
        return tuple(column for column in found if column is not None)
    rows = next(table.chunks()).rows
    others = [column for column in free if _ANY_ID.fullmatch(names[column]) and names[column] not in ("valid", "grid")]
    for column in [*others, *(column for column in free[:1] if column == 0)]:
        cells = as_trimmed_text(rows.column(column))
        # An id of the fix itself is never repeated.
        if len(cells.unique()) <= 0.75 * len(cells) and not matches(cells, r"^-?\d+[.,]\d*[1-9]|^\d+[-/]\d+[-/]").any():
            return (column,)
    return ()
