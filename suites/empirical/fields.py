"""A stream as words, and points built from the same few bits of successive ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test
from rngharness.core.jit import kernel
from rngharness.core.results.model import Skip
from rngharness.suites.generator_toolkit.tables import needs

Words = NDArray[np.uint64]


@dataclass(frozen=True)
class Packing:
    """How a stream's values lie in `Block.words`, taken as words of `width` bits."""

    width: int
    # Below this bit a word holds only fill-in, which it is no use to test.
    lowest: int
    # Whether the values are the words, so that a bit's place means something to the user.
    native: bool

    @classmethod
    def own(cls, stream: Stream) -> "Packing":
        """A word for each value; values narrower than 32 bits are packed."""
        if stream.lane_bits < 32:
            return cls(32, 0, native=False)
        return cls(stream.lane_bits, stream.lane_bits - stream.bits, native=True)

    @classmethod
    def other(cls, stream: Stream) -> "Packing | None":
        """Raw words at the other width, in case that is the generator's true one."""
        if not stream.fills_words:
            return None
        return cls(96 - cls.own(stream).width, 0, native=False)

    @property
    def per_word(self) -> int:
        return 64 // self.width

    @property
    def noun(self) -> str:
        return "values" if self.native else f"{self.width}-bit words"

    def view(self, words: Words) -> NDArray[Any]:
        return words if self.width == 64 else words.view(np.uint32)

    def fields(self, bits: int) -> list["Field"]:
        """Fields of `bits` bits that cover the word: the highest, the lowest, then the others."""
        bits = min(bits, self.width)
        top = self.width - bits
        shifts = [top, *range(self.lowest, top, bits)]
        return [Field(self, shift, bits) for shift in shifts]


class WordTest(Test[Stream, Block]):
    """A test that reads `Block.words` in the stream's own `packing`."""

    suite = "empirical"

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.packing = Packing.own(stream)

    def needs_bits(self, label: str, bits: float) -> Skip:
        return needs(label, bits / self.stream.lane_bits)


@dataclass(frozen=True)
class Field:
    packing: Packing
    shift: int
    bits: int

    def __str__(self) -> str:
        """The bits as the user numbers them."""
        low = self.shift - self.packing.lowest
        high = low + self.bits - 1
        return f"bit {high}" if high == max(low, 0) else f"bits {max(low, 0)} to {high}"

    def words_for(self, points: int, dimensions: int) -> int:
        return -(-points * dimensions // self.packing.per_word)

    def points(self, words: Words, dimensions: int, out: Words | None = None) -> Words:
        """Join the field of each `dimensions` successive words, the first highest, at the top of
        a uint64. With `out`, only as many as it holds."""
        values = self.packing.view(words)
        count = len(values) // dimensions
        out = np.empty(count, np.uint64) if out is None else out[:count]
        _join(values, dimensions, self.shift, self.bits, out)
        return out


@kernel
def _join(values: Any, dimensions: int, shift: int, bits: int, out: Any) -> None:
    mask = ~np.uint64(0) >> np.uint64(64 - bits)
    for i in range(len(out)):
        point = np.uint64(0)
        for axis in range(dimensions):
            part = (np.uint64(values[np.uint64(i * dimensions + axis)]) >> np.uint64(shift)) & mask
            point |= part << np.uint64(64 - bits * (axis + 1))
        out[i] = point
