"""Mean, variance, skewness and kurtosis, in a form whose far tail is known."""

import numpy as np

from rngharness.contracts.hypothesis import NullHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.arrays import Floats
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.fits import BENTKUS, Counts, bounded_mean_p
from rngharness.stats.words import distinctly, figure
from rngharness.suites.variates.base import WRONG_DISTRIBUTION, CountingTest, fails_too

_LABELS = ("mean", "variance", "skewness", "kurtosis")
_MOST_GROUPS = 4096
# A moment is left alone if tails thinner than the first figure make up more than the second.
_REMOTE, _REMOTE_SHARE = 1e-7, 0.1


@register_test
class Moments(CountingTest):
    """The first four moments where they exist, winsorised at the outermost 1/n of the mass.

    Our own design. Winsorising pulls the farthest values in to a quantile, which bounds each term,
    so that Bentkus's inequality gives the tail.

    References
    ----------
    Bentkus, V. (2004). On Hoeffding's inequalities. Annals of Probability 32(2), 1650-1673.
    """

    name = "moments"

    def __init__(self, stream: NullHypothesis) -> None:
        super().__init__(stream)
        cells, self._median = self.cells, float(self.partition.quantile(0.5))
        starts = np.arange(0, len(cells), len(cells) // _MOST_GROUPS + 1)
        self._boundaries = np.append(starts, len(cells))
        self._cumulative = cells.cumulative[self._boundaries]
        self._mass = np.diff(self._cumulative)
        self._margin = cells.margin[starts[1:]]
        # A draw scores the mean of its group of cells, so the expected score is known exactly.
        weights = cells.mass + 1e-30
        with np.errstate(all="ignore"):
            totals = np.add.reduceat((self.partition.centres - self._median) * weights, starts)
            self._values = totals / np.add.reduceat(weights, starts)
        self._findings: dict[str, tuple[float, Finding]] = {}

    def judge(self, before: Counts) -> Measurements:
        counts = np.diff(before[self._boundaries])
        ends = np.searchsorted(self._cumulative[1:-1], [0.5 / self.n, 1 - 0.5 / self.n])
        with np.errstate(all="ignore"):
            values = np.clip(self._values, *self._values[ends])
            mean = (values * self._mass).sum()
            unit = np.abs(values - mean).max()
            spread = unit * np.sqrt((np.square((values - mean) / unit) * self._mass).sum())
        self._findings = {}
        for order, label in enumerate(_LABELS, start=1):
            if not 0 < spread < np.inf:
                yield Skip(label, "the distribution gives nearly always the same value")
            elif not self._exists(order):
                yield Skip(
                    label, "the distribution has none, or one set by values too rare to draw"
                )
            else:
                z = (values - mean) / spread
                measurement = self._measure(label, z**order, counts)
                shift = float((z * counts).sum()) / self.n
                finding = self._finding(measurement, shift, spread)
                self._findings[label] = measurement.p_value, finding
                yield measurement

    def _exists(self, order: int) -> bool:
        held = self._mass > 0
        with np.errstate(all="ignore"):
            sizes = np.abs(self._values[held])
            parts = (sizes / sizes.max()) ** order * self._mass[held]
        remote = (self._cumulative[1:] < _REMOTE) | (self._cumulative[:-1] > 1 - _REMOTE)
        return bool(parts[remote[held]].sum() <= _REMOTE_SHARE * parts.sum())

    def _measure(self, label: str, scores: Floats, counts: Counts) -> Measurement:
        total = float((scores * counts).sum())
        slack = float((np.abs(np.diff(scores)) * self._margin).sum())
        p_value = bounded_mean_p(total, self.n, scores, self._mass, slack)
        facts = {"expected": float((scores * self._mass).sum())}
        return Measurement(label, total / self.n, p_value, self.n, facts, min(1, BENTKUS * p_value))

    def _finding(self, found: Measurement, shift: float, spread: float) -> Finding:
        seen, expected = found.statistic, found.parameters["expected"]
        if found.label == "mean":
            text = (
                f"The mean is too {'high' if shift > 0 else 'low'} by {abs(shift) * spread:.2g}, "
                f"which is {abs(shift):.2g} of the distribution's standard deviation"
            )
        elif found.label == "variance" and abs(seen - 1) < 0.2:
            side = "large" if seen > 1 else "small"
            text = f"The variance is {figure(100 * abs(seen - 1), 2)}% too {side}"
        elif found.label == "variance":
            text = f"The variance is {figure(seen, 2)} times the distribution's"
        else:
            gap = abs(seen - expected)
            shown = distinctly(seen, gap), distinctly(round(expected, 6) + 0.0, gap)
            text = f"The {found.label} is {shown[0]} where the distribution has {shown[1]}"
        return Finding(found.label, f"{text}, over {self.n:,} draws.", harm=WRONG_DISTRIBUTION)

    def explain(self, measurement: Measurement) -> Finding:
        # A wrong moment makes the higher ones wrong, so the lowest that fails is told.
        return next(found for p, found in self._findings.values() if fails_too(p, measurement))
