"""Symmetric, positive semidefinite matrices: their check and their Cholesky factors."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.jit import kernel
from rngharness.stats.objects.base import ObjectDistribution, Violation, flat
from rngharness.stats.objects.tolerance import Tolerance

# A pivot is lost once its error may be this part of it.
LOST = 1e-2


class PositiveMatrices(ObjectDistribution):
    def magnitude(self, x: Array) -> Any:
        scales = np.sqrt(np.abs(diagonals(x)))
        return scales[:, :, None] * scales[:, None, :]

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        error = tolerance.support_error(x, self.magnitude(x))
        lopsided = flat(np.abs(x - x.swapaxes(1, 2)) > 2 * error).any(axis=1)
        yield Violation("not symmetric", lopsided, self._lopsided)
        # Enough is added to the diagonal to dominate any such errors (Gershgorin).
        scales = np.sqrt(np.abs(diagonals(x)) + diagonals(error))
        lifted = x / scales[:, :, None] / scales[:, None, :]
        index = np.arange(x.shape[1])
        lifted[:, index, index] += 2 * (error / scales[:, None, :]).sum(axis=2) / scales
        indefinite = ~(diagonals(cholesky(lifted, 0.0)) > 0).all(axis=1)
        yield Violation("not positive definite", indefinite & ~lopsided, self._indefinite)

    def _lopsided(self, draw: Array) -> str:
        matrix = draw.reshape(self.shape)
        i, j = np.unravel_index(np.abs(matrix - matrix.T).argmax(), self.shape)
        return (
            f"is not symmetric, as entry [{i},{j}] is {matrix[i, j]:.9g} and entry [{j},{i}] is "
            f"{matrix[j, i]:.9g}"
        )

    def _indefinite(self, draw: Array) -> str:
        least = np.linalg.eigvalsh(self.read(draw[None])[0])[0]
        return f"is not positive definite, as it has the eigenvalue {least:.3g}"


def diagonals(x: Array) -> Array:
    return np.diagonal(x, axis1=1, axis2=2)


def cholesky(x: Array, least_pivot: float) -> Floats:
    """Lower factors, with the pivots in place of their roots. After too small a pivot, NaN."""
    factors = np.array(x, np.float64, order="C")
    _cholesky(factors, least_pivot)
    return factors


@kernel
def _cholesky(matrices: Any, least_pivot: float) -> None:
    size = matrices.shape[1]
    for draw in range(len(matrices)):
        for j in range(size):
            root = 1.0
            for i in range(j, size):
                rest = matrices[draw, i, j]
                for k in range(j):
                    rest -= matrices[draw, i, k] * matrices[draw, j, k]
                matrices[draw, j, i] = 0.0
                matrices[draw, i, j] = rest / root
                if i == j:
                    root = math.sqrt(rest) if rest > least_pivot else math.nan
