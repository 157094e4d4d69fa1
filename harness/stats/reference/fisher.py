"""Fisher's exact test of how often events happen in two samples."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array, Floats
from rngharness.stats.objects.scores import binomial_deviances
from rngharness.stats.pvalues import least_of


@dataclass(frozen=True)
class Tally:
    """How many of `n` draws surely gave each event, and how many possibly did."""

    sure: Array
    possible: Array
    n: int

    @classmethod
    def within(cls, counts: Array, doubt: Any, n: int) -> "Tally":
        return cls(np.maximum(counts - doubt, 0), np.minimum(counts + doubt, n), n)


@dataclass(frozen=True)
class Difference:
    """The event that differs most, by its place in the flattened tallies."""

    index: int
    # How often it happened in the sampler's draws and in the reference's, doubts resolved.
    counts: tuple[int, int]
    sizes: tuple[int, int]
    # Allowing for the number of events, and for both directions.
    p_value: float

    @property
    def shares(self) -> tuple[float, float]:
        return self.counts[0] / self.sizes[0], self.counts[1] / self.sizes[1]

    def complement(self) -> "Difference":
        (ours, theirs), (n, m) = self.counts, self.sizes
        return replace(self, counts=(n - ours, m - theirs))


def greatest_difference(subject: Tally, reference: Tally) -> Difference:
    """Each doubt is resolved so as to bring the two samples closer."""
    too_many, too_few = _most_frequent(subject, reference), _most_frequent(reference, subject)
    more, fewer = (subject, reference) if too_many >= too_few else (reference, subject)
    index = max(too_many, too_few)[1]
    high, low = int(more.sure.flat[index]), int(fewer.possible.flat[index])
    p_value = least_of(2 * excess_p(high, more.n, low, fewer.n), subject.sure.size)
    counts = (high, low) if more is subject else (low, high)
    return Difference(index, counts, (subject.n, reference.n), p_value)


def excess_p(count: int, n: int, other: int, other_n: int) -> float:
    """The one-sided p-value for `count` of `n` being more than `other` of `other_n`."""
    if count * other_n <= other * n:
        return 1.0
    return float(stats.hypergeom.sf(count - 1, n + other_n, count + other, n))


def _most_frequent(more: Tally, fewer: Tally) -> tuple[float, int]:
    """The event whose excess has the greatest likelihood ratio: its logarithm, and its index.

    Pearson's statistic would prefer one stray draw of a short sample to any real difference. It
    bounds the logarithm, though, and so spares most of them.
    """
    high, low = more.sure.ravel(), fewer.possible.ravel()
    pooled = (high + low) / (more.n + fewer.n)
    variance = np.maximum(pooled * (1 - pooled), 1e-300) * (1 / more.n + 1 / fewer.n)
    pearson = np.square(np.maximum(high / more.n - low / fewer.n, 0)) / variance
    if not pearson.any():
        return 0.0, int((high / more.n - low / fewer.n).argmax())

    def deviances(at: Any) -> Floats:
        ours = binomial_deviances(high[at], more.n, pooled[at])
        return ours + binomial_deviances(low[at], fewer.n, pooled[at])

    least = min(float(deviances(pearson.argmax())), pearson.max())
    rivals = np.flatnonzero((pearson >= least) & (pearson > 0))
    found = deviances(rivals)
    return float(found.max()), int(rivals[found.argmax()])
