"""Stream a table of addresses from its file, through the geocoder, to the files asked for."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import locate, with_ragged_messages
from halfway.jobs.summary import JobSummary
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points, Status
from halfway.network.results.geocoding import MATCH_COLUMNS, as_shapes, match_columns, on_the_globe
from halfway.tables.cells import nullable
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.table import Table

ADDED_COLUMNS = ("lat", "lon", *MATCH_COLUMNS)


@dataclass(frozen=True)
class GeocodingJob:
    """The work of `halfway geocode --table`."""

    table: Table
    columns: PlaceColumns
    outputs: Outputs
    max_uncertainty_m: float | None = None

    def run(self, engine: Engine) -> JobSummary:
        """Write every output."""
        locator, summary, drawer = Locator(engine), JobSummary("row"), None
        if self.outputs.pages:
            from halfway.jobs.drawing import PlacesDrawer

            drawer = PlacesDrawer(engine, self.table, self.columns.used())
        with self.outputs.writing(self.table.dialect) as write:
            for chunk in self.table.chunks():
                points = on_the_globe(engine, locate(locator, chunk, self.columns))
                points = points.no_less_certain_than(self.max_uncertainty_m)
                added = with_ragged_messages(_added_columns(points), chunk)
                write(side_by_side(chunk.rows, added), as_shapes(points) if self.outputs.need_shapes else None)
                if drawer:
                    drawer.add(chunk.rows, added, points)
                summary.add(added, points)
            if drawer:
                self.outputs.save_pages(drawer.to_map(self.outputs.tiles))
        return summary


def _added_columns(points: Points) -> pa.RecordBatch:
    is_ok = points.status == Status.OK
    position = [nullable(np.where(is_ok, degrees.round(7), np.nan)) for degrees in (points.lat, points.lon)]
    return pa.record_batch([*position, *match_columns(points).columns], list(ADDED_COLUMNS))
