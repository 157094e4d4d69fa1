"""Chi-square tests at several resolutions."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rngharness.contracts.test import register_test
from rngharness.core.results.exhibits import Exhibit
from rngharness.core.results.model import Finding, Measurement, Measurements, Skip
from rngharness.stats.fits import Counts, grouped_fit, running_total
from rngharness.stats.words import chi_square_compared
from rngharness.suites.variates import figures
from rngharness.suites.variates.base import CountingTest, naming_grid

_RESOLUTIONS = {f"{n:,} cells": float(n) for n in (8, 64, 512, 4096)} | {"finest cells": math.inf}
# A cell with a p-value below this, on its own, leads the finding.
_STANDS_OUT = 1e-5


@register_test
class CellCounts(CountingTest):
    """Chi-square on equally likely cells, from 8 of them to as many as the draws can fill.

    References
    ----------
    Pearson, K. (1900). On the criterion that a given system of deviations from the probable in the
        case of a correlated system of variables is such that it can be reasonably supposed to have
        arisen from random sampling. Philosophical Magazine 50(302), 157-175.
    """

    name = "cell_counts"
    # The statistics of the latest look.
    _measured: list[Measurement]

    def judge(self, before: Counts) -> Measurements:
        coarser, self._measured = 0, []
        for label, groups in _RESOLUTIONS.items():
            found = grouped_fit(self.cells, before, groups)
            if found is None:
                yield Skip(label, "needs two cells that each expect 10 draws")
            elif found[0].df <= coarser:
                yield Skip(label, "the distribution or the number of draws allows no finer cells")
            else:
                result, self.windows[label] = found
                coarser = result.df
                self._measured.append(result.measurement(label))
                yield self._measured[-1]

    def explain(self, measurement: Measurement) -> Finding:
        # One fault shows at several resolutions, and is told at the one that shows it best.
        measurement = min(self._measured, key=lambda each: each.evidence or 0.0)
        counts = f"The counts in {measurement.parameters['df'] + 1:,} cells"
        statistic, window = chi_square_compared(measurement), self.windows[measurement.label]
        if measurement.parameters["too_even"]:
            text = f"{counts} are too even to be random: {statistic}."
            return Finding("too_even", text, harm="Simulated variability is too small.")
        worst = self.described(window)
        if window.p_value < _STANDS_OUT:
            text = f"{worst.text[:-1]}; over all the cells, {statistic}."
            return naming_grid(replace(worst, text=text), self.grid_behind(window))
        text = f"{counts} do not fit the distribution, though no one cell stands out: {statistic}."
        # Over many cells, a tenth of a standard deviation in each is enough to fail.
        grid = self.grid_behind(window, math.sqrt(window.expected) / 10)
        return naming_grid(replace(worst, text=text), grid)

    def exhibits(self) -> Iterator[Exhibit]:
        if self.n:
            before = running_total(self.counts)
            yield figures.histogram(self.partition, before)
            yield figures.residuals(self.partition, before)
