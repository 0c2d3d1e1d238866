"""Count how the rows of a job fared."""

from collections import Counter

import pyarrow as pa

from halfway.network.points import STATUS_NAMES


def count_statuses(status: pa.Array) -> Counter[str]:
    return Counter({row["values"]: row["counts"] for row in status.value_counts().to_pylist()})


def in_words(counts: Counter[str], thing: str) -> str:
    """Return `12 rows: 10 ok, 2 off_map`."""
    total = f"{counts.total():,} {thing}{'s' * (counts.total() != 1)}"
    each = ", ".join(f"{counts[status]:,} {status}" for status in STATUS_NAMES.to_pylist() if counts[status])
    return f"{total}: {each}" if each else total
