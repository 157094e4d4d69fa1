"""The word layouts that a stream may have: its stated width and bit order can be wrong."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block, Stream
from rngharness.core.arrays import Array, Integers
from rngharness.suites.generator_toolkit.narrow_words import NarrowWords
from rngharness.suites.structure.rounds import Round, SearchResult

Order = Literal["plain", "halves exchanged", "bytes swapped", "bits reversed"]

_REVERSED_BYTES = np.packbits(np.unpackbits(np.arange(256, dtype=np.uint8)), bitorder="little")
# Fractions of a range that is no power of two pass through floats, and keep this many bits.
_FLOAT_BITS = 50


@dataclass(frozen=True)
class WordLayout:
    """A stream as integers that are independent and uniform below `size`, if it is sound."""

    stream: Stream
    # The width of the words into which the stream's bits are regrouped; None keeps its values.
    width: Literal[8, 16, 32, 64] | None = None
    order: Order = "plain"
    # How words of 8 or 16 bits lie in the stream.
    narrow: NarrowWords | None = None

    @classmethod
    def plain(cls, stream: Stream) -> list["WordLayout"]:
        """The values as stated, then at the other usual widths."""
        others = [cls(stream, 32), cls(stream, 64)] if stream.fills_words else []
        return [cls(stream), *(other for other in others if other.bits != stream.bits)]

    @classmethod
    def in_other_orders(cls, stream: Stream) -> list["WordLayout"]:
        if not stream.fills_words:
            return []
        orders: tuple[Order, ...] = ("bytes swapped", "bits reversed")
        widths: tuple[Literal[32, 64], ...] = (64, 32) if stream.bits == 64 else (32, 64)
        mirrored = [cls(stream, width, order) for width in widths for order in orders]
        return [*mirrored, cls(stream, widths[1], "halves exchanged")]

    @classmethod
    def in_narrow_words(cls, stream: Stream) -> list["WordLayout"]:
        """Words of 16 and 8 bits, other than the values as stated."""
        if not stream.fills_words:
            return []
        layouts = [
            cls(stream, narrow.width, narrow=narrow)
            for narrow in NarrowWords.of(stream)
            if narrow.high_first_in or narrow.width != stream.bits
        ]
        return [*layouts, cls(stream, 16, "bytes swapped", NarrowWords(16))]

    @classmethod
    def in_any_order(cls, stream: Stream) -> list["WordLayout"]:
        return cls.plain(stream) + cls.in_other_orders(stream)

    @property
    def is_stated(self) -> bool:
        return self.width is None

    @property
    def size(self) -> int:
        return self.stream.size if self.width is None else 1 << self.width

    @property
    def low(self) -> int:
        return self.stream.low if self.is_stated else 0

    @property
    def bits(self) -> int:
        return self.width or self.stream.bits

    @property
    def is_binary(self) -> bool:
        return self.size == 1 << self.bits

    @property
    def precision(self) -> int:
        """How many leading bits of `fractions` mean something."""
        return self.bits if self.is_binary else min(self.bits - 1, _FLOAT_BITS)

    @property
    def subject(self) -> str:
        """The opening of a finding about these integers."""
        if self.is_stated:
            return "The values"
        ways = [] if self.width == self.stream.bits else [f"as {self.width}-bit words"]
        if self.narrow:
            ways = [f"as {self.narrow.noun}"]
        if self.order == "halves exchanged":
            ways.append("with the high half first")
        elif self.order != "plain":
            ways.append(f"with their {self.order}")
        return f"Read {' '.join(ways)}, the values"

    def round(
        self, search: Callable[[Integers], SearchResult], count: int, least: int, after: int = 0
    ) -> Round:
        """A search on `count` of these integers, or on `least` if the data ends early."""
        return Round(self._cut, search, self._span(count), self._span(least), after)

    def fractions(self, integers: Integers) -> NDArray[np.uint64]:
        """The integers over `size`, in units of 2^-64, so that sums wrap round modulo 1."""
        if self.is_binary:
            return integers.astype(np.uint64) << np.uint64(64 - self.bits)
        return (integers * (2.0**63 / self.size)).astype(np.uint64) << np.uint64(1)

    def _span(self, count: int) -> int:
        """How many of the stream's values hold that many integers, in whole 64-bit words."""
        if self.width is None:
            return count
        return math.ceil(count * self.width / 64) * 64 // self.stream.lane_bits

    def _cut(self, block: Block, part: slice) -> Integers:
        if self.width is None:
            return block.values[part]
        per_word = 64 // self.stream.lane_bits
        words = block.words[part.start // per_word : part.stop // per_word]
        if self.narrow:
            return self.narrow.view(words if self.order == "plain" else _swapped_pairs(words))
        if self.order == "halves exchanged":
            words = (words << np.uint64(32)) | (words >> np.uint64(32))
        return reordered(words.view(np.uint32) if self.width == 32 else words, self.order)


def reordered(words: Integers, order: Order) -> Integers:
    if order == "bits reversed":
        return _REVERSED_BYTES.take(words.byteswap().view(np.uint8)).view(words.dtype)
    return words.byteswap() if order == "bytes swapped" else words


def _swapped_pairs(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    return words.view(np.uint16).byteswap().view(np.uint64)


def distance_from_zero(residues: Array) -> Integers:
    """How far unsigned words are from 0, either way round."""
    distance: Integers = np.minimum(residues, -residues)
    return distance


def power_text(number: int) -> str:
    """2^32, 2^31 - 1 or 1000000: a modulus as its author would write it."""
    exponent = (number - 1).bit_length()
    short = (1 << exponent) - number
    if exponent < 16 or short > 1000:
        return str(number)
    return f"2^{exponent} - {short}" if short else f"2^{exponent}"
