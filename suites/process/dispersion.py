"""Whether counts vary as Poisson counts do: neither clustered nor regular."""

from dataclasses import replace

import numpy as np

from rngharness.contracts.arrivals import Arrivals, ProcessHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.fits import BENTKUS, Counts, bounded_mean_p, grouped_fit, running_total
from rngharness.stats.words import count_compared, distinctly
from rngharness.suites.process.base import NOT_POISSON, ProcessTest, Windows, window_scales


@register_test
class Dispersion(ProcessTest):
    """The variance and distribution of counts, in whole runs and in ever shorter intervals.

    The statistic is the index of dispersion. Its p-value comes from winsorised counts, by Bentkus's
    inequality.

    References
    ----------
    Cox, D. R. and Lewis, P. A. W. (1966). The Statistical Analysis of Series of Events. Methuen.
    Bentkus, V. (2004). On Hoeffding's inequalities. Annals of Probability 32(2), 1650-1673.
    """

    name = "dispersion"

    def __init__(self, stream: ProcessHypothesis) -> None:
        super().__init__(stream)
        windows, self._skip_reason = window_scales(stream)
        self._seen = {each: np.zeros(len(each.values), np.int64) for each in windows}
        self._sentences: dict[str, str] = {}

    def update(self, block: Arrivals) -> None:
        for windows, seen in self._seen.items():
            seen += np.bincount(windows.cells_of(block).ravel(), minlength=len(seen))

    def measure(self) -> Measurements:
        if not any(seen.any() for seen in self._seen.values()):
            yield Skip("variance", self._skip_reason or "needs a whole run")
            return
        for windows, seen in self._seen.items():
            if seen.sum() > 1:
                yield self._variance(windows, seen)
                yield from self._poisson_fit(windows, seen)

    def _variance(self, windows: Windows, seen: Counts) -> Measurement:
        n, label = int(seen.sum()), f"variance in {windows.name}"
        # Less the count itself, so that a small error in the mean is left to `interval_counts`.
        ends = windows.cells.boundary(np.array([0.01 / n, 1 - 0.01 / n])) - 1
        values = np.clip(windows.values, *windows.values[ends])
        scores = np.square(values - windows.mean) - values
        p_value = bounded_mean_p(float((scores * seen).sum()), n, scores, windows.cells.mass)
        mean = np.average(windows.values, weights=seen)
        index = np.average(np.square(windows.values - mean), weights=seen) / (mean or 1.0)
        text = (
            f"Arrivals are too {'clustered' if index > 1 else 'regular'}: in {windows.name}, the "
            f"variance of the count is {distinctly(index, abs(index - 1))} times its mean."
        )
        if (mean - windows.mean) ** 2 > abs(index - 1) * mean:
            text = f"The mean count in {windows.name} is {mean:.4g}, not {windows.mean:.4g}."
        self._sentences[label] = text
        evidence, randomised = min(1.0, BENTKUS * p_value), windows.count > 1
        return Measurement(label, index, p_value, n, evidence=evidence, randomised=randomised)

    def _poisson_fit(self, windows: Windows, seen: Counts) -> Measurements:
        if fitted := grouped_fit(windows.cells, running_total(seen), 32):
            (result, worst), label = fitted, f"distribution of counts in {windows.name}"
            least, most = windows.values[[worst.start, worst.stop - 1]]
            span = f"{least}" if least == most else f"{least} to {most}"
            if worst.stop == len(seen) or (worst.start == 0 and least > 0):
                span = f"{most} or less" if worst.start == 0 else f"{least} or more"
            text = count_compared(f"in {windows.name}, counts of {span}", False, worst, "counts")
            if result.p_close < result.p_far:
                text = f"Counts in {windows.name} fit their distribution too evenly."
            self._sentences[label] = text
            yield replace(result.measurement(label), randomised=windows.count > 1)

    def explain(self, measurement: Measurement) -> Finding:
        return Finding("dispersion", self._sentences[measurement.label], harm=NOT_POISSON)
