"""Find the edges that the argument `close` names: by way id, by name, or by areas and lines."""

import numbers
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from halfway.errors import InputError
from halfway.model.streets import Streets
from halfway.network.scenarios.facts import SourceFacts
from halfway.network.scenarios.report import MOST_LISTED, listed
from halfway.profiles.rules.tags import listed as listed_values
from halfway.routing.guidance.spellings import spelling_key
from halfway.support.arrays import Bools
from halfway.support.files import expanded
from halfway.support.vector_files import LAYER_SUFFIXES

_WAY_ID = r"(?:(?:https?://\S+/)?way[/ ]|w)?(-?\d{1,18})"
_WAY_IDS = re.compile(rf"{_WAY_ID}(?:[\s,;]+{_WAY_ID})*[\s,;]*")
_COORDINATES = re.compile(r"[-+,;\s\d()\[\]]*\d\.\d[-+.,;\s\d()\[\]]*")
_STRUCTURE_NAME_KEYS = ("bridge:name", "tunnel:name")
_ACCENTS = re.compile("[\u0300-\u036f]")
_SUGGESTIONS = 3


class Closure(NamedTuple):
    """The edges to close, and a sentence on the entries that matched none, if there are any."""

    is_closed: Bools
    notes: list[str]


class _Name(str):
    """An entry that is a street's name."""


def read_closure(close: object, streets: Streets, facts: SourceFacts, mode: str) -> Closure:
    """Return what the entries of `close` match. It is an error if there are entries and none matches."""
    entries = list(_entries(close))
    way_ids = np.unique(np.array([entry for entry in entries if isinstance(entry, int)], np.int64))
    is_closed, unmatched = np.zeros(streets.edge_count, np.bool_), []
    if len(way_ids):
        facts.check_way_ids()
        is_closed = np.isin(streets.osm_id, way_ids) & (streets.osm_id != 0)
        unmatched += [f"way {way_id}" for way_id in np.setdiff1d(way_ids, streets.osm_id[is_closed]).tolist()]
    if names := list(dict.fromkeys(entry for entry in entries if isinstance(entry, _Name))):
        facts.check_names()
        unmatched += _close_by_name(streets, names, is_closed)
    if shapes := [entry for entry in entries if not isinstance(entry, int | _Name)]:
        from halfway.network.scenarios.shapes import close_by_shapes

        unmatched += close_by_shapes(streets, shapes, is_closed)
    if unmatched and not is_closed.any():
        raise InputError(
            f"Nothing is closed, since no road of the mode {mode} matches {listed(unmatched)}. Give the ids of OSM "
            "ways, a street's name, or areas and lines in longitude and latitude that lie on this map."
        )
    notes = [f"Not closed, since no road of the mode {mode} matches: {listed(unmatched)}."] if unmatched else []
    return Closure(is_closed, notes)


def _entries(close: Any) -> Iterator[Any]:
    """Yield way ids as ints, names as _Names, and whatever `read_geometries` is to read as it is."""
    if isinstance(close, str):
        yield from _entries_in_text(close.strip())
    elif _is_whole_number(close):
        yield int(close)
    elif isinstance(close, os.PathLike) or hasattr(close, "geom_type") or _is_box(close):
        yield close
    elif (
        isinstance(close, Iterable)
        and not (hasattr(close, "keys") and not hasattr(close, "dtype"))
        and not isinstance(close, bytes)
    ):
        for entry in close:
            yield from _entries(entry)
    else:
        raise InputError(
            f"Cannot close {close!r:.80}. Give OSM way ids, a street's name, or areas and lines as shapely geometries, "
            "a GeoDataFrame or a file."
        )


def _entries_in_text(text: str) -> Iterator[Any]:
    if _WAY_IDS.fullmatch(text):
        yield from (int(way_id) for way_id in re.findall(_WAY_ID, text))
    elif _COORDINATES.fullmatch(text) or _is_file(text):
        yield text
    else:
        yield _Name(text)


def _is_file(text: str) -> bool:
    try:
        return PurePath(text).suffix.lower() in (*LAYER_SUFFIXES, ".poly") or expanded(text).is_file()
    except (OSError, ValueError):
        return False


def _is_whole_number(value: Any) -> bool:
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    return bool(is_number and abs(value) < 2**63 and value % 1 == 0)


def _is_box(value: object) -> bool:
    """Return whether these are numbers of degrees, rather than ids."""
    if not (isinstance(value, tuple | list | np.ndarray) and np.iterable(value) and len(value) == 4):
        return False
    return all(isinstance(item, numbers.Real) for item in value) and not all(map(_is_whole_number, value))


def _close_by_name(streets: Streets, names: list[_Name], is_closed: Bools) -> list[str]:
    """Mark the edges with these names, numbers or names of bridges and tunnels. Return the entries that match none."""
    texts = list(streets.texts)
    # Each owner of names is a text, or after those a set of tags.
    owners = [[text, *listed_values(text)] if ";" in text else [text] for text in texts]
    owners += [[tags[key] for key in _STRUCTURE_NAME_KEYS if key in tags] for tags in streets.tag_sets]
    columns = streets.name, streets.ref, streets.tag_set + len(texts)
    used = np.flatnonzero(np.bincount(np.concatenate(columns))).tolist()
    is_wanted = np.zeros(len(owners), np.bool_)
    # Abbreviations count only if no street has the name in full: "St" may be a saint or a street.
    for key_of in (_folded, spelling_key):
        found = defaultdict(list)
        for owner in used if names else ():
            for name in filter(None, owners[owner]):
                found[key_of(name)].append(owner)
        is_wanted[[owner for name in names for owner in found[key_of(name)]]] = True
        names = [name for name in names if not found[key_of(name)]]
    for column in columns:
        is_closed |= is_wanted[column]
    return [_with_suggestions(name, texts if row < MOST_LISTED else []) for row, name in enumerate(names)]


def _folded(name: str) -> str:
    """Return a name without case and accents."""
    text = name.casefold()
    return text if text.isascii() else _ACCENTS.sub("", unicodedata.normalize("NFKD", text))


def _with_suggestions(name: str, texts: list[str]) -> str:
    from rapidfuzz import fuzz, process

    near = process.extract(name, texts, scorer=fuzz.ratio, processor=str.casefold, limit=_SUGGESTIONS, score_cutoff=75)
    return f'"{name:.80}"' + (f" (did you mean {' or '.join(text for text, _, _ in near)}?)" if near else "")
