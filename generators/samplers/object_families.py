"""The parameters, checks and distribution that every method for one family of objects shares."""

from typing import Any, ClassVar

import numpy as np

from rngharness.core.checks import require, whole
from rngharness.generators.samplers.families import FamilySampler, shape
from rngharness.stats.objects.base import MOST_NUMBERS, bounded_shape
from rngharness.stats.objects.parameters import covariance, vector

# Among more, one uniform cannot choose evenly.
_MOST_ITEMS = 2**36
# How far rounding may put an eigenvalue of a singular correlation matrix below 0.
_NEGATIVE_BY_ROUNDING = 1e-12


class PermutationSampler(FamilySampler):
    """The items 0 to n - 1 in a random order."""

    example: ClassVar = {"n": 52}
    dtype = np.int64

    def __init__(self, n: int) -> None:
        self.n = whole("n", n, 1, MOST_NUMBERS)
        self.variate_shape = bounded_shape(self.n)
        self.law = f"permutation(n={self.n})"
        self.prepare()


class SubsetSampler(FamilySampler):
    """k of the items 0 to n - 1."""

    example: ClassVar = {"n": 49, "k": 6}
    dtype = np.int64
    # Whether the order within a draw is random too.
    ordered: ClassVar[bool] = False

    def __init__(self, n: int, k: int) -> None:
        self.n = whole("n", n, 1, _MOST_ITEMS)
        self.k = whole("k", k, 1, self.n)
        self.variate_shape = bounded_shape(self.k)
        self.law = f"subset(n={self.n}, k={self.k}{', ordered=True' if self.ordered else ''})"
        self.prepare()


class MultivariateNormalSampler(FamilySampler):
    """`cov` is a matrix, its diagonal, or one number for the whole diagonal, as in SciPy."""

    family = "multivariate_normal"
    example: ClassVar = {"mean": [1, 0, -1], "cov": [[4, 2, -1], [2, 2, 0], [-1, 0, 1]]}

    def __init__(self, mean: Any = None, cov: Any = 1.0) -> None:
        given = None if mean is None else vector("mean", mean)
        self.cov = covariance("cov", cov, None if given is None else len(given))
        self.mean = np.zeros(len(self.cov)) if given is None else given
        self.variate_shape = bounded_shape(len(self.mean))
        self.scales = np.sqrt(np.diag(self.cov))
        require(self.scales.any(), "cov is all zeros, so nothing is random")
        require(self.scales.max() <= 1e150, "a variance above 1e300 could overflow")
        units = np.where(self.scales > 0, self.scales, self.scales.max())
        self.correlation = self.cov / units / units[:, None]
        least, greatest = np.linalg.eigvalsh(self.correlation)[[0, -1]]
        require(least >= -_NEGATIVE_BY_ROUNDING * greatest, "cov is not positive semidefinite")
        self.prepare()


class DirichletSampler(FamilySampler):
    family = "dirichlet"
    example: ClassVar = {"alpha": [0.5, 2, 3]}

    def __init__(self, alpha: Any) -> None:
        self.alpha = np.array([shape("each alpha", a) for a in vector("alpha", alpha).tolist()])
        require(len(self.alpha) > 1, "alpha needs at least two numbers")
        self.variate_shape = bounded_shape(len(self.alpha))
        self.prepare()


class UniformDirectionSampler(FamilySampler):
    """A unit vector in `dim` dimensions."""

    family = "uniform_direction"
    example: ClassVar = {"dim": 3}

    def __init__(self, dim: int) -> None:
        self.dim = whole("dim", dim, 1, MOST_NUMBERS)
        self.variate_shape = bounded_shape(self.dim)
        self.prepare()
