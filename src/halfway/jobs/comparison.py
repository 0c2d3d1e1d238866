"""Compare the trips of a scenario with the same trips on the plain map: the added columns, and their sums."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from halfway.network.inputs.points import Points
from halfway.network.inputs.snapped import both_snapped
from halfway.routing.router import Router, Trips
from halfway.support.arrays import Floats
from halfway.support.geo import in_words_m, in_words_s
from halfway.tables.cells import as_numbers, nullable

COMPARISON_COLUMNS = ("base_distance_m", "base_duration_s", "change_s")
LEAST_CHANGE_S = 1.0  # Less is no change: passing a closed side road saves about half a second.
_LEAST_MOVE_M = 1.0


class BaseTrips(NamedTuple):
    """One piece of a table, as routed on the plain map."""

    trips: Trips
    flows: Floats | None


def route_on_base(router: Router, origins: Points, destinations: Points, weights: Floats | None) -> BaseTrips:
    """Route one piece. Flows are added up only if there are `weights`."""
    (_, starts), (_, ends) = both_snapped(router, origins, destinations)
    return BaseTrips(router.pairs(starts, ends), None if weights is None else router.flows(starts, ends, weights))


def with_comparison(answers: pa.RecordBatch, base: Trips) -> pa.RecordBatch:
    """Return the answers with COMPARISON_COLUMNS after their own. `change_s` is positive for a trip that got slower."""
    change_s = np.round(as_numbers(answers["duration_s"]) - base.duration_s, 3) + 0.0  # Never -0.0.
    for name, numbers in zip(COMPARISON_COLUMNS, (base.distance_m, base.duration_s, change_s), strict=True):
        answers = answers.append_column(name, nullable(numbers))
    return answers


class ChangeSummary:
    """The sums of a comparison so far. `amount` names the column by which the totals are weighted, if one does."""

    def __init__(self, amount: str = "") -> None:
        self._amount = amount
        self.slower = self.quicker = self.unchanged = self.cut_off = self.newly_routed = self.moved = 0
        self.base_s = self.change_s = self.change_m = self._delay_s = 0.0
        self._rows, self._worst = 0, (0.0, 0)

    def add(self, answers: pa.RecordBatch, base: Trips, amounts: Floats | None) -> None:
        """Add the next rows, which have COMPARISON_COLUMNS."""
        distance_m, change_s = as_numbers(answers["distance_m"]), as_numbers(answers["change_s"])
        both, is_slower = ~np.isnan(change_s), change_s >= LEAST_CHANGE_S
        self.slower += int(is_slower.sum())
        self.quicker += int((change_s <= -LEAST_CHANGE_S).sum())
        self.unchanged += int((np.abs(change_s) < LEAST_CHANGE_S).sum())
        self.cut_off += int((~both & ~np.isnan(base.distance_m)).sum())
        self.newly_routed += int((~both & ~np.isnan(distance_m)).sum())
        snaps = (("origin_snap_m", base.origin_snap_m), ("destination_snap_m", base.destination_snap_m))
        moves_m = np.maximum(*(np.abs(as_numbers(answers[name]) - before) for name, before in snaps))
        self.moved += int((both & (moves_m >= _LEAST_MOVE_M)).sum())
        weight = np.ones(both.sum()) if amounts is None else amounts[both]
        self.base_s += float(weight @ base.duration_s[both])
        self.change_s += float(weight @ change_s[both])
        self.change_m += float(weight @ (distance_m - base.distance_m)[both])
        self._delay_s += float(change_s[is_slower].sum())
        if is_slower.any() and change_s[row := int(np.nanargmax(change_s))] > self._worst[0]:
            self._worst = change_s.item(row), self._rows + row + 1
        self._rows += len(answers)

    def in_words(self) -> list[str]:
        """Return a sentence on the counts of trips, and then those on the totals."""
        counts = (
            *((self.slower, "slower"), (self.quicker, "quicker"), (self.unchanged, "unchanged")),
            *((self.cut_off, "no longer routed"), (self.newly_routed, "routed only now")),
        )
        listed = ", ".join(f"{count:,} {what}" for count, what in counts if count)
        sentences = [f"Against the plain map: {listed or 'no trip has a route on either'}."]
        if self.base_s:
            whole = f"In all, weighted by {self._amount}" if self._amount else "In all"
            time, distance = (
                signed_s(self.change_s),
                f"{'-' if self.change_m < 0 else '+'}{in_words_m(abs(self.change_m))}",
            )
            sentences.append(f"{whole}: {time} ({self.change_s / self.base_s:+.1%}) and {distance}.")
        if self.slower:
            mean, (most_s, row) = in_words_s(self._delay_s / self.slower), self._worst
            sentences.append(f"A slower trip loses {mean} on average, and row {row:,} most: {in_words_s(most_s)}.")
        if self.moved:
            trips = "1 trip starts or ends" if self.moved == 1 else f"{self.moved:,} trips start or end"
            sentences.append(f"{trips} on another road than before. The way to that road is not counted.")
        return sentences


def signed_s(seconds: float) -> str:
    """Return `+7 min` or `-40 s`."""
    return f"{'-' if seconds < 0 else '+'}{in_words_s(abs(seconds))}"
