"""The Dirichlet distribution."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import special, stats

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require
from rngharness.stats.distributions.repairs import narrow_beta
from rngharness.stats.objects.base import (
    OBJECT_DISTRIBUTIONS,
    ObjectDistribution,
    Observations,
    Quantity,
    Violation,
)
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.matrices import LOST
from rngharness.stats.objects.parameters import vector
from rngharness.stats.objects.tolerance import Tolerance

_WIDEST_BLUR = 1e-4
# Beyond these shapes the normal limit is more accurate than SciPy's incomplete beta function.
_NEARLY_NORMAL = 1e10


class _Beta:
    """SciPy's beta distribution, but right where both shapes are huge."""

    support = staticmethod(stats.beta.support)

    def cdf(self, x: Floats, a: Any, b: Any) -> Floats:
        narrow = np.minimum(a, b) > _NEARLY_NORMAL
        usual = stats.beta.cdf(x, np.where(narrow, 1, a), b)
        return np.asarray(np.where(narrow, narrow_beta(a, b, x), usual))

    def ppf(self, levels: Floats, a: Any, b: Any) -> Floats:
        narrow, (mean, variance) = np.minimum(a, b) > _NEARLY_NORMAL, self.stats(a, b)
        usual = stats.beta.ppf(levels, np.where(narrow, 1, a), b)
        return np.asarray(np.where(narrow, mean + np.sqrt(variance) * special.ndtri(levels), usual))

    def stats(self, a: Any, b: Any) -> Any:
        return stats.beta.stats(a, b)


@OBJECT_DISTRIBUTIONS.register
class Dirichlet(ObjectDistribution):
    """Shares that sum to 1. The exact map is stick breaking, which gives independent betas."""

    name = "dirichlet"

    def __init__(self, alpha: Any) -> None:
        self.alpha = vector("alpha", alpha)
        require(len(self.alpha) > 1, "alpha needs at least two numbers")
        require(self.alpha.min() > 0, "each alpha must be above 0")
        self.set_shape(len(self.alpha))
        self._later = np.cumsum(self.alpha[:0:-1])[::-1]
        self._others = np.append(self._later, 0) + np.append(0, np.cumsum(self.alpha[:-1]))

    def violations(self, x: Array, tolerance: Tolerance) -> Iterator[Violation]:
        error = tolerance.support_error(x, 1.0)
        # The last share may be what the others leave, with all their errors.
        slack = np.broadcast_to(error, x.shape).sum(axis=1)
        negative = x.min(axis=1) < -slack
        yield Violation("negative", negative, lambda draw: f"holds {draw.min():.3g}, below 0")
        wrong = np.abs(x.sum(axis=1) - 1) > slack
        yield Violation("wrong total", wrong, lambda draw: f"sums to {draw.sum():.9g}, not 1")

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        # With tiny shapes, only the few shares that are clear of 0 and 1 tell one from another.
        blur = min(10 * float(tolerance.error(0.0, 1.0)), _WIDEST_BLUR)
        entries = Marginal(_Beta(), (self.alpha, self._others), resolved=(blur, 1 - blur))
        yield Quantity("entries", "entry {}".format, x, entries)
        left = np.cumsum(x[:, ::-1], axis=1)[:, :0:-1]
        known = left > min(tolerance.error(0.0, 1.0) / LOST, 0.5)
        yield Quantity.of_exact_map(
            "stick breaking",
            lambda j: f"entry {j} (as a share of what those before it leave)",
            np.where(known, x[:, :-1] / left, np.nan),
            Marginal(_Beta(), (self.alpha[:-1], self._later)),
            filled=True,
        )
