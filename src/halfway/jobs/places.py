"""Read and locate the places in a table: chunk by chunk, or whole with their ids."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import FileError
from halfway.model.place import ROUGH_M
from halfway.network.engine import Engine
from halfway.network.inputs.coordinates import at_coordinates
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points, Status
from halfway.network.inputs.snapped import Snapped, snapped
from halfway.support import geo, progress
from halfway.support.arrays import Floats, Ints
from halfway.tables.amounts import read_amounts
from halfway.tables.cells import as_trimmed_text, matches
from halfway.tables.columns.choice import point_columns
from halfway.tables.columns.ids import id_column
from halfway.tables.columns.naming import column_called
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.columns.vocabulary import Side
from halfway.tables.crs import to_degrees
from halfway.tables.table import Chunk, Table

_MOST_FAILURES_NOTED = 5
_POLYGON = "^(?i:(?:MULTI)?POLYGON)"


@dataclass(frozen=True)
class PlaceTable:
    """A table with one place a row, held whole."""

    table: Table
    columns: PlaceColumns
    rows: pa.RecordBatch
    ids: pa.Array

    @classmethod
    def read(cls, table: Table, side: Side, choice: str | None = None, id_choice: str | None = None) -> Self:
        """Choose the columns of the places and of their ids, and say which they are."""
        columns, rows = point_columns(table, choice, side), table.whole()
        if not len(rows):
            raise FileError(f"{table.name} has no rows below its header. Give a table with one place a row.")
        key = id_column(table, rows, id_choice, columns)
        ids_from = "the row's number" if key is None else table.names[key].strip()
        progress.note(f"{table.name}: places from {columns.in_words(table.names)}; ids from {ids_from}.")
        return cls(table, columns, rows, pa.array(np.arange(1, len(rows) + 1)) if key is None else rows.column(key))

    def amounts(self, choice: str | None) -> Floats:
        """Return what each row counts for: the column that --amount names, or 1."""
        if choice is None:
            return np.ones(len(self.rows))
        return read_amounts(self.table, column_called(self.table, choice, "--amount"))

    def names(self, rows: Ints) -> list[str]:
        """Return what a map calls these rows. A bare number gets a word before it."""
        word = "Id" if any(self.ids.equals(column) for column in self.rows.columns) else "Row"
        return [
            f"{word} {name}" if name.isdecimal() else name for name in as_trimmed_text(self.ids.take(rows)).to_pylist()
        ]

    def own_columns(self, with_shapes: bool) -> pa.RecordBatch:
        """Return the rows; without a layer's geometry as text, if they are written with shapes."""
        return self.rows.remove_column(self.rows.num_columns - 1) if with_shapes and self.table.is_layer else self.rows

    def shapes(self, rows: Ints, points: Points) -> Any:
        """Return the polygon in degrees of each of these rows, or else its place among their `points`, or None."""
        import shapely

        shapes: Any = np.where(np.isnan(points.lat), None, shapely.points(points.lon, points.lat))
        if self.table.is_layer or self.columns.lat_lon is None:
            column, crs = (-1, None) if self.table.is_layer else (self.columns.text[0], self.columns.crs)
            text = as_trimmed_text(self.rows.columns[column].take(rows))
            is_area = matches(text, _POLYGON)
            areas = shapely.from_wkt(text.filter(is_area).to_pylist(), on_invalid="ignore")
            shapes[is_area] = shapely.transform(
                areas, lambda xy: np.column_stack(to_degrees(xy[:, 1], xy[:, 0], crs)[::-1])
            )
        return shapes

    def snapped(self, engine: Engine, locator: Locator, *, with_areas: bool = False) -> Snapped:
        """Return the places on the streets, and note the first that cannot be used."""
        found = snapped(engine.router, locate_whole(locator, self.table, self.columns, with_areas=with_areas))
        failed = np.flatnonzero(found.points.status).tolist()
        for row in failed[:_MOST_FAILURES_NOTED]:
            progress.note(f"{self.table.name}, {self.ids[row].as_py()!r}: {found.points.message[row].as_py()}")
        if len(failed) > _MOST_FAILURES_NOTED:
            progress.note(f"{self.table.name}: {len(failed) - _MOST_FAILURES_NOTED:,} more places cannot be used.")
        if rough := np.count_nonzero(found.points.uncertainty_m > ROUGH_M):
            share = f"{rough:,} of {len(self.rows):,} places"
            progress.note(f"{self.table.name}: only roughly known, to more than {ROUGH_M:g} m: {share}.")
        return found


def locate_whole(locator: Locator, table: Table, columns: PlaceColumns, *, with_areas: bool) -> Points:
    """Return the place of every row. With `with_areas` a polygon is a point inside it; without, it is bad input."""
    parts = []
    for chunk in table.chunks():
        points = locate(locator, chunk, columns)
        if with_areas and columns.lat_lon is None and points.status.any():
            points = _with_areas(points, as_trimmed_text(chunk.rows.column(columns.text[0])), columns.crs)
        parts.append(points)
    return Points.concatenated(parts)


def locate(locator: Locator, chunk: Chunk, columns: PlaceColumns) -> Points:
    """Return the place of each row. One with too many cells is not looked up; one with too few is."""
    if chunk.ragged is None:
        return locator.in_columns(chunk.rows, columns)
    is_usable = ~chunk.ragged.is_unusable
    points = nowhere(len(is_usable)).replaced(is_usable, locator.in_columns(chunk.rows.filter(is_usable), columns))
    return with_ragged_failures(points, chunk)


def nowhere(count: int) -> Points:
    """Return points that have failed because no place is given."""
    return at_coordinates(np.full(count, np.nan), np.full(count, np.nan))


def with_ragged_failures(points: Points, chunk: Chunk) -> Points:
    """Return the points, as bad input where a row is unusable, or is ragged and has failed."""
    if chunk.ragged is None:
        return points
    is_bad = np.array(chunk.ragged.message.is_valid()) & (chunk.ragged.is_unusable | (points.status != Status.OK))
    return points.failed(is_bad, Status.BAD_INPUT, chunk.ragged.message.filter(is_bad))


def with_ragged_messages(answers: pa.RecordBatch, chunk: Chunk) -> pa.RecordBatch:
    """Return the answers with the message of each ragged row saying so, also where its status is ok."""
    if chunk.ragged is None:
        return answers
    message = pc.coalesce(chunk.ragged.message.cast(answers["message"].type), answers["message"])
    return answers.set_column(answers.schema.get_field_index("message"), "message", message)


def _with_areas(points: Points, text: pa.Array, crs: str | None) -> Points:
    """Put each polygon at its centroid, or inside it if that is not. Its uncertainty reaches its farthest corner."""
    is_area = matches(text, _POLYGON)
    if not is_area.any():
        return points
    import shapely

    areas = shapely.from_wkt(text.filter(is_area).to_pylist(), on_invalid="ignore")
    is_area[is_area] = is_whole = shapely.area(areas) > 0
    areas = areas[is_whole]
    centres = shapely.centroid(areas)
    centres = np.where(shapely.intersects(areas, centres), centres, shapely.point_on_surface(areas))
    lat, lon = to_degrees(shapely.get_y(centres), shapely.get_x(centres), crs)
    corners, area = shapely.get_coordinates(areas, return_index=True)
    reach_m = np.zeros(len(areas))
    np.maximum.at(reach_m, area, geo.distance_m(lat[area], lon[area], *to_degrees(corners[:, 1], corners[:, 0], crs)))
    inside = replace(at_coordinates(lat, lon), uncertainty_m=reach_m.round(), precision=pa.repeat("place", len(lat)))
    return points.replaced(is_area, inside)
