"""Correlation between the simultaneous values of every pair of streams."""

import math

import numpy as np
from numpy.typing import NDArray

from rngharness.contracts.block import Block
from rngharness.contracts.parallel import Interleaved
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import pvalues
from rngharness.stats.words import rounded_up
from rngharness.suites.streams.base import StreamsTest, share_of

_LABEL = "greatest correlation"
# The top 7 bits, as odd numbers from -127 to 127: float32 sums 1,024 of their products exactly,
# so the result is the same whatever order the matrix product adds them in.
_LEVELS = 128
_EXACT_ROWS = 1024
_VARIANCE = (_LEVELS**2 - 1) / 3
_LEAST_ROWS = 32
# With more than 1,024 streams, pairs are taken within groups, to keep to this many.
_MOST_CELLS = 1 << 20
# After this many values, only so many products are spent on each value read.
_IN_FULL = 1 << 22
_PRODUCTS_PER_VALUE = 64


@register_test
class Correlation(StreamsTest):
    """Pairs of streams whose values rise and fall together.

    Pearson's correlation for every pair. The verdict takes a sub-Gaussian tail bound, of
    Hoeffding's kind, with a Bonferroni correction.

    References
    ----------
    Hoeffding, W. (1963). Probability inequalities for sums of bounded random variables. Journal of
        the American Statistical Association 58(301), 13-30.
    """

    name = "stream_correlation"
    depth = 22

    def __init__(self, stream: Interleaved) -> None:
        super().__init__(stream)
        self._group = min(self.count, _MOST_CELLS // self.count)
        groups, rest = divmod(self.count, self._group)
        self._pairs = groups * math.comb(self._group, 2) + math.comb(rest, 2)
        self._sums = np.zeros((groups + bool(rest), self._group, self._group))
        self._totals = np.zeros((len(self._sums), self._group))
        self._waiting: list[NDArray[np.uint32]] = []
        self._n = 0

    def update(self, block: Block) -> None:
        rows = self.rows.take(block.fractions())
        rows = share_of(rows, block.start, _IN_FULL, -(-self._group // _PRODUCTS_PER_VALUE))
        self._n += len(rows)
        self._waiting.append(rows.copy())
        if sum(part.size for part in self._waiting) >= _MOST_CELLS:
            self._multiply_waiting()

    def _multiply_waiting(self) -> None:
        """Add many rows at once, since each addition passes over the whole matrix."""
        rows = np.concatenate(self._waiting)
        self._waiting = [rows[:0].copy()]
        if not len(rows):
            return
        run = min(len(rows), _EXACT_ROWS)
        runs, groups = -(-len(rows) // run), len(self._sums)
        levels = np.zeros((runs * run, groups * self._group), np.float32)
        levels[: len(rows), : self.count] = (rows >> 24 | 1).astype(np.int16) - _LEVELS
        self._totals += levels.sum(axis=0, dtype=np.float64).reshape(self._totals.shape)
        stacks = levels.reshape(runs, run, groups, self._group).transpose(0, 2, 1, 3)
        for products in np.array_split(stacks, -(-runs * self._sums.size // _MOST_CELLS)):
            self._sums += (products.mT @ products).sum(axis=0, dtype=np.float64)

    def measure(self) -> Measurements:
        if self._n < _LEAST_ROWS:
            yield Skip(_LABEL, f"needs {_LEAST_ROWS} values from each stream")
            return
        self._multiply_waiting()
        # Centred, or streams with the same bias would seem correlated.
        sums = self._sums - self._totals[:, :, None] * self._totals[:, None, :] / self._n
        # Given one stream, the sum is one of independent uniforms with this variance.
        squares = np.maximum(np.diagonal(sums, axis1=1, axis2=2), 1)
        scores = np.abs(np.triu(sums, 1)) / np.sqrt(squares * _VARIANCE)[:, :, None]
        group, i, j = map(int, np.unravel_index(scores.argmax(), scores.shape))
        z = float(scores[group, i, j])
        r = float(sums[group, i, j] / math.sqrt(squares[group, i] * squares[group, j]))
        tail = min(float(pvalues.normal_two_sided(z)), 1 - 2.0**-53)
        p_value = -math.expm1(self._pairs * math.log1p(-tail))
        # Uniforms are sub-Gaussian with their own variance, so this bound holds at any size.
        bound = pvalues.least_of(2 * math.exp(-z * z / 2), self._pairs)
        pair = [group * self._group + i, group * self._group + j]
        facts = {"streams": pair, "pairs": self._pairs, "z": z}
        yield Measurement(_LABEL, r, p_value, self._n, facts, bound)

    def explain(self, measurement: Measurement) -> Finding:
        r = measurement.statistic
        predicate = f"are correlated: r = {r:.3g} over {measurement.n:,} values of each"
        return self.finding(measurement.parameters["streams"], predicate, correlation=r)

    def rules_out(self, threshold: float) -> str | None:
        if self._n < _LEAST_ROWS:
            return None
        # 2.33 more makes the power 99%. Filling in a small range dilutes its correlation.
        z = math.sqrt(2 * math.log(2 * self._pairs / threshold)) + 2.33
        least = z / math.sqrt(self._n) / (1 - self.stream.size**-2)
        if least >= 1:
            return None
        among = "" if self._group == self.count else f" of one group of {self._group}"
        return (
            f"A correlation above {rounded_up(least)} between the leading 7 bits of two streams"
            f"{among} would have shown."
        )
