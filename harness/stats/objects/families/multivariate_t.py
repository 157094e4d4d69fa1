"""The multivariate t distribution."""

import math
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import positive
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.ellipsoids import Elliptical
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.spheres import lengths
from rngharness.stats.objects.tolerance import Tolerance

_FURTHEST = 1e4


@OBJECT_DISTRIBUTIONS.register
class MultivariateT(Elliptical):
    """Normal vectors over one chi variable. Given those before, a whitened entry is Student's t."""

    name = "multivariate_t"

    def __init__(
        self, loc: Any = None, shape: Any = 1.0, df: float = 1.0, allow_singular: bool = True
    ) -> None:
        super().__init__(("loc", "shape"), loc, shape)
        # By 10^15 degrees of freedom it is the normal distribution, to within rounding.
        self.df = min(positive("df", 1e15 if df == math.inf else df), 1e15)

    def marginal(self, centre: Any, scale: Any) -> Marginal:
        return Marginal(stats.t, (self.df, centre, scale))

    def overflow(self, tolerance: Tolerance) -> float:
        # The chi-square underflows, or a sum of squares overflows.
        least = 1e4 * self.numbers * max(self.df, 1) * tolerance.floats.tiny
        return float(stats.chi2.cdf(least, self.df))

    def reach(self, whitened: Floats) -> tuple[Any, float]:
        df = self.df + whitened.shape[1]
        far = min(float(stats.t.isf(1e-18, df)), _FURTHEST)
        scale = np.sqrt((self.df + np.square(lengths(whitened))) / df)
        return far * scale[:, None], 2 * float(stats.t.sf(far, df))

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        yield from self.entries_and_pairs(x)
        axes, z = self.axes(tolerance), self.whitened(x, tolerance)
        rank = z.shape[1]
        squares = np.cumsum(np.square(z), axis=1)
        accuracy = np.max(axes.accuracy) * math.sqrt(4 * rank)
        # SciPy's F distribution loses digits as df grows, where it nears the chi-square.
        near_normal = self.df > 1e9
        marginal = Marginal(stats.f, (rank, self.df, 0, rank), accuracy + 1e-16 * self.df)
        if near_normal:
            marginal = Marginal(stats.chi2, (rank,), accuracy + rank / self.df)
        yield Quantity.single("the squared Mahalanobis distance", squares[:, -1], marginal)
        dfs = self.df + np.arange(rank)
        earlier = np.column_stack([np.zeros(len(x)), squares[:, :-1]])
        yield Quantity.of_exact_map(
            "whitened",
            axes.name,
            z / np.sqrt((self.df + earlier) / dfs),
            Marginal(stats.t, (dfs,), accuracy),
        )
