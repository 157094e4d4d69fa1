"""Whole values should come again neither more nor less often than the birthday problem says."""

from typing import Any

import numpy as np

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import Integers
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import poisson_two_sided
from rngharness.suites.empirical.collisions import expected_collisions
from rngharness.suites.empirical.sorting import count_repeats
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import about, needs

_CAPACITY = 1 << 18
_CHUNK = 32
# A sample ends at this many values for each possible one, beyond which repeats say little.
_LOAD = 1 / 8
_LEAST_BITS = 16


@kernel
def _sift(values: Any, mask: int, store: Any, stored: int) -> tuple[int, int]:
    """Store the values with no bit of `mask` until the store is full; also gives how many were
    read."""
    bits = values.dtype.type(mask)
    for begin in range(0, len(values), _CHUNK):
        if stored + _CHUNK > len(store):
            return stored, begin
        chunk = values[begin : begin + _CHUNK]
        if len(chunk) == _CHUNK:
            wanted = False
            for i in range(_CHUNK):
                wanted |= chunk[i] & bits == 0
            if not wanted:
                continue
        for value in chunk:
            store[stored] = value
            stored += value & bits == 0
    return stored, len(values)


class _Sieve:
    """Keeps every value whose last bits are zero, with more such bits as the store fills.

    A value and its repeat are kept or dropped together, however far apart they are.
    """

    def __init__(self, size: int) -> None:
        self._size = size
        self._store = np.empty(_CAPACITY, np.uint64)
        self._stored = self._zeros = self._in_sample = 0
        self._finished = (0, 0.0)
        self.seen = 0

    def take(self, values: Integers) -> None:
        while len(values):
            room = int(_LOAD * self._size) - self._in_sample
            self._stored, read = _sift(values[:room], self._mask, self._store, self._stored)
            values = values[read:]
            self.seen += read
            self._in_sample += read
            if read == room:
                self._end_sample()
            elif len(values):
                self._make_room()

    @property
    def _mask(self) -> Any:
        return np.uint64((1 << self._zeros) - 1)

    def _make_room(self) -> None:
        self._zeros += 1
        kept = self._store[: self._stored]
        kept = kept[kept & self._mask == 0]
        if len(kept) > 0.9 * _CAPACITY:  # not sound, and no mask may ever thin it
            self._end_sample()
        else:
            self._store[: len(kept)] = kept
            self._stored = len(kept)

    def _end_sample(self) -> None:
        self._finished = self.totals()
        self._stored = self._zeros = self._in_sample = 0

    def totals(self) -> tuple[int, float]:
        """Repeats among the values kept, and their expectation given how many those are."""
        cells = -(-self._size >> self._zeros)
        observed = count_repeats(self._store[: self._stored].copy())
        expected = expected_collisions(self._stored, cells)
        return self._finished[0] + observed, self._finished[1] + expected


@register_test
class Repeats(Test[Stream, Block]):
    """Whole values that come again too often (a small pool) or too seldom (a permutation).

    The birthday test: a collision test in which each possible value is a cell.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    O'Neill, M. E. A birthday test: quickly failing some popular PRNGs.
        https://www.pcg-random.org/posts/birthday-test.html
    """

    name = "repeats"
    suite = "empirical"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._values = _Sieve(stream.size) if stream.bits >= _LEAST_BITS else None
        # Values of another width may hide a generator of 32-bit words.
        self._halves = _Sieve(1 << 32) if stream.lane_bits != 32 else None

    def update(self, block: Block) -> None:
        if self._values:
            self._values.take(block.values)
        if self._halves:
            halves = block.words.view(np.uint32)
            self._halves.take(halves[: light_share(block, 1 << 20, len(halves))])

    def measure(self) -> Measurements:
        for label, sieve in (("whole values", self._values), ("32-bit words", self._halves)):
            if sieve and sieve.seen < 2:
                yield needs(label, max(2, 64 // self.stream.lane_bits))
            elif sieve:
                observed, expected = sieve.totals()
                p = poisson_two_sided(observed, expected)
                yield Measurement(label, observed, p, sieve.seen, {"expected": expected})

    def explain(self, measurement: Measurement) -> Finding:
        seen, expected = measurement.statistic, measurement.parameters["expected"]
        counts = f"{seen:,.0f} repeats in a sample where {about(expected)} are expected"
        things = measurement.label.capitalize()
        if seen > expected:
            text = f"{things} come again too often, as if drawn from too few: {counts}."
        else:
            text = f"{things} come again too seldom, as if dealt from a deck: {counts}."
        harm = "This harms identifiers, hashing and any result that depends on ties or collisions."
        return Finding("repeats", text, {"observed": int(seen), "expected": expected}, harm)
