"""Read a column as text or as numbers, whatever types its cells have.

OSMnx gives a list where an edge joins ways that differ, and its files hold that list as Python would print it.
"""

import ast
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from halfway.support.arrays import Floats, Int64s

_LISTS = (list, tuple, set, np.ndarray)
_MAX_LIST_CHARACTERS = 100_000


def column_of(table: pd.DataFrame, *names: str) -> pd.Series:
    """Return the first of these columns that the table has, or else an empty one."""
    return next((table[name] for name in names if name in table), pd.Series(np.nan, table.index))


def as_texts(column: pd.Series, choose: Callable[[list[str]], str] = lambda texts: texts[0]) -> NDArray[np.object_]:
    """Return for each cell what `choose` makes of its one or more values, or "" if it has none."""
    distinct, which = _distinct(column)
    return np.array([choose(texts) if texts else "" for texts in distinct], object)[which]


def as_numbers(column: pd.Series, combine: Callable[[list[float]], float] = sum) -> Floats:
    """Return for each cell what `combine` makes of its one or more numbers, or NaN if it holds anything else."""
    if pd.api.types.is_numeric_dtype(column):
        return np.array(column.to_numpy(np.float64, na_value=np.nan))
    distinct, which = _distinct(column)
    numbers = np.full(len(distinct), np.nan)
    for index, texts in enumerate(distinct):
        with suppress(ValueError):
            numbers[index] = combine(list(map(float, texts))) if texts else np.nan
    return numbers[which]


def as_osm_ids(column: pd.Series) -> Int64s:
    """Return the whole number in each cell, or 0."""
    if pd.api.types.is_signed_integer_dtype(column):
        return np.array(column.to_numpy(np.int64, na_value=0))
    return np.array([int(text) if re.fullmatch(r"-?\d{1,18}", text) else 0 for text in as_texts(column)], np.int64)


def _distinct(column: pd.Series) -> tuple[list[list[str]], Int64s]:
    """Return the values of each distinct cell, and which of those each row has."""
    if column.dtype == object:
        column = column.map(lambda cell: tuple(_values(cell)) if isinstance(cell, (*_LISTS, dict)) else cell)
    which, cells = pd.factorize(column, use_na_sentinel=False)
    return [_values(cell) for cell in cells.tolist()], which


def _values(cell: Any) -> list[str]:
    if isinstance(cell, str) and cell.startswith("[") and len(cell) < _MAX_LIST_CHARACTERS:
        with suppress(SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
            cell = ast.literal_eval(re.sub(r"(?<=[\[ ])nan(?=[,\]])", "None", cell))
    return list(filter(None, map(_text, cell if isinstance(cell, _LISTS) else [cell])))


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():  # A column of whole numbers with a gap in it.
        value = int(value)
    text = "" if pd.isna(value) is True else str(value).strip()
    return "" if text == "nan" else text
