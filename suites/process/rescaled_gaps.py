"""The time-rescaling theorem: measured in expected arrivals, gaps are independent exponentials."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from rngharness.contracts.arrivals import Arrivals, ProcessHypothesis
from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit, Figure, Series, rounded
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats import fits
from rngharness.stats.contingency import Dependence, dependence
from rngharness.stats.distributions.cells import Cells
from rngharness.stats.distributions.locator import Locator
from rngharness.stats.kolmogorov import ks_tails
from rngharness.stats.words import count_compared, distinctly
from rngharness.suites.process.base import NOT_POISSON, RATE_ERROR, ProcessTest

_LEVELS = np.union1d(np.arange(1, 2048) / 2048, special.expit(np.linspace(-16, 16, 128)))
_EDGES = -np.log1p(-_LEVELS)
_CELLS = Cells.within(np.concatenate([[0], _LEVELS, [1]]), RATE_ERROR)
_CLASSES = 16
_KS, _RANGE, _PAIRS = "largest CDF error", "worst range", "successive gaps"


@register_test
class RescaledGaps(ProcessTest):
    """Gaps in rescaled time against independent exponentials.

    Runs are joined end to end, so that no gap is lost for being too long to fit in its run.

    References
    ----------
    Brown, E. N., Barbieri, R., Ventura, V., Kass, R. E. and Frank, L. M. (2002). The time-rescaling
        theorem and its application to neural spike train data analysis. Neural Computation 14(2),
        325-346.
    """

    name = "rescaled_gaps"

    def __init__(self, stream: ProcessHypothesis) -> None:
        super().__init__(stream)
        self._locate = Locator(_EDGES)
        self._counts = np.zeros(len(_CELLS), np.int64)
        self._pairs = np.zeros(_CLASSES**2, np.int64)
        # The rescaled time since the last arrival.
        self._waited = 0.0
        self._worst: fits.Window | None = None
        self._dependence: Dependence | None = None

    def update(self, block: Arrivals) -> None:
        arrivals, length = block.rescaled
        cells = self._locate(np.diff(arrivals, prepend=-self._waited))
        self._waited = length - (arrivals[-1] if len(arrivals) else -self._waited)
        self._counts += np.bincount(cells, minlength=len(_CELLS))
        classes = (_CELLS.cumulative[cells] * _CLASSES).astype(np.intp)
        self._pairs += np.bincount(classes[:-1] * _CLASSES + classes[1:], minlength=_CLASSES**2)

    def measure(self) -> Measurements:
        before = fits.running_total(self._counts)
        if not (n := int(before[-1])):
            yield Skip(_KS, "needs arrivals")
            return
        gap = fits.largest_gap(_CELLS, before)
        yield Measurement(_KS, gap, ks_tails(gap, n)[0], n)
        self._worst = fits.worst_window(_CELLS, before, *fits.all_ranges(len(_CELLS)))
        yield Measurement(_RANGE, self._worst.count, self._worst.p_value, n)
        if fitted := fits.grouped_fit(_CELLS, before, 64):
            yield fitted[0].measurement("64 cells")
        self._dependence = dependence(self._pairs.reshape(_CLASSES, _CLASSES), 4)
        if self._dependence:
            yield self._dependence.fit.measurement(_PAIRS)

    def explain(self, measurement: Measurement) -> Finding:
        if measurement.parameters.get("too_even"):
            text = "The gaps between arrivals fit their distribution too evenly to be random."
        elif measurement.label == _PAIRS and self._dependence:
            text = f"Successive gaps depend on each other: {self._dependence.worst_sequence}."
        else:
            assert self._worst is not None
            edges = np.concatenate([[0], _EDGES, [np.inf]])
            low, high = edges[[self._worst.start, self._worst.stop]]
            ends = distinctly(low, high - low), distinctly(high, high - low)
            span = f"over {ends[0]}" if np.isinf(high) else "from {} to {}".format(*ends)
            text = count_compared(f"gaps {span} times the mean gap", False, self._worst, "gaps")
        return Finding("gaps", text, harm=NOT_POISSON)

    def exhibits(self) -> Iterator[Exhibit]:
        before = fits.running_total(self._counts)
        if (n := int(before[-1])) < 2:
            return
        quantiles = np.linspace(0, min(np.log(n), _EDGES[-1]), 100)[1:]
        cells = np.searchsorted(before, -n * np.expm1(-quantiles)) - 1
        seen = _EDGES[np.minimum(cells, len(_EDGES) - 1)]
        ends = rounded([0, quantiles[-1]])
        yield Figure(
            "Q-Q plot of the rescaled gaps",
            "Measured in expected arrivals, a Poisson process's gaps are exponential whatever its "
            "rate, and the points follow the line.",
            [
                Series("line", ends, ends, "exponential", "theory"),
                Series("points", rounded(quantiles), rounded(seen), "gaps"),
            ],
            "quantile of the exponential distribution",
            "quantile of the gaps",
            square=True,
        )
