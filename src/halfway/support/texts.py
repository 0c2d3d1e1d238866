"""Many strings in two arrays, so that they can be memory-mapped and cost no Python objects until read."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from halfway.support.arrays import Int64s, UInt8s, offsets


@dataclass(frozen=True, eq=False)
class Texts:
    """Text i is the UTF-8 in `utf8[first[i] : first[i + 1]]`."""

    first: Int64s
    utf8: UInt8s

    @classmethod
    def of(cls, texts: Iterable[str]) -> Self:
        encoded = [text.encode("utf-8", "replace") for text in texts]
        sizes = np.fromiter(map(len, encoded), np.int64, len(encoded))
        return cls(offsets(sizes), np.frombuffer(bytearray().join(encoded), np.uint8))

    def __len__(self) -> int:
        return len(self.first) - 1

    def __getitem__(self, index: int) -> str:
        return str(self.utf8.data[self.first.item(index) : self.first.item(index + 1)], "utf-8", "replace")

    def find(self, text: str, missing: int) -> int:
        """Return the number of the first text equal to this one, or `missing`."""
        return self._numbers.get(text.encode("utf-8", "replace"), missing)

    @cached_property
    def _numbers(self) -> dict[bytes, int]:
        utf8, first = self.utf8.tobytes(), self.first.tolist()
        return {utf8[first[number] : first[number + 1]]: number for number in reversed(range(len(self)))}

    def __iter__(self) -> Iterator[str]:
        utf8 = self.utf8.tobytes()
        return (utf8[start:stop].decode("utf-8", "replace") for start, stop in pairwise(self.first.tolist()))


class TextPool:
    """Numbers each distinct text as it is first seen. Number 0 is the empty text."""

    def __init__(self) -> None:
        self._numbers = {"": 0}

    def number(self, text: str) -> int:
        return self._numbers.setdefault(text, len(self._numbers))

    def texts(self) -> Texts:
        return Texts.of(self._numbers)
