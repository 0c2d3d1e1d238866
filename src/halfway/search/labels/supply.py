"""Decide when a hierarchy's labels are fetched from a store or built, and how many."""

import math
from typing import Protocol

from halfway.search.hierarchy.hierarchy import Hierarchy
from halfway.search.labels.building import build_labels, most_labelled, work_of
from halfway.search.labels.labels import Labels, label_bytes
from halfway.support.memory import memory_bytes, spare_bytes

_MOST_BYTES = 4 << 30
_LEAST_PAIRS_WORTH_BUILDING = 20_000
_LEAST_PAIRS_WORTH_FETCHING = 250
# As many entries are merged, and as many stored bytes are checked, in about the time that labels save on one pair.
_WORK_PER_PAIR = 200
_STORED_BYTES_PER_PAIR = 30_000
_GROWTH = 3  # Labels are built again, for more ranks, when this many times the work is repaid.


class LabelStore(Protocol):
    """Where a hierarchy's labels are kept between processes."""

    def size_bytes(self, hierarchy: Hierarchy) -> int:
        """Return the size of the stored labels, or 0."""

    def fetch(self, hierarchy: Hierarchy) -> Labels | None:
        """Return the stored labels, or None if they are missing or damaged."""

    def keep(self, hierarchy: Hierarchy, labels: Labels) -> Labels:
        """Store labels, and return those to use from now on."""


class LabelSupply:
    """Any thread may ask whether labels are due, but only one at a time may get them."""

    def __init__(self) -> None:
        self.store: LabelStore | None = None
        self._work = 0.0  # What the present labels took to build; infinite if there can be no more.
        self._fetched_bytes = 0

    def is_due(self, hierarchy: Hierarchy, pairs: float) -> bool:
        """Return whether so many pairs repay fetching or building more labels."""
        return self._is_worth_building(pairs) or self._bytes_worth_fetching(hierarchy, pairs) > 0

    def labels_for(self, hierarchy: Hierarchy, labels: Labels, pairs: float) -> Labels:
        """Return the labels that so many pairs repay, or the present `labels` if those are no more."""
        budget = min(memory_bytes() // 4, spare_bytes() // 2, _MOST_BYTES)
        if self.store is not None and (size := self._bytes_worth_fetching(hierarchy, pairs)):
            self._fetched_bytes, stored = size, self.store.fetch(hierarchy)
            if stored is not None and stored.rank_count > labels.rank_count:
                labels = stored
                is_whole = labels.rank_count >= most_labelled(hierarchy) or label_bytes(labels) > 0.9 * budget
                self._work = math.inf if is_whole else work_of(hierarchy, labels)
        if self._is_worth_building(pairs):
            built = build_labels(hierarchy, budget, pairs * _WORK_PER_PAIR)
            is_cut_short = built.rank_count < most_labelled(hierarchy) and pairs < math.inf
            work = work_of(hierarchy, built) if is_cut_short else 0
            self._work = work if work >= pairs * _WORK_PER_PAIR else math.inf
            if built.rank_count > labels.rank_count:
                labels = built if self.store is None else self.store.keep(hierarchy, built)
                self._fetched_bytes = 0 if self.store is None else self.store.size_bytes(hierarchy)
        return labels

    def close(self) -> None:
        """Make the present labels the last."""
        self._work = math.inf

    def _is_worth_building(self, pairs: float) -> bool:
        return pairs > _LEAST_PAIRS_WORTH_BUILDING and pairs * _WORK_PER_PAIR > _GROWTH * self._work

    def _bytes_worth_fetching(self, hierarchy: Hierarchy, pairs: float) -> int:
        """Return the size of the stored labels if they are new to this process and repay their checks; else 0."""
        if self.store is None or self._work == math.inf or pairs < _LEAST_PAIRS_WORTH_FETCHING:
            return 0
        size = self.store.size_bytes(hierarchy)
        return size if self._fetched_bytes < size <= pairs * _STORED_BYTES_PER_PAIR else 0
