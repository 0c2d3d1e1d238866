"""Read which way each line may be driven, in the conventions of road datasets, as values of the tag `oneway`."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from halfway.loaders.lines.cells import as_numbers, as_texts
from halfway.profiles.rules.tags import ONEWAY_VALUES
from halfway.support.arrays import Bools

ALONG, AGAINST, BOTH = "yes", "-1", "no"


def _spellings(along: str, against: str, both: str) -> dict[str, str]:
    return {word: tag for words, tag in ((along, ALONG), (against, AGAINST), (both, BOTH)) for word in words.split("|")}


# Words that mean the same in any column of directions.
_WORDS = _spellings(
    "ft|forward|with|positive|in direction|indirection|same direction|sens direct|direct",
    "tf|backward|against|negative|reverse|reversed|in opposite direction|inoppositedirection|opposite direction"
    "|sens inverse|inverse",
    "b|both|tw|two-way|two way|twoway|both directions|bothdirections|double sens|double",
) | dict.fromkeys(("unknown", "sans objet"), "")
_SIGNS = _spellings("1", "-1", "0")
_FROM_TO = _spellings("f", "t", "b")  # Geofabrik and HERE: from the line's first point, or towards it.
_ONEWAY = _WORDS | _FROM_TO | {"y": ALONG, "n": BOTH} | {value: value for value in ONEWAY_VALUES}
_ONEWAY_COLUMNS = ("oneway", "one_way", "one-way", "one way", "is_oneway", "isoneway", "oneway_dir", "onewaydir")
# Without such a column, the first of these is read whose values are all known. A shapefile cuts names to ten letters.
_OTHER_COLUMNS = {
    "dir_travel": _WORDS | _FROM_TO,
    "trafdir": _WORDS | _spellings("w", "a", "t|p|nv"),  # New York: with, against, two-way, and not for vehicles.
    **dict.fromkeys(("trafficdir", "traffic_direction", "directionality", "directiona"), _WORDS),
    **dict.fromkeys(("sens", "sens_de_circulation"), _WORDS),
    **dict.fromkeys(("direction", "dir"), _WORDS | _SIGNS),
}
# The costs along a line and against it. pgRouting and ArcGIS close a direction with a negative cost.
_COST_COLUMNS = (
    *(("cost", against) for against in ("reverse_cost", "reverse_co", "rcost")),
    ("cost_s", "reverse_cost_s"),
    *((f"ft_{unit}", f"tf_{unit}") for unit in ("minutes", "cost")),
)
_OSM2PO_CLOSED = 1_000_000
_MAY_TELL_DIRECTION = re.compile(
    r"one.?way(?!:)|^dir$|direction|(trav|traf|flow).*dir|dir.*(trav|traf|flow)|^directed$|^sens(_|$)|^sentido"
    r"|einbahn|richtu?ng|richting|^access_restr"
)
_COMPASS = re.compile(r"([nsew]|[ns][ew]|north|south|east|west)(b|bound)?")


def with_one_ways(table: pd.DataFrame, warnings: list[str]) -> tuple[pd.DataFrame, Bools]:
    """Return the table with the tag in its column `oneway`, and for each row whether both directions are closed."""
    is_closed = _closed_by_costs(table)
    one_ways, doubts = _from_columns(table)
    if is_closed is None:
        warnings += doubts
        return table.assign(oneway=one_ways), np.zeros(len(table), np.bool_)
    one_ways[is_closed[1]], one_ways[is_closed[0]] = ALONG, AGAINST
    warnings += [] if is_closed.any() else doubts
    return table.assign(oneway=one_ways), is_closed[0] & is_closed[1]


def _closed_by_costs(table: pd.DataFrame) -> Bools | None:
    """Return whether costs close each line in the direction along it, and against it; None if there are no costs."""
    pairs = [pair for pair in _COST_COLUMNS if pair[1] in table]
    if not pairs:
        return None
    is_closed = np.zeros((2, len(table)), np.bool_)
    for pair in pairs:
        costs = np.array([as_numbers(table[name]) if name in table else np.zeros(len(table)) for name in pair])
        is_closed |= (costs < 0) | np.isinf(costs) | ((costs >= _OSM2PO_CLOSED) & (costs[::-1] < costs / 100))
    return is_closed


def _from_columns(table: pd.DataFrame) -> tuple[NDArray[np.object_], list[str]]:
    """Return the tag of each line, and sentences about what may have been misread."""
    cells = {
        name: as_texts(table[name], _strictest)
        for name in table
        if name in _OTHER_COLUMNS or _MAY_TELL_DIRECTION.search(name)
    }
    values = {name: found for name, column in cells.items() if (found := set(column) - {""})}
    if name := next((name for name in _ONEWAY_COLUMNS if name in values), None):
        return _translated(cells[name], _ONEWAY), _doubts(name, values[name], "fclass" in table)
    for name, spellings in _OTHER_COLUMNS.items():
        if name in values and values[name] <= spellings.keys():
            guess = f"One-way streets were read from `{name}`: 1 is along the line, -1 against it and 0 both ways."
            return _translated(cells[name], spellings), [guess] if values[name] <= _SIGNS.keys() else []
    return np.full(len(table), "", object), [
        f"The column `{name}` may tell one-way streets, but it was not understood ({_some(found)}), so it closes no "
        "direction. Add a column `oneway` with yes (along the line), -1 (against it) or no."
        for name, found in values.items()
        if not all(map(_COMPASS.fullmatch, found))
    ]


def _doubts(name: str, values: set[str], is_geofabrik: bool) -> list[str]:
    if unknown := values - _ONEWAY.keys():
        return [f"These values of `{name}` are unknown, and were passed over: {_some(unknown)}."]
    if values == {"f", "t"} and not is_geofabrik:
        return [
            f"`{name}` holds only F and T, which were read as Geofabrik's: one-way along the line, and against it. "
            "If they mean false and true, write no and yes."
        ]
    return []


def _strictest(texts: list[str]) -> str:
    """Return one of the values of a cell. If any part of an edge is one-way, the edge is."""
    return min((text.lower() for text in texts), key=lambda text: _ONEWAY.get(text) in (BOTH, "false", "0"))


def _translated(cells: NDArray[np.object_], spellings: dict[str, str]) -> NDArray[np.object_]:
    return np.array([spellings.get(cell, "") for cell in cells], object)


def _some(values: set[str]) -> str:
    return ", ".join(value[:30] for value in sorted(values)[:5])
