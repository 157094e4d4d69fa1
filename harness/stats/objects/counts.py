"""Vectors of counts with a fixed total, and Rosenblatt's transform of them."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.objects.base import ObjectDistribution, Observations, Quantity, Violation
from rngharness.stats.objects.marginals import UNIFORM, Marginal
from rngharness.stats.objects.tolerance import Tolerance

# Above this standard deviation the hypergeometric CDF is Edgeworth's series, this accurate.
_WIDEST_SUMMED = 100.0
_EDGEWORTH_ACCURACY = 2e-5


class Counts(ObjectDistribution):
    discrete = True
    total: int
    # For each category: its greatest count, and the distribution of its count.
    most: Floats
    entries: Marginal

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        def out_of_range(draws: Array) -> Any:
            return (draws < 0) | (draws > self.most) | (draws != np.floor(draws))

        def describe(draw: Array) -> str:
            j = int(out_of_range(draw.ravel()).argmax())
            return (
                f"has {draw.ravel()[j]} as entry {j}, which must be a whole number from 0 to "
                f"{self.most[j]:.0f}"
            )

        yield Violation("impossible count", out_of_range(x).any(axis=1), describe)
        wrong = x.sum(axis=1) != self.total
        yield Violation("wrong total", wrong, lambda one: f"sums to {one.sum()}, not {self.total}")

    @abstractmethod
    def cdf_in_turn(self, count: Floats, left: Floats, column: Array) -> Floats:
        """The CDF of the count in `column`, given how many the earlier ones `left`."""

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield Quantity("entries", "entry {}".format, x, self.entries)
        columns = np.flatnonzero(self.most)[:-1]
        if not len(columns):
            return
        counts = x[:, columns]
        left = self.total - np.cumsum(counts, axis=1) + counts
        below, up_to = _steps(self.cdf_in_turn, counts, left, columns)
        yield Quantity.of_exact_map(
            "counts in turn",
            lambda j: f"the percentile of entry {columns[j]} (given those before)",
            below + fill_in.random(counts.shape) * (up_to - below),
            replace(UNIFORM, accuracy=np.max(self.entries.accuracy)),
            filled=True,
        )


def _steps(cdf: Any, counts: Floats, left: Floats, columns: Array) -> tuple[Floats, Floats]:
    """The CDF just below and at each count, from a table where that takes fewer evaluations."""
    if len(counts):
        least_count, least_left = counts.min(axis=0) - 1, left.min(axis=0)
        widths = counts.max(axis=0) - least_count + 1
        sizes = widths * (left.max(axis=0) - least_left + 1)
        if sizes.sum() < counts.size:
            starts = np.cumsum(sizes) - sizes
            owner = np.repeat(np.arange(len(columns)), sizes.astype(np.intp))
            rows, places = np.divmod(np.arange(len(owner)) - starts[owner], widths[owner])
            table = cdf(least_count[owner] + places, least_left[owner] + rows, columns[owner])
            index = (starts + (left - least_left) * widths + counts - least_count).astype(np.intp)
            return table[index - 1], table[index]
    return cdf(counts - 1, left, columns), cdf(counts, left, columns)


class Hypergeometric:
    """The number of good items among those drawn. SciPy's takes up to a millisecond a value."""

    @staticmethod
    def support(good: Any, bad: Any, drawn: Any) -> tuple[Any, Any]:
        return np.maximum(drawn - bad, 0), np.minimum(good, drawn)

    @staticmethod
    def stats(good: Any, bad: Any, drawn: Any) -> tuple[Any, Any]:
        size = good + bad
        mean = drawn * good / size
        return mean, mean * bad / size * (size - drawn) / np.maximum(size - 1, 1)

    @staticmethod
    def accuracy(drawn: int) -> float:
        return _EDGEWORTH_ACCURACY if drawn > _WIDEST_SUMMED**2 else 1e-13

    @classmethod
    def cdf(cls, count: Any, good: Any, bad: Any, drawn: Any) -> Floats:
        shaped = np.broadcast_arrays(np.floor(count), good, bad, drawn)
        count, good, bad, drawn = (np.array(part, np.float64).ravel() for part in shaped)
        size = good + bad
        mean, variance = cls.stats(good, bad, drawn)
        with np.errstate(all="ignore"):
            z = (count + 0.5 - mean) / np.sqrt(variance)
            skew = (bad - good) * (size - 2 * drawn) / (size * (size - 2) * np.sqrt(variance))
            series = special.ndtr(z) - skew / 6 * (z * z - 1) * np.exp(-z * z / 2) / math.tau**0.5
        values: Floats = np.clip(series, 0, 1)
        _sum_narrow(count, good, bad, drawn, variance, values)
        return values.reshape(shaped[0].shape)


@kernel
def _sum_narrow(counts: Any, goods: Any, bads: Any, draws: Any, variances: Any, out: Any) -> None:
    """Sums outward from the mode by the ratios of terms, and so needs no factorials."""
    for i in range(len(counts)):
        if variances[i] > _WIDEST_SUMMED**2:
            continue
        count, good, bad, drawn = counts[i], goods[i], bads[i], draws[i]
        mode = float(math.floor((drawn + 1) * (good + 1) / (good + bad + 2)))
        total, below = 1.0, 1.0 * (mode <= count)
        k, term = mode, 1.0
        while term > 1e-20:
            term *= (good - k) * (drawn - k) / ((k + 1) * (bad - drawn + k + 1))
            k += 1
            total += term
            below += term * (k <= count)
        k, term = mode, 1.0
        while term > 1e-20:
            term *= k * (bad - drawn + k) / ((good - k + 1) * (drawn - k + 1))
            k -= 1
            total += term
            below += term * (k <= count)
        out[i] = below / total
