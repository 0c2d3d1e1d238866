"""Choose the columns that hold ids: of a table's own rows, and of places in another table."""

import re
from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc

from halfway.tables.cells import as_trimmed_text, is_empty, matches
from halfway.tables.columns.naming import column_called
from halfway.tables.columns.recognition import PlaceColumns
from halfway.tables.columns.vocabulary import Side, meaning_of, part_of, squashed, trip_meanings
from halfway.tables.table import Table

_ID_WORDS = {"id", "geoid", "objectid", "uuid", "key"}
_MEASUREMENT = r"^[-+]?\d+[.,]\d+$|^\d+[-/.]\d+[-/.]\d+|^\d+:\d+"  # A fraction, a date or a time.


def id_column(table: Table, rows: pa.RecordBatch, choice: str | None, places: PlaceColumns) -> int | None:
    """Return the column that names the places: the likeliest of those in which no value is repeated."""
    if choice:
        return column_called(table, choice, "--id")
    return _first_unique(rows, _likely_id_columns(table, places))


def name_column(table: Table, used: Collection[int]) -> int | None:
    """Return the column by which a map names the rows, judging by the first ones. It is none of those `used`."""
    free = [
        column
        for column in _likely_id_columns(table, PlaceColumns())
        if column not in used
        and not ((meaning := meaning_of(table.names[column])) and meaning.side)
        and not matches(as_trimmed_text(table.sample.column(column)), _MEASUREMENT).any()
    ]
    return _first_unique(table.sample, free)


def as_keys(cells: pa.Array) -> pa.Array:
    """Return ids without what spreadsheets and pandas change in them: case, leading zeros and a final `.0`."""
    return pc.replace_substring_regex(pc.utf8_lower(as_trimmed_text(cells)), r"^0*(\d+?)(?:[.,]0+)?$", r"\1")


def linked_columns(
    trips: Table, side: Side, choice: int | None, places: Table, place_rows: pa.RecordBatch, keys: list[int]
) -> tuple[int, int] | None:
    """Return the column of the trips that holds one end's ids, and which of the places' `keys` has them.

    Of the pairs that share most of the first trips' ids, the one whose names agree wins: two numberings may overlap.
    """
    meanings = trip_meanings(trips.names)
    ends = [
        column
        for part in ("id", "any_number", "place", "name", "address")
        for column, meaning in enumerate(meanings)
        if meaning == (side, part)
    ]
    known = {key: as_keys(place_rows.column(key)) for key in keys}
    scored = []
    for end in ends if choice is None else [choice]:
        ids = as_keys(trips.sample.column(end))
        ids = ids.filter(~is_empty(ids))
        for key in keys:
            share = pc.mean(pc.is_in(ids, known[key]).cast(pa.int8())).as_py() if len(ids) else 1.0
            name = squashed(places.names[key])
            agreement = len(name) * (name in squashed(trips.names[end]))
            if share:
                scored.append(((min(share, 0.5), agreement), (end, key)))
    return max(scored, key=lambda pair: pair[0])[1] if scored else None


def key_columns(table: Table, choice: str | None, places: PlaceColumns) -> list[int]:
    """Return the columns of a table of places to which trips may refer, the likeliest first."""
    if choice:
        return [column_called(table, choice, "--id")]
    named = [column for column, name in enumerate(table.names) if part_of(name) in ("id", "any_number", "name")]
    likely = _likely_id_columns(table, places)
    others = [
        column
        for column, cells in enumerate(table.sample.columns)
        if column not in places.used() and len(as_trimmed_text(cells).unique()) == len(cells)
    ]
    return list(dict.fromkeys([*(column for column in likely if column or column in named), *named, *likely, *others]))


def _likely_id_columns(table: Table, places: PlaceColumns) -> list[int]:
    words = [re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()) for name in table.names]
    return [
        *(column for column, name in enumerate(words) if name == ["id"]),
        *(column for column, name in enumerate(words) if _ID_WORDS.intersection(name)),
        *(column for column, name in enumerate(words) if "name" in name),
        *([] if 0 in places.used() or pa.types.is_floating(table.sample.column(0).type) else [0]),
        *(column for column in places.text if len(places.text) == 1 and part_of(table.names[column]) != "point"),
    ]


def _first_unique(rows: pa.RecordBatch, columns: list[int]) -> int | None:
    ids = {column: as_trimmed_text(rows.column(column)) for column in columns}
    unique = [column for column, text in ids.items() if len(text.unique()) == len(text) and not is_empty(text).all()]
    return min(unique, key=lambda column: is_empty(ids[column]).any(), default=None)
