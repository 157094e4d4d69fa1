"""The largest difference between the draws' CDF and the distribution's."""

import math
from collections.abc import Iterator

import numpy as np

from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements
from rngharness.stats.cell_names import cells_named
from rngharness.stats.fits import Counts, Window, largest_gap, running_total
from rngharness.stats.kolmogorov import detectable_cdf_error, ks_tails
from rngharness.stats.pvalues import either_tail
from rngharness.stats.words import distinctly, rounded_up
from rngharness.suites.variates import figures
from rngharness.suites.variates.base import WRONG_DISTRIBUTION, CountingTest, naming_grid

_LABEL = "largest CDF error"


@register_test
class KolmogorovSmirnov(CountingTest):
    """The largest difference between the draws' CDF and the distribution's.

    What a pass rules out comes from the Dvoretzky-Kiefer-Wolfowitz inequality.

    References
    ----------
    Massey, F. J. (1951). The Kolmogorov-Smirnov test for goodness of fit. Journal of the American
        Statistical Association 46(253).
    Massart, P. (1990). The tight constant in the Dvoretzky-Kiefer-Wolfowitz inequality. Annals of
        Probability 18(3), 1269-1283.
    """

    name = "kolmogorov_smirnov"

    def judge(self, before: Counts) -> Measurements:
        gap = largest_gap(self.cells, before)
        p_far = ks_tails(gap, self.n)[0]
        # Only the cells' edges are looked at, and a larger gap may hide within a cell.
        empirical, cdf = before / self.n, self.cells.cumulative
        hidden = max((empirical[1:] - cdf[:-1]).max(), (cdf[1:] - empirical[:-1]).max())
        p_close = ks_tails(float(hidden), self.n)[1]
        worst = int(np.maximum(empirical - self.cells.most, self.cells.least - empirical).argmax())
        self.windows[_LABEL] = Window.of(self.cells, before, 0, worst)
        facts = {"too_even": p_close < p_far, "at_most": float(hidden)}
        yield Measurement(_LABEL, gap, p_far, self.n, facts, either_tail(p_far, p_close))

    def explain(self, measurement: Measurement) -> Finding:
        window = self.windows[_LABEL]
        seen, expected = window.count / self.n, window.expected / self.n
        gap = abs(seen - expected)
        if measurement.parameters["too_even"]:
            most = measurement.parameters["at_most"]
            text = (
                "The draws follow the distribution too closely to be random: their CDF is never "
                f"more than {most:.2g} off, where chance gives about "
                f"{0.87 / math.sqrt(self.n):.2g}."
            )
            return Finding("too_even", text, harm="Simulated variability is too small.")
        values, _ = cells_named(self.partition, window.start, window.stop)
        text = (
            f"The CDF is off by {gap:.2g}: {values} are {distinctly(100 * seen, 100 * gap)}% of "
            f"the draws, where the distribution gives {distinctly(100 * expected, 100 * gap)}%."
        )
        finding = Finding("cdf", text, {"error": gap}, WRONG_DISTRIBUTION)
        return naming_grid(finding, self.grid_behind(window))

    def rules_out(self, threshold: float) -> str | None:
        # An error inside a cell shows at one of its edges, less what can hide in the cell.
        margin = self.cells.margin
        allowed = (np.maximum(margin[:-1], margin[1:]) + self.partition.hidden).max()
        unseen = detectable_cdf_error(threshold / 2.3, max(self.n, 1)) + allowed
        if unseen >= 1:
            return None
        return f"An error in the CDF of more than {rounded_up(unseen)} would have been found."

    def exhibits(self) -> Iterator[Exhibit]:
        if self.n:
            yield figures.quantiles(self.partition, running_total(self.counts))
