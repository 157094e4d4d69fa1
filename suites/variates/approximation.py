"""An approximate sampler's error: how large it is, and how many draws it takes to show."""

import math
from collections.abc import Iterator

import numpy as np

from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.defaults import DEFAULT_ALPHA
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import fits
from rngharness.stats.kolmogorov import ks_tails
from rngharness.suites.variates import figures
from rngharness.suites.variates.base import CountingTest

_LABEL = "CDF error against the declared bound"
# About the p-value at which one statistic fails a run at the default alpha.
_SHOWS = DEFAULT_ALPHA / 1000


@register_test
class Approximation(CountingTest):
    """For a sampler that declares an error bound: its measured error, and when that shows.

    A Kolmogorov-Smirnov test of the distance beyond the declared bound. The margin of the measured
    error comes from the Dvoretzky-Kiefer-Wolfowitz inequality.

    References
    ----------
    Massey, F. J. (1951). The Kolmogorov-Smirnov test for goodness of fit. Journal of the American
        Statistical Association 46(253).
    Massart, P. (1990). The tight constant in the Dvoretzky-Kiefer-Wolfowitz inequality. Annals of
        Probability 18(3), 1269-1283.
    """

    name = "approximation"
    depth = 1

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        self._bound = stream.theory.error_bound
        self._error = 0.0
        self._shows_at: int | None = None

    def judge(self, before: fits.Counts) -> Measurements:
        if self._bound is None:
            yield Skip(_LABEL, "the sampler declares no error, so it is judged as exact")
            return
        self._error = float(np.abs(before / self.n - self.cells.cumulative).max())
        if self._shows_at is None and self._p_if_exact(before) < _SHOWS:
            self._shows_at = self.n
        p_value = ks_tails(fits.largest_gap(self.cells, before), self.n)[0]
        facts = {"error_bound": self._bound, "error_shows_at": self._shows_at}
        yield Measurement(_LABEL, self._error, p_value, self.n, facts)

    def _p_if_exact(self, before: fits.Counts) -> float:
        exact = self.partition.cells
        fitted = fits.grouped_fit(exact, before, 64)
        window = fits.worst_window(exact, before, *fits.all_ranges(len(exact)))
        gap = ks_tails(fits.largest_gap(exact, before), self.n)[0]
        return min(gap, window.p_value, fitted[0].p_far if fitted else 1.0)

    def _measured(self) -> str:
        noise = math.sqrt(math.log(2 / 0.05) / (2 * self.n))
        return f"{self._error:.2g} (give or take {noise:.1g})"

    def explain(self, measurement: Measurement) -> Finding:
        text = f"The CDF is off by {self._measured()}, beyond the declared {self._bound:.3g}."
        harm = "Users who chose the method by its declared error get a worse one."
        return Finding("error_bound", text, {"error": self._error}, harm)

    def rules_out(self, threshold: float) -> str | None:
        if self._bound is None or not self.n:
            return None
        shows = (
            f"does not show in {self.n:,} draws"
            if self._shows_at is None
            else f"shows from about {self._shows_at:,} draws, where it would fail as exact"
        )
        return (
            f"This approximation was judged against its declared CDF error of {self._bound:.3g}. "
            f"Its measured error is {self._measured()}, and {shows}."
        )

    def exhibits(self) -> Iterator[Exhibit]:
        if self._bound is not None and self.n:
            yield figures.cdf_error(self.partition, fits.running_total(self.counts), self._bound)
