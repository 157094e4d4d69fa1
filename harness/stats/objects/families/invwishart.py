"""The inverse Wishart distribution."""

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.matrices import LOST, ScaledMatrices, cholesky, diagonals
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class InverseWishart(ScaledMatrices):
    """Inverses of Wishart matrices. The inverse of the Cholesky factor has Bartlett's entries."""

    name = "invwishart"

    def overflow(self, tolerance: Tolerance) -> float:
        least = 1e8 * max(float(np.diag(self.scale).max()), 1.0) * tolerance.floats.tiny
        return float(stats.chi2.cdf(least, self.df - self.dim + 1))

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        dim, (rows, columns) = self.dim, self.below
        dfs = self.df - dim + 1 + np.arange(dim)
        entries = Marginal(stats.invgamma, (dfs[0] / 2, 0, np.diag(self.scale) / 2))
        yield Quantity("diagonal", lambda j: f"entry [{j},{j}]", diagonals(x), entries)

        factors = cholesky(self.whitened(x), 0.0)
        pivots = diagonals(factors)
        # A huge pivot swamps the rows after it.
        error = self.relative_error(tolerance, 1 / self.df)
        growth = np.cumprod(1 + pivots[:, :-1], axis=1) * error
        known = np.column_stack([np.ones(len(x), np.bool_), growth < LOST])
        pivots = np.where(known, pivots, np.nan)
        inverse = np.zeros_like(factors)
        for i in range(dim):
            row = np.eye(dim)[i] - np.einsum("nk,nkj->nj", factors[:, i, :i], inverse[:, :i])
            inverse[:, i] = row / np.sqrt(pivots[:, i, None])
        accuracy = self.accuracy(tolerance)
        yield Quantity.of_exact_map(
            "pivots",
            lambda j: f"the square of entry [{j},{j}] of the whitened Cholesky factor",
            pivots,
            Marginal(stats.invgamma, (dfs / 2, 0, 0.5), accuracy),
            filled=True,
        )
        yield Quantity.of_exact_map(
            "Cholesky factor",
            lambda j: f"entry [{rows[j]},{columns[j]}] of the inverse whitened Cholesky factor",
            inverse[:, rows, columns],
            Marginal(stats.norm, (), accuracy),
            filled=True,
        )
