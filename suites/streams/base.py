"""What the tests of parallel streams share: rows of one value from each stream, and findings."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved, name_streams
from rngharness.contracts.test import Test
from rngharness.core.arrays import Array, read_only
from rngharness.core.results.model import Finding

_UNIQUE_BITS = 128
_IMPACT = "Runs or workers on these streams are not independent, so their error bars are wrong."


class StreamsTest(Test[Interleaved, Block]):
    """Its depth is above that of any single-stream test, whose finding would be a symptom."""

    suite = "streams"

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self.streams = stream.streams
        self.count = stream.streams.count
        self.rows = Rows(stream)

    def finding(self, indices: Sequence[int], predicate: str, **facts: Any) -> Finding:
        """A sentence whose subject is these streams."""
        seeds = [self.streams.seed_of(index) for index in indices]
        facts |= {"streams": list(indices)} | ({} if None in seeds else {"seeds": seeds})
        text = f"{name_streams(self.streams, indices).capitalize()} {predicate}."
        return Finding("streams", text, facts, _IMPACT)


class Rows:
    """Cuts interleaved values into whole rows, keeping what is over for the next block."""

    def __init__(self, stream: Interleaved) -> None:
        self._width = stream.streams.count
        self._to_skip = -stream.streams.position % self._width
        self._over: Array = np.empty(0)
        # The place in each stream of the first row, and how many rows have been given.
        self.first = -(-stream.streams.position // self._width)
        self.given = 0

    def take(self, values: Array) -> Array:
        values, self._to_skip = values[self._to_skip :], max(0, self._to_skip - len(values))
        if len(self._over):
            values = np.concatenate([self._over, values])
        rows = len(values) // self._width
        self._over = values[rows * self._width :].copy()
        self.given += rows
        return read_only(values[: rows * self._width].reshape(rows, self._width))


def unique_length(stream: Interleaved) -> int:
    """The length of a run of values that chance never gives twice."""
    return math.ceil(_UNIQUE_BITS / math.log2(stream.size))


def share_of(rows: Array, seen: int, in_full: int, one_in: int) -> Array:
    """All the rows until `in_full` values have been seen; afterwards one part in `one_in`."""
    return rows if seen <= in_full else rows[: -(-len(rows) // one_in)]
