"""Hamming weights of words, and a table of them against the binomial distribution."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from rngharness.core.jit import kernel, popcount
from rngharness.core.results.model import Measurement, Skip
from rngharness.stats.pvalues import binomial_tails
from rngharness.suites.generator_toolkit.tables import fit_table, misfit

Weights = NDArray[np.int32]

_CELLS = 64


def weigh(values: NDArray[Any]) -> Weights:
    weights = np.empty(len(values), np.int32)
    _weigh(values, weights)
    return weights


@kernel
def _weigh(values: Any, weights: Any) -> None:
    for i in range(len(values)):
        weights[i] = popcount(np.uint64(values[i]))


@kernel
def _count_weights(weights: Any, least: int, shift: int, table: Any) -> None:
    for weight in weights:
        table[np.uint64(min(max((weight - least) >> shift, 0), _CELLS - 1))] += 1


class WeightTable:
    """The weights of `bits` fair bits, counted in cells of at most a quarter deviation."""

    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._shift = max(0, (bits.bit_length() - 1) // 2 - 3)
        self._least = bits // 2 - (_CELLS // 2 << self._shift)
        self._counts = np.zeros(_CELLS, np.int64)
        ends = self._least + (np.arange(1, _CELLS) << self._shift) - 1
        below = np.where(ends < 0, 0, binomial_tails(np.maximum(ends, 0), bits, 0.5)[0])
        self._chances = np.diff(below, prepend=0, append=1)

    def add(self, weights: Weights) -> None:
        _count_weights(weights, self._least, self._shift, self._counts)

    def measure(self, label: str, lane_bits: int) -> Measurement | Skip:
        scale = {"bits": self._bits, "least": self._least, "step": 1 << self._shift}
        return fit_table(label, self._counts, self._chances, self._bits / lane_bits, **scale)


def describe_weights(measurement: Measurement, things: str) -> str:
    """The sentence for a failed `WeightTable`."""
    facts = measurement.parameters
    low = facts["least"] + facts["worst_from"] * facts["step"]
    if facts["worst_to"] is None:
        span = f"{low:,} or more"
    else:
        high = facts["least"] + (facts["worst_to"] + 1) * facts["step"] - 1
        span = f"{low:,}" if low == high else f"{low:,} to {high:,}"
        span = span if facts["worst_from"] else f"at most {high:,}"
    return misfit(measurement, things, f"those with {span} of {facts['bits']:,} bits set")
