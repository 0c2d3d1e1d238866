"""Choose the columns that say where a place is."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from halfway.errors import InputError
from halfway.tables.cells import as_numbers, as_trimmed_text, is_empty, matches
from halfway.tables.columns.vocabulary import Part, Side, meaning_of, part_of, squashed
from halfway.tables.table import Table

_OPTION_OF = {"origin": "--from", "destination": "--to"}
_MOST_LISTED = 40
_ID_WORDS = {"id", "geoid", "objectid", "uuid", "key"}
# Columns called `start` or `to` hold times and ids as often as places.
_NO_PLACE = r"^(?:[-+]?\d*\.?\d*|\d+[-/.]\d+[-/.]\d+(?:[ T].*)?|\d+:\d+.*)$"


@dataclass(frozen=True)
class PlaceColumns:
    """Positions of columns. Where there are both coordinates and text, the text stands in for empty coordinates."""

    lat_lon: tuple[int, int] | None = None
    text: tuple[int, ...] = ()  # An address or a point, or the parts of an address in the order in which they are read.

    def used(self) -> set[int]:
        return {*(self.lat_lon or ()), *self.text}

    def in_words(self, names: list[str]) -> str:
        text = " + ".join(names[column].strip() for column in self.text)
        if self.lat_lon is None:
            return text
        lat, lon = (names[column].strip() for column in self.lat_lon)
        return f"{lat} (latitude), {lon} (longitude)" + (f"; where they are empty, {text}" if text else "")


def names_in(*choices: str | None) -> list[str]:
    """Return what may be names of columns in the values of options."""
    names = [name.strip() for choice in choices if choice for name in (choice, *choice.split(","))]
    return [name for name in names if not name.isdecimal()]


def trip_columns(table: Table, origin: str | None, destination: str | None) -> tuple[PlaceColumns, PlaceColumns]:
    """Return the columns of the origin and the destination: those that the user chose, else the usual ones."""
    start = _chosen(table, origin, "--from") if origin else _usual(table, "origin", "--from")
    end = _chosen(table, destination, "--to") if destination else _usual(table, "destination", "--to")
    if start and not end:
        end = _usual(table, "", "--to", start.used())
    elif end and not start:
        start = _usual(table, "", "--from", end.used())
    if not start or not end:
        missing = {
            side: option for (side, option), found in zip(_OPTION_OF.items(), (start, end), strict=True) if not found
        }
        error = _unclear(table, f"the {' and the '.join(missing)}", " and ".join(missing.values()))
        raise InputError(f"{error}\nIf each row is one place rather than a trip, use `halfway matrix`.")
    return start, end


def point_columns(table: Table, choice: str | None, side: Side) -> PlaceColumns:
    """Return the columns of a table that has one place a row."""
    option = _OPTION_OF[side]
    if choice:
        return _chosen(table, choice, option)
    if len(table.names) == 1:
        return PlaceColumns(text=(0,))
    found = _usual(table, "", option) or _usual(table, side, option)
    if not found:
        raise _unclear(table, "the places", option)
    return found


def id_column(table: Table, rows: pa.RecordBatch, choice: str | None, places: PlaceColumns) -> int | None:
    """Return the column that names the points: the likeliest of those in which no value is repeated."""
    if choice:
        return column_called(table, choice, "--id")
    words = [re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).lower()) for name in table.names]
    candidates = [
        *(column for column, name in enumerate(words) if name == ["id"]),
        *(column for column, name in enumerate(words) if _ID_WORDS.intersection(name)),
        *(column for column, name in enumerate(words) if "name" in name),
        *([] if 0 in places.used() or pa.types.is_floating(table.sample.column(0).type) else [0]),
        *(column for column in places.text if len(places.text) == 1 and part_of(table.names[column]) != "point"),
    ]
    ids = {column: as_trimmed_text(rows.column(column)) for column in candidates}
    unique = [column for column, text in ids.items() if len(text.unique()) == len(text) and not is_empty(text).all()]
    return min(unique, key=lambda column: is_empty(ids[column]).any(), default=None)


def column_called(table: Table, choice: str, option: str) -> int:
    """Return the position of a column given by its name or its number."""
    found = _called(table, choice)
    if len(found) == 1:
        return found[0]
    problem = f"has {len(found)} columns called {choice.strip()!r}" if found else f"has no column {choice.strip()!r}"
    raise InputError(f"{table.name} {problem}. Give {option} by name or number from these:\n{_listing(table)}")


def _called(table: Table, choice: str) -> list[int]:
    choice = choice.strip()
    for spelling in (str.strip, lambda name: name.strip().casefold(), squashed):
        found = [column for column, name in enumerate(table.names) if spelling(name) == spelling(choice) != ""]
        if found:
            return found
    return [column for column in range(len(table.names)) if choice == str(column + 1)]


def _chosen(table: Table, choice: str, option: str) -> PlaceColumns:
    names = [choice] if choice.strip() in map(str.strip, table.names) else choice.split(",")
    columns = tuple(column_called(table, name, option) for name in names)
    parts = [part_of(table.names[column]) for column in columns]
    if parts.count("lat") == parts.count("lon") == 1:
        lat_lon = columns[parts.index("lat")], columns[parts.index("lon")]
        return PlaceColumns(lat_lon, tuple(column for column in columns if column not in lat_lon))
    if set(parts) in ({"lat"}, {"lon"}):
        raise InputError(f"{option} {choice} is half of a place. Give a latitude and a longitude: {option} LAT,LON.")
    return as_coordinates(table, *columns) or PlaceColumns(text=columns)


def as_coordinates(table: Table, *columns: int) -> PlaceColumns | None:
    """Return two columns as coordinates, if they are. Latitude comes first, unless their names say otherwise."""
    if len(columns) != 2:
        return None
    first, second = columns
    first_part, second_part = part_of(table.names[first]), part_of(table.names[second])
    if first_part == "lon" or second_part == "lat":
        return PlaceColumns((second, first))
    if first_part == "lat" or second_part == "lon" or (_holds_angles(table, first) and _holds_angles(table, second)):
        return PlaceColumns((first, second))
    return None


def _holds_angles(table: Table, column: int) -> bool:
    text = as_trimmed_text(table.sample.column(column))
    is_angle = np.isfinite(as_numbers(text)) | matches(text, r"\d\s*°|^[\d.,]+\s*[NSEW]$")
    return bool(2 * is_angle.sum() >= (~is_empty(text)).sum())


def _usual(
    table: Table, side: Side, option: str, taken: frozenset[int] | set[int] = frozenset()
) -> PlaceColumns | None:
    meanings = [meaning_of(name) if column not in taken else None for column, name in enumerate(table.names)]

    def only(part: Part, of: Side = side) -> tuple[int, ...]:
        found = [column for column, meaning in enumerate(meanings) if meaning == (of, part)]
        if part in ("point", "place", "name"):
            found = [column for column in found if _may_hold_places(table, column)]
        if len(found) > 1:
            rivals = " or ".join(repr(table.names[column]) for column in found)
            raise _unclear(table, f"the {side or 'places'}: it may be {rivals}", option)
        return tuple(found)

    def address() -> tuple[int, ...]:
        street = only("address") or (only("street") and only("street") + only("number"))
        return street and street + only("postcode") + (only("town") or only("town", ""))

    lat, lon = only("lat"), only("lon")
    if not (lat and lon):
        text = only("point") or address() or only("place") or (only("name") if side else ())
        return PlaceColumns(text=text) if text else None
    is_projected = (np.abs(as_numbers(table.sample.column(lat[0]))) > 360).mean() > 0.5 if len(table.sample) else False
    if is_projected and only("point"):
        return PlaceColumns(text=only("point"))
    try:
        return PlaceColumns((lat[0], lon[0]), address() or (only("place") if side else ()))
    except InputError:  # The coordinates are clear, and we can do without a stand-in.
        return PlaceColumns((lat[0], lon[0]))


def _may_hold_places(table: Table, column: int) -> bool:
    text = as_trimmed_text(table.sample.column(column))
    return bool(is_empty(text).all() or not matches(text, _NO_PLACE).all())


def _unclear(table: Table, what: str, options: str) -> InputError:
    option = options.split()[0]
    return InputError(
        f"Cannot tell which columns of {table.name} hold {what}. Its columns are:\n{_listing(table)}\n"
        f"Give {options}, by name or number: {option} ADDRESS, {option} STREET,NUMBER,TOWN or {option} LAT,LON."
    )


def _listing(table: Table) -> str:
    lines = []
    for number, (name, cells) in enumerate(zip(table.names[:_MOST_LISTED], table.sample.columns, strict=False), 1):
        example = f", such as {as_trimmed_text(cells)[0].as_py()[:40]!r}" if len(cells) else ""
        lines.append(f"  {number:2}  {name.strip()[:40]!r}{example}")
    more = len(table.names) - _MOST_LISTED
    return "\n".join([*lines, f"      and {more:,} more"] if more > 0 else lines)
