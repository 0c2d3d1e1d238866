"""Make columns of the tags that a table holds in one cell, as GDAL's `other_tags` and osm2pgsql's `tags` do."""

import json
import re
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from halfway.loaders.lines.cells import as_texts
from halfway.model.tag_sets import is_way_key

TAG_COLUMNS = ("other_tags", "all_tags", "tags")

_QUOTED = r'"((?:[^"\\]|\\.)*+)"'
_PAIR = re.compile(rf"\s*{_QUOTED}\s*=>\s*(?:{_QUOTED}|NULL)\s*,?", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_SHAPEFILE_TEXT_BYTES = 254
_ONE_WAY_WITH_MODE = re.compile("oneway_(bicycle|foot|bus|psv|hgv|motorcar|motor_vehicle)")  # GDAL's `:` is `_`.


def with_tag_columns(table: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Return the table with a column for each tag that streets use. A cell that has a value already keeps it."""
    spelt = {name: name.replace("_", ":", 1) for name in table if _ONE_WAY_WITH_MODE.fullmatch(name)}
    table = table.rename(columns={name: key for name, key in spelt.items() if key not in table})
    for name in (name for name in TAG_COLUMNS if name in table):
        columns: dict[str, dict[int, str]] = {}
        cut_count = 0
        for row, cell in enumerate(table[name].tolist()):
            tags, is_cut = _tags_in(cell)
            cut_count += is_cut
            for key, value in tags.items():
                if value is not None and (key in ("name", "ref") or is_way_key(str(key))):
                    columns.setdefault(key, {})[row] = str(value)
        filled = pd.DataFrame({key: _filled(table, key, cells) for key, cells in columns.items()}, table.index)
        table = pd.concat([table.drop(columns=list(columns), errors="ignore"), filled], axis=1)
        if cut_count:
            warnings.append(
                f"The column `{name}` is cut off in {cut_count:,} rows, as by a shapefile, so one-way streets and "
                "other tags may be missing. Export the layer as a GeoPackage, or load the OpenStreetMap file itself."
            )
    return table


def _filled(table: pd.DataFrame, key: str, cells: dict[int, str]) -> Any:
    column = np.full(len(table), None, object)
    column[list(cells)] = list(cells.values())
    return np.where(as_texts(table[key]) != "", table[key].to_numpy(object), column) if key in table else column


def _tags_in(cell: Any) -> tuple[dict[Any, Any], bool]:
    """Return the tags in a cell of hstore, JSON or a Parquet map, and whether its text stops short."""
    if not isinstance(cell, str):
        with suppress(TypeError, ValueError):
            return dict(cell), False
        return {}, False
    if cell.startswith("{"):
        with suppress(ValueError, RecursionError):
            return json.loads(cell), False
        return {}, True
    tags, at = {}, 0
    while pair := _PAIR.match(cell, at):
        key, value = (text and _ESCAPE.sub(r"\1", text) for text in pair.groups())
        tags[key], at = value, pair.end()
    return tags, bool(tags) and (at < len(cell) or cell.endswith(",") or len(cell.encode()) == _SHAPEFILE_TEXT_BYTES)
