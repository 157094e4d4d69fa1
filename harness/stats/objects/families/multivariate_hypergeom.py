"""The multivariate hypergeometric distribution."""

from dataclasses import replace
from typing import Any

import numpy as np

from rngharness.core.arrays import Array
from rngharness.core.checks import require, whole
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS, Observations, Quantity
from rngharness.stats.objects.counts import Counts, Hypergeometric
from rngharness.stats.objects.marginals import UNIFORM, Marginal
from rngharness.stats.objects.parameters import vector
from rngharness.stats.objects.tolerance import Tolerance


@OBJECT_DISTRIBUTIONS.register
class MultivariateHypergeometric(Counts):
    """How many of each kind are among n drawn from an urn that holds m of each.

    Given those before, each count is hypergeometric.
    """

    name = "multivariate_hypergeom"

    def __init__(self, m: Any, n: int) -> None:
        self._urn = vector("m", m)
        counts = (self._urn >= 0) & (self._urn == np.floor(self._urn))
        require(counts.all() and 0 < self._urn.sum() <= 2**50, "m must be counts, not all 0")
        self.total = whole("n", n, 1, int(self._urn.sum()))
        self.set_shape(len(self._urn))
        self.most = np.minimum(self._urn, self.total)
        self._later = self._urn.sum() - np.cumsum(self._urn)

    def observe(self, x: Array, tolerance: Tolerance, fill_in: np.random.Generator) -> Observations:
        urn, later = self._urn, self._later
        accuracy = Hypergeometric.accuracy(self.total)
        entries = Marginal(Hypergeometric, (urn, urn.sum() - urn, self.total), accuracy)
        yield Quantity("entries", "entry {}".format, x, entries)
        yield from self.in_turn(
            x,
            lambda count, left, j: Hypergeometric.cdf(count, urn[j], later[j], left),
            replace(UNIFORM, accuracy=accuracy),
            fill_in,
        )
