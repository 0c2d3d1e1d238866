"""Hand matched traces to their map."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from halfway.maps.pages.traces import DrawnFixes, DrawnPart
from halfway.network.matching.columns import FIX_STATUS_NAMES
from halfway.support.arrays import Floats


def drawn_parts(names: Sequence[str], parts: pa.RecordBatch, lines: Sequence[Floats]) -> list[DrawnPart]:
    """Return the parts as the map takes them. `parts` has the columns of `part_columns`."""
    numbers = (parts[name].to_pylist() for name in ("distance_m", "duration_s", "observed_s", "confidence"))
    return [DrawnPart(*values) for values in zip(names, lines, *numbers, strict=True)]


def drawn_fixes(names: Sequence[str], lat: Floats, lon: Floats, outcomes: np.ndarray) -> DrawnFixes:
    """Return the fixes as the map takes them."""
    statuses = FIX_STATUS_NAMES.take(np.ascontiguousarray(outcomes["status"])).to_pylist()
    on_road = np.column_stack([outcomes["lon"], outcomes["lat"]])
    return DrawnFixes(names, statuses, np.column_stack([lon, lat]), on_road, outcomes["snap_m"])
