"""The number of arrivals in each interval, over all runs, against the cumulative rate."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from rngharness.contracts.arrivals import Arrivals, ProcessHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit, Figure, Series, rounded
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.core.units import counted
from rngharness.stats import fits
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.pvalues import least_of, poisson_tails, two_sided
from rngharness.stats.words import distinctly, figure, rounded_up
from rngharness.suites.process.base import NO_ARRIVALS, RATE_ERROR, ProcessTest

_INTERVALS = 960
_BARS = 60
_TOTAL, _WORST = "all arrivals", "worst interval"


@register_test
class IntervalCounts(ProcessTest):
    """Arrivals in all, and in intervals of every length, by exact counts and by chi-square.

    The worst interval is a scan statistic, here with exact Poisson tails and a Bonferroni
    correction.

    References
    ----------
    Kingman, J. F. C. (1993). Poisson Processes. Oxford University Press.
    Kulldorff, M. (1997). A spatial scan statistic. Communications in Statistics - Theory and
        Methods 26(6), 1481-1496.
    """

    name = "interval_counts"
    depth = 1

    def __init__(self, stream: ProcessHypothesis) -> None:
        super().__init__(stream)
        rate = stream.rate
        steps = rate.edges if len(rate.edges) <= _INTERVALS else np.empty(0)
        self._edges = np.union1d(np.linspace(0, rate.horizon, _INTERVALS + 1), steps)
        shares = np.maximum.accumulate(rate.cumulative(self._edges)) / (rate.total or 1.0)
        self._cells = Cells.within(np.append(np.minimum(shares[:-1], 1), 1.0), RATE_ERROR)
        self._counts = np.zeros(len(self._cells), np.int64)
        self._runs = 0
        each, (starts, stops) = np.arange(len(self._cells)), fits.all_ranges(len(self._cells))
        # The whole run comes first.
        self._starts = np.concatenate([[0], each, starts])
        self._stops = np.concatenate([[len(self._cells)], each + 1, stops])
        self._worst = 0

    @property
    def _expected(self) -> float:
        return self._runs * self.stream.mean_count

    def update(self, block: Arrivals) -> None:
        self._runs += len(block.counts)
        cells = np.searchsorted(self._cells.cumulative, block.shares, "right") - 1
        self._counts += np.bincount(cells, minlength=len(self._counts))

    def measure(self) -> Measurements:
        if not self._expected:
            yield Skip(_TOTAL, NO_ARRIVALS if self._runs else "needs a whole run")
            return
        before = fits.running_total(self._counts)
        counts, n = before[self._stops] - before[self._starts], int(before[-1])
        least, most = self._cells.between(self._starts, self._stops)
        # Poisson's tails are wider than the binomial's, so they serve a conditioned process too.
        below = poisson_tails(counts, self._expected * least)[0]
        above = poisson_tails(counts, self._expected * most)[1]
        p_values = two_sided(below, above)
        self._worst = int(p_values.argmin())
        facts = {"expected": self._expected}
        yield Measurement(_TOTAL, n, float(p_values[0]), n, facts, randomised=False)
        p_value = least_of(p_values[self._worst], len(p_values))
        yield Measurement(_WORST, counts[self._worst], p_value, n)
        for intervals in (8, 64, 512):
            if fitted := fits.grouped_fit(self._cells, before, intervals):
                yield fitted[0].measurement(f"{intervals} intervals")

    def explain(self, measurement: Measurement) -> Finding:
        if measurement.parameters.get("too_even"):
            return Finding("too_even", "The arrivals follow the rate too closely to be random.")
        window = 0 if measurement.label == _TOTAL else self._worst
        start, stop = self._starts[window], self._stops[window]
        count = int(self._counts[start:stop].sum())
        expected = self._expected * float(self._cells.mass[start:stop].sum())
        begin, end = self._edges[[start, stop]].tolist()
        text = (
            f"From t = {distinctly(begin, end - begin)} to {distinctly(end, end - begin)} there "
            f"are {_how_many(count, expected)} arrivals: {count:,} in "
            f"{counted(self._runs, 'run')}, where {figure(expected)} would be expected."
        )
        facts = {"from": begin, "to": end, "count": count, "expected": expected}
        return Finding("rate", text, facts, "The simulated load at these times is wrong.")

    def rules_out(self, threshold: float) -> str | None:
        if self.stream.count is not None or self._expected < 100:
            return None
        # The total is one of up to five statistics, and has two sides. First the counts that
        # fail, then the means that give such a count 99 times in 100.
        mean, side = self._expected, threshold / 10
        counts = np.rint(mean + np.sqrt(mean) * np.linspace(-40, 80, 12001)).clip(0)
        below, above = poisson_tails(counts, mean)
        few, many = counts[below <= side], counts[above <= side]
        if not (len(few) and len(many)):
            return None
        lower, upper = special.gammaincinv([few[-1] + 1, many[0]], [0.01, 0.99])
        percent = rounded_up(100 * max(1 - lower / mean, upper / mean - 1))
        return f"An error of more than {percent}% in the mean rate would have been found."

    def exhibits(self) -> Iterator[Exhibit]:
        if not self._expected:
            return
        rate = self.stream.rate
        bars = next(n for n in (_BARS, 24, 12, 4) if self._expected >= 30 * n or n == 4)
        cuts = np.searchsorted(self._edges, np.linspace(0, rate.horizon, bars + 1) * (1 - 1e-12))
        x = self._edges[cuts]
        seen = np.diff(fits.running_total(self._counts)[cuts]) / np.diff(x) / self._runs
        expected = self._cells.mass * self.stream.mean_count
        fine = np.searchsorted(self._edges, np.linspace(0, rate.horizon, 241) * (1 - 1e-12))
        line = np.add.reduceat(expected, fine[:-1]) / np.diff(self._edges[fine])
        yield Figure(
            "Arrivals against the rate",
            "The bars are arrivals per unit of time, over all runs. They should follow the line.",
            [
                Series("bars", rounded(x), rounded(seen), "arrivals"),
                Series("steps", rounded(self._edges[fine]), rounded(line), "rate", "theory"),
            ],
            "time",
            "arrivals per unit of time",
        )


def _how_many(count: int, expected: float) -> str:
    if not count:
        return "no"
    if count >= 2 * expected:
        return f"{figure(count / expected, 2)} times too many" if expected >= 0.5 else "too many"
    percent = figure(100 * abs(count / expected - 1), 2)
    return f"{percent}% too {'many' if count > expected else 'few'}"
