"""Count how the rows of a job fared."""

from collections import Counter

import pyarrow as pa

from halfway.network.inputs.points import STATUS_NAMES
from halfway.support import progress


def count_statuses(status: pa.Array) -> Counter[str]:
    return Counter({row["values"]: row["counts"] for row in status.value_counts().to_pylist()})


def note_first_failures(answers: pa.RecordBatch, earlier: Counter[str]) -> None:
    """Show the first row of each status, so that a wrong map or swapped columns are seen before the job is over."""
    for status in answers["status"].unique().to_pylist():
        if status != "ok" and not earlier[status]:
            row = answers["status"].index(status).as_py()
            progress.note(f"Row {earlier.total() + row + 1:,} is the first {status}. {answers['message'][row].as_py()}")


def in_words(counts: Counter[str], thing: str) -> str:
    """Return `12 rows: 10 ok, 2 off_map`."""
    total = f"{counts.total():,} {thing}{'s' * (counts.total() != 1)}"
    each = ", ".join(f"{counts[status]:,} {status}" for status in STATUS_NAMES.to_pylist() if counts[status])
    return f"{total}: {each}" if each else total
