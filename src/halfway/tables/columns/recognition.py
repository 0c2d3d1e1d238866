"""Recognise the columns of a place by their names and their first cells."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from halfway.tables.cells import as_numbers, as_trimmed_text, is_empty, matches
from halfway.tables.columns.vocabulary import Meaning, Part, Side, meaning_of, squashed
from halfway.tables.crs import is_projected
from halfway.tables.table import Table

# Columns called `start` or `to` hold times and ids as often as places.
_NO_PLACE = r"^(?:[-+]?\d*\.?\d*|\d+[-/.]\d+[-/.]\d+(?:[ T].*)?|\d+:\d+.*)$"
_HOUSE_NUMBER = r"(?i)^(?:[a-z]?\d.{0,9}|s/?n)$"
_HAS_HOUSE_NUMBER = r"^\d+[\w/-]?[\s,]|\s\d+\s?\w?(?:[-/]\d+)?(?:,|$)"


@dataclass(frozen=True)
class PlaceColumns:
    """Positions of columns. Where there are both coordinates and text, the text stands in for empty coordinates."""

    lat_lon: tuple[int, int] | None = None  # Or y and x.
    text: tuple[int, ...] = ()  # An address or a point, or the parts of an address in the order in which they are read.
    crs: str | None = None

    def used(self) -> set[int]:
        return {*(self.lat_lon or ()), *self.text}

    def in_words(self, names: list[str]) -> str:
        text = " + ".join(names[column].strip() for column in self.text)
        if self.lat_lon is None:
            return text
        lat, lon = (names[column].strip() for column in self.lat_lon)
        pair = f"{lon} (east), {lat} (north) in {self.crs}" if self.crs else f"{lat} (latitude), {lon} (longitude)"
        return pair + (f"; where they are empty, {text}" if text else "")


class RivalColumnsError(Exception):
    """Several columns could hold the same part of a place. The message names them."""


class Recogniser:
    """Finds the columns of one end of a trip, or with no side those of a plain place."""

    def __init__(
        self, table: Table, meanings: Sequence[Meaning | None], side: Side, taken: Collection[int] = ()
    ) -> None:
        self._table, self._side = table, side
        self._meanings = [None if column in taken else meaning for column, meaning in enumerate(meanings)]

    def place(self) -> PlaceColumns | None:
        """Return the best columns: coordinates, else a point, an address or a name. May raise RivalColumnsError."""
        lat, lon = self._only("lat"), self._only("lon")
        if not (lat and lon):
            text = self._only("point") or self.words()
            return PlaceColumns(text=text) if text else None
        if self._holds_metres(lat[0]) and self._only("point") and (self._table.is_layer or not self._table.crs):
            return PlaceColumns(text=self._only("point"))
        try:
            return PlaceColumns((lat[0], lon[0]), self._address() or (self._only("place") if self._side else ()))
        except RivalColumnsError:  # The coordinates are clear, and we can do without a stand-in.
            return PlaceColumns((lat[0], lon[0]))

    def words(self) -> tuple[int, ...]:
        """Return the columns that give the place in words, whether or not there are coordinates."""
        return self._address() or self._only("place") or (self._only("name") if self._side else ())

    def area(self) -> PlaceColumns | None:
        """Return the columns of a postcode or a town, which serve where there is nothing better."""
        postcode = self._postcode()
        text = postcode + (postcode and self._all("number")[:1]) + self._all("town")[:1]
        return PlaceColumns(text=text) if text else None

    def _address(self) -> tuple[int, ...]:
        whole = self._only("address")
        street = whole or self._only("street")
        if not street:
            return ()
        town = self._all("town") or self._all("town", "")
        return street + self._house_number(street[0], bool(whole)) + self._postcode() + town[:1]

    def _house_number(self, street: int, is_address: bool) -> tuple[int, ...]:
        """Return the column of house numbers. One called just `no` may as well count orders or rows."""
        if not is_address and self._all("number"):
            return self._all("number")[:1]
        text = as_trimmed_text(self._table.sample.column(street))
        if 2 * matches(text, _HAS_HOUSE_NUMBER).sum() > (~is_empty(text)).sum():
            return ()
        other_end: Side = "destination" if self._side == "origin" else "origin"
        is_paired = bool(self._side and not is_address and self._all("any_number", other_end))
        likely = [
            column
            for column in sorted(self._all("any_number"), key=lambda column: abs(column - street))
            if (is_paired or abs(column - street) == 1 or (not is_address and self._is_core(column)))
            and self._mostly(column, _HOUSE_NUMBER)
            and not self._counts_rows(column)
        ]
        return (*self._all("number"), *likely)[:1]

    def _postcode(self) -> tuple[int, ...]:
        """Return the column of postcodes. `cp` and `cap` may be other things, so their cells must be such codes."""
        names = {column: squashed(self._table.names[column]) for column in self._all("postcode")}
        is_short = re.compile("^ca?p|ca?p$").search
        return tuple(column for column in names if not is_short(names[column]) or self._mostly(column, r"^\d{4,5}$"))[
            :1
        ]

    def _mostly(self, column: int, pattern: str) -> bool:
        """Return whether at least half of the first cells that are not empty match."""
        text = as_trimmed_text(self._table.sample.column(column))
        return bool(2 * matches(text, pattern).sum() >= (~is_empty(text)).sum())

    def _is_core(self, column: int) -> bool:
        return meaning_of(self._table.names[column], core_only=True) is not None

    def _counts_rows(self, column: int) -> bool:
        numbers = as_numbers(self._table.sample.column(column))
        return column == 0 and np.array_equal(numbers, np.arange(1, len(numbers) + 1))

    def _all(self, part: Part, side: Side | None = None) -> tuple[int, ...]:
        wanted = Meaning(self._side if side is None else side, part)
        found = [column for column, meaning in enumerate(self._meanings) if meaning == wanted]
        return tuple(sorted(found, key=self._is_core, reverse=True))

    def _only(self, part: Part) -> tuple[int, ...]:
        found = self._all(part)
        if part in ("point", "place", "name"):
            found = tuple(filter(self._may_hold_places, found))
        if len(found) > 1 and part in ("lat", "lon"):  # Tables often have both degrees and metres.
            wants_metres = is_projected(self._table.crs)
            found = tuple(column for column in found if self._holds_metres(column) == wants_metres) or found
        if len(found) > 1:
            found = tuple(filter(self._is_core, found)) or found
        if len(found) > 1:
            raise RivalColumnsError(" or ".join(repr(self._table.names[column]) for column in found))
        return found

    def _holds_metres(self, column: int) -> bool:
        numbers = as_numbers(self._table.sample.column(column))
        return bool(2 * (np.abs(numbers) > 360).sum() > np.isfinite(numbers).sum())

    def _may_hold_places(self, column: int) -> bool:
        text = as_trimmed_text(self._table.sample.column(column))
        return bool(is_empty(text).all() or not matches(text, _NO_PLACE).all())
