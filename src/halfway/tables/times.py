"""Read columns of times as seconds: timestamps, numbers, and dates and clock times written as text."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.support.arrays import Floats
from halfway.tables.cells import as_numbers, as_trimmed_text, matches, nullable

_DATE = r"(?P<a>\d{1,4})[-/.](?P<b>\d{1,2})[-/.](?P<c>\d{1,4})\.?[ T,_]+"
_CLOCK = r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?\s*(?P<half>[AP]M)?"
_ZONE = r"(?P<zone>(?:Z|UTC|GMT)?(?:(?P<sign>[-+])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)?)"
TIME = rf"^(?i:(?:{_DATE})?{_CLOCK}\s*{_ZONE})$"
DATE_ALONE = r"^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}$"
_COMPACT = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)T?([0-2]\d)([0-5]\d)([0-5]\d)(Z?)$"
_PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9}
_LATEST_S = 1e11  # The year 5138. A larger number counts thousandths, millionths or billionths of a second.


class TimeFormat(NamedTuple):
    """How a column gives its times. Those with a date are read as seconds since 1970, in UTC if they name a zone."""

    has_dates: bool = False
    has_zone: bool = False
    is_day_first: bool = True

    def seconds(self, cells: pa.Array) -> Floats:
        """Return the time in each cell, or NaN."""
        if pa.types.is_temporal(cells.type) and hasattr(cells.type, "unit"):
            ticks = cells.view(pa.int64() if cells.type.bit_width == 64 else pa.int32())
            return as_numbers(ticks) / _PER_SECOND[cells.type.unit]
        if self.has_dates:
            with suppress(pa.ArrowException):
                return self.seconds(as_trimmed_text(cells).cast(pa.timestamp("us", "UTC" if self.has_zone else None)))
            return _written_seconds(_spelled_out(cells), self.is_day_first, has_dates=True)
        seconds = as_numbers(cells)
        if np.isnan(seconds).all():
            return _written_seconds(_spelled_out(cells), self.is_day_first, has_dates=False)
        for _ in range(3):
            seconds = np.where(np.abs(seconds) > _LATEST_S, seconds / 1000, seconds)
        return np.where(np.abs(seconds) <= _LATEST_S, seconds, np.nan)

    def cells(self, seconds: Floats) -> pa.Array:
        """Return times as ISO 8601 text if the column has dates, else as seconds."""
        if not self.has_dates:
            return nullable(seconds)
        milliseconds = np.rint(np.nan_to_num(seconds) * 1000).astype("datetime64[ms]")
        text = pa.array(np.datetime_as_string(milliseconds).tolist(), pa.string(), mask=np.isnan(seconds))
        return pc.replace_substring_regex(text, r"(:\d\d(?:\.\d*[1-9])?)\.?0*$", r"\1" + "Z" * self.has_zone)


def time_format(sample: pa.Array, whole: Callable[[], Iterable[pa.Array]]) -> TimeFormat:
    """Return the format of a column. The whole of it is read only to tell 01/02/2027 from the other way round."""
    if pa.types.is_timestamp(sample.type):
        return TimeFormat(True, sample.type.tz is not None)
    fields = _fields(_spelled_out(sample))
    if 2 * np.isfinite(as_numbers(fields["a"])).sum() <= np.isfinite(as_numbers(fields["hour"])).sum():
        return TimeFormat()
    has_zone = bool(matches(fields["zone"].fill_null(""), ".").any())
    if (as_numbers(fields["a"]) > 31).any():
        return TimeFormat(True, has_zone)
    # The right order reads the most cells. Of two that read them all, it is the one that keeps the days together.
    unread, earliest, latest = np.zeros(2), np.full(2, np.inf), np.full(2, -np.inf)
    for cells in whole():
        both = np.array([_written_seconds(_spelled_out(cells), first, has_dates=True) for first in (True, False)])
        unread += np.isnan(both).sum(axis=1)
        earliest = np.fmin(earliest, np.fmin.reduce(both, axis=1, initial=np.inf))
        latest = np.fmax(latest, np.fmax.reduce(both, axis=1, initial=-np.inf))
    return TimeFormat(True, has_zone, bool(np.lexsort((latest - earliest, unread))[0] == 0))


def _spelled_out(cells: pa.Array) -> pa.Array:
    """Return the cells as text, with 20270302081500 as 2027-03-02 08:15:00."""
    return pc.replace_substring_regex(as_trimmed_text(cells), _COMPACT, r"\1-\2-\3 \4:\5:\6\7")


def _fields(text: pa.Array) -> dict[str, pa.Array]:
    found = pc.extract_regex(text, TIME)
    return {field.name: cells for field, cells in zip(found.type, found.flatten(), strict=True)}


def _written_seconds(text: pa.Array, is_day_first: bool, *, has_dates: bool) -> Floats:
    fields = _fields(text)
    a, b, c, hour, minute, second, zone_hour, zone_minute = (
        as_numbers(pc.if_else(pc.equal(fields[name], ""), "0", fields[name]))
        for name in ("a", "b", "c", "hour", "minute", "second", "zone_hour", "zone_minute")
    )
    half, sign = fields["half"].fill_null(""), fields["sign"].fill_null("")
    hour = np.where(matches(half, "."), hour % 12 + 12 * matches(half, "(?i)p"), hour)
    offset_s = np.where(matches(sign, "-"), -60, 60) * (60 * zone_hour + zone_minute)
    seconds: Floats = np.where((minute < 60) & (second < 61), 3600 * hour + 60 * minute + second - offset_s, np.nan)
    if not has_dates:
        return np.where(b == 0, seconds, np.nan)
    year = np.where(a > 31, a, np.where(c < 100, 2000 + c, c))
    month, day = np.where((a > 31) | is_day_first, b, a), np.where(a > 31, c, a if is_day_first else b)
    months = np.nan_to_num(12 * (year - 1970) + month - 1).astype(np.int64).astype("datetime64[M]")
    first_day, next_first_day = (start.astype("datetime64[D]").astype(np.int64) for start in (months, months + 1))
    is_date = (month >= 1) & (month <= 12) & (day >= 1) & (day <= next_first_day - first_day) & (hour <= 24)
    return np.where(is_date, 86_400 * (first_day + day - 1) + seconds, np.nan)
