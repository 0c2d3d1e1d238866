"""Locate the places of a chunk of a table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from halfway.network.inputs.locator import Locator, at_coordinates
from halfway.network.inputs.points import Points, Status
from halfway.tables.columns.choice import PlaceColumns
from halfway.tables.table import Chunk


def locate(locator: Locator, chunk: Chunk, columns: PlaceColumns) -> Points:
    """A row with too many cells is not looked up at all. One with too few is, since only its last cells may be gone."""
    if chunk.ragged is None:
        return locator.in_columns(chunk.rows, columns)
    is_usable = ~chunk.ragged.is_too_long
    nowhere = at_coordinates(*np.full((2, len(is_usable)), np.nan))
    points = nowhere.replaced(is_usable, locator.in_columns(chunk.rows.filter(is_usable), columns))
    is_bad = np.array(chunk.ragged.message.is_valid()) & (points.status != Status.OK)
    return points.failed(is_bad, Status.BAD_INPUT, chunk.ragged.message.filter(is_bad))


def with_ragged_messages(answers: pa.RecordBatch, chunk: Chunk) -> pa.RecordBatch:
    """Say that a row is ragged, once, and also where it got a route."""
    if chunk.ragged is None:
        return answers
    message = pc.coalesce(chunk.ragged.message.cast(pa.large_string()), answers["message"])
    return answers.set_column(answers.schema.get_field_index("message"), "message", message)
