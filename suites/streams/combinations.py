"""Sums, differences and xors of neighbouring streams, which should be as random as any one.

Each combination takes one value that no earlier one took, so for perfect streams they are
independent and uniform, and a given byte of one equals that of the last with chance 1/256 exactly.
A relation makes the combination nearly constant, wherever that constant lies.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Stream
from rngharness.core.arrays import Array
from rngharness.stats import pvalues


@dataclass(frozen=True)
class Combiner:
    name: str
    # How many neighbours it takes.
    span: int
    combine: Callable[..., Array]

    def bytes_of(self, lanes: Array, stream: Stream) -> dict[str, NDArray[np.uint8]]:
        """Combine each run of neighbours along the last axis, and give the top byte of that.

        Where bits are fair, give the lowest byte of the value itself too.
        """
        count, width = max(0, lanes.shape[-1] - self.span + 1), 8 * lanes.itemsize
        combined = self.combine(*(lanes[..., i : i + count] for i in range(self.span)))
        ends = {"top": (combined >> (width - 8)).astype(np.uint8)}
        if stream.is_binary and stream.bits > 8:
            ends["low"] = (combined >> (width - stream.bits)).astype(np.uint8)
        return ends


ALONE = Combiner("value", 1, lambda a: a)
COMBINATIONS = (
    ALONE,
    Combiner("difference", 2, lambda a, b: b - a),
    Combiner("sum", 2, lambda a, b: a + b),
    Combiner("xor", 2, lambda a, b: a ^ b),
    # Zero wherever the stream is linear in the seed: arithmetically, or bit by bit.
    Combiner("second difference", 3, lambda a, b, c: (c - b) - (b - a)),
    Combiner("xor of four", 4, lambda a, b, c, d: a ^ b ^ c ^ d),
)


def repeats_p_value(repeats: int, trials: int) -> float:
    """The chance of so many equal bytes or more."""
    return float(pvalues.binomial_tails(repeats, trials, 1 / 256)[1])
