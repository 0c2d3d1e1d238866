"""The job of `halfway tour`: a table's rows in the order of the visit."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pyarrow as pa

from halfway.errors import NoAnswerError
from halfway.jobs.outputs import Outputs, side_by_side
from halfway.jobs.places import PlaceTable
from halfway.jobs.summary import JobSummary, count_statuses
from halfway.network.engine import Engine
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import STATUS_NAMES, Points, Status
from halfway.network.results.route import Route
from halfway.network.results.route_files import write_gpx
from halfway.network.results.tour import FoundTour, find_tour, places_of
from halfway.routing.graph import units
from halfway.support import progress
from halfway.support.arrays import Int64s
from halfway.tables.cells import nullable

_MOST_NAMED = 20


@dataclass(frozen=True)
class TourJob:
    """The work of `halfway tour`."""

    stops: PlaceTable
    start: str | None
    end: str | None
    round_trip: bool
    outputs: Outputs
    tracks: list[Path]  # The GPX files.

    def run(self, engine: Engine) -> tuple[Route, JobSummary]:
        """Write every output. Stops that cannot be visited come last, with their statuses."""
        points = self.stops.snapped(engine, Locator(engine), with_areas=True).points
        placed = np.flatnonzero(points.status == Status.OK)
        if not len(placed) or (self.start is None and placed[0]):
            remedy = "Mend it, or give --start." if len(placed) else "No other stop can be placed either."
            name = self.stops.names(np.array([0]))[0]
            raise NoAnswerError(f"The tour cannot begin at its first stop, {name}: {points.message[0]} {remedy}")
        found = find_tour(engine, places_of(engine, points.take(placed)), self.start, self.end, self.round_trip)
        points = self._with_unreached(points, placed[found.left_out], found)
        visited = placed[[stop for stop in found.stops if stop is not None]]
        rows = np.concatenate([visited, np.flatnonzero(points.status)])
        in_order, summary = points.take(rows), JobSummary("stop")
        added = _added_columns(found, in_order)
        summary.counts += count_statuses(added["status"])
        names = iter(self.stops.names(visited))
        labels = [None if stop is None else next(names) for stop in found.stops]
        with self.outputs.writing(self.stops.table.dialect) as write:
            shapes = self.stops.shapes(rows, in_order) if self.outputs.need_shapes else None
            write(side_by_side(self.stops.own_columns(self.outputs.need_shapes).take(rows), added), shapes)
            self._save_maps(engine, found, labels, points)
        return Route(found.itinerary), summary

    def _with_unreached(self, points: Points, rows: Int64s, found: FoundTour) -> Points:
        if len(rows):
            more = f" and {len(rows) - _MOST_NAMED:,} more" if len(rows) > _MOST_NAMED else ""
            progress.note(
                f"Left out, with no route there and on: {', '.join(self.stops.names(rows[:_MOST_NAMED]))}{more}."
            )
        message = f"No road leads to this stop and on again, in a tour from {found.itinerary.places[0].label}."
        return points.failed(np.isin(np.arange(len(points)), rows), Status.NO_ROUTE, message)

    def _save_maps(self, engine: Engine, found: FoundTour, names: list[str | None], points: Points) -> None:
        itinerary = found.itinerary
        for path in self.tracks:
            named = [
                replace(place, label=name or place.label) for place, name in zip(itinerary.places, names, strict=True)
            ]
            write_gpx(named, itinerary.track(), path)
        if self.outputs.pages:
            from halfway.jobs.zones import failures_of
            from halfway.maps.pages.tour import tour_map

            failures = failures_of((self.stops, points))[1]
            self.outputs.save_pages(
                tour_map(engine.extract, itinerary.drawing(), names, failures, tiles=self.outputs.tiles)
            )


def _added_columns(found: FoundTour, points: Points) -> pa.RecordBatch:
    """Return the columns for the stops that are visited, in order, followed by those that are not."""
    legs = np.array([0, *(leg.total for leg in found.itinerary.legs)])
    is_stop = np.array([stop is not None for stop in found.stops])
    numbers = {
        "distance_m": units.distance_m(legs.cumsum()),
        "duration_s": units.duration_s(legs.cumsum()),
        "leg_distance_m": units.distance_m(legs),
        "leg_duration_s": units.duration_s(legs),
    }
    missing = np.full(len(points) - is_stop.sum(), np.nan)
    return pa.record_batch(
        {"order": pa.array(np.arange(1, len(points) + 1), mask=points.status != Status.OK)}
        | {name: nullable(np.concatenate([values[is_stop], missing])) for name, values in numbers.items()}
        | {"status": STATUS_NAMES.take(points.status), "message": points.message}
    )
