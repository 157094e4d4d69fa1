"""The multivariate hypergeometric distribution."""

from typing import Any

import numpy as np

from rngharness.core.arrays import Array, Floats
from rngharness.core.checks import require, whole
from rngharness.stats.objects.base import OBJECT_DISTRIBUTIONS
from rngharness.stats.objects.counts import Counts, Hypergeometric
from rngharness.stats.objects.marginals import Marginal
from rngharness.stats.objects.parameters import vector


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
        parameters = self._urn, self._urn.sum() - self._urn, self.total
        self.entries = Marginal(Hypergeometric, parameters, Hypergeometric.accuracy(self.total))

    def cdf_in_turn(self, count: Floats, left: Floats, column: Array) -> Floats:
        return Hypergeometric.cdf(count, self._urn[column], self._later[column], left)
