"""A column of geometry in longitude and latitude, as the writers take it: WKB, marked as GeoArrow marks it."""

from typing import Any

import pyarrow as pa

from halfway.tables.cells import unique_names

_MARK = {b"ARROW:extension:name": b"geoarrow.wkb"}


def with_shapes(rows: pa.RecordBatch, shapes: Any, columns_after: int = 0) -> pa.RecordBatch:
    """Add a column at or near the end, from an array of shapely geometries and Nones."""
    import shapely

    (name,) = unique_names(["geometry"], rows.schema.names)
    field, cells = pa.field(name, pa.binary(), metadata=_MARK), pa.array(shapely.to_wkb(shapes), pa.binary())
    return rows.add_column(rows.num_columns - columns_after, field, cells)


def shapes_column(rows: pa.RecordBatch) -> int | None:
    """Return the position of the geometry, if there is any."""
    return next((column for column in reversed(range(rows.num_columns)) if rows.field(column).metadata == _MARK), None)


def split_shapes(rows: pa.RecordBatch) -> tuple[pa.RecordBatch, Any]:
    """Return the other columns, and the shapely geometries."""
    import shapely

    column = shapes_column(rows)
    return rows.remove_column(column), shapely.from_wkb(rows.column(column).to_numpy(zero_copy_only=False))


def with_shapes_as_text(rows: pa.RecordBatch) -> pa.RecordBatch:
    """Turn the geometry, if there is any, into WKT that is exact to a centimetre."""
    if (column := shapes_column(rows)) is None:
        return rows
    import shapely

    text = pa.array(shapely.to_wkt(split_shapes(rows)[1], 7), pa.string())
    return rows.set_column(column, rows.schema.names[column], text)
