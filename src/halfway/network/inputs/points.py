"""Many places at once, each located or with the reason why not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.support.arrays import Bools, Floats, Int32s, Ints, UInt8s


class Status(IntEnum):
    """The outcome of a row. Where its two ends differ, the higher number counts."""

    OK = 0
    NO_ROUTE = 1
    UNCERTAIN = 2
    OFF_MAP = 3
    AMBIGUOUS = 4
    NOT_FOUND = 5
    BAD_INPUT = 6


STATUS_NAMES = pa.array([status.name.lower() for status in Status])


@dataclass(frozen=True, eq=False)
class Points:
    """Places as parallel columns. Those of text are Arrow's, so that no row costs a Python object."""

    lat: Floats  # NaN where the place could not be located.
    lon: Floats
    street: Int32s  # As the Router numbers streets.
    status: UInt8s
    uncertainty_m: Floats  # NaN where the place could not be located.
    message: pa.Array  # Null where the status is OK.
    match: pa.Array  # Null for coordinates.
    precision: pa.Array

    def __len__(self) -> int:
        return len(self.status)

    @classmethod
    def concatenated(cls, parts: Sequence[Self]) -> Self:
        columns = zip(*(vars(part).values() for part in parts), strict=True)
        return cls(*(_concatenated(column) for column in columns))

    def take(self, rows: Ints) -> Self:
        return type(self)(*(column.take(rows) for column in vars(self).values()))

    def replaced(self, where: Bools, others: Self) -> Self:
        """Return these points, with the others, in order, in the rows where `where` holds."""
        if where.all():
            return others
        return self.concatenated([self, others]).take(
            np.where(where, len(self) + np.cumsum(where) - 1, np.arange(len(self)))
        )

    def failed(self, where: Bools, status: Status, messages: pa.Array | str) -> "Points":
        """Return these points, with a status, and the messages in order, in the rows where `where` holds."""
        if not where.any():
            return self
        statuses = np.where(where, np.uint8(status), self.status)
        message = pc.replace_with_mask(self.message, where, messages)
        return replace(self, status=statuses, message=message)

    def no_less_certain_than(self, max_uncertainty_m: float | None) -> "Points":
        """Return these points, with the status UNCERTAIN for those whose uncertainty is above the limit."""
        if max_uncertainty_m is None:
            return self
        is_uncertain = (self.uncertainty_m > max_uncertainty_m) & (self.status == Status.OK)
        messages = [
            f"{match} is known only to within {metres:,.0f} m, and --max-uncertainty is {max_uncertainty_m:,g}. "
            "Give a house number or coordinates."
            for match, metres in zip(
                self.match.filter(is_uncertain).to_pylist(), self.uncertainty_m[is_uncertain].tolist(), strict=True
            )
        ]
        return self.failed(is_uncertain, Status.UNCERTAIN, pa.array(messages, pa.string()))


def _concatenated(columns: Sequence[pa.Array]) -> pa.Array:
    return np.concatenate(columns) if isinstance(columns[0], np.ndarray) else pa.concat_arrays(list(columns))
