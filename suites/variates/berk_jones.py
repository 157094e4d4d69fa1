"""A fit of the whole CDF that weighs the tails as heavily as the middle."""

import numpy as np
from scipy import special

from rngharness.contracts.test import register_test
from rngharness.core.results.model import Measurements
from rngharness.stats.fits import Counts, worst_window
from rngharness.suites.variates.base import CountingTest

# Evenly spaced in log odds, out to tails of 1e-4; `far_tails` goes on from there.
_LEVELS = special.expit(np.linspace(-9.2, 9.2, 93))


@register_test
class BerkJones(CountingTest):
    """A tail-weighted fit: the least likely count of draws beyond any of 93 quantiles.

    The Berk-Jones statistic on a fixed grid. Its p-value is the exact binomial one of the worst
    tail, with a Bonferroni correction.

    References
    ----------
    Berk, R. H. and Jones, D. H. (1979). Goodness-of-fit test statistics that dominate the
        Kolmogorov statistics. Zeitschrift für Wahrscheinlichkeitstheorie und verwandte Gebiete
        47(1), 47-59.
    """

    name = "berk_jones"

    def judge(self, before: Counts) -> Measurements:
        after = self.cells.boundary(_LEVELS)
        # A quantile that falls in a heavy cell has a boundary of interest on each side.
        heavy = self.cells.mass[after - 1] > np.minimum(_LEVELS, 1 - _LEVELS) / 4
        cuts = np.union1d(after, after[heavy] - 1)
        lower = self.cells.cumulative[cuts] <= 0.5
        starts, stops = np.where(lower, 0, cuts), np.where(lower, cuts, len(self.cells))
        yield self.counted("worst tail", worst_window(self.cells, before, starts, stops))
