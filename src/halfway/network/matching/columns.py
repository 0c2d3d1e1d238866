"""The columns of the two results of matching: a row for each part, and a row for each fix."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.model.streets import Streets
from halfway.network.inputs.points import Points
from halfway.routing.graph import units
from halfway.routing.matching.matcher import Matched
from halfway.routing.matching.model import FixStatus
from halfway.routing.router import Router
from halfway.search.arcs import NONE
from halfway.support.arrays import Floats, offsets
from halfway.tables.cells import nullable
from halfway.tables.times import TimeFormat

FIX_STATUS_NAMES = pa.array([status.name.lower() for status in FixStatus])
FIX_COLUMNS = ("matched_lat", "matched_lon", "snap_m", "part", "along_m", "way_id", "status", "message")
MESSAGES = {
    FixStatus.OK: None,
    FixStatus.OUTLIER: "Left out: the fixes before and after it follow a route that does not come here.",
    FixStatus.NO_ROUTE: "No route that this mode may take joins it to the fixes before or after it.",
    FixStatus.OFF_MAP: "No road of this mode is near it. If the fixes are rough, give their accuracy.",
    FixStatus.BAD_INPUT: "Its time is missing or cannot be read, and the rest of its trace has times.",
}


def part_columns(streets: Streets, matched: Matched, times: TimeFormat) -> pa.RecordBatch:
    """Return for each part its times, its count of fixes, its length and modelled time, its confidence and its ways."""
    pieces, count = matched.pieces, matched.part_count
    distance_m = np.diff(offsets(pieces.extra_weight & units.CM_MASK)[matched.first_piece]) / 100
    duration_s = np.diff(offsets(pieces.extra_weight >> units.CM_BITS)[matched.first_piece]) / 1000
    start_s, end_s = matched.fixes.time_s[matched.first_fix], matched.fixes.time_s[matched.last_fix]
    way_id = streets.osm_id[pieces.edge_key >> 1]
    way_id, part = (column[(way_id != 0) & (pieces.start != pieces.stop)] for column in (way_id, pieces.part))
    is_new = (np.diff(way_id, prepend=0) != 0) | (np.diff(part, prepend=NONE) != 0)
    first_way = offsets(np.bincount(part[is_new], minlength=count))
    ways = pa.LargeListArray.from_arrays(first_way, pa.array(way_id[is_new]).cast(pa.string()))
    columns = {
        "start_time": times.cells(start_s),
        "end_time": times.cells(end_s),
        "fixes": pa.array(np.bincount(matched.part[matched.part != NONE], minlength=count)),
        "distance_m": pa.array(distance_m),
        "duration_s": pa.array(duration_s),
        "observed_s": nullable((end_s - start_s).round(3)),
        "confidence": pa.array(matched.confidence),
        "way_ids": pc.binary_join(ways, " "),
    }
    return pa.record_batch(columns)


def part_lines(matched: Matched) -> list[Floats]:
    """Return the lon/lat line of each part. Where it crosses longitude 180, it runs on beyond 180 or -180."""
    lines = (matched.leg(part).line() for part in range(matched.part_count))
    return [line - (360, 0) if line[0, 0] > 180 else line for line in lines]


def fix_columns(router: Router, outcomes: np.ndarray, points: Points) -> pa.RecordBatch:
    """Return the FIX_COLUMNS of rows, from their outcomes and from their positions as they were read."""
    status, part, way_id = (np.ascontiguousarray(outcomes[name]) for name in ("status", "part", "way_id"))
    message = pc.coalesce(points.message, pa.array(MESSAGES.values(), pa.string()).take(status))
    if (is_off := status == FixStatus.OFF_MAP).any():
        is_off[is_off] = ~router.snap(points.lat[is_off], points.lon[is_off]).found
        far_off = router.off_map_messages(points.lat[is_off], points.lon[is_off]) if is_off.any() else []
        message = pc.replace_with_mask(message, is_off, pa.array(far_off, pa.string()))
    columns = [
        *(
            nullable(outcomes["lat"].round(7)),
            nullable(outcomes["lon"].round(7)),
            nullable(outcomes["snap_m"].round(2)),
        ),
        *(
            pa.array(part, mask=part == NONE),
            nullable(outcomes["along_m"].round(2)),
            pa.array(way_id, mask=way_id == 0),
        ),
        *(FIX_STATUS_NAMES.take(status), message),
    ]
    return pa.record_batch(columns, list(FIX_COLUMNS))
