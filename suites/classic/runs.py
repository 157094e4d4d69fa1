"""Runs: up and down, above and below the middle, and the lengths of rising ones."""

import math
from typing import Any

import numpy as np
from scipy import special

from rngharness.contracts.block import Block, Stream
from rngharness.contracts.test import Test, register_test
from rngharness.core.arrays import read_only
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.pvalues import binomial_two_sided, two_sided
from rngharness.suites.generator_toolkit import impact
from rngharness.suites.generator_toolkit.share import light_share
from rngharness.suites.generator_toolkit.tables import fit_table, how_often, needs, span_misfit

_UP_AND_DOWN = "runs up and down"
_MIDDLE = "runs above and below the middle"
_LENGTHS = "lengths of rising runs"
_LONGEST = 12
_EXACT_UP_TO = 1000
# P(length = k) = k / (k + 1)!, the last cell holding all longer runs.
_LENGTH_CHANCES = -np.diff(1 / special.factorial(np.arange(1, _LONGEST + 1)), append=0)


@kernel
def _count_turns_and_crossings(x: Any) -> tuple[int, int]:
    """Count over x[2:], each value judged with the two before it."""
    turns = crossings = np.uint32(0)
    for i in range(len(x) - 2):
        turns = np.uint32(turns + ((x[i] < x[i + 1]) != (x[i + 1] < x[i + 2])))
        crossings = np.uint32(crossings + ((x[i + 1] ^ x[i + 2]) >> 31))
    return int(turns), int(crossings)


@kernel
def _count_rising_runs(x: Any, length: int, previous: int, table: Any) -> tuple[int, int]:
    """The value that ends a run is dropped, which makes the lengths independent."""
    for value in x:
        ends = (length > 0) & (value < previous)
        table[min(length, _LONGEST) * ends] += 1
        length = (length + 1) * (1 - ends)
        previous = value
    return length, previous


def up_and_down_tails(runs: int, n: int) -> tuple[float, float]:
    """P(R <= runs) and P(R >= runs) for the alternating runs of a random order of n things."""
    if n <= _EXACT_UP_TO:
        chances = np.zeros(n + 2)
        chances[1] = 1.0
        k = np.arange(n + 2)
        for size in range(3, n + 1):  # Andre's recurrence
            one_fewer, two_fewer = np.roll(chances, 1), np.roll(chances, 2)
            chances = (k * chances + 2 * one_fewer + (size - k) * two_fewer) / size
        return min(1.0, chances[: runs + 1].sum()), min(1.0, chances[runs:].sum())
    variance = (16 * n - 29) / 90
    skewness = -16 * (n + 1) / 945 / variance**1.5
    z = (runs + np.array([0.5, -0.5]) - (2 * n - 1) / 3) / math.sqrt(variance)
    z -= skewness * (z * z - 1) / 6
    return float(special.ndtr(z[0])), float(special.ndtr(-z[1]))


@register_test
class ValueRuns(Test[Stream, Block]):
    """Values that keep their direction, or their side of the middle, too long or too briefly.

    The lengths are judged by the form of Knuth's run test in which they are independent. The two
    counts of runs are judged by their own null distributions.

    References
    ----------
    Knuth, D. E. (1998). The Art of Computer Programming, vol. 2: Seminumerical Algorithms, 3rd ed.,
        section 3.3.2. Addison-Wesley.
    """

    name = "runs"
    suite = "classic"
    position = 5

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._n = self._turns = self._crossings = 0
        self._last_two = np.empty(0, np.uint32)
        self._lengths = np.zeros(_LONGEST + 1, np.int64)
        self._open_run = (0, 0)

    def update(self, block: Block) -> None:
        x = block.fractions(light_share(block, 1 << 21))
        seam = read_only(np.concatenate([self._last_two, x[:2]]))
        if self._n < 2 <= len(seam):
            self._crossings += int(seam[0] ^ seam[1]) >> 31
        for piece in (seam, x):
            turns, crossings = _count_turns_and_crossings(piece)
            self._turns += turns
            self._crossings += crossings
        self._n += len(x)
        self._last_two = np.concatenate([self._last_two, x[-2:]])[-2:]
        fewer = x[: light_share(block, 1 << 17)]
        self._open_run = _count_rising_runs(fewer, *self._open_run, self._lengths)

    def measure(self) -> Measurements:
        n = self._n
        if n < 3:
            yield from (needs(label, 3) for label in (_UP_AND_DOWN, _MIDDLE))
        else:
            p = two_sided(*up_and_down_tails(self._turns + 1, n))
            yield Measurement(_UP_AND_DOWN, self._turns + 1, p, n, {"expected": (2 * n - 1) / 3})
            p = binomial_two_sided(self._crossings, n - 1, 0.5)
            # Only a value that straddles the middle leaves its side to the fill-in.
            facts, straddles = {"expected": (n + 1) / 2}, self.stream.size % 2 == 1
            yield Measurement(_MIDDLE, self._crossings + 1, p, n, facts, randomised=straddles)
        yield fit_table(_LENGTHS, self._lengths[1:], _LENGTH_CHANCES, math.e, first=1)

    def explain(self, measurement: Measurement) -> Finding:
        if measurement.label == _LENGTHS:
            text = span_misfit(measurement, "Rising runs")
        else:
            ratio = measurement.statistic / measurement.parameters["expected"]
            text = f"{measurement.label.capitalize()} {how_often(ratio)}."
        return Finding("dependent", text, harm=impact.DEPENDENT)
