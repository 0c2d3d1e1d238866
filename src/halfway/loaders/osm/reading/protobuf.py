"""Decode one field of many protocol buffers at once, into arrays.

The kernels read untrusted bytes, so they check every position against the end of its message.
"""

from typing import NamedTuple

import numpy as np

from halfway.loaders.osm.reading.limits import damaged
from halfway.support.arrays import Int64s, UInt8s
from halfway.support.kernels import int64, kernel, step

_VARINT, _FIXED_64, _BYTES, _FIXED_32 = 0, 1, 2, 5  # Wire types.
_MALFORMED = -1
_USUAL_REPEATS = 16_000  # A block usually holds 8,000 elements.
_LOW_63_BITS = (1 << 63) - 1


class Messages(NamedTuple):
    """Message i is `data[start[i] : stop[i]]`. A field's value is held in the same way, whatever its type."""

    data: UInt8s
    start: Int64s
    stop: Int64s

    @classmethod
    def of(cls, content: bytes) -> "Messages":
        """Return one message."""
        return cls(np.frombuffer(content, np.uint8), np.zeros(1, np.int64), np.array([len(content)], np.int64))

    def repeated(self, number: int) -> "Messages":
        """Return every value of a field, in all the messages."""
        spans = np.empty((2, _USUAL_REPEATS), np.int64)
        while (count := _checked(_find_all(*self, number, spans))) > spans.shape[1]:
            spans = np.empty((2, count), np.int64)
        return Messages(self.data, spans[0, :count], spans[1, :count])

    def fields(self, highest: int) -> list["Messages"]:
        """Return each message's value of each field up to `highest`, by number. A missing value is empty."""
        spans = np.zeros((highest + 1, 2, len(self.start)), np.int64)
        _checked(_find_each(*self, spans))
        return [Messages(self.data, field[0], field[1]) for field in spans]

    def field(self, number: int) -> "Messages":
        return self.fields(number)[number]

    def integers(self, *, signed: bool = False, delta: bool = False) -> tuple[Int64s, Int64s]:
        """Return how many packed varints each value holds, and all of them. `delta` adds them up within a value."""
        sizes = np.empty(len(self.start), np.int64)
        values = np.empty(int((self.stop - self.start).sum()), np.int64)
        return sizes, values[: _checked(_unpack(*self, signed, delta, sizes, values))]

    def integer(self, default: int = 0) -> Int64s:
        """Return the one varint that each value holds, or `default` where it is empty."""
        sizes, values = self.integers()
        if len(values) == len(sizes) and sizes.all():
            return values
        found = np.full(len(sizes), default, np.int64)
        found[sizes > 0] = values[np.cumsum(sizes)[sizes > 0] - 1]
        return found

    def take(self, rows: Int64s) -> "Messages":
        return Messages(self.data, self.start[rows], self.stop[rows])

    def contents(self) -> list[bytes]:
        """Return the bytes of each value."""
        data = self.data.data
        return [data[start:stop].tobytes() for start, stop in zip(self.start.tolist(), self.stop.tolist(), strict=True)]


def _checked(count: int) -> int:
    if count == _MALFORMED:
        raise damaged("a block in it makes no sense")
    return count


@kernel
def _find_all(data: UInt8s, start: Int64s, stop: Int64s, number: int, spans: Int64s) -> int:
    """Count the occurrences of a field, and write the start and stop of those that fit into `spans`."""
    count = 0
    for message in range(len(start)):
        at, end = start[message], stop[message]
        while at < end:
            field, first, at = _field(data, at, end)
            if field == number:
                if count < spans.shape[1]:
                    spans[0, count], spans[1, count] = first, at
                count += 1
        if at > end:
            return _MALFORMED
    return count


@kernel
def _find_each(data: UInt8s, start: Int64s, stop: Int64s, spans: Int64s) -> int:
    """Write the start and stop of each field's last occurrence in each message."""
    for message in range(len(start)):
        at, end = start[message], stop[message]
        while at < end:
            field, first, at = _field(data, at, end)
            if 0 <= field < len(spans):
                spans[field, 0, message], spans[field, 1, message] = first, at
        if at > end:
            return _MALFORMED
    return 0


@kernel
def _unpack(data: UInt8s, start: Int64s, stop: Int64s, signed: bool, delta: bool, sizes: Int64s, values: Int64s) -> int:
    """Decode packed varints into `values`, which has an item for each byte, and return how many there are."""
    count = 0
    for message in range(len(start)):
        at, end, before, previous = start[message], stop[message], count, int64(0)
        while at < end:
            value, at = _varint(data, at, end)
            if signed:
                value = (value >> 1 & _LOW_63_BITS) ^ -(value & 1)
            if delta:
                value = previous = previous + value
            values[count] = value
            count += 1
        if at > end:
            return _MALFORMED
        sizes[message] = count - before
    return count


@step
def _field(data: UInt8s, at: int, end: int) -> tuple[int, int, int]:
    """Return the number of the field at `at`, and its value's start and stop. A malformed one stops past `end`."""
    key, first = _varint(data, at, end)
    wire_type, stop = key & 7, end + 1
    if wire_type == _VARINT:
        stop = _varint(data, first, end)[1]
    elif wire_type == _BYTES:
        size, first = _varint(data, first, end)
        if 0 <= size <= end:
            stop = first + size
    elif wire_type in (_FIXED_32, _FIXED_64):
        stop = first + (4 if wire_type == _FIXED_32 else 8)
    return key >> 3, first, stop


@step
def _varint(data: UInt8s, at: int, end: int) -> tuple[int, int]:
    """Return the number at `at` and the position after it, which is past `end` if the number is cut off."""
    value, shift = int64(0), 0
    while at < end and shift < 64:
        byte = int64(data[at])
        value |= (byte & 0x7F) << shift
        at += 1
        shift += 7
        if byte < 0x80:
            return value, at
    return value, end + 1
