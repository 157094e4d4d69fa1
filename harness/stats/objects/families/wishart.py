"""The Wishart distribution and its inverse."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import finite, require
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.marginals import Interpolated, Marginal
from rngharness.stats.objects.matrices import LOST, PositiveMatrices, cholesky, diagonals
from rngharness.stats.objects.parameters import condition, covariance, whitener
from rngharness.stats.objects.tolerance import Tolerance

# Beyond this the determinant says what the trace does, and its CDF has too few digits.
_MOST_DF = 1e6


class ScaledMatrices(PositiveMatrices):
    """The parameters that the Wishart distribution and its inverse share."""

    def __init__(self, df: float, scale: Any = 1.0) -> None:
        self.scale = covariance("scale", scale)
        self.dim = len(self.scale)
        self.set_shape(self.dim, self.dim)
        self.df = finite("df", df)
        require(self.df > self.dim - 1, f"df must be more than {self.dim - 1}, not {df}")
        self._whitener = whitener("scale", self.scale)
        self._condition = condition(self.scale)
        self._below = np.tril_indices(self.dim, -1)

    def whitened(self, x: Array) -> Floats:
        return np.asarray(self._whitener @ x @ self._whitener.T)

    def relative_error(self, tolerance: Tolerance, factor: float) -> float:
        """The error of a whitened entry, where a draw is about `factor` times the scale."""
        typical = factor * float(np.diag(self.scale).min())
        return float(tolerance.error(typical, typical)) / typical * self._condition

    def accuracy(self, tolerance: Tolerance) -> float:
        """What the rounding of the scale, in the sampler's set-up, may do to a whitened CDF."""
        return tolerance.working_eps * self._condition * math.sqrt(self.df * self.dim)

    def bartlett(
        self, pivots: Floats, marginal: Marginal, factors: Floats, called: str
    ) -> Observations:
        """The exact map: `pivots` that follow `marginal`, and normals below the diagonal."""
        rows, columns = self._below
        yield Quantity.of_exact_map(
            "pivots",
            lambda j: f"the square of entry [{j},{j}] of the whitened Cholesky factor",
            pivots,
            marginal,
            filled=True,
        )
        yield Quantity.of_exact_map(
            "Cholesky factor",
            lambda j: f"entry [{rows[j]},{columns[j]}] of the {called} Cholesky factor",
            factors[:, rows, columns],
            Marginal(stats.norm, (), marginal.accuracy),
            filled=True,
        )


@OBJECT_DISTRIBUTIONS.register
class Wishart(ScaledMatrices):
    """Scatter matrices of normal vectors. The exact map is Bartlett's decomposition."""

    name = "wishart"

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        df, dim = self.df, self.dim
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
        marginal = Marginal(stats.chi2, (dfs,), accuracy)
        yield from self.bartlett(diagonals(factors), marginal, factors, "whitened")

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


@OBJECT_DISTRIBUTIONS.register
class InverseWishart(ScaledMatrices):
    """Inverses of Wishart matrices. The inverse of the Cholesky factor has Bartlett's entries."""

    name = "invwishart"

    def overflow(self, tolerance: Tolerance) -> float:
        least = 1e8 * max(float(np.diag(self.scale).max()), 1.0) * tolerance.floats.tiny
        return float(stats.chi2.cdf(least, self.df - self.dim + 1))

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        dim = self.dim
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
        marginal = Marginal(stats.invgamma, (dfs / 2, 0, 0.5), self.accuracy(tolerance))
        yield from self.bartlett(pivots, marginal, inverse, "inverse whitened")
