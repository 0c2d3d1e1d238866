"""Where the two ends of each trip come from: the row's own cells, or a table of places to which it refers by id."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.errors import InputError
from halfway.jobs.places import locate, locate_whole, nowhere, with_ragged_failures
from halfway.network.inputs.locator import Locator
from halfway.network.inputs.points import Points, Status
from halfway.support import progress
from halfway.support.arrays import Int64s
from halfway.tables.cells import MISSING, as_trimmed_text, is_empty, joined, matches
from halfway.tables.columns.choice import OPTION_OF, chosen_columns, point_columns, trip_columns
from halfway.tables.columns.ids import as_keys, key_columns, linked_columns
from halfway.tables.columns.naming import column_listing
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.columns.vocabulary import ENDS, part_of
from halfway.tables.table import Chunk, Table

Locate = Callable[[Chunk], Points]


@dataclass(frozen=True)
class IdColumn:
    """A column of the trips whose cells are ids in a table of places."""

    column: int
    places: Table
    place_columns: PlaceColumns
    key: int  # The column of the places that has the ids.

    def used(self) -> set[int]:
        return {self.column}

    def in_words(self, names: list[str]) -> str:
        return f"{names[self.column].strip()}, as {self.places.names[self.key].strip()} in {self.places.name}"


TripEnd = PlaceColumns | IdColumn


def trip_ends(
    trips: Table, choices: tuple[str | None, str | None], places: Table | None = None, id_choice: str | None = None
) -> list[TripEnd]:
    """Return the origin's columns and the destination's. With `places`, at least one of them holds ids."""
    if places is None:
        return list(trip_columns(trips, *choices))
    columns, rows = point_columns(places, None, "", option=""), places.whole()
    keys = key_columns(places, id_choice, columns)
    found: list[IdColumn | None] = []
    for side, choice in zip(ENDS, choices, strict=True):
        chosen = chosen_columns(trips, choice, OPTION_OF[side]).used() if choice else set()
        link = None if len(chosen) > 1 else linked_columns(trips, side, min(chosen, default=None), places, rows, keys)
        found.append(link and IdColumn(link[0], places, columns, link[1]))
    if not any(found):
        raise InputError(
            f"Cannot tell which columns of {trips.name} hold the ids of {places.name}. The trips have:\n"
            f"{column_listing(trips)}\nThe places have:\n{column_listing(places)}\n"
            "Give --from and --to for the trips, and --id for the places. The places must have the first trips' ids."
        )
    # An end that has no ids is read as it would be without the places.
    names = [choice if end is None else str(end.column + 1) for end, choice in zip(found, choices, strict=True)]
    return [end or own for end, own in zip(found, trip_columns(trips, *names), strict=True)]


def locating(locator: Locator, ends: list[TripEnd]) -> list[Locate]:
    """Return for each end a function that locates it in a chunk. A table of places is located here, once."""
    points: Points | None = None
    functions: list[Locate] = []
    for end in ends:
        if isinstance(end, PlaceColumns):
            functions.append(partial(locate, locator, columns=end))
            continue
        if points is None:
            progress.note(f"{end.places.name}: places from {end.place_columns.in_words(end.places.names)}.")
            points = locate_whole(locator, end.places, end.place_columns, with_areas=True)
        functions.append(_PlacesById(end, points).locate)
    return functions


class _PlacesById:
    """Finds ids as they are written, and failing that without case, leading zeros or a final `.0`."""

    def __init__(self, end: IdColumn, points: Points) -> None:
        self._end, rows = end, end.places.whole()
        ids = as_trimmed_text(rows.column(end.key))
        named = [column for column, name in enumerate(end.places.names) if part_of(name) == "name"]
        names = as_trimmed_text(rows.column(named[0])) if named else ids
        points = replace(points, match=pc.coalesce(points.match, pc.if_else(is_empty(names), ids, names)))
        self._ids, self._keys = ids, as_keys(ids)
        # Rows for the exact ids, for the loose ones, and for an id that is missing.
        self._points = Points.concatenated([self._once(points, ids), self._once(points, self._keys), nowhere(1)])

    def locate(self, chunk: Chunk) -> Points:
        cells = as_trimmed_text(chunk.rows.column(self._end.column)).dictionary_encode()
        ids, count = cells.dictionary, len(self._ids)
        exact, loose = _positions(ids, self._ids), _positions(as_keys(ids), self._keys)
        is_known = ((exact >= 0) | (loose >= 0)) & ~is_empty(ids)
        points = self._points.take(np.where(is_known, np.where(exact >= 0, exact, count + loose), 2 * count))
        is_unknown = ~is_known & ~matches(ids, MISSING)
        messages = joined("The id '", ids.filter(is_unknown), f"' is not in {self._end.places.name}.")
        points = points.failed(is_unknown, Status.NOT_FOUND, messages)
        return with_ragged_failures(points.take(np.array(cells.indices)), chunk)

    def _once(self, points: Points, ids: pa.Array) -> Points:
        """Return the points, as ambiguous where an id stands again with another position."""
        first = _positions(ids, ids)
        differs = ~np.isclose(points.lat, points.lat[first], 0, 1e-6, equal_nan=True)
        differs |= ~np.isclose(points.lon, points.lon[first], 0, 1e-6, equal_nan=True)
        is_ambiguous = np.isin(first, first[differs])
        text = f"' stands for several places in {self._end.places.name}. Keep one of them."
        return points.failed(is_ambiguous, Status.AMBIGUOUS, joined("The id '", self._ids.filter(is_ambiguous), text))


def _positions(values: pa.Array, among: pa.Array) -> Int64s:
    """Return where each value first stands, or -1."""
    return np.array(pc.index_in(values, among).fill_null(-1), np.int64)
