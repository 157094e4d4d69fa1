"""A source's values as blocks for the generator suites."""

import math

import numpy as np

from rngharness.contracts.block import Block
from rngharness.contracts.fill_in import KeyEntropy, key_of
from rngharness.core.arrays import Integers
from rngharness.inputs.uniform.base import Source

_BLOCK_BYTES = 8 << 20


class _Tape:
    """A source whose first values can be read again."""

    def __init__(self, source: Source, kept: int) -> None:
        self.source = source
        self._room = kept
        self._pieces: list[tuple[int, Integers]] = []
        self.position = 0
        self.ended = False

    def read(self, start: int, count: int) -> Integers:
        parts = [
            piece[max(start - begin, 0) : start + count - begin]
            for begin, piece in self._pieces
            if begin < start + count and start < begin + len(piece)
        ]
        missing = count - sum(map(len, parts))
        if missing and start + count - missing == self.position and not self.ended:
            parts.append(self._read_on(missing))
        if len(parts) == 1:
            return parts[0]
        return np.concatenate(parts) if parts else np.empty(0, self.source.stream.dtype)

    def _read_on(self, count: int) -> Integers:
        values = self.source.read(count)
        if self.position < self._room:
            self._pieces.append((self.position, values))
        self.position += len(values)
        self.ended = len(values) < count
        return values


class ValueFeed:
    unit = "values"
    first_look = 1024

    def __init__(self, source: Source, kept: int = 0) -> None:
        """`since` can go back to any of the first `kept` values."""
        self._tape = _Tape(source, kept)
        self._next = 0
        self._key = 0
        self.entropy: KeyEntropy | None = None
        # Identifies the run's first block, so that a changed stream can be noticed.
        self.fingerprint: str | None = None
        self.stream = source.stream
        self.block_size = _BLOCK_BYTES // self.stream.dtype().itemsize

    @property
    def position(self) -> int:
        return self._tape.position

    @property
    def ended(self) -> bool:
        return self._tape.ended

    def since(self, start: int) -> "ValueFeed":
        feed = ValueFeed(self._tape.source)
        feed._tape, feed._next = self._tape, start
        return feed

    def read(self, start: int, count: int) -> Block | None:
        values = self._tape.read(self._next, count)
        self._next += len(values)
        if start == 0:
            # A scrap of fresh data, for a second try, is too little to key its own noise.
            is_scrap = self.entropy is not None and len(values) < self.first_look
            self._key = key_of(values, self._key.to_bytes(8) if is_scrap else b"")
            self.entropy = self.entropy or KeyEntropy(len(values) * math.log2(self.stream.size))
            self.fingerprint = self.fingerprint or f"{self._key:016x}"
        return Block(self.stream, start, values, self._key) if len(values) else None
