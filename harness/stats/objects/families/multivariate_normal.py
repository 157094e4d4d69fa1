"""The multivariate normal distribution."""

import math
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array, Floats
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.ellipsoids import Elliptical
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.spheres import lengths
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class MultivariateNormal(Elliptical):
    """Normal vectors, whose covariance may be singular. The exact map is whitening."""

    name = "multivariate_normal"

    def __init__(self, mean: Any = None, cov: Any = 1.0, allow_singular: bool = True) -> None:
        super().__init__(("mean", "cov"), mean, cov)

    def marginal(self, centre: Any, scale: Any) -> Marginal:
        return Marginal(stats.norm, (centre, scale))

    def reach(self, whitened: Floats) -> tuple[Any, float]:
        return 12.0, 0.0

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from self.entries_and_pairs(x, independent=self.diagonal)
        axes, z = self.axes(tolerance), self.whitened(x, tolerance)
        rank = z.shape[1]
        radius = Marginal(stats.chi, (rank,), np.max(axes.accuracy) * math.sqrt(4 * rank))
        yield Quantity.single("the Mahalanobis distance", lengths(z), radius)
        if not self.diagonal:
            standard = Marginal(stats.norm, (), axes.accuracy)
            yield Quantity.of_exact_map("whitened", axes.name, z, standard)
