"""Bring the fixes of each trace together, in a table of any size and order, by way of temporary files."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyarrow as pa

from halfway.support.arrays import Floats, Int64s, Ints, offsets
from halfway.support.files import write_errors
from halfway.tables.cells import as_trimmed_text, joined

FIX = np.dtype([("row", "i8"), ("trace", "i4"), ("time_s", "f8"), ("lat", "f8"), ("lon", "f8")])
PIECE_FIXES = 50_000  # About so many are matched at once.
LONGEST_TRACE = 250_000  # A trace with more fixes is cut by time, since matching holds a whole trace in memory.
_SAMPLED = 64  # One fix in so many shows where to cut.
_SEPARATOR = "\x1f"


class Buckets:
    """Records of one type, in numbered files."""

    def __init__(self, folder: Path, name: str, dtype: np.dtype) -> None:
        self._stem, self._dtype = folder / name, dtype

    def add(self, bucket: Ints, records: np.ndarray) -> None:
        order = np.argsort(bucket, kind="stable")
        numbers, starts = np.unique(bucket[order], return_index=True)
        for number, (start, stop) in zip(numbers, pairwise([*starts, len(order)]), strict=True):
            with write_errors(path := self._path(number)), path.open("ab") as file:
                file.write(records[order[start:stop]].data)

    def take(self, bucket: int) -> np.ndarray:
        """Return a bucket's records in the order in which they came, and delete its file."""
        path = self._path(bucket)
        records = np.fromfile(path, self._dtype) if path.exists() else np.zeros(0, self._dtype)
        path.unlink(missing_ok=True)
        return records

    def _path(self, bucket: int) -> Path:
        return self._stem.with_suffix(f".{bucket}")


class TraceGrouper:
    """Takes a table's fixes chunk by chunk. Traces are numbered in the order in which they first come."""

    def __init__(self, folder: Path) -> None:
        self.row_count = 0
        self._numbers: dict[str, int] = {}
        self._ids: list[pa.RecordBatch] = []
        self._counts = np.zeros(0, np.int64)
        self._samples = [np.zeros(0, FIX)]
        self._as_read, self._grouped = Buckets(folder, "read", FIX), Buckets(folder, "grouped", FIX)

    def add(self, ids: pa.RecordBatch, time_s: Floats, lat: Floats, lon: Floats) -> None:
        """Add the next rows. `ids` has the columns that tell the traces apart, or none."""
        keys = (
            joined(*map(as_trimmed_text, ids.columns), separator=_SEPARATOR)
            if ids.num_columns
            else pa.repeat("", len(lat))
        )
        distinct, known = keys.dictionary_encode(), len(self._numbers)
        numbers = [self._numbers.setdefault(key, len(self._numbers)) for key in distinct.dictionary.to_pylist()]
        fixes = np.empty(len(lat), FIX)
        fixes["row"], fixes["trace"] = (
            self.row_count + np.arange(len(lat)),
            np.array(numbers, np.int32)[distinct.indices],
        )
        fixes["time_s"], fixes["lat"], fixes["lon"] = time_s, lat, lon
        traces, first = np.unique(fixes["trace"], return_index=True)
        self._ids.append(ids.take(first[traces >= known]))
        counts = np.bincount(fixes["trace"], minlength=len(self._numbers))
        counts[:known] += self._counts
        self._counts = counts
        self._samples.append(fixes[np.random.default_rng(self.row_count).random(len(fixes)) < 1 / _SAMPLED])
        self._as_read.add(fixes["row"] // LONGEST_TRACE, fixes)
        self.row_count += len(fixes)

    @property
    def trace_count(self) -> int:
        return len(self._numbers)

    def ids(self) -> pa.RecordBatch:
        """Return the id columns of each trace."""
        return pa.concat_batches(self._ids)

    def pieces(self) -> Iterator[np.ndarray]:
        """Yield all the fixes, in pieces of consecutive traces. Only a trace beyond LONGEST_TRACE is in several."""
        cuts = self._cuts()
        # A trace goes into the piece where its first fix would be, if all were in order.
        slices = np.ones(len(self._counts), np.int64)
        slices[list(cuts)] += [len(own) for own in cuts.values()] or 0
        first_piece: Int64s = offsets(self._counts)[:-1] // PIECE_FIXES + offsets(slices - 1)[:-1]
        for bucket in range(-(-self.row_count // LONGEST_TRACE)):
            fixes = self._as_read.take(bucket)
            piece = first_piece[fixes["trace"]]
            for trace, own in cuts.items():
                is_own = fixes["trace"] == trace
                piece[is_own] += np.searchsorted(own, _order_keys(fixes[is_own]))
            self._grouped.add(piece, fixes)
        for number in range(int((first_piece + slices).max(initial=0))):
            if len(fixes := self._grouped.take(number)):
                yield fixes

    def _cuts(self) -> dict[int, Floats]:
        """Return where to cut each trace that is too long."""
        sample, cuts = np.concatenate(self._samples), {}
        for trace in np.flatnonzero(self._counts > LONGEST_TRACE).tolist():
            keys, slices = (
                np.sort(_order_keys(sample[sample["trace"] == trace])),
                1 + self._counts[trace] // LONGEST_TRACE,
            )
            cuts[trace] = keys[np.arange(1, slices) * len(keys) // slices]
        return cuts


def _order_keys(fixes: np.ndarray) -> Floats:
    return np.where(np.isnan(fixes["time_s"]), fixes["row"], fixes["time_s"])
