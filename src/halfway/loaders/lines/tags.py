"""Turn the columns of a table into OpenStreetMap tags, so that profiles apply to them."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from halfway.loaders.lines.cells import as_numbers, as_texts, column_of
from halfway.model.road_classes import OTHER_ROADS, ROAD_TYPES
from halfway.model.tag_sets import is_way_key
from halfway.support.arrays import Bools, Floats

ASSUMED_TYPE = "residential"

# Geofabrik's `fclass` is the tag `highway`, but for these.
GEOFABRIK_CLASSES = {"unknown": "road", **{f"track_grade{grade}": "track" for grade in range(1, 6)}}
FLAG_SPELLINGS = {**dict.fromkeys(("t", "true", "y", "1"), "yes"), **dict.fromkeys(("f", "false", "n", "0"), "no")}


def tags_of(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return a column of text for each tag that streets keep, "" where a line has none."""
    tags = {key: as_texts(table[key], _listed) for key in table.columns if is_way_key(key)}
    tags.setdefault("oneway", np.full(len(table), "", object))
    for key in ("bridge", "tunnel", "junction"):
        tags[key] = as_texts(column_of(table, key), _spelt(FLAG_SPELLINGS))
    classes = column_of(table, "highway", "fclass")
    tags["highway"] = as_texts(classes, _most_important)
    tags.setdefault("tracktype", as_texts(classes, lambda texts: texts[0].partition("track_")[2]))

    other_roads = (value in tags[key] for (key, value), name in OTHER_ROADS.items() if key in tags and name != "other")
    if ROAD_TYPES.keys().isdisjoint(tags["highway"]) and not any(other_roads):
        tags["highway"][:] = ASSUMED_TYPE
        notes.append(f"No column `highway` or `fclass` names known types of road, so every line is {ASSUMED_TYPE}.")
    return pd.DataFrame(tags, dtype=object)


def is_set(table: pd.DataFrame, name: str) -> Bools:
    """Return for each row whether a column says yes, in any spelling."""
    return ~np.isin(as_texts(column_of(table, name), _spelt(FLAG_SPELLINGS)), ["", "no"])


def levels_of(table: pd.DataFrame) -> Floats:
    """Return how high each line is: its `layer`, or else 1 for a bridge and -1 for a tunnel."""
    layer = np.nan_to_num(as_numbers(column_of(table, "layer"), max))
    return np.where(layer != 0, layer, is_set(table, "bridge") * 1.0 - is_set(table, "tunnel"))


def _listed(texts: list[str]) -> str:
    return ";".join(texts).lower()


def _spelt(spellings: dict[str, str]) -> Callable[[list[str]], str]:
    def choose(texts: list[str]) -> str:
        # If any part of an edge is a bridge or a tunnel, the edge is.
        values = [spellings.get(text.lower(), text.lower()) for text in texts]
        return min(values, key=lambda value: value in ("no", "false"))

    return choose


def _most_important(texts: list[str]) -> str:
    names = [GEOFABRIK_CLASSES.get(text.lower(), text.lower()) for text in texts]
    return next((name for name in ROAD_TYPES if name in names), names[0])
