"""A stream's bits as 16-bit or 8-bit words, which is how many small generators make them."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Stream
from rngharness.core.arrays import read_only


@dataclass(frozen=True)
class NarrowWords:
    width: Literal[8, 16]
    # The width of the words into which they were packed with the earliest highest, if they were.
    high_first_in: int | None = None

    @classmethod
    def of(cls, stream: Stream) -> list["NarrowWords"]:
        """The ways in which narrow words may lie in `Block.words`."""
        widths: tuple[Literal[8, 16], ...] = (16, 8)
        if not stream.fills_words:
            return [cls(width) for width in widths if width == stream.lane_bits]
        return [cls(width, whole) for width in widths for whole in (None, max(32, stream.bits))]

    @property
    def noun(self) -> str:
        order = f" (highest first in each {self.high_first_in} bits)" if self.high_first_in else ""
        return f"{self.width}-bit words{order}"

    def view(self, words: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """Each word as a uint32, for which the kernels are compiled already."""
        kind = f"u{self.width // 8}"
        if self.high_first_in:
            words, kind = words.view(f"u{self.high_first_in // 8}").byteswap(), f">{kind}"
        return read_only(words.view(kind).astype(np.uint32))
