"""The matrix normal distribution."""

import math
from typing import Any

import numpy as np
from scipy import stats

from rngharness.core.arrays import Array
from rngharness.core.checks import require
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    ObjectDistribution,
    Observations,
    Quantity,
    entry_name,
    flat,
)
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.parameters import array_of, condition, covariance, whitener
from rngharness.stats.objects.spheres import lengths
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class MatrixNormal(ObjectDistribution):
    """Normal matrices with a covariance among rows and one among columns, whitened on each side."""

    name = "matrix_normal"

    def __init__(self, mean: Any = None, rowcov: Any = 1.0, colcov: Any = 1.0) -> None:
        given = None if mean is None else array_of("mean", mean, 2)
        require(given is None or given.ndim == 2, "mean must be a matrix")
        rows, columns = (None, None) if given is None else given.shape
        sides = covariance("rowcov", rowcov, rows), covariance("colcov", colcov, columns)
        self.set_shape(*map(len, sides))
        self._mean = np.zeros(self.shape) if given is None else given
        self._left, self._right = whitener("rowcov", sides[0]), whitener("colcov", sides[1]).T
        self._scales = np.sqrt(np.outer(*map(np.diag, sides)))
        self._condition = sum(map(condition, sides))

    def magnitude(self, x: Array) -> Any:
        furthest = flat(np.abs((x - self._mean) / self._scales)).max(axis=1)
        return np.abs(self._mean) + self._scales * furthest[:, None, None]

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        entries = Marginal(stats.norm, (self._mean.ravel(), self._scales.ravel()))
        yield Quantity("entries", lambda j: entry_name(j, self.shape), flat(x), entries)
        z = flat(self._left @ (x - self._mean) @ self._right)
        accuracy = tolerance.working_eps * self._condition
        radius = Marginal(stats.chi, (self.numbers,), accuracy * math.sqrt(self.numbers))
        yield Quantity.single("the Mahalanobis distance", lengths(z), radius)
        yield Quantity.of_exact_map(
            "whitened",
            lambda j: f"{entry_name(j, self.shape)} (standardised, given those before)",
            z,
            Marginal(stats.norm, (), accuracy),
        )
