"""Choose the columns that say where a place is: those that the user names, else those that are recognised."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from halfway.errors import InputError
from halfway.tables.cells import as_numbers, as_trimmed_text, is_empty, matches
from halfway.tables.columns.naming import column_called, column_listing
from halfway.tables.columns.recognition import PlaceColumns, Recogniser, RivalColumnsError
from halfway.tables.columns.vocabulary import ENDS, Meaning, Side, meaning_of, part_of, trip_meanings
from halfway.tables.crs import is_projected
from halfway.tables.table import Table

OPTION_OF: dict[Side, str] = {"origin": "--from", "destination": "--to", "": "--from"}


def trip_columns(table: Table, origin: str | None, destination: str | None) -> tuple[PlaceColumns, PlaceColumns]:
    """Return the columns of the origin and of the destination."""
    start, end = (
        chosen_columns(table, choice, OPTION_OF[side]) if choice else None
        for side, choice in zip(ENDS, (origin, destination), strict=True)
    )
    start, end = _recognised(
        lambda core_only: _both_ends(table, trip_meanings(table.names, core_only), start, end, not core_only)
    )
    return _in_its_crs(table, start), _in_its_crs(table, end)


def point_columns(table: Table, choice: str | None, side: Side, option: str | None = None) -> PlaceColumns:
    """Return the columns of a table that has one place a row. `option` is the flag that names them; "" for none."""
    option = OPTION_OF[side] if option is None else option
    if choice:
        return _in_its_crs(table, chosen_columns(table, choice, option))
    if len(table.names) == 1:
        return _in_its_crs(table, PlaceColumns(text=(0,)))

    def read(core_only: bool) -> list[PlaceColumns]:
        meanings = [meaning_of(name, core_only) for name in table.names]
        found = _usual(table, meanings, "", option) or _usual(table, meanings, side, option)
        if found := found or (None if core_only else Recogniser(table, meanings, "").area()):
            return [found]
        raise _unclear(table, "the places", option)

    return _in_its_crs(table, _recognised(read)[0])


def address_columns(table: Table, choice: str | None) -> PlaceColumns:
    """Return the columns to geocode. An address is preferred to coordinates."""
    meanings = [meaning_of(name) for name in table.names]
    with suppress(RivalColumnsError):
        words = Recogniser(table, meanings, "").words()
        if words and not choice:
            return PlaceColumns(text=words)
    return point_columns(table, choice, "")


def succeeds(choose: Callable[[Table], object]) -> Callable[[Table], bool]:
    """Return a test of whether a table has the columns that `choose` looks for."""

    def fits(table: Table) -> bool:
        try:
            choose(table)
        except InputError:
            return False
        return True

    return fits


def chosen_columns(table: Table, choice: str, option: str) -> PlaceColumns:
    """Return the columns that the value of an option names."""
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
    """Return two columns as coordinates, if they are. Unless their names say otherwise, they are LAT,LON or X,Y."""
    if len(columns) != 2:
        return None
    first, second = columns
    first_part, second_part = part_of(table.names[first]), part_of(table.names[second])
    if first_part == "lon" or second_part == "lat":
        return PlaceColumns((second, first))
    if first_part == "lat" or second_part == "lon":
        return PlaceColumns((first, second))
    if not (_holds_coordinates(table, first) and _holds_coordinates(table, second)):
        return None
    if first_part == "postcode" or "number" in (first_part, second_part):
        return None
    are_metres = is_projected(table.crs) and (np.abs(as_numbers(table.sample.column(first))) > 180).any()
    return PlaceColumns((second, first) if are_metres else (first, second))


def _holds_coordinates(table: Table, column: int) -> bool:
    text = as_trimmed_text(table.sample.column(column))
    is_angle = np.isfinite(as_numbers(text)) | matches(text, r"\d\s*°|^[\d.,]+\s*[NSEW]$")
    return bool(2 * is_angle.sum() >= (~is_empty(text)).sum())


def _recognised(read: Callable[[bool], list[PlaceColumns]]) -> list[PlaceColumns]:
    """Return what `read` finds with the core words alone, else with all. The others may add parts to an address."""
    try:
        core = read(True)
    except InputError:
        return read(False)
    with suppress(InputError):
        return [wider if _extends(wider, found) else found for found, wider in zip(core, read(False), strict=True)]
    return core


def _extends(wider: PlaceColumns, found: PlaceColumns) -> bool:
    return (wider.lat_lon, wider.text[:1]) == (found.lat_lon, found.text[:1]) and wider.used() >= found.used()


def _both_ends(
    table: Table, meanings: list[Meaning | None], start: PlaceColumns | None, end: PlaceColumns | None, or_areas: bool
) -> list[PlaceColumns]:
    start = start or _usual(table, meanings, "origin", "--from")
    end = end or _usual(table, meanings, "destination", "--to")
    if start and not end:
        end = _usual(table, meanings, "", "--to", start.used())
    elif end and not start:
        start = _usual(table, meanings, "", "--from", end.used())
    if or_areas:
        start = start or Recogniser(table, meanings, "origin").area()
        end = end or Recogniser(table, meanings, "destination").area()
    if start and end:
        return [start, end]
    missing = [side for side, found in zip(ENDS, (start, end), strict=True) if not found]
    error = _unclear(table, f"the {' and the '.join(missing)}", " and ".join(OPTION_OF[side] for side in missing))
    raise InputError(
        f"{error}\nIf the ends are ids, give the table of their places with --places. "
        "If each row is one place rather than a trip, use `halfway matrix`."
    )


def _usual(
    table: Table, meanings: list[Meaning | None], side: Side, option: str, taken: Collection[int] = ()
) -> PlaceColumns | None:
    try:
        return Recogniser(table, meanings, side, taken).place()
    except RivalColumnsError as rivals:
        raise _unclear(table, f"the {side or 'places'}: it may be {rivals}", option) from None


def _in_its_crs(table: Table, columns: PlaceColumns) -> PlaceColumns:
    is_geometry = table.is_layer and columns.text == (len(table.names) - 1,)
    return columns if is_geometry else replace(columns, crs=table.crs)


def _unclear(table: Table, what: str, options: str) -> InputError:
    advice = "Name them lat and lon, or address."
    if options:
        option = options.split()[0]
        advice = (
            f"Give {options}, by name or number: {option} ADDRESS, {option} STREET,NUMBER,TOWN or {option} LAT,LON."
        )
    return InputError(
        f"Cannot tell which columns of {table.name} hold {what}. Its columns are:\n{column_listing(table)}\n{advice}"
    )
