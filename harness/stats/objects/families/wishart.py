"""The Wishart distribution."""

import math
from functools import cached_property

import numpy as np
from scipy import special, stats

from rngharness.core.arrays import Array
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.marginals import Interpolated, Marginal
from rngharness.stats.objects.matrices import LOST, ScaledMatrices, cholesky, diagonals
from rngharness.stats.objects.tolerance import Tolerance

# Beyond this the determinant says what the trace does, and its CDF has too few digits.
_MOST_DF = 1e6


@OBJECT_DISTRIBUTIONS.register
class Wishart(ScaledMatrices):
    """Scatter matrices of normal vectors. The exact map is Bartlett's decomposition."""

    name = "wishart"

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        df, dim, (rows, columns) = self.df, self.dim, self.below
        entries = Marginal(stats.chi2, (df, 0, np.diag(self.scale)))
        yield Quantity("diagonal", lambda j: f"entry [{j},{j}]", diagonals(x), entries)
        whitened, accuracy = self.whitened(x), self.accuracy(tolerance)
        trace = Marginal(stats.chi2, (df * dim,), accuracy)
        yield Quantity.single("the trace (whitened)", diagonals(whitened).sum(axis=1), trace)
        dfs = df - np.arange(dim)
        if dim > 1 and 1 <= dfs[-1] <= _MOST_DF:
            sign, logarithm = np.linalg.slogdet(whitened)
            ratio = sign * np.exp(logarithm - np.log(dfs).sum())
            marginal = Marginal(self._determinant, (), 1e-6 + accuracy)
            yield Quantity.single("the determinant (over its mean)", ratio, marginal)
        factors = cholesky(whitened, df * self.relative_error(tolerance, df) / LOST)
        yield Quantity.of_exact_map(
            "pivots",
            lambda j: f"the square of entry [{j},{j}] of the whitened Cholesky factor",
            diagonals(factors),
            Marginal(stats.chi2, (dfs,), accuracy),
            filled=True,
        )
        yield Quantity.of_exact_map(
            "Cholesky factor",
            lambda j: f"entry [{rows[j]},{columns[j]}] of the whitened Cholesky factor",
            factors[:, rows, columns],
            Marginal(stats.norm, (), accuracy),
            filled=True,
        )

    @cached_property
    def _determinant(self) -> Interpolated:
        """A product of gammas over their means. Its logarithm's CDF is by Gil-Pelaez inversion."""
        shapes = (self.df - np.arange(self.dim)) / 2
        mean = (special.digamma(shapes) - np.log(shapes)).sum()
        deviation = math.sqrt(special.polygamma(1, shapes).sum())
        logs = np.linspace(mean - 9 * deviation - 25 / shapes[-1], mean + 9 * deviation, 2001)
        step = math.pi / (logs[-1] - logs[0])
        t = step * (np.arange(1000) + 0.5)
        terms = special.loggamma(shapes[:, None] + 1j * t) - special.gammaln(shapes)[:, None]
        exponent = terms.sum(axis=0) - 1j * t * (np.log(shapes).sum() + logs[:, None])
        return Interpolated(np.exp(logs), 0.5 - step / math.pi * (np.exp(exponent).imag / t).sum(1))
