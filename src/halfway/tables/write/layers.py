"""Write GeoJSON and GeoPackage. One column of the rows is their geometry."""

import errno
import json
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa
import pyarrow.compute as pc
import shapely

from halfway.support.geojson import for_geojson
from halfway.support.vector_files import is_misread_as_url
from halfway.tables.cells import as_text_or_null, is_simple, unique_names, with_unique_names
from halfway.tables.write.shapes import split_shapes, with_shapes


@contextmanager
def geojson_writer(draft: Path) -> Iterator[Callable[[pa.RecordBatch], None]]:
    with draft.open("w", encoding="utf-8", newline="\n") as file:
        separator = "\n"

        def write(rows: pa.RecordBatch) -> None:
            nonlocal separator
            properties, shapes = _features(rows)
            records = properties.to_pylist() or [{}] * len(rows)
            for values, geometry in zip(records, shapely.to_geojson(for_geojson(shapes)), strict=True):
                spelled = json.dumps(values, ensure_ascii=False, default=str)
                file.write(
                    f'{separator}{{"type": "Feature", "properties": {spelled}, "geometry": {geometry or "null"}}}'
                )
                separator = ",\n"

        file.write('{"type": "FeatureCollection", "features": [')
        yield write
        file.write("\n]}\n")


@contextmanager
def geopackage_writer(draft: Path, name: str) -> Iterator[Callable[[pa.RecordBatch], None]]:
    if not is_misread_as_url(draft):
        yield _geopackage_appender(draft, name)
        return
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        plain_path = Path(folder, "draft.gpkg")
        yield _geopackage_appender(plain_path, name)
        shutil.copyfile(plain_path, draft)


def _geopackage_appender(draft: Path, name: str) -> Callable[[pa.RecordBatch], None]:
    import pyogrio

    def write(rows: pa.RecordBatch) -> None:
        properties, shapes = _features(rows)
        features = with_shapes(properties, shapes)
        key, geometry = unique_names(["fid", "geom"], properties.schema.names)
        kinds = {shape.geom_type for shape in shapes if shape is not None}
        try:
            pyogrio.write_arrow(
                pa.table(features),
                draft,
                layer=re.sub(r"(?i)^(?=\W|gpkg|sqlite_)", "_", Path(name).stem),  # No layer may start so.
                driver="GPKG",
                geometry_name=features.schema.names[-1],
                geometry_type=kinds.pop() if len(kinds) == 1 else "Unknown",
                crs="EPSG:4326",
                append=draft.exists(),
                layer_options={"FID": key, "GEOMETRY_NAME": geometry},
            )
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
            raise OSError(errno.EIO, str(error)) from error

    return write


def _features(rows: pa.RecordBatch) -> tuple[pa.RecordBatch, shapely.Geometry]:
    properties, shapes = split_shapes(with_unique_names(rows))
    return pa.record_batch([_plain(cells) for cells in properties.columns], properties.schema.names), shapes


def _plain(cells: pa.Array) -> pa.Array:
    """Return cells in a type that both formats have."""
    if pa.types.is_floating(cells.type):
        return pc.if_else(pc.is_finite(cells), cells, None)
    return cells if is_simple(cells) else as_text_or_null(cells)
