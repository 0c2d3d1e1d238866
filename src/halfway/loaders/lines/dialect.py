"""Tell a table that is a network already, from OSMnx or from Halfway, from one that is just lines."""

from typing import NamedTuple

import pandas as pd

from halfway.loaders.lines.cells import as_texts, column_of
from halfway.profiles.registry import MODES


class LayerDialect(NamedTuple):
    """Which program made a table of lines, as far as its columns tell."""

    end_columns: tuple[str, str] | None = None  # Those that name the junctions at each line's start and end.
    is_osmnx: bool = False
    is_arcs: bool = False  # Each row is one direction of a street.
    made_for: str | None = None  # The mode of the network that Halfway exported it from.

    def is_preselected(self, mode: str) -> bool:
        """Return whether its maker has chosen its roads, so that the rules of access do not apply."""
        return self.is_osmnx or self.made_for == mode


def dialect_of(table: pd.DataFrame) -> LayerDialect:
    """Return what the names of the columns say about a table."""
    columns = set(table.columns)
    if columns >= {"from", "to", "key"}:  # Undirected: `u` and `v` are in no order, and these follow the geometry.
        return LayerDialect(("from", "to"), is_osmnx=True)
    if columns >= {"u", "v", "key"}:
        return LayerDialect(("u", "v"), is_osmnx=True, is_arcs=_has_opposite_rows(table))
    if columns >= {"u", "v"}:
        modes = set(as_texts(column_of(table, "mode"))) - {""}
        return LayerDialect(("u", "v"), made_for=next((mode for mode in MODES if modes == {mode}), None))
    return LayerDialect(("source", "target") if columns >= {"source", "target"} else None)


def _has_opposite_rows(table: pd.DataFrame) -> bool:
    pairs = set(zip(table["u"].tolist(), table["v"].tolist(), strict=True))
    return any(tail != head and (head, tail) in pairs for tail, head in pairs)
