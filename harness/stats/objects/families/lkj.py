"""The distribution of Lewandowski, Kurowicka and Joe."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import positive, whole
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity, Violation
from rngharness.stats.objects.marginals import symmetric_beta
from rngharness.stats.objects.matrices import LOST, PositiveMatrices, cholesky, diagonals
from rngharness.stats.objects.tolerance import Tolerance
from rngharness.stats.precision import Precision


@OBJECT_DISTRIBUTIONS.register
class LKJ(PositiveMatrices):
    """Correlation matrices with density proportional to the determinant to the power eta - 1.

    The partial correlations of a C-vine are independent betas. Draws may be Cholesky factors.
    """

    name = "lkj"
    _factors: bool | None = None

    def __init__(self, dim: int, eta: float = 1.0) -> None:
        self.dim, self.eta = whole("dim", dim, 2), positive("eta", eta)
        self.set_shape(self.dim, self.dim)

    def read(self, given: Array) -> Array:
        x = super().read(given)
        if self._factors is None:
            self._factors = bool(np.tril(x, -1).any() and not np.triu(x, 1).any())
            if self._factors:
                self.notes = ["The draws are lower triangular, and were read as Cholesky factors."]
        return x @ x.swapaxes(1, 2) if self._factors else x

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        def describe(draw: Array) -> str:
            diagonal = np.diag(self.read(draw[None])[0])
            return f"has {diagonal[np.abs(diagonal - 1).argmax()]:.9g} on its diagonal, not 1"

        yield from super().violations(x, self._of_products(tolerance))
        limit = self._of_products(tolerance).support_error(1.0, 1.0)
        yield Violation("diagonal", np.abs(diagonals(x) - 1).max(axis=1) > limit, describe)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        rows, columns = np.tril_indices(self.dim, -1)
        entries = symmetric_beta(self.eta - 1 + self.dim / 2)
        below = x[:, rows, columns]
        yield Quantity("entries", lambda j: f"entry [{rows[j]},{columns[j]}]", below, entries)
        least = min(tolerance.error(0.5, 1.0) / LOST, 0.5)
        factors = np.tril(cholesky(x, least), -1)
        squares = np.square(factors[:, :, :-1])
        taken = np.concatenate([np.zeros((len(x), self.dim, 1)), squares.cumsum(axis=2)], axis=2)
        left = 1 - taken[:, rows, columns]

        def name(j: int) -> str:
            given = f" (given the variables before {columns[j]})" if columns[j] else ""
            return f"the partial correlation of variables {columns[j]} and {rows[j]}{given}"

        yield Quantity.of_exact_map(
            "partial correlations",
            name,
            np.where(left > least, factors[:, rows, columns] / np.sqrt(left), np.nan),
            symmetric_beta(self.eta + (self.dim - 2 - columns) / 2),
            filled=True,
        )

    def _of_products(self, tolerance: Tolerance) -> Tolerance:
        """Multiplying rounded factors adds up their errors."""
        if not self._factors or tolerance.rounding is None:
            return tolerance
        lost = math.ceil(math.log10(2 * math.sqrt(self.dim)))
        return replace(tolerance, rounding=Precision(tolerance.rounding.digits - lost))
