"""The multinomial distribution."""

from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require, whole
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS
from rngharness.stats.objects.counts import Counts
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.parameters import ROUNDING, vector


@OBJECT_DISTRIBUTIONS.register
class Multinomial(Counts):
    """How n trials fall into categories. Given those before, each count is binomial."""

    name = "multinomial"

    def __init__(self, n: int, p: Any) -> None:
        self.total = whole("n", n, 1, 2**50)
        given = vector("p", p)
        require(given.min() >= -ROUNDING, "a probability cannot be negative")
        require(abs(given.sum() - 1) <= 10 * ROUNDING, f"p must sum to 1, not {given.sum():.9g}")
        self.p = np.maximum(given, 0) / np.maximum(given, 0).sum()
        self.set_shape(len(self.p))
        self.most = np.where(self.p > 0, float(self.total), 0.0)
        self._of_rest = self.p / np.maximum(np.cumsum(self.p[::-1])[::-1], 1e-300)
        # Samplers differ in where they put what the probabilities lack of 1.
        slip = abs(given.sum() - 1) + 1e-15
        deviations = np.sqrt(self.total * self.p * (1 - self.p))
        accuracy = np.minimum(slip * self.total / np.maximum(deviations, 1), 1)
        self.entries = Marginal(stats.binom, (self.total, self.p), accuracy)

    def cdf_in_turn(self, count: Floats, left: Floats, column: Array) -> Floats:
        return np.asarray(stats.binom.cdf(count, left, self._of_rest[column]))
