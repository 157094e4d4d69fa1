"""Tail probabilities that stay honest near 1e-12, for every suite to share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from rngharness.core.arrays import Array, Floats
from rngharness.core.results.model import Measurement
from rngharness.stats.incomplete_gamma import gamma_tails

# The least expected count in a cell for `fit`. Merge cells or skip below it.
LEAST_EXPECTED = 10
# The part of a statistic's alpha that goes to "too good a fit".
_TOO_GOOD_SHARE = 0.1
# Below this, Pearson's p-value is checked against the likelihood ratio's.
_FAR_TAIL = 1e-3


def either_tail(p_far: float, p_close: float) -> float:
    """Evidence from a fit that may be too far from theory or too close to it."""
    return min(1.0, p_far / (1 - _TOO_GOOD_SHARE), p_close / _TOO_GOOD_SHARE)


def two_sided(p_below: ArrayLike, p_above: ArrayLike) -> Any:
    return np.minimum(1.0, 2 * np.minimum(p_below, p_above))


def least_of(p_value: float, count: float) -> float:
    """The Bonferroni correction for the least of `count` p-values, under any dependence."""
    return min(1.0, float(p_value) * count)


def normal_two_sided(z: ArrayLike) -> Any:
    return special.erfc(np.abs(z) / math.sqrt(2))


def binomial_tails(k: ArrayLike, n: ArrayLike, p: ArrayLike) -> tuple[Any, Any]:
    """P(X <= k) and P(X >= k), exactly."""
    k, n = np.asarray(k, dtype=float), np.asarray(n, dtype=float)
    below = np.where(k < n, special.betaincc(k + 1, np.maximum(n - k, 1), p), 1.0)
    above = np.where(k > 0, special.betainc(np.maximum(k, 1), n - k + 1, p), 1.0)
    return below, above


def binomial_two_sided(k: ArrayLike, n: ArrayLike, p: ArrayLike) -> Any:
    if isinstance(p, float) and p == 0.5:  # the common case, at a third of the cost
        fewer = np.minimum(k, np.subtract(n, k))
        return np.minimum(1.0, 2 * special.betainc(n - fewer, fewer + 1, 0.5))
    return two_sided(*binomial_tails(k, n, p))


def poisson_tails(k: ArrayLike, mean: ArrayLike) -> tuple[Any, Any]:
    """P(X <= k) and P(X >= k), exactly."""
    k = np.asarray(k, dtype=float)
    above = np.where(k > 0, gamma_tails(np.maximum(k, 1), mean)[0], 1.0)
    return gamma_tails(k + 1, mean)[1], above


def poisson_two_sided(k: ArrayLike, mean: ArrayLike) -> Any:
    return two_sided(*poisson_tails(k, mean))


@dataclass(frozen=True)
class Fit:
    """Pearson's chi-square test of multinomial counts, with its most deviant cell."""

    statistic: float
    df: int
    n: int
    p_far: float
    p_close: float
    worst_cell: int
    # Observed over expected, in the worst cell.
    worst_ratio: float

    def measurement(self, label: str, **parameters: Any) -> Measurement:
        facts = {
            "df": self.df,
            "too_even": self.p_close < self.p_far,
            "worst_cell": self.worst_cell,
            "worst_ratio": self.worst_ratio,
        }
        # With two or three cells, discreteness makes the far tail up to 1.8 times p_far.
        p_far = 2 * self.p_far if self.p_far <= _FAR_TAIL else self.p_far
        evidence = either_tail(p_far, self.p_close)
        return Measurement(label, self.statistic, self.p_far, self.n, parameters | facts, evidence)


def fit(counts: Array, probabilities: Floats | None = None, *, fitted: int = 0) -> Fit:
    """Test counts against cell probabilities (equal if None), each expecting `LEAST_EXPECTED`.

    `fitted` is how many free parameters of the probabilities came from these same counts.
    """
    n, df = int(counts.sum()), len(counts) - 1 - fitted
    expected: Any = n / len(counts) if probabilities is None else n * probabilities
    terms = counts - expected
    terms *= terms
    terms /= expected
    statistic = float(terms.sum())
    p_far = float(special.chdtrc(df, statistic))
    if p_far < _FAR_TAIL:
        # With few cells one skewed count makes Pearson's tail too thin; with many sparse cells
        # the likelihood ratio's is. The larger of the two holds in both cases.
        ratio = 2 * float(special.kl_div(counts, expected).sum())
        p_far = max(p_far, min(_FAR_TAIL, float(special.chdtrc(df, ratio))))
    # Counts are whole, so a perfect fit has a real chance: widen by the rounding of each cell.
    inverse = 1 / np.asarray(expected)
    slack = float(inverse.mean() * len(counts) / 8 + inverse.max())
    p_close = float(special.chdtr(df, statistic + slack))
    worst = int(terms.argmax())
    worst_expected = expected if probabilities is None else expected[worst]
    return Fit(statistic, df, n, p_far, p_close, worst, float(counts[worst] / worst_expected))


def merge_sparse(counts: Array, probabilities: Floats) -> tuple[Array, Floats, NDArray[np.intp]]:
    """Join neighbouring cells until each expects enough; also gives each group's first cell."""
    starts, gathered = [0], 0.0
    for cell, expected in enumerate((probabilities * counts.sum()).tolist(), start=1):
        gathered += expected
        if gathered >= LEAST_EXPECTED:
            starts.append(cell)
            gathered = 0.0
    # What is left after the last full group joins it.
    starts = starts[:-1] or [0]
    first = np.array(starts, dtype=np.intp)
    return np.add.reduceat(counts, first), np.add.reduceat(probabilities, first), first
