"""The jobs of `halfway nearest` and `halfway access`: from two tables of places to the files asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import PlaceTable
from halfway.jobs.summary import JobSummary, count_statuses
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.snapped import Snapped
from halfway.network.results.access import access_columns, access_sums
from halfway.network.results.matrix import ID_COLUMNS
from halfway.network.results.nearest import NearestQuery, nearest_columns, nearest_pieces
from halfway.support import progress
from halfway.support.arrays import Floats
from halfway.tables.table import CHUNK_ROWS

if TYPE_CHECKING:
    from distributed import Client


@dataclass(frozen=True)
class NearestJob:
    """The work of `halfway nearest`."""

    origins: PlaceTable
    facilities: PlaceTable
    query: NearestQuery
    outputs: Outputs

    def run(self, engine: Engine, client: "Client | None" = None) -> JobSummary:
        """Write every output."""
        starts, ends, summary = _placed(engine, self.origins, self.facilities, "facilities")
        count, top = len(starts.points), 0
        first, first_s = np.empty(count, np.int32), np.empty(count)
        with self.outputs.writing(self.origins.table.dialect) as write, progress.task("Routing", count) as advance:
            for points, found in nearest_pieces(engine, starts, ends.snaps, self.query, client):
                rows, facility = np.arange(top, top + len(points)), found.facility.ravel()
                ids = (
                    self.origins.ids.take(rows.repeat(self.query.k)),
                    self.facilities.ids.take(pa.array(facility, mask=facility < 0)),
                )
                columns = dict(zip(ID_COLUMNS, ids, strict=True)) | nearest_columns(
                    found, points, ends.points, self.query, pa.string()
                )
                shapes = self.origins.shapes(rows, points).repeat(self.query.k) if self.outputs.need_shapes else None
                write(pa.record_batch(columns), shapes)
                summary.counts += count_statuses(columns["status"])
                first[rows], first_s[rows], top = found.facility[:, 0], found.duration_s[:, 0], top + len(rows)
                advance(len(rows))
            if self.outputs.pages:
                from halfway.jobs.zones import failures_of, zones_of
                from halfway.maps.pages.nearest import nearest_map

                (origins, rows), (facilities, _) = (
                    zones_of(self.origins, starts.points),
                    zones_of(self.facilities, ends.points, every=True),
                )
                failed = failures_of((self.facilities, ends.points), (self.origins, starts.points))
                parts = origins, rows, facilities, first[starts.snaps.found], first_s[starts.snaps.found]
                self.outputs.save_pages(
                    nearest_map(engine.extract, *parts, self.query.inbound, *failed, tiles=self.outputs.tiles)
                )
        return summary


@dataclass(frozen=True)
class AccessJob:
    """The work of `halfway access`."""

    origins: PlaceTable
    opportunities: PlaceTable
    minutes: Sequence[float]
    amounts: Floats
    amount_name: str
    outputs: Outputs

    def run(self, engine: Engine, client: "Client | None" = None) -> JobSummary:
        """Write every output."""
        starts, ends, summary = _placed(engine, self.origins, self.opportunities, "opportunities")
        if self.amount_name and (lost := self.amounts[~ends.snaps.found].sum()):
            progress.note(f"Left out with them: {lost:,.10g} of {self.amounts.sum():,.10g} {self.amount_name}.")
        sums = access_sums(engine, starts.snaps, ends.snaps, self.amounts, self.minutes, client)
        added = pa.record_batch(access_columns(sums, starts.points, ends, self.minutes))
        summary.counts += count_statuses(added["status"])
        table = side_by_side(self.origins.own_columns(self.outputs.need_shapes), added)
        with self.outputs.writing(self.origins.table.dialect) as write:
            for top in range(0, len(table), CHUNK_ROWS):
                rows = np.arange(top, min(top + CHUNK_ROWS, len(table)))
                shapes = self.origins.shapes(rows, starts.points.take(rows)) if self.outputs.need_shapes else None
                write(table[top : top + CHUNK_ROWS], shapes)
            if self.outputs.pages:
                from halfway.jobs.zones import failures_of, zones_of
                from halfway.maps.pages.access import access_map

                zones, rows = zones_of(self.origins, starts.points)
                failed = failures_of((self.opportunities, ends.points), (self.origins, starts.points))
                parts = zones, rows, sums[starts.snaps.found], self.minutes, self.amount_name or "opportunities"
                self.outputs.save_pages(access_map(engine.extract, *parts, *failed, tiles=self.outputs.tiles))
        return summary


def _placed(engine: Engine, origins: PlaceTable, others: PlaceTable, noun: str) -> tuple[Snapped, Snapped, JobSummary]:
    """Return both tables' places, and a summary that knows how many of the others are left out."""
    locator, summary = Locator(engine), JobSummary("row")
    ends = others.snapped(engine, locator, with_areas=True)
    if left_out := np.count_nonzero(ends.points.status):
        summary.left_out = f"{left_out:,} of the {len(ends.points):,} {noun} cannot be placed, and are left out."
    return ends if origins is others else origins.snapped(engine, locator, with_areas=True), ends, summary
