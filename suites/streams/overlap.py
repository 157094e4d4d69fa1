"""Overlap: one stream runs into values that another has given.

If two streams are pieces of one sequence, one of them reaches the other's start, whatever the
offset. So it is enough to remember how each stream opens and to watch every stream for those
marks. A second set of marks, renewed at each doubling, catches streams that merge later.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Array
from rngharness.core.jit import inlined, kernel
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.core.units import counted
from rngharness.suites.streams.base import StreamsTest, unique_length

_LABEL = "shared values"
# A sparse table, so that nearly every look-up ends at an empty slot.
_SLOTS_PER_MARK = 32
_LEAST_SLOT_BITS = 12


@dataclass(frozen=True, order=True)
class _Meeting:
    """Stream `finder` gives at `place` what stream `owner` gives at `owners_place`."""

    place: int
    finder: int
    owner: int
    owners_place: int


@register_test
class Overlap(StreamsTest):
    """Streams that are the same, or overlapping pieces of one sequence.

    Our own design. It finds the marks by Rabin-Karp search; Vigna gives the chance that randomly
    seeded streams overlap.

    References
    ----------
    Karp, R. M. and Rabin, M. O. (1987). Efficient randomized pattern-matching algorithms. IBM
        Journal of Research and Development 31(2), 249-260.
    Vigna, S. (2020). On the probability of overlap of random subsequences of pseudorandom number
        generators. Information Processing Letters 158, 105939.
    """

    name = "stream_overlap"
    depth = 25

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._length = unique_length(stream)
        self._recent = np.empty((0, self.count), stream.dtype)
        # The openings, then the latest marks: a row of values for each, and the two places.
        self._marks = np.empty((0, self._length), stream.dtype)
        self._marked_at: list[int] = []
        self._meetings: list[_Meeting] = []
        self._comparisons = 0

    def update(self, block: Block) -> None:
        if self._meetings:
            return
        rows = np.concatenate([self._recent, self.rows.take(block.values)])
        if len(rows) >= self._length:
            place = self.rows.given - len(rows)
            if not self._marked_at or place >= 2 * self._marked_at[-1]:
                self._mark(rows[: self._length], place)
            self._search(rows, place)
        self._recent = rows[max(0, len(rows) - self._length + 1) :].copy()

    def _mark(self, rows: Array, place: int) -> None:
        self._marks = np.concatenate([self._marks[: self.count], rows.T]).copy("C")
        self._marked_at = [*self._marked_at[:1], place]
        slot_bits = max(_LEAST_SLOT_BITS, (len(self._marks) * _SLOTS_PER_MARK - 1).bit_length())
        heads, links = np.full(1 << slot_bits, -1, np.int32), np.empty(len(self._marks), np.int32)
        # Multiplying by this pushes old values out of a 64-bit key before the mark's length.
        push = np.uint64((1 << self.stream.bits) % 2**64)
        self._hash_table = push, np.uint64(64 - slot_bits), heads, links
        _index(self._marks, self._hash_table)

    def _search(self, rows: Array, place: int) -> None:
        found = np.full((self.count, 2), -1)
        keys = np.zeros(self.count, np.uint64)
        _scan(rows, keys, self._hash_table, self._marks, found)
        self._comparisons += (len(rows) - self._length + 1) * len(self._marks) * (self.count - 1)
        start = self.rows.first
        for finder in np.flatnonzero(found[:, 0] >= 0).tolist():
            row, mark = found[finder].tolist()
            marking, owner = divmod(mark, self.count)
            marked_at = start + self._marked_at[marking]
            self._meetings.append(_Meeting(start + place + row, finder, owner, marked_at))

    def measure(self) -> Measurements:
        if not self._marked_at:
            yield Skip(_LABEL, f"needs {self._length} values from each stream")
            return
        chance = self._comparisons / self.stream.size**self._length if self._meetings else 1.0
        involved = {index for m in self._meetings for index in (m.finder, m.owner)}
        n = self.rows.given * self.count
        yield Measurement(_LABEL, len(involved), min(1.0, chance), n, {"run": self._length})

    def explain(self, measurement: Measurement) -> Finding:
        first = min(self._meetings)
        offset = first.place - first.owners_place
        early, late = (first.finder, first.owner) if offset >= 0 else (first.owner, first.finder)
        if offset:
            predicate = (
                f"overlap: stream {early} gives the values of stream {late}, "
                f"{counted(abs(offset), 'place')} later"
            )
        elif first.place:
            predicate = f"give the same values by place {first.place:,}"
        else:
            predicate = "are identical from their first value"
        if measurement.statistic > 2:
            predicate += f"; at least {measurement.statistic:,.0f} of the streams share values"
        return self.finding(sorted((early, late)), predicate, offset=abs(offset))

    def rules_out(self, threshold: float) -> str | None:
        if not self._marked_at:
            return None
        if self._comparisons / self.stream.size**self._length > threshold:
            return None
        # The whole of a mark must come before the end for it to be recognised.
        within = self.rows.given - self._length
        return f"No stream reaches the start of another within {within:,} values."


@inlined
def _slot(key: np.uint64, shift: np.uint64) -> np.uint64:
    return (key * np.uint64(0x9E3779B97F4A7C15)) >> shift


@kernel
def _index(marks: Any, hash_table: Any) -> None:
    push, shift, heads, links = hash_table
    # Backwards, so that each chain leads with its earliest mark.
    for mark in range(len(marks) - 1, -1, -1):
        key = np.uint64(0)
        for value in marks[mark]:
            key = key * push + np.uint64(value)
        links[mark] = heads[_slot(key, shift)]
        heads[_slot(key, shift)] = mark


@kernel
def _scan(rows: Any, keys: Any, hash_table: Any, marks: Any, found: Any) -> None:
    """Note in `found` the row and the mark at which each stream first meets another's mark."""
    push, shift, heads, links = hash_table
    count, length = rows.shape[1], marks.shape[1]
    for row in range(len(rows)):
        start = row - length + 1
        for stream in range(count):
            key = keys[stream] * push + np.uint64(rows[row, stream])
            keys[stream] = key
            mark = heads[_slot(key, shift)]
            while mark >= 0 and start >= 0 and found[stream, 0] < 0:
                same = 0
                while same < length and marks[mark, same] == rows[start + same, stream]:
                    same += 1
                if same == length and mark % count != stream:
                    found[stream, 0], found[stream, 1] = start, mark
                mark = links[mark]
