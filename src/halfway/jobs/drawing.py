"""Feed the chunks of a table to its map."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import folium
import numpy as np
import pyarrow as pa

from halfway.jobs.comparison import LEAST_CHANGE_S, ChangeSummary
from halfway.jobs.summary import count_statuses
from halfway.maps.failures import MOST_FAILURES, Failure
from halfway.maps.pages.comparison import MOST_DELAYS, MOST_LISTED, Comparison, comparison_map
from halfway.maps.pages.places import places_map
from halfway.maps.pages.trips import Trip, TripsDrawing
from halfway.model.place import ROUGH_M, Place
from halfway.network.engine import Engine
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import snapped
from halfway.support.arrays import Floats, Ints
from halfway.support.geo import in_words_lat_lon
from halfway.tables.cells import as_numbers, as_trimmed_text
from halfway.tables.columns.ids import name_column
from halfway.tables.table import Table


class RowNames:
    """Names the rows of a table on a map: by the table's own id, or else as `Row 7`."""

    def __init__(self, table: Table, used: Collection[int]) -> None:
        self._column = name_column(table, used)
        self._title = "" if self._column is None else table.names[self._column].strip()
        self._ids: Any = None
        self._first_row = self._next_row = 1

    def move_to(self, rows: pa.RecordBatch) -> None:
        """Take the table's next rows."""
        self._ids = None if self._column is None else as_trimmed_text(rows.column(self._column))
        self._first_row, self._next_row = self._next_row, self._next_row + len(rows)

    def __getitem__(self, row: int) -> str:
        name: str = "" if self._ids is None else self._ids[row].as_py()
        if name.isdecimal():  # A bare number would pass for a row's.
            return f"{self._title or 'Id'} {name}"
        return name or f"Row {self._first_row + row}"


class TripsDrawer:
    """Adds each chunk of routed trips to a drawing, which reads only the first few trips and failures."""

    def __init__(self, engine: Engine, table: Table, used: Collection[int], amount: str) -> None:
        self._drawing = TripsDrawing(engine.extract, amount)
        self._router = engine.router
        self._names = RowNames(table, used)

    def add(self, rows: pa.RecordBatch, ends: Sequence[Points], answers: pa.RecordBatch, flows: Floats) -> None:
        self._names.move_to(rows)
        is_ok = np.array(answers["distance_m"].is_valid())
        rough = int((is_ok & (np.maximum(ends[0].uncertainty_m, ends[1].uncertainty_m) > ROUGH_M)).sum())
        self._drawing.add_routed(int(is_ok.sum()), flows, self._trips(ends, answers, np.flatnonzero(is_ok)), rough)
        counts = count_statuses(answers["status"].filter(~is_ok))
        self._drawing.add_failed(counts, self._failures(ends, answers, np.flatnonzero(~is_ok)))

    def to_map(self, tiles: str | None) -> folium.Map:
        return self._drawing.to_map(tiles=tiles)

    def _trips(self, ends: Sequence[Points], answers: pa.RecordBatch, rows: Ints) -> Iterator[Trip]:
        legs = self._router.legs(*(snapped(self._router, end.take(rows)).snaps for end in ends))
        for row, leg in zip(rows.tolist(), legs, strict=True):
            assert leg is not None
            origin, destination = (
                end.match[row].as_py() or in_words_lat_lon(end.lat[row], end.lon[row]) for end in ends
            )
            figures = answers["distance_m"][row].as_py(), answers["duration_s"][row].as_py()
            uncertainty_m = ends[0].uncertainty_m.item(row), ends[1].uncertainty_m.item(row)
            yield Trip(self._names[row], origin, destination, leg.line(), *figures, uncertainty_m)

    def _failures(self, ends: Sequence[Points], answers: pa.RecordBatch, rows: Ints) -> Iterator[Failure]:
        for row in rows.tolist():
            at_fault = [end for end in ends if snapped(self._router, end.take(np.array([row]))).points.status[0]]
            points = [(end.lon.item(row), end.lat.item(row)) for end in at_fault or ends]
            yield Failure(self._names[row], answers["status"][row].as_py(), answers["message"][row].as_py(), points)


class ComparisonDrawer(TripsDrawer):
    """Collects the change of flows and the trips that lose most, for the map of a comparison."""

    def __init__(
        self, engine: Engine, table: Table, used: Collection[int], amount: str, changes: ChangeSummary
    ) -> None:
        super().__init__(engine, table, used, amount)
        self._extract, self._amount, self._changes = engine.extract, amount, changes
        self._flow_change, self._delays = np.zeros(engine.extract.streets.edge_count), np.zeros((0, 3))
        self._worst: list[tuple[Trip, float]] = []
        self._failed: Counter[str] = Counter()
        self._failed_rows: list[Failure] = []

    def add(self, rows: pa.RecordBatch, ends: Sequence[Points], answers: pa.RecordBatch, flows: Floats) -> None:
        """Add a chunk whose `answers` have `change_s`, and whose `flows` are the change on each edge."""
        self._names.move_to(rows)
        self._flow_change += flows
        lost_s = as_numbers(answers["change_s"])
        slower = np.argsort(-lost_s, kind="stable")[: np.count_nonzero(lost_s >= LEAST_CHANGE_S)]
        delays = np.vstack([self._delays, np.column_stack([ends[0].lon, ends[0].lat, lost_s])[slower]])
        self._delays = delays[np.argsort(-delays[:, 2], kind="stable")[:MOST_DELAYS]]
        worst = slower[:MOST_LISTED]
        self._worst += zip(self._trips(ends, answers, worst), lost_s[worst].tolist(), strict=True)
        self._worst = sorted(self._worst, key=lambda pair: -pair[1])[:MOST_LISTED]
        is_failed = np.array(answers["distance_m"].is_null())
        self._failed += count_statuses(answers["status"].filter(is_failed))
        room = MOST_FAILURES - len(self._failed_rows)
        self._failed_rows += self._failures(ends, answers, np.flatnonzero(is_failed)[:room])

    def to_map(self, tiles: str | None) -> folium.Map:
        changes = self._changes
        shown = Comparison(
            changes.slower, changes.in_words(), self._flow_change, self._amount, self._delays, self._worst
        )
        return comparison_map(self._extract, shown, self._failed, self._failed_rows, tiles)


class PlacesDrawer:
    """Collects each chunk of geocoded rows for a map of them."""

    def __init__(self, engine: Engine, table: Table, used: Collection[int]) -> None:
        self._extract = engine.extract
        self._names = RowNames(table, used)
        self._found: list[tuple[str, Place]] = []
        self._failed: Counter[str] = Counter()
        self._failures: list[Failure] = []

    def add(self, rows: pa.RecordBatch, answers: pa.RecordBatch, points: Points) -> None:
        self._names.move_to(rows)
        for row, answer in enumerate(answers.to_pylist()):
            lat, lon, status = points.lat.item(row), points.lon.item(row), answer["status"]
            if status == "ok":
                place = Place(lat, lon, answer["label"], answer["precision"], uncertainty_m=answer["uncertainty_m"])
                self._found.append((self._names[row], place))
                continue
            self._failed[status] += 1
            if len(self._failures) < MOST_FAILURES:
                self._failures.append(Failure(self._names[row], status, answer["message"], [(lon, lat)]))

    def to_map(self, tiles: str | None) -> folium.Map:
        return places_map(self._extract, self._found, self._failed, self._failures, tiles=tiles)
