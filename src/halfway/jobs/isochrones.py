"""The job of `halfway isochrones --table`: the areas of each row of a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import PlaceTable
from halfway.jobs.summary import JobSummary, count_statuses
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import STATUS_NAMES
from halfway.network.parallel.workers import in_order, workers_for
from halfway.routing.isochrones.areas import areas_of_each
from halfway.routing.router import JobSize
from halfway.support import progress

if TYPE_CHECKING:
    from distributed import Client

_ROWS_A_PIECE = 24
_MOST_ROWS_DRAWN = 300


@dataclass(frozen=True)
class IsochronesJob:
    """The work of `halfway isochrones --table`."""

    places: PlaceTable
    minutes: Sequence[float]
    inbound: bool
    outputs: Outputs

    def run(self, engine: Engine, client: "Client | None" = None) -> JobSummary:
        """Write every output, with a row for each place and time."""
        points, snaps = self.places.snapped(engine, Locator(engine), with_areas=True)
        summary, given, count = JobSummary("place"), self.places.own_columns(with_shapes=True), len(points)
        summary.counts += count_statuses(status := STATUS_NAMES.take(points.status))
        if "id" not in (name.strip().lower() for name in given.schema.names):
            given = given.add_column(0, "id", self.places.ids)
        question = [60 * limit for limit in self.minutes], self.inbound
        cuts = (np.arange(top, min(top + _ROWS_A_PIECE, count)) for top in range(0, count, _ROWS_A_PIECE))
        pieces = ((rows, (engine.extract.scenery, snaps.take(rows), *question)) for rows in cuts)
        drawn: dict[int, Any] = {}
        with (
            self.outputs.writing(self.places.table.dialect) as write,
            workers_for(engine, client, JobSize()) as workers,
            progress.task("Drawing the areas", count) as advance,
        ):
            for rows, areas in in_order(workers, areas_of_each, pieces):
                each = rows.repeat(len(self.minutes))
                added = {"minutes": np.tile(self.minutes, len(rows)), "status": status.take(each)}
                added["message"] = points.message.take(each)
                write(side_by_side(given.take(each), pa.record_batch(added)), areas.ravel())
                for row, own in zip(rows.tolist(), areas, strict=True):
                    if self.outputs.pages and own[0] is not None and len(drawn) < _MOST_ROWS_DRAWN:
                        drawn[row] = own
                advance(len(rows))
            if self.outputs.pages:
                from halfway.jobs.zones import failures_of
                from halfway.maps.pages.isochrones import isochrones_of_rows_map
                from halfway.maps.pages.zones import Zones

                rows = np.array(list(drawn), np.int64)
                lon_lat = np.column_stack([points.lon[rows], points.lat[rows]])
                zones = Zones(self.places.names(rows), lon_lat, np.array(list(drawn.values()), object))
                parts = zones, summary.counts["ok"], self.minutes, self.inbound, *failures_of((self.places, points))
                self.outputs.save_pages(isochrones_of_rows_map(engine.extract, *parts, tiles=self.outputs.tiles))
        return summary
