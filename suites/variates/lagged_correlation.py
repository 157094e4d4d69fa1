"""Correlation between draws, and between their sizes, at every lag."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from rngharness.contracts.draws import Draws
from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.jit import kernel
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.fits import BENTKUS, bounded_sum_tail
from rngharness.stats.pvalues import least_of
from rngharness.stats.words import rounded_up
from rngharness.suites.variates.base import DEPENDENT, VariateTest

_NEAR = 16
_LEAST_DRAWS = 64
# Standard deviations beyond the threshold, for a power of 99%.
_POWER = 2.4
# Each score, as a function of rank, and what a finding calls it.
_RANKS = np.arange(256)
_SCORES = {
    "ranks": ((_RANKS - 128).astype(np.int8), "Draws"),
    "sizes": (
        (np.abs(2 * _RANKS - 255) - 128).astype(np.int8),
        "The distances from the median of draws",
    ),
}


class _Sums:
    """For each lag from 1, the products of scores less what a shuffle of their block would give."""

    def __init__(self) -> None:
        self.excess, self.variance, self.scale = np.zeros((3, 0))
        self.bound = 0.0

    def add(self, products: NDArray[Any], n: int, total: int, squares: int, bound: float) -> None:
        """`products` go round the end of the block, so every lag has `n` of them."""
        if (more := len(products) - len(self.excess)) > 0:
            sums = [self.excess, self.variance, self.scale]
            self.excess, self.variance, self.scale = np.pad(sums, [(0, 0), (0, more)])
        spread = (squares - total * total / n) / (n - 1)
        # At half the block's length each pair comes twice.
        once = np.where(2 * np.arange(1, len(products) + 1) == n, 0.5, 1.0)
        self.excess[: len(once)] += once * (products - (total * total - squares) / (n - 1))
        self.variance[: len(once)] += once * n * spread**2
        self.scale[: len(once)] += once * n * spread
        self.bound = max(self.bound, bound)

    def measurement(self, label: str, n: int, lags: int | None = None) -> Measurement | Skip:
        excess, variance = self.excess[:lags], self.variance[:lags]
        if not variance.any():
            return Skip(label, f"needs {_LEAST_DRAWS} draws that vary")
        worst = int((np.square(excess) / np.maximum(variance, 1e-300)).argmax())
        tail = float(bounded_sum_tail(abs(excess[worst]), variance[worst], self.bound))
        p_value = least_of(2 * tail, len(excess))
        correlation = excess[worst] / (self.scale[worst] or 1.0)
        evidence = min(1.0, BENTKUS * p_value)
        return Measurement(label, correlation, p_value, n, {"lag": worst + 1}, evidence)


@register_test
class LaggedCorrelation(VariateTest):
    """Rank correlation at lags 1 to 16 in all the draws, and at any lag in a share of them.

    Circular serial correlation of ranks, centred on its permutation mean as by Wald and Wolfowitz.
    Its tail is bounded by Bentkus's inequality, with a Bonferroni correction for the lags.

    References
    ----------
    Wald, A. and Wolfowitz, J. (1943). An exact test for randomness in the non-parametric case based
        on serial correlation. Annals of Mathematical Statistics 14(4), 378-388.
    Bentkus, V. (2004). On Hoeffding's inequalities. Annals of Probability 32(2), 1650-1673.
    """

    name = "lagged_correlation"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._near = {name: _Sums() for name in _SCORES}
        self._far = {name: _Sums() for name in _SCORES}
        self._far_n = self._blocks = 0

    def update(self, block: Draws) -> None:
        n = len(block.ranks)
        if n < _LEAST_DRAWS:
            return
        # The spectrum is costly: it takes the first block of each look.
        spectral = block.start & (block.start - 1) == 0
        self.n += n
        self._blocks += 1
        self._far_n += n * spectral
        for name, (table, _) in _SCORES.items():
            scores, products = np.empty(n + _NEAR, np.int8), np.zeros(_NEAR + 1, np.int64)
            total = _near_products(block.ranks, table, scores, products)
            bound = max(int(scores.max()) - total / n, total / n - int(scores.min())) ** 2
            facts = n, total, int(products[0]), bound
            self._near[name].add(products[1:], *facts)
            if spectral:
                self._far[name].add(_all_products(scores[:n], total), *facts)

    def measure(self) -> Measurements:
        for name in _SCORES:
            yield self._near[name].measurement(f"{name}, lag 1", self.n, 1)
            yield self._near[name].measurement(f"{name}, lags up to {_NEAR}", self.n)
            yield self._far[name].measurement(f"{name}, any lag", self._far_n)

    def explain(self, measurement: Measurement) -> Finding:
        what = _SCORES[measurement.label.partition(",")[0]][1]
        lag = measurement.parameters["lag"]
        text = (
            f"{what} {lag:,} apart are correlated: their rank correlation is "
            f"{measurement.statistic:.2g} where it should be 0."
        )
        return Finding("correlation", text, {"lag": lag}, DEPENDENT)

    def rules_out(self, threshold: float) -> str | None:
        sums = self._near["ranks"]
        if not sums.variance.any() or self.cells.mass.max() > 0.5:
            return None
        # The test has six statistics, and this one has two sides at each lag.
        wanted = threshold / (12 * _NEAR * BENTKUS)
        spread = np.sqrt(sums.variance[-1])
        excess = spread * np.linspace(0, 64, 1025)
        fails = bounded_sum_tail(excess, sums.variance[-1], sums.bound) <= wanted
        # Pairs that span two blocks are not seen.
        seen = sums.scale[-1] * (1 - _NEAR * self._blocks / self.n)
        unseen = (excess[fails.argmax()] + _POWER * spread) / seen
        if not fails.any() or unseen >= 1:
            return None
        return (
            f"A rank correlation over {rounded_up(unseen)} at lags up to {_NEAR} would have been "
            "found (ranks are taken in up to 256 classes)."
        )


def _all_products(scores: NDArray[np.int8], total: int) -> NDArray[np.float64]:
    """By the fast Fourier transform; with the mean taken out, float32 is exact enough."""
    n = len(scores)
    spectrum = fft.rfft(scores - np.float32(total / n))
    centred = fft.irfft(spectrum * spectrum.conj(), n)[1 : n // 2 + 1]
    return np.asarray(centred, np.float64) + total * total / n


@kernel
def _near_products(ranks: Any, table: Any, scores: Any, products: Any) -> int:
    n, total = len(ranks), 0
    for i in range(n):
        scores[i] = table[ranks[i]]
        total += scores[i]
    for i in range(_NEAR):
        scores[n + i] = scores[i]
    # In pieces whose sums fit 32 bits, which the processor multiplies and adds many at a time.
    for start in range(0, n, 1 << 14):
        here = scores[start : min(start + (1 << 14), n)]
        for lag in range(_NEAR + 1):
            later, part = scores[start + lag :], np.int32(0)
            for i in range(len(here)):
                part = np.int32(part + np.int32(here[i]) * np.int32(later[i]))
            products[lag] += part
    return total
