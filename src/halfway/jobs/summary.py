"""Count the rows of a job by their status, and those whose places are only roughly known."""

from collections import Counter

import numpy as np
import pyarrow as pa

from halfway.model.place import ROUGH_M
from halfway.network.inputs.points import STATUS_NAMES, Points
from halfway.support import progress

_ROUGH_KINDS = {"street": "matched only to a street", "place": "matched to a town or other area"}


class JobSummary:
    """The counts of a job so far. `thing` is what it counts, such as `row`."""

    def __init__(self, thing: str) -> None:
        self.thing = thing
        self.counts: Counter[str] = Counter()
        self.conclusions: list[str] = []  # Further sentences for the job's last words.
        self.left_out = ""  # A sentence on places that no row stands for and that could not be used.
        self._rough: Counter[str] = Counter()  # By the precision of the rougher place.

    def add(self, answers: pa.RecordBatch, *places: Points) -> None:
        """Count rows with a `status` and a `message`. Each of `places` has one of every row's places.

        The first row of each failed status is noted, so that a wrong map is seen before the job is over.
        """
        counts = count_statuses(answers["status"])
        for status in counts:
            if status != "ok" and not self.counts[status]:
                row = answers["status"].index(status).as_py()
                number = self.counts.total() + row + 1
                progress.note(f"Row {number:,} is the first {status}. {answers['message'][row].as_py()}")
        self.counts += counts
        if any((points.uncertainty_m > ROUGH_M).any() for points in places):
            uncertainty_m = np.nan_to_num([points.uncertainty_m for points in places])
            is_rough = (uncertainty_m.max(axis=0) > ROUGH_M) & np.isin(np.array(answers["status"]), "ok")
            for end, points in enumerate(places):
                self._rough += count_statuses(points.precision.filter(is_rough & (uncertainty_m.argmax(axis=0) == end)))

    def in_words(self) -> str:
        """Return `12 rows: 10 ok, 2 off_map`."""
        total = self._counted(self.counts.total())
        each = ", ".join(f"{self.counts[name]:,} {name}" for name in STATUS_NAMES.to_pylist() if self.counts[name])
        return f"{total}: {each}" if each else total

    def rough_in_words(self) -> str | None:
        """Return a sentence on the rows that are ok but only roughly known, if there are any."""
        if not self._rough:
            return None
        kinds = (f"{count:,} {_ROUGH_KINDS.get(kind, kind)}" for kind, count in self._rough.most_common())
        return (
            f"Roughly known, to more than {ROUGH_M:g} m: {self._counted(self._rough.total())} ({', '.join(kinds)}). "
            "See uncertainty_m, or refuse them with --max-uncertainty."
        )

    def _counted(self, count: int) -> str:
        return f"{count:,} {self.thing}{'s' * (count != 1)}"


def count_statuses(status: pa.Array) -> Counter[str]:
    """Return how many cells hold each text, in the order in which they first come."""
    return Counter({row["values"]: row["counts"] for row in status.value_counts().to_pylist()})
