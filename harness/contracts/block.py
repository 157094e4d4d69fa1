"""What a generator's tests see: equally likely integers, and exactly uniform views of them."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts import fill_in
from rngharness.core.arrays import Array, Integers, read_only


@dataclass(frozen=True)
class Stream:
    """The null hypothesis: independent values, each equally likely to be any of `size`."""

    size: int
    # The least value as the user knows it. Blocks hold values less this.
    low: int = 0

    @property
    def bits(self) -> int:
        """How many bits the largest value takes."""
        return (self.size - 1).bit_length()

    @property
    def is_binary(self) -> bool:
        """Whether the range is a power of two, so that every bit should be fair."""
        return self.size == 1 << self.bits

    @property
    def lane_bits(self) -> int:
        """The width of one value in `Block.words`: 1, 2, 4, ... 64."""
        return 1 << (self.bits - 1).bit_length()

    @property
    def fills_words(self) -> bool:
        """Whether `Block.words` holds the values' own bits alone, with no fill-in."""
        return self.size == 1 << self.lane_bits

    @property
    def dtype(self) -> type[np.uint32] | type[np.uint64]:
        return np.uint32 if self.bits <= 32 else np.uint64


class Block:
    """Consecutive values, read-only. Every block but the last holds a multiple of 1,024.

    A value stands for an interval of width 1/size. The views fill in its unknown low part from
    an independent generator, which makes them exactly uniform whatever the range.
    """

    def __init__(self, stream: Stream, start: int, values: Integers, key: int = 0) -> None:
        self.stream = stream
        self.start = start
        self.values: Integers = read_only(np.ascontiguousarray(values, dtype=stream.dtype))
        self._key = key
        self._views: dict[str, Any] = {}
        self._halves = read_only(np.empty(0, np.uint32))
        self._lock = threading.RLock()

    def __len__(self) -> int:
        return len(self.values)

    @property
    def lanes(self) -> Integers:
        """Each value scaled to the whole of its dtype, uint32 or uint64."""
        return self._view(
            "lanes", lambda: fill_in.widen(self.values, self.stream.size, self.start, self._key)
        )

    @property
    def words(self) -> NDArray[np.uint64]:
        """The top `stream.lane_bits` of each lane, packed into uint64 from the low end."""
        return self._view("words", lambda: fill_in.pack(self.lanes, self.stream.lane_bits))

    def fractions(self, count: int | None = None) -> NDArray[np.uint32]:
        """The first `count` values (or all) as fractions of 2^32."""
        lanes = self.lanes[:count]
        if lanes.dtype == np.uint32:
            return lanes.astype(np.uint32, copy=False)
        # Most tests want a short prefix, so the longest made so far usually serves.
        halves = self._halves
        if len(halves) < len(lanes):
            self._halves = halves = read_only(fill_in.high_halves(lanes))
        return halves[: len(lanes)]

    def _view(self, name: str, make: Callable[[], Array]) -> Array:
        with self._lock:
            if name not in self._views:
                self._views[name] = read_only(make())
            view: Array = self._views[name]
            return view
