"""The heights along a route, and how much it climbs."""

from typing import NamedTuple

import numpy as np

from halfway.model.road_classes import RoadClass
from halfway.model.streets import Streets
from halfway.routing.legs import Leg
from halfway.support import geo
from halfway.support.arrays import Floats, Int64s, row_of_each, runs

_OFF_LINE_M = 1.0  # A track gains a point where its height would be further out than this.
_HEIGHT_UNITS = {"metric": (1.0, "m"), "imperial": (0.3048, "ft")}


class HeightProfile(NamedTuple):
    """The heights of a route. Its climb leaves out ferries, and stretches whose heights are unknown."""

    along_m: Floats  # From the start. It never falls.
    height_m: Floats  # NaN where unknown.
    piece_start_m: Floats  # Where each piece of the legs begins, and the last one ends.
    ascent_m: float
    descent_m: float
    unknown_m: float  # The length, ferries apart, that has no heights.


def height_profile(streets: Streets, legs: list[Leg]) -> HeightProfile | None:
    """Return the profile of consecutive legs, or None if no height on them is known."""
    if not streets.heights:
        return None
    edge = np.concatenate([leg.edge_key for leg in legs]) >> 1
    start, stop = np.concatenate([leg.start for leg in legs]), np.concatenate([leg.stop for leg in legs])
    first = streets.heights.first[edge]
    links = streets.heights.first[edge + 1] - first - 1
    # Positions count samples from the start of an edge. A piece has its two ends and the samples between them.
    low, high = np.minimum(start, stop) * links, np.maximum(start, stop) * links
    first_of_piece, count = runs(np.zeros_like(first), (np.ceil(high) - np.floor(low)).astype(np.int64) + 1)
    piece = row_of_each(first_of_piece)
    position = np.where((start <= stop)[piece], np.floor(low)[piece] + count, np.ceil(high)[piece] - count)
    position = np.clip(position, low[piece], high[piece])
    before, after = (
        streets.heights.height_m[first[piece] + whole(position).astype(np.int64)].astype(np.float64)
        for whole in (np.floor, np.ceil)
    )
    height_m = before + (after - before) * (position % 1)
    if np.isnan(height_m).all():
        return None
    piece_start_m = np.concatenate([[0], np.cumsum(np.abs(stop - start) * streets.length_m[edge])])
    into_m = np.abs(position / links[piece] - start[piece]) * streets.length_m[edge[piece]]
    along_m = np.maximum.accumulate(piece_start_m[piece] + into_m)
    counts = streets.road_class[edge[piece[1:]]] != RoadClass.FERRY
    rise_m, run_m = np.diff(height_m)[counts], np.diff(along_m)[counts]
    ascent_m, descent_m = (round(float(np.abs(rise_m[way]).sum()), 2) for way in (rise_m > 0, rise_m < 0))
    return HeightProfile(along_m, height_m, piece_start_m, ascent_m, descent_m, float(run_m[np.isnan(rise_m)].sum()))


def line_along_m(profile: HeightProfile, line: Floats, piece_points: Int64s) -> Floats:
    """Return where on the profile each point of the route's line is. Piece i begins at the point `piece_points[i]`."""
    lon, lat = line.T
    drawn_m = np.concatenate([[0], np.cumsum(geo.distance_m(lat[:-1], lon[:-1], lat[1:], lon[1:]))])
    along_m: Floats = np.interp(drawn_m, drawn_m[piece_points], profile.piece_start_m)
    return along_m


def line_with_heights(profile: HeightProfile, line: Floats, along_m: Floats) -> Floats:
    """Return the line as (lon, lat, height), with further points where a straight stretch crosses a hill or a dip."""
    chord_m = np.interp(profile.along_m, along_m, np.interp(along_m, profile.along_m, profile.height_m))
    is_missed = ~np.isnan(profile.height_m) & ~(np.abs(profile.height_m - chord_m) <= _OFF_LINE_M)
    added_m = np.unique(profile.along_m[is_missed])
    added = np.column_stack([np.interp(added_m, along_m, degrees) for degrees in line.T])
    rows = np.searchsorted(along_m, added_m)
    height_m = np.interp(np.insert(along_m, rows, added_m), profile.along_m, profile.height_m)
    return np.column_stack([np.insert(line, rows, added, axis=0), height_m])


def height_in_words(metres: float, units: str) -> str:
    """Return a height in `metric` or `imperial` units: `1,204 m`."""
    size_m, symbol = _HEIGHT_UNITS[units]
    return f"{round(metres / size_m):,} {symbol}"


def climb_in_words(ascent_m: float, descent_m: float, units: str) -> str:
    """Return `120 m up, 35 m down`."""
    return f"{height_in_words(ascent_m, units)} up, {height_in_words(descent_m, units)} down"


def coverage_notes(profile: HeightProfile | None) -> list[str]:
    """Return a sentence if a route, on a map with heights, lacks some or all of its own."""
    if profile is None:
        return ["No heights are known along this route, so it counts as level."]
    if profile.unknown_m < 1:
        return []
    return [f"No heights are known for {geo.in_words_m(profile.unknown_m)} of this route, which count as level."]


def known_length_m(streets: Streets) -> float:
    """Return the length of the roads whose heights are known."""
    if not streets.heights:
        return 0.0
    first = streets.heights.first
    ends_known_link = ~np.isnan(np.diff(streets.heights.height_m, prepend=np.float32(0)))
    ends_known_link[first[:-1]] = False
    known = np.add.reduceat(ends_known_link, first[:-1], dtype=np.int64)
    return float((streets.length_m * known / (np.diff(first) - 1)).sum())
