"""A column of geometry in longitude and latitude, as the writers take it: WKB, marked as GeoArrow marks it."""

from typing import Any

import pyarrow as pa

from halfway.tables.cells import unique_names

_MARK = {b"ARROW:extension:name": b"geoarrow.wkb"}


def with_shapes(rows: pa.RecordBatch, shapes: Any) -> pa.RecordBatch:
    """Add a last column, from an array of shapely geometries and Nones."""
    import shapely

    (name,) = unique_names(["geometry"], rows.schema.names)
    return rows.append_column(
        pa.field(name, pa.binary(), metadata=_MARK), pa.array(shapely.to_wkb(shapes), pa.binary())
    )


def has_shapes(rows: pa.RecordBatch) -> bool:
    return bool(rows.num_columns and rows.schema[-1].metadata == _MARK)


def split_shapes(rows: pa.RecordBatch) -> tuple[pa.RecordBatch, Any]:
    """Return the other columns, and the shapely geometries."""
    import shapely

    last = rows.num_columns - 1
    return rows.remove_column(last), shapely.from_wkb(rows.column(last).to_numpy(zero_copy_only=False))


def with_shapes_as_text(rows: pa.RecordBatch) -> pa.RecordBatch:
    """Turn the geometry, if there is any, into WKT that is exact to a centimetre."""
    if not has_shapes(rows):
        return rows
    import shapely

    others, shapes = split_shapes(rows)
    return others.append_column(rows.schema.names[-1], pa.array(shapely.to_wkt(shapes, 7), pa.string()))
