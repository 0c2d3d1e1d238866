"""Feed the chunks of a table of trips to its map."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa

from halfway.jobs.summary import count_statuses
from halfway.maps.failures import Failure
from halfway.maps.page import save_page
from halfway.maps.trips import Trip, TripsDrawing
from halfway.network.engine import Engine
from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import snapped
from halfway.support.arrays import Int64s, Ints
from halfway.support.geo import in_words_lat_lon


@contextmanager
def trips_drawer(
    engine: Engine, pages: Sequence[Path], tiles: str | None
) -> Iterator[Callable[[Points, Points, pa.RecordBatch, Int64s], None]]:
    """Yield a function that takes each chunk in order, and save the map at the end."""
    drawer = _Drawer(engine)
    yield drawer.add
    folium_map = drawer.drawing.to_map(tiles=tiles)
    for path in pages:
        save_page(folium_map, path)


class _Drawer:
    """The drawing reads only the first few of the trips and failures, so both are generators."""

    def __init__(self, engine: Engine) -> None:
        self.drawing = TripsDrawing(engine.extract)
        self._router = engine.router
        self._next_row = 1

    def add(self, origins: Points, destinations: Points, answers: pa.RecordBatch, flows: Int64s) -> None:
        is_ok = np.array(answers["distance_m"].is_valid())
        ends = origins, destinations
        self.drawing.add_routed(int(is_ok.sum()), flows, self._trips(ends, answers, np.flatnonzero(is_ok)))
        counts = count_statuses(answers["status"].filter(~is_ok))
        self.drawing.add_failed(counts, self._failures(ends, answers, np.flatnonzero(~is_ok)))
        self._next_row += len(answers)

    def _trips(self, ends: tuple[Points, Points], answers: pa.RecordBatch, rows: Ints) -> Iterator[Trip]:
        legs = self._router.legs(*(snapped(self._router, end.take(rows)).snaps for end in ends))
        for row, leg in zip(rows.tolist(), legs, strict=True):
            assert leg is not None
            origin, destination = (
                end.match[row].as_py() or in_words_lat_lon(end.lat[row], end.lon[row]) for end in ends
            )
            figures = answers["distance_m"][row].as_py(), answers["duration_s"][row].as_py()
            yield Trip(f"Row {self._next_row + row}", origin, destination, leg.line(), *figures)

    def _failures(self, ends: tuple[Points, Points], answers: pa.RecordBatch, rows: Ints) -> Iterator[Failure]:
        for row in rows.tolist():
            at_fault = [end for end in ends if snapped(self._router, end.take(np.array([row]))).points.status[0]]
            points = [(end.lon.item(row), end.lat.item(row)) for end in at_fault or ends]
            yield Failure(
                f"Row {self._next_row + row}", answers["status"][row].as_py(), answers["message"][row].as_py(), points
            )
